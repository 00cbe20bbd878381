"""networkx graphs."""

from typing import TYPE_CHECKING

from loopan.errors import InputError
from loopan.formats import edge_attributes, edge_keys, limits
from loopan.formats.draft import Draft, at
from loopan.formats.options import Options
from loopan.model import Model

if TYPE_CHECKING:
    import networkx as nx


def parse(graph: "nx.Graph", options: Options) -> Model:
    """The model of a directed graph."""
    if not graph.is_directed():
        raise InputError("the graph is undirected, so it does not say who affects whom")
    limits.check(graph.number_of_edges(), limits.LINKS, "links")
    nodes = dict(graph.nodes(data=True))
    defaults = graph.graph.get("edge_default", {})
    listed = []
    draft = Draft(blend=options.mixed_as_unknown)
    names = {node: draft.declare(str(node)) for node in nodes}
    for source, target, data in graph.edges(data=True):
        with at(place := f"the edge from {names[source]} to {names[target]}"):
            values = edge_attributes.values_of(defaults | data)
        listed.append(edge_keys.Edge(place, names[source], names[target], values))
    for key in sorted(edge_attributes.add_all(draft, listed, options) - {"id"}):
        draft.remark("Edge attributes that were ignored", key)
    cues = [names[node] for node, data in nodes.items() if data.get("cue") is True]
    return draft.model(title=str(graph.graph.get("title") or graph.name), cues=cues)
