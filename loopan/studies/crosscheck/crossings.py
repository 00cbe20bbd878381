"""Where the symbolic conditions change sign along a branch of equilibria.

F_n is the product of the eigenvalues, up to sign, so it vanishes at a fold. Δ_(n−1) is the product
of their sums in pairs (Orlando's formula), so it vanishes at a Hopf point, and also at a neutral
saddle, where two real eigenvalues are opposite and nothing bifurcates. Roots are located here from
the symbolic conditions alone, and then set beside the points that the eigenvalues give.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from loopan.dynamics.arclength import Equations, correct
from loopan.dynamics.axes import Axis
from loopan.dynamics.equilibria import Equilibrium
from loopan.dynamics.events import SEARCHED, Event, events_on, paths
from loopan.dynamics.field import Field
from loopan.dynamics.kernels import Array
from loopan.dynamics.roots import GUESSES
from loopan.dynamics.statuses import Bifurcation
from loopan.studies.crosscheck.substitution import substitute

SADDLE = "neutral saddle"

_KINDS = (Bifurcation.FOLD, Bifurcation.BRANCH), (Bifurcation.HOPF,)  # for F_n, and for Δ_(n−1)
_BESIDE = 1e-3  # of a step: a sign must change this close to a bifurcation point


class Crossing(NamedTuple):
    """A bifurcation, a change of sign of a condition, or (as it should be) both."""

    preset: str | None
    parameter: str
    kind: str
    """``hopf``, ``fold``, ``branch``, ``neutral saddle``, or ``unexplained``."""
    condition: str
    value: float | None
    """The parameter at the bifurcation, from the eigenvalues."""
    root: float | None
    """The parameter where the symbolic condition changes sign."""

    @property
    def agrees(self) -> bool:
        """Whether eigenvalues and condition tell the same story."""
        return self.kind == SADDLE or None not in (self.value, self.root)


def crossings(field: Field, axis: Axis, preset: str | None) -> list[Crossing]:
    """The crossings on every branch of interior equilibria along `axis`, by rising value."""
    equations, found = Equations(field, [axis]), []
    for path in paths(equations, SEARCHED, GUESSES):
        events = [event for event in events_on(equations, path) if not event.lost]
        # Steps must not end on a bifurcation, where the sign of a condition is a rounding error.
        ends = [
            (i, _critical(equations, point))
            for i, point in enumerate(path.points)
            if all(np.abs(point - event.point).max() > 1e-6 for event in events)
        ]
        for (i, before), (j, after) in pairwise(ends):
            step = _Step(equations, path.points[i], path.points[j])
            for kinds, condition in zip(_KINDS, before, strict=False):
                within = [event for event in events if i < event.place <= j and event.kind in kinds]
                if within or before[condition] * after[condition] < 0:
                    rows = step.compare(condition, within)
                    found += [Crossing(preset, axis.name, *row) for row in rows]
    return sorted(found, key=lambda x: x.root or x.value or 0)


def _equilibrium(equations: Equations, point: Array) -> Equilibrium:
    return Equilibrium.at(equations.field.at(equations.values(point)), point[:-1])


def _critical(equations: Equations, point: Array) -> dict[str, float]:
    """F_n and, with two variables or more, Δ_(n−1), by name."""
    n, found = equations.n, substitute(_equilibrium(equations, point).jacobian)
    values = (found.feedback[-1], *found.determinants[-2:-1])
    return dict(zip((f"F{n}", f"Δ{n - 1}"), map(float, values), strict=False))


class _Step(NamedTuple):
    """A short piece of a branch. A place on it is a share of the way from `low` to `high`."""

    equations: Equations
    low: Array
    high: Array

    def compare(
        self, condition: str, events: Sequence[Event]
    ) -> Iterator[tuple[str, str, float | None, float | None]]:
        """Pair each of `events` with a root of `condition`, and explain the other roots."""
        places = [self._place(event.point) for event in events]
        beside = [place + side * _BESIDE for place in places for side in (-1, 1)]
        roots = self._roots(condition, sorted({0.0, 1.0, *np.clip(beside, 0, 1).tolist()}))
        for event, place in zip(events, places, strict=True):
            root = next((x for x in roots if abs(x - place) <= _BESIDE), None)
            roots = [x for x in roots if x != root]
            at = None if root is None else self._value(self._point(root))
            yield event.kind, condition, self._value(event.point), at
        for point in map(self._point, roots):
            saddle = _opposite(_equilibrium(self.equations, point).eigenvalues)
            yield SADDLE if saddle else "unexplained", condition, None, self._value(point)

    def _roots(self, condition: str, places: Sequence[float]) -> list[float]:
        def value(place: float) -> float:
            return _critical(self.equations, self._point(place))[condition]

        brackets = pairwise((place, value(place)) for place in places)
        return [brentq(value, a, b) for (a, first), (b, last) in brackets if first * last < 0]

    def _point(self, place: float) -> Array:
        chord = self.high - self.low
        guess = self.low + place * chord
        found = correct(self.equations, guess, chord / np.linalg.norm(chord))
        return guess if found is None else found[0]  # it fails only where branches cross

    def _place(self, point: Array) -> float:
        chord = self.high - self.low
        return float((point - self.low) @ chord / (chord @ chord))

    def _value(self, point: Array) -> float:
        (value,) = self.equations.values(point).values()
        return value


def _opposite(eigenvalues: Sequence[complex]) -> bool:
    """Whether two eigenvalues off the imaginary axis sum to zero."""
    return any(abs(a + b) < 1e-6 * abs(a.real) for a, b in combinations(eigenvalues, 2))
