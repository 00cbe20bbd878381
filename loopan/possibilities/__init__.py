"""Which combinations of responses to a press can occur at all, with proofs either way."""

from loopan.possibilities.analysis import outcomes
from loopan.possibilities.results import Outcomes, Rule

__all__ = ["Outcomes", "Rule", "outcomes"]
