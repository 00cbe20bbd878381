"""The terms that rules are made of: products of loop gains and self-effects.

The gain of a loop is its strength over the self-limitation of the variables on it. A variable
that does not always limit itself is not divided by.
Mason (1956), Proceedings of the IRE 44: 920–926.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, permutations
from statistics import median_low

import networkx as nx
import numpy as np

from loopan.diagnosis.draws import Core
from loopan.sampling.arrays import Floats
from loopan.symbolic.pushes import Cycle, from_lowest

Product = tuple[tuple[int, int], ...]
"""Factors by their places in `Factors.loops`, each with its power. The empty product is 1."""

Polynomial = dict[Product, float]
"""Products, each with its coefficient."""

MOST_TERMS = 12
ABSENT = -1e4
"""Stands for the logarithm of 0."""

_MOST_LOOPS = 400
_MOST_STEPS = 200
_MOST_DIVISORS = 10


def times(first: Product, second: Product) -> Product:
    """The product of two products."""
    powers = dict(first)
    for factor, power in second:
        powers[factor] = powers.get(factor, 0) + power
    return tuple(sorted(item for item in powers.items() if item[1]))


class Factors:
    """The self-effects, the `blamed` loops, and as many short loops as can be searched."""

    def __init__(self, core: Core, blamed: Sequence[Cycle]) -> None:
        self.core, self.blamed = core, blamed
        own = [(i,) for i, j in core.ends if i == j]
        self.loops = list(dict.fromkeys([*own, *blamed[: _MOST_LOOPS // 2], *_short_loops(core)]))
        self.place = {loop: k for k, loop in enumerate(self.loops)}
        self.members = [frozenset(loop) for loop in self.loops]
        self._signs = [self._sign(loop) for loop in self.loops]
        self.divisors = {i: self.place[i,] for i in core.variables if i in core.limited}
        self._through: dict[int, list[int]] = {i: [] for i in range(len(core.model))}
        self.powers = np.zeros((len(self.loops), len(core.links)))
        """The power of each link's strength in each factor."""
        for k, loop in enumerate(self.loops):
            self.powers[k, core.loop_links(loop)] = 1
            if len(loop) > 1:
                self.powers[k, [core.column[i, i] for i in core.limited.intersection(loop)]] = -1
            if len(loop) > 1 or loop[0] not in core.limited:
                for i in loop:
                    self._through[i].append(k)
        self._degrees: list[int] = self.powers.sum(axis=1).astype(int).tolist()

    def _sign(self, loop: Cycle) -> int:
        """A link of unknown sign is taken at its worst, which is to close a positive loop."""
        signs = [self.core.links[k].sign or 0 for k in self.core.loop_links(loop)]
        return math.prod(signs) or 1

    def logs(self, draws: Floats) -> Floats:
        """The logarithm of each factor (a row) in each draw (a column)."""
        sizes = np.abs(draws.T)
        return self.powers @ np.log(sizes, out=np.full(sizes.shape, ABSENT), where=sizes > 0)

    def variables(self, products: Iterable[Product]) -> set[int]:
        """The variables that `products` involve."""
        return {i for product in products for k, _ in product for i in self.loops[k]}

    def touching(self, variables: Iterable[int]) -> list[int]:
        """The loops through any of `variables`: the most blamed first, then the shortest."""
        return sorted({k for i in variables for k in self._through[i]})

    def degree(self, product: Product) -> int:
        """The power of 1/time in its unit. Terms can be added only if they agree in this."""
        return sum(power * self._degrees[k] for k, power in product)

    def defined(self, product: Product) -> bool:
        """Whether it divides only by self-limitation, which is never absent."""
        return all(power > 0 or k in self.divisors.values() for k, power in product)

    def bases(self, products: Sequence[Product]) -> list[Product]:
        """`products`, and the simplest other terms that have their unit."""
        degree = self.degree(products[0])
        simplest = [times((), ((k, degree),)) for k in self._divisors_of(products)]
        return list(dict.fromkeys([*[()] * (not degree), *simplest, *products]))

    def steps(self, products: Sequence[Product]) -> list[Product]:
        """What to multiply a term by, to get another that might belong with `products`.

        No step has a unit, so a rule does not depend on whether time is in days or in years.
        """
        divisors = self._divisors_of(products)
        rates = list(dict.fromkeys([*(k for x in products for k, _ in x), *divisors]))
        steps: list[Product] = [()]
        for k in self.touching(self.variables(products)):
            if degree := self._degrees[k]:
                per = [j for j in rates if self._degrees[j] and not degree % self._degrees[j]]
                steps += [times(((k, 1),), ((j, -degree // self._degrees[j]),)) for j in per]
            else:
                steps.append(((k, 1),))
        ratios = [times(((i, 1),), ((j, -1),)) for i, j in permutations(divisors, 2)]
        return [*steps[:_MOST_STEPS], *ratios]

    def _divisors_of(self, products: Sequence[Product]) -> list[int]:
        variables = sorted(self.variables(products).intersection(self.divisors))
        return [self.divisors[i] for i in variables[:_MOST_DIVISORS]]

    def cancelled(self, products: Sequence[Product]) -> list[Product]:
        """`products`, all divided by the self-limitation that most of them have in common."""
        powers = [dict(product) for product in products]
        common = tuple(
            (k, -median_low(x.get(k, 0) for x in powers)) for k in self.divisors.values()
        )
        return [times(product, common) for product in products]

    def feedback(self, variables: frozenset[int]) -> Iterator[tuple[Product, int]]:
        """Mason's sum over the sets of disjoint loops: det(−A) of `variables` taken alone."""
        if not variables:
            yield (), 1
            return
        first = min(variables, key=lambda i: (i in self.core.limited, i))
        if first in self.core.limited:
            yield from self.feedback(variables - {first})
        for k in self._through[first]:
            if self.members[k] <= variables:
                for rest, sign in self.feedback(variables - self.members[k]):
                    yield times(rest, ((k, 1),)), -sign * self._signs[k]


def _short_loops(core: Core) -> list[Cycle]:
    """Loops of two variables, then of three and so on, until there are enough."""
    graph = nx.DiGraph((j, i) for i, j in core.ends if i != j)
    loops: dict[Cycle, None] = {}
    for length in range(2, min(max(map(len, core.blocks)), 10) + 1):
        found = islice(nx.simple_cycles(graph, length), 2 * _MOST_LOOPS)
        loops |= dict.fromkeys(map(from_lowest, found))
        if len(loops) >= _MOST_LOOPS:
            break
    return list(loops)[:_MOST_LOOPS]
