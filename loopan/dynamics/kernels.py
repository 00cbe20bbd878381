"""Kernels that serve every system: running a program on many states, and Newton's method."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loopan.dynamics import wide
from loopan.dynamics.wide import RESULTS, STATE, TIME, WIDTH
from loopan.lowlevel import kernel
from loopan.lowlevel.instructions import local
from loopan.lowlevel.values import I64

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

ABSENT = -1e30
"""The log density of a species that is not there."""
RARE = -1000.0
"""A log density too low to affect any rate, but through its ratio to another as low."""

_HELD = RARE / 2
_NO_PIVOT = 1e-12
_BALANCED = 1e-11
_NO_ROW = -1
_ONWARD, _FOUND, _FAILED = range(3)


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
def newton(
    table: Any, p: Any, points: Any, tries: int, systems: Any, order: Any, room: Any
) -> None:
    """Move each row of `points` to an equilibrium, or mark it with NaN. A lane takes a row.

    Species near `RARE` or below stay there. `systems` is room for n × (n + 1) numbers for each
    lane, and `order` for n whole ones.
    """
    wide.fix(p, room)
    rows, tried, waiting = local(I64, WIDTH), local(I64, WIDTH), 0
    for lane in range(WIDTH):
        rows[lane] = _NO_ROW
    while True:
        busy = False
        for lane in range(WIDTH):
            if rows[lane] == _NO_ROW and waiting < len(points):
                rows[lane], tried[lane] = waiting, 0
                waiting += 1
            if rows[lane] != _NO_ROW:
                busy = True
                for i in range(points.shape[1]):
                    room[STATE, i, lane] = points[rows[lane], i]
        if not busy:
            break
        _linearise(table, systems, room)
        for lane in range(WIDTH):
            if rows[lane] != _NO_ROW:
                y = points[rows[lane]]
                outcome = _newton_step(y, systems[lane], order)
                tried[lane] += 1
                if outcome != _ONWARD or tried[lane] == tries:
                    rows[lane] = _NO_ROW
                    if outcome != _FOUND:
                        y[0] = math.nan


def _linearise(table: Any, systems: Any, room: Any) -> None:
    """Fill each lane's system with the derivatives of y' by y, and its last column with y'."""
    n = systems.shape[1]
    for j in range(n):
        for i in range(n):
            room[STATE, n + i] = float(i == j)
        wide.run(table, room)
        for lane in range(WIDTH):
            for i in range(n):
                systems[lane, i, j] = room[RESULTS, n + i, lane]
                systems[lane, i, n] = room[RESULTS, i, lane]


def _newton_step(y: Any, system: Any, order: Any) -> int:
    """Move `y` on, by no more than e²-fold in any density."""
    if not _scale_rows(y, system):
        return _FAILED
    n, rank = len(y), _eliminate(system, order)
    longest, imbalance = 0.0, 0.0
    for k in range(rank):
        longest = max(longest, abs(system[k, n]))
    for k in range(rank, n):
        imbalance = max(imbalance, abs(system[k, n]))
    for k in range(rank):
        y[order[k]] -= system[k, n] * min(1.0, 2 / longest)
    if longest >= 1e-10:
        return _ONWARD
    if imbalance < _BALANCED:
        return _FOUND
    return _FAILED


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
