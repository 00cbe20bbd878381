"""The largest Lyapunov exponent."""

import math
from dataclasses import dataclass, replace

import numpy as np

from loopan.dynamics.attractor import fate, resting, start_notes
from loopan.dynamics.field import Field
from loopan.dynamics.integration import ABSENT, Run, integrate, start_of
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.system import System
from loopan.errors import InputError
from loopan.result import Result

CHAOS_GROWTH = 16.0
"""Chaos is declared when a displacement grows by e to this power, a part in each half of the run.

On a cycle it only swells and shrinks again. This is a rule of thumb.
"""

_BLOCKS = 16
_SAMPLES_PER_BLOCK = 16
# Even blocks, sampled unevenly, so that no cycle is always caught at the same phase.
_SHARES = np.arange(_BLOCKS * _SAMPLES_PER_BLOCK + 1.0)
_SHARES += np.where(_SHARES % _SAMPLES_PER_BLOCK, 0.45 * np.sin(_SHARES**2), 0)
_SHARES /= _SHARES[-1]


@dataclass(frozen=True, eq=False, repr=False)
class Lyapunov(Result):
    """The largest Lyapunov exponent, in natural logarithms per unit of time."""

    system: System
    run: Run
    exponent: float
    error: float | None
    """A rough standard error, from blocks of the run; None if the exponent is an eigenvalue."""
    attractor: str
    """``equilibrium``, ``chaos``, ``cycle`` (or chaos too weak for this run) or ``unsettled``."""
    extinct: tuple[str, ...]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Lyapunov: {self.exponent:.4g}, {self.attractor}>"

    @property
    def threshold(self) -> float:
        """The smallest exponent that a run of this length tells from zero."""
        return CHAOS_GROWTH / self.run.time


def lyapunov(
    system: SystemLike,
    *,
    preset: str | None = None,
    set: Values = None,
    start: Values = None,
    time: float | None = None,
    transient: float | None = None,
    tolerance: float = 1e-8,
    integrator: str = "compiled",
) -> Lyapunov:
    """The mean rate at which a small displacement from the trajectory grows.

    It is estimated from the variational equations over `time`, after `transient` (Benettin et al.
    1980), and is positive in chaos and zero on a cycle. If the trajectory approaches a stable
    equilibrium, with or without all species, it is the largest real part of the eigenvalues there.

    >>> lyapunov("tritrophic").attractor
    'chaos'
    >>> round(lyapunov("tritrophic", set={"B1": 0.6}).exponent, 6)
    -0.11587
    """
    field = Field.of(load(system, preset=preset, set=set, start=start))
    return measure(field, Run.checked(field.system, time, transient, tolerance, integrator))


def measure(field: Field, run: Run, quiet: bool = False) -> Lyapunov:
    """The exponent of the trajectory from the system's start."""
    n, y = field.size, start_of(field)
    if (y == ABSENT).all():
        raise InputError("every density starts at zero and stays there; give others with --start")
    # The displacement only needs the last tenth of the transient to turn into its own direction.
    early = replace(run, transient=0.4 * run.transient, time=0.5 * run.transient)
    end = None
    if run.transient:
        logs = integrate(field, y, early.transient + early.time * _SHARES, run, quiet)
        y, end = logs[-1], resting(field, logs, early)
    if end is None:
        direction = np.cos(np.arange(1, n + 1) ** 2)  # shares no symmetry with any system
        state = np.concatenate([y, direction / np.linalg.norm(direction), [0]])
        times = run.transient + run.time * _SHARES
        states = integrate(field, state, times, run, quiet, since=0.9 * run.transient)
        end = fate(field, states[:, :n], run)
    notes = (*start_notes(field), *end.notes)
    if end.equilibrium is not None:
        return Lyapunov(field.system, run, end.rate, None, "equilibrium", end.extinct, notes)
    growth = np.diff(states[::_SAMPLES_PER_BLOCK, -1])
    total, halves = growth.sum(), growth.reshape(2, -1).sum(axis=1)
    if total > CHAOS_GROWTH and halves.min() > CHAOS_GROWTH / 4:
        attractor = "chaos"
    else:
        attractor = "cycle" if abs(total) <= CHAOS_GROWTH and not end.notes else "unsettled"
    error = float(growth.std(ddof=1)) * math.sqrt(_BLOCKS) / run.time
    exponent = float(total) / run.time
    return Lyapunov(field.system, run, exponent, error, attractor, end.extinct, notes)
