"""Integration in log densities, by the compiled loop or by scipy's ``solve_ivp``."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from loopan.dynamics import compilation, kernels
from loopan.dynamics.checks import number
from loopan.dynamics.field import Field
from loopan.dynamics.kernels import CEILING, FLOOR, Array, Mask
from loopan.dynamics.system import LONGEST_TIME, System
from loopan.errors import InputError, LoopanError, listing, unknown
from loopan.parameters import option
from loopan.progress import progress
from loopan.running import checkpoint

INTEGRATORS = ("compiled", "DOP853", "RK45", "LSODA", "Radau", "BDF")
MOST_STEPS = 50_000_000
MOST_SCIPY_EVALUATIONS = 20_000_000

ABSENT = -1e30
"""The log density of a species that starts at zero and has no inflow."""

_TRACE = math.log(1e-20)  # stands for a starting density of zero that an inflow will raise
_INFLOW = 1e20
_STEPS_AT_A_TIME = 200_000


class IntegrationError(LoopanError, ArithmeticError):
    """An integration failed or diverged, so there is no number to report."""

    def __init__(self, message: str, status: str = "failed") -> None:
        super().__init__(message)
        self.status = status


@dataclass(frozen=True)
class Run:
    """How to integrate: measure for `time` after discarding `transient`."""

    time: float
    transient: float
    tolerance: float
    integrator: str

    @classmethod
    def checked(
        cls,
        system: System,
        time: float | None,
        transient: float | None,
        tolerance: float,
        integrator: str,
    ) -> Self:
        """The run that a user asks for; the system supplies the times that are left out."""
        names = {name.lower(): name for name in INTEGRATORS} | dict.fromkeys(
            ("scipy", "solve_ivp"), "DOP853"
        )
        if str(integrator).lower() not in names:
            raise unknown("integrator", integrator, INTEGRATORS)
        transient = system.transient if transient is None else transient
        transient = number(transient, option("transient"), 0, LONGEST_TIME)
        time = number(system.time if time is None else time, option("time"), high=LONGEST_TIME)
        if time <= 0:
            raise InputError(f"--time must be positive, not {time:g}")
        if time < max(transient, 1e-3) * 1e-9:
            raise InputError(
                f"--time {time:g} is too short to measure; rescale time or lengthen it"
            )
        tolerance = number(tolerance, option("tolerance"), 1e-13, 1e-3)
        return cls(time, transient, tolerance, names[integrator.lower()])

    def times(self, samples: int) -> Array:
        """Evenly spaced times over the measured span, both ends included."""
        return np.linspace(self.transient, self.transient + self.time, samples)


def start_of(field: Field) -> Array:
    """The log densities at time 0."""
    start = np.array(list(field.system.start.values()))
    y = np.log(np.where(start > 0, start, 1))
    y[start == 0] = FLOOR
    for _ in range(np.count_nonzero(start == 0)):  # one inflow may open the way for the next
        y[(y == FLOOR) & has_inflow(field.linearised(y)[0])] = _TRACE
    y[y == FLOOR] = ABSENT
    undefined = ~np.isfinite(field.linearised(y)[0])
    if undefined.any():
        names = listing(np.array(field.system.variables)[undefined])
        raise IntegrationError(
            f"the rate of change of {names} is not a number at the start; look for a division by "
            "zero, or a logarithm or root of a negative number"
        )
    return y


def has_inflow(growth: Array) -> Mask:
    """Whether per-capita rates at the floor belong to rates that do not vanish with the density."""
    return np.abs(growth) > _INFLOW


def integrate(
    field: Field, state: Array, times: Array, run: Run, quiet: bool = False, since: float = 0.0
) -> Array:
    """The states at `times`, one a row, from `state` at time `since`. It may carry a tangent."""
    if run.integrator == "compiled":
        return _compiled(field, state, since, times, run.tolerance, quiet)
    return _scipy(field, state, since, times, run)


def _compiled(
    field: Field, state: Array, since: float, times: Array, tolerance: float, quiet: bool
) -> Array:
    states, work = np.empty((len(times), len(state))), np.zeros((kernels.ROOM, len(state)))
    clock, work[0] = np.array([since, max(1e-3, 1e-12 * since), 0]), state
    arguments = (field.address, field.p, field.size, times, states, clock, tolerance)
    with progress("Integrating", span := times[-1] - since) as meter:
        for steps in range(_STEPS_AT_A_TIME, MOST_STEPS + 1, _STEPS_AT_A_TIME):
            checkpoint()
            before = clock[0]
            status = kernels.advance(*arguments, _STEPS_AT_A_TIME, work)
            if status == kernels.FINISHED:
                return states
            if status != kernels.PAUSED:
                raise _breakdown(field, clock[0], work[0])
            if _hopeless(steps - len(times), MOST_STEPS, (clock[0] - since) / span):
                break
            if not quiet:
                meter.advance(clock[0] - before)
    raise _too_long(clock[0], times[-1], f"{MOST_STEPS:,} steps")


def _hopeless(spent: int, most: int, share_done: float) -> bool:
    """Whether a fair sample of the work shows that the rest will pass the limit."""
    return spent > most / 50 and spent > most * share_done


def python_slope(field: Field, size: int) -> Callable[[float, Array], list[float]]:
    """The right-hand side for ``solve_ivp``, in plain Python, for states of `size` numbers."""
    rates = compilation.function(field.code.rates, "rates", compilation.FLOATS)
    n, p, tangent = field.size, field.p.tolist(), size > field.size

    def slope(t: float, state: Array) -> list[float]:
        values, out = state.tolist(), [0.0] * (2 * n)
        v = values[n : 2 * n]
        try:
            x = [math.exp(max(y, FLOOR)) for y in values[:n]]
            rates(x + [x[i] * vi for i, vi in enumerate(v)], p, out, tangent)
            growth = [out[i] / x[i] for i in range(n)]
            if not tangent:
                return growth
            moved = [out[n + i] / x[i] - growth[i] * v[i] for i in range(n)]
            stretch = sum(moved[i] * v[i] for i in range(n)) / sum(vi * vi for vi in v)
        except (ArithmeticError, ValueError):
            return [math.nan] * size
        return [*growth, *(moved[i] - stretch * v[i] for i in range(n)), stretch]

    return slope


def _scipy(field: Field, state: Array, since: float, times: Array, run: Run) -> Array:
    from scipy.integrate import solve_ivp

    slope, calls, reached = python_slope(field, len(state)), 0, (since, state)

    def watched(t: float, state: Array) -> list[float]:
        nonlocal calls, reached
        calls += 1
        if _hopeless(calls, MOST_SCIPY_EVALUATIONS, (t - since) / (times[-1] - since)):
            if t == reached[0] or not np.isfinite(slope(t, state)).all():
                raise _breakdown(field, *reached)
            raise _too_long(t, times[-1], f"{MOST_SCIPY_EVALUATIONS:,} evaluations")
        result = slope(t, state)
        if math.isfinite(sum(result)):
            reached = t, state.copy()
        return result

    tolerances = {"rtol": run.tolerance, "atol": run.tolerance}
    with warnings.catch_warnings(action="ignore"):  # the outcome is checked below
        try:
            solution = solve_ivp(
                watched, (since, times[-1]), state, run.integrator, times, **tolerances
            )
        except ValueError:  # implicit methods refuse a matrix that is not finite
            raise _breakdown(field, *reached) from None
    states = np.transpose(solution.y)
    if not (solution.success and np.isfinite(states).all()):
        raise _breakdown(field, *reached)
    logs = states[:, : field.size]
    if logs.max() > CEILING:
        row = np.argmax(logs.max(axis=1) > CEILING)
        raise _breakdown(field, times[row], states[row])
    for row in set(np.argmax(logs < FLOOR, axis=0).tolist()):  # LSODA can step across zero
        if (field.linearised(logs[row])[0][logs[row] < FLOOR] < -_INFLOW).any():
            raise _breakdown(field, times[row], states[row])
    return states


def _breakdown(field: Field, t: float, state: Array) -> IntegrationError:
    """The error for an integration that could not go on from `state`."""
    y, names = state[: field.size], field.system.variables
    growth = np.nan_to_num(field.linearised(y)[0])
    fastest = int(np.argmax(np.abs(growth)))
    huge = y.max() > CEILING / 4  # powers of a density overflow before it does
    if huge or growth[fastest] * t > 1e6:
        name = names[np.argmax(y) if huge else fastest]
        return IntegrationError(
            f"the integration diverged by time {t:.6g}: {name} grows without bound", "diverged"
        )
    at_zero = field.linearised(np.where(np.arange(field.size) == fastest, FLOOR, y))[0][fastest]
    cause = (
        f"{names[fastest]} reaches zero and would become a negative density"
        if at_zero < -_INFLOW and y[fastest] < -10
        else "from there on the equations are undefined, or change too fast to follow"
    )
    return IntegrationError(f"the integration failed by time {t:.6g}: {cause}")


def _too_long(t: float, end: float, limit: str) -> IntegrationError:
    return IntegrationError(
        f"the integration was given up at time {t:.6g} of {end:g}, on course to pass the limit of "
        f"{limit}; shorten it, or try --integrator LSODA if the system is stiff"
    )
