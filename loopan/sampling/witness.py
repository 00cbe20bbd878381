"""Proof that stability depends on strengths: one matrix that is stable, and one that is not.

Eigenvalues guide a search, among small whole numbers first; the exact Routh–Hurwitz test has the
last word. Scaling a matrix keeps its stability, so whole numbers stand for all rationals.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from loopan import counting, criteria
from loopan.counting import Matrix, submatrix
from loopan.criteria import Certainty, Status
from loopan.criteria.hurwitz import whole_is_stable
from loopan.criteria.stable_cases import stable_case
from loopan.criteria.status import certified, is_sign_stable
from loopan.criteria.unstable_cases import unstable_case
from loopan.errors import whole_number
from loopan.loading import ModelLike, load
from loopan.model import Model
from loopan.parameters import option
from loopan.progress import progress
from loopan.result import Result
from loopan.sampling.arrays import Floats, Integers
from loopan.sampling.pattern import plain_lapack
from loopan.sampling.tally import check_size
from loopan.sampling.tuning import BROOD, GENERATIONS, tuned

Witness = tuple[tuple[int, ...], ...]

_LADDER = np.array([1, 2, 3, 5, 10, 20, 50, 100, 300, 1000, 10**4, 10**5])
_CLEARLY = 1e-7
_BROOD = 48
_GENERATIONS = 12
_RESTARTS = 4
_FIRST_RUNS, _MORE_RUNS = 10, 150
_MOST_WORK = 5e9  # eigenvalue problems times the cube of their size: some seconds


@dataclass(frozen=True, repr=False)
class Witnesses(Result):
    """Matrices of whole numbers with a model's signs, as `witnesses` returns them."""

    model: Model
    stable: Witness | None
    """Every eigenvalue has a negative real part. None if none exists or none was found."""
    unstable: Witness | None
    """Some eigenvalue has a real part of zero or more. None likewise."""
    status: Status
    """``sign stable``, ``never stable``, ``dependent`` if both were found, or ``undecided``."""
    reason: str
    """Why the model is sign stable or never stable; otherwise empty."""
    notes: tuple[str, ...]
    certificate: criteria.Certificate | None = None
    """The identity behind ``never stable``, where no simpler reason applies."""

    def __repr__(self) -> str:
        return f"<Witnesses: {self.status}>"


def witnesses(model: ModelLike, *, seed: int = 0) -> Witnesses:
    """Search for two matrices with the signs of `model`, one stable and one not.

    Each is verified by the Routh–Hurwitz test in exact arithmetic, so together they prove that
    stability depends on strengths. Where no stable one turns up, it searches for a certificate
    that there is none. A search that fails proves nothing.

    Parameters
    ----------
    model
        As for `stability`.
    seed
        The seed of the random search.

    Returns
    -------
    Witnesses

    References
    ----------
    Fisher and Fuller (1958), Proceedings of the Cambridge Philosophical Society 54: 417–425.

    Examples
    --------
    >>> found = witnesses([[-1, 1], [1, -1]])
    >>> found.status, criteria.is_stable(found.stable), criteria.is_stable(found.unstable)
    ('dependent', True, False)
    """
    model = load(model)
    check_size(len(model))
    rng = np.random.default_rng(whole_number(seed, option("seed"), 0))
    proved = criteria.certainty(model)
    with plain_lapack(len(model)):
        stable = None
        if proved.status != Status.NEVER_STABLE:
            stable, proved = _stable(proved, rng)
        unstable = None if proved.status == Status.SIGN_STABLE else _unstable(model.matrix, rng)
    status, reason = proved.status, proved.reason
    if status == Status.DEPENDENT:
        status, reason = status if stable and unstable else Status.UNDECIDED, ""
    return Witnesses(model, stable, unstable, status, reason, proved.notes, proved.certificate)


def _stable(proved: Certainty, rng: np.random.Generator) -> tuple[Witness | None, Certainty]:
    """Stable strengths for every block, or else the proof that some block has none."""
    signs = proved.model.matrix
    parts, complete = [], True
    for block in counting.blocks(signs):
        part = submatrix(signs, block)
        found = part if whole_is_stable(part) else _Search(np.array(part), True, rng).run()
        found = found or _fine_tuned(part, rng, _FIRST_RUNS) or stable_case(part)
        if not found and (never := certified(proved.model, block, thorough=True)):
            return None, never
        if found := found or _fine_tuned(part, rng, _MORE_RUNS):
            parts.append((block, found))
        else:
            complete = False
    return _verified(signs, parts, True) if complete else None, proved


def _unstable(signs: Matrix, rng: np.random.Generator) -> Witness | None:
    """One block is enough. One that grows is a better witness than one that is neutral."""
    parts = [(x, submatrix(signs, x)) for x in sorted(counting.blocks(signs), key=len)]
    doubtful = [(block, part) for block, part in parts if not is_sign_stable(part)]
    for block, part in doubtful:
        if found := _Search(np.array(part), False, rng).run():
            return _verified(signs, [(block, found)], False)
    built = [(block, found) for block, part in doubtful if (found := unstable_case(part))]
    return _verified(signs, built, False)


def _verified(
    signs: Matrix, parts: Sequence[tuple[list[int], Matrix]], stable: bool
) -> Witness | None:
    """`signs` with some blocks replaced. The links between blocks do not matter."""
    rows = [list(row) for row in signs]
    for block, part in parts:
        for (k, i), (m, j) in product(enumerate(block), repeat=2):
            rows[i][j] = part[k][m]
    return tuple(map(tuple, rows)) if whole_is_stable(rows) == stable else None


def _fine_tuned(signs: Matrix, rng: np.random.Generator, runs: int) -> Matrix | None:
    """Stable strengths off the ladder, with as few digits as will do."""
    rows, columns = np.nonzero(np.array(signs))
    affordable = int(_MOST_WORK / (BROOD * GENERATIONS * len(signs) ** 3))

    def matrices(strengths: Floats) -> Floats:
        found = np.repeat(np.array([signs], float), len(strengths), axis=0)
        found[:, rows, columns] *= strengths
        return found

    for strengths in tuned(matrices, np.ones(len(rows)), rng, min(runs, affordable)):
        for digits in range(1, 10):
            whole = np.ceil(strengths / strengths.max() * 10**digits)
            if whole_is_stable(found := matrices(whole[None])[0].astype(np.int64).tolist()):
                return found
    return None


class _Search:
    """Hill climbing in one block. A candidate is a row of rungs of `_LADDER`, one for each link."""

    def __init__(self, signs: Integers, stable: bool, rng: np.random.Generator) -> None:
        self._signs, self._rng, self._places = signs, rng, np.nonzero(signs)
        self._way = -1 if stable else 1
        self._left = _MOST_WORK / len(signs) ** 3
        self._brood = int(np.clip(self._left / 200, 4, _BROOD))

    def run(self) -> Matrix | None:
        """A matrix whose leading eigenvalue is clearly on the wanted side, if one is found."""
        with progress("Searching for a witness", self._left) as self._meter:
            for rungs in self._candidates():
                if self._scores([rungs])[0] > _CLEARLY:
                    return self._matrices([self._simplified(rungs)])[0].tolist()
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
