"""GraphML, plain or as yEd draws it.

networkx writes it. Its reader drops nested graphs, defaults and the direction of single edges,
so the elements are walked here.
"""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from loopan.errors import InputError
from loopan.formats import edge_attributes, edge_keys, link_types
from loopan.formats.diagrams import arrowheads, yed
from loopan.formats.diagrams.sketch import Sketch, colour_code, groups_by_member
from loopan.formats.draft import Draft, tidy
from loopan.formats.edge_keys import Edge, Values
from loopan.formats.options import Options
from loopan.model import Model

_TRUTH = re.compile('<data key="(?:uncertain|cue)">(?:True|False)')
_NOT_XML = re.compile("[\x00-\x1f\ufffe\uffff]")
_TRUE = ("true", "1")


class _Keys:
    """The attributes that a file declares, with their defaults."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str | None, str] = {}
        self._defaults: dict[str, Values] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.iterfind("key"):
            name = "" if key.get("yfiles.type") else key.get("attr.name") or key.get("id", "")
            self._names[key.get("id")] = name = link_types.key(name)
            default = key.findtext("default", "").strip()
            for tag, defaults in self._defaults.items():
                if name and default and key.get("for", "all") in (tag, "all"):
                    defaults[name] = default

    def values(self, item: Element) -> Values:
        """The attributes of a graph, node or edge."""
        values = dict(self._defaults[item.tag])
        for data in item.iterfind("data"):
            name = self._names.get(data.get("key"), link_types.key(data.get("key", "")))
            if name and (text := (data.text or "").strip()):
                values[name] = text
        return values


class _Node(NamedTuple):
    element: Element
    values: Values
    group: str

    @property
    def id(self) -> str:
        return self.element.get("id", "")

    @property
    def label(self) -> str:
        stated = (self.values.get(key, "") for key in ("label", "name", "sharedname", "vname"))
        return yed.node_label(self.element) or next(filter(None, stated), "")

    @property
    def is_box(self) -> bool:
        return yed.is_box(self.element) or self.element.find("graph/node") is not None


def parse(root: Element, options: Options) -> Model:
    """The model of a document. Nodes go by their label or name, or else their id."""
    if len(graphs := root.findall("graph")) != 1:
        raise InputError(f"the file holds {len(graphs)} graphs, and a model is one")
    if root.find(".//hyperedge") is not None:
        raise InputError("a hyperedge does not say who affects whom; draw an edge for each effect")
    keys, draft = _Keys(root), Draft(blend=options.mixed_as_unknown)
    nodes = _variables(draft, list(_nodes(graphs[0], keys)), root)
    names = draft.declare_all((node.id, node.label) for node in nodes)
    _add_edges(draft, list(_edges(root, keys, names)), options)
    about = keys.values(graphs[0])
    return draft.model(
        title=about.get("title") or about.get("name", ""),
        cues=[names[node.id] for node in nodes if node.values.get("cue", "").lower() in _TRUE],
        **_sketch(nodes, names).fields(),
    )


def _nodes(graph: Element, keys: _Keys, group: str = "") -> Iterator[_Node]:
    for element in graph.iterfind("node"):
        yield (node := _Node(element, keys.values(element), group))
        for inner in element.iterfind("graph"):
            yield from _nodes(inner, keys, node.label or node.id)


def _variables(draft: Draft, nodes: list[_Node], root: Element) -> list[_Node]:
    """The nodes other than boxes around other nodes, which are groups."""
    if len({node.id for node in nodes} - {""}) < len(nodes):
        raise InputError("each node needs an id of its own")
    linked = {edge.get(end) for edge in root.iter("edge") for end in ("source", "target")}
    kept = []
    for node in nodes:
        name = tidy(node.label or node.id)
        if not node.is_box:
            kept.append(node)
        elif node.id not in linked:
            draft.remark("Boxes around variables are groups, and not variables", name)
        elif yed.is_box(node.element):
            raise InputError(f"an edge ends at the group {name!r}; attach it to a variable inside")
        else:
            draft.remark("Nodes that hold others and have links of their own are variables", name)
            kept.append(node)
    return kept


def _sketch(nodes: list[_Node], names: dict[str, str]) -> Sketch:
    sketch = Sketch()
    for node in nodes:
        name, values = names[node.id], node.values
        sketch.place(name, *(yed.box(node.element) or (values.get("x"), values.get("y"))))
        if {*"rgb"} <= values.keys() and name in sketch.positions:  # Gephi's y grows upwards
            x, y = sketch.positions[name]
            sketch.positions[name] = x, -y
        sketch.group(name, values.get("group") or node.group)
        sketch.paint(name, values.get("colour") or values.get("color") or yed.fill(node.element))
    return sketch


def _edges(root: Element, keys: _Keys, names: dict[str, str]) -> Iterator[tuple[Edge, Element]]:
    graphs = list(root.iter("graph"))
    for graph in graphs:
        by_default = graph.get("edgedefault", graphs[0].get("edgedefault"))
        for element in graph.iterfind("edge"):
            ends = element.get("source", ""), element.get("target", "")
            for end in ends:
                if end not in names:
                    raise InputError(f"an edge ends at {end!r}, but no node has that id")
            source, target = names[ends[0]], names[ends[1]]
            place = f"the edge from {source} to {target}"
            directed = element.get("directed", str(by_default == "directed")).lower() in _TRUE
            if not (directed or source == target or yed.has_arrows(element)):
                raise InputError(f"{place} is undirected, so it does not say who affects whom")
            yield Edge(place, source, target, keys.values(element)), element


def _add_edges(draft: Draft, found: list[tuple[Edge, Element]], options: Options) -> None:
    """Take the signs from the attributes, or else from the drawing."""
    edges = [edge for edge, _ in found]
    if any(yed.is_drawn(element) for _, element in found):
        lines = [yed.line(edge, element) for edge, element in found]
        labelled = any(line.is_signed or (line.label and options.types) for line in lines)
        if not edge_keys.Keys.of(edges, None).weight:  # words or colours may be all that there is
            labelled |= any(x.label for x in lines) or len({x.colour for x in lines}) > 1
        if labelled and not edge_keys.state_signs(edges):
            arrowheads.add_all(draft, lines, options)
            _note_ignored(draft, {key for edge in edges for key in edge.values})
            return
        edges = list(map(yed.with_drawing, edges, lines))
    _note_ignored(draft, edge_attributes.add_all(draft, edges, options))


def _note_ignored(draft: Draft, keys: set[str]) -> None:
    for key in sorted(keys - {"id"}):
        draft.remark("Edge attributes that were ignored", key)


def spell(name: str) -> str:
    """The nearest text to `name` that XML can hold."""
    return _NOT_XML.sub("_", tidy(name))


def write(model: Model) -> str:
    """`model` as GraphML. A link of unknown sign has the type ``unknown`` in place of a sign."""
    import networkx as nx

    found = model.to_networkx()
    found.graph["title"] = spell(model.title)
    for name, (x, y) in model.positions.items():
        found.nodes[name].update(x=x, y=y)
    for name, group in groups_by_member(model).items():
        found.nodes[name]["group"] = spell(group.name)
        if group.colour:
            found.nodes[name]["colour"] = colour_code(group)
    for *_, data in found.edges(data=True):
        if data["sign"] is None:
            del data["sign"]
            data["type"] = "unknown"
        if "inclusion" in data:
            data.setdefault("uncertain", False)
        if "range" in data:
            data["low"], data["high"] = data.pop("range")
        data.update(
            {x: float(data[x]) for x in ("strength", "inclusion", "low", "high") if x in data}
        )
    out = io.BytesIO()
    nx.write_graphml_xml(found, out, named_key_ids=True)
    # networkx spells truth values as Python does, and GraphML as XML Schema does.
    return _TRUTH.sub(lambda found: found[0].lower(), out.getvalue().decode())
