"""What a trajectory tends to, where its last values alone would mislead.

Slow convergence looks like a cycle, or like coexistence. So a trajectory that closes in on a
stable equilibrium, at a pace that fits its eigenvalues, is taken to end there, and one that still
drifts is followed further to see where it ends.
"""

import math
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from loopan.dynamics.equilibria import spectrum
from loopan.dynamics.field import Field
from loopan.dynamics.integration import (
    ABSENT,
    IntegrationError,
    Run,
    has_inflow,
    integrate,
    start_of,
)
from loopan.dynamics.kernels import FLOOR, Array, Mask
from loopan.errors import listing

_WINDOWS = 4
_LOOKS_AHEAD = 3  # each four times as long as the one before
_SAMPLES_AHEAD = 1000
_NEAR = 0.5  # in log densities


class Fate(NamedTuple):
    """Where a trajectory is heading."""

    equilibrium: Array | None
    """The log densities of the equilibrium that it approaches, if it does."""
    rate: float
    """The largest real part of that equilibrium's eigenvalues, or NaN."""
    extinct: tuple[str, ...]
    notes: tuple[str, ...] = ()


def fate(field: Field, logs: Array, run: Run) -> Fate:
    """Judge log densities sampled over the measured span of `run`."""
    lost = _lost(field, logs)
    found = resting(field, logs, run) or _standing(field, logs, lost, run)
    if found := found or _look_ahead(field, logs, run):
        return found
    drifting = listing(_named(field, _drifting(logs) & ~lost))
    note = f"Still drifting, so not settled: {drifting}. Lengthen --transient."
    return Fate(None, math.nan, _named(field, lost), (note,) if drifting else ())


def _look_ahead(field: Field, logs: Array, run: Run) -> Fate | None:
    """Follow a trajectory for as long as it drifts, to rest or to an error if it diverges."""
    for _ in range(_LOOKS_AHEAD):
        moving = _runaway(field, logs) | (_drifting(logs) & ~_lost(field, logs))
        if not moving.any():
            return None
        run = replace(run, transient=0, time=4 * run.time)
        try:
            logs = integrate(field, logs[-1], run.times(_SAMPLES_AHEAD), run, quiet=True)
        except IntegrationError as error:
            if error.status != "diverged":
                return None
            break
        if found := resting(field, logs, run):
            return found
    else:
        moving = _runaway(field, logs)
    if not moving.any():
        return None
    raise IntegrationError(
        f"the integration diverged: {listing(_named(field, moving))} never levelled off, "
        "even well past the measured time",
        "diverged",
    )


def _named(field: Field, chosen: Mask) -> tuple[str, ...]:
    return tuple(compress(field.system.variables, chosen))


def _peaks(logs: Array) -> Array:
    return np.array([window.max(axis=0) for window in np.array_split(logs, _WINDOWS)])


def _lost(field: Field, logs: Array) -> Mask:
    """Which species are absent, or all but gone and still falling fast."""
    peaks = _peaks(logs)
    falling = (np.diff(peaks, axis=0) < -1).all(axis=0)
    return (logs[-1] < ABSENT / 2) | (falling & (peaks[-1] < start_of(field) + math.log(1e-9)))


