"""Periodic orbits by shooting, with their Floquet multipliers."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from loopan.dynamics.failures import IntegrationError
from loopan.dynamics.field import Field
from loopan.dynamics.integration import Run, integrate
from loopan.dynamics.kernels import ABSENT, Array
from loopan.dynamics.stepping import Leg

SAMPLES = 40_001

_TOLERANCE = 1e-11
_RETURNS = 3
_MOST_SEASONS = 32  # in one period of a forced cycle
_SMALLEST = 1e-4  # the least swing of log densities that counts as a cycle


class Orbit(NamedTuple):
    """A state `y` that recurs after `period`. Under forcing, it is the state at time 0."""

    y: Array
    period: float
    multiplier: float
    """The largest size of a Floquet multiplier, leaving out the 1 that lies along the orbit."""


def recurrence(field: Field, times: Array, logs: Array, run: Run) -> Orbit | None:
    """The periodic orbit that a trajectory has reached, if it has kept returning to its end."""
    alive = logs[-1] > ABSENT / 2
    swing = np.ptp(logs[:, alive], axis=0).max(initial=0)
    if swing < _SMALLEST:
        return None
    if field.forced:
        return _locked(field, times[-1], logs[-1], run)
    returns, gaps = _returns(field, times, logs, logs[-1])
    close = returns[(gaps < 0.01 * swing) & (returns < times[-2])][::-1]
    for period in (times[-1] - close)[:8].tolist():
        earlier = times[-1] - period * np.arange(1, _RETURNS + 1)
        if np.abs(close[:, None] - earlier).min(axis=0).max() > 0.01 * period:
            continue
        orbit = shoot(field, logs[-1], period, run)
        if orbit and _holds(orbit, logs[-1]):
            return _shortest(field, orbit, run)
    return None


def _holds(orbit: Orbit, y: Array) -> bool:
    """Chaos passes close to unstable orbits; only a symmetric start stays on one."""
    return orbit.multiplier < 1 + 1e-6 or np.abs(orbit.y - y).max() < 1e-5


def _locked(field: Field, t: float, y: Array, run: Run) -> Orbit | None:
    """The orbit that repeats after the fewest periods of the forcing, from `y` at time `t`."""
    if field.period is None:
        return None
    seasons = math.floor(t / field.period) + 1 + np.arange(_RETURNS * _MOST_SEASONS + 1)
    (logs,) = integrate([Leg(field, y, seasons.astype(float) * field.period, t)], run)
    for number in range(1, _MOST_SEASONS + 1):
        returns = logs[::-number][: _RETURNS + 1]
        if np.abs(returns - logs[-1]).max() > 0.01:
            continue
        orbit = shoot(field, logs[-1], number * field.period, run)
        if orbit and _holds(orbit, logs[-1]):
            # An alternating approach suggests twice the period.
            half = lap(field, orbit, run, 3)[1][1]
            if number % 2 or np.abs(half - orbit.y).max() > 1e-6:
                return orbit
            return shoot(field, orbit.y, orbit.period / 2, run)
    return None


def _returns(field: Field, times: Array, logs: Array, y: Array) -> tuple[Array, Array]:
    """When the trajectory crosses the plane across the flow at `y`, and how far from `y`."""
    from scipy.interpolate import CubicSpline

    alive = y > ABSENT / 2
    offsets = (logs - y)[:, alive]
    height = CubicSpline(times, offsets @ field.linearised(y)[0][alive])
    crossings = height.roots(extrapolate=False)
    crossings = crossings[height(crossings, 1) > 0]
    return crossings, np.abs(CubicSpline(times, offsets)(crossings)).max(axis=1)


def _shortest(field: Field, orbit: Orbit, run: Run) -> Orbit:
    """The same orbit gone round once: an alternating approach suggests twice the period."""
    returns, gaps = _returns(field, *lap(field, orbit, run), orbit.y)
    sooner = returns[(gaps < 1e-6) & (np.abs(returns / orbit.period - 0.26) < 0.25)]
    return (shoot(field, orbit.y, sooner[0], run) or orbit) if len(sooner) else orbit


def lap(field: Field, orbit: Orbit, run: Run, samples: int = SAMPLES) -> tuple[Array, Array]:
    """Times and log densities over one period."""
    times = np.linspace(0, orbit.period, samples)
    return times, integrate([Leg(field, orbit.y, times)], replace(run, tolerance=_TOLERANCE))[0]


def shoot(field: Field, y: Array, period: float, run: Run) -> Orbit | None:
    """The periodic orbit near a guess, by Newton's method on the return map."""
    if field.forced:
        return _shoot_forced(field, y, period, run)
    alive, y = y > ABSENT / 2, y.copy()
    for _ in range(12):
        try:
            end, monodromy = _monodromy(field, y, period, run)
        except IntegrationError:
            return None
        gap, flow = (end - y)[alive], field.linearised(y)[0][alive]
        if np.abs(flow).max() * period < _SMALLEST or not np.isfinite(monodromy).all():
            return None
        if np.abs(gap).max() < 1e-8:
            across = np.linalg.svd(flow[None])[2][1:]
            return Orbit(y, float(period), _largest_multiplier(across @ monodromy @ across.T))
        drift = field.linearised(end)[0][alive] * period
        matrix = np.block([[monodromy - np.eye(len(gap)), drift[:, None]], [flow * period, 0]])
        # Least squares, since the matrix is singular just where a multiplier passes 1.
        step = np.linalg.lstsq(matrix, np.append(-gap, 0), rcond=1e-9)[0]
        if abs(step[-1]) > 0.3 or np.abs(step).max() > 3:
            return None
        y[alive] += step[:-1]
        period *= 1 + step[-1]
    return None


def _shoot_forced(field: Field, y: Array, period: float, run: Run) -> Orbit | None:
    """The same under forcing, where the period is the nearest multiple of the forcing's."""
    if field.period is None:
        return None
    alive, y = y > ABSENT / 2, y.copy()
    period = max(round(period / field.period), 1) * field.period
    for _ in range(12):
        try:
            end, monodromy = _monodromy(field, y, period, run)
        except IntegrationError:
            return None
        if not np.isfinite(monodromy).all():
            return None
        gap = (end - y)[alive]
        if np.abs(gap).max() < 1e-8:
            return Orbit(y, period, _largest_multiplier(monodromy))
        step = np.linalg.lstsq(monodromy - np.eye(len(gap)), -gap, rcond=1e-9)[0]
        if np.abs(step).max() > 3:
            return None
        y[alive] += step
    return None


def _largest_multiplier(monodromy: Array) -> float:
    return round(float(np.abs(np.linalg.eigvals(monodromy)).max(initial=0)), 8)


def _monodromy(field: Field, y: Array, period: float, run: Run) -> tuple[Array, Array]:
    """The state after `period`, and its derivatives by the start, for the species present."""
    n, alive = field.size, y > ABSENT / 2
    starts = [np.concatenate([y, direction, [0]]) for direction in np.eye(n)[alive]]
    legs = [Leg(field, state, np.array([period])) for state in starts]
    ends = np.vstack(integrate(legs, replace(run, tolerance=_TOLERANCE)))
    with np.errstate(all="ignore"):
        return ends[0, :n], (ends[:, n:-1] * np.exp(ends[:, -1:])).T[alive]
