"""Scenarios in a spreadsheet, in any of the layouts that people use.

Long: a row for each press, under ``scenario``, ``variable`` and ``amount``. Wide: a row for each
scenario and a column for each variable, or the other way round.
"""

import os
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from loopan.errors import InputError, listing, unknown
from loopan.files import PathLike
from loopan.formats import read_table
from loopan.formats.draft import at
from loopan.sampling.experiments import amounts

if TYPE_CHECKING:
    from loopan.formats.tabular.grid import Grid, Row

Presses = dict[str, dict[str, float]]

_SCENARIO = {"scenario", "scenarios", "scenario name", "name"}
_VARIABLE = {"variable", "variables", "node", "nodes", "species", "pressed", "press", "presses"}
_AMOUNT = {"amount", "sign", "value", "direction", "press", "perturbation", "change"}
_REMARKS = {"description", "note", "notes", "comment", "comments", "remark", "remarks", "source"}
_WORDS = {"up": 1.0, "increase": 1.0, "down": -1.0, "decrease": -1.0}
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none"}
_TOTALS = {"total", "totals", "sum"}
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


def split_sheet(path: PathLike) -> tuple[str, str | None]:
    """The file and the sheet of ``book.xlsx#sheet``."""
    file, mark, sheet = os.fspath(path).rpartition("#")
    return (file, sheet) if mark and file.lower().endswith(_WORKBOOKS) else (os.fspath(path), None)


def from_file(path: PathLike, nodes: Sequence[str], notes: list[str]) -> Presses:
    """The scenarios of a text table or a workbook. What was guessed is added to `notes`."""
    file, sheet = split_sheet(path)
    grid, guessed = _sheet(file, sheet)
    with at(file):
        found = _parse(grid, nodes, guessed)
    notes += (f"{os.path.basename(file)}: {note}" for note in guessed)
    return found


def _sheet(file: str, sheet: str | None) -> tuple["Grid", list[str]]:
    """The table of `file`. Of a workbook's sheets, one called scenarios comes first."""
    if sheet is None and file.lower().endswith(_WORKBOOKS):
        try:
            return read_table(file, sheet="scenarios")
        except InputError as error:
            if "unknown sheet" not in str(error):
                raise
        grid, others = read_table(file)
        advice = f"Read the first table; {os.path.basename(file)}#NAME picks another sheet."
        return grid, [advice] if others else []
    return read_table(file, sheet=sheet)


def from_frame(frame: Any, nodes: Sequence[str], notes: list[str]) -> Presses:
    """The scenarios of a pandas frame, laid out as a spreadsheet would be."""
    from loopan.formats.tabular.grid import Grid, text_of

    if any(frame.index.names) or frame.index.inferred_type != "integer":
        frame = frame.reset_index()
    lines = [frame.columns, *frame.astype(object).where(frame.notna(), "").to_numpy().tolist()]
    return _parse(Grid.of(enumerate(map(text_of, line) for line in lines), "row"), nodes, notes)


def _parse(grid: "Grid", nodes: Sequence[str], notes: list[str]) -> Presses:
    rows = [row for row in grid.rows if row.filled]
    keys = set(map(_key, nodes))
    start = next((k for k, row in enumerate(rows) if _is_header(row, rows[k + 1 :], keys)), None)
    if start is None:
        raise InputError(
            "expected the headings scenario, variable and amount, or else a table of scenarios "
            f"by variables such as {listing(nodes[:3])}"
        )
    notes += (f"Skipped {grid.place(row)}, above the table: {row.excerpt}." for row in rows[:start])
    table = _Table(grid, rows[start], rows[start + 1 :], nodes, notes)
    if _long_columns(table.header):
        found = table.long()
    elif table.has_variables_across():
        found = table.by_rows()
    else:
        found = table.by_columns()
    if not found:
        raise InputError("the table holds no scenario")
    if idle := [name for name, presses in found.items() if not presses]:
        notes.append(f"Left out, since they press nothing: {listing(idle)}.")
    notes += _doubts(found)
    return {name: presses for name, presses in found.items() if presses}


