"""Kernels that serve every system: running a program on many states, and Newton's method."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loopan.dynamics import wide
from loopan.dynamics.wide import RESULTS, STATE, TIME, WIDTH
from loopan.lowlevel import kernel

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

ABSENT = -1e30
"""The log density of a species that is not there."""
RARE = -1000.0
"""A log density too low to affect any rate, but through its ratio to another as low."""

_HELD = RARE / 2
_NO_PIVOT = 1e-12
_BALANCED = 1e-11


@kernel
def evaluate(table: Any, p: Any, states: Any, times: Any, results: Any, room: Any) -> None:
    """Fill a row of `results` for each row of `states`."""
    wide.fix(p, room)
    for first in range(0, len(states), WIDTH):
        for lane in range(WIDTH):
            row = min(first + lane, len(states) - 1)
            room[TIME, 0, lane] = times[row]
            for i in range(states.shape[1]):
                room[STATE, i, lane] = states[row, i]
        wide.run(table, room)
        for lane in range(min(WIDTH, len(states) - first)):
            for i in range(results.shape[1]):
                results[first + lane, i] = room[RESULTS, i, lane]


@kernel
def newton(table: Any, p: Any, points: Any, tries: int, system: Any, order: Any, room: Any) -> None:
    """Move each row of `points` to an equilibrium, or mark it with NaN.

    Species near `RARE` or below stay there. No step changes a density more than e²-fold.
    `system` is room for n × (n + 1) numbers, and `order` for n whole ones.
    """
    wide.fix(p, room)
    n = points.shape[1]
    for row in range(len(points)):
        y, found = points[row], False
        for _ in range(tries):
            _linearise(table, y, system, room)
            if not _scale_rows(y, system):
                break
            rank = _eliminate(system, order)
            longest, imbalance = 0.0, 0.0
            for k in range(rank):
                longest = max(longest, abs(system[k, n]))
            for k in range(rank, n):
                imbalance = max(imbalance, abs(system[k, n]))
            for k in range(rank):
                y[order[k]] -= system[k, n] * min(1.0, 2 / longest)
            if longest < 1e-10:
                found = imbalance < _BALANCED
                break
        if not found:
            y[0] = math.nan


def _linearise(table: Any, y: Any, system: Any, room: Any) -> None:
    """Fill `system` with the derivatives of y' by y, a column in each lane, and then y' itself."""
    n = len(y)
    for first in range(0, n, WIDTH):
        for i in range(n):
            room[STATE, i], room[STATE, n + i] = y[i], 0.0
        columns = min(WIDTH, n - first)
        for lane in range(columns):
            room[STATE, n + first + lane, lane] = 1.0
        wide.run(table, room)
        for i in range(n):
            system[i, n] = room[RESULTS, i, 0]
            for lane in range(columns):
                system[i, first + lane] = room[RESULTS, n + i, lane]


def _scale_rows(y: Any, system: Any) -> bool:
    """Bring every row to one size, and hold the rare. False if anything is not a number."""
    n, total = len(y), 0.0
    for i in range(n):
        size = 1e-300
        for j in range(n + 1):
            if y[i] < _HELD:
                system[i, j] = float(i == j)
            elif j < n and y[j] < _HELD:
                system[i, j] = 0.0
            if j < n:
                size = max(size, abs(system[i, j]))
        for j in range(n + 1):
            system[i, j] /= size
            total += system[i, j]
    return abs(total) < math.inf


def _eliminate(system: Any, order: Any) -> int:
    """Gauss–Jordan elimination with complete pivoting, for as long as there is a pivot.

    Returns the rank. Up to it, the last column holds the unknowns in `order`, with the others taken
    as zero; beyond it, what is left unbalanced. So a continuum of equilibria is reached too.
    """
    n = len(system)
    for k in range(n):
        order[k] = k
    for k in range(n):
        row, column = k, k
        for i in range(k, n):
            for j in range(k, n):
                if abs(system[i, j]) > abs(system[row, column]):
                    row, column = i, j
        pivot = system[row, column]
        if abs(pivot) < _NO_PIVOT:
            return k
        order[k], order[column] = order[column], order[k]
        for i in range(n):
            system[i, k], system[i, column] = system[i, column], system[i, k]
        for j in range(k, n + 1):
            system[row, j], system[k, j] = system[k, j], system[row, j] / pivot
        for i in range(n):
            factor = system[i, k]
            if i != k:
                for j in range(k, n + 1):
                    system[i, j] -= factor * system[k, j]
    return n
