"""A diagram on its page: shrunk to the room that it has, above its caption and key."""

import math
from collections.abc import Sequence
from numbers import Real

from loopan.errors import InputError, listing
from loopan.model import Model
from loopan.parameters import option
from loopan.render import labels
from loopan.render.digraph import notation
from loopan.render.digraph.diagrams import Diagram
from loopan.render.digraph.scene import Scene, Shape, bounds
from loopan.render.picture import Picture

SMALLEST_TEXT = 6.0
"""In points. Journals commonly ask for no smaller lettering."""

_POINTS_PER_CM = 72 / 2.54
_SHORTEST_CM, _LONGEST_CM = 3, 500
_NARROWEST_KEY, _MARGIN, _FITTED_MARGIN = 262, 14, 3
_FITTED_KEY = 0.8
"""The size of the key on a page of given width, beside its usual size."""

_USUAL_KEY_SHARE, _LARGEST_KEY_SHARE = 0.3, 0.6
"""Of a given height, how much the key takes before it shrinks, and how much once it is small."""


class Page:
    """A `width` and a greatest `height` in centimetres; without them, whatever a diagram needs."""

    def __init__(self, width: float | None = None, height: float | None = None) -> None:
        self._width, self._height = _points(width, "width"), _points(height, "height")
        self._fitted = width is not None or height is not None
        self._margin = _FITTED_MARGIN if self._fitted else _MARGIN

    def room(self, caption: str = "", key: notation.KeyEntries | None = None) -> complex:
        """The width and height that are left for a digraph above this caption and key."""
        width, height = self._width - 2 * self._margin, self._height - 2 * self._margin
        key = key or {}
        return complex(width, height - self._depth(caption, key, self._key_factor(caption, key)))

    def scene(self, diagram: Diagram, title: str) -> Scene:
        """`diagram` above its caption and key."""
        factor = self._factor(diagram)
        shapes = [shape.scaled(factor) for shape in diagram.shapes]
        low, high = bounds(shapes)
        key_factor = self._key_factor(diagram.caption, diagram.key)
        below = self._small_print(diagram.caption, diagram.key, (high - low).real, key_factor)
        shapes += (shape.moved(complex((low + high).real / 2, high.imag)) for shape in below)
        width = self._width if math.isfinite(self._width) else None
        return Scene.framing(shapes, title, self._margin, width)

    def picture(self, diagram: Diagram, model: Model) -> Picture:
        """The `scene` of a model, with notes on whatever a reader cannot see in it."""
        scene = self.scene(diagram, title_of(model))
        notes = [*model.notes, *diagram.notes, *_cut_names(model)]
        size = notation.FONT_SIZE * self._factor(diagram)
        if size < SMALLEST_TEXT - 0.05:
            fresh = f" A fresh layout ({option('fresh_layout', True)}) may need less room."
            notes.append(
                f"At this size the names are set in {size:.1f} pt, too small to read in print; "
                f"{SMALLEST_TEXT:g} pt needs a picture {SMALLEST_TEXT / size:.2f} times as large."
                + (fresh if diagram.as_drawn else "")
            )
        size = notation.KEY_SIZE * self._key_factor(diagram.caption, diagram.key)
        if size < SMALLEST_TEXT - 0.05:
            notes.append(f"At this height the key is set in {size:.1f} pt, too small for print.")
        return Picture(scene.title, scene, tuple(notes))

    def _factor(self, diagram: Diagram) -> float:
        low, high = bounds(diagram.shapes)
        room = self.room(diagram.caption, diagram.key)
        return min(room.real / (high - low).real, room.imag / (high - low).imag, 1)

    def _key_factor(self, caption: str, key: notation.KeyEntries) -> float:
        """A long key shrinks while it stays legible, then takes more room, then shrinks again."""
        factor, legible = _FITTED_KEY if self._fitted else 1, SMALLEST_TEXT / notation.KEY_SIZE
        while math.isfinite(self._height):
            share = _USUAL_KEY_SHARE if factor > legible else _LARGEST_KEY_SHARE
            if self._depth(caption, key, factor) <= share * self._height:
                break
            factor = max(0.94 * factor, legible) if factor > legible else 0.94 * factor
        return factor

    def _depth(self, caption: str, key: notation.KeyEntries, factor: float) -> float:
        below = self._small_print(caption, key, _NARROWEST_KEY, factor)
        return bounds(below)[1].imag if below else 0

    def _small_print(
        self, caption: str, key: notation.KeyEntries, width: float, factor: float
    ) -> list[Shape]:
        """The caption and key, centred below the origin."""
        width = max(width, _NARROWEST_KEY)
        if math.isfinite(self._width):
            width = (self._width - 2 * self._margin) / factor
        lines = notation.wrapped(caption, width)
        top = 16j if self._fitted else 22j
        captions: Sequence[Shape] = [
            notation.caption(top + 13j * i, x) for i, x in enumerate(lines)
        ]
        explained = notation.key(key, top + 13j * len(lines) + (2j if lines else -3j), width)
        return [shape.scaled(factor) for shape in (*captions, *explained)]


def title_of(model: Model) -> str:
    """What the picture of `model` is called."""
    return model.title or f"A signed digraph of {listing(model.nodes)}"


def _points(length: float | None, name: str) -> float:
    if length is None:
        return math.inf
    if not isinstance(length, Real) or not _SHORTEST_CM <= length <= _LONGEST_CM:
        raise InputError(
            f"{option(name)} must be from {_SHORTEST_CM} to {_LONGEST_CM} cm, not {length!r}"
        )
    return math.floor(10 * length * _POINTS_PER_CM) / 10


def _cut_names(model: Model) -> list[str]:
    cut = sum(len(labels.visible(name)) > labels.LONGEST_NAME for name in model.nodes)
    note = f"Labels stop at {labels.LONGEST_NAME} characters, which cuts {cut} of the names."
    return [note] if cut else []
