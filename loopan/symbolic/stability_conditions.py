"""From a model to its symbolic stability conditions."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial

import flint
import sympy

from loopan import counting, criteria
from loopan.errors import LimitError, listing
from loopan.loading import ModelLike, load_directed
from loopan.model import Model
from loopan.symbolic import hurwitz
from loopan.symbolic.feedback import MOST_TERMS, Expansion
from loopan.symbolic.feedback_loops import Loop, highest_level
from loopan.symbolic.groups import Group, Pair, find_pairs, grouped, name_groups
from loopan.symbolic.inequalities import Inequality, negative_sum
from loopan.symbolic.opposition import can_all_be_won, contests
from loopan.symbolic.results import ALWAYS, DEPENDS, NEVER, Condition, Conditions, Level

READABLE_TERMS = 200
"""A longer F_k gets no inequality in loops."""
SHORT_TERMS = 40
"""A longer Δ_k stays in terms of the F_k unless it is asked for."""

_MOST_SUFFICIENT = 8
_MOST_VARIABLES = 200
_MOST_COMPARISONS = 5_000_000  # of a positive loop with a term, at one level
# Products of two terms spent on the determinants: to learn which always hold, and on request.
_PRODUCTS, _PRODUCTS_ON_REQUEST = 2_000_000, 5_000_000


def conditions(
    model: ModelLike, *, expand: bool = False, up_to: int | None = None, block: str | None = None
) -> Conditions:
    """Each F_k and Δ_k in symbols, and the inequalities between loops that stability needs.

    A model is stable exactly when every F_k < 0 and every Δ_k > 0 (Routh–Hurwitz). `expand` writes
    out large determinants too. For a model with too many terms, `up_to` stops at that level, and
    `block` keeps only the variables that share feedback with the one named.

    >>> found = conditions("1I-2-D")
    >>> found.groups[0].expression
    a_{k,2}*(-a_{1,1}*a_{2,k} + a_{1,k}*a_{2,1})
    >>> found.conditions[0].exact.relation
    L_{6} < L_{1}*L_{5} + L_{2}*(L_{3} + L_{4})
    """
    model = load_directed(model)
    if block is not None:
        model = _block_of(model, block)
    if len(model) > _MOST_VARIABLES:
        raise LimitError(
            f"conditions are derived for at most {_MOST_VARIABLES} variables, not {len(model)}; "
            "ask for a smaller block with --block VARIABLE, or for what is certain with "
            "`loopan stability`"
        )
    expansion = Expansion(model, highest_level(model, up_to))
    pairs = find_pairs(expansion)
    groups = name_groups(expansion, pairs)
    feedback, first = _criterion_i(expansion, pairs, groups)
    certainty = criteria.certainty(model)
    determinants, second = _criterion_ii(expansion, expand, certainty.status == "sign stable")
    opponents = dict(_opponents(expansion, pairs))
    notes = model.exact_notes
    if unsought := {
        len(x.nodes) for x in expansion.loops if x.sign > 0 and x.name not in opponents
    }:
        lengths = listing(sorted(unsought))
        notes += (f"Positive loops of {lengths} variables are too many to seek their opponents.",)
    return Conditions(
        model,
        certainty,
        (*first, *second),
        feedback,
        determinants,
        groups,
        expansion.loops,
        opponents,
        expand,
        block,
        notes,
    )


def _block_of(model: Model, name: str) -> Model:
    place = model.index(name)
    block = next(block for block in counting.blocks(model.matrix) if place in block)
    nodes = [model.nodes[i] for i in sorted(block)]
    return model.replace(
        nodes=nodes,
        links=[link for link in model.links if {link.source, link.target} <= set(nodes)],
        cues=[cue for cue in model.cues if cue in nodes],
        title=f"{model.title or 'the model'}, the block of {name}",
        notes=(*model.notes, f"Only this block is analysed: {listing(nodes)}."),
    )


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
    size, known = len(expansion.ring.model), len(expansion.levels) - 1
    highest = size if known == size else (known + 1) // 2  # Δ_k reads up to F_(2k−1)
    expanded = hurwitz.in_links(expansion, highest, _PRODUCTS_ON_REQUEST if expand else _PRODUCTS)
    if expand:
        _check_expanded(expanded[: size - 1], min(highest, size - 1))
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
            if expand or len(polynomial) <= SHORT_TERMS:
                level = replace(level, _build=partial(expansion.ring.to_sympy, polynomial))
            if holds == DEPENDS and len(polynomial) <= SHORT_TERMS:
                terms = hurwitz.in_loops(expansion, -polynomial)
                exact = negative_sum(terms, expansion.loops) if terms else None
        levels.append(level)
        if holds != ALWAYS and 1 < k < size:  # Δ_1 = −F_1 and Δ_n = −F_n Δ_(n−1) add nothing
            found.append(Condition("ii", k, holds, exact))
    return tuple(levels), found


def _check_expanded(expanded: Sequence[flint.fmpz_mpoly], highest: int) -> None:
    reached = next((k for k, x in enumerate(expanded) if len(x) > MOST_TERMS), len(expanded))
    if reached < highest:
        raise LimitError(
            f"Δ{reached + 1} is too large to expand: the limits are {MOST_TERMS:,} terms and "
            f"{_PRODUCTS_ON_REQUEST:,} products of terms. Without --expand it is given in terms "
            "of the feedback; with --up-to, the lower levels can be expanded"
        )
