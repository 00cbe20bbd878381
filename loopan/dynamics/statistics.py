"""Means, coefficients of variation, extremes and synchrony of a trajectory."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from loopan.dynamics.attractor import fate
from loopan.dynamics.checks import count
from loopan.dynamics.field import Field
from loopan.dynamics.integration import Plan, Run, alone, checked_start
from loopan.dynamics.kernels import Array
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.starts import start_notes
from loopan.dynamics.stepping import Leg
from loopan.dynamics.system import System
from loopan.dynamics.trajectories import MOST_SAMPLES, series, underflow_notes
from loopan.dynamics.trends import Samples
from loopan.errors import listing
from loopan.parameters import option
from loopan.result import Result

SAMPLES = 10_001

_PHASES = 64


class Summary(NamedTuple):
    """A series in five numbers. `cv` is `sd` over `mean`. NaN stands for undefined."""

    mean: float
    sd: float
    cv: float
    min: float
    max: float


@dataclass(frozen=True, eq=False, repr=False)
class Statistics(Result):
    """The samples of a trajectory in a few numbers, and where it is heading.

    Attributes
    ----------
    series : dict of str to Summary
        The mean, SD, CV and extremes of each variable and output.
    synchrony : dict of str to float
        The Pearson correlation of each pair; NaN where nothing fluctuates.
    settled : bool
        Whether the trajectory approaches an equilibrium.
    extinct : tuple of str
        The species that are absent, or are shown to die out.
    limit : dict of str to float, or None
        That equilibrium.
    at_rest : bool
        Whether the samples have reached it, to the accuracy of the integration.
    """

    system: System
    run: Run
    series: dict[str, Summary]
    synchrony: dict[str, float]
    settled: bool
    extinct: tuple[str, ...]
    notes: tuple[str, ...]
    limit: dict[str, float] | None = None
    at_rest: bool = False

    def __repr__(self) -> str:
        return f"<Statistics of {listing(self.series)}>"


def statistics(
    system: SystemLike,
    *,
    preset: str | None = None,
    set: Values = None,
    start: Values = None,
    time: float | None = None,
    transient: float | None = None,
    samples: int = SAMPLES,
    tolerance: float = 1e-8,
    integrator: str = "compiled",
) -> Statistics:
    """Means, coefficients of variation, extremes and synchrony, after the transient.

    They describe the samples, also where those are still on their way to an equilibrium or to
    extinction. Synchrony is the Pearson correlation of the pairs that the system names.

    Parameters
    ----------
    system, preset, set, start
        As in `load`.
    time, transient, tolerance, integrator
        As in `trajectory`, but the system supplies the transient too.
    samples : int
        How many evenly spaced states to take. The default rises by a few if they would otherwise
        keep falling on the same moments of a seasonal forcing.

    Returns
    -------
    Statistics

    References
    ----------
    van Velzen, Thieser, Berendonk, Weitere and Gaedke (2018), Oikos, doi:10.1111/oik.04868.

    Examples
    --------
    >>> found = statistics("two-phenotype", set={"chi": 0.5})
    >>> round(found.series["prey"].cv, 1), round(found.synchrony["predators"], 3)
    (1.3, 1.0)
    """
    field = Field.of(load(system, preset=preset, set=set, start=start))
    run = Run.checked(field.system, time, transient, tolerance, integrator)
    return alone(measure(field, run, count(samples, option("samples"), 16, MOST_SAMPLES)), run)


def measure(
    field: Field, run: Run, samples: int = SAMPLES, in_the_limit: bool = False
) -> Plan[Statistics]:
    """The statistics of the trajectory from the system's start.

    With `in_the_limit`, an equilibrium that it approaches is described instead of the samples.
    """
    if samples == SAMPLES:  # the default gives way to the seasons
        choices = range(samples, samples + _PHASES)
        samples = next((n for n in choices if not _few_phases(field, run.times(n))), samples)
    system, times = field.system, run.times(samples)
    logs, remarks = yield Leg(field, checked_start(field), times)
    end = yield from fate(Samples(field, times, logs, run.tolerance))
    limit, at_rest = None, False
    if end.equilibrium is not None:
        limit = dict(zip(system.variables, field.values(end.equilibrium).tolist(), strict=True))
        # What is left within this distance is the error of the integration.
        reached = np.abs(logs - end.equilibrium).max(axis=0) < min(100 * run.tolerance, 1e-4)
        logs = np.where(reached | in_the_limit, end.equilibrium, logs)
        at_rest = bool((reached | end.lost).all())
    summaries = {name: _summary(values) for name, values in series(field, times, logs).items()}
    pairs = field.observed(logs, times)[:, len(system.outputs) :].T
    synchrony = {
        name: _correlation(*pairs[2 * i : 2 * i + 2]) for i, name in enumerate(system.synchrony)
    }
    notes = [*start_notes(field), *remarks, *end.notes, *_few_phases(field, times)]
    notes += underflow_notes(field, logs, end.lost)
    if undefined := [name for name, summary in summaries.items() if math.isnan(summary.mean)]:
        notes.append(f"Not always a number along the trajectory: {listing(undefined)}.")
    ending = limit is not None, field.named(end.lost), tuple(dict.fromkeys(notes)), limit, at_rest
    return Statistics(system, run, summaries, synchrony, *ending)


def _few_phases(field: Field, times: Array) -> list[str]:
    """A note if the samples keep falling on the same few moments of a season."""
    if not field.seasons:
        return []
    seasons = (times - times[0]) / field.seasons[0]
    phases = len(np.unique(np.rint(seasons * _PHASES) % _PHASES))
    if phases >= _PHASES / 2 or seasons[-1] < 2:
        return []
    return [
        f"The samples fall on only {phases} moment{'s' * (phases > 1)} of the forcing's period of "
        f"{field.seasons[0]:.6g}, and so miss its extremes. Choose another number of "
        f"samples, such as {len(times) + 7}."
    ]


def _summary(values: Array) -> Summary:
    low, high, size = float(values.min()), float(values.max()), float(np.abs(values).max())
    if not size < 1e150:
        return Summary(*[math.nan] * 5)
    mean, sd = low, 0.0
    if low < high:  # scaled, since the squares of very low densities would vanish
        mean, sd = size * float((values / size).mean()), size * float((values / size).std())
    return Summary(mean, sd, sd / mean if mean > 0 else math.nan, low, high)


def _correlation(first: Array, second: Array) -> float:
    with np.errstate(all="ignore"):
        first, second = (values / np.abs(values).max() for values in (first, second))
        if not (first.std() > 1e-9 and second.std() > 1e-9):
            return math.nan
        return float(np.corrcoef(first, second)[0, 1])
