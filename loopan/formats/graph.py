"""networkx graphs."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from loopan.errors import InputError
from loopan.formats import edge_attributes
from loopan.formats.draft import Draft, at
from loopan.formats.link_types import Types
from loopan.model import Model

if TYPE_CHECKING:
    import networkx as nx


def parse(graph: "nx.Graph", types: Types = None, labelled: bool = False) -> Model:
    """The model of a directed graph. With `labelled`, nodes go by their label or name."""
    if not graph.is_directed():
        raise InputError("the graph is undirected, so it does not say who affects whom")
    nodes = dict(graph.nodes(data=True))
    defaults = graph.graph.get("edge_default", {})
    listed = []
    draft = Draft()
    if labelled:
        by_id = draft.declare_all((node, _label(data)) for node, data in nodes.items())
        names = {node: by_id[str(node)] for node in nodes}
    else:
        names = {node: draft.declare(str(node)) for node in nodes}
    for source, target, data in graph.edges(data=True):
        with at(place := f"the edge from {names[source]} to {names[target]}"):
            values = edge_attributes.values_of(defaults | data)
        listed.append(edge_attributes.Edge(place, names[source], names[target], values))
    for key in sorted(edge_attributes.add_all(draft, listed, types) - {"id"}):
        draft.remark("Edge attributes that were ignored", key)
    cues = [names[node] for node, data in nodes.items() if data.get("cue") is True]
    return draft.model(title=str(graph.graph.get("title") or graph.name), cues=cues)


def _label(data: Mapping[str, Any]) -> str:
    return str(data.get("label") or data.get("name") or "")
