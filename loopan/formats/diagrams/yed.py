"""The graphics that yEd keeps in GraphML: labels, boxes and arrowheads."""

import html
import re
from xml.etree.ElementTree import Element

from loopan.errors import InputError
from loopan.formats import edge_keys, link_types
from loopan.formats.diagrams.arrowheads import Line, label_of
from loopan.formats.draft import tidy
from loopan.formats.edge_keys import Edge
from loopan.formats.qpress import Arrow

_MARKS = {
    "none": "",
    **dict.fromkeys(("standard", "delta", "white_delta", "plain", "short"), ">"),
    **dict.fromkeys(("concave", "convex"), ">"),
    **dict.fromkeys(("circle", "transparent_circle", "t_shape"), "*"),
    **dict.fromkeys(("diamond", "white_diamond"), "<>"),
}


def _setting(item: Element, tag: str, name: str, default: str = "") -> str:
    found = item.find(f"data//{tag}")
    return default if found is None else found.get(name, default)


def _labels(item: Element, tag: str) -> list[str]:
    return [text for label in item.iterfind(f"data//{tag}") if (text := _shown(label.text or ""))]


def _shown(label: str) -> str:
    if label.lstrip().lower().startswith("<html>"):
        label = html.unescape(re.sub("<[^<>]*>", "", re.sub(r"(?i)<(?:br|p)\b", " <", label)))
    return tidy(label)


def node_label(node: Element) -> str:
    """The first label of `node`, if it has any."""
    return next(iter(_labels(node, "NodeLabel")), "")


def is_box(node: Element) -> bool:
    """Whether `node` is a group, open or folded."""
    return "yfiles.foldertype" in node.attrib


def box(node: Element) -> list[str] | None:
    """The x, y, width and height of `node`."""
    if node.find("data//Geometry") is None:
        return None
    return [_setting(node, "Geometry", name, "0") for name in ("x", "y", "width", "height")]


def fill(node: Element) -> str:
    """The colour of `node`."""
    return _setting(node, "Fill", "color")


def has_arrows(edge: Element) -> bool:
    """Whether `edge` is drawn with a head."""
    return any(_setting(edge, "Arrows", end, "none") != "none" for end in ("source", "target"))


def is_drawn(edge: Element) -> bool:
    """Whether `edge` has graphics that may bear on its meaning."""
    return has_arrows(edge) or bool(_labels(edge, "EdgeLabel"))


def line(edge: Edge, element: Element) -> Line:
    """The edge as it is drawn. A head of no known meaning has an unknown sign."""
    heads = [_setting(element, "Arrows", *x) for x in (("source", "none"), ("target", "standard"))]
    labels = list(map(label_of, _labels(element, "EdgeLabel")))
    signs = [label for label in labels if link_types.polarity(label)]
    if len(set(signs)) > 1:
        raise InputError(f"{edge.place} has the signs {' and '.join(signs)}; draw an edge for each")
    odd = [head for head in heads if head not in _MARKS]
    dashed = _setting(element, "LineStyle", "type", "line") != "line"
    arrow = Arrow(_MARKS.get(heads[0], "<>"), _MARKS.get(heads[1], "<>"), dashed)
    if signs and odd:
        arrow = Arrow(arrow.tail and ">", arrow.head and ">", dashed)
    label = next(iter(signs or labels), "")
    colour = _setting(element, "LineStyle", "color")
    return Line(edge.place, edge.source, edge.target, arrow, label, colour)


def with_drawing(edge: Edge, drawn: Line) -> Edge:
    """An edge whose attributes hold the signs, with what only its drawing says."""
    tail, head, _ = drawn.arrow
    if tail and not head:
        edge = edge._replace(source=edge.target, target=edge.source)
    label = link_types.polarity(drawn.label)
    mark = label.mark if label and not label.is_magnitude else "*" * ((head or tail) == "*")
    if not mark or (tail and head):
        return edge
    stated = edge_keys.stated_mark(edge)
    if stated not in (None, mark):
        raise InputError(f"{edge.place}: its attributes and its drawing give different signs")
    return edge if stated else edge._replace(values=edge.values | {"sign": f"-{mark}"})
