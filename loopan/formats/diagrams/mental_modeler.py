"""Mental Modeler's ``.mmp`` files: XML, or the same concepts as JSON."""

from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from loopan.formats.draft import Draft, at, tidy
from loopan.formats.fields import each, optional, required
from loopan.formats.tabular.grid import number, text_of
from loopan.model import Model


class _Concept(NamedTuple):
    id: str
    name: str
    influences: list[tuple[str, str]]
    """The id of each target, and the influence on it."""


def parse_xml(root: Element) -> Model:
    """The model of an XML file."""

    def text(element: Element, tag: str) -> str:
        return element.findtext(tag, "").strip()

    concepts = [
        _Concept(
            text(concept, "id"),
            text(concept, "name"),
            [(text(x, "id"), text(x, "influence")) for x in concept.iter("relationship")],
        )
        for concept in root.iterfind("concepts/concept")
    ]
    return _model(concepts, text(root, "info/name"))


def parse_json(data: dict[str, Any]) -> Model:
    """The model of a JSON file."""
    concepts = []
    for position, concept in enumerate(each(data, "concepts", "a table"), 1):
        with at(f"concept {position}"):
            links = each(concept, "relationships", "a table")
            influences = [(_id(x), text_of(x.get("influence"))) for x in links]
            concepts.append(
                _Concept(_id(concept), optional(concept, "name", "text", ""), influences)
            )
    return _model(concepts, optional(optional(data, "info", "a table", {}), "name", "text", ""))


def _id(item: dict[str, Any]) -> str:
    return str(required(item, "id", "text or a whole number"))


def _model(concepts: list[_Concept], title: str) -> Model:
    draft = Draft()
    names = draft.declare_all((concept.id, concept.name) for concept in concepts)
    for concept in concepts:
        source = names[concept.id]
        with at(f"concept {source!r}"):
            for target, influence in concept.influences:
                if target not in names:
                    draft.remark("Links to a deleted concept were left out", f"from {source}")
                else:
                    draft.add_weighted(source, names[target], number(influence or "?"))
    draft.drop_unit_strengths()
    return draft.model(title="" if title == "Model" else tidy(title))
