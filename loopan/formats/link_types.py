"""The types of link that edge lists name, each of which stands for an arrow."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from loopan.errors import InputError, listing
from loopan.formats import qpress
from loopan.formats.qpress import Arrow
from loopan.formats.tabular.grid import BOTH_SIGNS, MISSING, bare, is_value, number
from loopan.parameters import option

Types = Mapping[str, str] | None

_POSITIVE = (
    "+ pos positive plus same increase increases activation activates activate stimulation "
    "stimulates promotes addsto +ve upregulates positively positiveeffect positiveinfluence ➕ ⊕ ＋"
)
_NEGATIVE = (
    "- neg negative minus opposite decrease decreases reduces inhibition inhibits inhibit "
    "repression represses suppresses subtractsfrom -ve downregulates negatively negativeeffect "
    "negativeinfluence inverse ➖ ⊖"
)
_WORDS = {
    **dict.fromkeys(_POSITIVE.split(), ">"),
    **dict.fromkeys(_NEGATIVE.split(), "*"),
    **dict.fromkeys(("?", "unknown", *BOTH_SIGNS), "<>"),
}
_LETTERS = {  # QPress's, and the "same" and "opposite" of causal loop diagrams
    "->": ("p", "s"),
    "-*": ("n", "o", "-|"),
    "-<>": ("u",),
    "-": ("z", "zero", "none"),
}
_INTERACTIONS = {  # with the types of Raymond et al. (2011)
    "->": ("habitat",),
    "-*": ("limiting",),
    "<-": ("scavenging",),
    "<-*": ("predatorprey", "predation"),
    "*-*": ("competition",),
    "<->": ("mutualism",),
}
_ARROWS = {
    name: qpress.arrow(arrow)
    for arrow, names in (*_LETTERS.items(), *_INTERACTIONS.items())
    for name in names
} | {word: Arrow("", mark) for word, mark in _WORDS.items()}


class Polarity(NamedTuple):
    """The mark that a label stands for, and its strength if it is a number."""

    mark: str
    strength: float | None = None
    is_magnitude: bool = False
    """Whether it is a number without a sign, which may stand on a negative link."""


@lru_cache(1024)  # a file repeats a few labels on every link
def polarity(label: str) -> Polarity | None:
    """What `label` says of a link, if it is a sign, a word for one or a number."""
    text = bare(label.strip("()[]{}\"' \ufe0f"))
    if mark := _WORDS.get(key(text)) or {"s": ">", "o": "*"}.get(text.lower()):
        return Polarity(mark)
    if not text or text in MISSING or not is_value(text):
        return None
    value = number(text) or 0
    mark = ">" if value > 0 else "*" if value else ""
    return Polarity(mark, abs(value) or None, text[0] not in "+-" and value > 0)


def key(label: object) -> str:
    """The name of a column, attribute or type without its case, spaces and punctuation."""
    text = bare(str(label).strip())
    if text.strip("()") in ("+", "-"):
        return text.strip("()")
    if is_value(text) or text in ("+ve", "-ve"):
        return text.casefold()
    return re.sub(r"[\W_]", "", text).casefold() or text


def built_in(kind: str) -> Arrow | None:
    """The arrow that `kind` spells or names, if any."""
    spelt = qpress.arrow(kind) if qpress.arrows_in(kind) else None  # bare dashes are no arrow
    return _ARROWS.get(key(kind)) or spelt


def is_interaction(kind: str) -> bool:
    """Whether `kind` names an interaction, and is more than a word for a sign."""
    return any(key(kind) in names for names in _INTERACTIONS.values())


def own(types: Types) -> dict[str, Arrow]:
    """The arrows of the user's own types, by `key`."""
    if not isinstance(types, Mapping | None):
        raise InputError(
            f"types must map names to arrows, as in {{'grazing': '<-*'}}, not {types!r}"
        )
    arrows = {}
    for name, meaning in (types or {}).items():
        if (arrow := built_in(str(meaning).strip())) is None:
            raise InputError(
                f"{option('types')} {name}: {meaning!r} is neither an arrow, such as '->', '-*' or "
                "'<-*', nor a known type, such as predator-prey, competition or none"
            )
        arrows[key(name)] = arrow
    return arrows


def unknown_types(places: Mapping[str, str]) -> InputError:
    """The error that lists unknown types, each with the place where it first stands."""
    found = listing((f"{kind!r} ({place})" for kind, place in places.items()), 40)
    example = option("types", _Example({next(iter(places)): "->"}))
    return InputError(
        f"unknown link type{'s' * (len(places) > 1)} {found}. Say what each means, as in "
        f"{example}: -> if To gains, -* if To loses, <-* if From eats To, or none"
    )


class _Example(dict[str, str]):
    """Types as Python takes them, which as text are what the command line takes."""

    def __str__(self) -> str:
        return " ".join(f"{name}={arrow}" for name, arrow in self.items())


def signed_feeding() -> InputError:
    """The error for signs in what was said to be a record of who eats whom."""
    return InputError(
        f"the links have signs, so they do not say who eats whom; leave out {option('feeding')}"
    )
