"""Telling the entries of a matrix from its title, header, row labels and margins."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from loopan.errors import InputError, listing
from loopan.formats.tabular.grid import MISSING, Grid, Row, is_value
from loopan.formats.tabular.labels import feeders_stated, only_count, respelt, rows_stated


class Layout(NamedTuple):
    """A matrix apart from its labels. `corner` is None unless it has labels on both sides."""

    body: list[Row]
    header: list[str] | None = None
    side: list[str] | None = None
    corner: str | None = None
    ignored: Sequence[Row] = ()


def find(grid: Grid) -> Layout:
    """The parts of a matrix with a header, row labels, both or neither."""
    titles = _titles([row for row in grid.rows if row.filled])
    rows = [row for row in grid.rows if not titles or row.line > titles[-1].line]
    packed = _packed(rows)
    if not packed:
        raise InputError("no model was found: expected a matrix, an edge list or links")
    if rows_stated(packed[0].cells[-1]) and not rows_stated(packed[0].cells[0]):
        last = len(packed[0].cells) - 1
        packed = [
            Row(row.line, [row.cell(last), *row.cells[:last], *row.cells[last + 1 :]])
            for row in packed
        ]
    if _has_margin(packed):
        found = labelled(packed[0].cells[1:], _sliced(packed[1:], 1))
        words = dict.fromkeys(x for x in _first_column(packed[1:]) if not is_value(x))
        titles += [Row(0, list(words))] if words else []
    elif rows_stated(packed[0].cells[0]):
        found = labelled(packed[0].cells, packed[1:])
    elif _has_header(packed):
        found = _under_header(packed, rows)
    elif _has_side(packed):
        filled = packed if _is_full(packed) else [row for row in rows if row.filled]
        found = Layout(_squared(_sliced(filled, 1), len(filled)), side=_first_column(filled))
    elif _is_full(packed):
        found = Layout(packed)
    else:
        found = Layout(_squared(rows, min(len(rows), max(len(row.cells) for row in rows))))
    return _without_remarks(found._replace(ignored=[*titles, *found.ignored]))


def _has_margin(rows: list[Row]) -> bool:
    """Whether numbers or captions stand before the row labels, as in Ecopath's diets."""
    header, side = rows[0], [row.cell(1) for row in rows[1:]]
    is_corner = feeders_stated(header.cell(1)) or not (header.cell(0) or header.cell(1))
    return bool(is_corner and side and header.cell(2)) and not any(map(is_value, side))


def _without_remarks(found: Layout) -> Layout:
    """A labelled matrix without a last column of words whose heading is not one of its rows."""
    header, side = found.header, found.side
    if not header or not side or len(header) < 2 or respelt(header[-1:], side)[0] in side:
        return found
    last = len(header) - 1
    words = [cell for row in found.body if (cell := row.cell(last))]
    if not words or any(len(cell) < 3 or is_value(cell) or "%" in cell for cell in words):
        return found
    body = [Row(line, [*cells[:last], *cells[last + 1 :]]) for line, cells in found.body]
    ignored = [*found.ignored, Row(0, [header[last], *words])]
    return found._replace(header=header[:last], body=body, ignored=ignored)


def labelled(header: list[str], body: list[Row]) -> Layout:
    """The parts of a matrix known to have both labels, perhaps behind a column of row numbers."""
    shifted = _sliced(body, 1)
    if not header[0] and only_count(_first_column(body)) and _are_names(_first_column(shifted)):
        header, body = header[1:], shifted
    return Layout(_sliced(body, 1), header[1:], _first_column(body), header[0])


def _titles(rows: list[Row]) -> list[Row]:
    """The leading rows that are a comment, a lone caption, or words above the header."""
    titles = []
    for row, below in pairwise([*rows, Row(0, [""])]):
        alone = _is_caption(row) and (row.cells[0] or len(below.filled) > 2)
        wider = len(below.filled) > (len(row.filled) if below.cells[0] else 1)
        above_header = wider and _are_names(row.filled) and not any(map(is_value, below.filled))
        if not (alone or above_header or row.cells[0].startswith("# ")):
            break
        titles.append(row)
    return titles


