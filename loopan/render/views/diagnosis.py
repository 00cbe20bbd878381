"""The wording of a diagnosis."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from loopan.diagnosis.results import LEADING_LOOPS, Diagnosis, Mode, Remedy
from loopan.errors import listing
from loopan.render.document import Block, Document, Figure, Heading, Inline, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.diagnosis_rules import rule_blocks, rule_record, rule_table
from loopan.render.views.diagnosis_words import SIGNS, loop_words, percent, span
from loopan.render.views.estimates import INTERVAL, cells, share_record
from loopan.sampling.distributions import shape

if TYPE_CHECKING:
    from loopan.render.picture import Picture

_LETTERS = "ABCDE"
_NEARLY_ALL = 0.9
_MOST_VARIABLES_DRAWN = 15


@document.register
def _document(result: Diagnosis) -> Document:
    title = f"Diagnosis of {result.model.title}" if result.model.title else "Diagnosis"
    blocks = [*_data_tables(result), Paragraph(" ".join(_summary(result)))]
    blocks += [*_blame(result), *_remedies(result), *rule_blocks(result)]
    return Document(title, blocks)


def _summary(result: Diagnosis) -> Iterator[str]:
    stable = result.stable
    draws = f"{stable.total:,} random draws of the link strengths"
    if stable.count == stable.total:
        yield f"There is nothing to diagnose: the model is stable in all {draws}."
        if result.proof:
            yield f"It is proved stable at all strengths. {result.proof}"
        else:
            yield f"Unstable draws, if there are any, are rarer than {percent(1 - stable.low)}."
        return
    if stable.count:
        yield f"Stable in {percent(stable.share)} of {draws} (95% interval {span(stable)})."
    else:
        yield f"Stable in none of {draws}."
        if result.proof:
            yield f"It is proved that no strengths make it stable. {result.proof}"
        else:
            yield f"Stable draws, if there are any, are rarer than {percent(stable.high)}."
    if result.neutral.count:
        yield (
            f"In {percent(result.neutral.share)} of the unstable draws a disturbance neither "
            "grows nor fades, so no loop is to blame: damping is missing."
        )
    if result.distribution != "uniform":
        yield f"Strengths follow {shape(result.distribution).formula}."
    yield "Every share is an estimate."


def _blame(result: Diagnosis) -> Iterator[Block]:
    if not (leading := result.modes[:LEADING_LOOPS]):
        return
    rows = [
        (
            letter,
            loop_words(x.loop),
            SIGNS[x.sign],
            _kind(x),
            f"{percent(x.share.share)} ({span(x.share)})",
        )
        for letter, x in zip(_LETTERS, leading, strict=False)
    ]
    yield Heading("The loops to blame")
    yield Table("blame", ["", "loop", "sign", "failure", "of unstable draws"], rows)
    these = "This loop accounts" if len(leading) == 1 else "These loops account"
    yield Paragraph(
        f"{these} for {percent(result.explained.share)} of {result.explained.total:,} unstable "
        "draws. A runaway grows steadily; an oscillation, in ever wider swings."
    )
    caption = "The loops to blame, with their estimated shares of the unstable draws."
    yield Figure(lambda: blamed_loops(result, width=16, height=12), caption, "blame")


def _kind(mode: Mode) -> str:
    commoner = max(mode.runaway.count, mode.oscillation.count)
    return mode.kind if commoner >= _NEARLY_ALL * mode.share.count else f"mostly {mode.kind}"


def blamed_loops(
    result: Diagnosis, width: float | None = None, height: float | None = None
) -> "Picture":
    """The digraph with the leading loops marked. Of a large model, only their variables show."""
    from loopan.render.digraph import draw, mark_loops

    model = result.model.replace(notes=result.notes)
    marked = {
        f"{letter}: {percent(mode.share.share)}, {mode.kind}": mode.loop
        for letter, mode in zip(_LETTERS, result.modes, strict=False)
    }
    if not marked:
        return draw(model)
    on_loops = [x for x in model.nodes if any(x in loop for loop in marked.values())]
    only = on_loops if len(model) > _MOST_VARIABLES_DRAWN else None
    return mark_loops(model, marked, only=only, width=width, height=height)


def _remedies(result: Diagnosis) -> Iterator[Block]:
    remedies, why_none = _all_remedies(result), result.omitted.get("remedies")
    if remedies or why_none:
        yield Heading("What would help")
    if remedies:
        rows = [(_change(x), f"{percent(x.stable.share)} ({span(x.stable)})") for x in remedies]
        yield Table("help", ["change", "stable afterwards"], rows)
    if why_none:
        yield Paragraph(why_none)


def _all_remedies(result: Diagnosis) -> list[Remedy]:
    return [*result.remedies, *filter(None, [result.self_limitation])]


def _change(remedy: Remedy) -> str:
    if remedy.double:
        return f"Double the self-limitation of {listing(remedy.double)}"
    if remedy.add:
        return f"Add self-limitation to {listing(remedy.add)}"
    return "Remove " + "; ".join(
        f"the self-effect of {x.source}" if x.source == x.target else f"{x.source} → {x.target}"
        for x in remedy.remove
    )


def _data_tables(result: Diagnosis) -> Iterator[Table]:
    """The numbers, for CSV and pandas."""
    modes: list[list[Inline]] = [
        [loop_words(x.loop), SIGNS[x.sign], str(x.kind), *cells(x.share)] for x in result.modes
    ]
    yield Table("modes", ["loop", "sign", "kind", "share", *INTERVAL], modes, shown=False)
    changes = [["None", *cells(result.stable)]]
    changes += [[_change(x), *cells(x.stable)] for x in _all_remedies(result)]
    yield Table("remedies", ["change", "stable", *INTERVAL], changes, shown=False)
    yield rule_table(result)


@record.register
def _record(result: Diagnosis) -> dict[str, Any]:
    accuracy, limitation = result.accuracy, result.self_limitation
    return {
        "nodes": result.model.nodes,
        "seed": result.seed,
        "distribution": result.distribution,
        "stable": share_record(result.stable),
        "proof": result.proof or None,
        "modes": [_mode_record(mode) for mode in result.modes],
        "explained": share_record(result.explained) if result.neutral.total else None,
        "neutral": share_record(result.neutral) if result.neutral.total else None,
        "rules": [rule_record(result.model, rule) for rule in result.rules],
        "accuracy": accuracy and accuracy.balanced,
        "accuracy_interval": accuracy and accuracy.interval,
        "hit_rates": accuracy and {k: share_record(x) for k, x in accuracy._asdict().items()},
        "remedies": [
            {"remove": [[x.source, x.target] for x in y.remove], "stable": share_record(y.stable)}
            for y in result.remedies
        ],
        "self_limitation": limitation
        and {
            "double": limitation.double,
            "add": limitation.add,
            "stable": share_record(limitation.stable),
        },
        "omitted": dict(result.omitted),
    }


def _mode_record(mode: Mode) -> dict[str, Any]:
    return {
        "loop": mode.loop,
        "sign": mode.sign,
        "kind": str(mode.kind),
        "share": share_record(mode.share),
        "runaway": share_record(mode.runaway),
        "oscillation": share_record(mode.oscillation),
    }