def _key(name: str) -> str:
    """What is left of a name without the ways in which two typists would differ."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


def _doubts(names: Iterable[str]) -> Iterator[str]:
    """Notes on scenarios that may be slips."""
    first: dict[str, str] = {}
    for name in names:
        if (other := first.setdefault(_key(name), name)) != name:
            yield f"Read {other!r} and {name!r} as two scenarios; spell them alike to make one."
        if _key(name) in _TOTALS:
            yield f"Read {name!r} as a scenario; delete it if it only sums the others."


def _is_header(row: "Row", below: Sequence["Row"], keys: Collection[str]) -> bool:
    """Whether `row` heads the table. `keys` are those of the variables' names."""
    if _long_columns(row):
        return True
    if not any(row.cells[1:]) or (len(row.filled) == 1 and row.cell(0)):
        return False
    if any(_key(cell) in keys for cell in row.cells[1:]):
        return True
    return not _are_values(row.filled[1:]) and any(_key(x.filled[0]) in keys for x in below[:3])


def _are_values(cells: Sequence[str]) -> bool:
    return bool(cells) and set(cells) <= {"+", "-", "0", "-1", "1"} and cells != ["1"]


def _long_columns(header: "Row") -> tuple[int, int, int | None] | None:
    """The columns of the scenario, the variable and the amount, if the headings name them."""
    headings = [cell.casefold().replace("_", " ") for cell in header.cells]
    scenario, variable, amount = (
        [k for k, heading in enumerate(headings) if heading in words]
        for words in (_SCENARIO, _VARIABLE, _AMOUNT)
    )
    if not (scenario and variable):
        return None
    pressed = min(variable, key=lambda k: k in amount)  # "press" is the amount, beside "variable"
    return scenario[0], pressed, next((k for k in amount if k != pressed), None)


