"""The immutable signed digraph, and the ecological assumptions that compile to it."""

from loopan.model.actors import Cue, Driver, Feeding
from loopan.model.annotations import Group
from loopan.model.compile import compile_web
from loopan.model.digraph import Model
from loopan.model.link import Link
from loopan.model.web import FoodWeb

__all__ = ["Cue", "Driver", "Feeding", "FoodWeb", "Group", "Link", "Model", "compile_web"]
