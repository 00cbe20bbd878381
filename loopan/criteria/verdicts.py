"""The verdict on a model, with everything that led to it."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from loopan import counting
from loopan.counting import Matrix, submatrix
from loopan.criteria import levels, rules_of_thumb
from loopan.criteria.levels import Levels
from loopan.criteria.rules_of_thumb import Criterion
from loopan.criteria.status import Certainty, Status, certainty
from loopan.errors import LimitError, listing
from loopan.loading import ModelLike, load
from loopan.model import Model
from loopan.parameters import option
from loopan.result import Result

Names = tuple[str, ...]

MOST_VARIABLES = 250
_HURWITZ_SHARE = 0.25
_BRIEF_SECONDS = 0.2
_MOST_COUNTED = 35
_MOST_TIGHTENED = 80


@dataclass(frozen=True, repr=False)
class Stability(Result):
    """A model's feedback and Hurwitz determinants, the verdict on them, and what is certain."""

    model: Model
    feedback: Levels
    """F_1 … F_n."""
    determinants: Levels
    """Δ_1 … Δ_n."""
    reference: Levels
    """Δ_1 … Δ_n of the reference chain."""
    criterion_i: Criterion
    criterion_ii: Criterion
    blocks: tuple[Names, ...]
    """The strongly connected blocks."""
    certainty: Certainty
    notes: tuple[str, ...]

    @property
    def verdict(self) -> str:
        """``S``, ``U_i``, ``U_ii`` or ``U_i,ii`` by the criteria failed: a rule of thumb.

        Where bounds settle only one criterion, the two possible verdicts, as in ``S or U_ii``;
        where they settle neither, ``undecided``.
        """
        return rules_of_thumb.verdict_of(self.criterion_i, self.criterion_ii)

    @property
    def model_class(self) -> str | None:
        """``I`` or ``II`` (Dambacher et al. 2003); None where bounds leave it undecided."""
        return rules_of_thumb.class_of(self.feedback, self.criterion_ii)

    @property
    def status(self) -> Status:
        """``sign stable``, ``never stable``, or else ``dependent``: some strengths are unstable."""
        return self.certainty.status

    @property
    def proved(self) -> bool:
        """False for a ``dependent`` model for which no stable strengths are known."""
        return self.certainty.proved

    @property
    def reason(self) -> str:
        """Why the model has its `status`."""
        return self.certainty.reason

    @property
    def characteristic(self) -> tuple[int, ...]:
        """c_0 … c_n of det(λI − A) = Σ c_k λ^(n−k), with every strength 1."""
        return (1, *(-x.net for x in self.feedback))

    @property
    def stable_at_equal_strengths(self) -> bool:
        """Whether the model is stable when all its links are equally strong."""
        return all(x.net > 0 for x in self.determinants)

    def __repr__(self) -> str:
        return f"<Stability: {self.verdict}, {self.status}>"


def stability(
    model: ModelLike, *, seconds: float | None = None, memory: float | None = None
) -> Stability:
    """Judge `model` by its weighted feedback and its weighted Hurwitz determinants.

    Criterion i asks for wF_k ≤ −1/2 at every level, and criterion ii for wΔ_k at least that of a
    straight food chain at levels 2 to n − 1. That verdict is a rule of thumb; the status that
    comes with it is proved, as by `certainty`.

    Parameters
    ----------
    model
        Anything that `load` takes. Uncertain links count as present, and links of unknown sign
        are left out.
    seconds, memory
        The time, and the memory in GB, for counting terms. Terms that cannot be counted within
        them are bounded instead, and the verdict is whatever those bounds settle.

    Returns
    -------
    Stability

    References
    ----------
    Garay-Narváez and Ramos-Jiliberto (2009), Ecological Complexity 6: 383–391.

    Examples
    --------
    >>> result = stability("grass *-> hare; hare *-> lynx; grass -* grass")
    >>> result.verdict, result.status
    ('S', 'sign stable')
    >>> [(level.net, level.absolute) for level in result.feedback]
    [(-1, 1), (-2, 2), (-1, 1)]
    """
    model = load(model)
    budget = counting.Budget(seconds, memory)
    proved = certainty(model)
    if len(model) > MOST_VARIABLES:
        raise LimitError(_too_large(proved))
    blocks, refusals = _blocks(model, budget)
    feedback = levels.joint_feedback(blocks.values())
    determinants, reference, second = _hurwitz(feedback, _hurwitz_budget(feedback, budget))
    first = rules_of_thumb.criterion_i(feedback)
    if first.holds is False:
        failing = (x for x in blocks if rules_of_thumb.criterion_i(blocks[x]).holds is False)
        first = replace(first, blocks=tuple(failing))
    if second.holds is False:
        failing = (x for x in blocks if len(blocks) == 1 or _fails_ii(blocks[x], memory))
        second = replace(second, blocks=tuple(failing))
    if all(x.net > 0 for x in determinants):  # stable at equal strengths
        proved = replace(proved, proved=True)
    notes = (*proved.notes, *(refusals or _uncounted(determinants, reference)))
    return Stability(
        model, feedback, determinants, reference, first, second, tuple(blocks), proved, notes
    )


