"""Several loops marked at once in a digraph, each in a colour of its own."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from loopan.errors import InputError
from loopan.loading import ModelLike, load
from loopan.model import Model
from loopan.model.names import check_names
from loopan.render import labels, style
from loopan.render.digraph import diagrams, geometry, highlight, notation, placement
from loopan.render.digraph.diagrams import Diagram, link_key, variable_key
from loopan.render.digraph.highlight import MOST_MARKED, Circuit, LoopLike
from loopan.render.digraph.page import SMALLEST_TEXT, Page
from loopan.render.digraph.scene import Box, Curve, Shape, Text
from loopan.render.picture import Picture

_COLOURS = (style.VERMILION, style.BLUE, style.GREEN, style.ORANGE, style.PURPLE, style.SKY)
_STRAND, _BUNDLE, _TAG_SIZE, _LONGEST_TAG = 2.6, 7.0, 10.0, 4


def mark_loops(
    model: ModelLike,
    loops: Mapping[str, LoopLike],
    *,
    only: Iterable[str] | None = None,
    self_effects: bool = False,
    width: float | None = None,
    height: float | None = None,
    caption: str = "",
) -> Picture:
    """The digraph of a model with some loops in colour, and the rest faded.

    Parameters
    ----------
    model, self_effects, width
        As in `draw`. A self-effect that is one of the `loops` is always shown.
    loops : mapping
        Up to six labels, each with a loop as `draw` takes it.
    only : iterable of str, optional
        The variables to draw, such as those of one block.
    height : float, optional
        The greatest height in centimetres. A long key is set smaller to keep within it.
    caption : str
        Small print above the key, such as what the labels mean.

    Returns
    -------
    Picture
        In the author's positions if names stay legible in them, or else in a fresh layout.

    Examples
    --------
    >>> picture = mark_loops("1I-3-D", {"A": ["x1", "x2", "k"], "B": ["x1", "x2"]}, width=12)
    >>> "B (negative): x1 → x2 → x1" in picture.svg
    True
    """
    page, whole = Page(width, height), load(model)
    if len(loops) > MOST_MARKED:
        raise InputError(f"at most {MOST_MARKED} loops can be told apart, not {len(loops)}")
    circuits = [highlight.circuit(whole, loop)._replace(name=x) for x, loop in loops.items()]
    part = whole if only is None else _part(whole, check_names(only, "variable"), circuits)
    steps = tuple(step for circuit in circuits for step in circuit.steps)
    key = _key(circuits)
    hidden = diagrams.hidden_self_effects(part, self_effects, steps)
    left_out = f"{len(part)} of the model's {len(whole)} variables are shown."
    caption = " ".join([caption, *[left_out] * (len(part) < len(whole)), *hidden.said]).strip()
    signs = diagrams.signs_key(hidden.shown)
    key |= {meaning: [*map(_inked, sample)] for meaning, sample in signs.items()}
    plan = placement.Plan(room=page.room(caption, key), stressed=steps)
    plan = plan._replace(fresh=not _legible_as_drawn(part, plan))
    diagram = diagrams.digraph(part.replace(groups=()), plan, hidden.shown)
    shapes = _marked(diagram, part, circuits)
    return page.picture(diagram._replace(shapes=shapes, key=key, caption=caption), part)


def _part(model: Model, names: tuple[str, ...], circuits: list[Circuit]) -> Model:
    kept = {model.nodes[model.index(name)] for name in names}
    for circuit in circuits:
        if outside := [name for name in circuit.nodes if name not in kept]:
            raise InputError(f"{circuit.name} passes through {outside[0]!r}, which is not drawn")
    return model.replace(
        nodes=[name for name in model.nodes if name in kept],
        links=[link for link in model.links if {link.source, link.target} <= kept],
        cues=[cue for cue in model.cues if cue in kept],
        scenarios={},
    )


def _legible_as_drawn(model: Model, plan: placement.Plan) -> bool:
    if not model.positions or len(model) > diagrams.MOST_VARIABLES:
        return False
    sizes = [notation.box(name, 0, name in model.cues, snug=True).size for name in model.nodes]
    points = placement.centres(model, sizes, plan)
    factor = placement.shrinkage(np.array(points), np.array(sizes), plan.room)
    return factor * notation.FONT_SIZE >= SMALLEST_TEXT + 1


def _key(circuits: list[Circuit]) -> notation.KeyEntries:
    key: notation.KeyEntries = {}
    for number, circuit in enumerate(circuits):
        line = Curve((0, 8, 16, 24), stroke=_COLOURS[number], weight=_STRAND)
        tag = [] if len(circuit.name) <= _LONGEST_TAG else _tag(12, number, circuit)
        sign = ("sign unknown", "positive", "negative")[circuit.sign]
        key[f"{circuit.name} ({sign}): {circuit.path}"] = [line, *tag]
    return key


def _marked(diagram: Diagram, model: Model, circuits: list[Circuit]) -> list[Shape]:
    """Faded lines, then the strands of the loops, then marks and variables, then tags."""
    users = defaultdict(set)
    for number, circuit in enumerate(circuits):
        for source, target in circuit.steps:
            users[link_key(model, source, target)].add(number)
    visited = {variable_key(model, name) for circuit in circuits for name in circuit.nodes}
    faded: list[Shape] = []
    bundles: list[tuple[Curve, list[int]]] = []
    above: list[Shape] = []
    for shape in diagram.shapes:
        numbers = sorted({number for key in shape.keys for number in users.get(key, ())})
        if isinstance(shape, Curve) and numbers:
            bundles.append((shape, numbers))
        elif numbers:
            above.append(_inked(shape))
        elif visited.intersection(shape.keys):
            above.append(shape)
        elif isinstance(shape, Text):
            above.append(replace(shape, fill=style.GREY))
        else:
            (faded if isinstance(shape, Curve) else above).append(highlight.faded(_inked(shape)))
    strands = [strand for bundle in bundles for strand in _strands(*bundle)]
    return [*faded, *strands, *above, *_tags(bundles, circuits)]


def _inked(shape: Shape) -> Shape:
    """A line or mark without the colour of its sign, which would pass for that of a loop."""
    signed = (style.POSITIVE, style.NEGATIVE)
    stroke, fill = (style.INK if x in signed else x for x in (shape.stroke, shape.fill))
    return replace(shape, stroke=stroke, fill=fill)


def _trace(line: Curve) -> np.ndarray:
    pieces = geometry.bezier(np.array(line.pieces()), 33)
    trace = np.append(pieces[:, :-1].ravel(), line.points[-1])
    along = geometry.lengths(trace)
    return np.interp(np.linspace(0, along[-1], 65), along, trace)


def _strands(line: Curve, numbers: list[int]) -> list[Curve]:
    """One strand for each loop that runs along `line`, side by side."""
    trace, weight = _trace(line), min(_STRAND, _BUNDLE / len(numbers))
    sideways = 1j * weight * geometry.unit(np.gradient(trace))
    return [
        replace(
            line,
            points=geometry.fitted(trace + (lane - (len(numbers) - 1) / 2) * sideways),
            stroke=_COLOURS[number],
            weight=weight,
        )
        for lane, number in enumerate(numbers)
    ]


def _tags(bundles: list[tuple[Curve, list[int]]], circuits: list[Circuit]) -> list[Shape]:
    """Each loop's label on one of its lines, for readers without colour: long, and its own."""
    spots = [
        (geometry.point_along(trace, share)[0], min(share, 1 - share) * length, numbers)
        for line, numbers in bundles
        for trace in [_trace(line)]
        for length in [geometry.lengths(trace)[-1]]
        for share in (0.5, 0.3, 0.7)
    ]
    tags: list[Shape] = []
    taken: list[complex] = []
    for number, circuit in enumerate(circuits):
        ranked = [
            ((all(abs(at - x) > 22 for x in taken) and clear > 9, -len(numbers), clear), at)
            for at, clear, numbers in spots
            if number in numbers
        ]
        (free, _, _), at = max(ranked, key=lambda spot: spot[0])
        if free:
            taken.append(at)
            tags += _tag(at, number, circuit)
    return tags


def _tag(at: complex, number: int, circuit: Circuit) -> list[Shape]:
    text = labels.visible(circuit.name) if len(circuit.name) <= _LONGEST_TAG else str(number + 1)
    plate = Box.around(at, complex(labels.text_width(text, _TAG_SIZE) + 5, 12), 3)
    return [
        replace(plate, stroke=_COLOURS[number], fill=style.PAPER),
        Text((at + 0.35j * _TAG_SIZE,), text, _TAG_SIZE, fill=style.INK),
    ]
