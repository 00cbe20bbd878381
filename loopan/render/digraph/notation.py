"""The marks of loop analysis: how variables and links look, and the key that explains them."""

from dataclasses import replace
from itertools import cycle
from typing import NamedTuple

import numpy as np

from loopan.model import Model
from loopan.model.annotations import COLOURS
from loopan.render import labels, style
from loopan.render.digraph import geometry
from loopan.render.digraph.scene import Box, Curve, Polygon, Shape, Text

FONT_SIZE, KEY_SIZE = 11.0, 9.0
_LEADING, _SHORT_NAME_SIZE = 13.0, 13.0
_WEIGHT, _MARK_LENGTH, _PORT_ROOM, _MOST_GROWTH = 1.2, 8.0, 16.0, 36.0
_SIGN_COLOURS = {1: style.POSITIVE, -1: style.NEGATIVE, None: style.GREY}
_SPECIES_FILL, _CUE_FILL, _CUE_STROKE = "#f1f4f7", "#fdeec7", "#a97400"
_GROUP_TINT, _LONGEST_CAPTION = 0.35, 600

KeyEntries = dict[str, list[Shape]]
"""The meanings that a key must explain, each with its sample."""


class End(NamedTuple):
    """The mark that ends a line: the sign of an effect, and its key in the scene."""

    sign: int | None
    key: str = ""


def box(name: str, lines: int, cue: bool, snug: bool = False) -> Box:
    """The outline of a variable, with room for its name and for the ends of so many lines.

    A `snug` one has room for little more than its name.
    """
    label = labels.lines(name)
    width = max(labels.text_width(line, FONT_SIZE) for line in label)
    height = _LEADING * len(label) + (8 if snug else 15)
    if _is_short(label):
        width = height = 29 if cue else 34
    else:
        width += 10 if snug else 18
    growth = min(max(_PORT_ROOM * lines - 1.7 * (width + height), 0) / 3.4, _MOST_GROWTH)
    growth /= 4 if snug else 1
    size = complex(width + growth, height + growth)
    radius = 5 if cue else size.imag / 2 if _is_short(label) else 9 if snug else 14
    stroke, fill = (_CUE_STROKE, _CUE_FILL) if cue else (style.INK, _SPECIES_FILL)
    return replace(Box.around(0, size, radius), stroke=stroke, fill=fill, hint=name)


def group_colours(model: Model) -> list[str]:
    """The colour of each group: its own, or one that no other group has asked for."""
    asked = [group.colour and COLOURS.get(group.colour, group.colour) for group in model.groups]
    spare = cycle([x for x in COLOURS.values() if x not in asked] or COLOURS.values())
    return [colour or next(spare) for colour in asked]


def tinted(outline: Box, colour: str) -> Box:
    """An outline filled with a group's colour, pale enough to read a name on."""
    return replace(outline, fill=style.paler(colour, _GROUP_TINT))


def _is_short(label: list[str]) -> bool:
    return len(label) == 1 and labels.text_width(label[0], _SHORT_NAME_SIZE) <= 25


def variable(outline: Box, name: str, key: str) -> list[Shape]:
    """A variable's outline with its name inside."""
    label = labels.lines(name)
    size = _SHORT_NAME_SIZE if _is_short(label) else FONT_SIZE
    top = outline.centre + 1j * (0.34 * size - _LEADING * (len(label) - 1) / 2)
    written = (
        Text((top + 1j * _LEADING * i,), line, size, fill=style.INK, keys=(key,))
        for i, line in enumerate(label)
    )
    return [replace(outline, keys=(key,)), *written]


