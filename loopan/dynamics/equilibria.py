"""Interior equilibria: the search for them, their eigenvalues and their signed digraphs."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from loopan.dynamics.checks import count
from loopan.dynamics.field import Field
from loopan.dynamics.kernels import Array
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.system import System
from loopan.errors import InputError, LimitError
from loopan.model import Model
from loopan.parameters import option
from loopan.result import Result

GUESSES = 600
MOST_GUESSES = 100_000
MOST_EQUILIBRIA = 1_000
REACHES = (10.0, 1e3, 1e6)
"""Guesses lie within these factors of the starting densities, a third of them within each."""

_FARTHEST = 40.0  # in log densities: beyond it, Newton's method has merely run out of digits
_ROUNDING = 1e-13


@dataclass(frozen=True, eq=False, repr=False)
class Equilibrium:
    """Densities at which nothing changes, with eigenvalues by falling real part."""

    system: System
    state: dict[str, float]
    eigenvalues: tuple[complex, ...]

    @classmethod
    def at(cls, field: Field, y: Array) -> Self:
        """The equilibrium at log densities `y`."""
        state = dict(zip(field.system.variables, np.exp(y).tolist(), strict=True))
        return cls(field.system, state, tuple(_eigenvalues(field, y).tolist()))

    def __repr__(self) -> str:
        state = ", ".join(f"{name}={x:.6g}" for name, x in self.state.items())
        return f"<Equilibrium {state}: {self.kind}>"

    @property
    def stable(self) -> bool:
        """Whether every eigenvalue has a negative real part."""
        return self.eigenvalues[0].real < 0

    @property
    def kind(self) -> str:
        """``stable``, ``unstable``, or ``neutral`` if the eigenvalues cannot decide."""
        return "stable" if self.stable else "unstable" if self.eigenvalues[0].real else "neutral"

    @cached_property
    def jacobian(self) -> Array:
        """Entry (i, j) is the effect of variable j on the rate of change of variable i.

        Entries that vanish at the equilibrium are exactly 0, never a rounding error.
        """
        from loopan.dynamics.signs import jacobian

        return jacobian(Field.of(self.system), np.array(list(self.state.values())))

    @cached_property
    def model(self) -> Model:
        """The signed digraph of the Jacobian, for the qualitative analyses."""
        return Model.from_matrix(self.jacobian.tolist(), self.system.variables, self.system.title)


@dataclass(frozen=True, eq=False, repr=False)
class Equilibria(Result):
    """The interior equilibria that were found, by rising density of the last variable."""

    system: System
    equilibria: tuple[Equilibrium, ...]
    search: str
    """How they were searched for."""
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        stable = sum(equilibrium.stable for equilibrium in self.equilibria)
        return f"<Equilibria: {len(self.equilibria)} found, {stable} stable>"


def equilibria(
    system: SystemLike,
    *,
    preset: str | None = None,
    set: Values = None,
    start: Values = None,
    guesses: int = GUESSES,
) -> Equilibria:
    """The isolated equilibria at which every density is positive, with their eigenvalues.

    Newton's method runs in log densities from `guesses` points spread evenly around the starting
    densities. That is a search, not a proof that there are no others.

    >>> [found.kind for found in equilibria("tritrophic", set={"E2": 2.3}).equilibria]
    ['unstable', 'unstable', 'stable']
    """
    field = Field.of(load(system, preset=preset, set=set, start=start))
    guesses = count(guesses, option("guesses"), 1, MOST_GUESSES)
    found = tuple(Equilibrium.at(field, y) for y in search(field, guesses))
    notes = list(field.system.notes)
    if any(0 in equilibrium.eigenvalues for equilibrium in found):
        notes.append(
            "An eigenvalue is zero: the system is at a bifurcation, or has a continuum of "
            "equilibria of which one point is shown. If a total is conserved, eliminate a variable."
        )
    how = (
        f"Newton's method in log densities from {guesses:,} points spread within a factor of "
        f"{REACHES[-1]:,.0f} of the starting densities. It finds isolated equilibria, and cannot "
        "prove that there are no others."
    )
    return Equilibria(field.system, found, how, tuple(notes))


def search(field: Field, guesses: int = GUESSES) -> list[Array]:
    """The log densities of the distinct interior equilibria that the guesses lead to."""
    centre = np.log([x or 1 for x in field.system.start.values()])
    points = centre + _spread(guesses, field.size)
    roots = field.roots(points)
    if not len(roots) and not any(np.isfinite(field.linearised(y)[0]).all() for y in points):
        raise InputError(
            "the rates of change are not numbers at any density tried; with these parameter "
            "values, look for a division by zero, or a logarithm or root of a negative number"
        )
    roots = roots[np.abs(roots - centre).max(axis=1) < _FARTHEST]
    isolated: list[Array] = []
    singular: list[Array] = []
    while len(roots) and len(singular) < 50:  # more than a few are points of a continuum
        if len(isolated) == MOST_EQUILIBRIA:
            raise LimitError(
                f"over the limit of {MOST_EQUILIBRIA:,} equilibria; use fewer --guesses"
            )
        y, roots = roots[0], roots[np.abs(roots - roots[0]).max(axis=1) > 1e-7]
        slopes = field.linearised(y)[1]
        if not np.isfinite(slopes).all():
            continue
        if spectrum(slopes).all():
            isolated.append(y)
        elif np.abs(y - centre).max() < _FARTHEST / 2:  # else it lies on the boundary, to rounding
            singular.append(y)
    return sorted(isolated or singular[:1], key=lambda y: y[::-1].round(7).tolist())


@cache
def _spread(guesses: int, size: int) -> Array:
    """Offsets in log densities: the additive recurrence of the generalised golden ratio."""
    ratio = 2.0
    for _ in range(60):
        ratio = (1 + ratio) ** (1 / (size + 1))
    fractions = (0.5 + np.outer(np.arange(guesses), ratio ** -np.arange(1.0, size + 1))) % 1
    return (2 * fractions - 1) * np.resize(np.log(REACHES), guesses)[:, None]


def _eigenvalues(field: Field, y: Array) -> NDArray[Any]:
    """The `spectrum` at `y`. A fold is only found to 8 digits, so its zero is looked for nearby."""
    slopes = field.linearised(y)[1]
    values, nudge = spectrum(slopes), 1e-6 * np.linalg.svd(slopes)[2][-1]
    with np.errstate(all="ignore"):
        ahead, behind = (np.linalg.det(field.linearised(y + step)[1]) for step in (nudge, -nudge))
        if abs(np.linalg.det(slopes)) < abs(ahead - behind) / 20:
            values[np.abs(values).argmin()] = 0
    return np.sort(values)[::-1]


def spectrum(matrix: Array) -> NDArray[Any]:
    """Eigenvalues by falling real part; a real part within rounding of zero is zero."""
    values = np.linalg.eigvals(matrix).astype(complex)
    values.real[np.abs(values.real) <= _ROUNDING * np.abs(matrix).max()] = 0
    return np.sort(values)[::-1]
