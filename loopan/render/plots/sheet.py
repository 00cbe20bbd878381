"""A figure that is laid out by hand, in points from its top left corner, at its printed size."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from loopan.render import labels, style

Point = tuple[float, float]

_POINTS_PER_INCH, _DOTS_PER_INCH = 72, 400
_BETWEEN_WORDS = re.compile(r"(?<= )(?=[^ ])")
_WITHIN_WORDS = re.compile(r"(?<=[_/-])(?=\w)|(?<=[a-z]{2})(?=[A-Z][a-z])")


class Sheet:
    """Shapes and text. Shapes of one look are gathered, since thousands of artists are slow."""

    def __init__(self, width: float) -> None:
        self.width = width
        self._figure = Figure(dpi=_DOTS_PER_INCH, facecolor=style.PAPER)
        self._figure.set_layout_engine("none")
        self._axes = self._figure.add_axes((0, 0, 1, 1))
        self._axes.set_axis_off()
        self._polygons: dict[tuple[str, str, str], list[Sequence[Point]]] = defaultdict(list)
        self._lines: dict[tuple[str, str, float], list[Sequence[Point]]] = defaultdict(list)

    def polygon(self, part: str, corners: Sequence[Point], fill: str, edge: str = "none") -> None:
        """A filled shape. Those of one `part` form a collection with that label."""
        self._polygons[part, fill, edge].append(corners)

    def box(self, part: str, at: Point, size: Point, fill: str, edge: str = "none") -> None:
        """A rectangle, from the middle of its left side."""
        (left, y), (width, height) = at, size
        right, top, bottom = left + width, y - height / 2, y + height / 2
        self.polygon(part, [(left, top), (right, top), (right, bottom), (left, bottom)], fill, edge)

    def line(self, part: str, points: Sequence[Point], colour: str, weight: float) -> None:
        """A line through `points`, above all polygons."""
        self._lines[part, colour, weight].append(points)

    def text(self, at: Point, text: str, size: float, colour: str, **look: Any) -> None:
        """One line of plain text, by default from the middle of its left end."""
        look = {"ha": "left", "va": "center_baseline", "rotation_mode": "anchor"} | look
        self._axes.text(*at, style.literal(text), size=size, color=colour, in_layout=False, **look)

    def finished(self, height: float) -> Figure:
        """The figure, cut off at `height`."""
        for (part, fill, edge), polygons in self._polygons.items():
            shapes = PolyCollection(polygons, facecolor=fill, edgecolor=edge, lw=0.4, label=part)
            shapes.set_snap(False)
            self._axes.add_collection(shapes, autolim=False)
        for (part, colour, weight), lines in self._lines.items():
            strokes = LineCollection(lines, color=colour, lw=weight, label=part, zorder=2)
            strokes.set_snap(False)
            self._axes.add_collection(strokes, autolim=False)
        self._axes.set(xlim=(0, self.width), ylim=(height, 0))
        self._figure.set_size_inches(self.width / _POINTS_PER_INCH, height / _POINTS_PER_INCH)
        return self._figure


def wrapped(text: str, size: float, room: float, *, anywhere: bool = False) -> list[str]:
    """`text` in lines no wider than `room`.

    A word that is too wide breaks between its parts, as in CamelCase. A part that is too wide
    overflows, unless it may break `anywhere`.
    """

    def fits(piece: str) -> bool:
        return labels.text_width(piece.rstrip(), size) <= room

    pieces = _BETWEEN_WORDS.split(text)
    pieces = [x for word in pieces for x in ([word] if fits(word) else _WITHIN_WORDS.split(word))]
    if anywhere:
        pieces = [x for part in pieces for x in ([part] if fits(part) else part)]
    lines = [""]
    for piece in pieces:
        if lines[-1] and not fits(lines[-1] + piece):
            lines.append("")
        lines[-1] += piece
    return [line.strip() for line in lines if line.strip()]