def _has_header(rows: list[Row]) -> bool:
    (corner, *top), side = rows[0].cells, _first_column(rows[1:])
    if corner and is_value(corner):
        return len(side) == len(top) + 1 > 1 and (
            only_count(rows[0].cells) or not all(map(is_value, top))
        )
    mirrored = sorted(top) == sorted(set(side)) and len(top) > 1 and all(map(_may_be_label, top))
    if mirrored or _are_names(top):
        return True
    if corner:
        named = [cell for cell in top if cell]
        return (
            len(set(named)) == len(named)
            and all(map(_may_be_label, named))
            and not _are_names(side)
        )
    return _are_names(side) or any(len(cells) > 1 and only_count(cells) for cells in (top, side))


def _has_side(rows: list[Row]) -> bool:
    """Whether the first column holds labels, and not entries with a slip among them."""
    side = _first_column(rows)
    return _are_names(side) and (len(rows[0].cells) != len(rows) or not any(map(is_value, side)))


def _under_header(packed: list[Row], rows: list[Row]) -> Layout:
    top, *body = _labels_first(packed)
    header, footers = top.cells, list[Row]()
    while len(body) >= len(header) and _is_caption(body[-1]):
        if respelt(body[-1].filled, header)[0] in header:
            break
        footers.insert(0, body.pop())
    if not body:
        raise InputError(f"nothing stands under the header ({listing(top.filled, 5)})")
    side = _first_column(body)
    if not header[0] or _are_names(side) or (len(body) > 1 and _numbers_rows(body, header)):
        if header[0] and len(top.filled) == len(body) == max(len(x.cells) for x in body) - 1:
            header = ["", *top.filled]  # R's write.table leaves the corner out
        return labelled(header, body)._replace(ignored=footers)
    if not _is_full(body):
        start = next(row for row in rows if row.filled).cells.index(header[0])
        end = footers[0].line if footers else rows[-1].line + 1
        body = _squared(_sliced([x for x in rows if top.line < x.line < end], start), len(header))
    return Layout(body, header, ignored=footers)


def _labels_first(rows: list[Row]) -> list[Row]:
    """`rows` with the row labels in front, if they stand under a blank further along."""
    header = rows[0].cells
    at = header.index("") if "" in header else 0
    column = [row.cell(at) for row in rows]
    named = len(rows) > 1 and not any(map(is_value, column[1:]))
    beside_entries = named and all(is_value(row.cell(0)) for row in rows[1:])
    if not at or not (set(column) == set(header) or beside_entries):
        return rows
    return [Row(x.line, [x.cell(at), *x.cells[:at], *x.cells[at + 1 :]]) for x in rows]


def _numbers_rows(body: list[Row], header: list[str]) -> bool:
    """Whether a first column of numbers labels the rows under a header that begins with text."""
    side = _first_column(body)
    counted = side[0] == "1" and only_count(side)
    return (counted or sorted(side) == sorted(header[1:])) and len(body[0].cells) > len(body)


def _first_column(rows: Sequence[Row]) -> list[str]:
    return [row.cell(0) for row in rows]


def _sliced(rows: Sequence[Row], start: int) -> list[Row]:
    return [Row(row.line, row.cells[start:]) for row in rows]


def _may_be_label(cell: str) -> bool:
    return cell.isdigit() or cell in MISSING or not is_value(cell)


def _are_names(cells: Sequence[str]) -> bool:
    """Whether half or more of `cells`, blanks aside, cannot be entries."""
    filled = [cell for cell in cells if cell]
    return bool(filled) and 2 * sum(map(is_value, filled)) <= len(filled)


def _is_caption(row: Row) -> bool:
    return len(row.filled) == 1 and not is_value(row.filled[0])


def _packed(rows: Sequence[Row]) -> list[Row]:
    """`rows` without the rows and columns that are blank throughout."""
    used = sorted({column for row in rows for column, cell in enumerate(row.cells) if cell})
    return [
        Row(line, [cells[i] for i in used if i < len(cells)]) for line, cells in rows if any(cells)
    ]


def _is_full(rows: Sequence[Row]) -> bool:
    """Whether zeros are written out, so that a blank row or column is no part of the matrix."""
    return any("0" in row.cells for row in rows) or (
        len(rows) > 1 and all(all(row.cells) for row in rows)
    )


def _squared(rows: Sequence[Row], size: int) -> list[Row]:
    """A matrix whose zeros may be blank, without the blank rows and columns past `size`."""
    kept = list(rows)
    while len(kept) > size and not kept[-1].filled:
        kept.pop()
    return [row if any(row.cells[size:]) else Row(row.line, row.cells[:size]) for row in kept]
