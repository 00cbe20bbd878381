"""The shapes that a digraph is made of. SVG, TikZ and matplotlib each spell the same ones.

A point is a complex number, in typographic points, whose imaginary part grows down the page.
"""

from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Self

from loopan.render.labels import text_width

DASHES = (4.0, 3.0)
"""The lengths of a dash and of the gap after it."""


@dataclass(frozen=True)
class Shape:
    """`keys` name the variables or links that a shape shows; `hint` is its tooltip."""

    points: tuple[complex, ...]
    _: KW_ONLY
    stroke: str | None = None
    fill: str | None = None
    weight: float = 1.0
    dashed: bool = False
    keys: tuple[str, ...] = ()
    hint: str = ""

    def extent(self) -> Sequence[complex]:
        """Points whose bounds are those of the shape."""
        return self.points

    def moved(self, by: complex) -> Self:
        """The same shape elsewhere."""
        return replace(self, points=tuple(complex(point + by) for point in self.points))

    def scaled(self, factor: float) -> Self:
        """The same shape, `factor` times as large and as far from the origin."""
        points = tuple(point * factor for point in self.points)
        return replace(self, points=points, weight=self.weight * factor)


@dataclass(frozen=True)
class Box(Shape):
    """A rounded rectangle between two corners; a circle if the radius allows no straight side."""

    radius: float

    @classmethod
    def around(cls, centre: complex, size: complex, radius: float) -> Self:
        """The box whose width and height are the parts of `size`."""
        return cls((centre - size / 2, centre + size / 2), radius)

    def scaled(self, factor: float) -> Self:
        return replace(super().scaled(factor), radius=self.radius * factor)

    @property
    def centre(self) -> complex:
        return (self.points[0] + self.points[1]) / 2

    @property
    def size(self) -> complex:
        return self.points[1] - self.points[0]

    @property
    def is_circle(self) -> bool:
        return max(self.size.real, self.size.imag) < 2 * self.radius + 0.01


@dataclass(frozen=True)
class Polygon(Shape):
    """A closed outline of straight sides."""


@dataclass(frozen=True)
class Curve(Shape):
    """A start, then two control points and an end for each cubic Bézier piece."""

    def pieces(self) -> list[tuple[complex, ...]]:
        """The four points of each piece."""
        return [self.points[i : i + 4] for i in range(0, len(self.points) - 1, 3)]

    def extent(self) -> list[complex]:
        return [
            (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d
            for a, b, c, d in self.pieces()
            for t in (step / 8 for step in range(9))
        ]


@dataclass(frozen=True)
class Text(Shape):
    """One line, whose point is the middle of its baseline, or its left end if not `centred`."""

    text: str
    size: float
    centred: bool = True

    def scaled(self, factor: float) -> Self:
        return replace(super().scaled(factor), size=self.size * factor)

    def extent(self) -> list[complex]:
        width = text_width(self.text, self.size)
        left = self.points[0] - (width / 2 if self.centred else 0)
        return [left - 0.8j * self.size, left + width + 0.25j * self.size]


@dataclass(frozen=True)
class Scene:
    """Shapes in the order of painting, on a page that runs from 0 to `size`."""

    shapes: tuple[Shape, ...]
    size: complex
    title: str

    @property
    def text(self) -> str:
        """All the lettering, run together."""
        return "".join(shape.text for shape in self.shapes if isinstance(shape, Text))

    @classmethod
    def framing(
        cls, shapes: Sequence[Shape], title: str, margin: float, width: float | None = None
    ) -> Self:
        """The page that holds `shapes` with a margin all round, or in the middle of a `width`."""
        low, high = bounds(shapes)
        border = complex(margin if width is None else (width - (high - low).real) / 2, margin)
        size = high - low + 2 * border
        moved = tuple(shape.moved(border - low) for shape in shapes)
        return cls(moved, complex(width or round(size.real), round(size.imag)), title)


def bounds(shapes: Iterable[Shape]) -> tuple[complex, complex]:
    """The top left and bottom right corners of what `shapes` cover."""
    xs, ys = zip(*((p.real, p.imag) for shape in shapes for p in shape.extent()), strict=True)
    return complex(min(xs), min(ys)), complex(max(xs), max(ys))


def number(value: float) -> str:
    """A coordinate as short text."""
    return f"{round(value, 1) + 0.0:g}"
