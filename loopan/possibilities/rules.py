"""Rules: the smallest combinations of signs that occur in none of some outcomes."""

from collections.abc import Iterator, Sequence

from loopan.counting.structure import members
from loopan.possibilities.formula import TRUE, Formula
from loopan.possibilities.question import Outcome

Combination = tuple[tuple[int, int], ...]
"""Places in an outcome, each with a sign."""


def signs_in_question(outcomes: Sequence[Outcome]) -> list[tuple[int, ...]]:
    """For each place, the signs that rules speak of: 0 only where some outcome has it."""
    return [(1, -1, 0) if 0 in column else (1, -1) for column in zip(*outcomes, strict=True)]


def minimal_rules(outcomes: Sequence[Outcome]) -> Iterator[Combination]:
    """Each combination that no outcome has, although some outcome has any part of it.

    These are the minimal transversals of the signs that each outcome lacks, found by the MMCS
    algorithm (Murakami and Uno 2014, Discrete Applied Mathematics 170: 83–94). Sets of outcomes,
    and of signs, are the bits of whole numbers.
    """
    signs = [(k, sign) for k, some in enumerate(signs_in_question(outcomes)) for sign in some]
    escapes = [sum(1 << n for n, x in enumerate(outcomes) if x[k] != sign) for k, sign in signs]
    lacks = [sum(1 << m for m, (k, sign) in enumerate(signs) if x[k] != sign) for x in outcomes]
    rivals = [sum(1 << m for m, (other, _) in enumerate(signs) if other == k) for k, _ in signs]

    def grow(chosen: dict[int, int], left: int, free: int) -> Iterator[Combination]:
        """`chosen` gives each sign the outcomes that only it shuts out; `left` are not yet."""
        if not left:
            yield tuple(signs[m] for m in sorted(chosen))
            return
        branches = lacks[next(members(left))] & free
        free &= ~branches
        for m in members(branches):
            own = {other: alone & ~escapes[m] for other, alone in chosen.items()}
            if all(own.values()):
                own[m] = left & escapes[m]
                yield from grow(own, left & ~escapes[m], free & ~rivals[m])
            free |= 1 << m

    return grow({}, (1 << len(outcomes)) - 1, (1 << len(signs)) - 1)


def essential(rules: Sequence[Combination], outcomes: Sequence[Outcome]) -> set[Combination]:
    """Some of `rules` that imply the rest, and none of which the others imply. Early ones win."""
    formula = Formula()
    has = [{sign: formula.new() for sign in some} for some in signs_in_question(outcomes)]
    for literals in has:
        formula.require_one(list(literals.values()), TRUE)
    switches: dict[Combination, int] = {}

    def follows(rule: Combination) -> bool:
        others = [switch for other, switch in switches.items() if other != rule]
        return formula.allows([*others, *(has[k][sign] for k, sign in rule)]) is False

    for rule in rules:
        if not follows(rule):
            switches[rule] = formula.new()
            formula.require(-switches[rule], *(-has[k][sign] for k, sign in rule))
    for rule in reversed(list(switches)):
        if follows(rule):
            del switches[rule]
    return set(switches)
