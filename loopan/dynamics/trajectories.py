"""Densities over time."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from loopan.dynamics.checks import count
from loopan.dynamics.field import Field
from loopan.dynamics.integration import Run, alone, checked_start, course
from loopan.dynamics.kernels import ABSENT, Array, Mask
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.starts import start_notes
from loopan.dynamics.stepping import Leg
from loopan.dynamics.system import System
from loopan.errors import listing, unknown
from loopan.parameters import option
from loopan.result import Result

MOST_SAMPLES = 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory(Result):
    """Variables and outputs over time; ``trajectory["x1"]`` is one series.

    Attributes
    ----------
    times : ndarray
        Evenly spaced times.
    series : dict of str to ndarray
        Each variable, and then each output, at those times.
    log10 : dict of str to ndarray
        The logarithm of each density that falls below 1e-308, where `series` shows 0.
    """

    system: System
    run: Run
    times: Array
    series: dict[str, Array]
    notes: tuple[str, ...]
    log10: dict[str, Array] = dataclasses.field(default_factory=dict)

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

    Parameters
    ----------
    system, preset, set, start
        As in `load`.
    time : float, optional
        How long to measure. By default, the system's own time.
    transient : float
        How long to run before measuring.
    samples : int
        How many times to report, both ends included.
    tolerance : float
        The error allowed in each step, in log densities: from 1e-13 to 1e-3.
    integrator : {"compiled", "DOP853", "RK45", "LSODA", "Radau", "BDF"}
        DOP853 in machine code, or a method of scipy's ``solve_ivp``. The last three suit stiff
        systems.

    Returns
    -------
    Trajectory

    Raises
    ------
    IntegrationError
        If the trajectory diverges, or cannot be followed.

    References
    ----------
    Hairer, Nørsett and Wanner (1993), Solving Ordinary Differential Equations I, section II.10.

    Examples
    --------
    >>> growth = System({"N": "r*N"}, {"r": 1}, {"N": 1})
    >>> trajectory(growth, time=1)["N"][-1].round(6).item()
    2.718282
    """
    field = Field.of(load(system, preset=preset, set=set, start=start))
    run = Run.checked(field.system, time, transient, tolerance, integrator)
    times = run.times(count(samples, option("samples"), 2, MOST_SAMPLES))
    logs, remarks = alone(course(Leg(field, checked_start(field), times)), run)
    notes, low = (*start_notes(field), *remarks, *underflow_notes(field, logs)), _too_low(logs)
    log10 = dict(zip(field.named(low), logs[:, low].T / math.log(10), strict=True))
    return Trajectory(field.system, run, times, series(field, times, logs), notes, log10)


def _too_low(logs: Array) -> Mask:
    lowest = logs.min(axis=0)
    return (lowest < math.log(1e-308)) & (lowest > ABSENT / 2)


def underflow_notes(field: Field, logs: Array, lost: Mask | None = None) -> list[str]:
    """A note on the densities, other than the `lost`, that are too low to be written as floats."""
    low = _too_low(logs) if lost is None else _too_low(logs) & ~lost
    if not low.any():
        return []
    return [
        f"Below 1e-308 at times, and so written as 0: {listing(field.named(low))}. "
        "Such densities are still followed, and may recover."
    ]


def series(field: Field, times: Array, logs: Array) -> dict[str, Array]:
    """The variables and then the outputs by name, from rows of y."""
    system = field.system
    outputs = field.observed(logs, times)[:, : len(system.outputs)]
    columns = np.hstack([field.values(logs), outputs]).T
    return dict(zip((*system.variables, *system.outputs), columns, strict=True))
