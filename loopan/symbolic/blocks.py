"""One strongly connected block: its overall feedback, and the few inequalities that decide."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from loopan import counting, criteria
from loopan.errors import LimitError
from loopan.model import Model
from loopan.symbolic.feedback import MOST_TERMS, Expansion
from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.gains import overall_terms
from loopan.symbolic.inequalities import signed_sum
from loopan.symbolic.levels import by_level
from loopan.symbolic.polynomials import Monomial
from loopan.symbolic.requirements import requirements
from loopan.symbolic.results import BlockConditions, Levels

SMALL_BLOCK = 7
"""A larger block is not taken level by level."""

_MOST_TERMS_UNASKED = 20_000
_FEW_TERMS = 30
_COUNTING_SECONDS = 1


def part_of(model: Model, variables: Sequence[str]) -> Model:
    """`variables` and the links among them, as a model."""
    inside = set(variables)
    return model.replace(
        nodes=variables,
        links=[link for link in model.links if {link.source, link.target} <= inside],
        cues=[cue for cue in model.cues if cue in inside],
        scenarios={},
    )


def analyse_block(
    model: Model,
    variables: Sequence[str],
    loops: Sequence[Loop],
    longest: int,
    whole: Levels,
    expand: bool,
) -> BlockConditions:
    """The block of `variables`, whose loops of up to `longest` variables are among `loops`."""
    part, inside = part_of(model, variables), set(variables)
    own = tuple(loop for loop in loops if loop.nodes[0] in inside)
    size = _count_terms(part)
    terms: Mapping[Monomial, int] | None = None
    most = MOST_TERMS if expand else _MOST_TERMS_UNASKED
    if size == 0:
        terms = {}
    elif size is not None and size <= most and longest == len(part):
        terms = overall_terms(model, variables, own)
    block = BlockConditions(model, part.nodes, criteria.certainty(part), own, longest, size, terms)
    if block.certainty.status in (criteria.Status.SIGN_STABLE, criteria.Status.NEVER_STABLE):
        return block
    expansion = None
    if terms and len(part) <= SMALL_BLOCK and len(terms) <= _FEW_TERMS:
        expansion = Expansion(model, len(part), own, variables)
        is_whole = len(part) == len(model) == len(whole.feedback)
        levels = whole if is_whole else by_level(expansion, named=whole.groups)
        feedback = tuple(signed_sum(x.items(), own) for x in expansion.levels[1:])
        block = replace(block, levels=levels, feedback=feedback)
    from loopan.symbolic.trials import Trials

    trials = Trials(part)
    block = replace(
        block,
        runaway=trials.culprits(own, oscillating=False),
        oscillation=trials.culprits(own, oscillating=True),
        draws=trials.draws,
        stable=int(trials.stable.sum()),
    )
    return replace(block, requirements=requirements(block, expansion, trials))


def _count_terms(block: Model) -> int | None:
    """The terms of det(−A), which are those of the overall feedback."""
    with suppress(LimitError):
        return counting.permanent(block.matrix, counting.Budget(seconds=_COUNTING_SECONDS))
    return None
