"""A table of text, as CSV files, workbooks and frames all hold it, and the numbers in it."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from loopan.errors import InputError
from loopan.formats.draft import tidy
from loopan.spreadsheet import from_text

MISSING = frozenset({"NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NAN", "<NA>"})
LETTERS = {"H+": "1", "M+": "0.62", "L+": "0.25", "H-": "-1", "M-": "-0.62", "L-": "-0.25"}
"""The high, medium and low influences of Mental Modeler's older files."""

_MINUS = str.maketrans(dict.fromkeys("−–—‐‑－", "-"))
_NUMBER = re.compile(r"[+-]?(?:\d++[.,]?\d*+|[.,]\d++)(?:[eE][+-]?\d++)?")
_FRACTION = re.compile(r"([+-]?\d{1,99})/(0*[1-9]\d{0,99})")
_ZERO = re.compile(r"|[+-]?0++([.,]0*+)?([eE][+-]?0++)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SIGNS = {"+": 1.0, "-": -1.0, "": 0.0, "?": None}
BOTH_SIGNS = ("+-", "-+", "+/-", "-/+", "±", "+-1", "-+1", "+/-1", "-/+1", "±1")
_SIGNS |= dict.fromkeys(BOTH_SIGNS)


def bare(cell: str) -> str:
    """A value with an ordinary minus sign, and no space or apostrophe before its digits."""
    cell = cell.translate(_MINUS).removeprefix("'")
    return cell[0] + cell[2:] if cell[:2] in ("+ ", "- ") else cell


def is_value(cell: str) -> bool:
    """Whether `cell` could be an entry of a matrix, and so is not a name."""
    cell = bare(cell)
    return (
        cell in _SIGNS
        or cell in MISSING
        or bool(_NUMBER.fullmatch(cell) or _FRACTION.fullmatch(cell))
    )


def as_amount(cell: str) -> str:
    """An entry of a diet, such as ``12%``, ``<0.01`` or a cross, as a number."""
    return "1" if cell in ("x", "X", "✓") else cell.removeprefix("<").removesuffix("%").strip()


def is_zero(cell: str) -> bool:
    """Whether `cell` is blank or a way to write 0."""
    return bool(_ZERO.fullmatch(bare(cell)))


def number(cell: str, decimal_comma: bool = False) -> float | None:
    """The number or sign in `cell`: 0 for a blank, None where the value is unknown."""
    text = bare(cell)
    if text in _SIGNS or text in MISSING:
        return _SIGNS.get(text)
    if fraction := _FRACTION.fullmatch(text):
        return int(fraction[1]) / int(fraction[2])
    if not _NUMBER.fullmatch(text):
        raise InputError(f"{cell!r:.60} is not a number, nor one of the signs +, - and ?")
    if _GROUPED.fullmatch(text) and ("," in text) != decimal_comma:
        raise InputError(
            f"{cell!r} may hold a decimal mark or a thousands separator; "
            "write every number with a decimal point and no separator"
        )
    value = float(text.replace(",", "."))
    if math.isinf(value) or (value == 0 and text.lower().partition("e")[0].strip("+-.,0")):
        raise InputError(f"{cell!r:.60} is too large or too small a number")
    return value


def text_of(value: object) -> str:
    """A cell of a workbook or frame, as a CSV file would hold it."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return "" if value is None else str(value)


class Row(NamedTuple):
    """The cells of one line, and its number in the file."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        """The cells that are not blank."""
        return [cell for cell in self.cells if cell]

    @property
    def excerpt(self) -> str:
        """The start of the row, to quote in a note."""
        return repr(", ".join(self.filled)[:60])

    def cell(self, column: int) -> str:
        """One cell; blank past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """Rows of tidied cells. `unit` is what the source calls a row."""

    rows: Sequence[Row]
    unit: str = "line"
    delimiter: str = ""
    quotes_missing: bool = False
    """Whether the file has NA in quotes, where it is a name."""

    @classmethod
    def of(
        cls, rows: Iterable[tuple[int, Iterable[str]]], unit: str = "line", delimiter: str = ""
    ) -> "Grid":
        """The grid of numbered rows."""
        tidied: dict[str, str] = {}

        def clean(cell: str) -> str:
            if cell not in tidied:
                tidied[cell] = from_text(tidy(cell))
            return tidied[cell]

        return cls([Row(line, list(map(clean, cells))) for line, cells in rows], unit, delimiter)

    def place(self, row: Row) -> str:
        """Where to find `row`."""
        return f"{self.unit} {row.line}"

    @cached_property
    def decimal_comma(self) -> bool:
        """Whether the numbers show that a comma is their decimal mark."""
        cells = {
            bare(cell) for row in self.rows for cell in row.cells if "," in cell or "." in cell
        }
        numbers = list(filter(_NUMBER.fullmatch, cells))
        commas = [cell for cell in numbers if "," in cell]
        if not all(map(_GROUPED.fullmatch, commas)):
            return True
        return bool(commas) and self.delimiter == ";" and len(commas) == len(numbers)
