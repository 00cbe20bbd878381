"""Differential equations for densities: the numerical counterpart of the qualitative analyses.

Each function is the ``loopan ode`` command of its name, and `load` is ``loopan ode info``. A system
is a `System`, a system file, or ``tritrophic``, ``antipredator`` or ``two-phenotype``.

>>> equilibria("tritrophic", preset="biological").equilibria[0].model.matrix
((-1, -1, 0), (1, 1, -1), (0, 1, 0))
"""

from loopan.dynamics.axes import Axis
from loopan.dynamics.bifurcations import Bifurcations, Branch, Point, bifurcations
from loopan.dynamics.curves import Curve, Curves, curves
from loopan.dynamics.cycles import Cycle, Floquet, Threshold, cycle, floquet
from loopan.dynamics.equilibria import Equilibria, Equilibrium, equilibria
from loopan.dynamics.failures import IntegrationError
from loopan.dynamics.integration import Run
from loopan.dynamics.lyapunov import Lyapunov, lyapunov
from loopan.dynamics.reader import SystemLike, load
from loopan.dynamics.statistics import Statistics, Summary, statistics
from loopan.dynamics.statuses import Bifurcation, Effect, LocalStability, Status
from loopan.dynamics.sweeps import Sweep, sweep
from loopan.dynamics.system import System
from loopan.dynamics.trajectories import Trajectory, trajectory

__all__ = [
    "Axis",
    "Bifurcation",
    "Bifurcations",
    "Branch",
    "Curve",
    "Curves",
    "Cycle",
    "Effect",
    "Equilibria",
    "Equilibrium",
    "Floquet",
    "IntegrationError",
    "LocalStability",
    "Lyapunov",
    "Point",
    "Run",
    "Statistics",
    "Status",
    "Summary",
    "Sweep",
    "System",
    "SystemLike",
    "Threshold",
    "Trajectory",
    "bifurcations",
    "curves",
    "cycle",
    "equilibria",
    "floquet",
    "load",
    "lyapunov",
    "statistics",
    "sweep",
    "trajectory",
]
