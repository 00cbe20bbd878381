"""The links that follow from a food web's assumptions.

The rules are reconstructed from the text of Garay-Narváez and Ramos-Jiliberto (2009),
Ecological Complexity 6: 383–391, and set out in docs/method.md.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from loopan.errors import InputError, listing
from loopan.model.actors import Cue
from loopan.model.link import Link
from loopan.model.web import FoodWeb

# Where effects disagree on a sign, the lowest rank wins.
_STRUCTURE, _DEFENCE, _SIDE_EFFECT = range(3)


class Effect(NamedTuple):
    """One reason for a link. `given` names the uncertain cue without which it is absent."""

    rank: int
    source: str
    target: str
    sign: int
    cause: str
    given: str | None = None


def links_of(web: FoodWeb) -> tuple[list[Link], list[str]]:
    """The links of `web`, and notes on where precedence decided a sign."""
    by_ends = defaultdict(list)
    for effect in structure(web):
        by_ends[effect.source, effect.target].append(effect)
    for cue in web.cues:
        for source in _sources(web, cue):
            for effect in _modifications(cue, source):
                by_ends[source, effect.target].append(effect)
    uncertain = [cue for cue in web.cues if cue.uncertain]
    pairs = {cue.name: (number, cue.inclusion) for number, cue in enumerate(uncertain, 1)}
    links, notes = [], []
    for (source, target), effects in by_ends.items():
        subject = f"effect of {source} on {'itself' if source == target else target}"
        sign, reason = _sign(effects)
        if reason:
            notes.append(f"The {subject} {reason}.")
        given = _condition(effects, subject) if uncertain else None
        pair, inclusion = pairs[given] if given else (None, None)
        links.append(
            Link(source, target, sign, uncertain=bool(given), pair=pair, inclusion=inclusion)
        )
    return links, notes


def link_tally(web: FoodWeb) -> Iterator[int]:
    """A rising count of the links of `web`, ending in their number, without making any."""
    targets = defaultdict(set)
    for effect in structure(web):
        targets[effect.source].add(effect.target)
    yield (count := sum(map(len, targets.values())))
    for cue in web.cues:
        modified = {effect.target for effect in _modifications(cue, cue.name)}
        for source in _sources(web, cue):
            yield (count := count + len(modified - targets[source]))
            targets[source] |= modified


def _sign(effects: list[Effect]) -> tuple[int | None, str]:
    """The sign of effects together, and the reason for it if they disagree."""
    winner = min(effects, key=lambda effect: effect.rank)
    opposed = [effect for effect in effects if effect.sign != winner.sign]
    if tied := next((effect for effect in opposed if effect.rank == winner.rank), None):
        return None, f"has no known sign: {winner.cause} opposes {tied.cause}"
    if not opposed:
        return winner.sign, ""
    word = "positive" if winner.sign > 0 else "negative"
    return winner.sign, f"is {word}: {winner.cause} outranks {opposed[0].cause}"


def _condition(effects: list[Effect], subject: str) -> str | None:
    """The uncertain cue with which a link comes and goes; None if it is always the same.

    A link can only be present or absent with one cue, so any other dependence is refused.
    """
    cues = list(dict.fromkeys(effect.given for effect in effects if effect.given))
    certain = [effect for effect in effects if not effect.given]
    if not certain and len(cues) == 1:
        return cues[0]
    cases = ([x for x in effects if x.given in (None, cue)] for cue in cues)
    if certain and all(_sign(case)[0] == _sign(certain)[0] for case in cases):
        return None
    trouble = "changes its sign with" if certain else "comes with any of"
    raise InputError(
        f"the {subject} {trouble} the uncertain cue{'s' * (len(cues) > 1)} "
        f"{listing(map(repr, cues))}, which one uncertain link cannot express; "
        "use delayed timing, or compare models with and without the cue"
    )


def structure(web: FoodWeb) -> Iterator[Effect]:
    """Every effect of `web` but the modifications of feeding."""
    for predator, prey in web.eats:
        yield Effect(_STRUCTURE, prey, predator, +1, "the feeding link")
        yield Effect(_STRUCTURE, predator, prey, -1, "the feeding link")
    for name in (*web.self_limited, *(driver.name for driver in web.drivers)):
        yield Effect(_STRUCTURE, name, name, -1, "self-limitation")
    for driver in web.drivers:
        for sign, species in ((+1, driver.increases), (-1, driver.decreases)):
            yield from (Effect(_STRUCTURE, driver.name, x, sign, "the driver") for x in species)
    for cue in web.cues if web.timing == "delayed" else ():
        # The decay is certain: without it an absent cue would be a variable that never
        # returns to rest, and no draw without the cue could be stable.
        yield Effect(_STRUCTURE, cue.name, cue.name, -1, "the cue's decay")
        for releaser in cue.releasers:
            yield Effect(_STRUCTURE, releaser, cue.name, +1, "the cue's release", _given(cue))


def _given(cue: Cue) -> str | None:
    return cue.name if cue.uncertain else None


def _sources(web: FoodWeb, cue: Cue) -> Iterable[str]:
    return [cue.name] if web.timing == "delayed" else cue.releasers


def _modifications(cue: Cue, source: str) -> Iterator[Effect]:
    for rank, links, change, word in (
        (_DEFENCE, cue.defends, -1, "the defence against"),
        (_SIDE_EFFECT, cue.suppresses, -1, "the suppression of"),
        (_SIDE_EFFECT, cue.enhances, +1, "the enhancement of"),
    ):
        for link in links:
            cause = f"{word} {link}"
            yield Effect(rank, source, link.prey, -change, cause, _given(cue))
            # A releaser that turns to other prey harms that prey and gains nothing by it.
            if not (change > 0 and link.predator in cue.releasers):
                yield Effect(rank, source, link.predator, change, cause, _given(cue))
