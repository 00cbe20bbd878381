"""Which of an edge's attributes give its sign, its weight and its direction."""

import re
from typing import NamedTuple

from loopan.formats import link_types
from loopan.formats.link_types import Types
from loopan.formats.tabular.grid import MISSING, bare, is_value

_SIGN_KEYS = ("sign", "polarity", "effect")
_TYPE_KEYS = (
    *("type", "interaction", "interactiontype", "linktype", "relationship", "link", "arrow"),
    *("relation", "edgetype", "connectiontype"),
)
_LOOSE_KEYS = ("label", "direction", "description")  # these count only if they hold signs
DETAIL_KEYS = ("uncertain", "dashes", "pair", "inclusion", "low", "high", "dist", "distribution")
KIND_KEYS = (*_SIGN_KEYS, *_TYPE_KEYS)
WEIGHT_KEYS = ("strength", "weight", "influence", "value")

_NO_KIND = {*MISSING, "Directed", "directed"}  # Gephi gives that type to every edge
BOTH_WAYS = ("mutual", "both", "bidirectional", "twoway", "reciprocal", "<->")
ONE_WAY = ("directed", "forward", "oneway", "->")
_DIRECTIONS = (*ONE_WAY, "undirected", "reversed", "backward", *BOTH_WAYS)

Values = dict[str, str]


class Edge(NamedTuple):
    """An edge and its attributes, as text under their `link_types.key`."""

    place: str
    source: str
    target: str
    values: Values


class Keys(NamedTuple):
    """Which keys hold the kind of a link, its weight, its doubt and its direction."""

    present: set[str]
    kinds: list[str]
    weight: str
    doubt: str
    direction: str

    @classmethod
    def of(cls, edges: list[Edge], types: Types) -> "Keys":
        present = {key for edge in edges for key in edge.values}

        def given(key: str) -> set[str]:
            values = {edge.values.get(key, "") for edge in edges} if key in present else set()
            return values - {"", *_NO_KIND}

        order = (*_TYPE_KEYS, *_SIGN_KEYS) if types else KIND_KEYS
        chosen = [key for key in order if given(key)][:1]
        if chosen == ["sign"] and given("type") and not all(x.values.get("sign") for x in edges):
            chosen.append("type")
        weight = next((key for key in WEIGHT_KEYS if key in present), "")
        signed = any_negative(edges, weight)
        if chosen and not types and not any(map(_is_known, given(chosen[0]))):
            elsewhere = [key for key in (*order, *_LOOSE_KEYS) if _are_signs(given(key))]
            chosen = elsewhere[:1] or ([] if signed else chosen)
        elif not (chosen or signed):
            chosen = [key for key in _LOOSE_KEYS if _are_signs(given(key))][:1]
            chosen = chosen or [key for key in _SIGN_KEYS if key in present][:1]
        if not (signed or types or (chosen and any(map(_is_known, given(chosen[0]))))):
            others = sorted(present - {*DETAIL_KEYS})
            chosen = [key for key in others if _holds_both_signs(edges, key)][:1] or chosen
            weight = next((key for key in WEIGHT_KEYS if key in present - {*chosen}), "")
        from_qpress = {"group", "type"} <= present and all(
            kind.upper() in ("P", "N", "U", "Z") for kind in given("type")
        )
        directed = any(link_types.key(value) in _DIRECTIONS for value in given("direction"))
        is_own = (directed or not given("direction")) and "direction" not in chosen
        direction = "direction" if is_own else ""
        return cls(present, chosen, weight, "group" if from_qpress else "importance", direction)

    def kind(self, values: Values) -> str:
        given = (values.get(key) for key in self.kinds)
        return next((kind for kind in given if kind and kind not in _NO_KIND), "")


def _is_known(kind: str) -> bool:
    return is_value(kind) or bool(link_types.built_in(kind)) or kind.lower() in _DIRECTIONS


def _are_signs(values: set[str]) -> bool:
    """Whether all of `values` are signs, and not all of them numbers that may be ids."""
    if not all(is_value(value) or link_types.polarity(value) for value in values):
        return False
    return any(not value[0].isdigit() for value in values)


def _holds_both_signs(edges: list[Edge], key: str) -> bool:
    """Whether each edge has a plain sign under `key`, which says what it is whatever its name."""
    marks = set()
    for value in {edge.values.get(key, "") for edge in edges}:
        stated = link_types.polarity(value)
        if not stated or stated.strength not in (None, 1):
            return False
        marks.add(stated.mark)
    return marks >= {">", "*"}


def are_codes(numbers: set[str], keys: Keys) -> bool:
    """Whether `numbers` stand for kinds of link, as 1 for activation and 2 for inhibition do."""
    whole = {re.sub(r"\.0*$", "", text) for text in numbers}
    if not whole or not all(map(str.isdigit, whole)) or keys.kinds == ["effect"]:
        return False
    return not whole <= ({"0", "1"} if keys.kinds[0] in _SIGN_KEYS else {"1"})


def state_signs(edges: list[Edge]) -> bool:
    """Whether the attributes give signs, and not only weights that may be mere amounts."""
    keys = Keys.of(edges, None)
    return any(keys.kind(edge.values) for edge in edges) or any_negative(edges, keys.weight)


def stated_mark(edge: Edge) -> str | None:
    """The mark of the effect that the attributes of one edge give, if they do."""
    keys = Keys.of([edge], None)
    stated = link_types.polarity(keys.kind(edge.values))
    if stated:
        return stated.mark
    return "*" if any_negative([edge], keys.weight) else None


def any_negative(edges: list[Edge], key: str) -> bool:
    """Whether any edge has a negative value under `key`."""
    return any(bare(edge.values.get(key, "")).startswith("-") for edge in edges)
