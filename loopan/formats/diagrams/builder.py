"""The JSON of Digraph Builder, which qmm reads."""

import json
import math
import re
from typing import Any

from loopan.errors import InputError
from loopan.formats import edge_attributes, edge_keys
from loopan.formats.diagrams.sketch import Sketch, colour_code, groups_by_member, pixel_scale
from loopan.formats.draft import Draft, at, tidy
from loopan.formats.fields import each, optional, required
from loopan.formats.options import Options
from loopan.formats.tabular.grid import text_of
from loopan.model import Link, Model

_ID = "text or a number"
_SIGNS = {"triangle": 1, "circle": -1}
_STATED = ("sign", "dist", "range", "inclusion")
_BETA = re.compile(r"beta\((\d{1,9}(?:\.\d+)?), ?(\d{1,9}(?:\.\d+)?)\)")
_SPACING = 40


def parse(data: dict[str, Any], options: Options) -> Model:
    """The model of a file. As in qmm, dashed links in both directions are a pair."""
    draft = Draft(blend=options.mixed_as_unknown)
    nodes = []
    for position, node in enumerate(each(data, "nodes", "a table"), 1):
        with at(f"node {position}"):
            nodes.append((_id(node, "id"), text_of(optional(node, "label", _ID))))
    names = draft.declare_all(nodes)
    if "edges" not in data:
        raise InputError("the key 'edges' is missing")
    listed = []
    for position, edge in enumerate(each(data, "edges", "a table"), 1):
        with at(place := f"edge {position}"):
            ends = [_id(edge, end) for end in ("from", "to")]
            for end in ends:
                if end not in names:
                    raise InputError(f"no node has the id {end!r}")
            source, target = names[ends[0]], names[ends[1]]
            heads = _heads(edge)
            if "to" in heads or "from" not in heads:
                values = _values(edge, heads.get("to"))
                listed.append(edge_keys.Edge(place, source, target, values))
            if "from" in heads:
                unsigned = edge | {"sign": None} if heads["from"] and "to" in heads else edge
                values = _values(unsigned, heads["from"])
                listed.append(edge_keys.Edge(place, target, source, values))
    edge_attributes.add_all(draft, listed, options)
    meta = optional(data, "meta", "a table", {})
    drawing = _sketch(each(data, "nodes", "a table"), list(names.values()), meta.get("scale"))
    return draft.model(title=tidy(optional(meta, "title", "text", "")), **drawing.fields())


def _sketch(nodes: list[dict[str, Any]], names: list[str], scale: object) -> Sketch:
    sketch = Sketch()
    for node, name in zip(nodes, names, strict=True):
        sketch.place(name, node.get("x"), node.get("y"))
        sketch.group(name, text_of(node.get("group")))
        colour = node.get("color")
        sketch.paint(name, text_of(colour.get("background") if type(colour) is dict else colour))
    if list(sketch.positions.values()) == _ring(len(names)):  # which no author drew
        sketch.positions = {}
    elif isinstance(scale, int) and 1 < scale < 2**50:
        sketch.positions = {k: (x / scale, y / scale) for k, (x, y) in sketch.positions.items()}
    return sketch


def _heads(edge: dict[str, Any]) -> dict[str, str | None]:
    """The ends that have an arrowhead, each with its type if that is stated."""
    arrows = edge.get("arrows")
    if isinstance(arrows, str):
        return {end: None for end in ("to", "from") if end in arrows}
    heads: dict[str, str | None] = {}
    for end, head in optional(edge, "arrows", "a table", {}).items():
        if isinstance(head, dict) and head.get("enabled") is not False and head:
            heads[end] = optional(head, "type", "text")
        elif head is True:
            heads[end] = None
    return heads


def _id(item: dict[str, Any], key: str) -> str:
    return text_of(required(item, key, _ID))


def _values(edge: dict[str, Any], kind: str | None) -> dict[str, str]:
    stated = {key: edge[key] for key in _STATED if edge.get(key) is not None}
    if kind is not None:
        if kind.strip().lower() not in _SIGNS:
            raise InputError(
                f"unknown arrow type {kind!r}; a triangle is positive and a circle negative"
            )
        drawn = _SIGNS[kind.strip().lower()]
        if stated.setdefault("sign", drawn) != drawn:
            raise InputError(f"the sign {stated['sign']!r:.20} contradicts the arrow type {kind!r}")
    dashes = bool(edge.get("dashes", "inclusion" in stated))
    return edge_attributes.values_of({"sign": ""} | stated | {"dashes": dashes})


def _ring(size: int) -> list[tuple[float, float]]:
    radius = _SPACING * max(size, 4)
    angles = (i * (math.tau / size) for i in range(size))
    return [(round(radius * math.sin(x)), round(-radius * math.cos(x))) for x in angles]


def write(model: Model) -> str:
    """`model` as JSON, drawn as its author did or else in a ring. A strength becomes a range.

    The text is ASCII, for qmm opens it in the code page of the system.
    """
    positions = model.positions or dict(zip(model.nodes, _ring(len(model)), strict=True))
    scale, groups = pixel_scale(model), groups_by_member(model)
    nodes = []
    for name in model.nodes:
        node: dict[str, Any] = {"id": name, "label": name}
        if name in positions:
            node["x"], node["y"] = (scale * value for value in positions[name])
        if group := groups.get(name):
            node["group"] = group.name
            node |= {"color": colour_code(group)} if group.colour else {}
        nodes.append(node)
    links = [{"id": i, **_edge(link)} for i, link in enumerate(model.links, 1) if link.sign]
    meta = {"title": model.title} | ({"scale": scale} if scale > 1 else {})
    return json.dumps({"nodes": nodes, "edges": links, "meta": meta}, indent=2) + "\n"


def _edge(link: Link) -> dict[str, Any]:
    beta = _BETA.fullmatch(link.distribution or "")
    edge = {
        "from": link.source,
        "to": link.target,
        "sign": link.sign,
        "arrows": {"to": {"type": "triangle" if link.sign == 1 else "circle"}},
        "dashes": link.uncertain or None,
        "inclusion": link.inclusion if link.uncertain else None,
        "range": link.range or (link.strength and (link.strength, link.strength)),
        "dist": {"beta": [float(beta[1]), float(beta[2])]} if beta else link.distribution,
    }
    return {key: value for key, value in edge.items() if value is not None}
