"""Community matrices, and the question that few of them answer: what are the rows?"""

from collections import Counter

from loopan.errors import InputError, listing
from loopan.formats import limits
from loopan.formats.draft import Draft, at
from loopan.formats.tabular import delimited, labels
from loopan.formats.tabular.grid import (
    BOTH_SIGNS,
    MISSING,
    Grid,
    as_amount,
    bare,
    is_value,
    is_zero,
    number,
)
from loopan.formats.tabular.headers import Layout
from loopan.model import Link, Model
from loopan.model.digraph import ROWS_TAKEN
from loopan.parameters import option

_CORNER = "affected \\ source"
_EMPTY_CORNERS = ("", "X", "Unnamed: 0")  # as saved, and after a trip through R or pandas
_SIGNS = {"+": 1, "-": -1, "?": None} | dict.fromkeys(BOTH_SIGNS)


def parse(grid: Grid, found: Layout, rows: str | None) -> Model:
    """The model of a matrix. `rows` says what its rows are, and overrules its corner."""
    cells = Counter(cell for row in found.body for cell in row.cells)
    unsigned = all(is_value(as_amount(x)) and bare(x)[:1] not in (*"+-?±",) for x in cells)
    try:
        check_square(grid, found)
        limits.check(len(found.body), limits.VARIABLES, "variables")
        names, columns = labels.matched(found.header, found.side, len(found.body))
    except InputError as error:
        if unsigned and found.header and found.side:
            error.args = (f"{error}. If it says who eats whom, give {option('feeding', True)}",)
        raise
    draft = Draft(names)
    for row in found.ignored:
        draft.remark("Text around the table was ignored", row.excerpt)
    _remark_on_doubts(draft, cells, names)
    above = [cell for row in found.ignored[:1] for cell in row.filled]  # as in R's tables
    corner = found.corner or ""
    stated = labels.rows_stated(corner) or labels.rows_stated(
        " ".join([corner, *above]) * bool(corner)
    )
    if rows and stated and rows != stated:
        draft.remark(f"{option('rows', rows)} overrules the corner of the matrix", found.corner)
    rows = rows or stated
    zeros = _zeros(cells, draft)
    limits.check(cells.total() - sum(cells[zero] for zero in zeros), limits.LINKS, "links")
    across = dict(zip(columns, names, strict=True))
    for name, row in zip(names, found.body, strict=True):
        for column, cell in enumerate(row.cells):
            if cell not in zeros:
                ends = (name, across[column]) if rows == "source" else (across[column], name)
                with at(
                    f"{grid.place(row)}, column {across[column] if found.header else column + 1}"
                ):
                    _add(draft, *ends, cell, grid.decimal_comma)
    draft.drop_unit_strengths()
    if unsigned and not stated and sum(cells[x] for x in cells.keys() - zeros) > 1:
        draft.remark(
            "No entry is negative, so every link was taken as a positive effect",
            f"if the matrix says who eats whom, give {option('feeding', True)}",
        )
    model = draft.model()
    return model if rows else _undeclared(model, _like_mental_modeler(found, cells, zeros, model))


def check_square(grid: Grid, found: Layout) -> None:
    """Refuse a matrix with more rows than columns, or fewer."""
    size = len(found.body)
    width = len(found.header or found.body[0].cells)
    # Some programs drop the blanks that end a row, but none drops a written zero.
    ragged = any("" in row.cells for row in found.body)
    if ragged and not found.header:
        width = max(len(row.cells) for row in found.body)
    if width != size:
        odd = found.header and found.side and labels.difference(found.header, found.side)
        raise InputError(
            f"the matrix is not square: it has {size} row{'s' * (size != 1)} and "
            f"{width} column{'s' * (width != 1)}{f', with {odd}' if odd else ''}"
        )
    for row in found.body:
        if len(row.cells) > size or (len(row.cells) < size and not ragged):
            raise InputError(
                f"the matrix is not square: it has {size} rows, "
                f"but {grid.place(row)} has {len(row.cells)} of {size} entries"
            )


