"""Loopy's JSON: ``[nodes, edges, labels, uid]``, in a file or in a share link."""

import re
from typing import Any
from urllib.parse import quote, unquote

from loopan.errors import InputError
from loopan.formats import limits
from loopan.formats.diagrams.sketch import Sketch
from loopan.formats.draft import Draft, at
from loopan.formats.fields import checked, from_json
from loopan.model import Model

_HUES = {"0": "vermilion", "1": "orange", "2": "yellow", "3": "green", "4": "sky", "5": "purple"}
_SHARED = re.compile(r"[?&](?:amp;)?data=((?:\[|%5B){2}[^\s&#<>]*)", re.IGNORECASE)
_ADDRESS = re.compile(
    r"\s*(?:\[InternetShortcut\]\s*URL=)?<?(?:https?://|www\.|ncase\.me/)\S+\s*\Z"
)


def is_address(text: str) -> bool:
    """Whether `text` is a web address and nothing else."""
    return bool(_ADDRESS.match(text)) and ("://" in text or "data=" in text)


def is_linked_once(text: str) -> bool:
    """Whether `text`, such as a web page or a note, holds one share link."""
    return len(set(_SHARED.findall(text))) == 1 and not is_address(text)


def parse_address(text: str) -> Model:
    """The model that a share link holds. Nothing is fetched."""
    if not (found := _SHARED.search(text)):
        raise InputError(
            "loopan fetches nothing, and this address holds no model; download the file, or "
            "give the whole of a Loopy link, with its 'data=[[[...'"
        )
    with at("the Loopy link"):
        data = from_json(re.sub(r"""(?<=\])[)"'.]++[^\]]*+$""", "", unquote(found[1])))
        if len(data) < 2:
            raise InputError("it has no list of edges")
        return parse(data)


def parse(data: list[Any]) -> Model:
    """The model of a Loopy sketch. Opposite arrows side by side are one of unknown sign."""
    draft = Draft(blend=True)
    nodes = _records(data[0], "node", 5)
    edges = _records(data[1], "edge", 4)
    limits.check(len(nodes), limits.VARIABLES, "variables")
    limits.check(len(edges), limits.LINKS, "links")
    labels = _decoded([node[4] for node in nodes])
    names = draft.declare_all(zip((node[0] for node in nodes), labels, strict=True))
    for position, (source, target, _, strength, *_) in enumerate(edges, 1):
        with draft.at(f"edge {position}"):
            for end in (source, target):
                if str(end) not in names:
                    raise InputError(f"no node has the id {end!r:.60}")
            weight = None if strength is None else checked(strength, "a number", "the strength")
            draft.add_weighted(names[str(source)], names[str(target)], weight)
    for label in _records(data[2], "label", 3) if len(data) > 2 else ():
        draft.remark("Free text was ignored", repr(_decoded([label[2]])[0][:40]))
    draft.drop_unit_strengths()
    sketch = Sketch()
    for node, name in zip(nodes, names.values(), strict=True):
        sketch.place(name, node[1], node[2])
        sketch.paint(name, _HUES.get(str(node[5]), "") if len(node) > 5 else "")
    return draft.model(**sketch.fields())


def _records(items: Any, kind: str, length: int) -> list[list[Any]]:
    for position, item in enumerate(checked(items, "a list", f"the {kind}s"), 1):
        if not isinstance(item, list) or len(item) < length:
            raise InputError(f"{kind} {position} must be a list of at least {length} values")
    return items


def _decoded(labels: list[object]) -> list[str]:
    """Labels are URL-encoded once. In data copied out of a link by hand, all still are twice."""
    once = [unquote(str(label)) for label in labels]
    twice = list(map(unquote, once))
    again = [quote(label, safe="!'()*", errors="replace") for label in twice]
    return twice if again == once else once
