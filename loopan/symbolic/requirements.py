"""Which inequalities a block needs for stability, and which are enough.

Necessary
    Every F_k < 0 and every Δ_k > 0 (Routh and Hurwitz). F_n < 0 is the overall feedback.
Together sufficient
    F_n, every other lower F_k, and Δ_(n−1), Δ_(n−3), … This is the test of Liénard and Chipart:
    Gantmacher (1959), The Theory of Matrices, volume 2, chapter XV.
Sufficient
    Where every variable limits itself, that the gains add up to less than 1. The comparison matrix
    is then an M-matrix, so the block is diagonally stable: Berman and Plemmons (1994), Nonnegative
    Matrices in the Mathematical Sciences, chapter 6. A negative pair of links that is the only
    connection between two parts need not be counted: scaling one part's Lyapunov function cancels
    the pair.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import sympy

from loopan.symbolic.feedback import Expansion
from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.gains import gain_symbol, self_limited
from loopan.symbolic.groups import find_pairs
from loopan.symbolic.inequalities import Inequality, negative_sum
from loopan.symbolic.levels import READABLE_TERMS
from loopan.symbolic.opposition import contests
from loopan.symbolic.results import BlockConditions, Condition, Kind, Levels, Requirement

if TYPE_CHECKING:
    from loopan.symbolic.trials import Trials

_MOST_COMPARED = 20
_MOST_WEAK_LOOPS = 12


def requirements(
    block: BlockConditions, expansion: Expansion | None, trials: "Trials"
) -> tuple[Requirement, ...]:
    """The requirements of `block`. One with `levels` comes with their `expansion`."""
    if block.levels and expansion:
        found = list(_by_level(block, block.levels, expansion, trials))
    else:
        found = list(_overall(block, trials))
    if not any(x.sufficient for x in found) and (weak := _weak_loops(block, trials)):
        same = [x for x in found if x.inequality == weak.inequality]
        found = [replace(same[0], sufficient=True)] if same else [*found, weak]
    return tuple(found)


def _overall(block: BlockConditions, trials: "Trials") -> Iterator[Requirement]:
    """That the overall feedback is negative, unless every term says so."""
    terms = block.terms
    if terms is not None and -1 not in terms.values():
        return
    share = trials.caught(trials.overall_holds())
    found = Requirement(Kind.OVERALL, len(block.variables), True, False, share=share)
    if terms is not None and len(terms) <= READABLE_TERMS:
        opposite = ((term, -sign) for term, sign in terms.items())
        inequality = negative_sum(opposite, block.loops, partial(_gain_symbol, block))
        found = replace(found, inequality=inequality)
    yield found


def _gain_symbol(block: BlockConditions, loop: Loop) -> sympy.Symbol:
    return gain_symbol(block.model, loop.nodes)


def _by_level(
    block: BlockConditions, levels: Levels, expansion: Expansion, trials: "Trials"
) -> Iterator[Requirement]:
    """One set of Liénard and Chipart: the one with the lowest F_k that can fail."""
    size = len(block.variables)
    choices = [_lienard_chipart(levels, size, start) for start in (size - 2, size - 1)]
    blamed = (*block.runaway.loops, *block.oscillation.loops)
    enough = [choice[0] for choice in choices if len(choice) == 1]
    for x in min(choices, key=lambda choice: (choice[0].criterion, choice[0].level, len(choice))):
        if x.criterion == "ii":
            share = trials.caught(trials.determinant_holds(x.level))
            yield Requirement(Kind.DETERMINANT, x.level, True, x in enough, x.exact, share=share)
            continue
        if x.level == size:
            (found,) = _overall(block, trials)
        else:
            share = trials.caught(trials.feedback_holds(x.level))
            found = Requirement(Kind.FEEDBACK, x.level, True, False, x.exact, share=share)
        positive, opponent = _contenders(expansion, x.level, blamed)
        yield replace(
            found,
            sufficient=x in enough,
            destabilising=positive,
            opponent=opponent,
            simpler=x.sufficient,
        )


def _contenders(
    expansion: Expansion, level: int, blamed: tuple[Loop, ...]
) -> tuple[tuple[Loop, ...], tuple[Loop, ...]]:
    """The positive loops of F_level, the `blamed` first; and the term most like the very first."""
    terms, loops = expansion.levels[level], expansion.loops
    if len(set(terms.values())) < 2:
        return (), ()
    common = set.intersection(*map(set, terms))
    against = sorted(term for term, sign in terms.items() if sign > 0)
    positive = sorted({i for term in against for i in term if loops[i].sign > 0} - common)
    if not positive:
        return (), ()
    positive.sort(key=lambda i: (*blamed, loops[i]).index(loops[i]))
    holding = [term for term in against if positive[0] in term]
    rivals = contests(expansion, level, find_pairs(expansion), holding[:_MOST_COMPARED])
    differences = [sorted(set(rival) - set(term)) for rival, own in rivals.items() for term in own]
    return tuple(loops[i] for i in positive), tuple(loops[i] for i in min(differences, key=len))


def _lienard_chipart(levels: Levels, size: int, start: int) -> list[Condition]:
    """Of F_size, F_start, F_(start−2), … and Δ_(size−1), Δ_(size−3), …, those that can fail."""
    determinants = set(range(size - 1, 0, -2))
    feedback = {size, *range(start, 0, -2)} | (determinants & {1})  # Δ_1 = −F_1
    wanted = {"i": feedback, "ii": determinants}
    return [x for x in levels.conditions if x.level in wanted[x.criterion]]


def _weak_loops(block: BlockConditions, trials: "Trials") -> Requirement | None:
    """That the gains add up to less than 1, if every variable limits itself and loops are few."""
    size = len(block.variables)
    if block.longest < size or len(self_limited(block.model, block.variables)) < size:
        return None
    bridges = _bridges(block)
    loops = [
        loop
        for loop in block.loops
        if len(loop.nodes) > 1 and (loop.sign > 0 or frozenset(loop.nodes) not in bridges)
    ]
    if len(loops) > _MOST_WEAK_LOOPS:
        return None
    total = sympy.Add(*(_gain_symbol(block, loop) for loop in loops))
    share = trials.met(sum(map(trials.gain, loops[1:]), trials.gain(loops[0])) < 1)
    inequality = Inequality(total, sympy.S.One, tuple(loops))
    return Requirement(Kind.WEAK_LOOPS, size, False, True, inequality, share=share)


def _bridges(block: BlockConditions) -> set[frozenset[str]]:
    """The pairs of variables whose links to each other lie on no longer loop."""
    pairs = {frozenset(loop.nodes) for loop in block.loops if len(loop.nodes) == 2}
    longer = (link for loop in block.loops if len(loop.nodes) > 2 for link in loop.links)
    return pairs - {frozenset((link.source, link.target)) for link in longer}
