"""A figure that is laid out by hand, in points from its top left corner, at its printed size."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from loopan.render import labels, style

Point = tuple[float, float]

_POINTS_PER_INCH = 72
_BREAKS = re.compile(r"(?<=[ _/])(?=[^ _/])|(?<=[a-z]{2})(?=[A-Z][a-z])")


class Sheet:
    """Shapes and text. Shapes of one look are gathered, since thousands of artists are slow."""

    def __init__(self, width: float) -> None:
        self.width = width
        self._figure = Figure(facecolor=style.PAPER, layout="none")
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


def wrapped(text: str, size: float, room: float) -> list[str]:
    """`text` in lines no wider than `room`, but for a word that is wider by itself."""
    lines = [""]
    for word in _BREAKS.split(text):
        if lines[-1] and labels.text_width((lines[-1] + word).rstrip(), size) > room:
            lines.append("")
        lines[-1] += word
    return [line.strip() for line in lines if line.strip()]


def fitted(text: str, size: float, room: float) -> list[str]:
    """`wrapped`, with a word that is too wide broken as well."""
    lines = []
    for line in wrapped(text, size, room):
        while len(line) > 1 and labels.text_width(line, size) > room:
            cut = next(
                k for k in range(2, len(line) + 1) if labels.text_width(line[:k], size) > room
            )
            lines.append(line[: cut - 1])
            line = line[cut - 1 :]
        lines.append(line)
    return lines
