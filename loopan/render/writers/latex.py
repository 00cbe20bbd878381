"""Documents as LaTeX that stays on the page: formulas break, and wide tables split."""

import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from operator import truediv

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
    Math,
    Paragraph,
    Reference,
    Stack,
    Table,
    plain,
)
from loopan.render.writers import latex_math
from loopan.render.writers.latex_text import escape, width

__all__ = ["PREAMBLE", "escape", "pages", "write", "write_standalone"]

PREAMBLE = r"""\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amsmath,array,booktabs,longtable}
"""

# Widths are in em of a table's type: an A4 page with narrow margins, and LaTeX's default page.
_STANDALONE_ROOM, _DEFAULT_ROOM = 52, 37
_SIZES = (("small", 1.0), ("footnotesize", 1.08), ("scriptsize", 1.15))  # and the room they gain
_GAP = 0.9
_LINES_ON_A_PAGE, _LINES_IN_A_CM = 61, 2.37
_MOST_LINES_UNBROKEN = 25
_NARROWEST_WRAPPED = 9
_FITTED_PICTURE = r"""\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi
\ifdim\ht0>0.45\textheight\sbox0{\resizebox{!}{0.45\textheight}{\usebox0}}\fi
\usebox0"""


def write(document: Document) -> str:
    """`document` as a part of a larger one."""
    packages = "amsmath,array,booktabs,longtable" + ",tikz" * _has_figure(document)
    needs = f"% Needs \\usepackage[T1]{{fontenc}} and \\usepackage{{{packages}}}."
    return f"{needs}\n{_body(document, _DEFAULT_ROOM)}"


def write_standalone(document: Document) -> str:
    """`document` as a complete file for pdflatex."""
    tikz = "\\usepackage{tikz}\n" * _has_figure(document)
    return (
        f"\\documentclass[a4paper]{{article}}\n{PREAMBLE}{tikz}"
        f"\\usepackage[margin=2cm]{{geometry}}\n"
        f"\\setlength{{\\parskip}}{{0.6ex}}\n\\begin{{document}}\n"
        f"{_body(document, _STANDALONE_ROOM)}\\end{{document}}\n"
    )


def pages(document: Document, figure_cm: float) -> float:
    """A generous estimate of the length of `write_standalone`, with figures of that height."""
    blocks = [Heading(document.title), *document.shown]
    heights = [_lines(block, figure_cm) for block in blocks]
    tables = (x for x, block in zip(heights, blocks, strict=True) if isinstance(block, Table))
    gap = min(max(tables, default=0), _MOST_LINES_UNBROKEN)  # left above a table that cannot break
    return (sum(heights) + gap) / _LINES_ON_A_PAGE


def _lines(block: Block, figure_cm: float) -> float:
    """The height of a block and the space around it, in lines of text."""
    match block:
        case Heading(content):
            return 2 + 1.2 * _text_lines(Bold(content))
        case Paragraph(content):
            return 0.3 + _text_lines(content)
        case Items(items):
            return sum(0.6 + _text_lines(item) for item in items)
        case Formula(_, latex) if not isinstance(block, Equation):
            return 0.3 + math.ceil(latex_math.width(latex) / (_STANDALONE_ROOM - 8))
        case Formula(_, latex):
            return 1.8 + 1.25 * (latex_math.numbered(latex, "", _STANDALONE_ROOM).count("&") or 1)
        case Figure(caption=caption):
            return 3 + figure_cm * _LINES_IN_A_CM + _text_lines(caption)
        case Table():
            cells = [list(map(_width, row)) for row in (block.columns, *block.rows)]
            natural = [max(1, *column) for column in zip(*cells, strict=True)]
            widths = _fitted(natural, _STANDALONE_ROOM, block.index)
            return 3 + 0.92 * sum(math.ceil(max(map(truediv, row, widths))) for row in cells)


def _text_lines(content: Inline) -> int:
    return math.ceil(_width(content) / _STANDALONE_ROOM)


def _has_figure(document: Document) -> bool:
    return any(isinstance(block, Figure) for block in document.blocks)


def _body(document: Document, room: float) -> str:
    parts = [f"\\begingroup\\raggedright\n\n\\section*{{{escape(document.title)}}}"]
    for block in document.shown:
        # A display belongs to the paragraph that leads up to it.
        parts.append("\n" if isinstance(block, Equation) else "\n\n")
        parts.append(_block(block, room, document.title))
    return "".join([*parts, "\n\n\\endgroup\n"])


def _label(kind: str, title: str, name: str) -> str:
    """A label that holds the title, so that several results can share a manuscript."""
    words = (re.findall("[a-z0-9]+", text.lower()) for text in (title, name))
    return f"\\label{{{kind}:{':'.join(map('-'.join, words))}}}"


def _inline(content: Inline) -> str:
    match content:
        case Math():
            return f"${content.latex}$"
        case Bold():
            return f"{{\\bfseries\\boldmath {_inline(content.content)}}}"
        case Stack():
            lines = r" \\ ".join(map(_inline, content.lines))
            return f"\\begin{{tabular}}[t]{{@{{}}l@{{}}}}{lines}\\end{{tabular}}"
        case tuple():
            return "".join(map(_inline, content))
        case str():
            return escape(content)
    return escape(re.sub("^(≈?)-", r"\1−", plain(content)))