def _drifting(logs: Array) -> Mask:
    """Which densities move one way only, through the second half."""
    moves = np.diff(logs[len(logs) // 2 :: max(len(logs) // 256, 1)], axis=0)
    return np.abs(np.sign(moves).sum(axis=0)) == len(moves)


def _runaway(field: Field, logs: Array) -> Mask:
    """Which densities keep reaching new heights, far above the start."""
    peaks = _peaks(logs)
    high = peaks[-1] > start_of(field).max() + math.log(1e3)
    return (np.diff(peaks, axis=0) > 0.05).all(axis=0) & high


def resting(field: Field, logs: Array, run: Run) -> Fate | None:
    """The stable equilibrium being approached, with all species or without those that decline."""
    absent = logs[-1] < ABSENT / 2
    lost, falls = _lost(field, logs), -np.diff(_peaks(logs), axis=0)
    declining = [i for i in np.argsort(-falls[-1]) if (falls[:, i] > 0).all() and not lost[i]]
    for number in range(len(declining) + 1):
        gone = lost.copy()
        gone[declining[:number]] = True
        for y in field.roots(np.where(gone, FLOOR, np.maximum(logs[-1], FLOOR + 1)), tries=12):
            rate = _leading_rate(field, y, gone, absent)
            if rate < 0 and _approaches(logs, y, gone, absent, rate, run):
                rate = rate if rate < -1e-100 else 0.0  # else it stems from the floor's density
                return Fate(np.where(gone, ABSENT, y), rate, _named(field, gone))
    return None


def _standing(field: Field, logs: Array, lost: Mask, run: Run) -> Fate | None:
    """The equilibrium at which the trajectory stands still, though it does not attract."""
    y = np.where(lost, ABSENT, logs[-1])
    growth, slopes = field.linearised(y)
    noise = 100 * run.tolerance * np.abs(slopes).max()
    if np.ptp(logs[:, ~lost], axis=0).max(initial=0) > _noise(run):
        return None
    if not np.abs(growth[~lost]).max(initial=0) <= noise:
        return None
    rate = _leading_rate(field, y, lost, logs[-1] < ABSENT / 2)
    note = (
        "The trajectory rests at an equilibrium that is not asymptotically stable, "
        "as when a total is conserved or the start is special."
    )
    return Fate(y, 0.0 if abs(rate) < noise else rate, _named(field, lost), (note,))


def _noise(run: Run) -> float:
    """How far the errors of integration may move log densities about an equilibrium."""
    return min(1e4 * run.tolerance, 1e-2)


def _leading_rate(field: Field, y: Array, gone: Mask, absent: Mask) -> float:
    """The largest real part of the eigenvalues in plain densities, or NaN if `y` is no rest.

    In log densities a lost species would contribute 0 instead of its rate of decline.
    """
    growth, slopes = field.linearised(y)
    if has_inflow(growth).any() or absent.all() or not np.isfinite(slopes).all():
        return math.nan
    plain = slopes + np.diag(growth)  # similar to the Jacobian, which is triangular in these blocks
    blocks = [np.ix_(part, part) for part in (~gone, gone & ~absent) if part.any()]
    return max(float(spectrum(plain[block])[0].real) for block in blocks)


def _approaches(logs: Array, y: Array, gone: Mask, absent: Mask, rate: float, run: Run) -> bool:
    """Whether the distance to `y` shrinks from window to window, by half of `rate` or more."""
    windows = np.array_split(logs, _WINDOWS)
    gaps = np.log([np.abs(window - y).max(axis=0) + 1e-300 for window in windows])
    gaps[:, gone] = _peaks(logs)[:, gone]
    expected = np.clip(0.5 * rate * run.time / _WINDOWS, -0.5, -0.002)
    closing = (np.diff(gaps, axis=0) < expected).all(axis=0)
    settled = ~gone & (gaps[-1] < math.log(_noise(run)))
    near = gone | (gaps[-1] < math.log(_NEAR))
    return bool((absent | settled | (closing & near)).all())


def start_notes(field: Field) -> tuple[str, ...]:
    """The system's notes, and a warning if the start is symmetric."""
    y, names = start_of(field), field.system.variables
    growth = field.linearised(y)[0]
    later = field.linearised(y + growth / (1 + 10 * np.abs(growth).max()))[0]
    twins = [
        f"{names[j]} = {names[i]}"
        for i in range(field.size)
        for j in range(i)
        if y[i] == y[j] != ABSENT
        and all(math.isclose(rates[i], rates[j], rel_tol=1e-12) for rates in (growth, later))
    ]
    warning = (
        f"The start is symmetric ({listing(twins)}), which can trap the trajectory in a "
        "synchronous state that any disturbance would end. Give unequal values with --start."
    )
    return (*field.system.notes, *([warning] if twins else []))