def link(
    trace: np.ndarray, back: End | None, forth: End, *, dashed: bool = False, hint: str = ""
) -> list[Shape]:
    """A line with a mark at its end, and one at its start if an effect comes `back`."""
    ends = [end for end in (back, forth) if end]
    colours = {_SIGN_COLOURS[end.sign] for end in ends}
    shaft = geometry.trimmed(trace, _MARK_LENGTH - 1 if back else 0, _MARK_LENGTH - 1)
    line = Curve(
        geometry.fitted(shaft),
        stroke=colours.pop() if len(colours) == 1 else style.GREY,
        weight=_WEIGHT,
        dashed=dashed,
        keys=tuple(end.key for end in ends),
        hint=hint,
    )
    marks = [_mark(back, trace[0], shaft[0])] if back else []
    return [line, *marks, _mark(forth, trace[-1], shaft[-1])]


def _mark(end: End, tip: complex, shaft: complex) -> Shape:
    """An arrowhead for +, a disc for −, and an open diamond for an unknown sign."""
    ahead = (tip - shaft) / abs(tip - shaft)
    colour = _SIGN_COLOURS[end.sign]
    mark: Shape
    if end.sign == -1:
        mark = Box.around(complex(tip - 4.3 * ahead), 7.4 + 7.4j, 3.7)
    else:
        outline = (0.4, 10 + 4j, 8, 10 - 4j) if end.sign else (1, 6 + 3.6j, 11, 6 - 3.6j)
        mark = Polygon(tuple(complex(tip - ahead * corner) for corner in outline))
    if end.sign is None:
        return replace(mark, stroke=style.INK, fill=style.PAPER, keys=(end.key,))
    return replace(mark, fill=colour, keys=(end.key,))


def caption(at: complex, text: str, *, centred: bool = True) -> Text:
    """Small print."""
    return Text((at,), text, KEY_SIZE, centred, fill=style.GREY)


def wrapped(text: str, width: float) -> list[str]:
    """Small print in lines no wider than `width`."""
    return labels.wrapped(labels.shortened(text, _LONGEST_CAPTION), KEY_SIZE, width)


def sample(sign: int | None, *, dashed: bool = False, both: bool = False) -> list[Shape]:
    """A short link for the key."""
    trace = np.linspace(0, 30 if both else 24, 24) + 0j
    if dashed:
        return [Curve(geometry.fitted(trace), stroke=style.GREY, weight=_WEIGHT, dashed=True)]
    return link(trace, End(-1) if both else None, End(sign))


def cue_sample() -> list[Shape]:
    """A small cue for the key."""
    return [Box((-5j, 10 + 5j), 1.5, stroke=_CUE_STROKE, fill=_CUE_FILL)]


def group_sample(colour: str) -> list[Shape]:
    """A small member of a group for the key."""
    return [tinted(Box((-5j, 14 + 5j), 4, stroke=style.INK), colour)]


def key(entries: KeyEntries, top: complex, width: float) -> list[Shape]:
    """Samples and their meanings, in rows no wider than `width` that are centred under `top`."""
    rows: list[_Row] = []
    for meaning, shapes in entries.items():
        reach = max(point.real for shape in shapes for point in shape.points) + 5
        lines = wrapped(meaning, width - reach)
        written = (caption(reach + 3j + 11j * i, x, centred=False) for i, x in enumerate(lines))
        needed = reach + max(labels.text_width(line, KEY_SIZE) for line in lines)
        entry = _Row([*shapes, *written], needed, 3 + 11 * len(lines))
        fits = rows and rows[-1].width + 12 + needed <= width
        rows.append(rows.pop().followed_by(entry) if fits else entry)
    # Entries that fill their rows read as a list, so they start at one edge.
    widest = max((row.width for row in rows), default=0)
    placed: list[Shape] = []
    for row in rows:
        left = (widest if len(rows) > 2 else row.width) / 2
        placed += (shape.moved(top - left) for shape in row.shapes)
        top += 1j * row.height
    return placed


class _Row(NamedTuple):
    shapes: list[Shape]
    width: float
    height: float

    def followed_by(self, other: "_Row") -> "_Row":
        start = self.width + 12
        shapes = [*self.shapes, *(shape.moved(start) for shape in other.shapes)]
        return _Row(shapes, start + other.width, max(self.height, other.height))
