"""Excel's older workbooks (xls), through xlrd."""

import io
from functools import partial
from typing import Any

from loopan.errors import InputError
from loopan.formats import limits
from loopan.formats.tabular.grid import text_of
from loopan.formats.tabular.sheets import Cells, Sheet, merge


def sheets(data: bytes) -> list[Sheet]:
    """The sheets of a workbook."""
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception as error:  # a damaged workbook fails in many ways inside xlrd
        raise InputError(
            "this Office file is damaged, password-protected or not a workbook; "
            "save it as xlsx or CSV"
        ) from error
    return [Sheet(x.name, partial(_cells, x), hidden=bool(x.visibility)) for x in book.sheets()]


def _cells(sheet: Any) -> Cells:
    limits.check(sum(map(sheet.row_len, range(sheet.nrows))), limits.CELLS, "cells")
    cells = {
        line: {column: _text(cell) for column, cell in enumerate(row, 1) if cell.value != ""}
        for line, row in enumerate(sheet.get_rows(), 1)
    }
    merge(cells, ((top + 1, left + 1, end, right) for top, end, left, right in sheet.merged_cells))
    return cells


def _text(cell: Any) -> str:
    """xlrd gives errors, dates and truth values as numbers, which must not pass for weights."""
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    if cell.ctype == xlrd.XL_CELL_DATE:
        return f"date {text_of(cell.value)}"
    return str(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else text_of(cell.value)
