"""The largest Lyapunov exponent."""

import math
from dataclasses import dataclass

import numpy as np

from loopan.dynamics.attractor import Fate, fate, resting
from loopan.dynamics.field import Field
from loopan.dynamics.integration import Plan, Run, alone, checked_start
from loopan.dynamics.kernels import ABSENT, RARE, Array, Mask
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.roots import spectrum
from loopan.dynamics.starts import start_notes, twins
from loopan.dynamics.statuses import Status
from loopan.dynamics.stepping import Leg
from loopan.dynamics.system import System
from loopan.dynamics.trends import WINDOWS, Samples, uneven_shares
from loopan.errors import InputError
from loopan.result import Result

CHAOS_GROWTH = 16.0
"""Chaos is declared when a displacement grows by e to this power, a part in each half of the run.

This is a rule of thumb.
"""

_BLOCKS = 16
_SAMPLES_PER_BLOCK = 16
_SHARES = uneven_shares(_BLOCKS * _SAMPLES_PER_BLOCK, _SAMPLES_PER_BLOCK)
_STEADY_LAG = 0.1  # in its logarithm
_STEADYING = 0.6  # what is left of the lag's wobble from one window to the next


@dataclass(frozen=True, eq=False, repr=False)
class Lyapunov(Result):
    """The largest Lyapunov exponent, and what it says of the trajectory.

    Attributes
    ----------
    exponent : float
        In natural logarithms per unit of time.
    error : float or None
        A rough standard error, from blocks of the run; None if the exponent is an eigenvalue.
    attractor : Status
        ``equilibrium``, ``cycle``, ``chaos``, ``forced``, ``undecided`` or ``unsettled``.
    extinct : tuple of str
        The species that are absent, or are shown to die out.
    """

    system: System
    run: Run
    exponent: float
    error: float | None
    attractor: Status
    extinct: tuple[str, ...]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Lyapunov: {self.exponent:.4g}, {self.attractor}>"

    @property
    def threshold(self) -> float:
        """The smallest exponent that a run of this length takes for chaos."""
        return CHAOS_GROWTH / self.run.time


def lyapunov(
    system: SystemLike,
    *,
    preset: str | None = None,
    set: Values = None,
    start: Values = None,
    time: float | None = None,
    transient: float | None = None,
    tolerance: float = 1e-8,
    integrator: str = "compiled",
) -> Lyapunov:
    """The mean rate at which a small displacement from the trajectory grows.

    It is positive in chaos and zero on a cycle, and is estimated from the variational equations.
    If the trajectory approaches a stable equilibrium, with or without all species, it is the
    largest real part of the eigenvalues there.

    Parameters
    ----------
    system, preset, set, start
        As in `load`.
    time, transient, tolerance, integrator
        As in `trajectory`, but the system supplies the transient too.

    Returns
    -------
    Lyapunov

    References
    ----------
    Benettin, Galgani, Giorgilli and Strelcyn (1980), Meccanica 15: 9–30.

    Examples
    --------
    >>> lyapunov("tritrophic").attractor
    'chaos'
    >>> round(lyapunov("tritrophic", set={"B1": 0.6}).exponent, 6)
    -0.11587
    """
    field = Field.of(load(system, preset=preset, set=set, start=start))
    run = Run.checked(field.system, time, transient, tolerance, integrator)
    return alone(measure(field, run), run)


def measure(field: Field, run: Run) -> Plan[Lyapunov]:
    """The exponent of the trajectory from the system's start."""
    y, notes = checked_start(field), start_notes(field)
    if (y == ABSENT).all():
        raise InputError("every density starts at zero and stays there; give another start")

    def result(end: Fate, exponent: float, error: float | None, status: Status) -> Lyapunov:
        remarks = tuple(dict.fromkeys((*notes, *end.notes)))
        return Lyapunov(field.system, run, exponent, error, status, field.named(end.lost), remarks)

    # The displacement only needs the last tenth of the transient to turn into its own direction.
    since = 0.9 * run.transient
    if since:
        times = since - 0.5 * run.transient * (1 - _SHARES)
        logs, remarks = yield Leg(field, y, times)
        y, notes = logs[-1], (*notes, *remarks)
        if found := resting(Samples(field, times, logs, run.tolerance)):
            return result(found, found.rate, None, Status.EQUILIBRIUM)
    times = run.transient + run.time * _SHARES
    states, remarks = yield Leg(field, _displaced(y, y > ABSENT / 2), times, since)
    samples, notes = Samples(field, times, states[:, : field.size], run.tolerance), notes + remarks
    end = yield from fate(samples)
    if not math.isnan(end.rate):
        return result(end, end.rate, None, Status.EQUILIBRIUM)
    # In log densities, a displacement of a dying species keeps its size: so those are set apart.
    sizes, going = [states[:, -1]], end.lost & ~samples.absent
    if (end.lost | samples.fading).all():  # a collapse, even if it is not shown to last
        sizes, going = [], ~samples.absent
    elif going.any() and (field.forced or end.equilibrium is not None):
        others = yield Leg(field, _displaced(y, ~end.lost), times, since, held=going)
        sizes = [others.states[:, -1]]
    if going.any():
        sizes.append(_size_in_densities(states, going))
    size = max(sizes, key=lambda series: series[-1] - series[0])
    growth = np.diff(size[::_SAMPLES_PER_BLOCK])
    error = float(growth.std(ddof=1)) * math.sqrt(_BLOCKS) / run.time
    return result(end, float(growth.sum()) / run.time, error, _status(samples, states, growth, end))


