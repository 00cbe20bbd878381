"""Proofs that one Routh–Hurwitz condition fails in a block at all strengths."""

import random
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from flint import fmpz_mpoly_ctx

from loopan import counting
from loopan.counting import Matrix
from loopan.criteria.hurwitz import hurwitz_determinants, hurwitz_matrix
from loopan.errors import LimitError

_TRIALS = 24
_LARGEST_COUNTED = 250
_COUNTING_SECONDS = 0.5
_LARGEST_EXPANDED = 8
_MOST_TERMS = 10**6


class Obstacle(NamedTuple):
    """The feedback or Hurwitz determinant at `level` has no stabilising term, or none at all."""

    quantity: str
    level: int
    vanishes: bool


def obstacle(matrix: Matrix) -> Obstacle | None:
    """A condition for stability that a strongly connected block never meets, if one is proved."""
    size = len(matrix)
    limited = sum(matrix[i][i] < 0 for i in range(size))
    if limited == size or size > _LARGEST_COUNTED:  # strong self-limitation of all is stable
        return None
    coefficients = counting.characteristic(matrix)
    # Any k negative self-effects make a negative term at level k.
    feedback = [k for k in range(limited + 1, size + 1) if coefficients[k] <= 0]
    determinants = _never_positive_in_trials(matrix) if size <= _LARGEST_EXPANDED else set()
    if not feedback and not determinants:
        return None
    try:
        counts = counting.term_counts(matrix, counting.Budget(seconds=_COUNTING_SECONDS))
    except LimitError:
        return None
    for k in feedback:
        if -coefficients[k] == counts[k]:
            return Obstacle("feedback", k, vanishes=not counts[k])
    small = (
        k for k in determinants if counting.permanent(hurwitz_matrix(counts, k)) <= _MOST_TERMS
    )
    if not (highest := max(small, default=0)):
        return None
    expanded = expanded_determinants(symbolic_characteristic(matrix))
    for k, determinant in enumerate(islice(expanded, highest), 1):
        if all(coefficient < 0 for coefficient in determinant.coeffs()):
            return Obstacle("determinant", k, vanishes=not determinant)
    return None


def _never_positive_in_trials(matrix: Matrix) -> set[int]:
    """The levels whose determinants are worth expanding, since no trial makes them positive."""
    levels, trial = set(range(2, len(matrix))), matrix
    generator = random.Random(0)
    for _ in range(_TRIALS):
        values = enumerate(hurwitz_determinants(counting.characteristic(trial)), 1)
        levels -= {k for k, value in values if value > 0}
        if not levels:
            break
        trial = [[sign and sign << generator.randrange(12) for sign in row] for row in matrix]
    return levels


def expanded_determinants(coefficients: list[Any]) -> Iterator[Any]:
    """Δ_1, Δ_2, … as polynomials in the strengths, for as long as none is zero."""
    upper, lower = coefficients[::2], coefficients[1::2]
    minors = [1, 1]
    while lower:  # Routh's scheme without fractions
        yield lower[0]
        pairs = zip(upper[1:], [*lower[1:], 0], strict=False)
        upper, lower = lower, [(lower[0] * u - upper[0] * v) / minors[-2] for u, v in pairs]
        minors.append(upper[0])


def places(matrix: Matrix) -> list[tuple[int, int]]:
    """The row and column of each link, in the order of the symbols for their strengths."""
    return [(i, j) for i, row in enumerate(matrix) for j, entry in enumerate(row) if entry]


def symbolic_characteristic(matrix: Matrix) -> list[Any]:
    """c_0 … c_n as polynomials in the strengths, by Faddeev and LeVerrier's recurrence."""
    indices = range(len(matrix))
    ends = places(matrix)
    ring = fmpz_mpoly_ctx.get(("a", len(ends)))
    links = [(i, j, matrix[i][j] * a) for (i, j), a in zip(ends, ring.gens(), strict=True)]
    zero = ring.constant(0)
    coefficients = [ring.constant(1)]
    product = [[zero] * len(matrix) for _ in indices]
    for k in indices:
        for i in indices:
            product[i][i] = product[i][i] + coefficients[k]
        previous, product = product, [[zero] * len(matrix) for _ in indices]
        for i, j, entry in links:
            product[i] = [x + entry * y for x, y in zip(product[i], previous[j], strict=True)]
        coefficients.append(-sum((product[i][i] for i in indices), zero) / (k + 1))
    return coefficients
