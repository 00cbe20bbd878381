"""Ecological assumptions: who eats whom, and the cues that modify their feeding."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from loopan.errors import InputError, unknown
from loopan.model.actors import ROLES, Cue, Driver, Feeding, feeding
from loopan.model.names import Names, check_names

TIMINGS = ("delayed", "instantaneous")


@dataclass(frozen=True, init=False)
class FoodWeb:
    """Who eats whom, who limits itself, and which cues induce which defences.

    Parameters
    ----------
    eats : mapping, or iterable of (predator, prey)
        Each predator with its prey.
    cues : Cue or iterable of Cue
        The signals that modify feeding.
    timing : {"delayed", "instantaneous"}
        With ``delayed`` each cue is a variable; with ``instantaneous`` its releasers act directly.
    species : iterable of str, optional
        Fixes their order, and may add some that neither eat nor are eaten.
    self_limited : iterable of str, optional
        The species with a negative self-effect. By default, those that eat nothing.
    title : str
        What results and pictures call the model.
    drivers : Driver or iterable of Driver
        Outside forces that act on the species.

    References
    ----------
    Garay-Narváez and Ramos-Jiliberto (2009), Ecological Complexity 6: 383–391.

    Examples
    --------
    >>> web = FoodWeb({"daphnia": "algae", "fish": "daphnia"}, [Cue("fish", defends="daphnia")])
    >>> web.species, web.self_limited
    (('algae', 'daphnia', 'fish'), ('algae',))
    """

    eats: tuple[Feeding, ...]
    cues: tuple[Cue, ...]
    timing: str
    species: tuple[str, ...]
    self_limited: tuple[str, ...]
    title: str
    drivers: tuple[Driver, ...]

    def __init__(
        self,
        eats: Mapping[str, Names] | Iterable[tuple[str, str]],
        cues: Cue | Iterable[Cue] = (),
        *,
        timing: str = "delayed",
        species: Names | None = None,
        self_limited: Names | None = None,
        title: str = "",
        drivers: Driver | Iterable[Driver] = (),
    ) -> None:
        if timing not in TIMINGS:
            raise unknown("timing", timing, TIMINGS)
        if isinstance(eats, Mapping):
            diets = {who: check_names(diet, f"prey of {who}") for who, diet in eats.items()}
            links = tuple(Feeding(who, prey) for who, diet in diets.items() for prey in diet)
            named = [name for who, diet in diets.items() for name in (*diet, who)]
        else:
            links = tuple(dict.fromkeys(map(feeding, eats)))
            named = [name for link in links for name in reversed(link)]
        everyone = check_names(dict.fromkeys(named) if species is None else species, "species")
        set_field = vars(self).update
        set_field(eats=links, timing=timing, species=everyone, title=title)
        if not everyone:
            raise InputError("a food web needs at least one species")
        self._check_species(named, "eats")
        self._check_feeding()
        predators = {link.predator for link in links}
        basal = [name for name in everyone if name not in predators]
        limited = check_names(basal if self_limited is None else self_limited, "species")
        self._check_species(limited, "self_limited")
        set_field(
            self_limited=limited,
            drivers=(drivers,) if isinstance(drivers, Driver) else tuple(drivers),
        )
        self._check_drivers()
        set_field(cues=self._resolved([cues] if isinstance(cues, Cue) else list(cues)))

    @property
    def variables(self) -> tuple[str, ...]:
        """The species, then the drivers, then the cues if they are delayed."""
        cues = self.cues if self.timing == "delayed" else ()
        return (*self.species, *(x.name for x in self.drivers), *(x.name for x in cues))

    def renamed(self, new: Mapping[str, str]) -> "FoodWeb":
        """The same web under `new` names, which are given for all its variables."""
        return FoodWeb(
            [(new[predator], new[prey]) for predator, prey in self.eats],
            [cue.renamed(new) for cue in self.cues],
            timing=self.timing,
            species=[new[name] for name in self.species],
            self_limited=[new[name] for name in self.self_limited],
            title=self.title,
            drivers=[driver.renamed(new) for driver in self.drivers],
        )

    @cached_property
    def _known(self) -> frozenset[str]:
        return frozenset(self.species)

    @cached_property
    def _predators(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {name: set() for name in self.species}
        for predator, prey in self.eats:
            found[prey].add(predator)
        return found

    def _check_drivers(self) -> None:
        taken = set(self.species)
        for number, driver in enumerate(self.drivers, 1):
            place = f"driver {number}"
            if not isinstance(driver, Driver):
                raise InputError(f"{place}: expected a Driver, not {driver!r:.60}")
            if driver.name in taken:
                raise InputError(f"{place}: the name {driver.name!r} is taken")
            taken.add(driver.name)
            self._check_species((*driver.increases, *driver.decreases), place)

    def _check_species(self, names: Iterable[str], place: str) -> None:
        for name in names:
            if name not in self._known:
                raise unknown("species", name, self.species, place)

    def _check_feeding(self) -> None:
        links = set(self.eats)
        for predator, prey in self.eats:
            if predator == prey:
                raise InputError(f"eats: {prey!r} eats itself; list it in self_limited instead")
            if (prey, predator) in links:
                raise InputError(
                    f"eats: conflicting links, for {predator!r} and {prey!r} eat each other; "
                    "keep the one that decides the net effect"
                )

    def _resolved(self, cues: list[Cue]) -> tuple[Cue, ...]:
        """The cues checked against the web, each with a name and explicit defences."""
        resolved = []
        taken = {*self.species, *(driver.name for driver in self.drivers)}
        for number, cue in enumerate(cues, 1):
            place = f"cue {number}"
            if not isinstance(cue, Cue):
                raise InputError(f"{place}: expected a Cue, not {cue!r:.60}")
            name = cue.name or ("k" if len(cues) == 1 else f"k{number}")
            if name in taken:
                raise InputError(f"{place}: the name {name!r} is taken; give the cue another name")
            taken.add(name)
            if not cue.releasers:
                raise InputError(f"{place}: no species releases it")
            self._check_species(cue.releasers, place)
            defends = [x for link in cue.defends for x in self._defences(cue, link, place)]
            resolved.append(replace(cue, defends=tuple(defends), name=name))
            self._check_modifications(resolved[-1], place)
        return tuple(resolved)

    def _defences(self, cue: Cue, link: Feeding, place: str) -> list[Feeding]:
        if link.predator:
            return [link]
        self._check_species([link.prey], place)
        predators = self._predators[link.prey]
        found = [Feeding(who, link.prey) for who in cue.releasers if who in predators]
        if not found:
            raise InputError(
                f"{place}: {link.prey!r} cannot be defended against "
                f"{' or '.join(map(repr, cue.releasers))}, which does not eat it"
            )
        return found

    def _check_modifications(self, cue: Cue, place: str) -> None:
        roles: dict[Feeding, str] = {}
        for role in ROLES:
            for link in getattr(cue, role):
                self._check_species(link, f"{place}, {role}")
                if link.predator not in self._predators[link.prey]:
                    raise InputError(
                        f"{place}, {role}: {link.predator!r} does not eat {link.prey!r}"
                    )
                if link in roles:
                    raise InputError(
                        f"{place}: {link} is modified twice, under {roles[link]} and under {role}"
                    )
                roles[link] = role
