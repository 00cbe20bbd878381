"""Graphviz's DOT, for drawing. loopan does not read it."""

from loopan.model import Model

_HEADS = {1: "normal", -1: "dot", None: "odiamond"}


def write(model: Model) -> str:
    """`model` in DOT: arrows are positive, dots negative, and dashed links uncertain."""
    lines = [f"label={_quoted(model.title)}"] if model.title else []
    for name in model.nodes:
        lines.append(_quoted(name) + (" [shape=box]" if name in model.cues else ""))
    for link in model.links:
        style = f"arrowhead={_HEADS[link.sign]}{', style=dashed' if link.uncertain else ''}"
        lines.append(f"{_quoted(link.source)} -> {_quoted(link.target)} [{style}]")
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _quoted(text: str) -> str:
    for special, escaped in (("\\", r"\\"), ('"', r"\""), ("\n", r"\n")):
        text = text.replace(special, escaped)
    # Graphviz reads entities in any label.
    return '"' + (text.replace("&", "&amp;") if ";" in text else text) + '"'
