"""A result's own document as a section of the report, with what is long folded away."""

import re
from base64 import b64encode
from collections.abc import Iterable, Sequence
from dataclasses import replace
from html import escape

from loopan.errors import LoopanError
from loopan.render import to_document
from loopan.render.document import Block, Formula, Heading, Inline, Math, Table, plain
from loopan.render.labels import visible
from loopan.render.plots import plot
from loopan.render.report.choices import Choices
from loopan.render.report.parts import Part
from loopan.render.writers import html

MOST_CELLS = 12_000

_UNFOLDED_CELLS, _UNFOLDED_FORMULAS, _UNFOLDED_CONDITIONS = 100, 700, 6
_DETAILS = {"Feedback", "Hurwitz determinants", "Symbols", "adjoint", "absolute", "weighted"}
"""Headings and table names that start folded at any size."""


def section(part: Part, notes: Iterable[str], choices: Choices | None = None) -> str:
    """The section for `part`. With `choices`, its loops and formulas can be chosen."""
    body = [left_out(part.refusal, partly=part.result is not None)] if part.refusal else []
    if part.result is not None:
        blocks = to_document(part.result).shown
        body += _subsections(blocks, choices, _plot(part))
    return (
        f'<section id="{part.title.lower()}"><header><h2>{part.title}</h2>'
        f"<code>{part.command}</code></header>\n{''.join(body)}{listed(notes)}</section>"
    )


def listed(notes: Iterable[str]) -> str:
    """Notes in small print."""
    items = "".join(f"<li>{escape(visible(note))}</li>" for note in notes)
    return f'<ul class="notes">{items}</ul>' if items else ""


def left_out(reason: str, *, partly: bool = False) -> str:
    """A notice in the place of something too large."""
    what = "Left out in part" if partly else "Left out"
    return f'<p class="left-out"><strong>{what}:</strong> {escape(reason)}.</p>'


def image(svg: str, title: str) -> str:
    """A picture in a world of its own, so that its ids and styles cannot meet another's."""
    source = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
    return f'<figure><img alt="{escape(title)}" src="{source}"></figure>'


def _plot(part: Part) -> str:
    """A plot, unless there is nothing to see: no stable draw, or meaningless predictions."""
    worthwhile = getattr(part.result, "kept", True) and getattr(part.result, "meaningful", True)
    if part.title == "Conditions" or not worthwhile:
        return ""
    try:
        picture = plot(part.result)
    except LoopanError as refusal:
        return left_out(str(refusal), partly=True)
    return image(picture.svg, picture.title)


def _subsections(blocks: Sequence[Block], choices: Choices | None, figure: str) -> list[str]:
    """The blocks under each heading. `figure` goes before the first table under the last one."""
    starts = [i for i, block in enumerate(blocks) if isinstance(block, Heading) or not i]
    subsections: list[str] = []
    conditions = []
    for start, end in zip(starts, [*starts[1:], len(blocks)], strict=True):
        first = blocks[start]
        heading = first.content if isinstance(first, Heading) else ""
        body = blocks[start + bool(heading) : end]
        written = [_block(block, choices) for block in body]
        if end == len(blocks):
            tables = (i for i, block in enumerate(body) if isinstance(block, Table))
            written.insert(next(tables, len(body)), figure)
        if _latex([heading]):
            conditions.append(len(subsections))
        subsections.append(_subsection(heading, body, "\n".join(written), choices))
    if len(later := conditions[_UNFOLDED_CONDITIONS:]) > 2:
        summary = f"<summary><h3>{len(later)} more conditions</h3></summary>"
        subsections[later[0]] = f"<details>{summary}{subsections[later[0]]}"
        subsections[later[-1]] += "</details>"
    return subsections


def _subsection(heading: Inline, body: Sequence[Block], inner: str, choices: Choices | None) -> str:
    if not heading:
        return inner
    title, formulas = html.inline(heading), [x for x in body if isinstance(x, Formula)]
    if attributes := choices.of_heading(heading) if choices else "":
        title = f"<span{attributes}>{title}</span>"
    if plain(heading) in _DETAILS or sum(len(x.text) for x in formulas) > _UNFOLDED_FORMULAS:
        return f"<details><summary><h3>{title}</h3></summary>{inner}</details>"
    return f"<h3>{title}</h3>{inner}"


def _block(block: Block, choices: Choices | None) -> str:
    if isinstance(block, Table):
        return _table(block, choices)
    if choices and isinstance(block, Formula):
        written = choices.marked(html.inline(Math(block.text, block.latex)))
        return f'<p class="formula"{choices.of_formula(block.latex)}>{written}</p>'
    return html.block(block)


def _table(table: Table, choices: Choices | None) -> str:
    cells = len(table.rows) * len(table.columns)
    if cells > MOST_CELLS:
        reason = f"a table of {cells:,} cells; the command above gives it with --format csv"
        return left_out(reason, partly=True)
    folded = cells > _UNFOLDED_CELLS or table.name in _DETAILS
    written = html.block(replace(table, caption="") if folded else table)
    if choices:
        rows = iter(table.rows)

        def chooser(found: re.Match[str]) -> str:
            """A row is chosen by its label, and stands for all that it holds."""
            row = next(rows)
            attributes = choices.of_formula(_latex(row))
            return f"{found[1]}<span{attributes}>{found[2]}</span></th>"

        head, start, body = choices.marked(written).partition("<tbody>")
        written = head + start + re.sub(r"(<tr><th[^>]*>)(.*?)</th>", chooser, body)
    if not folded:
        return written
    if choices and not table.caption:  # loops are there to be chosen, so they stay in view
        return f'<div class="scrolling">{written}</div>'
    summary = html.inline(table.caption or table.name.capitalize())
    return f'<details><summary>{summary}</summary><div class="scrolling">{written}</div></details>'


def _latex(contents: Iterable[Inline]) -> str:
    """The formulas among `contents`. Users' names are never formulas."""
    return " ".join(
        x.latex if isinstance(x, Math) else _latex(x)
        for x in contents
        if isinstance(x, Math | tuple)
    )
