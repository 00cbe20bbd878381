"""Hurwitz determinants as polynomials: in the F_k, or expanded in the strengths of links."""

from collections import Counter
from collections.abc import Iterator, Sequence

import flint
import sympy

from loopan.symbolic.feedback import MOST_TERMS, Expansion
from loopan.symbolic.polynomials import Monomial, Terms, ring, terms_of, to_flint, to_sympy

_MOST_TERMS_IN_FEEDBACK = 60
_HIGHEST_LEVEL_IN_FEEDBACK = 8


def feedback_symbol(level: int) -> sympy.Symbol:
    """F_level, as a symbol."""
    return sympy.Symbol(f"F_{{{level}}}", real=True)


def determinant_symbol(level: int) -> sympy.Symbol:
    """Δ_level, as a symbol."""
    return sympy.Symbol(rf"\Delta_{{{level}}}", real=True)


def in_feedback(size: int, highest: int) -> list[sympy.Expr]:
    """Δ_1 … Δ_highest of a model of `size` variables, in the F_k.

    Short ones are written out; the others are unevaluated determinants.
    """
    symbols = [feedback_symbol(level) for level in range(1, size + 1)]
    context = ring(min(size, 2 * _HIGHEST_LEVEL_IN_FEEDBACK))
    coefficients = [context.constant(1), *(-x for x in context.gens())]
    short = list(_minors(coefficients, min(highest, _HIGHEST_LEVEL_IN_FEEDBACK), None))
    entries = dict(enumerate([sympy.S.One, *(-x for x in symbols)]))
    matrix = sympy.ImmutableMatrix(highest, highest, lambda i, j: entries.get(2 * j - i + 1, 0))
    return [
        to_sympy(terms_of(short[k - 1]), symbols)
        if k <= len(short) and len(short[k - 1]) <= _MOST_TERMS_IN_FEEDBACK
        else sympy.Determinant(matrix[:k, :k])
        for k in range(1, highest + 1)
    ]


def in_links(expansion: Expansion, highest: int, products: int) -> list[flint.fmpz_mpoly]:
    """Δ_1, Δ_2, … expanded, as far towards `highest` as that many `products` of terms reach."""
    context, coefficients = expansion.ring.context, []
    for level, terms in enumerate(expansion.levels[: 2 * highest]):
        if len(terms) ** 2 > products:  # it would soon be multiplied by its like
            highest = level // 2
            break
        coefficients.append(-to_flint(expansion.in_links(level), context))
    size = expansion.size
    minors = [coefficients[0], *_minors(coefficients, min(highest, size - 1), products)]
    if len(minors) == highest == size and len(minors[-1]) * len(coefficients[-1]) <= MOST_TERMS:
        minors.append(minors[-1] * coefficients[-1])  # Δ_n = −F_n Δ_(n−1)
    return minors[1:]


def in_loops(expansion: Expansion, polynomial: flint.fmpz_mpoly) -> Terms | None:
    """The terms of a determinant in loops; None if one needs a loop past the highest level."""
    terms = []
    for monomial, coefficient in terms_of(polynomial):
        loops = _shortest_loops(expansion, monomial)
        if sum(len(expansion.links[number]) for number in loops) < len(monomial):
            return None
        terms.append((loops, coefficient))
    return terms


def _shortest_loops(expansion: Expansion, monomial: Monomial) -> Monomial:
    """A product of links as one of loops, the shortest that it can be taken for."""
    left, found = Counter(monomial), []
    for number, links in enumerate(expansion.links):
        times = min(left[link] for link in links)
        left.subtract(links * times)
        found += [number] * times
    return tuple(found)


def _minors(
    coefficients: Sequence[flint.fmpz_mpoly], highest: int, products: int | None
) -> Iterator[flint.fmpz_mpoly]:
    """The leading minors of H[i][j] = c(2j − i + 1), by Laplace expansion along the last column.

    Each step multiplies a minor by one coefficient, so nothing larger than the result is held.
    """
    known: dict[tuple[int, ...], flint.fmpz_mpoly] = {(): coefficients[0]}
    spent = 0

    def minor(rows: tuple[int, ...]) -> flint.fmpz_mpoly:
        nonlocal spent
        if rows not in known:
            column, total = len(rows) - 1, 0 * coefficients[0]
            for place, row in enumerate(rows):
                if 0 <= 2 * column - row + 1 < len(coefficients):
                    entry = coefficients[2 * column - row + 1] * (-1) ** (column - place)
                    rest = minor(rows[:place] + rows[place + 1 :])
                    spent += len(entry) * len(rest) + 100
                    if products is not None and (spent > products or len(total) > MOST_TERMS):
                        raise OverflowError
                    total += entry * rest
            known[rows] = total
        return known[rows]

    try:
        for level in range(1, highest + 1):
            yield minor(tuple(range(level)))
    except OverflowError:
        return
