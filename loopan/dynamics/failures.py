"""Why an integration gave no result, or was slow, in the user's terms."""

import numpy as np

from loopan.dynamics.field import Field
from loopan.dynamics.kernels import ABSENT, RARE, Array
from loopan.dynamics.starts import has_inflow
from loopan.dynamics.statuses import Status
from loopan.dynamics.stepping import CEILING, Leg
from loopan.dynamics.wide import DEEPEST
from loopan.errors import LoopanError, listing

_MANY_STEPS = 200_000
_HELD_BACK = 1.0  # the fastest rate times the step; accuracy alone keeps it well below this


class IntegrationError(LoopanError, ArithmeticError):
    """An integration failed or diverged, so there is no number to report.

    Attributes
    ----------
    status : Status
        ``failed`` or ``diverged``.
    """

    def __init__(self, message: str, status: Status = Status.FAILED) -> None:
        super().__init__(message)
        self.status = status


def breakdown(field: Field, t: float, state: Array) -> IntegrationError:
    """The error for an integration that could not go on from `state`."""
    y = state[: field.size]
    growth = np.clip(np.nan_to_num(field.growth(y, t)[0]), -1e200, 1e200)
    fastest, heights = int(np.argmax(np.abs(growth))), np.where(field.signed, np.abs(y), y)
    outwards = growth[fastest] * (np.sign(y[fastest]) if field.signed[fastest] else 1)
    huge = heights.max() > CEILING / 4  # powers of a density overflow before it does
    if huge or (outwards * t > 1e6 and y[fastest] > ABSENT / 2):
        name = field.names[np.argmax(heights) if huge else fastest]
        message = f"the integration diverged by time {t:.6g}: {name} grows without bound"
        return IntegrationError(message, Status.DIVERGED)
    return IntegrationError(
        f"the integration failed by time {t:.6g}: {_cause(field, t, y, fastest)}"
    )


def _cause(field: Field, t: float, y: Array, fastest: int) -> str:
    name, chosen = field.names[fastest], np.arange(field.size) == fastest
    if y[fastest] < -10 and not field.signed[fastest]:
        at_zero = field.growth(np.where(chosen, RARE, y), t)[0, fastest]
        if has_inflow(at_zero) and -np.inf < at_zero < 0:  # the loss itself vanishes with it
            return (
                f"{name} dies out in a finite time, which log densities cannot follow; "
                "start it at zero to see what the others do"
            )
        if has_inflow(at_zero) and at_zero < 0:
            return (
                f"{name} reaches zero and would become a negative density; "
                f'declare the variables that may take either sign, as in signed = ["{name}"]'
            )
    if waiting := field.named((y < ABSENT / 2) & ~field.signed):
        return (
            f"from there on the equations are undefined, or something begins to flow into "
            f"{listing(waiting)}, which should then start above zero"
        )
    return "from there on the equations are undefined, or change too fast to follow"


def too_long(t: float, end: float, limit: str) -> IntegrationError:
    """The error for an integration that is on course to pass `limit`."""
    return IntegrationError(
        f"the integration was given up at time {t:.6g} of {end:g}, on course to pass the limit of "
        f"{limit}; shorten it, or try the integrator LSODA if the system is stiff"
    )


def too_deep(leg: Leg, logs: Array) -> IntegrationError | None:
    """The error for a trajectory whose rates were altered by the bound on log densities, if so."""
    beyond = (logs[-1] < DEEPEST / 2) & (leg.state[: leg.field.size] > ABSENT / 2)
    if not beyond.any():
        return None
    elsewhere = np.where(beyond, DEEPEST / (3 + np.arange(len(beyond))[::-1]), logs[-1])
    other_order = np.where(beyond, DEEPEST / (3 + np.arange(len(beyond))), logs[-1])
    growth = leg.field.growth(np.array([logs[-1], elsewhere, other_order]), leg.times[-1])
    if np.allclose(growth[1:], growth[0], 1e-9, 0):
        return None
    return IntegrationError(
        f"the integration failed by time {leg.times[-1]:.6g}: the log density of "
        f"{listing(leg.field.named(beyond))} nears {DEEPEST:g}, the lowest that can be followed, "
        "while the rates still depend on it"
    )


def stiffness(leg: Leg, logs: Array, steps: int) -> tuple[str, ...]:
    """A note if an explicit method took many `steps`, which the fastest process kept short."""
    if steps - len(leg.times) < _MANY_STEPS:
        return ()
    rows = np.linspace(0, len(logs) - 1, min(len(logs), 50)).astype(int)
    slopes = np.nan_to_num(
        [leg.field.linearised(logs[i], t=leg.times[i])[1] for i in rows.tolist()]
    )
    fastest = np.abs(np.linalg.eigvals(slopes)).max(axis=1).mean()
    if fastest * (leg.times[-1] - leg.since) / steps < _HELD_BACK:
        return ()
    return (
        "The system is stiff: its fastest process, rather than accuracy, kept the steps short. "
        "The result stands, and the integrator LSODA may reach it sooner.",
    )
