"""What `outcomes` returns."""

from collections.abc import Mapping
from dataclasses import dataclass

from loopan.model import Model
from loopan.possibilities.question import Outcome
from loopan.result import Result
from loopan.sampling.witness import Witness


@dataclass(frozen=True)
class Rule:
    """A combination of responses that is proved impossible, although no part of it is.

    Attributes
    ----------
    signs
        The combination: +1, −1 or 0 for each of a few variables.
    essential
        The essential rules imply the others. Only they have the three attributes below.
    balances
        The variables at which the pushes up and down could not all balance.
    blocks
        The blocks whose balances and stability the proof needs too.
    barring_cancellation
        Whether the proof leaves aside effects that cancel exactly.
    """

    signs: Mapping[str, int]
    essential: bool = False
    balances: tuple[str, ...] = ()
    blocks: tuple[tuple[str, ...], ...] = ()
    barring_cancellation: bool = False


@dataclass(frozen=True, repr=False)
class Outcomes(Result):
    """The combinations of responses to a press. Any that is not listed is proved impossible."""

    model: Model
    press: Mapping[str, float]
    observed: Mapping[str, int]
    monitored: tuple[str, ...]
    witnesses: Mapping[Outcome, Witness]
    """For each possible outcome, a stable matrix of whole numbers that gives it."""
    undecided: tuple[Outcome, ...]
    """Those proved neither possible nor impossible."""
    rules: tuple[Rule, ...]
    """Every minimal impossible combination, shortest first, except of the observed variables."""
    assuming: tuple[str, ...]
    """How uncertain links, and links of unknown sign, were taken."""
    reason: str
    """Why no outcome is possible, if none is; otherwise empty."""
    notes: tuple[str, ...]

    @property
    def possible(self) -> tuple[Outcome, ...]:
        """The outcomes that some stable strengths give: a sign for each monitored variable."""
        return tuple(self.witnesses)

    def __repr__(self) -> str:
        return f"<Outcomes: {len(self.witnesses)} possible, {len(self.undecided)} undecided>"
