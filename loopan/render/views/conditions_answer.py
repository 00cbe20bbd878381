"""How the conditions open: the answer in words, and the digraph with the deciding loops."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from loopan.criteria import Status
from loopan.model import Model
from loopan.render.document import Figure, Inline, Paragraph
from loopan.render.views.conditions_levels import requirement
from loopan.render.views.conditions_words import joined, phrase, product
from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.gains import self_limited
from loopan.symbolic.results import NEVER, BlockConditions, Conditions

if TYPE_CHECKING:
    from loopan.render.picture import Picture

FIGURE_CM = 11.5

_WIDTH_CM = 16
_RARE = 0.25
"""Oscillations that are rarer than this, beside runaways, get no loop in the digraph."""
_MOST_VARIABLES_DRAWN = 15


def answer(result: Conditions, undecided: Sequence[BlockConditions], stated: int) -> Paragraph:
    """Whether the model can be stable, and what that turns on in its `undecided` blocks.

    The first `stated` of them follow in the document.
    """
    certainty = result.certainty
    subject = "The model" if result.block is None else "This block"
    never = [requirement(result, x) for x in result.conditions if x.holds == NEVER]
    words: list[Inline]
    if certainty.status == Status.NEVER_STABLE:
        proof = "The command loopan stability shows the proof." * bool(certainty.certificate)
        words = [f"{subject} can never be stable.", certainty.reason, proof, certainty.advice]
        words += ["What its other blocks would need is stated below."] * bool(undecided)
    elif never:
        words = [(f"{subject} can never be stable: no strengths give ", never[0], ".")]
    elif certainty.status == Status.SIGN_STABLE:
        words = [f"{subject} is stable at all strengths.", certainty.reason]
    else:
        verdict = f"{subject} is stable at some strengths of its links, and unstable at others."
        if not certainty.proved:
            verdict = f"{subject} is unstable at some strengths, and no stable ones are known."
        worst = min(undecided[:stated], key=lambda block: block.stable / block.draws)
        words = [verdict, _chief_danger(worst), _where(result.model, undecided)]
    if result.block is not None:
        words.append("The whole model is stable only if every block is.")
    return Paragraph(joined(filter(None, words), " ", " "))


def _chief_danger(block: BlockConditions) -> str:
    runaway, oscillation = block.runaway, block.oscillation
    commoner = runaway if runaway.draws >= oscillation.draws else oscillation
    contested = [x for x in block.requirements if x.destabilising]
    if contested := [x for x in contested if commoner.loops[:1] in ((), x.destabilising[:1])]:
        found = max(contested, key=lambda x: x.share or 0)
        rival = product(found.opponent)
        return (
            f"Above all, {phrase(found.destabilising[0])} must not outweigh the negative feedback "
            f"around it, such as {rival}."
        )
    opening = "In random draws, the chief danger is that"
    if runaway.loops and (commoner is runaway or not oscillation.loops):
        return f"{opening} {phrase(runaway.loops[0])} outweighs the negative feedback around it."
    if oscillation.loops:
        return f"{opening} {phrase(oscillation.loops[0])} drives ever wider swings."
    return block.certainty.reason


def _where(model: Model, undecided: Sequence[BlockConditions]) -> str:
    inside = sum(len(block.variables) for block in undecided)
    block = "of variables that all affect one another"
    if len(undecided) == 1:
        if inside == len(model):
            return ""
        where = f"one block {block}"
    else:
        where = f"{len(undecided)} blocks {block}, and each block must be stable"
    if inside == len(model):
        return f"Its variables lie in {where}."
    return (
        f"Of the {len(model)} variables, {inside} bear on stability. They lie in {where}. "
        "The rest is stable at all strengths."
    )


def deciding_loops(blocks: Sequence[BlockConditions], most: int) -> list[Loop]:
    """The loops to mark: the first of each kind in each block, then the second, and so on."""
    kinds: list[Sequence[Loop]] = []
    for block in blocks:
        contested = sorted(block.requirements, key=lambda x: -(x.share or 0))
        if positive := [loop for x in contested for loop in x.destabilising]:
            opponent = next(x.opponent for x in contested if x.destabilising)
            kinds += [list(dict.fromkeys(positive)), opponent[::-1] if len(blocks) == 1 else ()]
        else:
            kinds += [block.runaway.loops, [x for x in [block.runaway.check] if x]]
        if block.oscillation.draws >= _RARE * block.runaway.draws:
            kinds.append(block.oscillation.loops[:1])
    loops = (kind[i] for i in range(most) for kind in kinds if i < len(kind))
    return list(dict.fromkeys(loops))[:most]


def figure(model: Model, marked: Sequence[Loop]) -> Iterator[Figure]:
    """The digraph. Of a large model, only the variables on the `marked` loops."""
    small = len(model) <= _MOST_VARIABLES_DRAWN

    def picture() -> "Picture":
        from loopan.render.digraph import draw, mark_loops

        if not marked:
            return draw(model, width=_WIDTH_CM)
        return mark_loops(
            model,
            {loop.name: loop.nodes for loop in marked},
            only=None if small else [x for x in model.nodes if any(x in y.nodes for y in marked)],
            self_effects=small and len(self_limited(model, model.nodes)) < len(model),
            width=_WIDTH_CM,
            height=FIGURE_CM,
        )

    if marked or small:
        caption = f"The signed digraph{', with the deciding loops marked' * bool(marked)}."
        yield Figure(picture, caption)
