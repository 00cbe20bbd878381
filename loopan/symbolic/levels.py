"""The Routh–Hurwitz conditions level by level: every F_k < 0 and every Δ_k > 0."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial

import flint
import sympy

from loopan.symbolic import hurwitz
from loopan.symbolic.feedback import MOST_TERMS, Expansion
from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.groups import Group, Pair, find_pairs, grouped, name_groups
from loopan.symbolic.inequalities import Inequality, negative_sum
from loopan.symbolic.opposition import can_all_be_won, contests
from loopan.symbolic.results import ALWAYS, DEPENDS, NEVER, Condition, Level, Levels

READABLE_TERMS = 200
"""A longer F_k gets no inequality in loops."""
SHORT_TERMS = 40
"""A longer Δ_k stays in terms of the F_k unless it is asked for."""

_MOST_SUFFICIENT = 8
_MOST_COMPARISONS = 5_000_000  # of a positive loop with a term, at one level
# Products of two terms spent on the determinants: to learn which always hold, and on request.
_PRODUCTS, _PRODUCTS_ON_REQUEST = 2_000_000, 5_000_000


def by_level(
    expansion: Expansion,
    *,
    expand: bool = False,
    sign_stable: bool = False,
    named: Sequence[Group] = (),
) -> Levels:
    """The levels of `expansion`. A group that is already `named` keeps its symbol."""
    pairs, known = find_pairs(expansion), {group.in_loops: group for group in named}
    groups = tuple(known.get(x.in_loops, x) for x in name_groups(expansion, pairs))
    feedback, first = _criterion_i(expansion, pairs, groups)
    determinants, second = _criterion_ii(expansion, expand, sign_stable)
    rivals = dict(_opponents(expansion, pairs))
    return Levels((*first, *second), feedback, determinants, groups, rivals)


def _holds(coefficients: Collection[int] | Collection[flint.fmpz]) -> str:
    """When a polynomial in positive strengths is positive, by the signs of its terms."""
    if not any(x > 0 for x in coefficients):
        return NEVER
    return DEPENDS if any(x < 0 for x in coefficients) else ALWAYS


def _criterion_i(
    expansion: Expansion, pairs: Sequence[Pair], groups: Sequence[Group]
) -> tuple[tuple[Level, ...], list[Condition]]:
    symbols = [x.symbol for x in expansion.loops] + [x.symbol for x in groups] if groups else []
    levels, found = [], []
    for k, terms in enumerate(expansion.levels[1:], 1):
        holds, readable = _holds({-x for x in terms.values()}), len(terms) <= READABLE_TERMS
        compact = grouped(expansion, k, pairs, symbols) if readable else None
        build = partial(expansion.expression, k)
        levels.append(Level(k, hurwitz.feedback_symbol(k), holds, len(terms), build, compact))
        if holds == DEPENDS and readable:
            exact = negative_sum(terms.items(), expansion.loops)
            sufficient = _sufficient(expansion, k, pairs)
            found.append(
                Condition("i", k, holds, exact, () if sufficient == (exact,) else sufficient)
            )
        elif holds != ALWAYS:
            found.append(Condition("i", k, holds))
    return tuple(levels), found


def _sufficient(expansion: Expansion, level: int, pairs: Sequence[Pair]) -> tuple[Inequality, ...]:
    positive = sorted(term for term, sign in expansion.levels[level].items() if sign > 0)
    found = contests(expansion, level, pairs, positive)
    distinct = dict.fromkeys(
        negative_sum([(negative, -1), *((term, 1) for term in terms)], expansion.loops)
        for negative, terms in found.items()
    )
    useful = len(distinct) <= _MOST_SUFFICIENT and can_all_be_won(expansion, found)
    return tuple(distinct) if useful else ()


def _opponents(
    expansion: Expansion, pairs: Sequence[Pair]
) -> Iterator[tuple[str, tuple[Loop, ...]]]:
    """By the name of each positive loop, the negative loops set against it at its own level."""
    loops = expansion.loops
    for k, terms in enumerate(expansion.levels[1:], 1):
        alone = sorted(term for term, sign in terms.items() if sign > 0 and len(term) == 1)
        if -1 not in terms.values():
            yield from ((loops[number].name, ()) for (number,) in alone)
        elif alone and len(alone) * len(terms) <= _MOST_COMPARISONS:
            for negative, opposed in contests(expansion, k, pairs, alone).items():
                rivals = tuple(loops[number] for number in negative)
                yield from ((loops[number].name, rivals) for (number,) in opposed)


def _criterion_ii(
    expansion: Expansion, expand: bool, sign_stable: bool
) -> tuple[tuple[Level, ...], list[Condition]]:
    size, known = expansion.size, expansion.highest
    highest = size if known == size else (known + 1) // 2  # Δ_k reads up to F_(2k−1)
    expanded = hurwitz.in_links(expansion, highest, _PRODUCTS_ON_REQUEST if expand else _PRODUCTS)
    levels, found = [], []
    for k, compact in enumerate(hurwitz.in_feedback(size, highest), 1):
        holds = ALWAYS if sign_stable else DEPENDS
        level = Level(
            k, hurwitz.determinant_symbol(k), holds, None, partial(sympy.S, compact), compact
        )
        exact = None
        if k <= len(expanded):
            polynomial = expanded[k - 1]
            holds = ALWAYS if sign_stable else _holds(polynomial.coeffs())
            level = replace(level, holds=holds, terms=len(polynomial))
            if len(polynomial) <= (MOST_TERMS if expand else SHORT_TERMS):
                level = replace(level, _build=partial(expansion.ring.to_sympy, polynomial))
            if holds == DEPENDS and len(polynomial) <= SHORT_TERMS:
                terms = hurwitz.in_loops(expansion, -polynomial)
                exact = negative_sum(terms, expansion.loops) if terms else None
        levels.append(level)
        if holds != ALWAYS and 1 < k < size:  # Δ_1 = −F_1 and Δ_n = −F_n Δ_(n−1) add nothing
            found.append(Condition("ii", k, holds, exact))
    return tuple(levels), found
