"""Mental Modeler's ``.mmp`` files: XML, or the same concepts as JSON."""

from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from loopan.formats.diagrams.sketch import Sketch
from loopan.formats.draft import Draft, at, tidy
from loopan.formats.fields import each, optional, required
from loopan.formats.options import Options
from loopan.formats.tabular.grid import LETTERS, number, text_of
from loopan.model import Model

_NO_VALUE = ("", "undefined", "null")


class _Concept(NamedTuple):
    id: str
    name: str
    influences: list[tuple[str, str]]
    """The id of each target, and the influence on it."""
    x: str
    y: str
    group: str


def parse_xml(root: Element, options: Options) -> Model:
    """The model of an XML file."""

    def text(element: Element, tag: str) -> str:
        return element.findtext(tag, "").strip()

    concepts = [
        _Concept(
            text(concept, "id"),
            text(concept, "name"),
            [(text(x, "id"), text(x, "influence")) for x in concept.iterfind("*/relationship")],
            *(text(concept, tag) for tag in ("x", "y", "group")),
        )
        for concept in root.iterfind("concepts//concept")
    ]
    groups = {
        item.get("index") or text(item, "index") or str(i): text(item, "name") or item.text or ""
        for i, item in enumerate(root.iterfind("groupNames/*"))
    }
    return _model(concepts, groups, text(root, "info/name"), options)


def parse_json(data: dict[str, Any], options: Options) -> Model:
    """The model of a JSON file."""
    concepts = []
    for position, concept in enumerate(each(data, "concepts", "a table"), 1):
        with at(f"concept {position}"):
            links = each(concept, "relationships", "a table")
            influences = [(_id(x), text_of(x.get("influence"))) for x in links]
            name = optional(concept, "name", "text", "")
            drawn = (text_of(concept.get(key)) for key in ("x", "y", "group"))
            concepts.append(_Concept(_id(concept), name, influences, *drawn))
    named = data.get("groupNames")
    named = dict(enumerate(named)) if isinstance(named, list) else named
    groups = {str(i): text_of(named[i]) for i in named} if isinstance(named, dict) else {}
    title = optional(optional(data, "info", "a table", {}), "name", "text", "")
    return _model(concepts, groups, title, options)


def _id(item: dict[str, Any]) -> str:
    return str(required(item, "id", "text or a whole number"))


def _model(concepts: list[_Concept], groups: dict[str, str], title: str, options: Options) -> Model:
    draft = Draft(blend=options.mixed_as_unknown)
    names = draft.declare_all((concept.id, concept.name) for concept in concepts)
    for concept in concepts:
        source = names[concept.id]
        with draft.at(f"concept {source!r}"):
            for target, influence in concept.influences:
                if target not in names:
                    draft.remark("Links to a deleted concept were left out", f"from {source}")
                else:
                    draft.add_weighted(source, names[target], _weight(influence))
    draft.drop_unit_strengths()
    drawing = _sketch(concepts, names, groups).fields()
    return draft.model(title="" if title == "Model" else tidy(title), **drawing)


def _weight(influence: str) -> float | None:
    """A number, or the letter and sign that older files have for high, medium and low."""
    if influence in _NO_VALUE:
        return None
    return number(LETTERS.get(influence.upper(), influence))


def _sketch(concepts: list[_Concept], names: dict[str, str], groups: dict[str, str]) -> Sketch:
    """Every concept starts in group 0, which counts only if it has a name."""
    sketch = Sketch()
    for concept in concepts:
        sketch.place(names[concept.id], concept.x, concept.y)
        unnamed = "" if concept.group in ("0", *_NO_VALUE) else f"group {concept.group}"
        sketch.group(names[concept.id], groups.get(concept.group, "").strip() or unnamed)
    return sketch
