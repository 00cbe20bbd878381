"""The digraph of a model, and the gallery of the 94."""

import math
from collections.abc import Callable

from loopan import library
from loopan.errors import InputError, unknown
from loopan.loading import ModelLike, load_directed
from loopan.model import Model
from loopan.parameters import option
from loopan.render import style
from loopan.render.digraph import diagrams
from loopan.render.digraph.assumptions import assumptions
from loopan.render.digraph.diagrams import Diagram
from loopan.render.digraph.highlight import LoopLike, circuit, highlighted
from loopan.render.digraph.page import Page, title_of
from loopan.render.digraph.placement import Plan
from loopan.render.digraph.scene import Scene, Shape, Text, bounds
from loopan.render.picture import Picture

_VIEWS = {"digraph": diagrams.digraph, "assumptions": assumptions}
_GALLERY_COLUMNS = 7


def draw(
    model: ModelLike,
    *,
    view: str = "digraph",
    loop: "LoopLike | None" = None,
    key: bool = True,
    self_effects: bool = True,
    fresh_layout: bool = False,
    width: float | None = None,
) -> Picture:
    """The signed digraph of a model: an arrowhead is a positive effect, a circle a negative one.

    Parameters
    ----------
    model : ModelLike
        Anything that `load` takes.
    view : {"digraph", "assumptions"}
        ``assumptions`` shows a food web's modifications pointing at the links that they modify.
    loop : str, sequence of str or Loop, optional
        A loop to highlight: its name, or its variables in order.
    key : bool
        Explain the marks and groups below the picture.
    self_effects : bool
        Draw each variable's effect on itself. If not, the caption says so.
    fresh_layout : bool
        Ignore the author's positions. Species then stand by trophic level, with cues beside them.
    width : float, optional
        The width of the page in centimetres. A larger digraph is packed and shrunk to fit.

    Returns
    -------
    Picture
        Its `notes` say if the names have become too small to read.

    References
    ----------
    Puccia and Levins (1985), Qualitative Modeling of Complex Systems, for the notation.

    Examples
    --------
    >>> picture = draw("1I-3-D", loop=["x1", "x2", "k"])
    >>> "A positive loop: x1 → x2 → k → x1" in picture.svg
    True
    """
    page, drawn, model = Page(width), _view(view), load_directed(model)
    if loop is not None and view == "assumptions":
        raise InputError(
            f"a loop belongs to the digraph, so {option('loop')} excludes {option('view', view)}"
        )
    lit = None if loop is None else circuit(model, loop)
    hidden = diagrams.hidden_self_effects(model, self_effects, lit.steps if lit else ())
    diagram = drawn(model, Plan(fresh_layout, page.room()), hidden.shown)
    diagram = diagram._replace(caption="".join(hidden.said), key=diagram.key if key else {})
    return page.picture(highlighted(diagram, model, lit) if lit else diagram, model)


def framed(diagram: Diagram, model: Model) -> Scene:
    """`diagram` on its page, above its caption and key."""
    return Page().scene(diagram, title_of(model))


def gallery(*, view: str = "digraph", section: str | None = None) -> Picture:
    """The 94 models on one sheet, each with its id and its computed verdict, a rule of thumb.

    Parameters
    ----------
    view
        As in `draw`.
    section : str, optional
        Only the models of this section, such as ``2II``.

    Returns
    -------
    Picture

    References
    ----------
    Garay-Narváez and Ramos-Jiliberto (2009), Ecological Complexity 6: 383–391.

    Examples
    --------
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
    caption = (
        "Computed verdicts, which are rules of thumb. S: likely stable. U: likely unstable, from "
        "positive feedback (i) or from long loops that overshoot (ii)."
    )
    return Picture(title, Page().scene(Diagram(_tiled(cells), key, [], caption), title))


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


def _view(view: str) -> Callable[..., Diagram]:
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
