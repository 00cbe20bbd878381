"""Pictures of signed digraphs."""

from loopan.render.digraph.drawing import draw, gallery

__all__ = ["draw", "gallery"]
