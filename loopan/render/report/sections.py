"""A result's own document as a folded section of the report."""

import re
from base64 import b64encode
from collections.abc import Iterable, Iterator
from dataclasses import replace

from loopan.criteria import Stability, Status
from loopan.render import to_document
from loopan.render.document import Block, Figure, Formula, Heading, Inline, Math, Table
from loopan.render.report.choices import Choices
from loopan.render.report.markup import left_out, listed, text
from loopan.render.report.parts import Part
from loopan.render.report.responses import MOST_CELLS
from loopan.render.views.proofs import assuming
from loopan.render.writers import html

_UNFOLDED_CELLS = 100
_SUBJECTS = {
    "Diagnosis": "The loops to blame, and what would help",
    "Stability": "What is proved, and the Hurwitz tables",
    "Conditions": "Which loops must outweigh which",
    "Predictions": "What the signs alone say of each press, by exact counts",
    "Simulation": "How the strengths were drawn",
}
_ALWAYS_FOLDED = {"adjoint", "absolute", "weighted", "loops"}
_ALSO_SHOWN = {
    "Stability": {"feedback", "determinants"},
    "Conditions": {"loops"},
    "Predictions": {"signs", "weighted"},
}
"""Tables that a document may leave out for want of room, which a page has."""


def section(part: Part, notes: Iterable[str], choices: Choices | None = None) -> str:
    """The section for `part`. With `choices`, its loops and formulas can be chosen."""
    if part.result is None:
        return fold(part.title, "Left out: too large", left_out(part.refusal))
    body = "\n".join(_block(block, choices) for block in _blocks(part))
    command = f"<p class='key'>From <code>{part.command}</code>, which has more options.</p>"
    return fold(part.title, _subject(part), f"{body}{listed(notes)}{command}")


def fold(title: str, subject: str, content: str) -> str:
    """A section that shows only its `title` and `subject` until it is opened."""
    summary = f"<summary><h3>{title}</h3> <span>{text(subject)}</span></summary>"
    return f'<details class="part" id="{title.lower()}">{summary}{content}</details>'


def image(svg: str, title: str) -> str:
    """A picture in a world of its own, so that its ids and styles cannot meet another's."""
    source = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
    return f'<figure><img alt="{text(title)}" src="{source}"></figure>'


def _subject(part: Part) -> str:
    result = part.result
    if not isinstance(result, Stability) or result.status != Status.DEPENDENT:
        return _SUBJECTS[part.title]
    verdict = f"Verdict {result.verdict} by rule of thumb {assuming(result.model)}".strip()
    return f"{verdict}, and the Hurwitz tables"


def _blocks(part: Part) -> Iterator[Block]:
    """The document without its figures, for the digraph is always in view."""
    document = to_document(part.result)
    shown = document.shown
    yield from (block for block in shown if not isinstance(block, Figure))
    wanted = _ALSO_SHOWN.get(part.title, set())
    wanted = wanted - {x.name.removesuffix("-numbered") for x in shown if isinstance(x, Table)}
    yield from (x for x in document.blocks if isinstance(x, Table) and x.name in wanted and x.rows)


def _block(block: Block, choices: Choices | None) -> str:
    if isinstance(block, Table):
        return _table(block, choices)
    written = html.block(block)
    if choices is None or isinstance(block, Heading):
        return written
    if isinstance(block, Formula):
        written = written.replace("<p ", f"<p{choices.of_formula(block)} ", 1)
    return choices.marked(written)


def _table(table: Table, choices: Choices | None) -> str:
    cells = len(table.rows) * len(table.columns)
    if cells > MOST_CELLS:
        reason = f"a table of {cells:,} cells, which the command below gives as CSV"
        return left_out(reason, partly=True)
    folded = cells > _UNFOLDED_CELLS or table.name in _ALWAYS_FOLDED
    written = html.block(replace(table, caption="") if folded else table)
    if choices:
        rows = iter(table.rows)

        def chooser(found: re.Match[str]) -> str:
            """A row is chosen by its label, and stands for all that it holds."""
            attributes = choices.of_symbols(_latex(next(rows)))
            return f"{found[1]}<span{attributes}>{found[2]}</span></th>"

        head, start, body = choices.marked(written).partition("<tbody>")
        written = head + start + re.sub(r"(<tr><th[^>]*>)(.*?)</th>", chooser, body)
    if not folded:
        return written
    if table.name == "deciding":  # these loops are there to be chosen, so they stay in view
        return f'<div class="scrolling">{written}</div>'
    name = "All loops, or the shortest if they are many" if table.name == "loops" else table.name
    summary = html.inline(table.caption or name.capitalize())
    return f'<details><summary>{summary}</summary><div class="scrolling">{written}</div></details>'


def _latex(contents: Iterable[Inline]) -> str:
    """The formulas among `contents`. Users' names are never formulas."""
    return " ".join(
        x.latex if isinstance(x, Math) else _latex(x)
        for x in contents
        if isinstance(x, Math | tuple)
    )
