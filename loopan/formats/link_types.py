"""The types of link that edge lists name, each of which stands for an arrow."""

import re
from collections.abc import Mapping

from loopan.errors import InputError, listing
from loopan.formats import qpress
from loopan.formats.qpress import Arrow
from loopan.formats.tabular.grid import bare

Types = Mapping[str, str] | None

_SIGNS = {  # with QPress's letters
    "->": ("+", "p", "pos", "positive"),
    "-*": ("-", "n", "neg", "negative"),
    "-<>": ("?", "u", "unknown"),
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
    for arrow, names in (*_SIGNS.items(), *_INTERACTIONS.items())
    for name in names
}


def key(label: object) -> str:
    """The name of a column, attribute or type without its case, spaces and punctuation."""
    text = bare(str(label).strip())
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
                f"--type {name}: {meaning!r} is neither an arrow, such as '->', '-*' or '<-*', "
                "nor a known type, such as predator-prey, competition or none"
            )
        arrows[key(name)] = arrow
    return arrows


def unknown_types(places: Mapping[str, str]) -> InputError:
    """The error that lists unknown types, each with the place where it first stands."""
    found = listing((f"{kind!r} ({place})" for kind, place in places.items()), 40)
    return InputError(
        f"unknown link type{'s' * (len(places) > 1)} {found}. Say what each means, as in "
        f"--type '{next(iter(places))}=->': -> if To gains, -* if To loses, <-* if From eats To, "
        "or none"
    )
