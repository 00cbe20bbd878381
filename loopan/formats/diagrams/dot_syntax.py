"""The DOT language, parsed into nodes and edges with their attributes.

The grammar follows https://graphviz.org/doc/info/lang.html.
"""

import html
import re
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise, product
from typing import Any, NamedTuple

from lark import Lark, Token, Tree, UnexpectedInput

from loopan.errors import InputError
from loopan.formats import limits

_GRAMMAR = r"""
start: "strict"i? (DIGRAPH | GRAPH) [id] block
block: "{" (_statement ";"?)* "}"
_statement: defaults | setting | chain
defaults: (GRAPH | NODE | EDGE) attributes
setting: id "=" id
chain: _end (LINE _end)* [attributes]
_end: nodes | subgraph
nodes: node ("," node)*
node: id (":" id)*
subgraph: ["subgraph"i [id]] block
attributes: ("[" (attribute ("," | ";")?)* "]")+
attribute: id ["=" id]
id: BARE | HTML | STRING ("+" STRING)*

DIGRAPH: "digraph"i
GRAPH: "graph"i
NODE: "node"i
EDGE: "edge"i
LINE: "->" | "--"
BARE: /(?:-(?=[\d.])|#(?=[\da-f]{6}))?(?:[\w.]|[^\x00-\x7f\s])+/i
STRING: /"(?:[^"\\]|\\[\s\S])*"/
HTML: /<(?:[^<>]|<[^<>]*>)*>/
%ignore /\s+/ | /\/\/.*/ | /\/\*[\s\S]*?\*\// | /#(?![\da-fA-F]{6}\b).*/
"""
_ENDS_LINE = r"[ \t]*+(?P<rest>\[.*|;?[ \t]*+)$"
_NAME = r"""[^\s"{}\[\];=<>#/](?:(?!->|//)[^\n"{}\[\];=<>])*+"""
_EDGE_LINE = re.compile(rf"^[ \t]*+({_NAME})->[ \t]*+({_NAME}){_ENDS_LINE}", re.MULTILINE)
_NODE_LINE = re.compile(rf"^[ \t]*+({_NAME})(?P<rest>\[.*)$", re.MULTILINE)
_FROM_R = re.compile(r"edge \[dir=both,color=|setlinewidth\(")

Attributes = dict[str, str]


class Edge(NamedTuple):
    """An edge, with the defaults that held where it stands."""

    line: int
    source: str
    target: str
    attributes: Attributes


@dataclass
class Graph:
    """What a file states. `clusters` gives the label of the cluster that holds each node."""

    directed: bool
    attributes: Attributes = field(default_factory=dict)
    nodes: dict[str, Attributes] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    clusters: dict[str, str] = field(default_factory=dict)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic")


def parse(text: str) -> Graph:
    """The graph in `text`."""
    try:
        kind, _, block = _parser().parse(_with_names_quoted(text)).children
    except UnexpectedInput as error:
        lines = text.rstrip().split("\n")
        number = min(error.line, len(lines)) if error.line > 0 else len(lines)
        raise InputError(
            f"line {number}: not valid DOT at {lines[number - 1].strip()[:60]!r}; check its "
            "brackets, and put names with spaces or punctuation in double quotes"
        ) from None
    graph = Graph(str(kind).lower() == "digraph")
    _walk(graph, block, {"graph": graph.attributes, "node": {}, "edge": {}}, 0)
    return graph


def _with_names_quoted(text: str) -> str:
    """QPress and LoopAnalyst write names without quotes, even if they hold spaces."""
    from_r = bool(_FROM_R.search(text))
    quoted = set()

    def spelt(name: str) -> str:
        name = name.strip()
        if re.fullmatch(r"\w+", name) or (not from_r and re.search("[:,]", name)):
            return name
        quoted.add(name)
        return '"' + name.replace("\\", "\\\\") + '"'

    def node(found: re.Match[str]) -> str:
        is_name = from_r or found[1].strip() in quoted
        return f"{spelt(found[1])} {found['rest']}" if is_name else found[0]

    text = _EDGE_LINE.sub(lambda x: f"{spelt(x[1])} -> {spelt(x[2])} {x['rest']}", text)
    return _NODE_LINE.sub(node, text)


def _walk(graph: Graph, block: Any, defaults: dict[str, Attributes], depth: int) -> list[str]:
    """Add the statements of `block`, and return the nodes that it mentions."""
    limits.check(depth, limits.NESTING, "levels of nesting")
    mentioned: list[str] = []
    for statement in block.children:
        first, *_, last = statement.children
        if statement.data == "defaults":
            defaults[first.lower()].update(_attributes(last))
        elif statement.data == "setting":
            defaults["graph"][_text(first).lower()] = _text(last)
        else:
            mentioned += _add_chain(graph, statement, defaults, depth)
    return list(dict.fromkeys(mentioned))


def _add_chain(graph: Graph, chain: Any, defaults: dict[str, Attributes], depth: int) -> list[str]:
    *parts, listed = chain.children
    attributes = _attributes(listed)
    ends = [_nodes(graph, end, defaults, depth) for end in parts[::2]]
    for (sources, targets), line in zip(pairwise(ends), parts[1::2], strict=True):
        limits.check(len(graph.edges) + len(sources) * len(targets), limits.LINKS, "links")
        stated = defaults["edge"] | attributes
        graph.edges += [Edge(line.line, *pair, stated) for pair in product(sources, targets)]
    for node in ends[0] if len(ends) == 1 else ():
        graph.nodes[node].update(attributes)
    return [node for end in ends for node in end]


def _nodes(graph: Graph, end: Any, defaults: dict[str, Attributes], depth: int) -> list[str]:
    if end.data == "nodes":
        nodes = [_text(node.children[0]) for node in end.children]
        for node in nodes:
            graph.nodes.setdefault(node, dict(defaults["node"]))
        limits.check(len(graph.nodes), limits.VARIABLES, "variables")
        return nodes
    inner = {"graph": {}, "node": dict(defaults["node"]), "edge": dict(defaults["edge"])}
    nodes = _walk(graph, end.children[-1], inner, depth + 1)
    name = _text(end.children[0]) if end.children[0] else ""
    for node in nodes if name.startswith("cluster") else ():
        graph.clusters.setdefault(node, inner["graph"].get("label") or name)
    return nodes


def _attributes(listed: Any) -> Attributes:
    pairs = (attribute.children for attribute in listed.children) if listed else ()
    return {_text(key).lower(): _text(value) if value else "true" for key, value in pairs}


def _text(name: Tree[Token]) -> str:
    """An identifier as Graphviz shows it, with its line breaks as spaces."""
    tokens = list(map(str, name.children))
    if tokens[0].startswith("<"):
        return html.unescape(re.sub("<[^<>]*>", "", re.sub(r"(?i)<br\b", " <", tokens[0][1:-1])))
    if not tokens[0].startswith('"'):
        return tokens[0]
    escapes = {"\\": "\\", '"': '"', "\n": "", "n": " ", "l": " ", "r": " "}
    inner = "".join(token[1:-1] for token in tokens)
    text = re.sub(r"(?s)\\(.)", lambda found: escapes.get(found[1], found[0]), inner)
    return html.unescape(text) if ";" in text else text
