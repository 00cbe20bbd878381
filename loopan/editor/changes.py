"""The edits that the page can ask for. Each takes a model to a new one, or says why not."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

from loopan.editor import documents
from loopan.editor.documents import Json
from loopan.editor.sketch import Sketch
from loopan.errors import InputError, unknown
from loopan.formats.draft import tidy
from loopan.formats.fields import each, optional, required
from loopan.model import Cue, Group, Link, Model
from loopan.model.actors import ROLES
from loopan.model.web import TIMINGS

LONGEST_NAME = 200

_SIGNS = {mark: sign for sign, mark in documents.SIGNS.items()}
_NO_LINK = "0"


class Edited(NamedTuple):
    """A model, or None for an empty drawing, and what else the edit took with it."""

    model: Model | None
    said: Sequence[str] = ()


def changed(request: Json) -> Json:
    """The document of the model in `request` after its ``change``, and what is to be ``said``."""
    change = required(request, "change", "a table")
    action = required(change, "action", "text")
    if action == "add":
        edited = _add(documents.model_in(request), change)
    elif action == "keep":
        edited = Edited(documents.model_in(request))
    elif action in _ACTIONS:
        edited = _ACTIONS[action](documents.drawn_model(request), change)
    else:
        raise unknown("action", action, ["add", "keep", *_ACTIONS])
    return documents.following(edited.model, request) | {"said": " ".join(edited.said)}


def _finished(sketch: Sketch) -> Edited:
    return Edited(sketch.model(), sketch.said)


def _text(change: Json, key: str) -> str:
    text = tidy(required(change, key, "text"))
    if len(text) > LONGEST_NAME:
        raise InputError(f"a name has at most {LONGEST_NAME} characters, not {len(text):,}")
    return text


def _new_name(sketch: Sketch, change: Json, key: str) -> str:
    if not (name := _text(change, key)):
        raise InputError("a variable needs a name")
    if name in map(tidy, [*sketch.nodes, *sketch.cue_names]):
        raise InputError(f"the name {name!r} is taken")
    return name


def _variable(model: Model, change: Json, key: str = "name") -> str:
    return model.nodes[model.index(required(change, key, "text"))]


def _add(model: Model | None, change: Json) -> Edited:
    sketch = Sketch(model)
    sketch.nodes.append(name := _new_name(sketch, change, "name"))
    if optional(change, "self_limited", "true or false"):
        sketch.links[name, name] = Link(name, name, -1)
    model = sketch.model()
    assert model is not None
    return _move(model, change | {"name": name}) if "at" in change else Edited(model)


def _move(model: Model, change: Json) -> Edited:
    moved = {_variable(model, change): each(change, "at", "a number")}
    return Edited(model.replace(positions={**model.positions, **moved}))


def _rename(model: Model, change: Json) -> Edited:
    name = _variable(model, change)
    if _text(change, "to") == name:
        return Edited(model)
    return Edited(model.renamed({name: _new_name(Sketch(model), change, "to")}))


def _delete(model: Model, change: Json) -> Edited:
    sketch, name = Sketch(model), required(change, "name", "text")
    if name not in (known := [*sketch.nodes, *sketch.cue_names]):
        raise unknown("variable", name, known)
    sketch.nodes = [x for x in sketch.nodes if x != name]
    sketch.cues = [cue for cue in sketch.cues if cue.name != name]
    sketch.links = {ends: link for ends, link in sketch.links.items() if name not in ends}
    return _finished(sketch)


def _link(model: Model, change: Json) -> Edited:
    """Set or remove some effects. Those that become uncertain at once come and go together."""
    sketch = Sketch(model)
    pair = 1 + max((link.pair or 0 for link in model.links), default=0)
    for effect in each(change, "effects", "a table"):
        ends = _variable(model, effect, "source"), _variable(model, effect, "target")
        if (mark := required(effect, "sign", "text")) not in (*_SIGNS, _NO_LINK):
            raise unknown("sign", mark, [*_SIGNS, _NO_LINK])
        old = sketch.links.pop(ends, None)
        if mark != _NO_LINK:
            link = replace(old or Link(*ends, None), sign=_SIGNS[mark])
            uncertain = optional(effect, "uncertain", "true or false", link.uncertain)
            if uncertain != link.uncertain:
                link = replace(
                    link, uncertain=uncertain, pair=pair if uncertain else None, inclusion=None
                )
            sketch.links[ends] = link
        elif model.link(*ends) and not old:
            raise InputError(
                f"the effect of {ends[0]} on {ends[1]} follows from a cue; change it under Defences"
            )
    return _finished(sketch)


def _self_limit(model: Model, change: Json) -> Edited:
    sketch = Sketch(model)
    unlimited = [name for name in model.nodes if not model.link(name, name)]
    sketch.links |= {(name, name): Link(name, name, -1) for name in unlimited}
    sketch.said.append(f"Added a negative self-effect to {len(unlimited)} of {len(model)}.")
    return _finished(sketch)


def _cue(model: Model, change: Json) -> Edited:
    """Replace the cue of this name, or without a name add one."""
    sketch = Sketch(model)
    taken = {*sketch.nodes, *sketch.cue_names}
    free = next(x for x in (f"cue {i}".removesuffix(" 1") for i in count(1)) if x not in taken)
    name = optional(change, "name", "text", free)
    cues = {cue.name: cue for cue in sketch.cues}
    if name != free and name not in cues:
        raise unknown("cue", name, cues)
    effects: dict[str, Any] = {role: [] for role in ROLES}
    for effect in each(change, "effects", "a table"):
        if (role := required(effect, "role", "text")) not in ROLES:
            raise unknown("role", role, ROLES)
        effects[role].append(tuple(_variable(model, effect, x) for x in ("predator", "prey")))
    uncertain = optional(change, "uncertain", "true or false", False)
    cues[name] = Cue(
        [model.nodes[model.index(x)] for x in each(change, "releasers", "text")],
        name=name,
        uncertain=uncertain,
        inclusion=cues[name].inclusion if uncertain and name in cues else None,
        **effects,
    )
    sketch.cues = list(cues.values())
    return _finished(sketch)


def _timing(model: Model, change: Json) -> Edited:
    sketch = Sketch(model)
    sketch.timing = required(change, "timing", "text")
    if sketch.timing not in TIMINGS:
        raise unknown("timing", sketch.timing, TIMINGS)
    return _finished(sketch)


def _group(model: Model, change: Json) -> Edited:
    """Put a variable in the group of this name, which may be new, or in none."""
    name, home = _variable(model, change), _text(change, "group")
    groups = [*model.groups]
    if home and all(group.name != home for group in groups):
        groups.append(Group(home, ()))
    regrouped = []
    for group in groups:
        members = [x for x in group.members if x != name] + [name] * (group.name == home)
        if members or not group.members:
            regrouped.append(Group(group.name, members, group.colour))
    return Edited(model.replace(groups=regrouped))


def _title(model: Model, change: Json) -> Edited:
    return Edited(model.replace(title=_text(change, "title")))


_ACTIONS: dict[str, Callable[[Model, Json], Edited]] = {
    "move": _move,
    "rename": _rename,
    "delete": _delete,
    "link": _link,
    "self-limit": _self_limit,
    "cue": _cue,
    "timing": _timing,
    "group": _group,
    "title": _title,
}