def _remark_on_doubts(draft: Draft, cells: Counter[str], names: labels.Labels) -> None:
    """Point out what a table in a paper may hold that is no part of the model."""
    entries = set(map(bare, cells))
    if "-" in entries and "+" not in entries and any(x[:1] == "-" and x[1:] for x in entries):
        draft.remark("A dash among the numbers is a negative effect", "write 0 if it means none")
    if names and names[-1].lower() in ("total", "totals", "sum"):
        draft.remark("Taken as a variable; delete its row and column if they are sums", names[-1])


def _zeros(cells: Counter[str], draft: Draft) -> set[str]:
    """The spellings of no link. R and pandas turn blanks into NA, which then is the only one."""
    zeros = set(filter(is_zero, cells))
    if 0 < cells[""] < cells["0"]:
        draft.remark("Blank cells among the written zeros, taken as no link", cells[""])
    if not zeros and (zeros := cells.keys() & MISSING):
        draft.remark("The matrix has no zeros, so this stands for no link", listing(sorted(zeros)))
    return zeros


def _add(draft: Draft, source: str, target: str, cell: str, decimal_comma: bool) -> None:
    if bare(cell) in _SIGNS:
        draft.add(Link(source, target, _SIGNS[bare(cell)]))
    else:
        draft.add_weighted(source, target, number(cell, decimal_comma))


def _like_mental_modeler(found: Layout, cells: Counter[str], zeros: set[str], model: Model) -> bool:
    """An empty corner, blanks for zero, and numbers from −1 to 1."""
    return (
        found.corner in _EMPTY_CORNERS
        and sum(cells[cell] for cell in zeros & {"", *MISSING}) > cells["0"]
        and not any(bare(cell) in _SIGNS for cell in cells)
        and all((link.strength or 1) <= 1 for link in model.links)
    )


def _undeclared(model: Model, doubtful: bool) -> Model:
    """`model` with a note on how its rows were taken, unless it is its own transpose."""
    link = _telling(model)
    if link is None:
        return model
    verb = {1: "increases", -1: "decreases", None: "affects"}[link.sign]
    if link.strength and model.link(link.target, link.source):
        verb += f" (by {link.strength:g})"
    taken = f"{link.source} {verb} {link.target}"
    hint = "This looks like a Mental Modeler export: if" if doubtful else "If"
    note = (
        f"{ROWS_TAKEN} the affected variables, so that {taken}. "
        f"{hint} the rows are the sources of the effects, give {option('rows', 'source')}."
    )
    doubt = (
        "this matrix looks like a Mental Modeler export, whose rows are the sources of the "
        "effects, and the result depends on that. "
        f"Give {option('rows', 'source')} if {link.target} {verb} {link.source}, "
        f"or {option('rows', 'affected')} if {taken}"
    )
    return model.replace(notes=(note, *model.notes), direction_doubt=doubt if doubtful else "")


def _telling(model: Model) -> Link | None:
    """The link that shows the orientation best: one-way, or else unlike its reverse."""
    backs = [(link, model.link(link.target, link.source)) for link in model.links]
    candidates = (
        *(link for link, back in backs if back is None),
        *(link for link, back in backs if back and back.sign != link.sign),
        *(link for link, back in backs if back and back.strength != link.strength),
    )
    return candidates[0] if candidates else None


def write(model: Model) -> str:
    """`model` as CSV whose rows are the affected variables, as its corner says."""
    rows = ([to, *(_entry(model.link(by, to)) for by in model.nodes)] for to in model.nodes)
    return delimited.write([[_CORNER, *model.nodes], *rows])


def _entry(link: Link | None) -> object:
    if link is None:
        return 0
    return "?" if link.sign is None else link.sign * (link.strength or 1)
