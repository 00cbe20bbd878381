"""Proofs that a block is never stable because conditions that can each be met exclude each other.

In a stable block, certain polynomials in the strengths are positive. If a sum of them, each times
some strengths, has no positive term, they cannot all be positive at once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations
from math import gcd, prod
from operator import add
from typing import Any, NamedTuple

from loopan.counting import Matrix
from loopan.criteria.multipliers import LARGEST_EXACT, multipliers
from loopan.criteria.never_stable import expanded_determinants, places, symbolic_characteristic

Strengths = tuple[tuple[int, int], ...]
"""A product of strengths: (i, j) for each factor a(i,j), counting the model's variables from 0."""
Polynomial = tuple[tuple[int, Strengths], ...]
"""A sum of terms, each with its coefficient."""
Condition = tuple[tuple[int, tuple[str, ...]], ...]
"""A sum of terms in names such as ``c2`` and ``Delta3``, which is positive in a stable block."""


class _Effort(NamedTuple):
    degrees: dict[int, int]
    """The highest degree, by the size of the block."""
    candidates: int
    unknowns: int


_QUICK = _Effort({3: 5, 4: 7, 5: 5}, 1000, LARGEST_EXACT)
_THOROUGH = _Effort({3: 9, 4: 9, 5: 8, 6: 7}, 12_000, 4000)


@dataclass(frozen=True)
class Certificate:
    """An identity that proves a block never stable, verified in integers.

    Attributes
    ----------
    parts
        Pairs of a multiplier, which has only positive terms, and a condition for stability.
    total
        The sum of their products, which has no positive term.
    coefficients
        c_1 … c_n of the block, where det(λI − A) = Σ c_k λ^(n−k).

    References
    ----------
    Handelman (1988), Pacific Journal of Mathematics 132: 35–62, for proofs of this form.

    Examples
    --------
    >>> from loopan.criteria import certainty
    >>> certainty([[1, 0, 1], [1, 1, 0], [0, -1, -1]]).certificate.total
    ((-1, ((0, 0), (2, 2))), (-1, ((1, 1), (1, 1))))
    """

    parts: tuple[tuple[Polynomial, Condition], ...]
    total: Polynomial
    coefficients: tuple[Polynomial, ...]


def certificate(matrix: Matrix, block: Sequence[int], thorough: bool) -> Certificate | None:
    """A certificate of the lowest degree for `matrix`, whose variables are `block` in the model.

    A quick search takes milliseconds. A `thorough` one may take seconds, and load scipy.
    """
    effort = _THOROUGH if thorough else _QUICK
    if not (highest := effort.degrees.get(len(matrix))):
        return None
    coefficients = symbolic_characteristic(matrix)
    ring = coefficients[0].context()
    conditions = _conditions(coefficients, highest)
    terms = {name: _terms(value) for name, value in conditions.items()}
    products = _loop_products(matrix)
    by_degree = [next(products)]
    for degree in range(1, highest + 1):
        candidates = [
            (name, powers)
            for name, value in conditions.items()
            if value.total_degree() <= degree
            for powers in by_degree[degree - value.total_degree()]
        ]
        if len(candidates) > effort.candidates:
            break
        columns = [_times(terms[name], powers) for name, powers in candidates]
        factors: dict[Condition, Any] = {}
        for k, weight in (multipliers(columns, effort.unknowns) or {}).items():
            name, powers = candidates[k]
            factors[name] = factors.get(name, 0) + ring.from_dict({powers: weight})
        if factors:
            links = [(block[i], block[j]) for i, j in places(matrix)]
            return _verified(factors, conditions, coefficients, links)
        by_degree.append(next(products))
    return None


def _terms(polynomial: Any) -> dict[tuple[int, ...], int]:
    return {tuple(map(int, term)): int(x) for term, x in polynomial.terms()}


def _times(terms: dict[tuple[int, ...], int], powers: tuple[int, ...]) -> dict[bytes, int]:
    return {bytes(map(add, term, powers)): x for term, x in terms.items()}


def _verified(
    factors: dict[Condition, Any],
    conditions: dict[Condition, Any],
    coefficients: list[Any],
    links: list[tuple[int, int]],
) -> Certificate | None:
    """The sum, multiplied out afresh, so that nothing rests on the linear program."""

    def plain(polynomial: Any) -> Polynomial:
        return tuple(
            (int(x), tuple(a for a, power in zip(links, term, strict=True) for _ in range(power)))
            for term, x in polynomial.terms()
        )

    total = plain(sum(factor * conditions[name] for name, factor in factors.items()))
    parts = tuple((plain(factor), name) for name, factor in factors.items())
    if any(x > 0 for x, _ in total) or any(x < 0 for factor, _ in parts for x, _ in factor):
        return None
    return Certificate(parts, total, tuple(map(plain, coefficients[1:])))


def _conditions(coefficients: list[Any], highest: int) -> dict[Condition, Any]:
    """Polynomials up to degree `highest` that are positive whenever the block is stable."""
    size = len(coefficients) - 1
    values = {f"c{k}": coefficients[k] for k in range(1, size + 1)}
    determinants = expanded_determinants(coefficients)
    levels = (k for k in range(1, size) if k * (k + 1) // 2 <= highest)
    values |= {f"Delta{k}": x for k, x in zip(levels, determinants, strict=False) if k > 2}
    names: list[Condition] = [((1, (name,)),) for name in values]
    names += _root_conditions(size)
    found: dict[Condition, Any] = {
        name: sum(x * prod(values[factor] for factor in factors) for x, factors in name)
        for name in names
    }
    return {name: x for name, x in found.items() if 0 < x.total_degree() <= highest}


def _root_conditions(size: int) -> Iterator[Condition]:
    """Conditions from the even and odd parts of a stable polynomial.

    Their roots in λ² are negative, simple and interlaced (the Hermite–Biehler theorem). Interlacing
    gives c_k c_(k+1) > c_(k−1) c_(k+2), and real roots give Newton's inequalities.
    """

    def c(*levels: int) -> tuple[str, ...]:
        return tuple(f"c{k}" for k in levels if k)

    for k in range(1, size - 1):
        yield (1, c(k, k + 1)), (-1, c(k - 1, k + 2))
    for k in range(2, size - 1):
        below, above = k // 2, (size - k) // 2
        small, large = below * above, (below + 1) * (above + 1)
        common = gcd(small, large)
        yield (small // common, c(k, k)), (-large // common, c(k - 2, k + 2))


def _loop_products(matrix: Matrix) -> Iterator[list[tuple[int, ...]]]:
    """The products of loops with 0, 1, 2, … links in all, as the power of each strength."""
    links = places(matrix)
    loops = []
    for length in range(1, len(matrix) + 1):
        for loop in permutations(range(len(matrix)), length):
            steps = set(zip(loop, (*loop[1:], loop[0]), strict=True))
            if loop[0] == min(loop) and steps.issubset(links):
                loops.append((length, [link in steps for link in links]))
    found = [[(0,) * len(links)]]
    while True:
        yield found[-1]
        longer = {
            tuple(map(add, powers, loop))
            for length, loop in loops
            if length <= len(found)
            for powers in found[-length]
        }
        found.append(sorted(longer))
