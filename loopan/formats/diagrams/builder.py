"""The JSON of Digraph Builder, which qmm reads."""

import json
import math
import re
from typing import Any

from loopan.errors import InputError
from loopan.formats import edge_attributes
from loopan.formats.draft import Draft, at, tidy
from loopan.formats.fields import each, optional, required
from loopan.formats.tabular.grid import text_of
from loopan.model import Link, Model

_ID = "text or a number"
_SIGNS = {"triangle": 1, "circle": -1}
_STATED = ("sign", "dist", "range", "inclusion")
_BETA = re.compile(r"beta\((\d{1,9}(?:\.\d+)?), ?(\d{1,9}(?:\.\d+)?)\)")
_SPACING = 40


def parse(data: dict[str, Any]) -> Model:
    """The model of a file. As in qmm, dashed links in both directions are a pair."""
    draft = Draft()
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
            listed.append(
                edge_attributes.Edge(place, names[ends[0]], names[ends[1]], _values(edge))
            )
    edge_attributes.add_all(draft, listed)
    return draft.model(
        title=tidy(optional(optional(data, "meta", "a table", {}), "title", "text", ""))
    )


def _id(item: dict[str, Any], key: str) -> str:
    return text_of(required(item, key, _ID))


def _values(edge: dict[str, Any]) -> dict[str, str]:
    stated = {key: edge[key] for key in _STATED if edge.get(key) is not None}
    head = optional(optional(edge, "arrows", "a table", {}), "to", "a table", {})
    kind = optional(head, "type", "text")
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


def write(model: Model) -> str:
    """`model` as JSON, with its variables in a ring. A strength is a range of one value."""
    radius, step = _SPACING * max(len(model), 4), math.tau / len(model)
    nodes = [
        {
            "id": name,
            "label": name,
            "x": round(radius * math.sin(i * step)),
            "y": round(-radius * math.cos(i * step)),
        }
        for i, name in enumerate(model.nodes)
    ]
    links = [{"id": i, **_edge(link)} for i, link in enumerate(model.links, 1) if link.sign]
    data = {"nodes": nodes, "edges": links, "meta": {"title": model.title}}
    return json.dumps(data, indent=2, ensure_ascii=False) + "\n"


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
