"""Ω and η, the groups of loops that an inducible defence creates.

They are equations 7 and 9 of Garay-Narváez and Ramos-Jiliberto (2009). Both are recognised by
the signs of links alone, so they are found in any model, whatever its variables are called.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy

from loopan.model import Model
from loopan.symbolic.feedback import Expansion, Level
from loopan.symbolic.polynomials import Monomial, to_sympy

LONGEST_IN_A_GROUP = 4
"""The most variables on a loop of Ω or η."""


class Pair(NamedTuple):
    """A positive loop and the negative loops set against it, by their numbers."""

    kind: str
    roles: Mapping[str, str]
    positive: int
    negative: Monomial


@dataclass(frozen=True)
class Group:
    """A destabilising loop minus what opposes it: stabilising when negative.

    `kind` is ``Omega`` or ``eta``, and `roles` says which variable plays which part.
    """

    symbol: sympy.Symbol
    kind: str
    roles: Mapping[str, str]
    in_loops: sympy.Expr
    expression: sympy.Expr


def find_pairs(expansion: Expansion) -> list[Pair]:
    """Every Ω and then every η of a model."""
    model = expansion.ring.model
    numbers = {frozenset(_steps(loop.nodes)): i for i, loop in enumerate(expansion.loops)}

    def number(*nodes: str) -> int:
        return numbers[frozenset(_steps(nodes))]

    pairs = []
    for loop in expansion.loops:
        if loop.sign < 0 or len(loop.nodes) not in (3, 4):
            continue
        for start in range(len(loop.nodes)):
            path = loop.nodes[start:] + loop.nodes[:start]
            predator, cue, *_, defended = path
            if not _is_defence(model, predator, cue, defended):
                continue
            roles = {"predator": predator, "cue": cue, "defended": defended}
            if len(path) == 3 and _sign(model, defended, defended) < 0:
                opposed = number(defended), number(predator, cue)
                pairs.append(Pair("Omega", roles, number(*path), opposed))
            elif len(path) == 4 and _eats(model, defended, path[2]):
                for other in _favoured_prey(model, cue, defended, path):
                    switch = roles | {"spared": path[2], "favoured": other}
                    rival = number(predator, cue, other, defended)
                    pairs.append(Pair("eta", switch, number(*path), (rival,)))
    return pairs


def name_groups(expansion: Expansion, pairs: Sequence[Pair]) -> tuple[Group, ...]:
    """A group for each pair. Ω_ij is the defence of i against j; namesakes are numbered."""
    model, loops = expansion.ring.model, expansion.loops

    def subscript(pair: Pair) -> tuple[str, ...]:
        roles = ("defended", "predator") if pair.kind == "Omega" else ()
        return tuple(model.labels[model.index(pair.roles[role])] for role in roles)

    namesakes, seen = Counter(map(subscript, pairs)), Counter[tuple[str, ...]]()
    groups = []
    for pair in pairs:
        parts = subscript(pair)
        seen[parts] += 1
        parts += (str(seen[parts]),) if namesakes[parts] > 1 else ()
        name = f"\\{pair.kind}" + (f"_{{{','.join(parts)}}}" if parts else "")
        rivals = [loops[i] for i in pair.negative]
        in_loops = loops[pair.positive].symbol - sympy.prod(loop.symbol for loop in rivals)
        strengths = {loop.symbol: loop.strength(model) for loop in (loops[pair.positive], *rivals)}
        expression = sympy.factor_terms(in_loops.xreplace(strengths))
        symbol = sympy.Symbol(name, real=True)
        groups.append(Group(symbol, pair.kind, pair.roles, in_loops, expression))
    return tuple(groups)


def grouped(
    expansion: Expansion, level: int, pairs: Sequence[Pair], symbols: Sequence[sympy.Symbol]
) -> sympy.Expr | None:
    """F_level with the groups in it, or None if it holds none.

    A group replaces its positive loop only in a term whose counterpart, with the negative loops
    in its place, is a term of the expanded F_level too. `symbols` are the loops' and the groups'.
    """
    original, first_group = expansion.levels[level], len(expansion.loops)
    terms: Level = original
    for group, pair in enumerate(pairs, first_group):
        rewritten: Level = defaultdict(int)
        for term, coefficient in terms.items():
            others = [i for i in term if i != pair.positive]
            plain = [i if i < first_group else pairs[i - first_group].positive for i in others]
            if pair.positive in term and tuple(sorted([*plain, *pair.negative])) in original:
                rewritten[(*others, group)] += coefficient
                term = tuple(sorted([*others, *pair.negative]))
            rewritten[term] += coefficient
        terms = {term: coefficient for term, coefficient in rewritten.items() if coefficient}
    return to_sympy(terms.items(), symbols) if terms != original else None


def _steps(nodes: Sequence[str]) -> Iterator[tuple[str, str]]:
    return zip(nodes, [*nodes[1:], nodes[0]], strict=True)


def _sign(model: Model, source: str, target: str) -> int:
    link = model.link(source, target)
    return (link.sign or 0) if link else 0


def _eats(model: Model, predator: str, prey: str) -> bool:
    return _sign(model, prey, predator) > 0 > _sign(model, predator, prey)


def _is_defence(model: Model, predator: str, cue: str, prey: str) -> bool:
    """Whether `predator` releases `cue`, which harms it and helps its `prey`."""
    released = _sign(model, predator, cue) > 0 > _sign(model, cue, predator)
    return released and _eats(model, predator, prey) and _sign(model, cue, prey) > 0


def _favoured_prey(model: Model, cue: str, consumer: str, taken: Sequence[str]) -> Iterator[str]:
    """The prey that `consumer` eats more of when `cue` is present."""
    for name in model.nodes:
        if name not in taken and _eats(model, consumer, name) and _sign(model, cue, name) < 0:
            yield name
