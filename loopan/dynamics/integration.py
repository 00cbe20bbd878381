"""Integration in log densities, of one trajectory or of many together.

An analysis is written as a `Plan`: a generator that yields each `Leg` it needs, and is sent the
result. `together` can then integrate the legs of many plans side by side.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self, TypeVar

import numpy as np

from loopan.dynamics import failures, solvers, stepping
from loopan.dynamics.checks import number
from loopan.dynamics.failures import IntegrationError
from loopan.dynamics.field import Field
from loopan.dynamics.kernels import Array
from loopan.dynamics.starts import start_of
from loopan.dynamics.stepping import Ending, Leg, Phase
from loopan.dynamics.system import LONGEST_TIME, System
from loopan.errors import InputError, listing, unknown
from loopan.parameters import option
from loopan.progress import progress

INTEGRATORS = ("compiled", "DOP853", "RK45", "LSODA", "Radau", "BDF")


class Course(NamedTuple):
    """The states of a leg, one a row, and what there is to say about reaching them."""

    states: Array
    notes: tuple[str, ...]


Found = TypeVar("Found")
Plan = Generator[Leg, Course, Found]


@dataclass(frozen=True)
class Run:
    """How a result was integrated: for `time`, after discarding `transient`."""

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
            raise InputError(f"{option('time')} must be positive, not {time:g}")
        if time < max(transient, 1e-3) * 1e-9:
            raise InputError(
                f"{option('time', time)} is too short to measure; rescale time or lengthen it"
            )
        tolerance = number(tolerance, option("tolerance"), 1e-13, 1e-3)
        return cls(time, transient, tolerance, names[integrator.lower()])

    def times(self, samples: int) -> Array:
        """Evenly spaced times over the measured span, both ends included."""
        return np.linspace(self.transient, self.transient + self.time, samples)


def checked_start(field: Field) -> Array:
    """y at time 0, if the equations are defined there."""
    y = start_of(field)
    if undefined := field.named(~np.isfinite(field.growth(y)[0])):
        raise IntegrationError(
            f"the rate of change of {listing(undefined)} is not a number at the start; look for a "
            "division by zero, or a logarithm or root of a negative number"
        )
    return y


def together(
    plans: Sequence[Plan[Found]], run: Run, reached: Callable[[float], None] = lambda t: None
) -> list[Found | IntegrationError | InputError]:
    """What each of the plans for one system's formulas finds, or why it finds nothing.

    `reached` is told now and then how far a trajectory has got.
    """
    found: dict[int, Found | IntegrationError | InputError] = {}
    waiting: dict[tuple[int, int], dict[int, Leg]] = defaultdict(dict)

    def resume(i: int, outcome: Course | IntegrationError | None) -> None:
        try:
            if isinstance(outcome, IntegrationError):
                leg = plans[i].throw(outcome)
            else:
                leg = plans[i].send(outcome) if outcome else next(plans[i])
            waiting[len(leg.state), len(leg.times)][i] = leg
        except StopIteration as stop:
            found[i] = stop.value
        except (IntegrationError, InputError) as error:
            found[i] = error

    for i in range(len(plans)):
        resume(i, None)
    while waiting:
        alike = waiting.pop(next(iter(waiting)))
        owners, legs = list(alike), list(alike.values())
        for place, ending in _endings(legs, run, reached):
            resume(owners[place], _outcome(legs[place], ending, run))
    return [found[i] for i in range(len(plans))]


def alone(plan: Plan[Found], run: Run) -> Found:
    """What `plan` finds, with one meter of progress for all its legs."""
    with progress("Integrating", run.transient + run.time) as meter:
        farthest = 0.0

        def reached(t: float) -> None:
            nonlocal farthest
            meter.advance(max(t - farthest, 0))
            farthest = max(t, farthest)

        return _raised(together([plan], run, reached)[0])


def course(leg: Leg) -> Plan[Course]:
    """The plan that only follows `leg`."""
    return (yield leg)


def integrate(legs: Sequence[Leg], run: Run) -> list[Array]:
    """The states of each of `legs`, with no show of progress."""
    return [_raised(found).states for found in together([course(leg) for leg in legs], run)]


def _raised(found: Found | IntegrationError | InputError) -> Found:
    if isinstance(found, IntegrationError | InputError):
        raise found
    return found


def _endings(
    legs: Sequence[Leg], run: Run, reached: Callable[[float], None]
) -> Iterator[tuple[int, Ending]]:
    if run.integrator == "compiled":
        return stepping.follow(legs, run.tolerance, reached)
    return enumerate(solvers.solve(leg, run.integrator, run.tolerance, reached) for leg in legs)


def _outcome(leg: Leg, ending: Ending, run: Run) -> Course | IntegrationError:
    if ending.phase == Phase.BROKEN:
        return failures.breakdown(leg.field, ending.t, ending.last)
    if ending.phase == Phase.TOO_LONG:
        steps, calls = f"{stepping.MOST_STEPS:,} steps", f"{solvers.MOST_EVALUATIONS:,} evaluations"
        limit = steps if run.integrator == "compiled" else calls
        return failures.too_long(ending.t, leg.times[-1], limit)
    logs = ending.states[:, : leg.field.size]
    notes = failures.stiffness(leg, logs, ending.steps)
    return failures.too_deep(leg, logs) or Course(ending.states, notes)
