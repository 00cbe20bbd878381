"""Documents as GitHub-flavoured Markdown."""

import re
from collections.abc import Iterable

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
    Stack,
    Table,
    plain,
)

# An underscore between letters is no markup, and U_i reads better without a backslash.
_MARKUP = re.compile(r"[\\`*\[\]<>|$&~#]|(?<![^\W_])_|_(?![^\W_])")


def write(document: Document) -> str:
    """`document` as Markdown, with formulas between dollar signs."""
    parts = [f"# {_inline(document.title)}", *map(_block, document.shown)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _inline(content: Inline) -> str:
    match content:
        case Math():
            return f"${_unbroken(content.latex)}$"
        case Bold():
            return f"**{_inline(content.content)}**"
        case Stack():
            return "<br>".join(map(_inline, content.lines))
        case tuple():
            return "".join(map(_inline, content))
    return re.sub(r"[\x00-\x1f]", " ", _MARKUP.sub(r"\\\g<0>", plain(content)))


def _unbroken(latex: str) -> str:
    return latex.replace(r"\allowbreak", "").strip()


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _block(block: Block) -> str:
    match block:
        case Heading(content):
            return f"## {_inline(content)}"
        case Paragraph(content):
            return _inline(content)
        case Items(items):
            return "\n".join(f"- {_inline(item)}" for item in items)
        case Equation(_, latex, number=int(number)):
            return f"$$\n{_unbroken(latex)} \\qquad ({number})\n$$"
        case Figure():
            return ""
        case Formula(_, latex):
            return f"$$\n{_unbroken(latex)}\n$$"
        case Table():
            rule = _row("--:" if block.numeric(i) else "---" for i in range(len(block.columns)))
            header, *rows = (_row(map(_inline, row)) for row in (block.columns, *block.rows))
            caption = [_inline(block.caption), ""] if block.caption else []
            return "\n".join([*caption, header, rule, *rows])
