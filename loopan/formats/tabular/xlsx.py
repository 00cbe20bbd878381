"""Excel workbooks (xlsx), through openpyxl."""

import io
import re
import warnings
from functools import cache, partial
from typing import Any
from zipfile import ZipFile

from loopan.errors import InputError
from loopan.formats import limits
from loopan.formats.tabular.grid import text_of
from loopan.formats.tabular.sheets import Cells, Sheet, merge
from loopan.formats.tabular.workbook import undamaged

_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_ROW = re.compile(rb'<(?:\w+:)?row [^>]*?\br="(\d+)"')
_NONZERO = re.compile(rb'<c r="\w+"(?: s="\d+")?(?: t="n")?><v>(?!0<)')
_FIRST_SHEET = "xl/worksheets/sheet1.xml"


def sheets(data: bytes, archive: ZipFile) -> list[Sheet]:
    """The sheets of a workbook, each read when it is asked for."""
    if [name for name in archive.namelist() if name.startswith("xl/worksheets/s")] == [
        _FIRST_SHEET
    ]:
        _check_size(archive.read(_FIRST_SHEET))  # even opening it may take long

    @cache
    def book(values: bool) -> Any:
        from openpyxl import load_workbook

        with warnings.catch_warnings(action="ignore"):  # about styles and other parts not read
            return load_workbook(io.BytesIO(data), True, data_only=values, keep_links=False)

    def cells(sheet: Any) -> Cells:
        with undamaged(), warnings.catch_warnings(action="ignore"):
            xml = archive.read(sheet._worksheet_path)
            _check_size(xml)
            found = _values(sheet, last := _last_row(xml))
            if _FORMULA.search(xml):
                _check_formulas(sheet, book(False)[sheet.title], last)
            _merge(found, xml)
            return found

    return [
        Sheet(sheet.title, partial(cells, sheet), hidden=sheet.sheet_state != "visible")
        for sheet in book(True).worksheets
    ]


def _check_size(xml: bytes) -> None:
    """Count the filled rows, and the entries of a matrix, without parsing."""
    rows = xml.count(b"</v></c></row>") + xml.count(b"</is></c></row>")
    limits.check(rows - 1, limits.LINKS, "links")
    if xml.count(b"<row") < 2 * limits.VARIABLES and xml.count(b"<v>") > limits.LINKS:
        limits.check(len(_NONZERO.findall(xml)), limits.LINKS, "links")


def _last_row(xml: bytes) -> int | None:
    """The last row with a value or formula. Formatted rows may follow to the end of the sheet."""
    end = max(xml.rfind(tag) for tag in (b"</v>", b"</is>", b"</f>"))
    found = _ROW.match(xml, max(0, xml.rfind(b"<row", 0, max(end, 0))))
    return int(found[1]) if found else None


def _values(sheet: Any, last: int | None) -> Cells:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    cells: Cells = {}
    seen = 0
    for line, row in enumerate(sheet.iter_rows(max_row=last, values_only=True), 1):
        limits.check(line, limits.SHEET_ROWS, "rows")
        if row:
            limits.check(seen := seen + len(row), limits.CELLS, "cells")
            cells[line] = {i: text_of(x) for i, x in enumerate(row, 1) if x is not None}
    return cells


def _check_formulas(values: Any, formulas: Any, last: int | None) -> None:
    formulas.reset_dimensions()
    written = formulas.iter_rows(max_row=last, values_only=True)
    for row, texts in zip(values.iter_rows(max_row=last), written, strict=True):
        for cell, formula in zip(row, texts, strict=True):
            if cell.value is None and formula is not None and cell.data_type != "str":
                raise InputError(
                    f"the formula in cell {cell.coordinate} has no saved value; "
                    "open the workbook in a spreadsheet program and save it again"
                )


def _merge(cells: Cells, xml: bytes) -> None:
    from openpyxl.utils import range_boundaries

    boxes = (range_boundaries(reference.decode()) for reference in _MERGED.findall(xml))
    merge(cells, ((top, left, bottom, right) for left, top, right, bottom in boxes))
