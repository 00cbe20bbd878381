"""What a diagnosis holds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from loopan.model import Link, Model
from loopan.result import Result, rendering
from loopan.sampling.shares import Share, difference

LEADING_LOOPS = 5
_NEGLIGIBLE = 0.01
_NO_DRAWS = Share(0, 0)


class Kind(StrEnum):
    """How a disturbance grows: straight away from the equilibrium, or in widening swings."""

    RUNAWAY = "runaway"
    OSCILLATION = "oscillation"


@dataclass(frozen=True)
class Mode:
    """A loop, and the shares of the unstable draws in which it is to blame."""

    loop: tuple[str, ...]
    """Its variables, each affecting the next."""
    sign: int | None
    """None if a link on it is of unknown sign."""
    runaway: Share
    oscillation: Share

    @property
    def share(self) -> Share:
        """Both kinds together."""
        return Share(self.runaway.count + self.oscillation.count, self.runaway.total)

    @property
    def kind(self) -> Kind:
        """The commoner kind."""
        return Kind.OSCILLATION if self.oscillation.count > self.runaway.count else Kind.RUNAWAY


class Term(NamedTuple):
    """A weight times some factors, each to its power.

    A factor of one variable is the strength of its self-effect. One of more is the gain of that
    loop: its strength over the self-limitation of those variables on it that always have one.
    """

    weight: float
    factors: Mapping[tuple[str, ...], int]


@dataclass(frozen=True)
class Rule:
    """The sum of `lesser` must stay below that of `greater`. The weightiest terms come first."""

    lesser: tuple[Term, ...]
    greater: tuple[Term, ...]
    expression: str
    """A polynomial in the strengths ``a_i_j``, positive when the rule holds."""
    sway: Mapping[tuple[str, ...], float]
    """For each factor: the per cent that the greater side gains on the lesser for one per cent
    more of it, in draws where the sides are near each other."""
    met_when_stable: Share
    broken_when_unstable: Share


class Accuracy(NamedTuple):
    """How often the rules, taken together, are right about stable and about unstable draws."""

    stable: Share
    unstable: Share

    @property
    def balanced(self) -> float:
        """The mean of the two shares. Guessing gives 0.5."""
        return (self.stable.share + self.unstable.share) / 2

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% interval of `balanced`."""
        missed = Share(self.unstable.total - self.unstable.count, self.unstable.total)
        _, low, high = difference(self.stable, missed)
        return (1 + low) / 2, (1 + high) / 2


@dataclass(frozen=True)
class Remedy:
    """A change to the model, and the share of draws that are stable after it."""

    stable: Share
    remove: tuple[Link, ...] = ()
    strengthen: tuple[str, ...] = ()
    """The variables whose self-limitation is multiplied by `factor`."""
    add: tuple[str, ...] = ()
    """The variables that are given a self-limitation, drawn like any other strength."""
    factor: int = 2
    replace: tuple[str, ...] = ()
    """Those of `add` that lose a self-effect which was positive, uncertain or of unknown sign."""


@dataclass(frozen=True, repr=False)
class Diagnosis(Result):
    """How a model fails at random strengths. Every share is an estimate with a 95% interval.

    Attributes
    ----------
    model : Model
        The model that was diagnosed.
    seed, distribution
        As given to `diagnose`.
    stable : Share
        The stable draws.
    proof : str
        Why every draw is stable, or none is, where that is proved for all strengths; or empty.
    modes : tuple of Mode
        The loops to blame, the commonest first: at most 20.
    runaway, oscillation, neutral : Share
        The unstable draws in which a disturbance grows steadily, grows in swings, or neither
        grows nor fades. No loop is blamed for the last.
    rules : tuple of Rule
        At most five. A draw is predicted to be stable if all of them hold.
    accuracy : Accuracy or None
        How often that prediction is right, on draws that played no part in choosing the rules.
    remedies : tuple of Remedy
        The best one, two and three links to remove, as far as they help and are needed.
    self_limitation : Remedy or None
        The self-limitation that is best doubled or added.
    overall_limitation : Remedy or None
        Where no other change makes half of the draws stable: the self-limitation, of every
        variable on a loop, that does.
    omitted : mapping
        Why there are no ``rules`` or no ``remedies``, where they were asked for.
    notes : tuple of str
        What was assumed.
    """

    model: Model
    seed: int
    distribution: str
    stable: Share
    notes: tuple[str, ...]
    proof: str = ""
    modes: tuple[Mode, ...] = ()
    runaway: Share = _NO_DRAWS
    oscillation: Share = _NO_DRAWS
    neutral: Share = _NO_DRAWS
    rules: tuple[Rule, ...] = ()
    accuracy: Accuracy | None = None
    remedies: tuple[Remedy, ...] = ()
    self_limitation: Remedy | None = None
    overall_limitation: Remedy | None = None
    omitted: Mapping[str, str] = field(default_factory=dict)

    @property
    def leading(self) -> tuple[Mode, ...]:
        """The first five `modes`, without those after the first that have under 1% of the blame."""
        others = (x for x in self.modes[1:LEADING_LOOPS] if x.share.share >= _NEGLIGIBLE)
        return (*self.modes[:1], *others)

    @property
    def explained(self) -> Share:
        """The unstable draws that are blamed on one of the `leading` loops."""
        return Share(sum(x.share.count for x in self.leading), self.neutral.total)

    def draw(self) -> Any:
        """A `Picture` of the digraph with the leading loops marked."""
        blocks = rendering().to_document(self).blocks
        return next(block.draw() for block in blocks if hasattr(block, "draw"))

    def __repr__(self) -> str:
        return f"<Diagnosis: {self.stable.count} of {self.stable.total} draws stable>"


def loop_steps(loop: tuple[str, ...]) -> list[tuple[str, str]]:
    """The source and the target of each link on `loop`."""
    return list(zip(loop, (*loop[1:], loop[0]), strict=True))


def loop_sign(model: Model, loop: tuple[str, ...]) -> int | None:
    """The product of the signs around `loop`, or None if one is unknown."""
    links = [model.link(*step) for step in loop_steps(loop)]
    return math.prod((link and link.sign) or 0 for link in links) or None
