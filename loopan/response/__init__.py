"""Exact responses to sustained (press) perturbations, and what lies behind them."""

from loopan.response.certain_signs import CertainSigns, proved_signs
from loopan.response.comparison import Change, Comparison, compare
from loopan.response.path_effects import Path, Paths, paths
from loopan.response.prediction import Prediction, press
from loopan.response.structural_sensitivity import Sensitivity, sensitivity
from loopan.response.terms import Terms

__all__ = [
    "CertainSigns",
    "Change",
    "Comparison",
    "Path",
    "Paths",
    "Prediction",
    "Sensitivity",
    "Terms",
    "compare",
    "paths",
    "press",
    "proved_signs",
    "sensitivity",
]
