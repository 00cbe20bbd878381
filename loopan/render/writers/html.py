"""Documents as HTML fragments, with formulas in MathML so that they need no script."""

import re
from collections.abc import Sequence
from functools import lru_cache
from html import escape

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

_OPENING_SIGN = re.compile(r"^(<math[^>]*><mrow>)<mo>(?=&#x0(?:002B|2212);)")


def write(document: Document) -> str:
    """`document` as one ``div``, which notebooks are told not to search for TeX."""
    parts = [f"<h3>{inline(document.title)}</h3>", *map(block, document.shown)]
    opening = '<div class="loopan tex2jax_ignore mathjax_ignore">'
    return "\n".join([opening, *parts, "</div>\n"])


def inline(content: Inline) -> str:
    """The content of a line or a cell."""
    match content:
        case Math():
            return _mathml(content.latex)
        case Bold():
            bold = inline(content.content).replace("<math ", '<math style="font-weight:bold" ')
            return f"<strong>{bold}</strong>"
        case Stack():
            lines = "<br>".join(map(inline, content.lines))
            return f'<span style="white-space:nowrap">{lines}</span>'
        case tuple():
            return "".join(map(inline, content))
    return escape(plain(content))


def block(part: Block) -> str:
    """One block of a document."""
    match part:
        case Heading(content):
            return f"<h4>{inline(content)}</h4>"
        case Paragraph(content):
            return f"<p>{inline(content)}</p>"
        case Items(items):
            return f"<ul>{''.join(f'<li>{inline(item)}</li>' for item in items)}</ul>"
        case Equation(_, latex, number=int(number)):
            tag = f'<span style="float:right;margin-left:1em">({number})</span>'
            return f'<p class="formula" style="margin-left:2em">{tag}{_mathml(latex)}</p>'
        case Figure():
            return _figure(part)
        case Formula(_, latex):
            return f'<p class="formula" style="margin-left:2em">{_mathml(latex)}</p>'
        case Table():
            return _table(part)


def _figure(figure: Figure) -> str:
    picture = figure.picture()
    if isinstance(picture, Paragraph):
        return block(picture)
    svg = picture.svg.replace("<svg ", '<svg style="max-width:100%;height:auto" ', 1)
    return f"<figure>{svg}<figcaption>{inline(figure.caption)}</figcaption></figure>"


def _mathml(latex: str) -> str:
    """Browsers do not break MathML, so each unbreakable piece is an element of its own."""
    pieces = [_piece(piece) for piece in latex.split(r"\allowbreak") if piece.strip()]
    # A sign that opens a later piece joins two terms, and is spaced as such.
    joined = (_OPENING_SIGN.sub(r'\1<mo form="infix">', piece) for piece in pieces[1:])
    return "<wbr>".join([*pieces[:1], *joined])


@lru_cache(maxsize=4096)
def _piece(latex: str) -> str:
    from latex2mathml.converter import convert

    return convert(latex).replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")


def _table(table: Table) -> str:
    sides = ["right" if table.numeric(i) else "left" for i in range(len(table.columns))]

    def row(cells: Sequence[Inline], headings: int) -> str:
        tags = ("th" if i < headings else "td" for i in range(len(cells)))
        written = (
            f'<{tag} style="text-align:{side}">{inline(cell)}</{tag}>'
            for tag, side, cell in zip(tags, sides, cells, strict=True)
        )
        return f"<tr>{''.join(written)}</tr>"

    caption = f"<p>{inline(table.caption)}</p>" if table.caption else ""
    body = "\n".join(row(cells, table.index) for cells in table.rows)
    return (
        f'{caption}<div style="overflow-x:auto"><table cellpadding="4">'
        f"<thead>{row(table.columns, len(sides))}</thead>\n<tbody>{body}</tbody></table></div>"
    )