def _citing(content: Inline, title: str) -> str:
    """`content`, with references that follow the numbering of the manuscript."""
    if isinstance(content, tuple):
        return "".join(_citing(part, title) for part in content)
    if isinstance(content, Bold):
        return f"{{\\bfseries\\boldmath {_citing(content.content, title)}}}"
    if isinstance(content, Reference):
        return _label("eq", title, content.label).replace(r"\label", r"\eqref", 1)
    return _inline(content)


def _block(block: Block, room: float, title: str) -> str:
    match block:
        case Heading(content):
            return f"\\subsection*{{{_inline(content)}}}"
        case Paragraph(content):
            # A complete document keeps its numbers, so that one run of pdflatex is enough.
            return _inline(content) if room == _STANDALONE_ROOM else _citing(content, title)
        case Items(items):
            lines = [f"\\item {_inline(item)}" for item in items]
            return "\n".join([r"\begin{itemize}", *lines, r"\end{itemize}"]) if lines else ""
        case Equation(_, latex, label):
            return latex_math.numbered(latex, _label("eq", title, label), room)
        case Formula(_, latex):
            return latex_math.flowing(latex)
        case Figure():
            return _figure(block, title)
        case Table():
            return _table(block, room)


def _figure(figure: Figure, title: str) -> str:
    picture = figure.picture()
    if isinstance(picture, Paragraph):
        return _inline(picture.content)
    lines = [
        r"\begin{figure}[!htbp]\centering",
        f"\\sbox0{{%\n{str(picture.render('tikz')).strip()}}}",
        _FITTED_PICTURE,
        f"\\caption[]{{{_inline(figure.caption)}}}{_label('fig', title, figure.label)}",
        r"\end{figure}",
    ]
    return "\n".join(lines)


def _width(content: Inline) -> float:
    match content:
        case Bold(Math() as formula):
            return _width(formula)
        case Bold():
            return 1.15 * _width(content.content)
        case Stack():
            return max(map(_width, content.lines))
        case tuple():
            return sum(map(_width, content))
        case Math():
            return latex_math.width(content.latex) + 0.6
    return width(plain(content))


def _table(table: Table, room: float) -> str:
    columns = zip(table.columns, *table.rows, strict=True)
    natural = [max(1, *map(_width, column)) for column in columns]
    needed = sum(natural) + _GAP * (len(natural) - 1)
    size, scale = next(((x, y) for x, y in _SIZES if needed <= room * y), _SIZES[0])
    widths = _fitted(natural, room * scale, table.index)
    lines = len(table.rows) * max(x / y for x, y in zip(natural, widths, strict=True))
    long = lines > _MOST_LINES_UNBROKEN
    # A longtable aligns on the first run of pdflatex only if its columns have fixed widths.
    kinds = [
        f">{{\\ragged{'left' if table.numeric(i) else 'right'}\\arraybackslash}}p{{{x:.1f}em}}"
        if long or x < natural[i]
        else "lr"[table.numeric(i)]
        for i, x in enumerate(widths)
    ]
    parts = [f"\\smallskip {_inline(table.caption)}\\par\\nopagebreak"] if table.caption else []
    kind, option = ("longtable", "l") if long else ("tabular", "t")
    for panel in table.panels(widths, room * scale, _GAP):
        parts += [
            f"{{\\{size}\\setlength{{\\tabcolsep}}{{{_GAP / 2}em}}\\setlength{{\\LTpre}}{{1ex}}",
            f"\\begin{{{kind}}}[{option}]{{@{{}}{''.join(kinds[i] for i in panel)}@{{}}}}",
            r"\toprule",
            _row(table.columns, panel),
            r"\midrule\endhead" if long else r"\midrule",
            *(_row(part, panel) for row in table.rows for part in _continued(row, widths)),
            r"\bottomrule",
            f"\\end{{{kind}}}\\par}}\\medskip",
        ]
    return "\n".join(parts)


def _fitted(natural: Sequence[float], room: float, labels: int) -> list[float]:
    """Column widths: long cells wrap if that makes the table fit, else it will be split."""
    for cap in range(int(room), _NARROWEST_WRAPPED - 1, -1):
        widths = [min(needed, cap) for needed in natural]
        if sum(widths) + _GAP * (len(widths) - 1) <= room:
            return widths
    return [min(needed, room / max(labels + 1, 3) - _GAP) for needed in natural]


def _continued(row: Sequence[Inline], widths: Sequence[float]) -> Iterator[Sequence[Inline]]:
    """`row` as several if its text is very long, for a page cannot break within a row."""
    cells: list[Sequence[Inline]] = []
    for cell, room in zip(row, widths, strict=True):
        if isinstance(cell, str) and (parts := width(cell) / room / _MOST_LINES_UNBROKEN) > 1:
            cells.append(textwrap.wrap(cell, math.ceil(len(cell) / parts), break_on_hyphens=False))
        else:
            cells.append([cell])
    return zip_longest(*cells, fillvalue="")


def _row(cells: Sequence[Inline], panel: Sequence[int]) -> str:
    return " & ".join(_inline(cells[i]) for i in panel) + r" \\"
