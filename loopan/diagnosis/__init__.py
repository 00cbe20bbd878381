"""Why a model is unstable: the loops to blame, short rules, and what would help."""

from loopan.diagnosis.analysis import diagnose
from loopan.diagnosis.results import Diagnosis

__all__ = ["Diagnosis", "diagnose"]
