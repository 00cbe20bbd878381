"""Loopy's JSON: ``[nodes, edges, labels, uid]``."""

from typing import Any
from urllib.parse import unquote

from loopan.errors import InputError
from loopan.formats.draft import Draft, at
from loopan.formats.fields import checked
from loopan.model import Model


def parse(data: list[Any]) -> Model:
    """The model of a Loopy sketch. Opposite arrows side by side are one of unknown sign."""
    draft = Draft(blend=True)
    nodes = _records(data[0], "node", 5)
    names = draft.declare_all((node[0], _decoded(node[4])) for node in nodes)
    for position, (source, target, _, strength, *_) in enumerate(_records(data[1], "edge", 4), 1):
        with at(f"edge {position}"):
            for end in (source, target):
                if str(end) not in names:
                    raise InputError(f"no node has the id {end!r:.60}")
            weight = None if strength is None else checked(strength, "a number", "the strength")
            draft.add_weighted(names[str(source)], names[str(target)], weight)
    for label in _records(data[2], "label", 3) if len(data) > 2 else ():
        draft.remark("Free text was ignored", repr(_decoded(label[2])[:40]))
    draft.drop_unit_strengths()
    return draft.model()


def _records(items: Any, kind: str, length: int) -> list[list[Any]]:
    for position, item in enumerate(checked(items, "a list", f"the {kind}s"), 1):
        if not isinstance(item, list) or len(item) < length:
            raise InputError(f"{kind} {position} must be a list of at least {length} values")
    return items


def _decoded(label: object) -> str:
    return unquote(unquote(str(label)))
