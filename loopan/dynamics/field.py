"""A system made ready for numbers: its rates of change and their derivatives.

Everything is in the coordinates y of `generation`: log densities, but for signed variables.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import Any, Self

import numpy as np

from loopan.dynamics import kernels, wide
from loopan.dynamics.compilation import Compiled
from loopan.dynamics.generation import Code, generate
from loopan.dynamics.kernels import Array, Mask
from loopan.dynamics.system import System
from loopan.errors import InputError

_MOST_SEASONS = 1000  # of the shortest kind, within one period of the whole forcing
_MOMENTS = 240  # at which one period is compared with itself

_generated: dict[object, Code] = {}


@dataclass(frozen=True, eq=False)
class Field:
    """The vector field of `system`."""

    system: System
    code: Code

    @classmethod
    def of(cls, system: System) -> Self:
        """The field of a system; systems that differ only in values share their code."""
        key = (tuple(system.parameters), system.signed, *system.formulas())
        if key not in _generated:
            _generated[key] = generate(system)
        return cls(system, _generated[key])

    def at(self, values: Mapping[str, float]) -> Self:
        """The field at other parameter values."""
        return replace(self, system=self.system.using(set=values))

    def unforced(self, *varied: str) -> Self:
        """The field itself, for an analysis that needs equilibria at all values of the `varied`."""
        if self._forced_with(varied):
            raise InputError(
                "the equations depend on the time t, so they have no equilibria; trajectory, "
                "statistics, lyapunov and cycle follow such a system, or make t a parameter "
                "to hold the forcing still"
            )
        return self

    @cached_property
    def forced(self) -> bool:
        """Whether the rates depend on time. A forcing whose strength is set to 0 does not count."""
        return self._forced_with(())

    def _forced_with(self, varied: Sequence[str]) -> bool:
        if not self.code.forced:
            return False
        off = [x == 0 and name not in varied for name, x in self.system.parameters.items()]
        return self.code.growth.program.uses_time([*off, *(x == 0 for x in self.code.numbers)])

    @property
    def names(self) -> tuple[str, ...]:
        """The variables that y stands for."""
        return self.system.variables

    @cached_property
    def size(self) -> int:
        """The number of variables."""
        return len(self.names)

    @cached_property
    def signed(self) -> Mask:
        """Which variables take either sign."""
        return np.array([name in self.system.signed for name in self.names], dtype=bool)

    @cached_property
    def p(self) -> Array:
        """The parameters, followed by the numbers in the formulas."""
        return np.array([*self.system.parameters.values(), *self.code.numbers], dtype=float)

    def named(self, chosen: Mask) -> tuple[str, ...]:
        """The names of the `chosen` variables."""
        return tuple(compress(self.names, chosen))

    def coordinates(self, x: Any) -> Array:
        """y for the values `x`. A density of zero is taken as 1."""
        return np.where(self.signed, np.arcsinh(x), np.log(np.where(np.greater(x, 0), x, 1.0)))

    @cached_property
    def centre(self) -> Array:
        """y at the system's start, around which equilibria are searched for."""
        return self.coordinates([self.system.start[name] for name in self.names])

    def whole(self, y: Array) -> Array:
        """`y` with every variable of the system, which this field has already."""
        return y

    def tidied(self, y: Array) -> Array:
        """An equilibrium's `y`, with 0 for the signed variables that are within rounding of it."""
        return np.where(self.signed & (np.abs(y) < 1e-14), 0, y)

    def values(self, y: Array) -> Array:
        """The values of the variables at `y`, or at each of its rows."""
        x = np.exp(y)
        x[..., self.signed] = np.sinh(y[..., self.signed])
        return x

    def growth(self, logs: Array, times: Any = 0.0) -> Array:
        """y' at each row of `logs`: for densities, the per-capita growth rates."""
        return _evaluated(self.code.growth, self.p, logs, times)

    def along(self, states: Array, times: Any = 0.0, p: Array | None = None) -> Array:
        """For rows of y and a direction, y' and its derivatives along that direction."""
        return _evaluated(self.code.tangent, self.p if p is None else p, states, times)

    def linearised(self, y: Array, p: Array | None = None, t: float = 0.0) -> tuple[Array, Array]:
        """y' at `y`, and its derivatives by y."""
        n = len(y)
        states = np.eye(n, 2 * n, n)
        states[:, :n] = y
        both = self.along(states, t, p)
        return both[0, :n], both[:, n:].T

    def roots(self, guesses: Array, tries: int = 60) -> Array:
        """The equilibria that Newton's method reaches from rows of y."""
        points, table = np.array(guesses, dtype=float, ndmin=2, order="C"), self.code.tangent.table
        n = points.shape[1]
        systems, order = np.empty((wide.WIDTH, n, n + 1)), np.empty(n, dtype=np.int64)
        room = wide.room(table, self.p, 2 * n)
        kernels.newton(table, self.p, points, tries, systems, order, room)
        return points[~np.isnan(points[:, 0])]

    def observed(self, logs: Array, times: Any) -> Array:
        """For rows of y, columns of the outputs and then of the synchrony pairs."""
        return _evaluated(self.code.observe, self.p, logs, times)

    @cached_property
    def seasons(self) -> tuple[float, ...]:
        """The periods of the sines and cosines of time in the equations, shortest first."""
        if not self.forced:
            return ()
        first, later = _evaluated(self.code.phases, self.p, np.zeros((2, 0)), [0.0, 1024.0])
        speeds = np.abs(later - first) / 1024
        return tuple(sorted({2 * math.pi / x for x in speeds.tolist() if 0 < x < math.inf}))

    @cached_property
    def period(self) -> float | None:
        """The time after which the forcing repeats itself, if there is one and it does."""
        if not (self.seasons and self.code.seasonal):
            return None
        ratios = [season / self.seasons[0] for season in self.seasons]
        near = [Fraction(ratio).limit_denominator(100) for ratio in ratios]
        multiple = math.lcm(*(ratio.numerator for ratio in near))
        if multiple > _MOST_SEASONS or not np.allclose(np.array(near, float), ratios, 1e-10, 0):
            return None
        common = multiple * self.seasons[0]
        return common / self._repeats(common)

    def _repeats(self, period: float) -> int:
        """How often the rates repeat within a `period` of their sines, as sin² does twice."""
        times = period * (np.arange(_MOMENTS) + 1 / math.e) / _MOMENTS
        states = self.centre + np.outer([0.1, 1, -3], np.cos(np.arange(1, self.size + 1) ** 2))
        rates = np.hstack([self.growth(np.tile(y, (_MOMENTS, 1)), times) for y in states])
        rates = rates[:, np.isfinite(rates).all(axis=0)]
        swings = np.ptp(rates, axis=0)
        allowed = 1e-9 * swings + 1e-14 * np.abs(rates).max(axis=0)
        for shift in range(2, _MOMENTS // 2 + 1) if (swings > allowed).any() else ():
            if _MOMENTS % shift == 0 and (abs(np.roll(rates, shift, 0) - rates) <= allowed).all():
                return _MOMENTS // shift
        return 1


def _evaluated(code: Compiled, p: Array, states: Array, times: Any) -> Array:
    states = np.array(states, dtype=float, ndmin=2, order="C", copy=None)
    results, each = np.empty((len(states), len(code.program.results))), np.empty(len(states))
    each[:] = times
    if results.size:
        room = wide.room(code.table, p, states.shape[1])
        kernels.evaluate(code.table, p, states, each, results, room)
    return results
