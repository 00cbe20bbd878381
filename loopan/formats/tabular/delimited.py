"""CSV, TSV and their relatives."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from loopan.errors import InputError
from loopan.formats import limits
from loopan.formats.tabular import printed, size
from loopan.formats.tabular.grid import MISSING, Grid
from loopan.spreadsheet import as_text

_DELIMITERS = "\t;,|"  # Commas come late, for they may be decimal marks.
_EXCEL_HINT = re.compile(r'"?sep=([^\w\n"])"?[,;\t]*\n', re.IGNORECASE)
_TIBBLE_HEAD = re.compile(r"^# A tibble.*|^(?: ++<\w++>)++ *+$|^ +", re.MULTILINE)
_SAMPLE_LINES = 50
_LONGEST_PRINTED = 2 * 10**6  # R prints 99,999 entries at most


def parse(text: str, as_model: bool = False) -> Grid:
    """The cells of `text`, whichever its delimiter. `as_model` applies a model's limits."""
    limits.check(text.count("\n"), limits.LINES, "lines")
    if text.lstrip().startswith("# A tibble"):
        text = _TIBBLE_HEAD.sub("", text)
    if hint := _EXCEL_HINT.match(text):
        text, delimiter = "\n" + text[hint.end() :], hint[1]
    else:
        delimiter = _delimiter(text)
    if delimiter == " " or "[,1]" in text[:1000] or "[1,]" in text[:10_000]:
        if len(text) < _LONGEST_PRINTED and (aligned := printed.rows(text)):
            return Grid.of(aligned, delimiter=" ")
        text = "\n".join(line.strip() for line in text.split("\n"))
    rows = _rows(text, delimiter)
    if as_model:
        size.check_lines(text, delimiter)
        rows = size.watched(rows)
    grid = Grid.of(rows, delimiter=delimiter)
    return replace(grid, quotes_missing=any(f'"{word}"' in text for word in MISSING))


def _delimiter(text: str) -> str:
    """The delimiter that splits most lines, or else the space."""
    lines = (line[:10_000] for line in _lines(text) if line.strip() and line[0] != "#")
    sample = [
        re.sub(r'"[^"]*"|(?<=\w) -\| (?=\w)', "x", line) for line in islice(lines, _SAMPLE_LINES)
    ]

    def lines_split(delimiter: str) -> int:
        if delimiter == "\t" and any(re.search("[,;]", line) for line in sample):  # stray tabs?
            return sum("\t" in re.sub(r"[,;]\s+", ",", line.strip()) for line in sample)
        return sum(delimiter in line for line in sample)

    best = max(_DELIMITERS, key=lines_split)
    return best if lines_split(best) >= min(2, len(sample)) else " "


def _lines(text: str) -> Iterator[str]:
    return (found[0] for found in re.finditer(r".*\n|.+", text))


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # A last line of our own shows whether a quote was left open, which would swallow the rest.
    reader = csv.reader(_lines(text + "\n\0"), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells and cells[-1].endswith("\n\0"):
                raise InputError(f"line {line}: a quotation mark is never closed")
            limits.check(len(cells), limits.COLUMNS, "columns")
            if cells != ["\0"] and (len(cells) > 1 or "".join(cells).strip()):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: not valid CSV ({error}); check its quotes") from error


def write(rows: Iterable[Iterable[object]]) -> str:
    """`rows` as CSV in which no text can be taken for a formula."""
    out = io.StringIO()
    safe = [[as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    # Without quotes, such a name could pass for two cells, or for none.
    texts = {cell for row in safe for cell in row if isinstance(cell, str)}
    split = any(re.search("[;|]", cell) or cell in MISSING for cell in texts)
    writer = csv.writer(
        out, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC if split else csv.QUOTE_MINIMAL
    )
    writer.writerows(safe)
    return out.getvalue()
