"""Glynn's formula, one prime after another, in pieces that each fix the signs of the last rows."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from loopan.counting import glynn
from loopan.counting.budget import Tick
from loopan.counting.compiled import dense_kernels, residues, threads
from loopan.counting.compiled.dense_kernels import COLUMNS_AT_ONCE, Walk
from loopan.counting.glynn import Job, Wanted
from loopan.counting.structure import submatrix
from loopan.lowlevel import lanes

_LANE_ROWS = {Wanted.PERMANENT: 6, Wanted.LEVELS: 4, Wanted.MINORS: 4}
"""The rows whose signs differ by lane. A kernel that holds more at once has fewer lanes."""
_PIECE_WORK = 10**9


def count(job: Job, tick: Tick) -> list[int]:
    """What `job` wants."""
    size, primes = len(job.matrix), residues.primes_for(job.bits, job.ceiling)
    turning = _turning_rows(job)
    pieces = 1 << size - 1 - _LANE_ROWS[job.wanted] - turning
    entries = [entry for row in submatrix(job.matrix, job.order) for entry in row]
    matrices = residues.split(entries, primes).T.reshape(-1, size, size)

    def add(task: int) -> tuple[int, Any]:
        which, piece = divmod(task, pieces)
        walk = _walk(job, matrices[which], turning, piece)
        return which, _SUMS[job.wanted](job, walk, primes[which])

    totals: list[Any] = [0] * len(primes)
    tasks = len(primes) * pieces
    with ThreadPoolExecutor(threads.cores()) as pool:
        for which, sums in threads.in_pieces(pool, add, tasks):
            totals[which] = (totals[which] + sums) % primes[which]
            tick(1 / tasks)
    means = [
        [total * pow(2, 1 - size, prime) for total in sums.tolist()]
        for sums, prime in zip(totals, primes, strict=True)
    ]
    return residues.join(zip(*means, strict=True), primes)


def _turning_rows(job: Job) -> int:
    """How many rows take all their signs within one piece."""
    rows = len(job.matrix) - 1 - _LANE_ROWS[job.wanted]
    work = job.work / job.primes
    while rows > 1 and (work > _PIECE_WORK or 1 << rows > glynn.MOST_STEPS):
        rows, work = rows - 1, work / 2
    return rows


def _walk(job: Job, matrix: Any, turning: int, piece: int) -> Walk:
    """The start of a piece, whose bits are the signs of the rows after those that turn."""
    size, lane_rows = len(matrix), _LANE_ROWS[job.wanted]
    columns = _rounded_up(size, job.group)
    entries = np.zeros((size, _rounded_up(columns, COLUMNS_AT_ONCE)))
    entries[:, :size] = matrix

    lane_signs, lane_sums = lanes(columns, 1 << lane_rows), lanes(columns, 1 << lane_rows)
    lane_signs[:size] = _signs(np.arange(1 << lane_rows), size).T
    lane_sums[:] = np.einsum("il,ij->jl", lane_signs[:lane_rows], entries[:lane_rows, :columns])

    signs = _signs(np.array(piece << lane_rows + turning), columns)
    sums = np.einsum("i,ij->j", signs[lane_rows:size], entries[lane_rows:])
    sums[size:] = 1
    return Walk(entries, lane_signs, lane_sums, signs, sums, lane_rows, 1 << turning)


def _permanent(job: Job, walk: Walk, prime: int) -> Any:
    total = _vectors(walk, 1)
    dense_kernels.add_permanent(walk, (float(prime), 1 / prime), total, group=job.group)
    return _whole(total * _row_signs(job, walk).prod(axis=0)).sum(axis=-1)


def _levels(job: Job, walk: Walk, prime: int) -> Any:
    columns, group = len(walk.lane_sums), job.group
    totals, product = _vectors(walk, 2, group + columns + 1)
    totals[group], product[group] = walk.steps, 1
    dense_kernels.add_levels(walk, (float(prime), 1 / prime), totals, product, group=group)
    return _whole(totals[group : group + len(job.matrix) + 1]).sum(axis=-1)[::-1]


def _minors(job: Job, walk: Walk, prime: int) -> Any:
    size, columns, turning = len(job.matrix), len(walk.lane_sums), walk.steps.bit_length() - 1
    totals, turns = _vectors(walk, columns), _vectors(walk, turning, columns)
    kept = _vectors(walk, columns // job.group, 2)
    dense_kernels.add_minors(walk, (float(prime), 1 / prime), totals, turns, kept, group=job.group)
    signs = _row_signs(job, walk)
    by_lane = signs[:, np.newaxis] * _whole(totals)
    by_lane[walk.first_row : walk.first_row + turning] += 2 * _whole(turns)
    minors = (by_lane * signs.prod(axis=0)).sum(axis=-1)
    places = np.argsort(job.order)
    return minors[np.ix_(places, places)].reshape(size * size)


_SUMS = {Wanted.PERMANENT: _permanent, Wanted.LEVELS: _levels, Wanted.MINORS: _minors}
"""The sums over one piece. They add at most 64 lanes of under 2^55 each, which int64 holds."""


def _signs(patterns: Any, rows: int) -> Any:
    """−1 for each bit that is set, and +1 for the others."""
    return 1.0 - 2 * (patterns[..., np.newaxis] >> np.arange(rows) & 1)


def _row_signs(job: Job, walk: Walk) -> Any:
    """δ_i in each lane, at the start of a piece."""
    return _whole(walk.lane_signs * walk.signs[:, np.newaxis])[: len(job.matrix)]


def _vectors(walk: Walk, *shape: int) -> Any:
    return lanes(*shape, walk.lane_sums.shape[-1])


def _whole(floats: Any) -> Any:
    return np.array(floats, np.int64)


def _rounded_up(count: int, multiple: int) -> int:
    return count + -count % multiple
