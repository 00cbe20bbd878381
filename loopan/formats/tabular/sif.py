"""The simple interaction format of Cytoscape: a source, the kind of link, and its targets."""

from loopan.formats import edge_attributes, edge_keys, link_types
from loopan.formats.draft import Draft
from loopan.formats.options import Options
from loopan.formats.tabular.grid import Grid, Row, is_value
from loopan.model import Model

_CYTOSCAPE_TYPES = ("pp", "pd")


def _rows(grid: Grid) -> list[Row]:
    """The rows of links and of lone variables."""
    rows = [row for row in grid.rows if row.filled and not row.cells[0].startswith("#")]
    heading = link_types.key(rows[0].cell(1)) if rows else ""
    return rows[heading in (*edge_keys.KIND_KEYS, *edge_keys.WEIGHT_KEYS) :]


def _is_kind(cell: str) -> bool:
    return is_value(cell) or cell in _CYTOSCAPE_TYPES or bool(link_types.built_in(cell))


def fits(grid: Grid, named: bool = False) -> bool:
    """Whether `grid` has the kinds in the middle. If `named` as SIF, they need not be known."""
    rows = [row for row in _rows(grid) if len(row.filled) > 1]
    if not rows or not all(all(row.cell(i) for i in range(3)) for row in rows):
        return False
    middle, last = {row.cells[1] for row in rows}, {row.cells[2] for row in rows}
    if all(map(_is_kind, last)) and not all(map(_is_kind, middle)):
        return False
    if named:
        return link_types.key(rows[0].cells[1]) not in ("to", "target")
    if grid.delimiter != "\t" and (middle == {"-"} or any(len(x.filled) > 3 for x in rows)):
        return False  # lines without a direction, or names of several words
    names = {name for row in rows for name in (row.cells[0], *row.filled[2:])}
    return not any(map(is_value, names)) and all(map(_is_kind, middle))


def parse(grid: Grid, options: Options) -> Model:
    """The model of a table that `fits`. A name alone on its line is a variable."""
    draft = Draft(blend=options.mixed_as_unknown)
    rows = _rows(grid)
    edges = [
        edge_keys.Edge(grid.place(row), row.cells[0], target, {"type": row.cells[1]})
        for row in rows
        for target in row.filled[2:]
    ]
    edge_attributes.add_all(draft, edges, options, grid.decimal_comma)
    for row in rows:
        if len(row.filled) == 1:
            draft.mention(row.filled[0])
    return draft.model()
