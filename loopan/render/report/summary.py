"""The first screen: what happens, how sure that is, and why the model fails when it does."""

from collections.abc import Iterator, Sequence

from loopan.criteria import Status
from loopan.diagnosis import Diagnosis
from loopan.parameters import option
from loopan.render import to_document
from loopan.render.digraph.diagrams import loop_keys
from loopan.render.document import plain
from loopan.render.report import responses
from loopan.render.report.markup import choosable, folded, left_out, listed, paragraph, text
from loopan.render.report.parts import Findings
from loopan.render.report.responses import Column
from loopan.render.views.determined import determined
from loopan.render.views.diagnosis import failures
from loopan.render.views.diagnosis_words import share_words
from loopan.render.views.estimates import basis, kept_words, observed_words, outlook_key
from loopan.render.views.proofs import assuming, claim
from loopan.render.views.words import SIGNS, loop_words, percent
from loopan.render.writers import html
from loopan.sampling.plan import FEW
from loopan.sampling.simulation import Simulation

_MOST_LOOPS, _MOST_CAUSES, _MOST_SCENARIOS = 3, 3, 24
_ROOM_FOR_NOTES, _ROOM_FOR_LOOPS = 320, 220  # characters
_RARELY = 0.05


def first_screen(found: Findings, columns: Sequence[Column], notes: Sequence[str]) -> str:
    """The three answers. `columns` are the responses to tell of, and `notes` what they assume."""
    happens = _responses(found, columns) if columns else _no_responses(found)
    sure = _how_sure(found, bool(columns)) + _assumed(notes)
    fails = "".join(_failure(found))
    return (
        f'<div id="answer"><div id="happens"><h2>What happens</h2>{happens}</div>'
        f'<div id="sure"><h2>How sure that is</h2>{sure}</div>'
        f'<div id="fails"><h2>{_failure_heading(found.drawn)}</h2>{fails}</div></div>'
    )


def _failure_heading(drawn: Simulation | None) -> str:
    if drawn is None or drawn.stable.count == drawn.stable.total:
        return "Can it fail?"
    return "Why it fails, when it does" if drawn.stable.count else "Why it fails"


def _is_proved(found: Findings) -> bool:
    """Whether every draw must be stable, or none can be."""
    return bool(found.diagnosis.result and found.diagnosis.result.proof)


def _responses(found: Findings, columns: Sequence[Column]) -> str:
    words = responses.in_words(found, columns)
    if found.scenarios or not found.drawn:
        return words
    lead = paragraph(
        "No scenario was given, so each variable in turn is pressed up: given a lasting push."
    )
    return _causes(found.drawn) + lead + words


def _causes(drawn: Simulation) -> str:
    """What could explain observations whose press is not known."""
    if not drawn.causes:
        return ""
    seen = observed_words([x for x in drawn.observations if not x.press])
    presses = [
        f"{name} {'up' if way > 0 else 'down'} ({percent(share.share)})"
        for name, way, share in drawn.causes[:_MOST_CAUSES]
        if share.count
    ]
    best = f"The presses that give this in most draws: {', '.join(presses)}."
    return paragraph(f"Observed: {seen}.", best if presses else "No single press gives that.")


def _no_responses(found: Findings) -> str:
    """Why no draw gives an answer, and what the signs alone say instead."""
    drawn, exact = found.drawn, found.predictions.result
    if drawn and drawn.stable.count:
        return paragraph(
            "No answer: no stable draw shows what was observed.",
            "The model or an observation may be wrong.",
        )
    if (drawn and _is_proved(found)) or found.certainty.status == Status.NEVER_STABLE:
        words = "" if _is_proved(found) else assuming(found.model)
        return paragraph(
            f"No answer: the model is never stable{' ' * bool(words)}{words}.",
            "It settles at no new equilibrium, so it predicts nothing.",
            found.certainty.advice,
        )
    why = paragraph("No draw is stable, so the model may well predict nothing.") if drawn else ""
    why = why or left_out(found.simulation.refusal)
    if not (exact and exact.meaningful):
        return why
    scenarios = list(found.scenarios.scenarios.items()) if found.scenarios else []
    parts = []
    for name, presses in scenarios[:_MOST_SCENARIOS] or [("Each variable pressed up", {})]:
        blocks = determined(responses.pressed(exact, presses), exact.nodes, found.variables)
        parts.append(folded(name, "".join(map(html.block, blocks))))
    return why + paragraph("If it is stable all the same, its signs alone say:") + "".join(parts)


