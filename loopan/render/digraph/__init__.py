"""Pictures of signed digraphs."""

from loopan.render.digraph.diagrams import positions
from loopan.render.digraph.drawing import draw, gallery
from loopan.render.digraph.marking import mark_loops

__all__ = ["draw", "gallery", "mark_loops", "positions"]
