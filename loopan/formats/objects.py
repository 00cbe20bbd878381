"""Python objects that hold a model: graphs, frames, arrays, sympy matrices and nested lists."""

from collections.abc import Mapping
from typing import Any

from loopan.errors import InputError
from loopan.formats import graph, limits
from loopan.formats.options import Options
from loopan.formats.tabular import headers, table
from loopan.formats.tabular.grid import Grid, text_of
from loopan.model import Model


def parse(obj: Any, options: Options) -> Model:
    """The model of `obj`, which is known by its methods so that its library need not be loaded."""
    if hasattr(obj, "is_directed"):
        return graph.parse(obj, options)
    if hasattr(obj, "itertuples"):
        return _frame(obj, options)
    if shape := getattr(obj, "shape", None):
        limits.check(shape[0], limits.VARIABLES, "variables")
    for method in ("toarray", "tolist"):
        obj = getattr(obj, method)() if hasattr(obj, method) else obj
    if not isinstance(obj, list | tuple):
        hint = "; for who eats whom, use FoodWeb" if isinstance(obj, Mapping) else ""
        raise InputError(
            f"an object of type {type(obj).__name__} is not a model: expected a path, "
            f"links as text, a directed graph, a matrix or a frame{hint}"
        )
    return _nested([row.tolist() if hasattr(row, "tolist") else row for row in obj], options)


def _nested(lines: list[Any], options: Options) -> Model:
    if not lines:
        raise InputError("the matrix is empty")
    limits.check(len(lines), limits.LINKS, "rows")
    for number, line in enumerate(lines, 1):
        if not isinstance(line, list | tuple):
            raise InputError(f"row {number} of the matrix must be a list, not {line!r:.60}")
    grid = Grid.of(enumerate((map(_cell, line) for line in lines), 1), "row")
    return table.parse(grid, options, headers.Layout(list(grid.rows)))


def _frame(frame: Any, options: Options) -> Model:
    if frame.empty:
        raise InputError("the frame is empty")
    limits.check(len(frame.columns) - 1, limits.VARIABLES, "variables")
    cells = frame.astype(object).where(frame.notna(), "NA").to_numpy().tolist()
    if list(frame.columns) == list(frame.index) == list(range(len(frame))):
        return _nested(cells, options)
    body = [[label, *row] for label, row in zip(frame.index, cells, strict=True)]
    lines = [[frame.index.name, *frame.columns], *body]
    grid = Grid.of(enumerate(map(_cell, line) for line in lines), "row")
    return table.parse(grid, options, headers.labelled(grid.rows[0].cells, list(grid.rows[1:])))


def _cell(value: Any) -> str:
    """An entry as text. A sympy expression gives its value, or else the sign that it must have."""
    if isinstance(value, bool):
        return str(int(value))
    if not hasattr(value, "free_symbols"):
        return text_of(value)
    if not value.free_symbols:
        return text_of(float(value)) if value.is_real else str(value)
    if not (value.is_positive or value.is_negative):
        raise InputError(
            f"the sign of the entry {value} is not known; declare its symbols with positive=True"
        )
    return "+" if value.is_positive else "-"
