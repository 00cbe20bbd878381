"""Documents as plain text for a terminal."""

import re
import shutil
import textwrap

from rich.cells import cell_len

from loopan.render.document import (
    Block,
    Bold,
    Document,
    Equation,
    Figure,
    Formula,
    Heading,
    Inline,
    Items,
    Paragraph,
    Stack,
    Table,
    plain,
)

_PROSE_WIDTH = 96
_GAP = 2
_WITHIN_A_TERM = re.compile(r" (?![-−+=<>] )")
_SHORT_BRACKETS = re.compile(r"\((?:[^()]|\([\w,]+\)){1,24}\)")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def write(document: Document) -> str:
    """`document` as text. Bold content stands in square brackets."""
    if document.screen is not None:
        document = Document(document.title, document.screen)
    title = printable(document.title)
    parts = [f"{title}\n{'=' * min(cell_len(title), _PROSE_WIDTH)}", *map(_block, document.shown)]
    return "\n\n".join(filter(None, parts)) + "\n"


def printable(text: str) -> str:
    """`text` with control characters spelt out, so that a name cannot steer the terminal."""
    return _CONTROLS.sub(lambda found: repr(found[0])[1:-1], text)


def _inline(content: Inline) -> str:
    if isinstance(content, Bold):
        return f"[{_inline(content.content)}]"
    if isinstance(content, Stack):
        return "\n".join(map(_inline, content.lines))
    if isinstance(content, tuple):
        return "".join(map(_inline, content))
    return printable(plain(content))


def _columns() -> int:
    return shutil.get_terminal_size((120, 24)).columns


def _wrap(content: Inline, first: str = "", rest: str = "") -> str:
    return textwrap.fill(
        _inline(content),
        min(_columns(), _PROSE_WIDTH),
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _block(block: Block) -> str:
    match block:
        case Heading(content):
            text = _inline(content)
            return f"{text}\n{'-' * min(cell_len(text), _PROSE_WIDTH)}"
        case Paragraph(content):
            return _wrap(content)
        case Items(items):
            return "\n".join(_wrap(item, "- ", "  ") for item in items)
        case Equation(text, number=int(number)):
            return _formula(text, f"({number}) ")
        case Formula(text):
            return _formula(text, " " * 4)
        case Figure():
            return ""
        case Table():
            return _table(block)


def _formula(text: str, lead: str) -> str:
    whole_terms = _WITHIN_A_TERM.sub("\xa0", text)
    whole_terms = _SHORT_BRACKETS.sub(lambda found: found[0].replace(" ", "\xa0"), whole_terms)
    return _wrap(whole_terms, lead, " " * 8).replace("\xa0", " ")


def _table(table: Table) -> str:
    rows = [[_inline(cell) for cell in row] for row in (table.columns, *table.rows)]
    widths = _widths(rows, _columns())
    right = [table.numeric(column) for column in range(len(widths))]
    parts = [_wrap(table.caption)] if table.caption else []
    for panel in table.panels(widths, _columns(), _GAP):
        rule = ["─" * width for width in widths]
        lines = [
            line
            for row in (rows[0], rule, *rows[1:])
            for line in _lines([(row[i], widths[i], right[i]) for i in panel])
        ]
        parts.append("\n".join(lines))
    return "\n\n".join(parts)


def _widths(rows: list[list[str]], room: int) -> list[int]:
    """Natural column widths; in a table that is too wide, long text wraps if that makes it fit."""
    columns = ("\n".join(column).split("\n") for column in zip(*rows, strict=True))
    natural = [max(map(cell_len, lines)) for lines in columns]
    for cap in range(min(max(natural), room), 23, -1):
        widths = [min(width, cap) for width in natural]
        if sum(widths) + _GAP * (len(widths) - 1) <= room:
            return widths
    return [min(width, room // 2) for width in natural]


def _lines(cells: list[tuple[str, int, bool]]) -> list[str]:
    """One row of (text, width, aligned right) cells, on as many lines as its longest needs."""
    wrapped = [_cell_lines(text, width) for text, width, _ in cells]
    lines = []
    for number in range(max(map(len, wrapped))):
        padded = []
        for pieces, (_, width, right) in zip(wrapped, cells, strict=True):
            piece = pieces[number] if number < len(pieces) else ""
            space = " " * (width - cell_len(piece))
            padded.append(space + piece if right else piece + space)
        lines.append((" " * _GAP).join(padded).rstrip())
    return lines


def _cell_lines(text: str, width: int) -> list[str]:
    lines = text.split("\n")
    if max(map(cell_len, lines)) <= width:
        return lines
    return textwrap.wrap(text, width, break_on_hyphens=False)
