"""Differential equations for densities: the numerical counterpart of the qualitative analyses.

Each function is the ``loopan ode`` command of its name, and `load` is ``loopan ode info``. A system
is a `System`, a system file, or ``tritrophic``, ``antipredator`` or ``two-phenotype``.

>>> equilibria("tritrophic", preset="biological").equilibria[0].model.matrix
((-1, -1, 0), (1, 1, -1), (0, 1, 0))
"""

from loopan.dynamics.bifurcations import bifurcations
from loopan.dynamics.curves import curves
from loopan.dynamics.cycles import cycle, floquet
from loopan.dynamics.equilibria import equilibria
from loopan.dynamics.integration import IntegrationError
from loopan.dynamics.lyapunov import lyapunov
from loopan.dynamics.reader import load
from loopan.dynamics.statistics import statistics
from loopan.dynamics.sweeps import sweep
from loopan.dynamics.system import System
from loopan.dynamics.trajectories import trajectory

__all__ = [
    "IntegrationError",
    "System",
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
