"""XML, parsed without entities or outside references."""

import io
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from loopan.errors import InputError
from loopan.formats import limits


def parse(text: str) -> Element:
    """The root of an XML document, with the namespaces taken off all tags."""
    limits.check(text.count("<"), limits.TAGS, "XML tags")
    depth = 0
    try:
        for event, element in iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            limits.check(depth, limits.NESTING, "levels of nesting")
            element.tag = element.tag.rpartition("}")[2]
    except ParseError as error:
        raise InputError(f"not valid XML: {error}") from error
    except DefusedXmlException as error:
        raise InputError("the XML declares entities, which no model file needs") from error
    return element
