"""Refusing a table that is past a limit while its rows stream by, before they are kept."""

from collections import Counter
from collections.abc import Iterable, Iterator

from loopan.formats import limits
from loopan.formats.tabular.grid import is_value, is_zero

_WIDEST_LIST = 100  # a row with more cells belongs to a matrix

Rows = Iterable[tuple[int, list[str]]]


def check_lines(text: str, delimiter: str) -> None:
    """Count the rows of a list of links, and those of a matrix that is as wide as the limit."""
    if text.count("\n") < limits.VARIABLES:
        return
    lines = text.split("\n")
    if len(lines) > limits.LINKS:
        filled = sum(delimiter in line.strip(delimiter + " ") for line in lines)
        header = not any(is_value(cell) for cell in lines[0].split(delimiter) if cell)
        limits.check(filled - header, limits.LINKS, "links")
    wide = [x for x in lines if x.count(delimiter) >= limits.VARIABLES and x.strip(delimiter)]
    headed = bool(wide) and not all(map(is_value, wide[0].split(delimiter)[1:]))
    numbered = bool(wide) and wide[0].replace('"', "").split(delimiter)[2:4] in (
        ["1", "2"],
        ["2", "3"],
    )
    limits.check(len(wide) - (headed or numbered), limits.VARIABLES, "variables")


def watched(rows: Rows) -> Iterator[tuple[int, list[str]]]:
    """`rows`, until they hold more labels or entries than a matrix may."""
    entries = 0
    for line, cells in rows:
        if len(cells) > _WIDEST_LIST:
            counts = Counter(cells)
            labels = len(cells) - counts[""] - bool(cells[0])
            limits.check(labels, limits.VARIABLES, "variables")
            if len(counts) < len(cells) or not all(map(str.isdigit, cells[1:])):  # not a header
                entries += sum(n for x, n in counts.items() if _is_entry(x.strip()))
                entries -= _is_entry(cells[0]) and cells[0].isdigit() and cells[0] != "1"
            limits.check(entries, limits.LINKS, "links")
        yield line, cells


def _is_entry(cell: str) -> bool:
    return is_value(cell) and not is_zero(cell) and not cell[0].isalpha()
