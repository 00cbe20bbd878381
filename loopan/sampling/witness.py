"""Proof that stability depends on strengths: one matrix that is stable, and one that is not.

Eigenvalues guide a search among small whole numbers; the exact Routh–Hurwitz test has the last
word. Scaling a matrix does not change its stability, so whole numbers stand for all rationals.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from loopan import counting, criteria
from loopan.errors import whole_number
from loopan.loading import ModelLike, load
from loopan.model import Model
from loopan.parameters import option
from loopan.progress import progress
from loopan.result import Result
from loopan.sampling.arrays import Floats, Integers
from loopan.sampling.pattern import plain_lapack
from loopan.sampling.tally import check_size

Matrix = tuple[tuple[int, ...], ...]

_LADDER = np.array([1, 2, 3, 5, 10, 20, 50, 100, 300, 1000, 10**4, 10**5])
_CLEARLY = 1e-7
_BROOD = 48
_GENERATIONS = 12
_RESTARTS = 4
_MOST_WORK = 5e9  # eigenvalue problems times the cube of their size: some seconds


@dataclass(frozen=True, repr=False)
class Witnesses(Result):
    """Matrices of whole numbers with a model's signs, each checked without rounding."""

    model: Model
    stable: Matrix | None
    """Every eigenvalue has a negative real part. None if none exists or none was found."""
    unstable: Matrix | None
    """Some eigenvalue has a real part of zero or more. None likewise."""
    status: str
    """``sign stable``, ``never stable``, ``dependent`` if both were found, or ``undecided``."""
    reason: str
    """Why the model is sign stable or never stable; otherwise empty."""
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Witnesses: {self.status}>"


def witnesses(model: ModelLike, *, seed: int = 0) -> Witnesses:
    """Search for two matrices with the signs of `model`, one stable and one not.

    Each is verified by the Routh–Hurwitz test in exact arithmetic, so together they prove that
    stability depends on strengths. A search that fails proves nothing.

    >>> found = witnesses([[-1, 1], [1, -1]])
    >>> found.status, criteria.is_stable(found.stable), criteria.is_stable(found.unstable)
    ('dependent', True, False)
    """
    model = load(model)
    check_size(len(model))
    rng = np.random.default_rng(whole_number(seed, option("seed"), 0))
    proved = criteria.certainty(model)
    signs = np.array(model.matrix, np.int64)
    with plain_lapack(len(model)):
        stable = None if proved.status == "never stable" else _stable(signs, rng)
        unstable = None if proved.status == "sign stable" else _unstable(signs, rng)
    if proved.status == "dependent":
        status, reason = "dependent" if stable and unstable else "undecided", ""
    else:
        status, reason = proved.status, proved.reason
    return Witnesses(model, stable, unstable, status, reason, model.exact_notes)


def _stable(signs: Integers, rng: np.random.Generator) -> Matrix | None:
    """Every block must be stable; the links between blocks do not matter."""
    matrix = signs.copy()
    for block in counting.blocks(signs.tolist()):
        part = signs[np.ix_(block, block)]
        if criteria.is_stable(part.tolist()):
            continue
        if (found := _Search(part, True, rng).run()) is None:
            return None
        matrix[np.ix_(block, block)] = found
    return _verified(matrix, True)


def _unstable(signs: Integers, rng: np.random.Generator) -> Matrix | None:
    """One block is enough. One that grows is a better witness than one that is neutral."""
    for block in sorted(counting.blocks(signs.tolist()), key=len):
        part = signs[np.ix_(block, block)]
        if criteria.certainty(part.tolist()).status == "sign stable":
            continue
        if (found := _Search(part, False, rng).run()) is not None:
            matrix = signs.copy()
            matrix[np.ix_(block, block)] = found
            return _verified(matrix, False)
    return _verified(signs, False)


def _verified(matrix: Integers, stable: bool) -> Matrix | None:
    rows = tuple(map(tuple, matrix.tolist()))
    return rows if criteria.is_stable(rows) == stable else None


class _Search:
    """Hill climbing in one block. A candidate is a row of rungs of `_LADDER`, one for each link."""

    def __init__(self, signs: Integers, stable: bool, rng: np.random.Generator) -> None:
        self._signs, self._rng, self._places = signs, rng, np.nonzero(signs)
        self._way = -1 if stable else 1
        self._left = _MOST_WORK / len(signs) ** 3
        self._brood = int(np.clip(self._left / 200, 4, _BROOD))

    def run(self) -> Integers | None:
        """A matrix whose leading eigenvalue is clearly on the wanted side, if one is found."""
        with progress("Searching for a witness", self._left) as self._meter:
            for rungs in self._candidates():
                if self._scores([rungs])[0] > _CLEARLY:
                    return self._matrices([self._simplified(rungs)])[0]
                if self._left <= 0:
                    break
        return None

    def _matrices(self, candidates: Sequence[Integers] | Integers) -> Integers:
        matrices = np.repeat(self._signs[None], len(candidates), axis=0)
        matrices[:, self._places[0], self._places[1]] *= _LADDER[np.array(candidates)]
        return matrices

    def _scores(self, candidates: Sequence[Integers] | Integers) -> Floats:
        """How far each leading eigenvalue lies on the wanted side, against the largest entry."""
        self._left -= len(candidates)
        self._meter.advance(len(candidates))
        matrices = self._matrices(candidates)
        lead = np.linalg.eigvals(matrices).real.max(axis=1)
        return self._way * lead / np.abs(matrices).max(axis=(1, 2), initial=1)

    def _candidates(self) -> Iterator[Integers]:
        """Strong, and weak, self-limitation first; then ever wider ranges of strengths."""
        rows, columns = self._places
        limits = (rows == columns) & (self._signs[self._places] < 0)
        for rung in range(len(_LADDER) - 2 if len(rows) else 0):
            yield rung * (limits if self._way < 0 else ~limits)
        for top in range(2, len(_LADDER) if len(rows) else 0):
            for _ in range(_RESTARTS):
                yield self._climb(top)

    def _climb(self, top: int) -> Integers:
        shape = self._brood, len(self._places[0])
        brood = self._rng.integers(0, top + 1, shape)
        for _ in range(_GENERATIONS):
            scores = self._scores(brood)
            best = brood[scores.argmax()]
            if scores.max() > _CLEARLY or self._left <= 0:
                break
            changed = self._rng.random(shape) < max(2 / shape[1], 0.1)
            brood = np.where(changed, self._rng.integers(0, top + 1, shape), best)
            brood[0] = best
        return best

    def _simplified(self, rungs: Integers) -> Integers:
        """Lower one strength after another, the largest first, for as long as that works."""
        before = rungs + 1
        while rungs.sum() < before.sum():
            before = rungs
            for link in np.argsort(-rungs, kind="stable"):
                if not rungs[link] or self._left <= 0:
                    break
                lower = np.repeat(rungs[None], rungs[link], axis=0)
                lower[:, link] = range(rungs[link])
                rungs = next(iter(lower[self._scores(lower) > _CLEARLY]), rungs)
        return rungs
