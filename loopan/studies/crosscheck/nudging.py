"""What a trajectory does after a small nudge from an equilibrium, judged without eigenvalues."""

from enum import StrEnum

import numpy as np

from loopan.dynamics.failures import IntegrationError
from loopan.dynamics.field import Field
from loopan.dynamics.integration import Run, integrate
from loopan.dynamics.kernels import Array
from loopan.dynamics.stepping import Leg

NUDGE, BACK, AWAY = 1e-5, 1e-10, 1e-2
"""Distances from the equilibrium in log densities, so relative changes."""

_STAGES = [50.0 * 2**doubling for doubling in range(11)]
HORIZON = sum(_STAGES)

_TOLERANCE = 1e-12
_SAMPLES = 16


class Motion(StrEnum):
    """What a nudged trajectory does."""

    RETURNS = "returns"
    LEAVES = "leaves"
    LINGERS = "lingers"


def nudged(field: Field, y: Array, rng: np.random.Generator) -> Motion:
    """What the trajectory does after a nudge from the log densities `y`."""
    direction = rng.normal(size=len(y))
    state = y + NUDGE * direction / np.abs(direction).max()
    for time in _STAGES:
        run = Run(time, 0, _TOLERANCE, "compiled")
        try:
            (states,) = integrate([Leg(field, state, run.times(_SAMPLES))], run)
        except IntegrationError:  # polynomial rates fail only far from the equilibrium
            return Motion.LEAVES
        distances = np.abs(states - y).max(axis=1)
        if distances.max() > AWAY:
            return Motion.LEAVES
        if distances.max() < BACK:
            return Motion.RETURNS
        state = states[-1]
    return Motion.LINGERS
