"""From ecological assumptions to a signed digraph.

The rules are reconstructed from the text of Garay-Narváez and Ramos-Jiliberto (2009),
Ecological Complexity 6: 383–391, and set out in docs/method.md.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from loopan.model.digraph import Link, Model
from loopan.model.web import Cue, FoodWeb

# Where effects disagree on a sign, the lowest rank wins.
_STRUCTURE, _DEFENCE, _SIDE_EFFECT = range(3)


class _Effect(NamedTuple):
    rank: int
    source: str
    target: str
    sign: int
    cause: str


def compile_web(web: FoodWeb, *, keep: Model | None = None) -> Model:
    """The signed digraph of `web`. Its notes say where precedence decided a sign.

    The positions, groups and scenarios of `keep` pass to the variables that remain.
    """
    cues = [cue.name for cue in web.cues] if web.timing == "delayed" else []
    by_ends = defaultdict(list)
    for effect in _effects(web):
        by_ends[effect.source, effect.target].append(effect)
    links, notes = [], []
    for (source, target), effects in by_ends.items():
        winner = min(effects, key=lambda effect: effect.rank)
        opposed = [effect for effect in effects if effect.sign != winner.sign]
        tied = next((effect for effect in opposed if effect.rank == winner.rank), None)
        links.append(Link(source, target, None if tied else winner.sign))
        subject = f"The effect of {source} on {'itself' if source == target else target}"
        if tied:
            notes.append(f"{subject} has no known sign: {winner.cause} opposes {tied.cause}.")
        elif opposed:
            sign = "positive" if winner.sign > 0 else "negative"
            notes.append(f"{subject} is {sign}: {winner.cause} outranks {opposed[0].cause}.")
    build = Model if keep is None else keep.replace
    nodes = (*web.species, *cues)
    return build(nodes=nodes, links=links, title=web.title, notes=notes, cues=cues, web=web)


def _effects(web: FoodWeb) -> Iterator[_Effect]:
    for predator, prey in web.eats:
        yield _Effect(_STRUCTURE, prey, predator, +1, "the feeding link")
        yield _Effect(_STRUCTURE, predator, prey, -1, "the feeding link")
    for name in web.self_limited:
        yield _Effect(_STRUCTURE, name, name, -1, "self-limitation")
    for cue in web.cues:
        if web.timing == "delayed":
            yield _Effect(_STRUCTURE, cue.name, cue.name, -1, "the cue's decay")
            for releaser in cue.releasers:
                yield _Effect(_STRUCTURE, releaser, cue.name, +1, "the cue's release")
            yield from _modifications(cue, cue.name)
        else:
            for releaser in cue.releasers:
                yield from _modifications(cue, releaser)


def _modifications(cue: Cue, source: str) -> Iterator[_Effect]:
    for rank, links, change, word in (
        (_DEFENCE, cue.defends, -1, "the defence against"),
        (_SIDE_EFFECT, cue.suppresses, -1, "the suppression of"),
        (_SIDE_EFFECT, cue.enhances, +1, "the enhancement of"),
    ):
        for link in links:
            cause = f"{word} {link}"
            yield _Effect(rank, source, link.prey, -change, cause)
            # A releaser that turns to other prey harms that prey and gains nothing by it.
            if not (change > 0 and link.predator in cue.releasers):
                yield _Effect(rank, source, link.predator, change, cause)
