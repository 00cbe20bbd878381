"""Matrices and data frames as R prints them: aligned by spaces, and wrapped if they are wide."""

import re
from itertools import pairwise

from loopan.formats.tabular.grid import is_value

_INDEX = re.compile(r"\[(?:\d+,|,\d+)\]")

Rows = list[tuple[int, list[str]]]


def rows(text: str) -> Rows | None:
    """The numbered rows of `text`, if R printed it."""
    lines = [
        (number, line.rstrip())
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip() and not line.startswith(("> ", "#"))
    ]
    if len(lines) < 2 or '"' in text:
        return None
    indexed = bool(_INDEX.match(lines[0][1].lstrip()))
    starts = [
        i
        for i, (_, line) in enumerate(lines)
        if (line.lstrip().startswith("[,") if indexed else _is_header(line))
    ]
    if starts[:1] != [0]:
        return None
    blocks = [_block(lines[start:end], indexed) for start, end in pairwise([*starts, len(lines)])]
    table = blocks[0]
    for block in blocks:
        if not (table and block) or [x[0] for _, x in block] != [x[0] for _, x in table]:
            return None
    assert table
    for block in blocks[1:]:
        for (_, cells), (_, more) in zip(table, block or (), strict=True):
            cells += more[1:]
    return _without_indices(table)


def _is_header(line: str) -> bool:
    return line.startswith(" ") and not _INDEX.match(line.lstrip())


def _block(lines: list[tuple[int, str]], indexed: bool) -> Rows | None:
    """Columns are aligned on the right, so one ends wherever a word ends on every line."""
    (first, header), *body = lines
    if indexed:  # the header's indent may be lost in pasting
        width = len(header.split())
        cut = [(number, line.strip().rsplit(None, width)) for number, line in body]
        whole = all(len(cells) == width + 1 for _, cells in cut)
        return [(first, ["", *header.split()]), *cut] if whole and cut else None
    if not body or len({len(line) for _, line in lines}) > 1:
        return None
    ends = sorted(set.intersection(*({x.end() for x in re.finditer(r"\S+", s)} for _, s in lines)))
    found = [(first, ["", *(header[a:b].strip() for a, b in pairwise([0, *ends]))])]
    for number, line in body:
        front, *rest = (line[a:b].strip() for a, b in pairwise([0, *ends]))
        in_matrix = is_value(front.rpartition(" ")[2])
        start = front.rsplit(None, 1) if in_matrix else front.split(None, 1)
        if len(start) < 2:
            return None
        found.append((number, [*start, *rest]))
    return found


def _without_indices(table: Rows) -> Rows:
    """`table` without R's ``[,1]`` and ``[1,]``, which are not names."""
    (line, header), *body = table
    if all(_INDEX.fullmatch(cells[0]) for _, cells in body):
        header, body = header[1:], [(number, cells[1:]) for number, cells in body]
    return body if _INDEX.fullmatch(header[-1]) else [(line, header), *body]
