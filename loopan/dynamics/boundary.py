"""Communities that lack some species, and whether those can invade them.

A species' invasion rate is its per-capita growth rate while it is rare and the others are at their
equilibrium (Hofbauer & Sigmund 1998, Evolutionary Games and Population Dynamics).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loopan.counting import blocks
from loopan.dynamics.field import Field
from loopan.dynamics.kernels import ABSENT, RARE, Array, Mask
from loopan.dynamics.starts import has_inflow

_GAP = 200.0  # in log densities, between an invader and the other absent species
_TRICKLE = math.exp(-_GAP / 2)


@dataclass(frozen=True, eq=False)
class Face(Field):
    """The field of a system without the `absent` species. Its y holds only the others."""

    absent: tuple[str, ...]

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The variables that are present."""
        return tuple(name for name in self.system.variables if name not in self.absent)

    @cached_property
    def lacking(self) -> Mask:
        """Which of the system's variables are absent."""
        return np.isin(self.system.variables, self.absent)

    @cached_property
    def entire(self) -> Field:
        """The field with every species."""
        return Field(self.system, self.code)

    def whole(self, y: Array) -> Array:
        """`y`, or each of its rows, with the absent species put in as `RARE`."""
        full = np.full((*y.shape[:-1], len(self.lacking)), RARE)
        full[..., ~self.lacking] = y
        return full

    def linearised(self, y: Array, p: Array | None = None, t: float = 0.0) -> tuple[Array, Array]:
        """y' at `y` and its derivatives by y, for the species present."""
        growth, slopes = super().linearised(self.whole(y), p, t)
        return growth[~self.lacking], slopes[~self.lacking][:, ~self.lacking]

    def roots(self, guesses: Array, tries: int = 60) -> Array:
        """The equilibria that Newton's method reaches, and at which the absent stay absent."""
        found = super().roots(self.whole(np.atleast_2d(guesses)), tries)
        growth = self.growth(found)[:, self.lacking]
        return found[~(has_inflow(growth) | np.isnan(growth)).any(axis=1)][:, ~self.lacking]


def most_absent(field: Field, limit: int) -> int:
    """How many species may be absent at once, if there are to be at most `limit` such sets."""
    species = int((~field.signed).sum())
    sets = np.cumsum([math.comb(species, k) for k in range(1, species + 1)])
    return int((sets <= limit).sum())


def faces(field: Field, limit: int) -> Iterator[Face]:
    """The system without each set of species that nothing flows into, smallest sets first."""
    somewhere = field.centre + np.cos(np.arange(field.size)) / 4
    for number in range(1, most_absent(field, limit) + 1):
        for absent in combinations(field.named(~field.signed), number):
            face = Face(field.system, field.code, absent)
            growth = field.growth(np.where(face.lacking, RARE, somewhere))[0]
            if not has_inflow(growth[face.lacking]).any():
                yield face


def faces_searched(field: Field, limit: int) -> tuple[str, ...]:
    """A note if `faces` leaves some out."""
    most = most_absent(field, limit)
    if most == (~field.signed).sum():
        return ()
    return (f"Equilibria that lack more than {most} species were not searched for.",)


def invasion(field: Field, y: Array, rare: Mask) -> tuple[Array, NDArray[Any]]:
    """The invasion rate of each `rare` species at `y`, and the eigenvalues that they add.

    Species that flow into each other, such as the stages of one population, invade together, at
    the largest real part of their eigenvalues. A rate is infinite if it has no limit at zero.
    """
    k = int(rare.sum())
    states = np.tile(y, (2, k, 1))
    states[..., rare] = np.array([RARE, 2 * RARE])[:, None, None] - _GAP * (1 - np.eye(k))
    growth, deeper = field.growth(states.reshape(2 * k, -1))[:, rare].reshape(2, k, k)
    rates = growth.diagonal().copy()
    rates[np.abs(rates) < _TRICKLE] = 0  # what flows in from the others, who are absent
    with np.errstate(invalid="ignore"):
        unbounded = has_inflow(rates) | ~np.isclose(deeper.diagonal(), rates, 1e-9, _TRICKLE, True)
    rates[unbounded] = np.copysign(math.inf, deeper.diagonal()[unbounded])
    eigenvalues, flows = rates.astype(complex), has_inflow(growth) & np.isfinite(growth)
    if (flows & ~np.eye(k, dtype=bool)).any():
        matrix = np.where(flows, growth, 0).T * math.exp(-_GAP)
        np.fill_diagonal(matrix, rates)
        for group in blocks(flows.tolist()):
            if np.isfinite(block := matrix[np.ix_(group, group)]).all():
                eigenvalues[group] = np.linalg.eigvals(block)
                rates[group] = eigenvalues[group].real.max()
    return rates, eigenvalues


def ratios_matter(field: Field, y: Array, rare: Mask, t: float = 0.0) -> bool:
    """Whether the rates depend on the ratios of the `rare` species, as in N·P/(N + P).

    If they do not, the system has a Jacobian there, whose diagonal is the same at any ratios.
    """
    if rare.sum() < 2:
        return False
    diagonals, offsets = [], np.cos(np.arange(1, len(y) + 1) ** 2)
    for spread in (1, -2):
        growth, slopes = field.linearised(np.where(rare, RARE + spread * offsets, y), t=t)
        diagonals.append((growth + slopes.diagonal())[y > ABSENT / 2])
    return not np.allclose(diagonals[0], diagonals[1], 1e-9, 1e-12 * np.abs(diagonals).max())
