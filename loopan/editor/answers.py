"""What the page shows beside the drawing: results of the public functions, in their own words.

An answer has a ``lead`` in HTML, the rest of the result's document as ``more``, and its ``notes``.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from loopan import criteria
from loopan.editor.documents import Json, drawn_model
from loopan.formats.fields import required
from loopan.render import to_document
from loopan.render.document import Block, Figure, Formula, Heading, Paragraph, Table
from loopan.render.views.proofs import assuming
from loopan.render.views.words import loop_words, percent
from loopan.render.writers import html
from loopan.result import Result

if TYPE_CHECKING:
    from loopan.sampling import Simulation

SECONDS, GIGABYTES = 3, 1
"""The budget of a count. Past it, results give bounds and say so."""

_GLANCE = 0.1
_LONGEST_HTML = 200_000
_LONGEST_LEAD = 12_000
_FEWEST_DRAWS, _MOST_DRAWS = 100, 100_000
_HEADLINES = {
    criteria.Status.SIGN_STABLE: ("Stable at all strengths", "good"),
    criteria.Status.NEVER_STABLE: ("Never stable", "bad"),
    criteria.Status.DEPENDENT: ("Depends on the strengths", "open"),
}
# The badge of a response, its direction, and how strongly it colours the variable.
_MARKS = {
    "+": ("▲", 1, 1),
    "−": ("▼", -1, 1),
    "(+)": ("(▲)", 1, 0.4),
    "(−)": ("(▼)", -1, 0.4),
    "0": ("0", 0, 0),
}


def certain(request: Json) -> Json:
    """What is proved about stability, which takes no counting."""
    result = criteria.certainty(drawn_model(request))
    return _answer(result, 1) | _headline(result)


def verdict(request: Json) -> Json:
    """That, and the verdict. Bounds settle most verdicts, so it counts at length only if not."""
    model = drawn_model(request)
    result = criteria.stability(model, seconds=_GLANCE, memory=GIGABYTES)
    if None in (result.criterion_i.holds, result.criterion_ii.holds):
        result = criteria.stability(model, seconds=SECONDS, memory=GIGABYTES)
    return _answer(result, 2) | _headline(result.certainty) | {"verdict": result.verdict}


def _headline(result: criteria.Certainty) -> Json:
    headline, tone = _HEADLINES[result.status]
    if tone != "open" and (assumed := assuming(result.model)):
        headline = f"{headline}, {assumed}"
    return {"headline": headline if result.proved else "Not always stable", "tone": tone}


def share(request: Json) -> Json:
    """How often the model is stable, and the loops to blame."""
    from loopan.diagnosis import diagnose

    result = diagnose(drawn_model(request), rules=False, remedies=False)
    loops = [
        {
            "loop": mode.loop,
            "words": loop_words(mode.loop),
            "kind": str(mode.kind),
            "share": mode.share.share,
            "percent": percent(mode.share.share),
        }
        for mode in result.leading
    ]
    about = "about " * (0 < result.stable.share < 1)
    headline = f"Stable in {about}{percent(result.stable.share)} of draws"
    return _answer(result, 1) | {"headline": headline, "share": result.stable.share, "loops": loops}


def responses(request: Json) -> Json:
    """The signs of the responses to the presses."""
    from loopan.response import press

    presses = required(request, "press", "a table")
    result = press(drawn_model(request), press=presses, seconds=SECONDS, memory=GIGABYTES)
    signs = result.combined_signs if result.meaningful else {}
    marks = [(name, *_MARKS.get(sign, ("?", 0, 0))) for name, sign in signs.items()]
    return _answer(result, 3 if result.meaningful else 1) | {"marks": marks}


def simulated(request: Json) -> Json:
    """How often each response goes its commoner way, where its sign is not proved."""
    from loopan.sampling import simulate

    model, presses = drawn_model(request), required(request, "press", "a table")
    result = simulate(model, press=presses, workers=1)
    if 0 < result.kept < _FEWEST_DRAWS:
        result = simulate(model, press=presses, workers=1, draws=_MOST_DRAWS)
    names = result.model.nodes if result.kept >= _FEWEST_DRAWS and result.press else ()
    marks = [_estimate(result, name) for name in names if result.proved(name) is None]
    return _answer(result, 1) | {"marks": marks}


def _estimate(result: "Simulation", name: str) -> tuple[str, str, int, float]:
    shares = (x.share for x in result.response(name))
    most, badge, direction = max(zip(shares, "▲▼0", (1, -1, 0), strict=True))
    return name, f"{badge} {percent(most)}", direction, max(0, most - 0.5)


def conditions(request: Json) -> Json:
    """The conditions for stability. The answer leads, with the first formula."""
    from loopan.symbolic import conditions

    result = conditions(drawn_model(request))
    answer = _answer(result, 1, blocks := _blocks(result))
    first = "".join(_fitting(_first_formula(blocks[1:]), _LONGEST_LEAD))
    return answer | {"lead": answer["lead"] + first}


def _first_formula(blocks: Sequence[Block]) -> list[Block]:
    """With what stands between it and its heading."""
    section: list[Block] = []
    for block in blocks:
        section = [] if isinstance(block, Heading) else [*section, block]
        if isinstance(block, Formula):
            return section
    return []


def _blocks(result: Result) -> list[Block]:
    """Without figures, for the drawing stands beside them."""
    return [block for block in to_document(result).shown if not isinstance(block, Figure)]


def _answer(result: Result, leading: int, blocks: Sequence[Block] = ()) -> Json:
    """The first `leading` blocks are in view, and the others a click away."""
    blocks = blocks or _blocks(result)
    lead = _fitting(blocks[:leading], _LONGEST_LEAD)
    more = _fitting(blocks[len(lead) :], _LONGEST_HTML)
    if len(lead) + len(more) < len(blocks):
        more.append(html.block(Paragraph("The rest is too long for this page; export it.")))
    notes = list(getattr(result, "notes", ()))
    return {"lead": "".join(lead), "more": "".join(more), "notes": notes}


def _fitting(blocks: Sequence[Block], room: int) -> list[str]:
    """As many blocks as a browser lays out without a pause."""
    written = []
    for block in blocks:
        if isinstance(block, Formula) and len(block.latex) > room:
            break
        if isinstance(block, Table) and len(block.rows) * len(block.columns) > room // 20:
            break
        if (room := room - len(text := html.block(block))) < 0:
            break
        written.append(text)
    return written
