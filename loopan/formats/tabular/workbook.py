"""Excel workbooks (xlsx)."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from typing import Any

from loopan.errors import InputError, LoopanError, listing, unknown
from loopan.formats import limits
from loopan.formats.tabular.grid import Grid, is_value, text_of


def parse(data: bytes, sheet: str | None = None) -> tuple[Grid, list[str]]:
    """The cells of `sheet`, or of the first that holds a table, and a note on the others."""
    try:
        _check_archive(data)
        with warnings.catch_warnings(action="ignore"):  # about styles and other parts not read
            return _chosen(data, sheet)
    except LoopanError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways inside openpyxl
        raise InputError(f"the workbook is damaged ({error}); save it again") from error


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check(unpacked, limits.UNPACKED_BYTES, "unpacked bytes")
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("this archive is not an xlsx workbook; save the model as xlsx or CSV")


def _open(data: bytes, formulas: bool = False) -> "closing[Any]":
    from openpyxl import load_workbook

    return closing(
        load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False)
    )


def _chosen(data: bytes, wanted: str | None) -> tuple[Grid, list[str]]:
    with _open(data) as values, _open(data, formulas=True) as formulas:
        names = [sheet.title for sheet in values.worksheets]
        if wanted is None:
            candidates = sorted(names, key=lambda name: values[name].sheet_state != "visible")
        elif not (candidates := [name for name in names if name.casefold() == wanted.casefold()]):
            raise unknown("sheet", wanted, names)
        for name in candidates:
            grid = Grid.of(_padded(_rows(values[name], formulas[name])), f"sheet {name!r}, row")
            if any(len(row.filled) > 1 or any(map(is_value, row.filled)) for row in grid.rows):
                others = listing(repr(other) for other in names if other != name)
                note = f"Read the sheet {name!r}, and not {others}; --sheet picks another."
                return grid, [note] if others and wanted is None else []
    raise InputError(f"there is no table in {listing(f'the sheet {x!r}' for x in candidates)}")


def _padded(rows: Iterable[list[str]]) -> Iterator[tuple[int, list[str]]]:
    """Numbered rows of one length, for a sheet does not store the blanks that end a row."""
    kept = list(rows)
    while kept and not any(kept[-1]):
        kept.pop()
    width = max(map(len, kept), default=0)
    limits.check(width * len(kept), limits.CELLS, "cells")
    return enumerate(([*row, *[""] * (width - len(row))] for row in kept), 1)


def _rows(values: Any, formulas: Any) -> Iterator[list[str]]:
    values.reset_dimensions()  # Some programs state them wrongly.
    formulas.reset_dimensions()
    cells = 0
    for line, (row, written) in enumerate(zip(values.rows, formulas.values, strict=True), 1):
        cells += len(row)
        limits.check(cells, limits.CELLS, "cells")
        limits.check(line, limits.LINES, "rows")
        for cell, formula in zip(row, written, strict=True):
            if cell.value is None and formula is not None and cell.data_type != "str":
                raise InputError(
                    f"the formula in cell {cell.coordinate} has no saved value; "
                    "open the workbook in a spreadsheet program and save it again"
                )
        texts = [text_of(cell.value) for cell in row]
        while texts and not texts[-1]:
            texts.pop()
        yield texts
