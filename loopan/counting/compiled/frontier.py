"""Sweeps and passes of the counting recurrence, one batch of primes after another."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from loopan.counting.budget import Tick
from loopan.counting.compiled import frontier_kernel as kernel
from loopan.counting.compiled import residues, threads
from loopan.counting.compiled.frontier_kernel import LANES
from loopan.counting.schedule import SPARE, Layer, Passes, Step, Sweep
from loopan.lowlevel import Lanes, lanes

Residues = NDArray[np.float32]

_THREADED_WORK = 200_000
_PIECE_WORK = 10_000_000
_PRODUCTS_IN_INT64 = 1 << 16


def count(job: Sweep | Passes, tick: Tick) -> list[int]:
    """What `plain.count` gives."""
    primes = residues.primes_for(job.bits, kernel.PRIME_CEILING, LANES)
    batches = len(primes) // LANES
    share = 1 / (batches * sum(step.work for step in job.all_steps()))
    with ThreadPoolExecutor(threads.cores()) as pool:
        walker = _Walker(job, pool, lambda work: tick(work * share))
        results = []
        for start in range(0, len(primes), LANES):
            walker.use(primes[start : start + LANES])
            results.append(_sweep(job, walker) if isinstance(job, Sweep) else _passes(job, walker))
    return residues.join(np.hstack(results), primes)


class _Walker:
    """Takes steps between two tables, which it reuses."""

    def __init__(self, job: Sweep | Passes, pool: ThreadPoolExecutor, tick: Tick) -> None:
        widest = max(step.target.size for step in job.all_steps())
        self.table, self._other = _table(widest + 1), _table(widest + 1)
        self._pool, self._tick = pool, tick
        self._values = list({weight for step in job.all_steps() for *_, weight in step.moves})

    def use(self, primes: list[int]) -> None:
        self.primes = primes
        self._modulus = np.array([primes, [1 / prime for prime in primes]]).view(Lanes)
        self._weights = dict(zip(self._values, residues.split(self._values, primes), strict=True))

    def start(self, layer: Layer, state: int) -> None:
        self.table[: layer.size] = 0
        self.table[kernel.place(_coded(layer), state)] = 1

    def take(self, step: Step) -> None:
        self.fill(self._other, step)
        self.table, self._other = self._other, self.table

    def fill(self, target: Residues, step: Step) -> None:
        moves = np.array([move[:3] for move in step.moves], np.int64).reshape(-1, 3)
        weights = np.array([self._weights[move[3]] for move in step.moves]).reshape(-1, LANES)
        tables = (self.table, _coded(step.source)), (target, _coded(step.target))
        work = step.work
        pieces = 1 if work < _THREADED_WORK else threads.cores() * (1 + work // _PIECE_WORK)

        def advance(piece: int) -> None:
            kernel.advance(*tables, moves, weights.view(Lanes), self._modulus, piece, pieces)

        for _ in threads.in_pieces(self._pool, advance, pieces):
            self._tick(work / pieces)


def _sweep(job: Sweep, walker: _Walker) -> list[Residues]:
    readings = []
    walker.start(job.steps[0].source, 0)
    for step in job.steps:
        walker.take(step)
        if step.reading is not None:
            readings.append(walker.table[kernel.place(_coded(step.target), step.reading)].copy())
    return readings


def _passes(job: Passes, walker: _Walker) -> list[Residues]:
    kept, results = {}, {}
    walker.start(job.steps[0].source, 0)
    for position, step in enumerate(job.steps):
        if position in job.skips:
            _, skip = job.skips[position]
            kept[position] = _table(skip.target.size)
            walker.fill(kept[position], skip)
        walker.take(step)
    walker.start(job.back[-1].source, SPARE)
    for position, step in reversed(list(enumerate(job.back))):
        if position in kept:
            results[job.skips[position][0]] = _dot(kept.pop(position), walker.table, walker.primes)
        walker.take(step)
    return [results[row] for row in sorted(results)]


def _dot(first: Residues, second: Residues, primes: list[int]) -> Residues:
    total = np.zeros(LANES, np.int64)
    for start in range(0, len(first), _PRODUCTS_IN_INT64):
        part = slice(start, min(start + _PRODUCTS_IN_INT64, len(first)))
        total += np.einsum("il,il->l", first[part].astype(np.int64), second[part].astype(np.int64))
        total %= primes
    return total.astype(np.float32)


def _table(states: int) -> Residues:
    return lanes(states, LANES, dtype=np.float32)


def _coded(layer: Layer) -> kernel.Coded:
    return layer.rows | layer.columns, layer.rows, layer.chosen
