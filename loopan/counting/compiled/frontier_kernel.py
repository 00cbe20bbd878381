"""One step of the counting recurrence, on a table with a row of residues for every state.

A layer is (active bits, flipped bits, chosen): its states are the subsets of the active bits that
have `chosen` bits set once the flipped ones are inverted. They are stored without keys, in runs
that share their high bits, so a step reads and writes memory in order. Subsets are numbered by the
combinatorial number system (Knuth, The Art of Computer Programming, volume 4A, section 7.2.1.3).

**No overflow.** Under primes below 2^24, a weight is below 2^23 and a residue at most 2^23 + 2,
which a float32 holds exactly. A state has at most 64 moves into it: one for each of the 62 bits of
a frontier, and two more. So its sum is below 2^52 + 2^30, as `residues.reduced` requires.
"""

from math import comb
from typing import Any

import numpy as np

from loopan.counting.compiled.residues import reduced
from loopan.lowlevel import kernel, lanes
from loopan.lowlevel.instructions import ones, trailing_zeros

Coded = tuple[int, int, int]

LANES = 16
"""The primes in one row of a table: a cache line of float32."""
PRIME_CEILING = 1 << 24

_LOW_BITS = 10
_LOW = (1 << _LOW_BITS) - 1
_HIGH = ~_LOW
_LONGEST_RUN = comb(_LOW_BITS, _LOW_BITS // 2)
_CHOOSE = np.array([[comb(n, k) for k in range(64)] for n in range(64)], np.int64)


def place(layer: Coded, state: int) -> int:
    """The row of a state in its table."""
    return int(_place(_CHOOSE, layer, state))


def advance(
    source: tuple[Any, Coded],
    target: tuple[Any, Coded],
    moves: Any,
    weights: Any,
    modulus: Any,
    piece: int,
    pieces: int,
) -> None:
    """Fill one of `pieces` parts of the `target` table. A move is (mask, before, after)."""
    sums = lanes(_LONGEST_RUN, LANES)
    pairs = np.empty((len(moves), _LONGEST_RUN, 2), np.int16)
    found, last_lows = np.empty((2, len(moves)), np.int64)
    joins = pairs, found, last_lows
    _advance(_CHOOSE, source, target, moves, weights, modulus, sums, joins, (piece, pieces))


@kernel
def _advance(
    choose: Any,
    source: Any,
    target: Any,
    moves: Any,
    weights: Any,
    modulus: Any,
    sums: Any,
    joins: Any,
    share: Any,
) -> None:
    (table, layer), (piece, pieces) = target, share
    active, flipped, chosen = layer
    lows, highs = ones(active & _LOW), ones(active & _HIGH)
    primes = modulus[0], modulus[1]
    start = 0
    for count in range(max(chosen - highs, 0), min(lows, chosen) + 1):
        length, runs = choose[lows, count], choose[highs, chosen - count]
        first_run, stop_run = runs * piece // pieces, runs * (piece + 1) // pieces
        if first_run < stop_run:
            _join_rows(choose, source[1], layer, moves, count, joins)
            code = _unrank(choose, first_run, chosen - count, active & _HIGH)
            for run in range(first_run, stop_run):
                _gather_run(choose, source, code ^ flipped, moves, weights, joins, sums)
                for row in range(length):
                    table[start + run * length + row] = reduced(sums[row], primes)
                    sums[row] = 0.0
                code = _next(code, active & _HIGH)
        start += runs * length


def _join_rows(choose: Any, source: Any, target: Any, moves: Any, count: int, joins: Any) -> None:
    """List the (target, source) rows that each move joins within a run of `count` low bits.

    They are the same whatever the high bits. `joins` takes those pairs, how many each move has,
    and the low bits of its last source.
    """
    pairs, found, last_lows = joins
    active, flipped, _ = target
    source_active, source_flipped, _ = source
    for m in range(len(moves)):
        found[m] = 0
    code = _unrank(choose, 0, count, active & _LOW)
    for row in range(choose[ones(active & _LOW), count]):
        state = code ^ flipped
        for m in range(len(moves)):
            if _leads_to(moves[m], state, _LOW):
                origin = _undone(moves[m], state) & _LOW
                pairs[m, found[m], 0] = row
                pairs[m, found[m], 1] = _rank(choose, origin ^ source_flipped & _LOW, source_active)
                found[m] += 1
                last_lows[m] = origin
        code = _next(code, active & _LOW)


def _gather_run(
    choose: Any, source: Any, state: int, moves: Any, weights: Any, joins: Any, sums: Any
) -> None:
    """Add to `sums` what every move brings to the run that has the high bits of `state`."""
    table, layer = source
    pairs, found, last_lows = joins
    for m in range(len(moves)):
        joined, count, weight = pairs[m], found[m], weights[m]
        if count and _leads_to(moves[m], state, _HIGH):
            last_origin = _undone(moves[m], state) & _HIGH | last_lows[m]
            run_start = _place(choose, layer, last_origin) - joined[count - 1, 1]
            for k in range(count):
                sums[joined[k, 0]] += table[run_start + joined[k, 1]] * weight


def _leads_to(move: Any, state: int, bits: int) -> bool:
    """Whether `move` can end in `state`, judging by `bits` alone."""
    mask, after = move[0], move[2]
    return state & mask & bits == after & bits


def _undone(move: Any, state: int) -> Any:
    before, after = move[1], move[2]
    return state ^ after ^ before


@kernel
def _place(choose: Any, layer: Any, state: int) -> Any:
    """Rows go by the number of low bits, then by the high bits, then by the low bits."""
    active, flipped, chosen = layer
    low, high = (state ^ flipped) & _LOW, (state ^ flipped) & _HIGH
    lows, highs, count = ones(active & _LOW), ones(active & _HIGH), ones(low)
    row = _rank(choose, high, active & _HIGH) * choose[lows, count] + _rank(choose, low, active)
    for fewer in range(count):
        row += choose[lows, fewer] * choose[highs, chosen - fewer]
    return row


def _rank(choose: Any, code: int, active: int) -> int:
    """The place of `code` among the subsets of `active` of its size, in numerical order."""
    rank = count = 0
    while code:
        below = (1 << trailing_zeros(code)) - 1
        count += 1
        rank += choose[ones(active & below), count]
        code &= code - 1
    return rank


def _unrank(choose: Any, rank: int, size: int, active: int) -> int:
    """The subset of `active` of `size` bits that has this rank."""
    code, left = 0, ones(active)
    for position in range(62, -1, -1):
        if active >> position & 1:
            left -= 1
            if size and rank >= choose[left, size]:
                rank -= choose[left, size]
                size -= 1
                code |= 1 << position
    return code


def _next(code: int, active: int) -> int:
    """The subset of `active` of the same size whose rank is one higher (Gosper's hack).

    Adding the lowest bit carries past the lowest run of bits, the rest of which start again.
    """
    lowest = code & -code
    following = ((code | ~active) + lowest) & active
    for _ in range(ones(code) - ones(following)):
        following |= active & -active
        active &= active - 1
    return following
