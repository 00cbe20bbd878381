"""The two rules of thumb and the class. None stands for what bounds leave undecided."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from loopan.criteria.levels import Level, Levels

_VERDICTS = {
    (True, True): "S",
    (False, True): "U_i",
    (True, False): "U_ii",
    (False, False): "U_i,ii",
    (True, None): "S or U_ii",
    (None, True): "S or U_i",
    (False, None): "U_i or U_i,ii",
    (None, False): "U_ii or U_i,ii",
    (None, None): "undecided",
}


@dataclass(frozen=True)
class Criterion:
    """How a model fares under one criterion."""

    passes: Mapping[int, bool | None]
    """The outcome at each level that the criterion tests; None where it is undecided."""
    level: int | None
    """The worst level that fails, or else is undecided; if all pass, the one that is closest."""
    blocks: tuple[tuple[str, ...], ...] = ()
    """The strongly connected blocks that fail the criterion on their own."""

    @property
    def holds(self) -> bool | None:
        """Whether every level passes; None if none fails and some are undecided."""
        return _every(self.passes.values())


def _every(outcomes: Iterable[bool | None]) -> bool | None:
    seen = set(outcomes)
    return False if False in seen else None if None in seen else True


def _settled(surely: bool, surely_not: bool) -> bool | None:
    return True if surely else False if surely_not else None


def _criterion(passes: dict[int, bool | None], margins: dict[int, Fraction]) -> Criterion:
    """Levels without a margin have no term, which is the worst way to fail."""
    outcome = _every(passes.values())
    candidates = [k for k in passes if passes[k] is outcome]
    level = min(candidates, key=lambda k: (k in margins, margins.get(k)), default=None)
    return Criterion(passes, level)


def criterion_i(feedback: Levels) -> Criterion:
    """wF_k ≤ −1/2 at every level."""
    passes, margins = {}, {}
    for x in feedback:
        low, high = x.bounds
        passes[x.level] = _settled(0 < high <= -2 * x.net, x.net >= 0 or low > -2 * x.net)
        if high:
            margins[x.level] = Fraction(-x.net, high)
    return _criterion(passes, margins)


def criterion_ii(
    feedback: Levels, determinants: Levels, chain: Levels, reference: Levels
) -> Criterion:
    """wΔ_k ≥ the reference's at levels 2 … n − 1, and Δ_n has a term."""
    passes, margins = {}, {}
    for x, standard in zip(determinants[1:-1], reference[1:-1], strict=True):
        passes[x.level] = _reaches(x, standard, feedback, chain)
        if x.bounds[1]:
            margins[x.level] = Fraction(x.net * standard.bounds[0], x.bounds[1] * standard.net)
    low, high = determinants[-1].bounds
    if not low:
        passes[len(determinants)] = None if high else False
    return _criterion(passes, margins)


def _reaches(x: Level, standard: Level, feedback: Levels, chain: Levels) -> bool | None:
    """Whether the weight of determinant `x` is at least that of `standard`, the chain's."""
    if x.net <= 0:
        return False
    if x.net * standard.bounds[0] >= standard.net * x.bounds[1]:
        return True
    if x.net * standard.bounds[1] < standard.net * x.bounds[0]:
        return False
    # The chain's determinants are 1, so a model with no more terms than it cannot fall short.
    fewer = all(a.bounds[1] <= b.bounds[0] for a, b in zip(feedback, chain, strict=True))
    return True if fewer else None


def verdict_of(first: Criterion, second: Criterion) -> str:
    """The verdict, or the verdicts that remain possible."""
    return _VERDICTS[first.holds, second.holds]


def class_of(feedback: Levels, second: Criterion) -> str | None:
    """Class I if no wF_k exceeds wF_n and wΔ_(n−1) reaches the reference's; otherwise II."""
    weights = [bounds for x in feedback if (bounds := x.weighted_bounds)]
    if len(weights) < len(feedback):
        return "II"
    *lower, top = weights
    outcomes = [_settled(high <= top[0], low > top[1]) for low, high in lower]
    outcomes += [None for x in feedback if not x.bounds[0]]  # a level that may have no term
    if len(feedback) > 2:
        outcomes.append(second.passes[len(feedback) - 1])
    return {True: "I", False: "II", None: None}[_every(outcomes)]
