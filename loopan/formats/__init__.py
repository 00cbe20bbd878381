"""Model files and objects: one module for each format."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from loopan.files import PathLike
from loopan.formats.draft import at
from loopan.formats.links import parse as parse_links
from loopan.formats.options import Options
from loopan.model import Model

if TYPE_CHECKING:
    from loopan.formats.tabular.grid import Grid

__all__ = ["from_object", "parse_links", "read", "read_bytes", "read_table"]


def read(
    path: PathLike,
    *,
    rows: str | None = None,
    types: Mapping[str, str] | None = None,
    sheet: str | None = None,
    feeding: bool = False,
    mixed_as_unknown: bool = False,
    encoding: str | None = None,
) -> Model:
    """The model in a file, whose format is recognised from its content."""
    from loopan.formats import reading, source

    options = Options(rows, types, sheet, feeding, mixed_as_unknown, encoding)
    with at(path):
        return reading.read(source.contents(path), path, options)


def read_bytes(data: bytes, name: str, **options: Any) -> Model:
    """`read`, for the bytes of a file. `name` gives only its suffix, and the place in errors."""
    from loopan.formats import reading, source

    checked = Options(**options)
    with at(name):
        return reading.read(source.unpacked(data), name, checked)


def parse_text(text: str, options: Options) -> Model:
    """The model of text that stands in place of a file: links, DOT or Mermaid."""
    from loopan.formats.diagrams import dot, mermaid

    for language in (dot, mermaid):
        if language.HEADER.match(text):
            model: Model = language.parse(text, options)
            return model
    return parse_links(text, mixed_as_unknown=options.mixed_as_unknown)


def read_table(
    path: PathLike, *, sheet: str | None = None, encoding: str | None = None
) -> "tuple[Grid, list[str]]":
    """The cells of a text table or a workbook, and notes on what was guessed."""
    from loopan.formats import source
    from loopan.formats.tabular import delimited, sheets, workbook

    with at(path):
        data = source.contents(path)
        if workbook.is_binary(data):
            return sheets.first_table(workbook.binary_sheets(data), sheet)
        text, notes = source.decode(data, Options(encoding=encoding).encoding, settable=True)
        return delimited.parse(text), notes


def from_object(
    obj: Any,
    *,
    rows: str | None = None,
    types: Mapping[str, str] | None = None,
    feeding: bool = False,
    mixed_as_unknown: bool = False,
) -> Model:
    """The model of a networkx graph, a pandas frame, or a matrix of numpy, sympy or lists.

    >>> from_object([[-1, 1], [-1, 0]], rows="source").matrix
    ((-1, -1), (1, 0))
    """
    from loopan.formats import objects

    return objects.parse(obj, Options(rows, types, None, feeding, mixed_as_unknown))
