"""The sheets of any workbook: merged and stray cells, and which sheet holds the model."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from loopan.errors import InputError, LimitError, listing, unknown
from loopan.formats import limits
from loopan.formats.options import Options
from loopan.formats.tabular import edge_list, size, table
from loopan.formats.tabular.grid import Grid, is_value
from loopan.model import Model
from loopan.parameters import option

Cells = dict[int, dict[int, str]]
"""Text by row and then by column, both counted from 1."""

Box = tuple[int, int, int, int]
"""The top row, left column, bottom row and right column of a range."""

_FAR = 200  # blank rows or columns between a table and a cell that cannot belong to it


class Sheet(NamedTuple):
    """A sheet, whose `cells` are read on demand. `unit` is what its source calls a row."""

    name: str
    cells: Callable[[], Cells]
    hidden: bool = False
    unit: str = ""


def merge(cells: Cells, boxes: Iterable[Box]) -> None:
    """Give each cell of a merged range its value. Text across columns is a title, and stays one."""
    filled = 0
    for top, left, bottom, right in boxes:
        text = cells.get(top, {}).get(left, "").strip()
        if text and (left == right or is_value(text)):
            filled += (bottom - top + 1) * (right - left + 1)
            limits.check(filled, limits.LINES, "merged cells")
            for line in range(top, bottom + 1):
                cells.setdefault(line, {}).update(dict.fromkeys(range(left, right + 1), text))


def first_table(sheets: Sequence[Sheet], wanted: str | None) -> tuple[Grid, list[str]]:
    """The cells of the `wanted` sheet, or of the first with a table, and a note on the others."""
    candidates = _candidates(sheets, wanted)
    for sheet in candidates:
        if _has_table(cells := _filled(sheet)):
            return _grid(sheet, cells), _others(sheet, sheets, wanted)
    raise _no_table(candidates)


def model(sheets: Sequence[Sheet], options: Options) -> Model:
    """The model on the sheet that the user named, or else on the first that holds one.

    A sheet that is plainly meant as a model ends the search, even if it is refused.
    """
    candidates = _candidates(sheets, options.sheet)
    guesses: list[Model] = []
    errors: list[InputError] = []
    for sheet in candidates:
        if not _has_table(cells := _filled(sheet)):
            continue
        notes = _others(sheet, sheets, options.sheet)
        try:
            found = _parse(sheet, cells, options)
        except InputError as error:
            errors.append(InputError(". ".join([str(error), *notes])))
            if table.is_meant_as_model(_grid(sheet, _without(cells, _strays(cells)))):
                raise errors[-1] from error
            continue
        guesses.append(found.replace(notes=(*notes, *found.notes)))
        if not _may_be_other_data(found):
            return guesses[-1]
    if guesses:
        return guesses[0]
    raise errors[0] if errors else _no_table(candidates)


def _may_be_other_data(found: Model) -> bool:
    """Whether a sheet gave a model only as any three columns, or any square of amounts, would."""
    unlabelled = found.nodes[0] == "x1" and all(link.sign == 1 for link in found.links)
    return unlabelled or any(note.startswith(edge_list.GUESSED) for note in found.notes)


def _candidates(sheets: Sequence[Sheet], wanted: str | None) -> list[Sheet]:
    if wanted is None:
        return sorted(sheets, key=lambda sheet: sheet.hidden)
    if named := [sheet for sheet in sheets if sheet.name.casefold() == wanted.casefold()]:
        return named
    raise unknown("sheet", wanted, [sheet.name for sheet in sheets])


def _others(sheet: Sheet, sheets: Sequence[Sheet], wanted: str | None) -> list[str]:
    others = listing(repr(other.name) for other in sheets if other is not sheet)
    note = f"Read the sheet {sheet.name!r}, and not {others}; {option('sheet')} picks another."
    return [note] if others and wanted is None else []


def _no_table(sheets: Sequence[Sheet]) -> InputError:
    names = listing(f"the sheet {sheet.name!r}" for sheet in sheets)
    return InputError(f"there is no table in {names or 'the workbook'}")


def _filled(sheet: Sheet) -> Cells:
    rows = (
        (line, {i: x for i, x in row.items() if x.strip()}) for line, row in sheet.cells().items()
    )
    return {line: row for line, row in sorted(rows) if row}


def _has_table(cells: Cells) -> bool:
    return any(len(row) > 1 or any(map(is_value, row.values())) for row in cells.values())


def _grid(sheet: Sheet, cells: Cells) -> Grid:
    """Rows of one length, for a sheet does not store the blanks that end a row."""
    height, width = max(cells, default=0), max(map(max, cells.values()), default=0)
    limits.check(height, limits.LINES, "rows")
    limits.check(height * width, limits.CELLS, "cells")
    lines = cells if sheet.unit else range(1, height + 1)
    columns = range(1, width + 1)
    rows = ((line, [cells.get(line, {}).get(i, "") for i in columns]) for line in lines)
    return Grid.of(size.watched(rows), sheet.unit or f"sheet {sheet.name!r}, row")


def _parse(sheet: Sheet, cells: Cells, options: Options) -> Model:
    """The model of all the cells, or else of those that are not strays."""
    strays = _strays(cells)
    rest = _without(cells, strays)
    if not strays:
        return table.parse(_grid(sheet, cells), options)
    bottom, right = max(rest), max(map(max, rest.values()))
    if all(line < bottom + _FAR and column < right + _FAR for line, column in strays):
        try:
            return table.parse(_grid(sheet, cells), options)
        except (InputError, LimitError):
            pass
    found = table.parse(_grid(sheet, rest), options)
    ignored = listing(f"{_address(*at)} ({cells[at[0]][at[1]][:30]!r})" for at in strays)
    return found.replace(notes=(f"Cells outside the table were ignored: {ignored}.", *found.notes))


def _strays(cells: Cells) -> list[tuple[int, int]]:
    """The few cells to the right of a table's header, and lone cells well below or above it."""
    lines = [line for line, row in cells.items() if len(row) > 1]
    if not lines:
        return []
    usual = sorted(max(cells[line]) for line in lines)[(len(lines) - 1) // 2]
    header = next(cells[line] for line in lines if max(cells[line]) >= usual)
    right = usual
    while right + 1 in header:
        right += 1
    if all(map(is_value, header.values())):  # without labels, a column may be blank at the top
        right += _FAR
    bottom = max(
        line
        for line in lines
        if sum(column <= right for column in cells[line]) > 1 or line == lines[0]
    )
    bottom = _matrix_end(cells, header) or bottom
    while bottom + 1 in cells and not is_value(cells[bottom + 1][min(cells[bottom + 1])]):
        bottom += 1
    return [
        (line, column)
        for line, row in cells.items()
        for column in row
        if column > right or line > bottom or (line < lines[0] and is_value(row[column]))
    ]


def _matrix_end(cells: Cells, header: dict[int, str]) -> int | None:
    """The line by which every heading has had its row, if a gap follows, as before a legend."""
    waiting = {text for column, text in header.items() if column > min(header)}
    for line, row in cells.items():
        waiting.discard(row[min(row)] if row is not header else "")
        if not waiting:
            return None if line + 1 in cells or row is header else line
    return None


def _without(cells: Cells, strays: list[tuple[int, int]]) -> Cells:
    if not strays:
        return cells
    gone = set(strays)
    rows = {n: {i: x for i, x in row.items() if (n, i) not in gone} for n, row in cells.items()}
    return {line: row for line, row in rows.items() if row}


def _address(line: int, column: int) -> str:
    """A cell as a spreadsheet names it, such as D3."""
    letters = ""
    while column > 0:
        column, last = divmod(column - 1, 26)
        letters = chr(ord("A") + last) + letters
    return f"{letters}{line}"
