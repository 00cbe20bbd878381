"""Cycles of differential equations."""

from typing import Any

from loopan.dynamics.cycles import Cycle, Floquet
from loopan.dynamics.statuses import Status
from loopan.parameters import option
from loopan.render.document import Block, Document, Items, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.ode.motion import losses
from loopan.render.views.ode.system import context, finite, headings, setting, title


@document.register
def _cycle_document(result: Cycle) -> Document:
    rows = [
        (
            name,
            finite(result.minima[name]),
            finite(result.maxima[name]),
            ", ".join(f"{x:.6g}" for x in peaks),
        )
        for name, peaks in result.peaks.items()
    ]
    blocks: list[Block] = [
        Paragraph(_answer(result) + losses(result.extinct)),
        Table("extremes", ("series", "min", "max", "peaks"), rows, shown=bool(rows)),
        setting(result.system, result.run),
    ]
    return Document(title("Cycle", result.system), blocks)


def _answer(result: Cycle) -> str:
    if result.attractor == Status.EQUILIBRIUM:
        return "There is no cycle: the trajectory approaches an equilibrium."
    if result.multiplier is None:
        return (
            "No cycle was found: the trajectory does not repeat itself three times. It may be "
            f"chaotic, or need a longer {option('transient')} or {option('time')}."
        )
    size = result.multiplier
    kind = "a neutral" if abs(size - 1) < 1e-6 else "a stable" if size < 1 else "an unstable"
    return (
        f"The trajectory is {kind} cycle of period {result.period:.6g}. Its largest Floquet "
        "multiplier, the factor by which a small disturbance grows in one period, has size "
        f"{f'{size:.4g}' if size else 'below 1e-08'}."
    )


@record.register
def _cycle_record(result: Cycle) -> dict[str, Any]:
    keys = ("attractor", "period", "multiplier", "minima", "maxima", "peaks", "extinct")
    return {key: getattr(result, key) for key in keys} | context(result.system, result.run)


@document.register
def _floquet_document(result: Floquet) -> Document:
    name, low, high = result.axis.name, result.values[0], result.values[-1]
    answer = (
        f"The cycle reached at {name} = {result.origin:.6g} was followed for {name} from "
        f"{low:.6g} to {high:.6g}. It is stable where its largest Floquet multiplier is below 1."
    )
    changes = [f"It {x.effect} as {name} rises through {x.value:.6g}." for x in result.points]
    rows = zip(
        result.values.tolist(), result.periods.tolist(), result.multipliers.tolist(), strict=True
    )
    blocks: list[Block] = [
        Paragraph(answer),
        Items(changes or ["Its stability does not change."]),
        Table("multipliers", headings([name], "period", "multiplier"), list(rows)),
        Table("points", headings([name], "effect"), result.points, shown=False),
        setting(result.system, varied=[name]),
    ]
    return Document(title("Stability of a cycle", result.system), blocks)


@record.register
def _floquet_record(result: Floquet) -> dict[str, Any]:
    return {
        "parameter": result.axis.name,
        "points": [point._asdict() for point in result.points],
        **{key: getattr(result, key) for key in ("origin", "values", "periods", "multipliers")},
        **context(result.system),
    }
