"""HTML tables, which web programs export under the name of an Excel file."""

from html.parser import HTMLParser

from loopan.errors import InputError
from loopan.formats import limits
from loopan.formats.tabular.sheets import Box, Cells, Sheet, merge


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[tuple[Cells, list[Box]]] = []
        self._line = self._column = 0
        self._in_cell = False
        self._busy_until: dict[int, int] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append(({}, []))
            self._line, self._busy_until, self._in_cell = 0, {}, False
        elif tag == "tr":
            self._line, self._column, self._in_cell = self._line + 1, 0, False
        elif tag in ("td", "th") and self.tables:
            self._start_cell(*(_span(dict(attrs).get(x)) for x in ("rowspan", "colspan")))
        elif tag == "br":
            self.handle_data(" ")

    def _start_cell(self, down: int, across: int) -> None:
        self._column, self._in_cell = self._column + 1, True
        while self._busy_until.get(self._column, -1) >= self._line:
            self._column += 1
        bottom, right = self._line + down - 1, self._column + across - 1
        limits.check(right, limits.COLUMNS, "columns")
        if down * across > 1:
            self.tables[-1][1].append((self._line, self._column, bottom, right))
            self._busy_until |= dict.fromkeys(range(self._column, right + 1), bottom)

    def handle_endtag(self, tag: str) -> None:
        self._in_cell &= tag not in ("td", "th", "tr", "table")

    def handle_data(self, data: str) -> None:
        if self._in_cell:
            row = self.tables[-1][0].setdefault(self._line, {})
            row[self._column] = row.get(self._column, "") + data


def _span(text: str | None) -> int:
    return max(1, int(text)) if text and text.isascii() and text.isdigit() and len(text) < 4 else 1


def sheets(text: str) -> list[Sheet]:
    """Each table of a page, named by its number."""
    limits.check(text.count("<"), limits.TAGS, "XML tags")
    limits.check(text.count("<tr"), limits.LINKS + 1, "links")
    parser = _Tables()
    try:
        parser.feed(text)
    except AssertionError as error:  # as html.parser reports a bad declaration
        raise InputError(f"not valid HTML: {error}") from error
    for cells, merged in parser.tables:
        merge(cells, merged)
    return [Sheet(f"table {i}", cells.copy) for i, (cells, _) in enumerate(parser.tables, 1)]
