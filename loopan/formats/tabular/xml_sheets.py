"""Workbooks that are plain XML: OpenDocument (ods) and Excel's XML Spreadsheet 2003.

Runs of blank cells and rows are skipped, not expanded, for they often reach the end of the sheet.
"""

from functools import partial
from xml.etree.ElementTree import Element

from loopan.errors import InputError
from loopan.formats import limits, safe_xml
from loopan.formats.tabular.sheets import Box, Cells, Sheet, merge


def sheets(text: str) -> list[Sheet]:
    """The sheets of a document."""
    limits.check(max(map(text.count, ("</Row>", "</table:table-row>"))), limits.LINKS + 1, "links")
    root = safe_xml.parse(text)
    found = [Sheet(_setting(x, "Name"), partial(_excel, x)) for x in root.iter("Worksheet")]
    for table in root.iterfind(".//spreadsheet/table"):
        found.append(Sheet(_setting(table, "name"), partial(_open_document, table)))
    if not found:
        raise InputError("this document is not a spreadsheet; save the model as xlsx or CSV")
    return found


def _setting(item: Element, name: str) -> str:
    return next((value for key, value in item.items() if key.rpartition("}")[2] == name), "")


def _count(item: Element, name: str, default: int) -> int:
    text = _setting(item, name)
    if text and not (text.isascii() and text.isdigit() and len(text) < 10):
        raise InputError(f"the workbook is damaged ({name} is {text[:20]!r}); save it again")
    return int(text) if text else default


def _excel(sheet: Element) -> Cells:
    cells: Cells = {}
    merged: list[Box] = []
    line = 0
    for row in sheet.iter("Row"):
        line, column = _count(row, "Index", line + 1), 0
        for cell in row.iterfind("Cell"):
            column = _count(cell, "Index", column + 1)
            if (data := cell.find("Data")) is not None:
                cells.setdefault(line, {})[column] = "".join(data.itertext())
            down, across = _count(cell, "MergeDown", 0), _count(cell, "MergeAcross", 0)
            merged += [(line, column, line + down, column + across)] if down or across else []
            column += across
        line += _count(row, "Span", 0)
    merge(cells, merged)
    return cells


def _open_document(table: Element) -> Cells:
    cells: Cells = {}
    merged: list[Box] = []
    line, filled = 1, 0
    for row in table.iter("table-row"):
        values: dict[int, str] = {}
        column = 1
        for cell in row:
            repeats = _count(cell, "number-columns-repeated", 1)
            if text := _value(cell):
                limits.check(column + repeats - 1, limits.COLUMNS, "columns")
                values |= dict.fromkeys(range(column, column + repeats), text)
                down, across = (_count(cell, f"number-{x}-spanned", 1) for x in ("rows", "columns"))
                if down * across > 1:
                    merged.append((line, column, line + down - 1, column + across - 1))
            column += repeats
        repeats = _count(row, "number-rows-repeated", 1)
        if values:
            limits.check(filled := filled + repeats * len(values), limits.CELLS, "cells")
            limits.check(len(cells) + repeats, limits.LINES, "rows")
            cells |= {line + i: dict(values) for i in range(repeats)}
        line += repeats
    merge(cells, merged)
    return cells


def _value(cell: Element) -> str:
    """The stored value of a cell, for what it shows may be rounded."""
    if stored := _setting(cell, "value") or _setting(cell, "boolean-value"):
        return stored.removesuffix(".0")
    for space in (*cell.iter("s"), *cell.iter("line-break"), *cell.iter("tab")):
        space.text = " "
    text = " ".join("".join(paragraph.itertext()) for paragraph in cell.iterfind("p"))
    if not text and _setting(cell, "formula") and cell.find("p") is None:
        return _setting(cell, "formula") if not _setting(cell, "value-type") else ""
    return text
