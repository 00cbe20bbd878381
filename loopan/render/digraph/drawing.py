"""The digraph of a model, and the gallery of the 94."""

import math
import textwrap
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from loopan import library
from loopan.errors import InputError, listing, unknown
from loopan.loading import ModelLike, load_directed
from loopan.model import Model
from loopan.parameters import option
from loopan.render import labels, style
from loopan.render.digraph import diagrams, notation
from loopan.render.digraph.diagrams import Diagram, KeyEntries
from loopan.render.digraph.highlight import highlighted
from loopan.render.digraph.scene import Scene, Shape, Text, bounds
from loopan.render.picture import Picture

if TYPE_CHECKING:
    from loopan.symbolic.feedback_loops import Loop

_VIEWS = {"digraph": diagrams.digraph, "assumptions": diagrams.assumptions}
_NARROWEST_KEY, _GALLERY_COLUMNS = 262, 7


def draw(
    model: ModelLike,
    *,
    view: str = "digraph",
    loop: "str | Sequence[str] | Loop | None" = None,
    key: bool = True,
) -> Picture:
    """The signed digraph of a model, in the notation of Puccia and Levins (1985).

    An arrowhead is a positive effect and a circle a negative one. Species stand by trophic level
    with cues beside them. The ``assumptions`` `view` shows a food web's modifications pointing at
    the links that they modify. `loop` highlights a loop, given by its name or by its variables in
    order. `key` explains the marks below the picture.

    >>> picture = draw("1I-3-D", loop=["x1", "x2", "k"])
    >>> "A positive loop: x1 → x2 → k → x1" in picture.svg
    True
    """
    model = load_directed(model)
    if loop is not None and view == "assumptions":
        raise InputError("a loop belongs to the digraph, so --loop excludes --view assumptions")
    diagram, caption = _view(view)(model), ""
    if loop is not None:
        diagram, caption = highlighted(diagram, model, loop)
    scene = framed(diagram, model, caption=caption, key=key)
    return Picture(scene.title, scene, (*model.notes, *diagram.notes, *_cut_names(model)))


def framed(diagram: Diagram, model: Model, *, caption: str = "", key: bool = True) -> Scene:
    """`diagram` on its page, above its caption and key."""
    title = model.title or f"A signed digraph of {listing(model.nodes)}"
    return _page(diagram.shapes, caption, diagram.key if key else {}, title)


def gallery(*, view: str = "digraph", section: str | None = None) -> Picture:
    """The 94 models of Garay-Narváez and Ramos-Jiliberto (2009), or one `section` of them.

    Each has its id and its computed verdict, which is a rule of thumb. `view` is as in `draw`.

    >>> "1II-4-D: U_i" in gallery(section="1II").svg
    True
    """
    from loopan.criteria import stability

    drawn, rows = _view(view), _rows(section)
    models = {id: library.model(id) for row in rows for id in row}
    diagrams = {id: drawn(model) for id, model in models.items()}
    key = {meaning: sample for x in diagrams.values() for meaning, sample in x.key.items()}
    cells = [
        [(f"{id}: {stability(models[id]).verdict}", diagrams[id]) for id in row] for row in rows
    ]
    title = f"The models of section {section}" if section else "The 94 models"
    caption = "Computed verdicts, which are rules of thumb: S meets both criteria, U fails some."
    return Picture(title, _page(_tiled(cells), caption, key, title))


def _tiled(rows: list[list[tuple[str, Diagram]]]) -> list[Shape]:
    """Diagrams under their headings in columns of one width, level with the others of a row."""
    corners = [[bounds(diagram.shapes) for _, diagram in row] for row in rows]
    width = 36 + max((high - low).real for row in corners for low, high in row)
    shapes: list[Shape] = []
    top = 0.0
    for row, extents in zip(rows, corners, strict=True):
        above = min(low.imag for low, _ in extents)
        for column, ((heading, diagram), (low, high)) in enumerate(zip(row, extents, strict=True)):
            shapes.append(Text((complex(column * width, top),), heading, 14, fill=style.INK))
            shift = complex(column * width - (low + high).real / 2, top + 14 - above)
            shapes += (shape.moved(shift) for shape in diagram.shapes)
        top += max(high.imag for _, high in extents) - above + 64
    return shapes


def _view(view: str) -> Callable[[Model], Diagram]:
    if view not in _VIEWS:
        raise unknown("view", view, _VIEWS, option("view"))
    return _VIEWS[view]


def _rows(section: str | None) -> list[list[str]]:
    """Ids in even rows, none of which mixes sections."""
    places = [library.Place.of(id) for id in library.ids()]
    sections = list(dict.fromkeys(place.section for place in places))
    if section is not None and section not in sections:
        raise unknown("section", section, sections, option("section"))
    rows = []
    for name in sections if section is None else [section]:
        ids = [str(place) for place in places if place.section == name]
        length = math.ceil(len(ids) / math.ceil(len(ids) / _GALLERY_COLUMNS))
        rows += [ids[i : i + length] for i in range(0, len(ids), length)]
    return rows


def _page(shapes: list[Shape], caption: str, key: KeyEntries, title: str) -> Scene:
    low, high = bounds(shapes)
    width = max((high - low).real, _NARROWEST_KEY)
    below = complex((low + high).real / 2, high.imag + 22)
    lines = textwrap.wrap(labels.shortened(caption, 600), round(width / 5.2))
    captions = [notation.caption(below + 13j * i, line) for i, line in enumerate(lines)]
    entries = ((sample, meaning) for meaning, sample in key.items())
    explained = notation.key(entries, below + 13j * len(lines) + (2j if lines else -3j), width)
    return Scene.framing([*shapes, *captions, *explained], title)


def _cut_names(model: Model) -> list[str]:
    cut = sum(len(labels.visible(name)) > labels.LONGEST_NAME for name in model.nodes)
    note = f"Labels stop at {labels.LONGEST_NAME} characters, which cuts {cut} of the names."
    return [note] if cut else []
