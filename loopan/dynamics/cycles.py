"""The cycle that a trajectory reaches, and its stability along a parameter."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from loopan.dynamics.attractor import Fate, fate
from loopan.dynamics.axes import Axis, Vary, axes
from loopan.dynamics.field import Field
from loopan.dynamics.integration import Plan, Run, alone, checked_start
from loopan.dynamics.kernels import ABSENT, Array
from loopan.dynamics.orbits import SAMPLES, Orbit, lap, recurrence, shoot
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.starts import start_notes
from loopan.dynamics.statuses import Effect, Status
from loopan.dynamics.stepping import Leg
from loopan.dynamics.system import System
from loopan.dynamics.trajectories import series
from loopan.dynamics.trends import Samples
from loopan.errors import InputError
from loopan.progress import progress, silence
from loopan.result import Result

_POINTS = 41


@dataclass(frozen=True, eq=False, repr=False)
class Cycle(Result):
    """A periodic orbit; without one, `period` and `multiplier` are None and the rest is empty.

    Attributes
    ----------
    attractor : Status
        ``cycle``, ``equilibrium``, or ``irregular`` if the trajectory does not repeat itself.
    period : float or None
    multiplier : float or None
        The factor by which the worst small disturbance grows in one period: stable below 1.
    minima, maxima : dict of str to float
        The extremes of each variable and output.
    peaks : dict of str to tuple of float
        The local maxima within one period, lowest first.
    extinct : tuple of str
        The species that are absent, or are shown to die out.
    """

    system: System
    run: Run
    attractor: Status
    period: float | None
    multiplier: float | None
    minima: dict[str, float]
    maxima: dict[str, float]
    peaks: dict[str, tuple[float, ...]]
    extinct: tuple[str, ...]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Cycle: {f'period {self.period:.6g}' if self.period else self.attractor}>"


class Threshold(NamedTuple):
    """A parameter value at which a cycle ``stabilises`` or ``destabilises`` as it rises."""

    value: float
    effect: Effect


@dataclass(frozen=True, eq=False, repr=False)
class Floquet(Result):
    """One cycle, followed along a parameter.

    Attributes
    ----------
    origin : float
        The end of the range at which the cycle was found.
    values, periods, multipliers : ndarray
        Rising values of the parameter, with the period and the largest Floquet multiplier's size.
    points : tuple of Threshold
        Where the cycle gains or loses stability.
    """

    system: System
    axis: Axis
    origin: float
    values: Array
    periods: Array
    multipliers: Array
    points: tuple[Threshold, ...]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Floquet in {self.axis.name}: {len(self.points)} changes of stability>"


def cycle(
    system: SystemLike,
    *,
    preset: str | None = None,
    set: Values = None,
    start: Values = None,
    time: float | None = None,
    transient: float | None = None,
    tolerance: float = 1e-10,
    integrator: str = "compiled",
) -> Cycle:
    """The period, extremes and stability of the cycle that the trajectory reaches.

    The trajectory must repeat itself three times within `time`, after `transient`. The orbit is
    then refined by shooting, which also gives its Floquet multipliers. Under seasonal forcing,
    its period is a multiple of the forcing's, up to 32.

    Parameters
    ----------
    system, preset, set, start
        As in `load`.
    time, transient, tolerance, integrator
        As in `trajectory`, but the system supplies the transient too.

    Returns
    -------
    Cycle

    References
    ----------
    Kuznetsov, Elements of Applied Bifurcation Theory, chapter 10.

    Examples
    --------
    >>> cycle("antipredator", set={"nu": 0.8})
    <Cycle: period 11.9435>
    """
    field = Field.of(load(system, preset=preset, set=set, start=start))
    run = Run.checked(field.system, time, transient, tolerance, integrator)
    orbit, end = _reached(field, run)
    notes, extinct = (*start_notes(field), *end.notes), field.named(end.lost)
    if orbit is None:
        attractor = Status.IRREGULAR if end.equilibrium is None else Status.EQUILIBRIUM
        return Cycle(field.system, run, attractor, None, None, {}, {}, {}, extinct, notes)
    times, logs = lap(field, orbit, run)
    course = series(field, times[:-1], logs[:-1])
    minima = {name: float(values.min()) for name, values in course.items()}
    maxima = {name: float(values.max()) for name, values in course.items()}
    peaks = {name: _peaks(values) for name, values in course.items()}
    shape = (orbit.period, orbit.multiplier, minima, maxima, peaks)
    return Cycle(field.system, run, Status.CYCLE, *shape, extinct, notes)


def _reached(field: Field, run: Run) -> tuple[Orbit | None, Fate]:
    times = run.times(SAMPLES)
    logs, end = alone(_followed(field, times, run), run)
    logs[:, end.lost] = ABSENT
    return recurrence(field, times, logs, run) if end.equilibrium is None else None, end


def _followed(field: Field, times: Array, run: Run) -> Plan[tuple[Array, Fate]]:
    logs, remarks = yield Leg(field, checked_start(field), times)
    end = yield from fate(Samples(field, times, logs, run.tolerance))
    return logs, end._replace(notes=tuple(dict.fromkeys((*remarks, *end.notes))))


def _peaks(values: Array) -> tuple[float, ...]:
    """The local maxima of a periodic series that stand out from rounding errors."""
    from scipy.signal import find_peaks

    closed = np.roll(values, -values.argmin())
    closed = np.append(closed, closed[0])
    found = find_peaks(closed, prominence=1e-6 * np.abs(values).max())[0]
    return tuple(sorted(closed[found].tolist()))


def floquet(
    system: SystemLike,
    *,
    vary: Vary,
    preset: str | None = None,
    set: Values = None,
    start: Values = None,
    time: float | None = None,
    transient: float | None = None,
    tolerance: float = 1e-10,
    integrator: str = "compiled",
) -> Floquet:
    """Follow a cycle along one parameter, and find where it gains or loses stability.

    The cycle is the one reached at the top of the range, or else at the bottom, and is followed
    also where it is unstable. It changes stability where its largest Floquet multiplier has size
    1; for a synchronous cycle, that is the onset of synchrony.

    Parameters
    ----------
    system, preset, set, start
        As in `load`.
    vary : str or mapping
        The parameter and its range, as in `bifurcations`.
    time, transient, tolerance, integrator
        As in `trajectory`, but the system supplies the transient too.

    Returns
    -------
    Floquet

    References
    ----------
    Kuznetsov, Elements of Applied Bifurcation Theory, chapter 10.

    Examples
    --------
    >>> round(floquet("two-phenotype", vary="chi=0.05:0.2").points[0].value, 5)
    0.07608
    """
    field = Field.of(load(system, preset=preset, set=set, start=start))
    (axis,) = axes(field.system, vary, [1])
    run = Run.checked(field.system, time, transient, tolerance, integrator)
    grid = axis.grid(_POINTS).tolist()
    for values in (grid[::-1], grid):
        with silence():
            first = _reached(field.at({axis.name: values[0]}), run)[0]
        if first:
            break
    else:
        raise InputError(
            f"the trajectory reaches no cycle at {axis.name} = {axis.low:g} or {axis.high:g}; "
            "end the range where the analysis 'cycle' finds one"
        )
    follower = _Follower(field, axis.name, run)
    known = {values[0]: first}
    notes = list(field.system.notes)
    with progress("Following the cycle", _POINTS) as meter:
        for old, new in pairwise(values):
            if (orbit := follower.moved(known[old], old, new)) is None:
                notes.append(
                    f"The cycle could not be followed from {axis.name} = {old:.6g} to {new:.6g}; "
                    "it may end there, at a Hopf point, a fold or a period doubling."
                )
                break
            known[new] = orbit
            meter.advance()
    followed = sorted(known)
    periods, multipliers = np.array([known[value][1:] for value in followed]).T
    points = tuple(follower.thresholds(known))
    course = (np.array(followed), periods, multipliers)
    return Floquet(field.system, axis, values[0], *course, points, tuple(notes))


class _Follower(NamedTuple):
    field: Field
    name: str
    run: Run

    def moved(self, orbit: Orbit, old: float, new: float, halvings: int = 5) -> Orbit | None:
        """`orbit` at another value of the parameter, reached in smaller steps if need be."""
        field = self.field.at({self.name: new})
        found = shoot(field, orbit.y, orbit.period, self.run)
        if found and np.allclose(lap(field, found, self.run, 3)[1][1], found.y, 0, 1e-5):
            return None  # back halfway: past a period doubling, another cycle gone round twice
        if found or not halvings:
            return found
        middle = self.moved(orbit, old, (old + new) / 2, halvings - 1)
        return middle and self.moved(middle, (old + new) / 2, new, halvings - 1)

    def thresholds(self, known: dict[float, Orbit]) -> Iterator[Threshold]:
        """Where the multiplier passes 1, by bisection. A neutral cycle's 1 is no crossing."""
        decided = [value for value in sorted(known) if abs(known[value].multiplier - 1) > 1e-6]
        for low, high in pairwise(decided):
            stable = known[low].multiplier < 1
            if stable == (known[high].multiplier < 1):
                continue
            anchor, orbit = (low, known[low]) if stable else (high, known[high])
            for _ in range(24):
                middle = (low + high) / 2
                found = self.moved(orbit, anchor, middle)
                below = (found is not None and found.multiplier < 1) == stable
                low, high = (middle, high) if below else (low, middle)
            yield Threshold((low + high) / 2, Effect.of(not stable, stable))
