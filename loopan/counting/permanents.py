"""Permanents: how many terms a determinant has before any of them cancel."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from math import prod
from typing import Any

from flint import fmpz_mat, fmpz_poly

from loopan.counting import plain, plans
from loopan.counting.bounds import ceiling_bits
from loopan.counting.budget import Budget, Cost
from loopan.counting.plans import Plan
from loopan.counting.schedule import unpacked, with_lambda
from loopan.counting.structure import Matrix, blocks, checked, factors, principal
from loopan.errors import LimitError

LEADING_SECONDS = 1.0
"""The default time for `leading_permanents`, which gives what it can instead of refusing."""

_DEFAULT = Budget()
_TINY = 10
"""Up to this size a count takes less time than planning it, and no budget applies."""


def permanent(matrix: Matrix, budget: Budget | None = None) -> int:
    """The permanent of abs(A): the determinant's expansion with every sign positive.

    Raises `LimitError`, before starting, if the estimated cost is past the budget.

    >>> permanent([[1, 2], [3, 4]])
    10
    """
    matrix = checked(matrix)
    if len(matrix) <= _TINY:
        return plain.tiny_permanent([list(map(abs, row)) for row in matrix])
    if (parts := factors(matrix)) is None:
        return 0
    limit = (budget or _DEFAULT).limit()
    chosen = [_plan_permanent(part, limit) for part in parts]
    return prod(value for (value,) in plans.carry_out(chosen, limit))


def term_counts(matrix: Matrix, budget: Budget | None = None) -> list[int]:
    """The coefficients 1, F*_1 … F*_n of permanent(abs(A) + λI) = Σ F*_k λ^(n−k).

    For a matrix of signs, F*_k is the number of terms in the feedback at level k (Dambacher et
    al. 2003). Raises `LimitError`, before starting, if the estimated cost is past the budget.

    >>> term_counts([[-1, -1, 0], [1, 0, -1], [0, 1, 0]])
    [1, 1, 2, 1]
    """
    matrix = checked(matrix)
    if len(matrix) <= _TINY:
        rows = [list(map(abs, row)) for row in matrix]
        width = prod([sum(row) + 1 for row in rows]).bit_length()
        packed = plain.tiny_permanent(with_lambda(rows, 1 << width))
        return unpacked([packed], width, len(rows) + 1)[::-1]
    limit = (budget or _DEFAULT).limit()
    chosen = [_plan_levels(principal(matrix, block), limit) for block in blocks(matrix)]
    polynomial = prod(map(fmpz_poly, plans.carry_out(chosen, limit)), start=fmpz_poly([1]))
    return [int(count) for count in reversed(polynomial.coeffs())]


def leading_permanents(matrix: Matrix, budget: Budget | None = None) -> list[int | None]:
    """The permanents of the leading minors of abs(A), of sizes 1 … n; None past the budget.

    One sweep down the rows gives them all, which suits a banded matrix such as Hurwitz's.

    >>> leading_permanents([[2, 2, 0], [1, 4, 1], [0, 2, 2]])
    [2, 10, 24]
    """
    matrix = checked(matrix)
    size = len(matrix)
    if size <= _TINY:
        return [*plain.tiny_leading([list(map(abs, row)) for row in matrix])]
    limit = (budget or _DEFAULT).limit(LEADING_SECONDS)

    @cache
    def plan(reach: int) -> Plan:
        corner = principal(matrix, range(reach))
        return plans.for_leading(corner, ceiling_bits(corner), limit)

    def too_costly(reach: int) -> bool:
        return not plan(reach).cost.within(limit)

    reach = min(size, 4 * _TINY)
    while reach < size and not too_costly(reach):
        reach = min(size, 2 * reach)
    if too_costly(reach):
        reach = _TINY + bisect_left(range(_TINY + 1, reach), True, key=too_costly)
    try:
        counts: Sequence[int] = plan(reach).run()
    except LimitError:
        counts = plain.tiny_leading(principal(matrix, range(_TINY)))
    return [*counts, *[None] * (size - len(counts))]


def minor_permanents(matrix: Matrix, budget: Budget | None = None) -> list[list[int]]:
    """P[i][j], the permanent of abs(A) without row i and column j, for every i and j.

    Raises `LimitError`, before starting, if the estimated cost is past the budget.

    >>> minor_permanents([[1, 2], [3, 4]])
    [[4, 3], [2, 1]]
    """
    matrix = checked(matrix)
    if not matrix:
        return []
    limit = (budget or _DEFAULT).limit()
    groups = blocks(matrix)
    parts = [principal(matrix, block) for block in groups]
    chosen = [_plan_minors(part, limit) for part in parts]
    solved = []
    for part, counts in zip(parts, plans.carry_out(chosen, limit), strict=True):
        minors = [counts[first : first + len(part)] for first in range(0, len(counts), len(part))]
        whole = sum(a * minor for a, minor in zip(part[0], minors[0], strict=True))
        solved.append((minors, whole))
    joined, _ = _joined(matrix, groups, solved)
    indices = [i for block in groups for i in block]
    places = sorted(range(len(matrix)), key=indices.__getitem__)
    return [[int(joined[i][j]) for j in places] for i in places]


def _joined(
    matrix: Matrix, groups: list[list[int]], solved: list[tuple[list[list[int]], int]]
) -> tuple[list[list[int]], int]:
    """The minors and the permanent of consecutive blocks, from those of each.

    For [[A, 0], [C, B]] the minors are [[P_A per B, P_A Cᵀ P_B], [0, P_B per A]].
    """
    if len(groups) == 1:
        return solved[0]
    half = len(groups) // 2
    first, first_permanent = _joined(matrix, groups[:half], solved[:half])
    second, second_permanent = _joined(matrix, groups[half:], solved[half:])
    rows = [matrix[i] for block in groups[half:] for i in block]
    between = [[abs(row[j]) for row in rows] for block in groups[:half] for j in block]
    corner: Any = (fmpz_mat(first) * fmpz_mat(between) * fmpz_mat(second)).tolist()
    top = [[p * second_permanent for p in row] + corner[i] for i, row in enumerate(first)]
    bottom = [[0] * len(first) + [p * first_permanent for p in row] for row in second]
    return top + bottom, first_permanent * second_permanent


def _plan_permanent(matrix: Matrix, limit: Cost) -> Plan:
    if len(matrix) <= _TINY:
        return Plan(len(matrix), Cost(0, 0), lambda: [plain.tiny_permanent(matrix)])
    return plans.for_permanent(matrix, ceiling_bits(matrix), limit)


def _plan_levels(matrix: Matrix, limit: Cost) -> Plan:
    """The plan for the coefficients of permanent(A + λI), lowest first.

    What the whole diagonal has in common is counted as part of λ, which keeps the numbers short.
    """
    size = len(matrix)
    if size <= _TINY:
        return Plan(size, Cost(0, 0), lambda: term_counts(matrix)[::-1])
    common = min(row[i] for i, row in enumerate(matrix))
    rest = with_lambda(matrix, -common)
    bits = ceiling_bits(with_lambda(rest, 1))  # at λ = 1, the sum of all the coefficients

    def shifted_back(coefficients: list[int]) -> list[int]:
        return [int(count) for count in fmpz_poly(coefficients)(fmpz_poly([common, 1])).coeffs()]

    return plans.for_levels(rest, bits, limit).then(shifted_back)


def _plan_minors(matrix: Matrix, limit: Cost) -> Plan:
    if len(matrix) == 1:
        return Plan(1, Cost(0, 0), lambda: [1])
    return plans.for_minors(matrix, ceiling_bits(matrix), limit)