def _displaced(y: Array, moved: Mask) -> Array:
    """The state at `y` with a tangent, in a direction that shares no symmetry with any system."""
    direction = np.cos(np.arange(1, len(y) + 1) ** 2) * moved
    return np.concatenate([y, direction / math.hypot(*direction), [0]])


def _size_in_densities(states: Array, chosen: Mask) -> Array:
    """The logarithm of the displacement of the `chosen` densities, rather than of their y."""
    n = len(chosen)
    parts = states[:, :n] + np.log(np.abs(states[:, n:-1]) + 1e-300)
    return states[:, -1] + np.logaddexp.reduce(parts[:, chosen], axis=1)


def _status(samples: Samples, states: Array, growth: Array, end: Fate) -> Status:
    """What the run supports, given the displacement's `growth` in each block."""
    field, total = samples.field, growth.sum()
    if end.equilibrium is not None:
        return Status.EQUILIBRIUM
    if end.drifting:
        return Status.UNSETTLED
    # Without forcing, two variables can only cycle (the Poincaré–Bendixson theorem).
    planar = not field.forced and (~end.lost).sum() <= 2
    if total > CHAOS_GROWTH and growth.reshape(2, -1).sum(axis=1).min() > CHAOS_GROWTH / 4:
        last = samples.logs[-1]
        trapped = any(abs(last[i] - last[j]) < samples.noise for i, j in twins(field))
        return Status.UNDECIDED if planar or trapped else Status.CHAOS
    if field.forced:
        damped = Status.CYCLE if field.period else Status.FORCED
        return damped if total < -CHAOS_GROWTH else Status.UNDECIDED
    if abs(total) > CHAOS_GROWTH:
        return Status.UNSETTLED
    cycles = _only_lags(samples, states, ~end.lost) or (planar and _encircles(samples, ~end.lost))
    return Status.CYCLE if cycles else Status.UNDECIDED


def _encircles(samples: Samples, present: Mask) -> bool:
    """Whether a planar trajectory goes round an equilibrium into which it cannot spiral."""
    field = samples.field
    for y in field.roots(np.where(present, np.median(samples.logs, axis=0), RARE)):
        slopes = field.linearised(y)[1][np.ix_(present, present)]
        inside = (samples.troughs[-1] < y) & (y < samples.peaks[-1])
        if inside[present].all() and np.isfinite(slopes).all():
            leading = spectrum(slopes)[0].real
            # Just at a Hopf point, it may spiral in all the same.
            return bool(leading > 0 or (leading == 0 and _keeps_its_size(samples, present)))
    return False


def _only_lags(samples: Samples, states: Array, present: Mask) -> bool:
    """Whether the displacement becomes a constant lag in time, as it does on a stable cycle.

    It is then in proportion to the speed, while in chaos, however weak, it comes and goes.
    """
    states, n = states[1:], len(present)
    speed = np.linalg.norm(samples.field.growth(states[:, :n])[:, present], axis=1)
    length = np.linalg.norm(states[:, n:-1][:, present], axis=1)
    with np.errstate(all="ignore"):
        lag = (states[:, -1] + np.log(length / speed)).reshape(WINDOWS, -1)
        if np.ptp(lag[WINDOWS // 2 :]) < _STEADY_LAG:
            return True
        wobble = np.ptp(lag, axis=1)
        steadying = (wobble[1:] < _STEADYING * wobble[:-1]).all() and wobble[-1] < 5 * _STEADY_LAG
    return bool(steadying and _keeps_its_size(samples, present))


def _keeps_its_size(samples: Samples, present: Mask) -> bool:
    """Whether the swings stay as wide as they were, unlike those of a slow spiral."""
    sizes = (samples.peaks - samples.troughs)[:, present].sum(axis=1)
    return bool(abs(sizes[-1] - sizes[1]) < 0.03 * sizes[1])
