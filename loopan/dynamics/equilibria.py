"""Equilibria with and without every species: their stability, invasions and signed digraphs."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from loopan.dynamics import roots
from loopan.dynamics.boundary import Face, faces, faces_searched, invasion, ratios_matter
from loopan.dynamics.checks import count
from loopan.dynamics.field import Field
from loopan.dynamics.kernels import Array
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.statuses import LocalStability
from loopan.dynamics.system import System
from loopan.errors import InputError
from loopan.model import Model
from loopan.parameters import option
from loopan.result import Result

MOST_GUESSES = 100_000
MOST_FACES = 255


@dataclass(frozen=True, eq=False, repr=False)
class Equilibrium:
    """Values at which nothing changes.

    Attributes
    ----------
    state : dict of str to float
        The value of each variable.
    eigenvalues : tuple of complex
        Those of the Jacobian, by falling real part.
    continuum : bool
        Whether this is one point of a line or surface of equilibria.
    invasion : dict of str to float
        For each absent species, its per-capita growth rate if a few arrive. It can invade if
        that is positive. Stages or patches that flow into each other share one rate.
    ratio_dependent : bool
        Whether the rates depend on the ratios of the absent species. There is then no Jacobian,
        and several may invade together where none can alone.
    """

    system: System
    state: dict[str, float]
    eigenvalues: tuple[complex, ...]
    continuum: bool = False
    invasion: dict[str, float] = field(default_factory=dict)
    ratio_dependent: bool = False

    @classmethod
    def at(cls, field: Field, y: Array) -> Self:
        """The equilibrium at the coordinates `y` of a field."""
        x = field.values(field.tidied(y))
        state = dict.fromkeys(field.system.variables, 0.0)
        state |= zip(field.names, x.tolist(), strict=True)
        values = roots.eigenvalues(field, y)
        found = cls(field.system, state, tuple(values.tolist()), roots.on_continuum(field, y))
        if not isinstance(field, Face):
            return found
        place = field.entire, field.whole(y), field.lacking
        rates, added = invasion(*place)
        rounding = 1e-12 * np.abs(values).max(initial=0)
        rates[np.abs(rates) <= rounding], added[np.abs(added) <= rounding] = 0, 0
        return replace(
            found,
            eigenvalues=tuple(np.sort([*values, *added])[::-1].tolist()),
            invasion=dict(zip(field.absent, rates.tolist(), strict=True)),
            ratio_dependent=ratios_matter(*place),
        )

    def __repr__(self) -> str:
        state = ", ".join(f"{name}={x:.6g}" for name, x in self.state.items())
        return f"<Equilibrium {state}: {self.kind}>"

    @property
    def absent(self) -> tuple[str, ...]:
        """The species that it lacks."""
        return tuple(self.invasion)

    @property
    def stable(self) -> bool:
        """Whether every small disturbance is known to die away."""
        return self.kind == LocalStability.STABLE

    @property
    def kind(self) -> LocalStability:
        """``stable`` or ``unstable``; else ``neutral`` or ``undecided``."""
        leading = self.eigenvalues[0].real
        if leading > 0:
            return LocalStability.UNSTABLE
        if self.ratio_dependent:
            return LocalStability.UNDECIDED
        return LocalStability.STABLE if leading < 0 else LocalStability.NEUTRAL

    @cached_property
    def jacobian(self) -> Array:
        """Entry (i, j) is the effect of variable j on the rate of change of variable i.

        Entries that vanish at the equilibrium are exactly 0, never a rounding error.
        """
        from loopan.dynamics.signs import jacobian

        if self.ratio_dependent or not np.isfinite(self.eigenvalues).all():
            raise InputError("the rates have no derivatives at this equilibrium, so no Jacobian")
        return jacobian(Field.of(self.system), np.array(list(self.state.values())))

    @cached_property
    def model(self) -> Model:
        """The signed digraph of the Jacobian, for the qualitative analyses."""
        return Model.from_matrix(self.jacobian.tolist(), self.system.variables, self.system.title)


@dataclass(frozen=True, eq=False, repr=False)
class Equilibria(Result):
    """The equilibria that a search found.

    Attributes
    ----------
    equilibria : tuple of Equilibrium
        Those with every species, by rising value of the last variable.
    boundary : tuple of Equilibrium
        Those that lack some, with the fewest absent first.
    search : str
        How they were searched for.
    """

    system: System
    equilibria: tuple[Equilibrium, ...]
    search: str
    notes: tuple[str, ...]
    boundary: tuple[Equilibrium, ...] = ()

    def __repr__(self) -> str:
        stable = sum(equilibrium.stable for equilibrium in self.equilibria)
        return f"<Equilibria: {len(self.equilibria)} found, {stable} stable>"


def equilibria(
    system: SystemLike,
    *,
    preset: str | None = None,
    set: Values = None,
    start: Values = None,
    guesses: int = roots.GUESSES,
) -> Equilibria:
    """The equilibria with every species, and apart from them those that lack some.

    Newton's method runs in log densities from points spread evenly around the start. That is a
    search, not a proof that there are no others. A continuum is given by one of its points.

    Parameters
    ----------
    system, preset, set, start
        As in `load`.
    guesses : int
        How many points to search from. Each community that lacks species gets a tenth as many.

    Returns
    -------
    Equilibria

    References
    ----------
    Hofbauer and Sigmund (1998), Evolutionary Games and Population Dynamics.

    Examples
    --------
    >>> [found.kind for found in equilibria("tritrophic", set={"E2": 2.3}).equilibria]
    ['unstable', 'unstable', 'stable']
    >>> prey_alone = equilibria("antipredator").boundary[0]
    >>> prey_alone.absent, round(prey_alone.invasion["Y"], 2)
    (('Y',), 1.79)
    """
    field = Field.of(load(system, preset=preset, set=set, start=start)).unforced()
    guesses = count(guesses, option("guesses"), 1, MOST_GUESSES)
    found = tuple(Equilibrium.at(field, y) for y in roots.search(field, guesses))
    boundary: list[Equilibrium] = []
    for face in faces(field, MOST_FACES):
        with suppress(InputError):  # the rates are undefined without these species
            points = roots.search(face, max(round(guesses * roots.GUESSES_ON_A_FACE), 1))
            boundary += [Equilibrium.at(face, y) for y in points]
    notes = [*field.system.notes]
    if any(x.continuum for x in found):
        notes.append(
            "There is a continuum of equilibria, of which one point is shown: where a trajectory "
            "ends on it depends on its start, and stability may differ along it. If a total is "
            "conserved, eliminate a variable."
        )
    elif any(x.continuum for x in boundary):
        notes.append(
            "Each continuum is shown by one of its points. The stability and the invasion rates "
            "hold at that point, and may differ along it."
        )
    if any(0 in x.eigenvalues and not x.continuum for x in found):
        notes.append("An eigenvalue is zero: the system is at a bifurcation.")
    notes += faces_searched(field, MOST_FACES)
    how = (
        f"Newton's method in log densities from {guesses:,} points spread within a factor of "
        f"{roots.REACHES[-1]:,.0f} of the starting densities, and from a tenth as many without "
        "each set of species. It cannot prove that there are no other equilibria."
    )
    return Equilibria(field.system, found, how, tuple(notes), tuple(boundary))
