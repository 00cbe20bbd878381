"""Diet and predation matrices, square or not: each entry is a predator–prey pair."""

import re

from loopan.errors import InputError
from loopan.formats import limits, link_types
from loopan.formats.draft import Draft, at
from loopan.formats.options import Options
from loopan.formats.tabular import labels, matrix
from loopan.formats.tabular.grid import MISSING, Grid, as_amount, bare, is_zero, number
from loopan.formats.tabular.headers import Layout
from loopan.model import Model
from loopan.model.names import check_names

_NO_SPECIES = re.compile(r"(?i)imports?|sum|totals?|\(?1 ?- ?sum\)?")  # as in Ecopath's diets


def parse(grid: Grid, found: Layout, options: Options) -> Model:
    """The food web of a matrix whose rows are the prey, unless the user or its corner says not."""
    rows, columns = _names(grid, found)
    margins = {x for x in {*rows, *columns} if _NO_SPECIES.fullmatch(x)}
    draft = Draft(name for name in (*rows, *columns) if name not in margins)
    for name in sorted(margins):
        draft.remark("Rows and columns that are not species were left out", name)
    for row in found.ignored:
        draft.remark("Text around the table was ignored", row.excerpt)
    absent = _absent({cell for row in found.body for cell in row.cells})
    meals = []
    for name, row in zip(rows, found.body, strict=True):
        if any(row.cells[len(columns) :]):
            raise InputError(f"{grid.place(row)} has more entries than the header has names")
        for other, cell in zip(columns, row.cells, strict=False):
            if cell not in absent and not {name, other} & margins:
                with at(f"{grid.place(row)}, column {other}"):
                    _check_amount(cell, grid.decimal_comma)
                meals.append((name, other))
        limits.check(len(meals), limits.LINKS, "links")
    by_corner = options.rows is None and labels.feeders_stated(found.corner or "") == "predators"
    draft.add_meals(meals, options.predators_first or by_corner, "the rows are")
    return draft.model()


def _absent(cells: set[str]) -> set[str]:
    """The spellings of no meal. Among amounts, and with no plus, a dash is one."""
    absent = {cell for cell in cells if is_zero(cell.removesuffix("%").strip()) or cell in MISSING}
    dashes = {cell for cell in cells if bare(cell) == "-"}
    return absent | dashes if "+" not in cells and cells - absent - dashes else absent


def _check_amount(cell: str, decimal_comma: bool) -> None:
    amount = number(as_amount(cell), decimal_comma)
    if amount is None:
        raise InputError(f"{cell!r} does not say whether one eats the other; write 1 or 0")
    if amount < 0:
        raise link_types.signed_feeding()


def _names(grid: Grid, found: Layout) -> tuple[list[str], list[str]]:
    """The species of each row and column. With labels on both sides the two may differ."""
    header, side = found.header, found.side
    square = header is not None and len(header) == len(found.body)
    if header is None or side is None or (square and labels.only_count(side)):
        matrix.check_square(grid, found)
        names, places = labels.matched(header, side, len(found.body))
        return list(names), [name for _, name in sorted(zip(places, names, strict=True))]
    labels.check(header, side)
    numbered = {str(i): name for i, name in enumerate(side, 1)}
    if not {*header} & {*side}:
        for prefix in ("", "V", "X"):
            if all(label.removeprefix(prefix) in numbered for label in header):
                return side, [numbered[label.removeprefix(prefix)] for label in header]
    return side, list(check_names(labels.respelt(header, side), "column"))
