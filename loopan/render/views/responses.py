"""What the views of predictions, paths, sensitivity and comparisons have in common."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from loopan.errors import listing
from loopan.model import Model
from loopan.render.document import Inline, Paragraph, Table
from loopan.response import Terms
from loopan.response.reliability import Conditional
from loopan.response.terms import MARKS

COUNT_COLUMNS = ("Net", "Terms", "Weight")
MEANINGLESS = (
    "Warning: the model is never stable, so it settles at no new equilibrium and these "
    "predictions are meaningless."
)

OUTCOMES = {+1: "rises", -1: "falls", 0: "does not respond"}

_LONGEST_HEADINGS = 100


def titled(subject: str, model: Model) -> str:
    """`subject`, followed by the model's title if it has one."""
    return f"{subject}: {model.title}" if model.title else subject


def scope(*models: Model) -> Iterator[Paragraph]:
    """What an exact answer assumes. A saved document has no notes to say so."""
    links = [link for model in models for link in model.links]
    if any(link.uncertain for link in links):
        yield Paragraph("Uncertain links are taken as present in the counts.")
    if any(link.sign is None for link in links):
        yield Paragraph("Links of unknown sign are left out of the counts, and could change them.")


def dependence(conditional: Conditional) -> str:
    """What a variable does whose response depends on doubtful links, to follow its name."""
    links = listing(conditional.links, 4)
    if conditional.mark != "?":
        return f"{OUTCOMES[conditional.sign]} or does not respond, depending on {links}"
    return f"has no certain sign, for it depends on {links}"


def conditional_record(conditional: Conditional) -> dict[str, Any]:
    """The JSON of a sign that depends on doubtful links."""
    links = [[link.source, link.target] for link in conditional.links]
    return {"possible": conditional.possible, "depends_on": links}


def counts(terms: Terms) -> tuple[Inline, ...]:
    """The cells under `COUNT_COLUMNS`."""
    return terms.net, terms.absolute, terms.weighted


def count_record(terms: Terms) -> dict[str, Any]:
    """The JSON of a sum of terms."""
    return dict(zip(("net", "absolute", "weighted"), counts(terms), strict=True))


def balance(terms: Terms) -> tuple[Inline, ...]:
    """A sum of terms in words."""
    net, absolute = terms
    if absolute is None:
        return ("a net count of ", net)
    if not absolute:
        return ("no terms",)
    positive, negative = (absolute + net) // 2, (absolute - net) // 2
    if positive and negative:
        return (absolute, " terms (", positive, " positive, ", negative, " negative)")
    return (absolute, " positive" if positive else " negative", " term" + "s" * (absolute > 1))


def matrix_tables(
    name: str,
    caption: Inline,
    rows: Sequence[str],
    columns: Sequence[str],
    cell: Callable[[str, str], Inline],
    shown: bool = True,
) -> Iterator[Table]:
    """Responses (rows) to presses (columns). Long names head the columns by their row numbers."""
    body = [[cell(row, column) for column in columns] for row in rows]
    named = [[row, *cells] for row, cells in zip(rows, body, strict=True)]
    crowded = sum(len(x) + 2 for x in columns) > _LONGEST_HEADINGS and set(columns) <= set(rows)
    yield Table(
        name, ("Response of", *columns), named, caption=caption, shown=shown and not crowded
    )
    if shown and crowded:
        numbers = {row: str(number) for number, row in enumerate(rows, 1)}
        yield Table(
            f"{name}-numbered",
            ("No.", "Response of", *(numbers[column] for column in columns)),
            [[number, *row] for number, row in zip(numbers.values(), named, strict=True)],
            caption=(caption, " Columns are numbered like the rows."),
            index=2,
        )


def sign_mark(sign: int) -> str:
    """The sign of a link or a path."""
    return MARKS[sign] if sign else "none"
