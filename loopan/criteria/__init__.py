"""Stability from signs alone: the rule-of-thumb verdict, and what is certain."""

from loopan.criteria.certificates import Certificate
from loopan.criteria.hurwitz import is_stable
from loopan.criteria.levels import Level
from loopan.criteria.rules_of_thumb import Criterion
from loopan.criteria.status import Certainty, Status, certainty
from loopan.criteria.verdicts import Stability, stability, verdict

__all__ = [
    "Certainty",
    "Certificate",
    "Criterion",
    "Level",
    "Stability",
    "Status",
    "certainty",
    "is_stable",
    "stability",
    "verdict",
]
