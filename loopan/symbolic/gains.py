"""The overall feedback of a block in the gains of its loops.

A loop's gain is its strength over the self-limitation of the variables on it. Dividing det(−A) by
every self-limitation leaves a sum over the sets of loops that share no variable, in which each
loop counts as minus its sign times its gain. A variable that does not limit itself is not divided
by, so every set must pass through it; its positive self-effect is a loop like any other.

Mason (1956), Proceedings of the IRE 44: 920–926.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from loopan.model import Model
from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.polynomials import Monomial

if TYPE_CHECKING:
    import sympy

_MOST_STEPS = 10_000_000


def is_self_limitation(loop: Loop) -> bool:
    """Whether `loop` is a negative self-effect, which has no gain of its own."""
    return len(loop.nodes) == 1 and loop.sign < 0


def self_limited(model: Model, variables: Iterable[str]) -> list[str]:
    """Those of `variables` that have a negative self-effect."""
    return [x for x in variables if (link := model.link(x, x)) and link.sign == -1]


def gain_symbol(model: Model, nodes: Sequence[str]) -> "sympy.Symbol":
    """g(i,j,…), the gain of the loop through `nodes` in turn. A self-effect stays a(i,i)."""
    import sympy

    if len(nodes) == 1:
        return model.symbol(nodes[0], nodes[0])
    labels = ",".join(model.labels[model.index(name)] for name in nodes)
    return sympy.Symbol(f"g_{{{labels}}}", positive=True)


def gain(model: Model, loop: Loop) -> "sympy.Expr":
    """What the `gain_symbol` of `loop` stands for."""
    divisors = (model.symbol(x, x) for x in self_limited(model, loop.nodes))
    return loop.strength(model) / math.prod(divisors)


def overall_terms(
    model: Model, variables: Sequence[str], loops: Sequence[Loop]
) -> Mapping[Monomial, int] | None:
    """The terms of det(−A) over the self-limitation, each by its places in `loops`, with its sign.

    `loops` are all those among `variables`. There are as many terms as det(−A) has, so count them
    first. None if the search meets too many dead ends.
    """
    limited = set(self_limited(model, variables))
    crossings = Counter(name for loop in loops for name in loop.nodes)
    # The variables that are decided first are met in the fewest states.
    order = sorted(variables, key=lambda name: (name in limited, -crossings[name]))
    bits = {name: 1 << place for place, name in enumerate(order)}
    choices: dict[int, list[tuple[int, Monomial]]] = {
        bit: [(bit, ())] * (name in limited) for name, bit in bits.items()
    }
    for place, loop in enumerate(loops):
        if not is_self_limitation(loop):
            members = sum(bits[name] for name in loop.nodes)
            choices[members & -members].append((members, (place,)))
    try:
        sets = _partitions(sum(bits.values()), choices)
    except OverflowError:
        return None
    ordered = sorted((tuple(sorted(x)) for x in sets), key=lambda term: (len(term), term))
    return {term: math.prod(-loops[place].sign for place in term) for term in ordered}


def _partitions(
    variables: int, choices: Mapping[int, Sequence[tuple[int, Monomial]]]
) -> list[Monomial]:
    """Every way to split a set of bits into `choices`, which are listed by their lowest bits."""
    known: dict[int, list[Monomial]] = {0: [()]}
    steps = 0

    def split(left: int) -> list[Monomial]:
        nonlocal steps
        if left not in known:
            options = choices[left & -left]
            known[left] = [
                factor + rest
                for members, factor in options
                if members & left == members
                for rest in split(left ^ members)
            ]
            steps += len(options) + len(known[left]) + 20
            if steps > _MOST_STEPS:
                raise OverflowError
        return known[left]

    return split(variables)
