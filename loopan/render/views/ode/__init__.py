"""The wording of results about differential equations."""

from loopan.render.views.ode import bifurcations, cycles, equilibria, motion, sweep, system

__all__ = ["bifurcations", "cycles", "equilibria", "motion", "sweep", "system"]
