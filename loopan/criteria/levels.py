"""Feedback and Hurwitz determinants, level by level, with the number of terms in each."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice

from loopan import counting
from loopan.counting import Matrix
from loopan.criteria.hurwitz import hurwitz_determinants, hurwitz_matrix
from loopan.errors import LimitError

_PRECISION = 16


@dataclass(frozen=True)
class Level:
    """A sum of terms that are each +1 or −1: its `net` value and how many terms it has."""

    level: int
    net: int
    bounds: tuple[int, int]
    """Rigorous bounds on the number of terms, equal where it is known exactly."""

    @property
    def absolute(self) -> int | None:
        """The number of terms; None where only its `bounds` are known."""
        low, high = self.bounds
        return low if low == high else None

    @property
    def weighted(self) -> Fraction | None:
        """`net` over `absolute`; None where there is no term, or the terms are not counted."""
        return Fraction(self.net, self.absolute) if self.absolute else None

    @property
    def weighted_bounds(self) -> tuple[Fraction, Fraction] | None:
        """Rigorous bounds on `weighted`; None where there is no term."""
        low, high = self.bounds
        if not high:
            return None
        ends = Fraction(self.net, high), Fraction(self.net, low or 1)
        return ends if self.net >= 0 else ends[::-1]


Levels = tuple[Level, ...]


def counted(levels: Levels) -> bool:
    """Whether the terms at every level are known exactly."""
    return all(x.absolute is not None for x in levels)


def _levels(nets: Iterable[int], lows: Iterable[int], highs: Iterable[int]) -> Levels:
    return tuple(
        Level(k, net, (max(low, abs(net)), high))
        for k, (net, low, high) in enumerate(zip(nets, lows, highs, strict=True), 1)
    )


def _polynomials(feedback: Levels) -> tuple[list[int], list[int], list[int]]:
    """The characteristic polynomial, and those of the lower and upper bounds on the counts."""
    return (
        [1, *(-x.net for x in feedback)],
        [1, *(x.bounds[0] for x in feedback)],
        [1, *(x.bounds[1] for x in feedback)],
    )


def _feedback(coefficients: Sequence[int], lows: Sequence[int], highs: Sequence[int]) -> Levels:
    return _levels((-c for c in coefficients[1:]), lows[1:], highs[1:])


def block_feedback(matrix: Matrix, budget: counting.Budget) -> tuple[Levels, str]:
    """F_1 … F_n of a block, and why its terms are only bounded, if they are."""
    coefficients = counting.characteristic(matrix)
    try:
        counts = counting.term_counts(matrix, budget)
    except LimitError as refusal:
        return _feedback(coefficients, *counting.term_count_bounds(matrix)), str(refusal)
    return _feedback(coefficients, counts, counts), ""


def joint_feedback(blocks: Iterable[Levels]) -> Levels:
    """The feedback of a model from that of its blocks, whose polynomials multiply."""
    products = [[1]] * 3
    for block in blocks:
        products = list(map(_product, products, _polynomials(block)))
    return _feedback(*products)


def _product(first: list[int], second: list[int]) -> list[int]:
    product = [0] * (len(first) + len(second) - 1)
    for j, y in enumerate(second):
        for i, x in enumerate(first):
            product[i + j] += x * y
    return product


def chain_feedback(size: int) -> Levels:
    """The feedback of a straight food chain in which only the basal species limits itself.

    Its polynomial is p_n = λ p_(n−1) + p_(n−2), and no terms cancel.
    """
    shorter, longer = [1], [1, 1]
    for _ in range(size - 1):
        shorter, longer = (
            longer,
            [x + y for x, y in zip([*longer, 0], [0, 0, *shorter], strict=True)],
        )
    return _feedback(longer, longer, longer)


def determinants(feedback: Levels, budget: counting.Budget | None = None) -> Levels:
    """Δ_1 … Δ_n, their terms counted as far as `budget` reaches and bounded beyond."""
    coefficients, lows, highs = _polynomials(feedback)
    size = len(feedback)
    # Δ_k holds the coefficients up to 2k − 1, so those must be known for it to be counted.
    unknown = next((x.level for x in feedback if x.absolute is None), None)
    countable = size - 1 if unknown is None else unknown // 2
    counts = counting.leading_permanents(hurwitz_matrix(lows, countable), budget)
    nets = list(hurwitz_determinants(coefficients))

    least = [1, *(count for count in counts if count is not None)]  # from Δ_0 = 1
    most = least.copy()
    if len(least) < size:
        most += islice(_ceilings(highs), len(most) - 1, None)
        for k in range(len(least), size):
            # c_k lies on the diagonal, so each term of Δ_(k−1) times one of c_k is a term of Δ_k.
            least.append(max(least[-1] * lows[k], abs(nets[k - 1])))
    least.append(least[-1] * lows[-1])  # Δ_n = c_n Δ_(n−1)
    most.append(most[-1] * highs[-1])
    return _levels(nets, least[1:], most[1:])


def _ceilings(counts: Sequence[int]) -> Iterator[int]:
    """Upper bounds on Δ*_1 … Δ*_(n−1), in O(n²) operations for all of them.

    However its rows and columns are scaled, a permanent is at most the product of the row sums.
    The scales here put the peak of each row near the diagonal.
    """
    size = len(counts) - 2
    c = [count or 1 for count in counts]
    matrix = hurwitz_matrix(counts, size)
    rows = [c[i + 1] << _PRECISION for i in range(size)]
    sums, row_scale, column_scale = [0] * size, 1, 1
    for j in range(size):
        column = math.isqrt(c[j] * c[j + 2]) * c[j + 1]
        for i in range(size):
            sums[i] -= -matrix[i][j] * rows[i] // column  # rounded up
        row_scale, column_scale = row_scale * rows[j], column_scale * column
        yield math.prod(sums[: j + 1]) * column_scale // row_scale


def tightened(determinants: Levels, feedback: Levels, level: int) -> Levels:
    """`determinants` with closer and costlier bounds at one level; `feedback` must be counted."""
    old = determinants[level - 1]
    low, high = counting.permanent_bounds(hurwitz_matrix(_polynomials(feedback)[1], level))
    new = Level(level, old.net, (max(low, old.bounds[0]), min(high, old.bounds[1])))
    return (*determinants[: level - 1], new, *determinants[level:])
