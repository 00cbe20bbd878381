"""The signs of the responses of stable draws: those of −A⁻¹, with zeros read from the graph.

Draws are solved side by side, in lanes, by sparse Gaussian elimination with threshold pivoting
(Duff, Erisman & Reid 2017, Direct Methods for Sparse Matrices, chapters 5 and 7). Each number
carries its *size*, the largest term that went into it, which is the scale of its rounding error.
"""

from typing import Any, NamedTuple

import numpy as np

from loopan.lowlevel import Lanes, lanes, light_kernel
from loopan.lowlevel.instructions import every, trailing_zeros, where
from loopan.lowlevel.values import I8
from loopan.sampling import graph
from loopan.sampling.arrays import WIDTH, Bits, Flags, Floats, Integers, Signs, batches, load_batch

Sized = Any
"""A value and its size: a pair, or an array of two."""

UNSURE = 2
_CANCELLED = 1e-12
_TINY = 1e-290
_GROUP = 16  # presses that are solved together


class _Factors(NamedTuple):
    """L below the diagonal, U above it, and on it the reciprocals of the pivots."""

    numbers: Lanes
    """``numbers[i, j]``: a value and its size. A pivot's size is relative to its value."""
    used: Flags
    """Where any lane may hold something other than zero."""
    columns: Integers
    """For each finished row, the columns that it uses, in order."""
    counts: Integers
    """For each finished row, how many of those lie before the diagonal, and how many there are."""
    origins: Lanes
    """The place that each row had before any was exchanged."""


class _Group(NamedTuple):
    """A column for each of a few presses, which turns into the responses to it."""

    numbers: Lanes
    used: Integers
    """For each row, a bit for each column that may not be zero. The others are never touched."""


def elimination_order(size: int, ends: Integers) -> Integers:
    """The place of each variable when those with fewest neighbours go first, to keep zeros zero."""
    neighbours = {i: {i} for i in range(size)}
    for i, j in ends.tolist():
        neighbours[i].add(j)
        neighbours[j].add(i)
    places = np.empty(size, np.int64)
    for place in range(size):
        chosen = min(neighbours, key=lambda i: len(neighbours[i]))
        places[chosen], joined = place, neighbours.pop(chosen) - {chosen}
        for i in joined:
            neighbours[i] |= joined
            neighbours[i].remove(chosen)
    return places


def quick_signs(
    draws: Floats, ends: Integers, places: Integers, presses: Floats, threshold: float
) -> tuple[Signs, Integers]:
    """``signs[draw, affected, press]``, and the draws in which rounding left any `UNSURE`.

    Entry k of a draw lies in the row and column ``ends[k]``. Variable i is eliminated as number
    ``places[i]``, unless its pivot is below `threshold` times the largest that there is.
    """
    n, count, draws = len(places), len(draws), np.ascontiguousarray(draws, float)
    factors = _Factors(
        lanes(n, n, 2, WIDTH),
        np.zeros((n, n), bool),
        np.empty((n, n), np.int64),
        np.empty((n, 2), np.int64),
        lanes(n, WIDTH, dtype=np.int64),
    )
    reach = graph.reach(draws[:1] if draws.all() else draws, ends, n)
    pressed = np.ascontiguousarray(presses, float), graph.as_sets(presses != 0)
    signs = lanes(n, len(presses), batches(draws), WIDTH, dtype=np.int8)
    unsure = lanes(batches(draws), WIDTH, dtype=bool)
    group = _Group(lanes(n, _GROUP, 2, WIDTH), np.empty(n, np.int64))
    room = factors, lanes(len(ends), WIDTH), group
    cells = np.ascontiguousarray(places[ends])
    _signs(draws, cells, places, *pressed, reach, threshold, *room, signs, unsure)
    by_draw = np.asarray(signs).reshape(n, len(presses), unsure.size).transpose(2, 0, 1)
    return by_draw[:count], np.flatnonzero(np.asarray(unsure).ravel()[:count])


@light_kernel
def _signs(
    draws: Floats,
    cells: Integers,
    places: Integers,
    presses: Floats,
    pressed: Bits,
    reach: Lanes,
    threshold: float,
    factors: _Factors,
    entries: Lanes,
    x: _Group,
    signs: Lanes,
    unsure: Lanes,
) -> None:
    for batch in range(len(unsure)):
        load_batch(draws, batch, entries)
        _fill(factors, entries, cells)
        sound = every(True, WIDTH)
        for k in range(len(places)):
            _choose_pivot(factors, k, threshold)
            _eliminate(factors, k)
            # Sizes say nothing once a pivot is mere rounding error.
            sound &= _CANCELLED * factors.numbers[k, k, 1] < 1
        sets, doubt = reach[batch % len(reach)], every(False, WIDTH)
        for first in range(0, len(presses), _GROUP):
            _start(x, presses, first, places, factors.origins)
            _solve(factors, x)
            for i in range(len(places)):
                left = x.used[places[i]]
                while left:
                    p, left = _take(left)
                    sign = _sign(x.numbers[places[i], p], sets[i], pressed[first + p], sound)
                    signs[i, first + p, batch] = sign
                    doubt |= sign == UNSURE
        unsure[batch] = doubt


