"""The counting recurrence on Python's own integers, holding only the states that occur."""

from collections.abc import Callable
from typing import Any

from flint import fmpz

from loopan.counting.budget import Tick
from loopan.counting.schedule import SPARE, Move, Passes, Step, Sweep
from loopan.counting.structure import Matrix

Table = dict[int, int]

LONG_BITS = 8000
"""From here on FLINT's integers are faster than Python's."""


def tiny_permanent(matrix: Matrix) -> int:
    """The permanent of a matrix so small that planning would cost more than it saves."""
    return tiny_leading(matrix)[-1] if matrix else 1


def tiny_leading(matrix: Matrix) -> list[int]:
    """The permanents of the leading minors of a small matrix, row by row as they stand.

    This is Laplace's expansion, with one count for each set of columns that is used so far.
    """
    rows, later = [], 0
    for row in reversed(matrix):
        entries = [(1 << j, entry) for j, entry in enumerate(row) if entry]
        rows.append((entries, later))
        for bit, _ in entries:
            later |= bit
    table, corner, readings = {0: 1}, 0, []
    for entries, later in reversed(rows):
        corner = corner << 1 | 1  # the columns of this leading minor
        closed = corner & ~later  # those that no later row can take
        following: Table = {}
        for used, count in table.items():
            missing = closed & ~used
            for bit, entry in entries:
                allowed = bit == missing if missing else not used & bit
                if allowed:
                    state = used | bit
                    following[state] = following.get(state, 0) + count * entry
        table = following
        readings.append(table.get(corner, 0))
    return readings


def count(job: Sweep | Passes, tick: Tick) -> list[int]:
    """The readings of a sweep; or, from passes, the packed minors without each row."""
    total = sum(step.work for step in job.all_steps())

    def take(table: Table, step: Step) -> Table:
        following = _advance(table, step.moves)
        tick(step.work / total)
        return following

    one: Any = fmpz(1) if job.bits > LONG_BITS else 1
    return _sweep(job, take, one) if isinstance(job, Sweep) else _passes(job, take, one)


def _sweep(job: Sweep, take: Callable[[Table, Step], Table], one: int) -> list[int]:
    table, readings = {0: one}, []
    for step in job.steps:
        table = take(table, step)
        if step.reading is not None:
            readings.append(int(table.get(step.reading, 0)))
    return readings


def _passes(job: Passes, take: Callable[[Table, Step], Table], one: int) -> list[int]:
    table, kept = {0: one}, {}
    for position, step in enumerate(job.steps):
        if position in job.skips:
            kept[position] = take(table, job.skips[position][1])
        table = take(table, step)
    table, results = {SPARE: one}, [0] * len(kept)
    for position, step in reversed(list(enumerate(job.back))):
        if position in kept:
            ahead = kept.pop(position)
            total = sum(ahead[state] * table[state] for state in ahead.keys() & table.keys())
            results[job.skips[position][0]] = int(total)
        table = take(table, step)
    return results


def _advance(table: Table, moves: list[Move]) -> Table:
    following: Table = {}
    for mask, before, after, weight in moves:
        flip = before ^ after
        for state, count in table.items():
            if state & mask == before:
                if weight != 1:
                    count = count * weight
                state ^= flip
                if state in following:
                    following[state] += count
                else:
                    following[state] = count
    return following
