"""Polynomials in the strengths of links: computed in FLINT, handed over as sympy."""

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, cached_property, cmp_to_key
from itertools import compress
from typing import TYPE_CHECKING

import flint

from loopan.model import Model

if TYPE_CHECKING:
    import sympy

Monomial = tuple[int, ...]
"""The numbers of a product's factors, each repeated as often as its power."""

Terms = Iterable[tuple[Monomial, int]]
"""Distinct monomials and their non-zero coefficients."""


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Many small objects, none in a cycle, would start one fruitless collection after another."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


class LinkRing:
    """Integer polynomials with a generator for each signed link of a model or a block."""

    def __init__(self, model: Model, variables: Iterable[str] | None = None) -> None:
        self.model = model
        inside = set(model.nodes if variables is None else variables)
        self.links = tuple(x for x in model.links if x.sign and {x.source, x.target} <= inside)
        self.numbers = {(link.source, link.target): i for i, link in enumerate(self.links)}
        self.context = ring(len(self.links))

    @cached_property
    def symbols(self) -> tuple["sympy.Symbol", ...]:
        """The magnitude of each link."""
        return tuple(self.model.symbol(link.target, link.source) for link in self.links)

    @cached_property
    def bits(self) -> tuple[int, ...]:
        """A bit for each link: the higher, the earlier sympy writes its symbol."""
        last_first = sorted(self.symbols, key=lambda symbol: symbol.name, reverse=True)
        bits = {symbol: 1 << place for place, symbol in enumerate(last_first)}
        return tuple(bits[symbol] for symbol in self.symbols)

    @_collector_paused()
    def sum_of_sets(self, added: Iterable[int], subtracted: Iterable[int]) -> "sympy.Expr":
        """`to_sympy` for products of equally many distinct links, given as sums of `bits`.

        Their order in sympy is that of the integers, and few distinct halves make up all of them.
        """
        import sympy

        by_bit = dict(zip(self.bits, self.symbols, strict=True))

        @cache
        def factors(links: int) -> tuple["sympy.Expr", ...]:
            last = links & -links
            return (*factors(links - last), by_bit[last]) if links else ()

        low, multiply = (1 << len(by_bit) // 2) - 1, sympy.Mul._from_args
        terms = [
            multiply(sign + factors(links & ~low) + factors(links & low), True)
            for sign, sets in (((), added), ((sympy.S.NegativeOne,), subtracted))
            for links in sorted(sets, reverse=True)
        ]
        factors.cache_clear()
        return sympy.Add._from_args(terms, True)

    def matrix(self) -> list[list[flint.fmpz_mpoly]]:
        """The symbolic community matrix."""
        index, zero = self.model.index, self.context.constant(0)
        rows = [[zero] * len(self.model) for _ in self.model.nodes]
        for link, generator in zip(self.links, self.context.gens(), strict=False):
            rows[index(link.target)][index(link.source)] = (link.sign or 0) * generator
        return rows

    def to_sympy(self, polynomial: flint.fmpz_mpoly) -> "sympy.Expr":
        """A polynomial of this ring in the model's symbols."""
        return to_sympy(terms_of(polynomial), self.symbols)


def ring(generators: int) -> flint.fmpz_mpoly_ctx:
    """Integer polynomials in that many generators."""
    return flint.fmpz_mpoly_ctx.get(("x", max(generators, 1)), "lex")


def to_flint(terms: Terms, context: flint.fmpz_mpoly_ctx) -> flint.fmpz_mpoly:
    """`terms` as a polynomial of `context`."""
    by_exponents = {}
    for monomial, coefficient in terms:
        exponents = [0] * context.nvars()
        for factor in monomial:
            exponents[factor] += 1
        by_exponents[tuple(exponents)] = coefficient
    return context.from_dict(by_exponents)


def terms_of(polynomial: flint.fmpz_mpoly) -> Terms:
    """The terms of `polynomial`, one at a time."""
    numbers = range(polynomial.context().nvars())
    for place in range(len(polynomial)):
        powers = polynomial.monomial(place)
        monomial = tuple(i for i in compress(numbers, powers) for _ in range(powers[i]))
        yield monomial, int(polynomial.coefficient(place))


@_collector_paused()
def to_sympy(terms: Terms, symbols: Sequence["sympy.Symbol"]) -> "sympy.Expr":
    """The sum of `terms`, exactly as sympy would build it, but far sooner.

    sympy spends its time comparing expressions to order them. Here the few distinct factors are
    compared once, and the terms are then ordered by the ranks of their factors.
    """
    import sympy

    products = [_factors(monomial, coefficient) for monomial, coefficient in terms]
    built = {key: _build(key, symbols) for key in set().union(*products)}
    order = cmp_to_key(sympy.Basic.compare)
    keys = sorted(built, key=lambda key: order(built[key]))
    rank = {key: place for place, key in enumerate(keys)}.__getitem__
    factor = [built[key] for key in keys].__getitem__
    ranked = sorted([sorted(map(rank, product)) for product in products])
    ranked.sort(key=len)
    multiply = sympy.Mul._from_args
    return sympy.Add._from_args([multiply(tuple(map(factor, x)), True) for x in ranked], True)


# A factor: a symbol's number, a (number, power) pair, or a coefficient in a tuple of its own.
_Key = int | tuple[int, int] | tuple[int]


def _factors(monomial: Monomial, coefficient: int) -> tuple[_Key, ...]:
    factors: tuple[_Key, ...] = monomial
    if len(distinct := set(monomial)) < len(monomial):
        factors = tuple(i if (power := monomial.count(i)) == 1 else (i, power) for i in distinct)
    return factors if coefficient == 1 and factors else (*factors, (coefficient,))


def _build(key: _Key, symbols: Sequence["sympy.Symbol"]) -> "sympy.Expr":
    import sympy

    if isinstance(key, int):
        return symbols[key]
    return symbols[key[0]] ** key[1] if len(key) == 2 else sympy.Integer(key[0])
