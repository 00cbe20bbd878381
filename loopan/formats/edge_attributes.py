"""What the attributes of an edge mean, in edge lists, graphs and JSON alike."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from loopan.errors import InputError
from loopan.formats import link_types
from loopan.formats.draft import Draft, at
from loopan.formats.link_types import Types
from loopan.formats.qpress import Arrow
from loopan.formats.tabular.grid import MISSING, is_value, number, text_of
from loopan.model import Link

_SIGN_KEYS = ("sign", "polarity", "effect")
_TYPE_KEYS = ("type", "interaction", "interactiontype", "linktype", "relationship", "link", "arrow")
_DETAIL_KEYS = ("uncertain", "dashes", "pair", "inclusion", "low", "high", "dist", "distribution")
KIND_KEYS = (*_SIGN_KEYS, *_TYPE_KEYS)
WEIGHT_KEYS = ("strength", "weight", "influence", "value")

_NO_KIND = {*MISSING, "Directed"}  # Gephi gives that type to every edge
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}

Values = dict[str, str]


class Edge(NamedTuple):
    """An edge and its attributes, as text under their `link_types.key`."""

    place: str
    source: str
    target: str
    values: Values


def values_of(attributes: Mapping[Any, Any]) -> Values:
    """The attributes of an edge in a graph, as the cells of an edge list would hold them."""
    values = {link_types.key(name): value for name, value in attributes.items()}
    if values.get("sign", "") is None:
        values["sign"] = "?"
    if (span := values.pop("range", None)) is not None:
        values["low"], values["high"] = _two(span, "'range'")
    if isinstance(dist := values.get("dist"), dict):
        values["dist"] = "beta({},{})".format(*_two(dist.get("beta"), "the 'beta' of 'dist'"))
    return {name: text_of(value).strip() for name, value in values.items()}


def _two(numbers: object, subject: str) -> list[str]:
    if not isinstance(numbers, list | tuple) or len(numbers) != 2:
        raise InputError(f"{subject} must be two numbers, not {numbers!r:.60}")
    return list(map(text_of, numbers))


def add_all(
    draft: Draft, edges: list[Edge], types: Types = None, decimal_comma: bool = False
) -> set[str]:
    """Add `edges` to `draft`, and return the keys that were not used."""
    keys = _Keys.of(edges, types)
    if edges and not (keys.kinds or keys.weight):
        raise InputError("the links have no signs; give each a 'sign', a 'weight' or a 'type'")
    reader = _Reader(draft, keys, _arrows(edges, keys, types), decimal_comma)
    # Several interactions may bear on one effect, as when two species eat each other.
    draft.blend = bool(types) or any(map(link_types.is_interaction, reader.arrows))
    for edge in edges:
        with at(edge.place):
            reader.add(edge)
    if not (keys.kinds and keys.weight == "strength"):
        draft.drop_unit_strengths()
    return keys.present - {*keys.kinds, keys.weight, keys.doubt, *_DETAIL_KEYS}


class _Keys(NamedTuple):
    """Which keys hold the kind of a link, its weight, and whether it is in doubt."""

    present: set[str]
    kinds: list[str]
    weight: str
    doubt: str

    @classmethod
    def of(cls, edges: list[Edge], types: Types) -> "_Keys":
        present = {key for edge in edges for key in edge.values}
        order = (*_TYPE_KEYS, *_SIGN_KEYS) if types else KIND_KEYS
        chosen = [key for key in order if key in present][:1]
        if (
            chosen == ["sign"]
            and "type" in present
            and not all(x.values.get("sign") for x in edges)
        ):
            chosen.append("type")
        from_qpress = {"group", "type"} <= present and all(
            edge.values.get("type", "").upper() in (*"PNUZ", "") for edge in edges
        )
        weight = next((key for key in WEIGHT_KEYS if key in present), "")
        return cls(present, chosen, weight, "group" if from_qpress else "importance")

    def kind(self, values: Values) -> str:
        given = (values.get(key) for key in self.kinds)
        return next((kind for kind in given if kind and kind not in _NO_KIND), "")


def _arrows(edges: list[Edge], keys: _Keys, types: Types) -> dict[str, Arrow]:
    """The arrow of every kind among `edges` that is not a number."""
    own, places = link_types.own(types), dict[str, str]()
    for edge in edges:
        places.setdefault(keys.kind(edge.values), edge.place)
    arrows = {kind: own.get(link_types.key(kind)) or link_types.built_in(kind) for kind in places}
    if unknown := {x: place for x, place in places.items() if not (arrows[x] or is_value(x))}:
        raise link_types.unknown_types(unknown)
    return {kind: arrow for kind, arrow in arrows.items() if arrow}


class _Reader(NamedTuple):
    """Turns one edge after another into links."""

    draft: Draft
    keys: _Keys
    arrows: dict[str, Arrow]
    decimal_comma: bool

    def add(self, edge: Edge) -> None:
        values = {
            key: value for key, value in edge.values.items() if value and value not in MISSING
        }
        source, target = self.draft.mention(edge.source), self.draft.mention(edge.target)
        arrow, weight = self._arrow_and_weight(values)
        details = self._details(edge, values)
        together: Hashable = None if "pair" in details else values.get("pair")
        if "pair" not in values and ("dashes" in values or (arrow and arrow.tail and arrow.head)):
            together = frozenset((source, target))
        if arrow is None or weight == 0:
            self.draft.add_weighted(source, target, weight, together, **details)
            return
        details["uncertain"] |= arrow.uncertain
        for link in self._links(arrow, source, target):
            self.draft.add(replace(link, strength=weight and abs(weight), **details), together)

    def _arrow_and_weight(self, values: Values) -> tuple[Arrow | None, float | None]:
        kind, weight = self.keys.kind(values), self._number(values, self.keys.weight)
        arrow = self.arrows.get(kind)
        if kind and arrow is None:
            signed = number(kind, self.decimal_comma) or 0
            arrow = Arrow("", ">" if signed > 0 else "*" if signed else "")
            weight = weight if self.keys.weight else signed or None
        if weight and weight < 0 and arrow == Arrow("", ">"):
            raise InputError(f"the link is positive, but its {self.keys.weight} is {weight:g}")
        return arrow, weight

    def _links(self, arrow: Arrow, source: str, target: str) -> list[Link]:
        links = arrow.links(source, target)
        if source != target:
            if not links:
                self.draft.remark("Links of value 0 were left out", f"{source} to {target}")
            return links
        if {link.sign for link in links} == {1, -1}:
            self.draft.remark("Eating one's own kind is taken as a negative self-effect", source)
            return [Link(source, source, -1)]
        return list(dict.fromkeys(links))

    def _number(self, values: Values, key: str) -> float | None:
        return number(values[key], self.decimal_comma) if key in values else None

    def _details(self, edge: Edge, values: Values) -> dict[str, Any]:
        details: dict[str, Any] = {
            "uncertain": self._uncertain(edge, values),
            "inclusion": self._number(values, "inclusion"),
            "distribution": values.get("distribution") or values.get("dist"),
        }
        span = self._number(values, "low"), self._number(values, "high")
        if span.count(None) == 1:
            raise InputError("a range of strengths needs both 'low' and 'high'")
        if None not in span:
            details["range"] = span
        # QPress numbers every line as a pair; only its uncertain two-way lines are one.
        if self.keys.doubt != "group" and re.fullmatch("-?[0-9]{1,18}", values.get("pair", "")):
            details["pair"] = int(values["pair"])
        return details

    def _uncertain(self, edge: Edge, values: Values) -> bool:
        if self.keys.doubt == "group":
            return bool(self._number(values, "group"))
        if values.get("importance", "").lower() == "unknown":
            ends = f"{edge.source} to {edge.target}"
            self.draft.remark("Links of unknown importance are taken as uncertain", ends)
            return True
        stated = values.get("uncertain") or values.get("dashes") or str("inclusion" in values)
        if stated.lower() not in _TRUTHS:
            raise InputError(f"'uncertain' must be yes or no, not {stated!r:.60}")
        return _TRUTHS[stated.lower()]
