"""Model files and objects: one module for each format."""

from collections.abc import Mapping
from typing import Any

from loopan.errors import unknown
from loopan.files import PathLike
from loopan.formats.draft import at
from loopan.formats.qpress import parse as parse_links
from loopan.model import Model
from loopan.parameters import option

__all__ = ["from_object", "parse_links", "read"]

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
