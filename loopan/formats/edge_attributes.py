"""What the attributes of an edge mean, in edge lists, graphs and JSON alike."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from loopan.errors import InputError
from loopan.formats import limits, link_types
from loopan.formats.draft import Draft
from loopan.formats.edge_keys import (
    BOTH_WAYS,
    DETAIL_KEYS,
    KIND_KEYS,
    ONE_WAY,
    Edge,
    Keys,
    Values,
    any_negative,
    are_codes,
)
from loopan.formats.link_types import Types
from loopan.formats.options import Options
from loopan.formats.qpress import Arrow
from loopan.formats.tabular.grid import MISSING, is_value, number, text_of
from loopan.model import Link
from loopan.parameters import option

_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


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
    draft: Draft, edges: list[Edge], options: Options, decimal_comma: bool = False
) -> set[str]:
    """Add `edges` to `draft`, and return the keys that were not used."""
    keys = Keys.of(edges, options.types)
    if options.feeding and not keys.kinds:
        _add_meals(draft, edges, keys, options)
        return keys.present - {keys.weight}
    if edges and not (keys.kinds or keys.weight):
        raise InputError(
            "the links have no signs; give each a 'sign', a 'weight' or a 'type', "
            f"or give {option('feeding', True)} if they lead from prey to predator"
        )
    if options.feeding:
        draft.remark(f"{option('feeding')} was not used", "the links have signs or types")
    for key in {*keys.kinds} - {*KIND_KEYS, "label"}:
        draft.remark("The signs were taken from", repr(key))
    kinds = Counter(keys.kind(edge.values) for edge in edges)
    arrows = _arrows(edges, keys, kinds, options.types)
    limits.check(
        sum(arrows[x].effects * kinds[x] if x in arrows else kinds[x] for x in kinds),
        limits.LINKS,
        "links",
    )
    # Several interactions may bear on one effect, as when two species eat each other.
    draft.blend |= bool(options.types) or any(map(link_types.is_interaction, arrows))
    reader = _Reader(draft, keys, arrows, decimal_comma)
    for edge in edges:
        with draft.at(edge.place):
            reader.add(edge)
    if not (keys.kinds and keys.weight == "strength"):
        draft.drop_unit_strengths()
    amounts = keys.kinds[:1] not in (["sign"], ["polarity"]) and all(
        not kind or (kind[0].isdigit() and kind not in arrows) for kind in kinds
    )
    if amounts and len(edges) > 1 and not any_negative(edges, keys.weight):
        draft.remark(
            "No weight is negative, so every link was taken as a positive effect",
            f"if they are flows from prey to predator, give {option('feeding', True)}",
        )
    return keys.present - {*keys.kinds, keys.weight, keys.doubt, keys.direction, *DETAIL_KEYS}


def _add_meals(draft: Draft, edges: list[Edge], keys: Keys, options: Options) -> None:
    if any_negative(edges, keys.weight):
        raise link_types.signed_feeding()
    meals = []
    for edge in edges:
        ends = draft.mention(edge.source), draft.mention(edge.target)
        with draft.at(edge.place):
            if number(edge.values.get(keys.weight) or "1") != 0:
                meals.append(ends)
    draft.add_meals(meals, options.predators_first, "the links start at")


def _arrows(edges: list[Edge], keys: Keys, kinds: Iterable[str], types: Types) -> dict[str, Arrow]:
    """The arrow of each of `kinds` that is not a signed number."""
    own = link_types.own(types)
    arrows = {kind: own.get(link_types.key(kind)) or link_types.built_in(kind) for kind in kinds}
    unknown = {kind for kind in kinds if not (arrows[kind] or is_value(kind))}
    if are_codes({kind for kind in kinds if kind and is_value(kind)}, keys):
        unknown |= {kind for kind in kinds if kind and not arrows[kind]}
    if unknown:
        places: dict[str, str] = {}
        for edge in edges:
            if (kind := keys.kind(edge.values)) in unknown:
                places.setdefault(kind, edge.place)
        raise link_types.unknown_types(places)
    return {kind: arrow for kind, arrow in arrows.items() if arrow}


class _Reader(NamedTuple):
    """Turns one edge after another into links."""

    draft: Draft
    keys: Keys
    arrows: dict[str, Arrow]
    decimal_comma: bool

    def add(self, edge: Edge) -> None:
        values = {
            key: value for key, value in edge.values.items() if value and value not in MISSING
        }
        source, target = self.draft.mention(edge.source), self.draft.mention(edge.target)
        arrow, weight = self._arrow_and_weight(values)
        details = self._details(edge, values)
        mutual = self._is_mutual(values) and source != target
        if mutual and arrow and arrow.effects == 2:
            mutual = False  # its type gives both effects
        together: Hashable = None if "pair" in details else values.get("pair")
        if "pair" not in values and ("dashes" in values or mutual or (arrow and arrow.effects > 1)):
            together = frozenset((source, target))
        details["uncertain"] |= bool(arrow and arrow.uncertain)
        for ends in [(source, target), (target, source)][: 1 + mutual]:
            if arrow is None or weight == 0:
                self.draft.add_weighted(*ends, weight, together, **details)
                continue
            for link in self._links(arrow, *ends):
                self.draft.add(replace(link, strength=weight and abs(weight), **details), together)

    def _is_mutual(self, values: Values) -> bool:
        """Whether the edge goes both ways, as Kumu's column Direction may say."""
        stated = values.get(self.keys.direction, "directed")
        direction = link_types.key(stated)
        if direction in (*ONE_WAY, *BOTH_WAYS):
            return direction in BOTH_WAYS
        arrow = self.arrows.get(self.keys.kind(values))
        if direction == "undirected" and arrow and arrow.effects == 2:
            return False
        raise InputError(
            f"the direction {stated!r:.40} does not say who affects whom; write directed or mutual"
        )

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
