"""Means, coefficients of variation, extremes and synchrony of a trajectory."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from loopan.dynamics.attractor import fate, start_notes
from loopan.dynamics.checks import count
from loopan.dynamics.field import Field
from loopan.dynamics.integration import ABSENT, Run, integrate, start_of
from loopan.dynamics.kernels import Array
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.system import System
from loopan.dynamics.trajectories import MOST_SAMPLES, series
from loopan.errors import listing
from loopan.parameters import option
from loopan.result import Result

SAMPLES = 10_001


class Summary(NamedTuple):
    """A series in five numbers. `cv` is `sd` over `mean`. NaN stands for undefined."""

    mean: float
    sd: float
    cv: float
    min: float
    max: float


@dataclass(frozen=True, eq=False, repr=False)
class Statistics(Result):
    """A `Summary` of each variable and output, and the correlation of each synchrony pair."""

    system: System
    run: Run
    series: dict[str, Summary]
    synchrony: dict[str, float]
    """Pearson correlations; NaN where nothing fluctuates."""
    settled: bool
    """Whether the trajectory approaches an equilibrium, which the numbers then describe."""
    extinct: tuple[str, ...]
    notes: tuple[str, ...]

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
    """Long-run means, coefficients of variation, extremes and synchrony.

    They are taken from `samples` evenly spaced states over `time`, after `transient`. Synchrony
    is the Pearson correlation of the pairs that the system names (van Velzen et al. 2018).

    >>> found = statistics("two-phenotype", set={"chi": 0.5})
    >>> round(found.series["prey"].cv, 1), round(found.synchrony["predators"], 3)
    (1.3, 1.0)
    """
    field = Field.of(load(system, preset=preset, set=set, start=start))
    run = Run.checked(field.system, time, transient, tolerance, integrator)
    return measure(field, run, count(samples, option("samples"), 16, MOST_SAMPLES))


def measure(field: Field, run: Run, samples: int = SAMPLES, quiet: bool = False) -> Statistics:
    """The statistics of the trajectory from the system's start."""
    system = field.system
    logs = integrate(field, start_of(field), run.times(samples), run, quiet)
    end = fate(field, logs, run)
    if end.equilibrium is not None:
        logs = end.equilibrium[None]
    logs[:, np.isin(system.variables, end.extinct)] = ABSENT
    summaries = {name: _summary(values) for name, values in series(field, logs).items()}
    pairs = field.observed(logs)[:, len(system.outputs) :].T
    synchrony = {
        name: _correlation(*pairs[2 * i : 2 * i + 2]) for i, name in enumerate(system.synchrony)
    }
    notes = [*start_notes(field), *end.notes]
    if undefined := [name for name, summary in summaries.items() if math.isnan(summary.mean)]:
        notes.append(f"Not always a number along the trajectory: {listing(undefined)}.")
    settled = end.equilibrium is not None
    return Statistics(system, run, summaries, synchrony, settled, end.extinct, tuple(notes))


def _summary(values: Array) -> Summary:
    if not np.abs(values).max() < 1e150:
        return Summary(*[math.nan] * 5)
    mean, sd = float(values.mean()), float(values.std())
    cv = sd / mean if mean > 0 else math.nan
    return Summary(mean, sd, cv, float(values.min()), float(values.max()))


def _correlation(first: Array, second: Array) -> float:
    with np.errstate(all="ignore"):
        if not all(values.std() > 1e-9 * np.abs(values).max() for values in (first, second)):
            return math.nan
        return float(np.corrcoef(first, second)[0, 1])
