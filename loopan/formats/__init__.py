"""Model files and objects: one module for each format."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from loopan.errors import unknown
from loopan.files import PathLike
from loopan.formats.draft import at
from loopan.formats.qpress import parse as parse_links
from loopan.model import Model
from loopan.parameters import option

if TYPE_CHECKING:
    from loopan.formats.tabular.grid import Grid

__all__ = ["from_object", "parse_links", "read", "read_table"]

_ROWS = ("affected", "source")


def read(
    path: PathLike,
    *,
    rows: str | None = None,
    types: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> Model:
    """The model in a file, whose format is recognised from its content."""
    from loopan.formats import reading

    _check_rows(rows)
    with at(path):
        return reading.read(path, reading.Options(rows, types, sheet))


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
    obj: Any, *, rows: str | None = None, types: Mapping[str, str] | None = None
) -> Model:
    """The model of a networkx graph, a pandas frame, or a matrix of numpy, sympy or lists.

    >>> from_object([[-1, 1], [-1, 0]], rows="source").matrix
    ((-1, -1), (1, 0))
    """
    from loopan.formats import objects

    _check_rows(rows)
    return objects.parse(obj, rows, types)


def _check_rows(rows: str | None) -> None:
    if rows is not None and rows not in _ROWS:
        raise unknown("value", rows, _ROWS, option("rows"))
