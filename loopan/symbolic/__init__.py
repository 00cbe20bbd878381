"""Loops, and the stability conditions written in them."""

from loopan.symbolic.feedback import feedback_polynomials
from loopan.symbolic.feedback_loops import Loop, Loops, loops
from loopan.symbolic.results import Conditions
from loopan.symbolic.stability_conditions import conditions

__all__ = ["Conditions", "Loop", "Loops", "conditions", "feedback_polynomials", "loops"]
