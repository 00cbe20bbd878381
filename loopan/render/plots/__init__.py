"""Plots of results, and the papers' figures."""

from loopan.render.plots.plotting import plot

__all__ = ["plot"]
