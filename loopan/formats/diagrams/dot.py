"""Graphviz's DOT, for drawing. loopan does not read it."""

from loopan.formats.diagrams.sketch import colour_code, groups_by_member, pixel_scale
from loopan.model import Model

_HEADS = {1: "normal", -1: "dot", None: "odiamond"}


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
