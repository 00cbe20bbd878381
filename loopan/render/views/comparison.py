"""Two models side by side: the verdicts, the links that differ, and the predictions."""

from collections.abc import Iterator
from typing import Any

from loopan.errors import listing
from loopan.parameters import option
from loopan.render.document import Block, Document, Inline, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.responses import count_record, counts, matrix_tables, scope, sign_mark
from loopan.response import Change, Comparison, Terms
from loopan.response.comparison import CHANGES

_MOST_CHANGES_SHOWN = 60
_MOST_FOR_A_MATRIX = 8
_SIDES = ("before", "after")
_KEY = (
    "Each prediction is shown as its net count of so many terms. It is reversed if the net count "
    "changes sign, and reinforced or weakened as the weight (net over terms), or else the net "
    "count, grows or shrinks in size. This says how sure a sign is, not how large the response."
)


@record.register
def _(result: Comparison) -> dict[str, Any]:
    sides = {
        side: {
            "title": judged.model.title,
            "verdict": judged.verdict,
            "status": judged.status,
            "overall_feedback": count_record(predicted.overall),
            "meaningful": predicted.meaningful,
        }
        for side, judged, predicted in zip(
            _SIDES, result.stability, result.predictions, strict=True
        )
    }
    return sides | {
        "nodes": result.nodes,
        "added": result.added,
        "removed": result.removed,
        "links": [link._asdict() for link in result.links],
        "tally": result.tally,
        "changes": [
            change._asdict() | {side: count_record(getattr(change, side)) for side in _SIDES}
            for change in result.changes
        ],
    }


@document.register
def _(result: Comparison) -> Document:
    titles = [judged.model.title for judged in result.stability]
    title = f"From {titles[0]} to {titles[1]}" if all(titles) else "Comparison of two models"
    return Document(title, list(_blocks(result)))


def _blocks(result: Comparison) -> Iterator[Block]:
    yield _every_prediction(result)
    yield Paragraph(_summary(result))
    yield from scope(*(judged.model for judged in result.stability))
    for side, predicted in zip(("first", "second"), result.predictions, strict=True):
        if not predicted.meaningful:
            yield Paragraph(
                f"Warning: the {side} model is never stable, so its predictions are meaningless."
            )
    yield _stability(result)
    for verb, names in ("added", result.added), ("removed", result.removed):
        if names:
            yield Paragraph(
                f"Variables {verb}, whose responses are not compared: {listing(names)}."
            )
    rows = [(*link[:2], sign_mark(link.before), sign_mark(link.after)) for link in result.links]
    columns = ("Effect of", "On", "Before", "After")
    yield Table("links", columns, rows, caption="Links that differ.", index=2, shown=bool(rows))
    yield from _changes(result)


def _summary(result: Comparison) -> str:
    before, after = (judged.verdict for judged in result.stability)
    verdict = f"stays {before}" if before == after else f"changes from {before} to {after}"
    tally = listing(f"{count:,} {kind}" for kind, count in result.tally.items() if count)
    same = "" if result.links else "No signed link differs. "
    return f"{same}The verdict, a rule of thumb, {verdict}. Predictions: {tally}."


def _stability(result: Comparison) -> Table:
    judged = result.stability
    rows: list[tuple[Inline, ...]] = [
        ("Verdict", *(x.verdict for x in judged)),
        ("Certain status", *(x.status for x in judged)),
        ("Overall feedback", *(_share(x.overall) for x in result.predictions)),
    ]
    return Table("stability", ("Stability", "Before", "After"), rows)


def _share(terms: Terms) -> Inline:
    if terms.absolute == 0:
        return "no terms"
    net = ("+" if terms.net > 0 else "−" if terms.net else "", abs(terms.net))
    return net if terms.absolute is None else (*net, " of ", terms.absolute)


def _every_prediction(result: Comparison) -> Table:
    counted = (f"{what} {side}" for side in _SIDES for what in ("Net", "Terms", "Weight"))
    rows = [
        (x.pressed, x.affected, x.kind, *counts(x.before), *counts(x.after)) for x in result.changes
    ]
    columns = ("Press on", "Response of", "Change", *counted)
    return Table("predictions", columns, rows, index=2, shown=False)


def _changes(result: Comparison) -> Iterator[Block]:
    changed = sorted((x for x in result.changes if x.kind != "unchanged"), key=_rank)
    yield from matrix_tables(
        "matrix",
        "The change in each response to a press on each column.",
        result.nodes,
        result.nodes,
        lambda *names: result[names].kind,
        shown=bool(changed) and len(result.nodes) <= _MOST_FOR_A_MATRIX,
    )
    rows = [
        (x.pressed, x.affected, x.kind, _share(x.before), _share(x.after))
        for x in changed[:_MOST_CHANGES_SHOWN]
    ]
    caption = "Predictions that change."
    if len(rows) < len(changed):
        caption = (
            f"The first {len(rows)} of the {len(changed):,} predictions that change; "
            f"{option('table', 'predictions')} has them all."
        )
    columns = ("Press on", "Response of", "Change", "Before", "After")
    yield Table("changed", columns, rows, caption=caption, index=2, shown=bool(rows))
    if rows:
        yield Paragraph(_KEY)


def _rank(change: Change) -> tuple[Any, ...]:
    """By kind, and within it by how far the weight moves."""
    shift = abs((change.after.weighted or 0) - (change.before.weighted or 0))
    return CHANGES.index(change.kind), -shift
