"""Graphviz's DOT, as QPress, LoopAnalyst, loopan and people write it."""

import re
from typing import TYPE_CHECKING

from loopan.errors import InputError
from loopan.formats import link_types
from loopan.formats.diagrams import arrowheads
from loopan.formats.diagrams.arrowheads import Line
from loopan.formats.diagrams.sketch import Sketch, colour_code, groups_by_member, pixel_scale
from loopan.formats.draft import Draft, at, tidy
from loopan.formats.options import Options
from loopan.formats.qpress import Arrow
from loopan.model import Model

if TYPE_CHECKING:
    from loopan.formats.diagrams.dot_syntax import Attributes, Graph

HEADER = re.compile(
    r"(?:\s++|//.*+|#.*+|/\*(?:(?!\*/)[\s\S])*+\*/)*+(?:strict\s++)?(?:di)?graph\b"
    r"""\s*+(?:"[^"\n]*+"|[\w. ]*+)\s*+\{""",
    re.IGNORECASE,
)
_HEADS = {1: "normal", -1: "dot", None: "odiamond"}
_MARKS = {
    "none": "",
    **dict.fromkeys(("normal", "vee", "open", "empty", "halfopen"), ">"),
    **dict.fromkeys(("dot", "circle", "tee"), "*"),
    **dict.fromkeys(("diamond", "ediamond"), "<>"),
}
_LABELS = ("sign", "polarity", "label", "xlabel", "headlabel", "taillabel")
_LABELS_IF_SIGNS = ("type", "interaction", "effect")


def parse(text: str, options: Options) -> Model:
    """The model of a graph. Nodes go by their label, and clusters are groups."""
    arrowheads.check_size(text, ["->"])
    from loopan.formats.diagrams import dot_syntax

    graph = dot_syntax.parse(text)
    draft = Draft(blend=options.mixed_as_unknown)
    visible = {key: x for key, x in graph.nodes.items() if "invis" not in x.get("style", "")}
    linked = {end for x in graph.edges if _is_visible(x.attributes) for end in (x.source, x.target)}
    nodes = {key: x for key, x in graph.nodes.items() if key in visible or key in linked}
    names = draft.declare_all((k, x.get("label", "").replace("\\N", k)) for k, x in nodes.items())
    lines = []
    for number, source, target, stated in graph.edges:
        if _is_visible(stated):
            with at(place := f"line {number}"):
                drawn = _arrow(stated, graph.directed), _label(stated), stated.get("color", "")
            lines.append(Line(place, names[source], names[target], *drawn))
    if lines and not (graph.directed or any(line.arrow.effects for line in lines)):
        raise InputError("the graph is undirected, so it does not say who affects whom")
    arrowheads.add_all(draft, lines, options)
    return draft.model(
        title=tidy(graph.attributes.get("label", "")),
        cues=[names[key] for key in names if nodes[key].get("class") == "cue"],
        **_sketch(graph, names).fields(),
    )


def _is_visible(stated: "Attributes") -> bool:
    return "invis" not in stated.get("style", "")


def _arrow(stated: "Attributes", directed: bool) -> Arrow:
    """The heads that are drawn, and a tail that its author meant to be."""
    usual = "both" if "arrowtail" in stated else "forward" if directed else "none"
    direction = stated.get("dir", usual).lower()
    tail = _mark(stated.get("arrowtail", "normal")) if direction in ("both", "back") else ""
    head = _mark(stated.get("arrowhead", "normal")) if direction in ("both", "forward") else ""
    style = stated.get("style", "")
    from_qpress = {"arrowtail", "arrowhead"} <= stated.keys() and style in ("bold", "NA")
    return Arrow(tail, head, "dashed" in style or "dotted" in style or from_qpress)


def _mark(shape: str) -> str:
    """The mark of a head, whether it is open or halved."""
    shape = shape.strip().lower() or "normal"
    mark = _MARKS.get(shape, _MARKS.get(re.sub("^o?[lr]?", "", shape)))
    if mark is None:
        raise InputError(
            f"unknown arrowhead {shape!r:.40}; draw normal for a positive effect, "
            "dot or tee for a negative one and diamond for an unknown sign"
        )
    return mark


def _label(stated: "Attributes") -> str:
    """The label that is a sign, or else the first. A weight is for layout, unless negative."""
    labels = [text for key in _LABELS if (text := arrowheads.label_of(stated.get(key, "")))]
    labels += [x for key in _LABELS_IF_SIGNS if link_types.polarity(x := stated.get(key, ""))]
    labels += [weight] if (weight := stated.get("weight", "")).startswith("-") else []
    signs = {found.mark: text for text in labels if (found := link_types.polarity(text))}
    if len(signs) > 1:
        raise InputError("the labels of the edge give different signs; draw an edge for each")
    return next(iter([*signs.values(), *labels]), "")


def _sketch(graph: "Graph", names: dict[str, str]) -> Sketch:
    sketch = Sketch()
    for key, name in names.items():
        stated = graph.nodes[key]
        x, y, *_ = [*stated.get("pos", "").rstrip("!").split(","), ""]
        sketch.place(name, x, y[1:] if y.startswith("-") else f"-{y}")
        sketch.group(name, graph.clusters.get(key, ""))
        filled = "filled" in stated.get("style", "")
        sketch.paint(name, stated.get("fillcolor", stated.get("color", "")) if filled else "")
    return sketch


def write(model: Model) -> str:
    """`model` in DOT: arrows are positive, dots negative, and dashed links uncertain."""
    lines = [f"label={_quoted(model.title)}"] if model.title else []
    if model.positions:
        lines.append(f"inputscale={72 / pixel_scale(model):.12f}".rstrip("0").rstrip("."))
    groups = groups_by_member(model)
    for name in model.nodes:
        settings = ["shape=box", "class=cue"] if name in model.cues else []
        if name in model.positions:
            x, y = model.positions[name]
            settings.append(f'pos="{x!r},{0 - y!r}!"')  # Graphviz's y grows upwards
        if name in groups and groups[name].colour:
            settings += ["style=filled", f'fillcolor="{colour_code(groups[name])}"']
        lines.append(_quoted(name) + (f" [{', '.join(settings)}]" if settings else ""))
    for number, group in enumerate(model.groups, 1):
        members = "".join(f"; {_quoted(name)}" for name in group.members)
        lines.append(f"subgraph cluster_{number} {{ label={_quoted(group.name)}{members} }}")
    for link in model.links:
        style = f"arrowhead={_HEADS[link.sign]}{', style=dashed' if link.uncertain else ''}"
        lines.append(f"{_quoted(link.source)} -> {_quoted(link.target)} [{style}]")
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _quoted(text: str) -> str:
    for special, escaped in (("\\", r"\\"), ('"', r"\""), ("\n", r"\n")):
        text = text.replace(special, escaped)
    # Graphviz reads entities in any label.
    return '"' + (text.replace("&", "&amp;") if ";" in text else text) + '"'
