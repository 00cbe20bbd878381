"""What is certain about a model's stability, whatever the strengths of its links."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from loopan import counting
from loopan.counting import Matrix, submatrix
from loopan.criteria import sign_stability
from loopan.criteria.certificates import Certificate, certificate
from loopan.criteria.never_stable import obstacle
from loopan.criteria.stable_cases import can_be_stable
from loopan.errors import listing
from loopan.loading import ModelLike, load
from loopan.model import Model
from loopan.parameters import option
from loopan.result import Result

_ALL_DAMPED = "Every loop is negative and at most two variables long, and every motion is damped."
_OBSTACLES = {
    ("feedback", True): "no set of separate loops covers exactly {level} variables, "
    "so feedback at level {level} is always zero",
    ("feedback", False): "every term of the feedback at level {level} is positive",
    ("determinant", True): "the Hurwitz determinant at level {level} is zero at all strengths",
    ("determinant", False): "every term of the Hurwitz determinant at level {level} is negative",
}


class Status(StrEnum):
    """What is known about stability over all strengths. A member equals its text.

    Examples
    --------
    >>> Status.SIGN_STABLE == "sign stable"
    True
    """

    SIGN_STABLE = "sign stable"
    NEVER_STABLE = "never stable"
    DEPENDENT = "dependent"
    UNDECIDED = "undecided"
    """Only from `witnesses`, whose ``dependent`` is always proved."""

    def __repr__(self) -> str:
        return repr(self.value)


SIGN_STABLE, NEVER_STABLE, DEPENDENT = Status.SIGN_STABLE, Status.NEVER_STABLE, Status.DEPENDENT


@dataclass(frozen=True, repr=False)
class Certainty(Result):
    """What is proved about a model's stability, as `certainty` returns it."""

    model: Model
    status: Status
    """``sign stable``, ``never stable``, or else ``dependent``: some strengths are unstable."""
    reason: str
    block: tuple[str, ...]
    """The strongly connected block that `reason` is about; empty if the model is sign stable."""
    advice: str
    """What to try if the model cannot be stable for lack of self-effects; otherwise empty."""
    notes: tuple[str, ...]
    proved: bool = True
    """False for a ``dependent`` model for which no stable strengths are known."""
    certificate: Certificate | None = None
    """The identity behind ``never stable``, where no simpler reason applies."""

    def __repr__(self) -> str:
        return f"<Certainty: {self.status}>"


def certainty(model: ModelLike) -> Certainty:
    """Whether `model` is stable at all strengths, at none, or at some only.

    Sign stability is decided in full. A model is called never stable only if that is proved for
    one of its blocks; docs/method.md lists the proofs. Any other is ``dependent``, which is
    `proved` if stable strengths are known to exist too. `witnesses` searches harder.

    Parameters
    ----------
    model
        Anything that `load` takes. Uncertain links count as present, and links of unknown sign
        are left out.

    Returns
    -------
    Certainty

    References
    ----------
    Jeffries, Klee and van den Driessche (1977), Canadian Journal of Mathematics 29: 315–326.

    Examples
    --------
    >>> certainty("grass *-> hare; grass -* grass").status
    'sign stable'
    >>> print(certainty("grass *-> hare").reason)
    No variable limits itself, so nothing damps a disturbance.
    """
    model = load(model)
    doubts = [
        (block, why)
        for block in counting.blocks(model.matrix)
        if (why := _why_not_sign_stable(*_part(model, block)))
    ]
    if not doubts:
        return Certainty(model, SIGN_STABLE, _ALL_DAMPED, (), "", model.exact_notes)
    for block, _ in doubts:
        if why := _why_never_stable(*_part(model, block)):
            return _never_stable(model, block, why)
    unsettled = [x for x, _ in doubts if not can_be_stable(submatrix(model.matrix, x))]
    for block in unsettled:
        if found := certified(model, block, thorough=False):
            return found
    block, why = max(doubts, key=lambda doubt: len(doubt[0]))
    _, names = _part(model, block)
    reason = _sentence(why, names, model)
    return Certainty(model, DEPENDENT, reason, names, "", model.exact_notes, proved=not unsettled)


def certified(model: Model, block: Sequence[int], thorough: bool) -> Certainty | None:
    """That `model` is never stable, if a certificate is found for `block`."""
    found = certificate(submatrix(model.matrix, block), block, thorough)
    why = "the conditions for stability exclude one another"
    return replace(_never_stable(model, block, why), certificate=found) if found else None


def is_sign_stable(block: Matrix) -> bool:
    """Whether a strongly connected block of signs is stable at all strengths."""
    return not _why_not_sign_stable(block, [""] * len(block))


def _part(model: Model, block: Sequence[int]) -> tuple[Matrix, tuple[str, ...]]:
    return submatrix(model.matrix, block), tuple(model.nodes[i] for i in block)


def _never_stable(model: Model, block: Sequence[int], why: str) -> Certainty:
    _, names = _part(model, block)
    reason = _sentence(why, names, model)
    return Certainty(model, NEVER_STABLE, reason, names, _advice(model), model.exact_notes)


def _sentence(clause: str, names: Sequence[str], model: Model) -> str:
    """`clause`, which never starts with a name, placed in its block."""
    if 1 < len(names) < len(model):
        return f"In the block of {listing(names, 5)}, {clause}."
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
        f"If self-effects were left out of the model, loading it with {option('self_limit', True)} "
        "adds a negative one wherever there is none."
    )
