"""What is certain about a model's stability, whatever the strengths of its links."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from loopan import counting
from loopan.counting import Matrix, submatrix
from loopan.criteria import sign_stability
from loopan.criteria.never_stable import obstacle
from loopan.errors import listing
from loopan.loading import ModelLike, load
from loopan.model import Model
from loopan.result import Result

SIGN_STABLE, NEVER_STABLE, DEPENDENT = "sign stable", "never stable", "dependent"

_OBSTACLES = {
    ("feedback", True): "no set of separate loops covers exactly {level} variables, "
    "so feedback at level {level} is always zero",
    ("feedback", False): "every term of the feedback at level {level} is positive",
    ("determinant", True): "the Hurwitz determinant at level {level} is zero at all strengths",
    ("determinant", False): "every term of the Hurwitz determinant at level {level} is negative",
}


@dataclass(frozen=True, repr=False)
class Certainty(Result):
    """What is proved about a model's stability."""

    model: Model
    status: str
    """``sign stable``, ``never stable``, or ``dependent`` where neither is proved."""
    reason: str
    block: tuple[str, ...]
    """The strongly connected block that `reason` is about; empty if the model is sign stable."""
    advice: str
    """What to try if the model cannot be stable for lack of self-effects; otherwise empty."""
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Certainty: {self.status}>"


def certainty(model: ModelLike) -> Certainty:
    """Whether `model` is stable at all strengths, at none, or neither as far as can be proved.

    Sign stability is decided in full, by the conditions of Jeffries, Klee and van den Driessche
    (1977), Canadian Journal of Mathematics 29: 315–326. A model is called never stable only if
    that is proved for one of its blocks; docs/method.md lists the proofs.

    >>> certainty("grass *-> hare; grass -* grass").status
    'sign stable'
    >>> print(certainty("grass *-> hare").reason)
    No variable limits itself, so nothing damps a disturbance.
    """
    model = load(model)
    blocks = [
        (submatrix(model.matrix, block), tuple(model.nodes[i] for i in block))
        for block in counting.blocks(model.matrix)
    ]
    doubts = [(*block, why) for block in blocks if (why := _why_not_sign_stable(*block))]
    for matrix, names, _ in doubts:
        if why := _why_never_stable(matrix, names):
            reason = _sentence(why, names, model)
            return Certainty(model, NEVER_STABLE, reason, names, _advice(model), model.exact_notes)
    if doubts:
        _, names, why = max(doubts, key=lambda doubt: len(doubt[1]))
        reason = _sentence(why, names, model)
        return Certainty(model, DEPENDENT, reason, names, "", model.exact_notes)
    reason = "Every loop is negative and at most two variables long, and every motion is damped."
    return Certainty(model, SIGN_STABLE, reason, (), "", model.exact_notes)


def _sentence(clause: str, names: Sequence[str], model: Model) -> str:
    """`clause`, which never starts with a name, placed in its block."""
    if 1 < len(names) < len(model):
        return f"In the block of {listing(names)}, {clause}."
    return f"{clause[0].upper()}{clause[1:]}."


def _named(indices: Iterable[int], names: Sequence[str]) -> str:
    return listing(names[i] for i in indices)


def _why_not_sign_stable(matrix: Matrix, names: Sequence[str]) -> str:
    if growing := [i for i in range(len(matrix)) if matrix[i][i] > 0]:
        return f"there is a positive self-effect on {_named(growing, names)}"
    if pair := sign_stability.mutual_pair(matrix):
        return f"there is a positive loop between {_named(pair, names)}"
    if sign_stability.has_long_loop(matrix):
        return "there is a loop through three or more variables"
    if sign_stability.bottleneck(matrix):
        return "feedback at the highest level is always zero"
    if white := sign_stability.undamped(matrix):
        return f"at some strengths {_named(white, names)} oscillate without damping"
    return ""


def _why_never_stable(matrix: Matrix, names: Sequence[str]) -> str:
    if len(matrix) == 1:  # a single variable that limits itself is sign stable
        effect = "a positive" if matrix[0][0] else "no"
        return f"the variable {names[0]} has {effect} self-effect and lies on no other loop"
    unlimited = [i for i in range(len(matrix)) if matrix[i][i] >= 0]
    if len(unlimited) == len(matrix):
        return "no variable limits itself, so nothing damps a disturbance"
    if found := sign_stability.bottleneck(matrix):
        many, few = (_named(group, names) for group in found)
        return (
            f"the variables {many} depend only on {few}, too few to regulate them separately, "
            f"so feedback at level {len(matrix)} is always zero"
        )
    if unlimited and sign_stability.only_positive_loops(matrix):  # by Perron and Frobenius
        return (
            "every loop between variables is positive, "
            f"and there is no self-limitation of {_named(unlimited, names)} to hold it in check"
        )
    proof = obstacle(matrix)
    return _OBSTACLES[proof.quantity, proof.vanishes].format(level=proof.level) if proof else ""


def _advice(model: Model) -> str:
    limited = model.self_limited()
    if limited is model or certainty(limited).status == NEVER_STABLE:
        return ""
    return (
        "If self-effects were left out of the model, --self-limit (in Python, "
        "load(..., self_limit=True)) adds a negative one wherever there is none."
    )
