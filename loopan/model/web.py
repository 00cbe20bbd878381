"""Ecological assumptions: who eats whom, and the cues that modify their feeding."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from loopan.errors import InputError, unknown
from loopan.model.names import Names, check_names

TIMINGS = ("delayed", "instantaneous")


class Feeding(NamedTuple):
    """`predator` eats `prey`."""

    predator: str
    prey: str

    def __str__(self) -> str:
        return f"{self.predator} eating {self.prey}"


def _feeding(pair: Iterable[str]) -> Feeding:
    ends = tuple(pair) if isinstance(pair, tuple | list) else ()
    if len(ends) != 2:
        raise InputError(f"a feeding link is a (predator, prey) pair, not {pair!r}")
    return Feeding(*ends)


@dataclass(frozen=True, init=False)
class Cue:
    """A signal released by predators, and the feeding links that it modifies.

    `defends` holds the focal modifications: (predator, prey) pairs, or just prey, which are then
    defended against every releaser that eats them. `suppresses` and `enhances` are side effects.
    """

    releasers: tuple[str, ...]
    defends: tuple[Feeding, ...]
    suppresses: tuple[Feeding, ...]
    enhances: tuple[Feeding, ...]
    name: str

    def __init__(
        self,
        releasers: Names,
        defends: str | Iterable[str | tuple[str, str]] = (),
        *,
        suppresses: Iterable[tuple[str, str]] = (),
        enhances: Iterable[tuple[str, str]] = (),
        name: str = "",
    ) -> None:
        defended = [defends] if isinstance(defends, str) else defends
        vars(self).update(
            releasers=check_names(releasers, "releaser"),
            # A FoodWeb fills in the predators that are left blank here.
            defends=tuple(Feeding("", x) if isinstance(x, str) else _feeding(x) for x in defended),
            suppresses=tuple(map(_feeding, suppresses)),
            enhances=tuple(map(_feeding, enhances)),
            name=name,
        )


@dataclass(frozen=True, init=False)
class FoodWeb:
    """Who eats whom, who limits itself, and which cues induce which defences.

    `eats` maps each predator to its prey. `species` fixes their order and may add some that
    neither eat nor are eaten. Basal species limit themselves unless `self_limited` names others.
    With ``delayed`` timing each cue is a variable; with ``instantaneous`` its releasers act
    directly.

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

    def __init__(
        self,
        eats: Mapping[str, Names] | Iterable[tuple[str, str]],
        cues: Cue | Iterable[Cue] = (),
        *,
        timing: str = "delayed",
        species: Names | None = None,
        self_limited: Names | None = None,
        title: str = "",
    ) -> None:
        if timing not in TIMINGS:
            raise unknown("timing", timing, TIMINGS)
        if isinstance(eats, Mapping):
            diets = {who: check_names(diet, f"prey of {who}") for who, diet in eats.items()}
            links = tuple(Feeding(who, prey) for who, diet in diets.items() for prey in diet)
            named = [name for who, diet in diets.items() for name in (*diet, who)]
        else:
            links = tuple(dict.fromkeys(map(_feeding, eats)))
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
            cues=self._resolved([cues] if isinstance(cues, Cue) else list(cues)),
        )

    def renamed(self, new: Mapping[str, str]) -> "FoodWeb":
        """The same web under `new` names, which are given for all its variables."""

        def pairs(links: Iterable[Feeding]) -> list[tuple[str, str]]:
            return [(new[predator], new[prey]) for predator, prey in links]

        cues = [
            Cue(
                [new[name] for name in cue.releasers],
                pairs(cue.defends),
                suppresses=pairs(cue.suppresses),
                enhances=pairs(cue.enhances),
                name=new.get(cue.name, cue.name),
            )
            for cue in self.cues
        ]
        return FoodWeb(
            pairs(self.eats),
            cues,
            timing=self.timing,
            species=[new[name] for name in self.species],
            self_limited=[new[name] for name in self.self_limited],
            title=self.title,
        )

    def _check_species(self, names: Iterable[str], place: str) -> None:
        known = set(self.species)
        for name in names:
            if name not in known:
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
        taken = set(self.species)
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
        found = [Feeding(who, link.prey) for who in cue.releasers if (who, link.prey) in self.eats]
        if not found:
            raise InputError(
                f"{place}: {link.prey!r} cannot be defended against "
                f"{' or '.join(map(repr, cue.releasers))}, which does not eat it"
            )
        return found

    def _check_modifications(self, cue: Cue, place: str) -> None:
        roles: dict[Feeding, str] = {}
        for role in ("defends", "suppresses", "enhances"):
            for link in getattr(cue, role):
                self._check_species(link, f"{place}, {role}")
                if link not in self.eats:
                    raise InputError(
                        f"{place}, {role}: {link.predator!r} does not eat {link.prey!r}"
                    )
                if link in roles:
                    raise InputError(
                        f"{place}: {link} is modified twice, under {roles[link]} and under {role}"
                    )
                roles[link] = role