class _Table:
    """The rows under a header, read in one of the layouts."""

    def __init__(
        self,
        grid: "Grid",
        header: "Row",
        rows: Sequence["Row"],
        nodes: Sequence[str],
        notes: list[str],
    ) -> None:
        self.header, self._rows, self._grid = header, rows, grid
        self._nodes, self._notes = nodes, notes
        self._alike: dict[str, list[str]] = {}
        for name in nodes:
            self._alike.setdefault(_key(name), []).append(name)

    def has_variables_across(self) -> bool:
        """Whether variables head the columns. A scenario may be named after what it presses."""
        if self._heading(self._columns()[0]) in _VARIABLE:
            return False
        if set(self.header.filled) & set(self._nodes):
            return True
        down = all(_key(row.filled[0]) in self._alike for row in self._rows)
        return not down and any(_key(cell) in self._alike for cell in self.header.filled)

    def _variable(self, name: str, place: str) -> str:
        """The model's variable that `name` stands for, whatever its capitals."""
        if name in self._nodes:
            return name
        if not name:
            raise InputError(f"{place}: the variable has no name")
        if len(alike := self._alike.get(_key(name), [])) != 1:
            raise unknown("variable", name, self._nodes, place)
        if (note := f"Read {name!r} as the variable {alike[0]!r}.") not in self._notes:
            self._notes.append(note)
        return alike[0]

    def long(self) -> Presses:
        """A row for each press. A blank scenario is that of the row above, as in merged cells."""
        scenario, variable, amount = used = _long_columns(self.header) or (0, 1, None)
        spare = [k for k in self._columns() if k not in used]
        if amount is None and (odd := [k for k in spare if not self._is_remark(k)]):
            raise InputError(f"call the column {self.header.cell(odd[0])!r} amount, or notes")
        self._ignore(spare)
        found: Presses = {}
        name = ""
        for row in self._rows:
            place = self._grid.place(row)
            if not (name := row.cell(scenario) or name):
                raise InputError(f"{place}: the scenario has no name")
            if amount is None:
                presses = amounts(row.cell(variable), self._nodes, place)
            elif row.cell(amount).casefold() in _MISSING:
                raise InputError(f"{place}: the amount is missing; write +, - or a number")
            else:
                presses = self._press(row.cell(variable), row, amount)
            if twice := presses.keys() & found.setdefault(name, {}).keys():
                raise InputError(f"{place}: the scenario {name!r} presses {min(twice)!r} twice")
            found[name] |= presses
        return found

    def by_rows(self) -> Presses:
        """A row for each scenario, and a column for each variable."""
        label, columns = self._wide()
        self._check_distinct("variable", self._headings(columns))
        self._check_distinct("scenario", self._labels(label))
        return {
            row.cell(label): {
                x: y for k in columns for x, y in self._press(self.header.cell(k), row, k).items()
            }
            for row in self._rows
        }

    def by_columns(self) -> Presses:
        """A row for each variable, and a column for each scenario."""
        label, columns = self._wide()
        self._check_distinct("scenario", self._headings(columns))
        self._check_distinct("variable", self._labels(label))
        return {
            self.header.cell(k): {
                x: y for row in self._rows for x, y in self._press(row.cell(label), row, k).items()
            }
            for k in columns
        }

    def _wide(self) -> tuple[int, list[int]]:
        """The column that labels the rows, and those that hold amounts."""
        columns = self._columns()
        labels = _SCENARIO | _VARIABLE
        named = (k for k in columns if self._heading(k) in labels)
        label = next(named, columns[0])
        if self._heading(label) not in labels and _key(self.header.cell(label)) in self._alike:
            raise InputError("the first column must hold the names of the scenarios")
        # R and pandas write row numbers in a first column without a heading.
        spare = [k for k in columns if self._is_remark(k) or (k < label and not self._heading(k))]
        self._ignore(spare)
        return label, [k for k in columns if k != label and k not in spare]

    def _columns(self) -> list[int]:
        rows = (self.header, *self._rows)
        return sorted({k for row in rows for k, cell in enumerate(row.cells) if cell})

    def _heading(self, column: int) -> str:
        """A heading to compare with the known words; a variable's name is none of them."""
        cell = self.header.cell(column)
        return repr(cell) if cell in self._nodes else cell.casefold()

    def _is_remark(self, column: int) -> bool:
        return self._heading(column) in _REMARKS

    def _ignore(self, columns: Sequence[int]) -> None:
        if names := [self.header.cell(k) or f"column {k + 1}" for k in columns]:
            self._notes.append(f"Columns that were not read: {listing(names)}.")

    def _headings(self, columns: Sequence[int]) -> Iterator[tuple[str, str]]:
        place = self._grid.place(self.header)
        return ((self.header.cell(k), f"{place}, column {k + 1}") for k in columns)

    def _labels(self, column: int) -> Iterator[tuple[str, str]]:
        return ((row.cell(column), self._grid.place(row)) for row in self._rows)

    def _check_distinct(self, kind: str, names: Iterator[tuple[str, str]]) -> None:
        seen = set()
        for name, place in names:
            if not name:
                raise InputError(f"{place}: the {kind} has no name")
            if kind == "variable":
                name = self._variable(name, place)
            if name in seen:
                raise InputError(f"{place}: the {kind} {name!r} is given twice")
            seen.add(name)

    def _press(self, variable: str, row: "Row", column: int) -> dict[str, float]:
        """The press in one cell: none for a blank, 0 or NA."""
        from loopan.formats.tabular.grid import number

        cell, place = row.cell(column), f"{self._grid.place(row)}, column {column + 1}"
        variable = self._variable(variable, self._grid.place(row))
        if cell == "?":
            raise InputError(f"{place}: a press needs a direction; write +, - or a number")
        with at(place):
            amount = _WORDS.get(cell.casefold()) or number(cell, self._grid.decimal_comma)
        return {variable: amount} if amount else {}
