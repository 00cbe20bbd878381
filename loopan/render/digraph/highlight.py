"""One loop standing out from the rest of a digraph."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from loopan.errors import InputError, unknown
from loopan.model import Model
from loopan.parameters import option
from loopan.render import style
from loopan.render.digraph.diagrams import Diagram, loop_keys
from loopan.render.digraph.scene import Box, Curve, Shape

if TYPE_CHECKING:
    from loopan.symbolic.feedback_loops import Loop

LoopLike: TypeAlias = "str | Sequence[str] | Loop"

MOST_MARKED = 6
"""How many loops one picture can mark: one for each colour."""

_FADED = 0.28
"""How much of its colour a shape outside the loop keeps."""


class Circuit(NamedTuple):
    """A loop that a model has. Its sign is 0 if that of a link is unknown."""

    name: str
    nodes: list[str]
    sign: int

    @property
    def steps(self) -> list[tuple[str, str]]:
        """The source and target of each link."""
        return list(zip(self.nodes, [*self.nodes[1:], self.nodes[0]], strict=True))

    @property
    def path(self) -> str:
        """The variables in order, and back to the first."""
        return " → ".join([*self.nodes, self.nodes[0]])


def circuit(model: Model, loop: LoopLike) -> Circuit:
    """The loop of `model` that has this name, or these variables in order."""
    found = Circuit(*_resolved(model, loop), sign=0)
    signs = []
    for source, target in found.steps:
        if not (link := model.link(source, target)):
            raise InputError(
                f"{option('loop')}: {source!r} has no effect on {target!r}; "
                "name the variables so that each affects the next, and the last the first"
            )
        signs.append(link.sign or 0)
    return found._replace(sign=math.prod(signs))


def highlighted(diagram: Diagram, model: Model, loop: Circuit) -> Diagram:
    """`diagram` with all but `loop` faded, and a caption that says which loop it is."""
    kind = ("loop of unknown sign", "positive loop", "negative loop")[loop.sign]
    caption = f"{loop.name + ', a' if loop.name else 'A'} {kind}: {loop.path}"
    keys = set(loop_keys(model, loop.nodes))
    rest = [faded(shape) for shape in diagram.shapes if keys.isdisjoint(shape.keys)]
    lit = [_strong(shape) for shape in diagram.shapes if not keys.isdisjoint(shape.keys)]
    # The mark at the unused end of a shared line must still cover the end of that line.
    shapes = sorted([*rest, *lit], key=lambda shape: not isinstance(shape, Curve))
    return diagram._replace(
        shapes=shapes, caption=". ".join(filter(None, [caption, diagram.caption]))
    )


def _resolved(model: Model, loop: LoopLike) -> tuple[str, list[str]]:
    """The name of a loop, if it is given by one, and its variables."""
    if isinstance(loop, str) and re.fullmatch(r"[Ll]\d{1,9}", loop):
        loop = _named(model, loop.upper())
    if isinstance(loop, str):
        loop = [loop] if loop in model.nodes else _split(loop)
    given = getattr(loop, "nodes", loop)
    if not isinstance(given, Sequence) or not given:
        raise InputError(
            f"{option('loop')} takes a name such as L3, or variables in order, not {loop!r}"
        )
    nodes = list(given[:-1] if len(given) > 1 and given[0] == given[-1] else given)
    for node in nodes:
        if node not in model.nodes:
            raise unknown("variable", node, model.nodes, option("loop"))
        if nodes.count(node) > 1:
            raise InputError(
                f"{option('loop')}: a loop visits no variable twice, but {node!r} is repeated"
            )
    return getattr(loop, "name", ""), nodes


def _split(text: str) -> list[str]:
    parts = re.split("->|→" if re.search("->|→", text) else ",", text)
    return [part.strip() for part in parts]


def _named(model: Model, name: str) -> "Loop":
    """Loops are numbered from the shortest, so the long ones need not be found."""
    from loopan.symbolic.feedback_loops import find_loops

    number = int(name[1:])
    for longest in range(1, len(model) + 1):
        if 0 < number <= len(loops := find_loops(model, longest)):
            return loops[number - 1]
        if not number:
            raise InputError(
                f"{option('loop')}: there is no {name}, for loops are numbered from L1"
            )
    raise InputError(
        f"{option('loop')}: there is no {name} among the model's {len(loops):,} loops; "
        "`loopan loops` lists them"
    )


def faded(shape: Shape) -> Shape:
    """`shape` in paler colours."""
    stroke, fill = (x and style.paler(x, _FADED) for x in (shape.stroke, shape.fill))
    return replace(shape, stroke=stroke, fill=fill)


def _strong(shape: Shape) -> Shape:
    return replace(shape, weight=2 * shape.weight) if isinstance(shape, Box | Curve) else shape
