"""Feedback as a sum over sets of loops that share no variable (Levins 1974).

F_k has one term for each such set that covers k variables. The term is negative, and so
stabilising, unless it holds an odd number of positive loops. No two terms cancel.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import accumulate, chain, product
from typing import TYPE_CHECKING, TypeVar

from loopan import counting
from loopan.errors import LimitError
from loopan.loading import ModelLike, load
from loopan.model import Model
from loopan.parameters import option
from loopan.symbolic.feedback_loops import Loop, find_loops, highest_level
from loopan.symbolic.polynomials import LinkRing, Monomial, Terms

if TYPE_CHECKING:
    import sympy

MOST_TERMS = 300_000
_COUNTING_SECONDS = 2

Mark = TypeVar("Mark", int, Monomial)
Level = dict[Monomial, int]
"""The terms of one F_k: the numbers of the loops in each, ascending, and its sign."""


class Expansion:
    """The loops of a model, and the terms of F_1 … F_highest in them.

    Whoever has checked the size and found the `loops` may pass them, with the variables of their
    `block` if that is to be taken alone.
    """

    def __init__(
        self,
        model: Model,
        highest: int,
        loops: Iterable[Loop] | None = None,
        block: Sequence[str] | None = None,
    ) -> None:
        if loops is None:
            check_size(model, highest)
            loops = find_loops(model, highest)
        self.ring = LinkRing(model, block)
        self.size = len(block or model)
        self.loops = tuple(loop for loop in loops if len(loop.nodes) <= highest)
        self.variables = [sum(1 << model.index(x) for x in loop.nodes) for loop in self.loops]
        """For each loop, a bit for each of its variables."""
        numbers = self.ring.numbers
        self.links = [tuple(numbers[x.source, x.target] for x in loop.links) for loop in self.loops]
        """For each loop, the numbers of its links."""
        self.highest = highest

    @cached_property
    def levels(self) -> list[Level]:
        """The terms by level. Level 0 holds the empty set, for F_0 = −1."""
        numbers: list[Monomial] = [(number,) for number in range(len(self.loops))]
        return [
            {tuple(sorted(term)): sign for sign, terms in level.items() for term in terms}
            for level in self._disjoint_sets(numbers, ())
        ]

    @cached_property
    def _link_sets(self) -> list[dict[int, list[int]]]:
        bits = self.ring.bits
        return self._disjoint_sets([sum(bits[i] for i in links) for links in self.links], 0)

    def in_links(self, level: int) -> Terms:
        """The terms of F_level as products of links."""
        links = self.links.__getitem__
        return ((sum(map(links, term), ()), sign) for term, sign in self.levels[level].items())

    def expression(self, level: int) -> "sympy.Expr":
        """F_level in the magnitudes of the links."""
        return self.ring.sum_of_sets(self._link_sets[level][+1], self._link_sets[level][-1])

    def covered(self, term: Iterable[int]) -> int:
        """The variables of a set of disjoint loops, as bits."""
        return sum(map(self.variables.__getitem__, term))

    def _disjoint_sets(self, marks: Sequence[Mark], none: Mark) -> list[dict[int, list[Mark]]]:
        """By level and sign, each set of disjoint loops as the sum of its loops' `marks`.

        Sets grow loop by loop. Those on the same variables are kept, and tested, together.
        """
        by_first: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for number, bits in enumerate(self.variables):
            by_first[bits & -bits][bits].append(number)
        sets: list[dict[int, dict[int, list[Mark]]]] = [
            defaultdict(lambda: {+1: [], -1: []}) for _ in range(self.highest + 1)
        ]
        sets[0][0][-1].append(none)
        for first in sorted(by_first, reverse=True):
            earlier = [list(by_variables.items()) for by_variables in sets]
            for bits, numbers in by_first[first].items():
                loops = [(marks[number], -self.loops[number].sign) for number in numbers]
                for level, smaller in zip(sets[bits.bit_count() :], earlier, strict=False):
                    for used, by_sign in [pair for pair in smaller if not pair[0] & bits]:
                        grown = level[used | bits]
                        for (mark, flip), (sign, terms) in product(loops, by_sign.items()):
                            grown[flip * sign] += map(mark.__add__, terms)
        return [
            {sign: list(chain.from_iterable(x[sign] for x in level.values())) for sign in (+1, -1)}
            for level in sets
        ]


def feedback_polynomials(model: ModelLike, *, up_to: int | None = None) -> dict[int, "sympy.Expr"]:
    """The feedback F_k at each level k, expanded in the strengths of the links.

    Parameters
    ----------
    model, up_to
        As in `loops`.

    Returns
    -------
    dict of int to sympy.Expr

    Raises
    ------
    LimitError
        If the levels have over 300,000 terms together.

    Examples
    --------
    >>> feedback_polynomials("grass *-> hare; grass -* grass")
    {1: -a_{1,1}, 2: -a_{1,2}*a_{2,1}}
    """
    model = load(model)
    expansion = Expansion(model, highest_level(model, up_to))
    return {level: expansion.expression(level) for level in range(1, expansion.highest + 1)}


def running_totals(model: Model, highest: int) -> tuple[list[int], bool]:
    """The terms up to each level, or upper bounds on them; and whether they are exact."""
    low, high = (x[1 : highest + 1] for x in counting.term_count_bounds(model.matrix))
    if sum(low) <= MOST_TERMS < sum(high):
        with suppress(LimitError):
            budget = counting.Budget(seconds=_COUNTING_SECONDS)
            low = high = counting.term_counts(model.matrix, budget)[1 : highest + 1]
    return list(accumulate(high)), low == high


def check_size(model: Model, highest: int) -> None:
    """Refuse to expand the levels up to `highest` if they have too many terms."""
    totals, exact = running_totals(model, highest)
    if (total := totals[-1]) > MOST_TERMS:
        fits = sum(x <= MOST_TERMS for x in totals)
        size = f"{total:,}" if total < 10**15 else f"about 10^{math.log10(total):.0f}"
        raise LimitError(
            f"the feedback at levels 1 to {highest} {'has' if exact else 'may have up to'} {size} "
            f"terms, and at most {MOST_TERMS:,} are expanded. Ask for the lower levels with "
            f"{option('up_to', fits)} or less"
        )
