"""The wording of a diagnosis."""

from collections.abc import Iterator
from textwrap import shorten
from typing import TYPE_CHECKING, Any

from loopan.diagnosis.results import Diagnosis, Mode, Remedy, loop_steps
from loopan.errors import listing
from loopan.render.document import Block, Document, Figure, Heading, Inline, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.diagnosis_rules import rule_blocks, rule_record, rule_table
from loopan.render.views.diagnosis_words import letters, share_words
from loopan.render.views.estimates import INTERVAL, basis, cells, share_record
from loopan.render.views.words import SIGNS, loop_words, percent
from loopan.sampling.distributions import shape
from loopan.sampling.shares import Share

if TYPE_CHECKING:
    from loopan.render.picture import Picture

_NEARLY_ALL = 0.9
_LONGEST_CAPTION = 500
_MUCH = 0.1
_LITTLE_EXPLAINED = 0.25
_LINKS = ("single self-limitation", "single link", "two links", "three links")
_MOST_VARIABLES_DRAWN = 12


@document.register
def _document(result: Diagnosis) -> Document:
    size = len(result.model)
    title = f"Diagnosis of {result.model.title or f'the {size}-variable model'}"
    summary = Paragraph(" ".join([*_summary(result), *failures(result)]))
    figure = Figure(lambda: blamed_loops(result, width=16, height=15), _caption(result), "blame")
    drawn = Paragraph(
        f"{basis(result)} Every share is an estimate, and brackets hold its 95% interval."
    )
    blame, remedies = [*_blame(result)], [*_remedies(result)]
    page = [summary, drawn, *blame, figure, *remedies, *rule_blocks(result, on_screen=False)]
    screen = [summary, *blame, *remedies, *rule_blocks(result, on_screen=True)]
    return Document(title, [*_data_tables(result), *page], screen)


def _summary(result: Diagnosis) -> Iterator[str]:
    stable = result.stable
    law = "" if result.distribution == "uniform" else f", from {shape(result.distribution).formula}"
    draws = f"{stable.total:,} random draw{'s' * (stable.total > 1)} of the link strengths{law}"
    if stable.count == stable.total and result.proof:
        yield "There is nothing to diagnose: the model is proved stable at all strengths."
        yield result.proof
    elif stable.count == stable.total:
        yield f"There is nothing to diagnose: no instability was seen in {draws}."
        yield f"Unstable draws, if any, are rarer than about {percent(1 - stable.low)}."
    elif stable.count:
        yield f"Stable in an estimated {share_words(stable, '95% interval ')} of {draws}."
    elif result.proof:
        yield f"The model is proved unstable at all strengths. {result.proof}"
    else:
        yield f"Stable in none of {draws}."
        yield f"Stable draws, if any, are rarer than about {percent(stable.high)}."


def failures(result: Diagnosis) -> Iterator[str]:
    """How the unstable draws fail."""
    ways = {
        "runs away": result.runaway,
        "swings ever more widely": result.oscillation,
        "neither grows nor fades": result.neutral,
    }
    seen = sorted((way for way in ways if ways[way].count), key=lambda way: -ways[way].count)
    if len(seen) == 1:
        yield f"In every unstable draw examined, a disturbance {seen[0]}."
    elif seen:
        parts = [f"{way} in {percent(ways[way].share)}" for way in seen]
        yield f"A disturbance {listing([parts[0] + ' of the unstable draws', *parts[1:]])}."
    elif result.stable.count < result.stable.total:
        yield "Unstable draws are too rare to examine."
    growing = result.runaway.count + result.oscillation.count
    if result.explained.count < _LITTLE_EXPLAINED * growing:
        yield "The blame is spread over many loops, so no few of them explain the failures."
    if result.neutral.count:
        yield "When it only lingers, no loop is to blame: damping is missing."


def _blame(result: Diagnosis) -> Iterator[Block]:
    if not (leading := result.leading):
        return
    rows = [
        (letters(result)[x.loop], loop_words(x.loop), SIGNS[x.sign], _kind(x), share_words(x.share))
        for x in leading
    ]
    part = "all" if result.explained.share == 1 else percent(result.explained.share) + " of"
    yield Heading(f"The loop{'s' * (len(rows) > 1)} to blame, for {part} the unstable draws")
    yield Table("blame", ["", "loop", "sign", "failure", "share"], rows)


def _kind(mode: Mode) -> str:
    commoner = max(mode.runaway.count, mode.oscillation.count)
    return str(mode.kind) if commoner >= _NEARLY_ALL * mode.share.count else f"mostly {mode.kind}"


def _caption(result: Diagnosis) -> str:
    if not result.modes:
        return "The digraph. No loop is to blame."
    return (
        "The loops to blame. In each unstable draw, that is the loop whose weakening would most "
        "slow the growth of a disturbance."
    )


