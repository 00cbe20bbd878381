"""Where a trajectory starts."""

import math
from typing import Any

import numpy as np

from loopan.dynamics.field import Field
from loopan.dynamics.kernels import ABSENT, RARE, Array
from loopan.errors import listing

_TRACE = math.log(1e-20)  # stands for a starting density of zero that an inflow will raise
_INFLOW = 1e20
_MOMENTS = np.arange(16) * (math.sqrt(5) - 1) / 2 % 1


def has_inflow(growth: Any) -> Any:
    """Whether per-capita rates at `RARE` belong to rates that do not vanish with the density."""
    return np.abs(growth) > _INFLOW


def moments(field: Field) -> Array:
    """Times from 0 on that are spread over the forcing, if there is any."""
    return (
        _MOMENTS * max(field.seasons, default=field.system.time) if field.forced else _MOMENTS[:1]
    )


def start_of(field: Field) -> Array:
    """y at time 0. A density of zero is `ABSENT`, unless something flows in."""
    start, y = np.array(list(field.system.start.values())), field.centre.copy()
    if start.all():
        return y
    empty = (start == 0) & ~field.signed
    y[empty], times = RARE, moments(field)
    for _ in range(np.count_nonzero(empty)):  # one inflow may open the way for the next
        soon = np.where(field.signed & (y == 0), 0.01, y)
        growth = field.growth(np.tile(soon, (len(times), 1)), times)
        y[(y == RARE) & has_inflow(growth).any(axis=0)] = _TRACE
    y[y == RARE] = ABSENT
    return y


def twins(field: Field) -> list[tuple[int, int]]:
    """The pairs of variables that start equal and move alike."""
    start = list(field.system.start.values())
    pairs = [(j, i) for i in range(field.size) for j in range(i) if start[i] == start[j] != 0]
    y = start_of(field) if pairs else np.empty(0)
    for _ in range(2):  # at the start, and a little later
        if pairs:
            growth = field.growth(y)[0]
            pairs = [(j, i) for j, i in pairs if math.isclose(growth[i], growth[j], rel_tol=1e-12)]
            y = y + growth / (1 + 10 * np.abs(growth).max())
    return pairs


def start_notes(field: Field) -> tuple[str, ...]:
    """The system's notes, and a warning if the start is symmetric."""
    equal = [f"{field.names[j]} = {field.names[i]}" for j, i in twins(field)]
    if not equal:
        return field.system.notes
    warning = (
        f"The start is symmetric ({listing(equal)}), which can trap the trajectory in a "
        f"synchronous state that any disturbance would end. Give them unequal starting values."
    )
    return (*field.system.notes, warning)
