"""A model as the page holds it: its TOML, which is the truth, and a description to draw from."""

import base64
import hashlib
from collections.abc import Iterable
from typing import Any

from loopan import formats, library
from loopan.editor.sketch import Sketch
from loopan.errors import InputError, LimitError
from loopan.formats import native
from loopan.formats.fields import each, required
from loopan.loading import load_directed
from loopan.model import Cue, Model
from loopan.model.actors import ROLES
from loopan.render import labels

Json = dict[str, Any]

MOST_VARIABLES, MOST_LINKS = 250, 5_000
SIGNS = {1: "+", -1: "-", None: "?"}

_PIXELS_PER_POINT = 1.3
_VIEW = 900 + 680j
"""In points: what a laptop shows with names still legible."""


def model_in(request: Json) -> Model | None:
    """The model that the page sent, with the notes from its reading. None is an empty drawing."""
    if not (text := required(request, "model", "text")):
        return None
    model = _within_limits(native.parse(text))
    notes = each(request, "notes", "text")
    return model.replace(notes=(*notes, *model.notes)) if notes else model


def drawn_model(request: Json) -> Model:
    """`model_in`, for work that needs a variable."""
    if (model := model_in(request)) is None:
        raise InputError("the drawing is empty; add a variable")
    return model


def first(model: Model | None) -> Json:
    """The document of a model that has just been read."""
    if model is None:
        return _document(None, (), [1, 1])
    model = _within_limits(load_directed(model))
    stated = native.parse(native.write(model)).notes
    notes = [f"As the model was read: {x}" for x in model.notes if x not in stated]
    return _in_view(model, notes)


def following(model: Model | None, request: Json) -> Json:
    """The document of `model`, an edit of the one in `request`."""
    scale = each(request, "scale", "a number") or [1, 1]
    return _document(model, each(request, "notes", "text"), scale)


def opened(request: Json) -> Json:
    """The document of a motif, of a file's content, or else of nothing. It never reads a path."""
    if "motif" in request:
        return first(library.model(required(request, "motif", "text")))
    if "content" not in request:
        return first(None)
    try:
        data = base64.b64decode(required(request, "content", "text"), validate=True)
    except ValueError as error:
        raise InputError("the file's content is not in base64") from error
    return first(formats.read_bytes(data, required(request, "name", "text")))


def preview(request: Json) -> Json:
    """The assumptions of a motif as a picture."""
    from loopan.render.digraph import draw

    return {"svg": draw(library.model(required(request, "motif", "text")), view="assumptions").svg}


def arranged(request: Json) -> Json:
    """The document in a fresh layout."""
    return _in_view(drawn_model(request).replace(positions={}), each(request, "notes", "text"))


def _in_view(model: Model, notes: Iterable[str]) -> Json:
    from loopan.render.digraph import diagrams

    if not model.positions:
        laid_out = model.replace(positions=diagrams.positions(model, room=_VIEW))
        return _document(laid_out, notes, [_PIXELS_PER_POINT] * 2)
    unit = diagrams.points_per_unit(model, _VIEW)
    return _document(model, notes, [_PIXELS_PER_POINT * x for x in unit])


def _within_limits(model: Model) -> Model:
    if len(model) > MOST_VARIABLES or len(model.links) > MOST_LINKS:
        raise LimitError(
            f"the editor holds at most {MOST_VARIABLES} variables and {MOST_LINKS:,} links, not "
            f"{len(model):,} and {len(model.links):,}; the other commands take larger models"
        )
    return model


def _document(model: Model | None, notes: Iterable[str], scale: list[float]) -> Json:
    """`scale` is the pixels across and down to a unit of the positions, which stay the author's.

    `identity` changes exactly when an answer might.
    """
    document = {"model": "", "notes": list(notes), "scale": scale, "identity": ""}
    if model is None:
        nothing = ("variables", "links", "feeding", "cues", "groups")
        return document | {"title": "", "timing": "delayed"} | {key: [] for key in nothing}
    if len(_within_limits(model).positions) < len(model):
        from loopan.render.digraph import positions

        model = model.replace(positions=positions(model))
    bare = native.write(model.replace(positions={}, groups=(), scenarios={}, title=""))
    identity = hashlib.sha256(repr((bare, document["notes"])).encode()).hexdigest()
    return document | {"model": native.write(model), "identity": identity} | _description(model)


def _description(model: Model) -> Json:
    from loopan.render.digraph.notation import group_colours

    sketch = Sketch(model)
    groups = {name: group.name for group in model.groups for name in group.members}
    return {
        "title": model.title,
        "variables": [
            {
                "name": name,
                "label": labels.lines(name),
                "subscript": model.labels[model.index(name)],
                "at": model.positions[name],
                "cue": name in model.cues,
                "group": groups.get(name),
            }
            for name in model.nodes
        ],
        "links": [
            {
                "source": x.source,
                "target": x.target,
                "sign": SIGNS[x.sign],
                "uncertain": x.uncertain,
            }
            for x in model.links
        ],
        "groups": [
            {"name": group.name, "colour": colour}
            for group, colour in zip(model.groups, group_colours(model), strict=True)
        ],
        "feeding": [link._asdict() for link in sketch.feeding()],
        "timing": sketch.timing,
        "cues": [_cue(cue) for cue in sketch.cues],
    }


def _cue(cue: Cue) -> Json:
    effects = [{"role": role, **link._asdict()} for role in ROLES for link in getattr(cue, role)]
    return {
        "name": cue.name,
        "releasers": cue.releasers,
        "effects": effects,
        "uncertain": cue.uncertain,
    }
