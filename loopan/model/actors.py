"""What acts in a food web: feeding, the cues that modify it, and drivers from outside."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import NamedTuple, Self

from loopan.errors import InputError
from loopan.model.names import Names, check_names

ROLES = ("defends", "suppresses", "enhances")


class Feeding(NamedTuple):
    """`predator` eats `prey`."""

    predator: str
    prey: str

    def __str__(self) -> str:
        return f"{self.predator} eating {self.prey}"


def feeding(pair: Iterable[str]) -> Feeding:
    """A (predator, prey) pair, checked."""
    ends = tuple(pair) if isinstance(pair, tuple | list) else ()
    if len(ends) != 2:
        raise InputError(f"a feeding link is a (predator, prey) pair, not {pair!r}")
    return Feeding(*ends)


@dataclass(frozen=True, init=False)
class Cue:
    """A signal released by predators, and the feeding links that it modifies.

    Parameters
    ----------
    releasers : str or iterable of str
        The species that release it.
    defends : str or iterable
        The focal modifications: (predator, prey) pairs, or just prey, which are then defended
        against every releaser that eats them.
    suppresses, enhances : iterable of (predator, prey)
        Side effects: other feeding that the cue lessens or increases.
    name : str
        By default k, or k1, k2, …
    uncertain : bool
        Whether the cue is a hypothesis. Its links then come and go together.
    inclusion : float, optional
        The chance that the cue is present. Giving it makes the cue uncertain.

    References
    ----------
    Garay-Narváez and Ramos-Jiliberto (2009), Ecological Complexity 6: 383–391.

    Examples
    --------
    >>> Cue("fish", defends="daphnia", inclusion=0.5).uncertain
    True
    """

    releasers: tuple[str, ...]
    defends: tuple[Feeding, ...]
    suppresses: tuple[Feeding, ...]
    enhances: tuple[Feeding, ...]
    name: str
    uncertain: bool
    inclusion: float | None

    def __init__(
        self,
        releasers: Names,
        defends: str | Iterable[str | tuple[str, str]] = (),
        *,
        suppresses: Iterable[tuple[str, str]] = (),
        enhances: Iterable[tuple[str, str]] = (),
        name: str = "",
        uncertain: bool = False,
        inclusion: float | None = None,
    ) -> None:
        if inclusion is not None and not (isinstance(inclusion, Real) and 0 <= inclusion <= 1):
            raise InputError(f"a cue's inclusion must lie in [0, 1], not {inclusion!r}")
        defended = [defends] if isinstance(defends, str) else defends
        vars(self).update(
            releasers=check_names(releasers, "releaser"),
            # A FoodWeb fills in the predators that are left blank here.
            defends=tuple(Feeding("", x) if isinstance(x, str) else feeding(x) for x in defended),
            suppresses=tuple(map(feeding, suppresses)),
            enhances=tuple(map(feeding, enhances)),
            name=name,
            uncertain=bool(uncertain) or inclusion is not None,
            inclusion=inclusion,
        )

    def renamed(self, new: Mapping[str, str]) -> Self:
        """The same cue under `new` names."""
        defends, suppresses, enhances = (
            tuple(Feeding(new[predator], new[prey]) for predator, prey in links)
            for links in (self.defends, self.suppresses, self.enhances)
        )
        return replace(
            self,
            releasers=tuple(new[name] for name in self.releasers),
            defends=defends,
            suppresses=suppresses,
            enhances=enhances,
            name=new.get(self.name, self.name),
        )


@dataclass(frozen=True, init=False)
class Driver:
    """An outside force, such as a fishery: a variable that acts on species and limits itself.

    Nothing acts on it, so it has no bearing on stability. It is there to be pressed.

    Parameters
    ----------
    name : str
        The name of its variable.
    increases, decreases : str or iterable of str
        The species on which it has a positive and a negative effect.

    Examples
    --------
    >>> Driver("fishery", decreases="cod").decreases
    ('cod',)
    """

    name: str
    increases: tuple[str, ...]
    decreases: tuple[str, ...]

    def __init__(self, name: str, *, increases: Names = (), decreases: Names = ()) -> None:
        check_names([name], "driver")
        up, down = check_names(increases, "species"), check_names(decreases, "species")
        if both := [species for species in up if species in down]:
            raise InputError(f"{name!r} both increases and decreases {both[0]!r}")
        vars(self).update(name=name, increases=up, decreases=down)

    def renamed(self, new: Mapping[str, str]) -> "Driver":
        """The same driver under `new` names."""
        up, down = ([new[name] for name in names] for names in (self.increases, self.decreases))
        return Driver(new[self.name], increases=up, decreases=down)