def verdict(matrix: Matrix) -> str:
    """The verdict of `stability` alone, for a bare matrix of −1, 0 and +1.

    Parameters
    ----------
    matrix
        Rows of signs: each is the effect of its column on its row.

    Returns
    -------
    str
        As `Stability.verdict`.

    References
    ----------
    See `stability`.

    Examples
    --------
    >>> verdict([[-1, -1, -1], [1, 0, 0], [1, 0, 0]])
    'U_i,ii'
    """
    budget = counting.Budget()
    feedback, _ = levels.block_feedback(matrix, budget)
    return rules_of_thumb.verdict_of(
        rules_of_thumb.criterion_i(feedback), _hurwitz(feedback, budget)[2]
    )


def _blocks(model: Model, budget: counting.Budget) -> tuple[dict[Names, Levels], list[str]]:
    """The feedback of each block, smallest first, and a note on each that is past the budget."""
    blocks, refusals = {}, []
    seconds, start = budget.limit().seconds, time.monotonic()
    for block in sorted(counting.blocks(model.matrix), key=len):
        names = tuple(model.nodes[i] for i in block)
        left = max(seconds - int(time.monotonic() - start), min(seconds, 1))
        matrix = submatrix(model.matrix, block)
        blocks[names], refusal = levels.block_feedback(matrix, replace(budget, seconds=left))
        if refusal:
            subject = f"Terms are bounded, not counted, in the block of {listing(names, 4)}"
            refusals.append(f"{subject}: {refusal}.")
    return blocks, refusals


def _hurwitz_budget(feedback: Levels, budget: counting.Budget) -> counting.Budget:
    """A share of the time asked for; little where the last level is out of reach anyway."""
    if budget.seconds is not None and levels.counted(feedback):
        return replace(budget, seconds=max(budget.seconds * _HURWITZ_SHARE, math.ulp(0)))
    if len(feedback) <= _MOST_COUNTED and levels.counted(feedback):
        return budget
    return replace(budget, seconds=min(budget.limit().seconds, _BRIEF_SECONDS))


def _hurwitz(feedback: Levels, budget: counting.Budget) -> tuple[Levels, Levels, Criterion]:
    """The determinants, the reference's and criterion ii, with close bounds where it needs them."""
    chain = levels.chain_feedback(len(feedback))
    reference = levels.determinants(chain, budget)
    determinants = levels.determinants(feedback, budget)
    criterion = rules_of_thumb.criterion_ii(feedback, determinants, chain, reference)
    for k in range(2, min(len(feedback), _MOST_TIGHTENED + 1) if levels.counted(feedback) else 0):
        if criterion.holds is None and criterion.passes[k] is None:
            determinants = levels.tightened(determinants, feedback, k)
            reference = levels.tightened(reference, chain, k)
            criterion = rules_of_thumb.criterion_ii(feedback, determinants, chain, reference)
            if criterion.passes[k] is None:
                break
    return determinants, reference, criterion


def _fails_ii(feedback: Levels, memory: float | None) -> bool:
    return _hurwitz(feedback, counting.Budget(_BRIEF_SECONDS, memory))[2].holds is False


def _uncounted(*determinants: Levels) -> Sequence[str]:
    bounded = [x.level for series in determinants for x in series if x.absolute is None]
    if not bounded:
        return []
    return [
        f"From level {min(bounded)} on, the terms of Hurwitz determinants are bounded, not "
        f"counted: the work doubles every two levels. Raise {option('seconds')} to count more."
    ]


def _too_large(proved: Certainty) -> str:
    status = proved.status if proved.status != Status.DEPENDENT else "not sign stable"
    return (
        f"the model has {len(proved.model):,} variables, and a verdict is limited to "
        f"{MOST_VARIABLES}: beyond that, Hurwitz determinants grow too long. Merge variables, "
        "judge any separate blocks one at a time (loopan info lists them), or use loopan simulate. "
        f"This much is certain: the model is {status}. {proved.reason}"
    )