def blamed_loops(
    result: Diagnosis, width: float | None = None, height: float | None = None
) -> "Picture":
    """The digraph with the leading loops marked. Of a large model, only their variables show."""
    from loopan.render.digraph import draw, mark_loops

    model = result.model.replace(notes=())
    if not (marked := {letter: loop for loop, letter in letters(result).items()}):
        return draw(model, width=width)
    shares = "; ".join(
        f"{letter} {percent(mode.share.share)}, {_kind(mode)}"
        for letter, mode in zip(marked, result.modes, strict=False)
    )
    law = shape(result.distribution).formula
    said = [f"Estimated shares of the unstable draws, with strengths from {law}: {shares}."]
    caption = shorten(" ".join([*said, *result.notes]), _LONGEST_CAPTION, placeholder=" …")
    on_loops = [x for x in model.nodes if any(x in loop for loop in marked.values())]
    only = on_loops if len(model) > _MOST_VARIABLES_DRAWN else None
    return mark_loops(model, marked, only=only, width=width, height=height, caption=caption)


def _remedies(result: Diagnosis) -> Iterator[Block]:
    rows: list[tuple[str, str, str]] = []
    before = None
    for remedy in _all_remedies(result):
        change = _change(remedy, before)
        baseline = before.stable if before and remedy.remove else result.stable
        if len(remedy.add) + len(remedy.strengthen) > 1 or _helps_much(remedy.stable, baseline):
            before = remedy
        elif len(remedy.remove) > 1 and before:
            rows.append((f"No {_LINKS[len(remedy.remove)]} do much better", "", ""))
            continue
        else:
            what = _LINKS[len(remedy.remove)]
            verb = "help" if len(remedy.remove) > 1 else "helps"
            change = f"No {what} {verb} much. At best, {change[0].lower()}{change[1:]}"
        rows.append((change, _broken(result, remedy), share_words(remedy.stable)))
    if rows or "remedies" in result.omitted:
        yield Heading("What would help")
    if any(broken for _, broken, _ in rows):
        yield Table("help", ["change", "breaks", "stable afterwards"], rows)
    elif rows:
        yield Table("help", ["change", "stable afterwards"], [row[::2] for row in rows])
    if "remedies" in result.omitted:
        yield Paragraph(result.omitted["remedies"])


def _helps_much(after: Share, before: Share) -> bool:
    """Whether a gain is beyond sampling error, and is a tenth of the rarer outcome at least."""
    gain = after.share - before.share
    return after.low > before.high and gain >= _MUCH * min(before.share, 1 - before.share)


def _all_remedies(result: Diagnosis) -> list[Remedy]:
    return [*result.remedies, *filter(None, [result.self_limitation, result.overall_limitation])]


def _broken(result: Diagnosis, remedy: Remedy) -> str:
    """The letters of the loops that a remedy breaks."""
    cut = {(x.source, x.target) for x in remedy.remove}
    return " ".join(x for loop, x in letters(result).items() if cut.intersection(loop_steps(loop)))


def _change(remedy: Remedy, before: Remedy | None = None) -> str:
    """A remedy in words. If it only adds to the one `before`, the words go on from there."""
    if not remedy.remove:
        return _limitation(remedy)
    done = before.remove if before and set(before.remove) < set(remedy.remove) else ()
    effects = [
        f"of {x.source} on {'itself' if x.source == x.target else x.target}"
        for x in remedy.remove
        if x not in done
    ]
    verb = "… and also" if done else "Remove"
    return f"{verb} the effect{'s' * (len(effects) > 1)} {listing(effects)}"


def _limitation(remedy: Remedy) -> str:
    stronger = "twice" if remedy.factor == 2 else f"{remedy.factor} times"
    if remedy.add:
        then = f", and make every one {stronger} as strong" if remedy.strengthen else ""
        instead = f", in place of the present self-effect of {listing(remedy.replace, 3)}"
        return (
            f"Add self-limitation to {listing(remedy.add, 6)}{instead * bool(remedy.replace)}{then}"
        )
    if len(remedy.strengthen) > 1:
        return f"Make every self-limitation {stronger} as strong"
    return f"Make the self-limitation of {remedy.strengthen[0]} {stronger} as strong"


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
    accuracy = result.accuracy
    unstable = {
        "explained": result.explained,
        "runaway": result.runaway,
        "oscillation": result.oscillation,
        "neutral": result.neutral,
    }
    return {
        "nodes": result.model.nodes,
        "seed": result.seed,
        "distribution": result.distribution,
        "stable": share_record(result.stable),
        "proof": result.proof or None,
        "modes": [_mode_record(mode) for mode in result.modes],
        **{key: share_record(x) if x.total else None for key, x in unstable.items()},
        "rules": [rule_record(result.model, rule) for rule in result.rules],
        "accuracy": accuracy and accuracy.balanced,
        "accuracy_interval": accuracy and accuracy.interval,
        "hit_rates": accuracy and {k: share_record(x) for k, x in accuracy._asdict().items()},
        "remedies": [
            {"remove": [[x.source, x.target] for x in y.remove], "stable": share_record(y.stable)}
            for y in result.remedies
        ],
        "self_limitation": _limitation_record(result.self_limitation),
        "overall_limitation": _limitation_record(result.overall_limitation),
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


def _limitation_record(remedy: Remedy | None) -> dict[str, Any] | None:
    if remedy is None:
        return None
    return {
        "add": remedy.add,
        "replace": remedy.replace,
        "strengthen": remedy.strengthen,
        "factor": remedy.factor if remedy.strengthen else None,
        "stable": share_record(remedy.stable),
    }