def _fill(factors: _Factors, entries: Lanes, cells: Integers) -> None:
    """Start from −A."""
    a, used, origins = factors.numbers, factors.used, factors.origins
    for i in range(len(a)):
        origins[i] = i
        for j in range(len(a)):
            if used[i, j]:
                a[i, j, 0] = a[i, j, 1] = 0
            used[i, j] = i == j
    for k in range(len(cells)):
        i, j = cells[k, 0], cells[k, 1]
        a[i, j, 0], a[i, j, 1], used[i, j] = -entries[k], abs(entries[k]), True


def _choose_pivot(factors: _Factors, k: int, threshold: float) -> None:
    """Exchange row k with a later one, in those lanes where its pivot is too small."""
    a, used, origins = factors.numbers, factors.used, factors.origins
    best, largest = every(k, WIDTH), abs(a[k, k, 0]) * (1 / threshold)
    for i in range(k + 1, len(a)):
        if used[i, k]:
            best = where(abs(a[i, k, 0]) > largest, i, best)
            largest = max(largest, abs(a[i, k, 0]))
    if all(best == k):
        return
    for i in range(k + 1, len(a)):
        moved = best == i
        if any(moved):
            _exchange(origins, k, origins, i, moved)
            for j in range(len(a)):
                if used[i, j] | used[k, j]:
                    used[i, j] = used[k, j] = True
                    _exchange(a[k, j], 0, a[i, j], 0, moved)
                    _exchange(a[k, j], 1, a[i, j], 1, moved)


def _exchange(one: Lanes, i: int, other: Lanes, j: int, moved: Flags) -> None:
    one[i], other[j] = where(moved, other[j], one[i]), where(moved, one[i], other[j])


def _eliminate(factors: _Factors, k: int) -> None:
    """Finish row k, and clear column k below it."""
    a, used, columns, counts, _ = factors
    count = 0
    for j in range(len(a)):
        columns[k, count] = j
        if j == k:
            counts[k, 0] = count
        count += used[k, j]
    counts[k, 1] = count
    pivot = a[k, k]
    pivot[0] = 1 / pivot[0]
    pivot[1] *= abs(pivot[0])
    for i in range(k + 1, len(a)):
        if used[i, k]:
            factor = _divided(a[i, k], pivot)
            a[i, k, 0], a[i, k, 1] = factor
            for m in range(counts[k, 0] + 1, count):
                j = columns[k, m]
                a[i, j, 0], a[i, j, 1] = _less_product(a[i, j], factor, a[k, j])
                used[i, j] = True


def _start(x: _Group, presses: Floats, first: int, places: Integers, origins: Lanes) -> None:
    """Put presses into `x`, with their rows exchanged as those of the matrix were."""
    for i in range(len(places)):
        x.used[i] = 0
    for p in range(min(_GROUP, len(presses) - first)):
        for j in range(len(places)):
            if presses[first + p, j] != 0:
                for i in range(len(places)):
                    here = origins[i] == places[j]
                    if any(here):
                        _use(x, i, 1 << p)
                        amount = where(here, presses[first + p, j], x.numbers[i, p, 0])
                        x.numbers[i, p, 0], x.numbers[i, p, 1] = amount, abs(amount)


def _solve(factors: _Factors, x: _Group) -> None:
    """Turn presses into responses."""
    a, _, columns, counts, _ = factors
    for i in range(len(a)):
        for m in range(counts[i, 0]):
            _subtract(x, i, a[i, columns[i, m]], columns[i, m])
    for i in range(len(a) - 1, -1, -1):
        for m in range(counts[i, 0] + 1, counts[i, 1]):
            _subtract(x, i, a[i, columns[i, m]], columns[i, m])
        row, pivot, left = x.numbers[i], (a[i, i, 0], a[i, i, 1]), x.used[i]
        while left:
            p, left = _take(left)
            row[p, 0], row[p, 1] = _divided(row[p], pivot)


def _subtract(x: _Group, i: int, multiple: Lanes, j: int) -> None:
    """Take a multiple of row j from row i."""
    row, factor, left = x.numbers[i], (multiple[0], multiple[1]), x.used[j]
    _use(x, i, left)
    while left:
        p, left = _take(left)
        row[p, 0], row[p, 1] = _less_product(row[p], factor, x.numbers[j, p])


def _use(x: _Group, i: int, wanted: int) -> None:
    """Bring columns of row i into use, as zeros."""
    left = wanted & ~x.used[i]
    x.used[i] |= wanted
    while left:
        p, left = _take(left)
        x.numbers[i, p, 0] = x.numbers[i, p, 1] = 0


def _take(members: int) -> tuple[int, int]:
    """The lowest member of a set of bits, and the others."""
    return trailing_zeros(members), members & members - 1


def _sign(response: Sized, reaching: Lanes, pressed: Bits, sound: Flags) -> Any:
    """The sign of a response, which is 0 if no variable that is pressed reaches it."""
    causes = reaching[0] & pressed[0]
    for word in range(1, len(pressed)):
        causes |= reaching[word] & pressed[word]
    clear = sound & (abs(response[0]) > _CANCELLED * response[1] + _TINY)
    return where(causes != 0, where(clear, where(response[0] > 0, I8(1), -1), UNSURE), 0)


def _less_product(total: Sized, one: Sized, other: Sized) -> Sized:
    size = max(one[1] * abs(other[0]), abs(one[0]) * other[1])
    return total[0] - one[0] * other[0], max(size, total[1])


def _divided(number: Sized, pivot: Sized) -> Sized:
    value = number[0] * pivot[0]
    return value, max(number[1] * abs(pivot[0]), pivot[1] * abs(value))
