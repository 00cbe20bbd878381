"""Trajectories, their statistics and their Lyapunov exponents."""

from typing import Any

from loopan.dynamics.lyapunov import Lyapunov
from loopan.dynamics.statistics import Statistics, Summary
from loopan.dynamics.statuses import Status
from loopan.dynamics.trajectories import Trajectory
from loopan.errors import listing
from loopan.parameters import option
from loopan.render.document import Block, Document, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.ode.system import assigned, context, finite, headings, setting, title

_ROWS_SHOWN = 21


def losses(extinct: tuple[str, ...]) -> str:
    """A sentence to append about the species that die out, if any do."""
    return f" {listing(extinct)} {'die' if extinct[1:] else 'dies'} out." if extinct else ""


@document.register
def _trajectory_document(result: Trajectory) -> Document:
    columns = (result.times, *result.series.values())
    rows = list(zip(*(map(finite, column.tolist()) for column in columns), strict=True))
    names, last = headings("time", result.series), len(rows) - 1
    blocks: list[Block] = [Table("trajectory", names, rows, shown=len(rows) <= _ROWS_SHOWN)]
    if len(rows) > _ROWS_SHOWN:
        some = [rows[i * last // (_ROWS_SHOWN - 1)] for i in range(_ROWS_SHOWN)]
        caption = f"{len(some)} of {len(rows):,} samples; CSV and JSON hold them all."
        blocks.append(Table("excerpt", names, some, caption=caption))
    blocks.append(setting(result.system, result.run))
    return Document(title("Trajectory", result.system), blocks)


@record.register
def _trajectory_record(result: Trajectory) -> dict[str, Any]:
    course = {"times": result.times, "series": result.series, "log10": result.log10}
    return context(result.system, result.run) | course


def _reading(result: Lyapunov) -> str:
    return {
        Status.EQUILIBRIUM: "The trajectory approaches an equilibrium.",
        Status.CHAOS: "The trajectory is chaotic.",
        Status.CYCLE: "The trajectory is a cycle.",
        Status.FORCED: "The trajectory follows the forcing, and disturbances die away.",
        Status.UNDECIDED: "Undecided: this run shows neither a cycle nor chaos. The trajectory may "
        "be weakly chaotic, quasi-periodic or still on its way; a longer "
        f"{option('time')} may tell.",
        Status.UNSETTLED: "The trajectory has not settled; "
        f"lengthen {option('transient')} and {option('time')}.",
    }[result.attractor]


@document.register
def _lyapunov_document(result: Lyapunov) -> Document:
    reading = _reading(result)
    if result.error is None:
        number = f"is {result.exponent:.6g}, the largest real part of the eigenvalues there."
    else:
        number = f"is estimated at {result.exponent:.3g} (rough standard error {result.error:.1g})."
        if result.attractor in (Status.CHAOS, Status.UNDECIDED):
            number += (
                " As a rule of thumb, a run of this length shows chaos if it is above "
                f"{result.threshold:.2g}."
            )
    row = (result.exponent, result.error, result.attractor, " ".join(result.extinct))
    blocks: list[Block] = [
        Paragraph(
            f"{reading}{losses(result.extinct)} The largest Lyapunov exponent, the rate at which a "
            f"small disturbance grows, {number}"
        ),
        Table(
            "exponent", ("exponent", "error", "attractor", "extinct"), [row], index=0, shown=False
        ),
        setting(result.system, result.run),
    ]
    return Document(title("Lyapunov exponent", result.system), blocks)


@record.register
def _lyapunov_record(result: Lyapunov) -> dict[str, Any]:
    return {
        "exponent": result.exponent,
        "estimate": result.error is not None,
        "error": result.error,
        "threshold": result.threshold,
        "attractor": result.attractor,
        "extinct": result.extinct,
        **context(result.system, result.run),
    }


def _heading_for(result: Statistics) -> str:
    if result.limit is None:
        return "The densities fluctuate; these are estimates from evenly spaced samples."
    if result.at_rest:
        return "The trajectory rests at an equilibrium, which these numbers describe."
    return (
        f"The trajectory approaches the equilibrium {assigned(result.limit)}, but has not reached "
        "it; these numbers describe the samples on the way."
    )


@document.register
def _statistics_document(result: Statistics) -> Document:
    rows = [(name, *map(finite, summary)) for name, summary in result.series.items()]
    pairs = [
        (name, *result.system.synchrony[name], finite(correlation))
        for name, correlation in result.synchrony.items()
    ]
    shown = bool(pairs) and not result.at_rest
    blocks: list[Block] = [
        Paragraph(_heading_for(result) + losses(result.extinct)),
        Table("statistics", ("series", *Summary._fields), rows),
        Table("synchrony", ("synchrony", "of", "with", "correlation"), pairs, shown=shown),
        setting(result.system, result.run),
    ]
    return Document(title("Long-run statistics", result.system), blocks)


@record.register
def _statistics_record(result: Statistics) -> dict[str, Any]:
    return {
        "series": {name: summary._asdict() for name, summary in result.series.items()},
        "synchrony": result.synchrony,
        "settled": result.settled,
        "limit": result.limit,
        "estimate": not result.at_rest,
        "extinct": result.extinct,
        **context(result.system, result.run),
    }
