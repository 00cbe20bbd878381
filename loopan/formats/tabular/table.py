"""A table is an edge list or else a matrix."""

from dataclasses import replace

from loopan.errors import InputError
from loopan.formats.options import Options
from loopan.formats.tabular import edge_list, feeding, headers, matrix, sif
from loopan.formats.tabular.grid import LETTERS, MISSING, Grid, Row, is_value
from loopan.model import Model

_TRUTHS = {"TRUE": "1", "True": "1", "true": "1", "FALSE": "0", "False": "0", "false": "0"}


def parse(grid: Grid, options: Options, known: headers.Layout | None = None) -> Model:
    """The model in `grid`. `known` says where its labels are, should it be a matrix."""
    listed = _with_corner(grid) if _has_row_numbers(grid) else grid
    if columns := edge_list.headed(listed):
        return edge_list.parse(listed, columns, options)
    if sif.fits(grid):
        return sif.parse(grid, options)
    grid = _words_as_numbers(grid)
    if columns := edge_list.by_position(grid):
        return edge_list.parse(grid, columns, options)
    if options.feeding and not known and edge_list.is_pairs(grid):
        return edge_list.parse(grid, edge_list.pair_columns(grid), options)
    try:
        if options.feeding:
            named = _with_corner(grid) if _lacks_corner(grid) else grid
            return feeding.parse(grid, known or headers.find(named), options)
        return matrix.parse(grid, known or headers.find(grid), options.rows)
    except InputError as error:
        if edge_list.resembles(grid):
            raise InputError(
                "an edge list needs columns headed From and To, and one headed Sign, Weight or "
                f"Type; and as a matrix, {error}"
            ) from error
        raise


def is_meant_as_model(grid: Grid) -> bool:
    """Whether `grid` has the headings of an edge list, or most labels on both sides."""
    if edge_list.headed(grid):
        return True
    side = {row.filled[0] for row in grid.rows if row.filled and not is_value(row.filled[0])}
    tops = [row.filled for row in grid.rows[:10]]
    return any(len(side.intersection(top)) > max(1, len(top) / 2) for top in tops)


def _lacks_corner(grid: Grid) -> bool:
    """Whether the header is one cell short, as R's write.table leaves it above the row names."""
    if len(grid.rows) < 2 or not all(grid.rows[0].cells):
        return False
    header, *body = grid.rows
    return (
        all(len(row.cells) == len(header.cells) + 1 for row in body)
        and any(row.cells[-1] for row in body)
        and not any(map(is_value, header.cells))
    )


def _has_row_numbers(grid: Grid) -> bool:
    """Whether R's row numbers come first. In ``1,2,0,5`` the extra cell may be a decimal."""
    if not _lacks_corner(grid):
        return False
    numbers = [row.cells[0] for row in grid.rows[1:]]
    named = grid.delimiter != "," or not all(row.cells[1].isdigit() for row in grid.rows[1:])
    return named and all(map(str.isdigit, numbers)) and len(set(numbers)) == len(numbers)


def _with_corner(grid: Grid) -> Grid:
    header, *body = grid.rows
    return replace(grid, rows=[Row(header.line, ["", *header.cells]), *body])


def _words_as_numbers(grid: Grid) -> Grid:
    """`grid` with numbers for TRUE and FALSE, or for Mental Modeler's letters, if all are such."""
    cells = {cell for row in grid.rows[1:] for cell in row.cells[1:]} - {"", *MISSING}
    top = set(grid.rows[0].filled) if grid.rows else set()
    if cells & _TRUTHS.keys() and not any(map(is_value, cells)):
        numbers = _TRUTHS
    elif cells == {"T", "F"} and (top <= cells or not top & cells):
        numbers = {"T": "1", "F": "0"}
    elif cells - {"0"} and cells <= {"0", *LETTERS} and not top & LETTERS.keys():
        numbers = LETTERS
    else:
        return grid
    rows = [Row(line, [numbers.get(x, x) for x in cells]) for line, cells in grid.rows]
    return replace(grid, rows=rows)
