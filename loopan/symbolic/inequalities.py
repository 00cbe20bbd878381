"""Inequalities between products of loops, with common factors drawn out."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import and_

import flint
import sympy

from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.polynomials import Terms, ring, terms_of, to_flint, to_sympy


@dataclass(frozen=True)
class Inequality:
    """`weaker` must be less than `stronger`. Both are sums of products of `loops`."""

    weaker: sympy.Expr
    stronger: sympy.Expr
    loops: tuple[Loop, ...]

    @property
    def relation(self) -> sympy.Basic:
        """The inequality for sympy."""
        return sympy.Lt(self.weaker, self.stronger, evaluate=False)


def negative_sum(
    terms: Terms, loops: Sequence[Loop], symbol: Callable[[Loop], sympy.Symbol] | None = None
) -> Inequality:
    """That a sum of products of loops is negative: its positive terms against the others.

    Loops in every term are positive factors of both sides, and are cancelled. A loop is written
    as its strength, unless it is given another `symbol`.
    """
    counted = [(Counter(monomial), coefficient) for monomial, coefficient in terms]
    common = reduce(and_, (factors for factors, _ in counted))
    reduced = [(list((factors - common).elements()), x) for factors, x in counted]
    used = sorted({number for monomial, _ in reduced for number in monomial})
    places = {number: place for place, number in enumerate(used)}
    symbols = [symbol(loops[number]) if symbol else loops[number].symbol for number in used]

    def side(sign: int) -> sympy.Expr:
        chosen = [(tuple(map(places.__getitem__, m)), abs(x)) for m, x in reduced if x * sign > 0]
        return _factored(to_flint(chosen, ring(len(used))), symbols)

    return Inequality(side(+1), side(-1), tuple(loops[number] for number in used))


def signed_sum(terms: Terms, loops: Sequence[Loop]) -> sympy.Expr:
    """A sum of products of loops, as its positive terms less its negative ones."""
    listed, symbols = list(terms), [loop.symbol for loop in loops]

    def side(sign: int) -> sympy.Expr:
        chosen = [(monomial, abs(x)) for monomial, x in listed if x * sign > 0]
        return _nested(to_flint(chosen, ring(len(loops))), symbols)

    return side(+1) - side(-1)


def _factored(polynomial: flint.fmpz_mpoly, symbols: Sequence[sympy.Symbol]) -> sympy.Expr:
    """A product of sums, from each of which the longest recurring loop is drawn in turn.

    No coefficient is made negative, so x³ + y³ stays as it is.
    """
    constant, factors = polynomial.factor()
    if any(x < 0 for factor, _ in factors for x in factor.coeffs()):
        return _nested(polynomial, symbols)
    powers = (_nested(x, symbols) ** int(power) for x, power in factors)
    return sympy.Integer(int(constant)) * sympy.prod(powers)


def _nested(polynomial: flint.fmpz_mpoly, symbols: Sequence[sympy.Symbol]) -> sympy.Expr:
    terms = list(terms_of(polynomial))
    frequency = Counter(number for monomial, _ in terms for number in set(monomial))
    number = max((number for number, times in frequency.items() if times > 1), default=None)
    if number is None:
        return to_sympy(terms, symbols)
    quotient, rest = divmod(polynomial, polynomial.context().gen(number))
    return symbols[number] * _factored(quotient, symbols) + _factored(rest, symbols)
