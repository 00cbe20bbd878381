"""Densities over time."""

from dataclasses import dataclass

import numpy as np

from loopan.dynamics.attractor import start_notes
from loopan.dynamics.checks import count
from loopan.dynamics.field import Field
from loopan.dynamics.integration import Run, integrate, start_of
from loopan.dynamics.kernels import Array
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.system import System
from loopan.errors import unknown
from loopan.parameters import option
from loopan.result import Result

MOST_SAMPLES = 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory(Result):
    """Variables and outputs at evenly spaced `times`; ``trajectory["x1"]`` is one series."""

    system: System
    run: Run
    times: Array
    series: dict[str, Array]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Trajectory: {len(self.times)} times from {self.times[0]:g} to {self.times[-1]:g}>"

    def __getitem__(self, name: str) -> Array:
        if name not in self.series:
            raise unknown("series", name, self.series)
        return self.series[name]


def trajectory(
    system: SystemLike,
    *,
    preset: str | None = None,
    set: Values = None,
    start: Values = None,
    time: float | None = None,
    transient: float = 0,
    samples: int = 1001,
    tolerance: float = 1e-10,
    integrator: str = "compiled",
) -> Trajectory:
    """The densities at `samples` evenly spaced times, from `transient` to `transient + time`.

    The logarithms of the densities are integrated, so a species can recover from any rarity.
    `integrator` is ``compiled`` (DOP853 in numba) or a method of scipy's ``solve_ivp``.

    >>> growth = System({"N": "r*N"}, {"r": 1}, {"N": 1})
    >>> trajectory(growth, time=1)["N"][-1].round(6).item()
    2.718282
    """
    field = Field.of(load(system, preset=preset, set=set, start=start))
    run = Run.checked(field.system, time, transient, tolerance, integrator)
    times = run.times(count(samples, option("samples"), 2, MOST_SAMPLES))
    logs = integrate(field, start_of(field), times, run)
    return Trajectory(field.system, run, times, series(field, logs), start_notes(field))


def series(field: Field, logs: Array) -> dict[str, Array]:
    """The variables and then the outputs by name, from rows of log densities."""
    system = field.system
    outputs = field.observed(logs)[:, : len(system.outputs)]
    columns = np.hstack([np.exp(logs), outputs]).T
    return dict(zip((*system.variables, *system.outputs), columns, strict=True))
