"""Integration by scipy's ``solve_ivp``, whose implicit methods suit stiff systems."""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from loopan.dynamics.compilation import FLOATS, SAFE
from loopan.dynamics.kernels import RARE, Array
from loopan.dynamics.starts import has_inflow
from loopan.dynamics.stepping import CEILING, Ending, Leg, Phase, hopeless

MOST_EVALUATIONS = 20_000_000
EXPLICIT = {"DOP853": 12, "RK45": 6}
"""The methods that stiffness slows down, with their evaluations in a step."""

_CALLS_BETWEEN_CHECKS = 3000


class _Abandoned(Exception):
    """Leaves ``solve_ivp``, with the `Phase` as its argument."""


def slope_of(leg: Leg) -> Callable[[float, Array], list[float]]:
    """The right-hand side for the states of `leg`, in plain Python where floats will do."""
    field, n, free = leg.field, leg.field.size, leg.free.tolist()
    tangent = len(leg.state) > n
    prepare, quick = (field.code.tangent if tangent else field.code.growth).in_python(FLOATS)
    prepared = None
    with suppress(ArithmeticError, ValueError):
        prepared = prepare(field.p.tolist())

    def rates(t: float, state: list[float]) -> list[float]:
        try:
            if prepared is not None:
                results, smallest = quick(state, float(t), prepared)
                if smallest >= SAFE and math.isfinite(sum(results)):
                    return list(results)
        except (ArithmeticError, ValueError):
            pass
        if max(state[:n]) > 2 * CEILING:
            return [math.nan] * len(state)
        return (field.along if tangent else field.growth)(np.array(state[: 2 * n]), t)[0].tolist()

    def slope(t: float, state: Array) -> list[float]:
        values = state.tolist()
        results, v = rates(t, values), values[n : 2 * n]
        if not tangent:
            return results
        moved = [results[n + i] if free[i] else 0.0 for i in range(n)]
        stretch = sum(moved[i] * v[i] for i in range(n)) / (sum(x * x for x in v) or math.nan)
        return [*results[:n], *(moved[i] - stretch * v[i] for i in range(n)), stretch]

    return slope


def solve(leg: Leg, method: str, tolerance: float, reached: Callable[[float], None]) -> Ending:
    """How `leg` ends by one of scipy's methods. Steps are counted for the explicit ones only."""
    from scipy.integrate import solve_ivp

    slope, calls, last = slope_of(leg), 0, (leg.since, leg.state)
    span, checked = (leg.since, leg.times[-1]), -math.inf

    def watched(t: float, state: Array) -> list[float]:
        nonlocal calls, last, checked
        calls += 1
        result = slope(t, state)
        defined = math.isfinite(sum(result))
        if hopeless(calls, MOST_EVALUATIONS, (t - span[0]) / (span[1] - span[0])):
            raise _Abandoned(Phase.TOO_LONG if defined and t != last[0] else Phase.BROKEN)
        if defined:
            last = t, state.copy()
        if calls % _CALLS_BETWEEN_CHECKS == 0:
            if abs(t - checked) <= 1e-12 * t:
                raise _Abandoned(Phase.BROKEN)
            reached(checked := t)
        return result

    options = {"rtol": tolerance, "atol": tolerance, "max_step": leg.longest_step}
    with warnings.catch_warnings(action="ignore"):  # the outcome is checked below
        try:
            solution = solve_ivp(watched, span, leg.state, method, leg.times, **options)
        except _Abandoned as stop:
            return Ending(stop.args[0], np.empty(0), *last, 0)
        except ValueError:  # implicit methods refuse a matrix that is not finite
            return Ending(Phase.BROKEN, np.empty(0), *last, 0)
    states = np.transpose(solution.y)
    if not (solution.success and np.isfinite(states).all()):
        return Ending(Phase.BROKEN, states, *last, 0)
    if (row := _first_impossible(leg, states[:, : leg.field.size])) is not None:
        return Ending(Phase.BROKEN, states, leg.times[row], states[row], 0)
    steps = calls // EXPLICIT[method] if method in EXPLICIT else 0
    return Ending(Phase.FINISHED, states, span[1], states[-1], steps)


def _first_impossible(leg: Leg, logs: Array) -> int | None:
    """The first sample that has overflowed, or has stepped across zero, as LSODA can."""
    field = leg.field
    impossible = np.where(field.signed, np.abs(logs), logs).max(axis=1) > CEILING
    rows = np.unique(np.argmax(logs < RARE / 4, axis=0))
    growth = field.growth(logs[rows], leg.times[rows])
    impossible[rows] |= ((logs[rows] < RARE / 4) & has_inflow(growth) & (growth < 0)).any(axis=1)
    return int(impossible.argmax()) if impossible.any() else None
