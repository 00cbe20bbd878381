"""A table is an edge list or else a matrix."""

from loopan.errors import InputError
from loopan.formats.options import Options
from loopan.formats.tabular import edge_list, headers, matrix
from loopan.formats.tabular.grid import Grid
from loopan.model import Model


def parse(grid: Grid, options: Options, known: headers.Layout | None = None) -> Model:
    """The model in `grid`. `known` says where its labels are, should it be a matrix."""
    if columns := edge_list.columns(grid):
        return edge_list.parse(grid, columns, options)
    try:
        return matrix.parse(grid, known or headers.find(grid), options.rows)
    except InputError as error:
        if edge_list.resembles(grid):
            raise InputError(
                "an edge list needs columns headed From and To, and one headed Sign, Weight or "
                f"Type; and as a matrix, {error}"
            ) from error
        raise
