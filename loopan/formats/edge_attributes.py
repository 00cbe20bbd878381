"""What the attributes of an edge mean, in edge lists, graphs and JSON alike."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from loopan.errors import InputError
from loopan.formats import limits, link_types
from loopan.formats.draft import Draft
from loopan.formats.link_types import Types
from loopan.formats.options import Options
from loopan.formats.qpress import Arrow
from loopan.formats.tabular.grid import MISSING, bare, is_value, number, text_of
from loopan.model import Link
from loopan.parameters import option

_SIGN_KEYS = ("sign", "polarity", "effect")
_TYPE_KEYS = (
    *("type", "interaction", "interactiontype", "linktype", "relationship", "link", "arrow"),
    *("relation", "edgetype", "connectiontype"),
)
_LOOSE_KEYS = ("label", "direction", "description")  # these count only if they hold signs
_DETAIL_KEYS = ("uncertain", "dashes", "pair", "inclusion", "low", "high", "dist", "distribution")
KIND_KEYS = (*_SIGN_KEYS, *_TYPE_KEYS)
WEIGHT_KEYS = ("strength", "weight", "influence", "value")

_NO_KIND = {*MISSING, "Directed", "directed"}  # Gephi gives that type to every edge
_BOTH_WAYS = ("mutual", "both", "bidirectional", "twoway", "reciprocal")
_DIRECTIONS = ("directed", "undirected", *_BOTH_WAYS)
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
    draft: Draft, edges: list[Edge], options: Options, decimal_comma: bool = False
) -> set[str]:
    """Add `edges` to `draft`, and return the keys that were not used."""
    keys = _Keys.of(edges, options.types)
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
    if len(edges) > 1 and not state_signs(edges):
        draft.remark(
            "No weight is negative, so every link was taken as a positive effect",
            f"if they are flows from prey to predator, give {option('feeding', True)}",
        )
    return keys.present - {*keys.kinds, keys.weight, keys.doubt, keys.direction, *_DETAIL_KEYS}


def state_signs(edges: list[Edge]) -> bool:
    """Whether the attributes give signs, and not only weights that may be mere amounts."""
    keys = _Keys.of(edges, None)
    return any(keys.kind(edge.values) for edge in edges) or _any_negative(edges, keys.weight)


def stated_mark(edge: Edge) -> str | None:
    """The mark of the effect that the attributes of one edge give, if they do."""
    keys = _Keys.of([edge], None)
    stated = link_types.polarity(keys.kind(edge.values))
    if stated:
        return stated.mark
    return "*" if _any_negative([edge], keys.weight) else None


def _any_negative(edges: list[Edge], key: str) -> bool:
    return any(bare(edge.values.get(key, "")).startswith("-") for edge in edges)


def _add_meals(draft: Draft, edges: list[Edge], keys: "_Keys", options: Options) -> None:
    if _any_negative(edges, keys.weight):
        raise link_types.signed_feeding()
    meals = []
    for edge in edges:
        ends = draft.mention(edge.source), draft.mention(edge.target)
        with draft.at(edge.place):
            if number(edge.values.get(keys.weight) or "1") != 0:
                meals.append(ends)
    draft.add_meals(meals, options.predators_first, "the links start at")


class _Keys(NamedTuple):
    """Which keys hold the kind of a link, its weight, its doubt and its direction."""

    present: set[str]
    kinds: list[str]
    weight: str
    doubt: str
    direction: str

    @classmethod
    def of(cls, edges: list[Edge], types: Types) -> "_Keys":
        present = {key for edge in edges for key in edge.values}

        def given(key: str) -> set[str]:
            values = {edge.values.get(key, "") for edge in edges} if key in present else set()
            return values - {"", *_NO_KIND}

        order = (*_TYPE_KEYS, *_SIGN_KEYS) if types else KIND_KEYS
        chosen = [key for key in order if given(key)][:1]
        if chosen == ["sign"] and given("type") and not all(x.values.get("sign") for x in edges):
            chosen.append("type")
        weight = next((key for key in WEIGHT_KEYS if key in present), "")
        signed = _any_negative(edges, weight)
        if chosen and not types and not any(map(_is_known, given(chosen[0]))):
            elsewhere = [key for key in (*order, *_LOOSE_KEYS) if _are_signs(given(key))]
            chosen = elsewhere[:1] or ([] if signed else chosen)
        elif not (chosen or signed):
            chosen = [key for key in _LOOSE_KEYS if _are_signs(given(key))][:1]
            chosen = chosen or [key for key in _SIGN_KEYS if key in present][:1]
        from_qpress = {"group", "type"} <= present and all(
            kind.upper() in ("P", "N", "U", "Z") for kind in given("type")
        )
        directed = any(link_types.key(value) in _DIRECTIONS for value in given("direction"))
        direction = "direction" if directed or not given("direction") else ""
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


def _arrows(edges: list[Edge], keys: _Keys, kinds: Iterable[str], types: Types) -> dict[str, Arrow]:
    """The arrow of each of `kinds` that is not a signed number."""
    own = link_types.own(types)
    arrows = {kind: own.get(link_types.key(kind)) or link_types.built_in(kind) for kind in kinds}
    unknown = {kind for kind in kinds if not (arrows[kind] or is_value(kind))}
    if _are_codes({kind for kind in kinds if kind and is_value(kind)}, keys):
        unknown |= {kind for kind in kinds if kind and not arrows[kind]}
    if unknown:
        places: dict[str, str] = {}
        for edge in edges:
            if (kind := keys.kind(edge.values)) in unknown:
                places.setdefault(kind, edge.place)
        raise link_types.unknown_types(places)
    return {kind: arrow for kind, arrow in arrows.items() if arrow}


def _are_codes(numbers: set[str], keys: _Keys) -> bool:
    """Whether `numbers` stand for kinds of link, as 1 for activation and 2 for inhibition do."""
    whole = {re.sub(r"\.0*$", "", text) for text in numbers}
    if not whole or not all(map(str.isdigit, whole)) or keys.kinds == ["effect"]:
        return False
    return not whole <= ({"0", "1"} if keys.kinds[0] in _SIGN_KEYS else {"1"})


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
        if direction == "directed" or direction in _BOTH_WAYS:
            return direction in _BOTH_WAYS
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
