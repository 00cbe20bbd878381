"""Judging drawn matrices that share one pattern of entries.

Floating point decides nearly every draw. The few that lie within rounding of a boundary go on
to surer and slower methods, the last of which is exact.
"""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from loopan import counting
from loopan.sampling.arrays import Floats, Integers, Signs
from loopan.sampling.graph import doomed_draws
from loopan.sampling.hurwitz import Findings, quick_test
from loopan.sampling.inverse import UNSURE, elimination_order, quick_signs

_CLEAR_OF_AXIS = 1e-10
_SMALLEST_THREADED = 40
_LAX_PIVOTING = 1e-4


class Pattern:
    """The places of a matrix that may be non-zero. A draw is a row of entries, one for each."""

    def __init__(self, size: int, ends: Sequence[tuple[int, int]]) -> None:
        self.size = size
        self._ends = np.array(ends, np.int64).reshape(-1, 2)
        graph = [[0] * size for _ in range(size)]
        for i, j in ends:
            graph[i][j] = 1
        self._blocks = counting.blocks(graph)
        self._sizes = np.array([len(block) for block in self._blocks], np.int64)
        home = {i: (b, k) for b, block in enumerate(self._blocks) for k, i in enumerate(block)}
        places = [
            (*home[i], home[j][1]) if home[i][0] == home[j][0] else (-1, 0, 0) for i, j in ends
        ]
        self._places = np.array(places, np.int64).reshape(-1, 3)

    def matrix(self, draw: Floats) -> Floats:
        """One draw as a matrix."""
        return self.matrices(draw[None])[0]

    def matrices(self, draws: Floats) -> Floats:
        """Each draw as a matrix."""
        matrices = np.zeros((len(draws), self.size, self.size))
        matrices[:, self._ends[:, 0], self._ends[:, 1]] = draws
        return matrices

    def judge(self, draws: Floats) -> Findings:
        """Which draws have only eigenvalues with negative real parts, and meet each criterion."""
        found = quick_test(draws, self._places, self._sizes)
        unsure = np.flatnonzero(found.stable == found.unstable)
        if len(unsure):
            found.stable[unsure] = False
            for same in _alike(draws, unsure[~doomed_draws(draws[unsure], self._ends, self.size)]):
                found.stable[same] = self._settle(self.matrix(draws[same[0]]))
        return found._replace(unstable=~found.stable)

    def _settle(self, matrix: Floats) -> bool:
        from loopan import criteria

        close = []
        for block in (block for block in self._blocks if len(block) > 1):
            part = matrix[np.ix_(block, block)]
            if _sign_stable(len(block), np.sign(part).tobytes()):
                continue
            lead = np.linalg.eigvals(part).real.max() / np.abs(part).max()
            if lead > _CLEAR_OF_AXIS:
                return False
            if lead > -_CLEAR_OF_AXIS:
                close.append(part)
        return all(criteria.is_stable(_decimals(part)) for part in close)

    @cached_property
    def _order(self) -> Integers:
        return elimination_order(self.size, self._ends)

    def response_signs(self, draws: Floats, presses: Floats, singles: bool = True) -> Signs:
        """``signs[draw, affected, press]`` of stable draws.

        The presses are one on each variable, if `singles`, and then the rows of `presses`.
        """
        presses = np.vstack([np.eye(self.size), presses]) if singles else presses
        # Lax pivoting keeps a sparse matrix sparse; strict pivoting loses fewer digits.
        signs, unsure = quick_signs(draws, self._ends, self._order, presses, _LAX_PIVOTING)
        if len(unsure):
            signs[unsure], left = quick_signs(draws[unsure], self._ends, self._order, presses, 1.0)
            for k, *others in _alike(draws, unsure[left]):
                doubted = (signs[k] == UNSURE).any(axis=0)
                signs[k][:, doubted] = _exact_signs(self.matrix(draws[k]), presses[doubted].T)
                signs[others] = signs[k]
        return signs


def plain_lapack(size: int) -> AbstractContextManager[object]:
    """Keep LAPACK to one thread meanwhile. At these sizes its threads only wait for each other."""
    if size < _SMALLEST_THREADED:
        return nullcontext()
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1, "blas")


def _alike(draws: Floats, chosen: Integers) -> Iterable[list[int]]:
    """The chosen draws in groups of equal ones, as fixed strengths give."""
    groups: dict[bytes, list[int]] = {}
    for k in chosen.tolist():
        groups.setdefault(draws[k].tobytes(), []).append(k)
    return groups.values()


@lru_cache(maxsize=64)
def _sign_stable(size: int, packed: bytes) -> bool:
    """Whether signs alone settle a block. Long chains are stable by less than rounding error."""
    from loopan.criteria.status import is_sign_stable

    signs = np.frombuffer(packed).reshape(size, size)
    if np.count_nonzero(signs) > 3 * size or np.triu(signs * signs.T > 0, 1).any():
        return False
    whole = signs.astype(int).tolist()
    return all(is_sign_stable(counting.submatrix(whole, x)) for x in counting.blocks(whole))


def _decimals(matrix: Floats) -> list[list[Fraction]]:
    """The numbers as they were written: a strength given as 0.1 is one tenth."""
    zero = Fraction(0)
    return [[Fraction(repr(x)) if x else zero for x in row] for row in matrix.tolist()]


def _exact_signs(matrix: Floats, columns: Floats) -> list[list[int]]:
    from flint import fmpq, fmpq_mat

    def exact(values: Floats) -> fmpq_mat:
        return fmpq_mat([[fmpq(*x.as_integer_ratio()) for x in row] for row in _decimals(values)])

    responses = exact(-matrix).solve(exact(columns))
    return [[(x > 0) - (x < 0) for x in row] for row in responses.tolist()]
