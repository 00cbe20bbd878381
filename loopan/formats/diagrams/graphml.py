"""GraphML, through networkx."""

import io
import re
import warnings
from xml.etree.ElementTree import Element, tostring

from loopan.errors import InputError
from loopan.formats import graph, limits
from loopan.formats.draft import tidy
from loopan.formats.link_types import Types
from loopan.model import Model

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_TRUTH = re.compile('<data key="(?:uncertain|cue)">(?:True|False)')
_NOT_XML = re.compile("[\x00-\x1f\ufffe\uffff]")


def parse(root: Element, types: Types = None) -> Model:
    """The model of a GraphML document. Nodes go by their label or name, or else their id."""
    ids = [node.get("id") for node in root.iter("node")]
    limits.check(len(ids), limits.VARIABLES, "variables")
    if len(graphs := root.findall("graph")) != 1:
        raise InputError(f"the file holds {len(graphs)} graphs, and a model is one")
    known = set(ids)
    if len(known) < len(ids) or None in known:
        raise InputError("each node needs an id of its own")
    for edge in root.iter("edge"):
        for end in (edge.get("source"), edge.get("target")):
            if end not in known:
                raise InputError(f"an edge ends at {end!r}, but no node has that id")
        edge.attrib.pop("id", None)  # networkx would merge parallel edges of one id
    for node in root.iter("node"):
        _lift_label(root, node)
    import networkx as nx

    root.set("xmlns", _NAMESPACE)
    try:
        with warnings.catch_warnings(action="ignore"):
            found = nx.parse_graphml(tostring(root, "unicode"), force_multigraph=True)
    except Exception as error:  # networkx lets errors of many kinds through
        raise InputError(f"not valid GraphML: {error}") from error
    return graph.parse(found, types, labelled=True)


def _lift_label(root: Element, node: Element) -> None:
    """Turn the label that yEd keeps among a node's graphics into an attribute."""
    if label := node.findtext("data//NodeLabel"):
        if root.find("key[@id='yed']") is None:
            root.insert(
                0,
                Element(
                    "key", {"id": "yed", "for": "node", "attr.name": "label", "attr.type": "string"}
                ),
            )
        node.append(data := Element("data", key="yed"))
        data.text = label


def spell(name: str) -> str:
    """The nearest text to `name` that XML can hold."""
    return _NOT_XML.sub("_", tidy(name))


def write(model: Model) -> str:
    """`model` as GraphML. A link of unknown sign has the type ``unknown`` in place of a sign."""
    import networkx as nx

    found = model.to_networkx()
    found.graph["title"] = spell(model.title)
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
