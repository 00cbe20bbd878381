"""One loop standing out from the rest of a digraph."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from loopan.errors import InputError, unknown
from loopan.model import Model
from loopan.parameters import option
from loopan.render.digraph.diagrams import Diagram, loop_keys
from loopan.render.digraph.scene import Box, Curve, Shape

_FADED = 0.28
"""How much of its colour a shape outside the loop keeps."""


def highlighted(diagram: Diagram, model: Model, loop: Any) -> tuple[Diagram, str]:
    """`diagram` with all but `loop` faded, and a caption that says which loop it is."""
    name, nodes = _resolved(model, loop)
    signs = []
    for source, target in zip(nodes, [*nodes[1:], nodes[0]], strict=True):
        if not (link := model.link(source, target)):
            raise InputError(
                f"--loop: {source!r} has no effect on {target!r}; "
                "name the variables so that each affects the next, and the last the first"
            )
        signs.append(link.sign or 0)
    kind = ("loop of unknown sign", "positive loop", "negative loop")[math.prod(signs)]
    caption = f"{name + ', a' if name else 'A'} {kind}: {' → '.join([*nodes, nodes[0]])}"
    keys = set(loop_keys(model, nodes))
    rest = [_faded(shape) for shape in diagram.shapes if keys.isdisjoint(shape.keys)]
    lit = [_strong(shape) for shape in diagram.shapes if not keys.isdisjoint(shape.keys)]
    # The mark at the unused end of a shared line must still cover the end of that line.
    shapes = sorted([*rest, *lit], key=lambda shape: not isinstance(shape, Curve))
    return diagram._replace(shapes=shapes), caption


def _resolved(model: Model, loop: Any) -> tuple[str, list[str]]:
    """The name of a loop, if it is given by one, and its variables."""
    if isinstance(loop, str) and re.fullmatch(r"[Ll]\d{1,9}", loop):
        loop = _named(model, loop.upper())
    if isinstance(loop, str):
        loop = [loop] if loop in model.nodes else _split(loop)
    given = getattr(loop, "nodes", loop)
    if not isinstance(given, Sequence) or not given:
        raise InputError(f"--loop takes a name such as L3, or variables in order, not {loop!r}")
    nodes = list(given[:-1] if len(given) > 1 and given[0] == given[-1] else given)
    for node in nodes:
        if node not in model.nodes:
            raise unknown("variable", node, model.nodes, option("loop"))
        if nodes.count(node) > 1:
            raise InputError(f"--loop: a loop visits no variable twice, but {node!r} is repeated")
    return getattr(loop, "name", ""), nodes


def _split(text: str) -> list[str]:
    parts = re.split("->|→" if re.search("->|→", text) else ",", text)
    return [part.strip() for part in parts]


def _named(model: Model, name: str) -> Any:
    """Loops are numbered from the shortest, so the long ones need not be found."""
    from loopan.symbolic.feedback_loops import find_loops

    number = int(name[1:])
    for longest in range(1, len(model) + 1):
        if 0 < number <= len(loops := find_loops(model, longest)):
            return loops[number - 1]
        if not number:
            raise InputError(f"--loop: there is no {name}, for loops are numbered from L1")
    raise InputError(
        f"--loop: there is no {name} among the model's {len(loops):,} loops; "
        "`loopan loops` lists them"
    )


def _faded(shape: Shape) -> Shape:
    return replace(shape, stroke=_paler(shape.stroke), fill=_paler(shape.fill))


def _paler(colour: str | None) -> str | None:
    if colour is None:
        return None
    return "#" + bytes(round(255 - _FADED * (255 - x)) for x in bytes.fromhex(colour[1:])).hex()


def _strong(shape: Shape) -> Shape:
    return replace(shape, weight=2 * shape.weight) if isinstance(shape, Box | Curve) else shape
