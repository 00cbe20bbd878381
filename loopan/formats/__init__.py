"""Model files and objects: one module for each format."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from loopan.files import PathLike
from loopan.formats.draft import at
from loopan.formats.options import Options
from loopan.formats.qpress import parse as parse_links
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


def read_table(
    path: PathLike, *, sheet: str | None = None, encoding: str | None = None
) -> "tuple[Grid, list[str]]":
    """The cells of a text table or a workbook, and notes on what was guessed."""
    from loopan.formats import source
    from loopan.formats.tabular import delimited, workbook

    with at(path):
        data = source.contents(path)
        if data.startswith(b"PK"):
            return workbook.parse(data, sheet)
        text, notes = source.decode(data)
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