def _how_sure(found: Findings, answered: bool) -> str:
    drawn, certainty = found.drawn, found.certainty
    proof = claim(certainty.model, certainty.status, certainty.proved)
    if not drawn:
        return paragraph(proof)
    stable = drawn.stable
    if _is_proved(found):
        headline = "Always stable" if stable.count else "Never stable"
        sentences = ["That is proved for all strengths of the links."]
    else:
        headline = f"Stable in {share_words(stable, '95% interval ')} of {stable.total:,} draws"
        sentences = [
            "A draw gives the links random strengths. It is stable if a disturbance dies down."
        ]
        sentences += [proof] * (certainty.status != Status.DEPENDENT or not certainty.proved)
    sentences += [basis(drawn)] * (drawn.distribution != "uniform")
    if drawn.matching:
        seen = observed_words([x for x in drawn.observations if x.press])
        sentences.append(f"A draw must also match what was observed: {seen}.")
    if answered:
        sentences.append(f"Percentages above are estimates, from {kept_words(drawn)}.")
    return (
        f'<p class="headline">{headline}</p>{paragraph(*sentences)}'
        + "".join(f'<p class="warning">{text(x)}</p>' for x in _warnings(drawn) if answered)
        + (f'<p class="key">{text(outlook_key())}</p>' if answered else "")
    )


def _warnings(drawn: Simulation) -> Iterator[str]:
    if drawn.kept < FEW:
        more = f"{option('until', 1000)} asks for 1,000"
        yield f"The shares are rough: they rest on only {kept_words(drawn)}; {more}."
    if drawn.stable.high < _RARELY:
        yield "The model is rarely stable, so the answer holds only for unusual strengths."


def _assumed(notes: Sequence[str]) -> str:
    """The notes that have room, and the way to the others."""
    notes = [x for x in notes if not x.startswith("The shares are rough")]  # a warning says it
    shown: list[str] = []
    for note in notes:
        if sum(map(len, [*shown, note])) <= _ROOM_FOR_NOTES:
            shown.append(note)
    rest = [note for note in notes if note not in shown]
    more = f"{len(rest)} {'more ' * bool(shown)}assumption{'s' * (len(rest) > 1)}"
    return listed(shown) + (folded(more, listed(rest)) if rest else "")


def _failure(found: Findings) -> Iterator[str]:
    diagnosis: Diagnosis | None = found.diagnosis.result
    certainty = found.certainty
    if diagnosis is None:
        yield paragraph(certainty.reason) + left_out(found.diagnosis.refusal, partly=True)
    elif diagnosis.stable.count == diagnosis.stable.total:
        yield _steady(found, diagnosis)
    else:
        reason = diagnosis.proof.removesuffix(certainty.advice).strip()  # the advice came first
        yield paragraph(reason, *failures(diagnosis))
        yield from _blamed(diagnosis)
        yield from _remedy(diagnosis)


def _steady(found: Findings, diagnosis: Diagnosis) -> str:
    """For a model in which the diagnosis met no unstable draw."""
    if diagnosis.proof:
        return paragraph("No.", diagnosis.proof)
    if found.drawn and found.drawn.stable.count < found.drawn.stable.total:
        return paragraph("Unstable draws are too rare to examine.")
    certainty, words = found.certainty, assuming(found.model)
    can = f"At some strengths it does fail{', ' * bool(words)}{words}. {certainty.reason}"
    proved = certainty.status == Status.DEPENDENT
    return paragraph("It failed in no draw, which is no proof.", can * proved)


def _blamed(diagnosis: Diagnosis) -> Iterator[str]:
    """The leading loops, as far as they matter and have room."""
    items: list[str] = []
    used = 0
    for mode in diagnosis.modes[:_MOST_LOOPS]:
        words, share = loop_words(mode.loop), percent(mode.share.share)
        used += len(words)
        if items and (used > _ROOM_FOR_LOOPS or mode.share.share < _RARELY):
            break
        kind = f"a {SIGNS[mode.sign]} loop" if mode.sign else "a loop of unknown sign"
        caption = f"{words}: {kind}, to blame in about {share} of the unstable draws."
        lighting = choosable(caption, parts=loop_keys(diagnosis.model, mode.loop))
        items.append(f"<li><b>{share}</b><span{lighting}>{text(words)}</span></li>")
    if items:
        yield paragraph("Most to blame, by estimated share of the unstable draws:")
        yield f'<ul class="blamed">{"".join(items)}</ul>'


def _remedy(diagnosis: Diagnosis) -> Iterator[str]:
    """The diagnosis's first remedy that leaves most draws stable, or else its best."""
    _, *rows = to_document(diagnosis).table("remedies").rows  # the first changes nothing
    changes = [(plain(change), float(plain(share))) for change, share, *_ in rows]
    if helping := [x for x in changes if x[1] > diagnosis.stable.high]:
        best = max(helping, key=lambda x: x[1])
        change, share = next((x for x in helping if x[1] >= 0.5), best)
        advice = f"{change[0].lower()}{change[1:]}"
        after = "Every draw made is" if share == 1 else f"About {percent(share)} of draws are"
        yield paragraph(f"What would help: {advice}. {after} then stable.")
