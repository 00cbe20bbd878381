"""A model taken apart for editing, and put together again.

A drawing has links, where a food web has feeding, self-limitation and drivers. So a sketch holds
the links that no cue causes, and reads the food web off them when it needs one. That lets any
drawing with a predator and its prey take a defence.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from loopan.errors import InputError, listing
from loopan.model import Cue, Driver, Feeding, FoodWeb, Link, Model, compile_web
from loopan.model.actors import ROLES
from loopan.model.effects import links_of


class Sketch:
    """Variables, links and cues that can be changed freely. `said` lists what a change cost."""

    def __init__(self, model: Model | None) -> None:
        self._before = model
        self._web = web = model.assumptions if model else None
        self.cues: list[Cue] = list(web.cues) if web else []
        self.timing = web.timing if web else "delayed"
        self.nodes = [x for x in model.nodes if x not in self.cue_names] if model else []
        links = [*links_of(replace(web, cues=()))[0]] if web else []
        links += model.further_links if model else ()
        self.links = {(link.source, link.target): link for link in links}
        self.said: list[str] = []

    @property
    def cue_names(self) -> list[str]:
        """Of all cues, also those that are no variable for lack of a delay."""
        return [cue.name for cue in self.cues]

    def feeding(self) -> list[Feeding]:
        """The pairs of species joined by a plain + and a plain −, the known ones first."""
        species = set(self.nodes) - {driver.name for driver in self._drivers()}
        found = dict.fromkeys(
            Feeding(predator, prey)
            for predator, prey in self.links
            if {predator, prey} <= species
            and self._is_plain(predator, prey, -1)
            and self._is_plain(prey, predator, +1)
        )
        known = [link for link in self._web.eats if link in found] if self._web else []
        return list(dict.fromkeys([*known, *found]))

    def model(self) -> Model | None:
        """The sketch as a model, with whatever else the old one held; None if it is empty."""
        if not self.nodes:
            return None
        before = self._before or Model(self.nodes)
        if self.cues or self._web:
            model = self._as_food_web(before)
        else:
            marked = [name for name in before.cues if name in self.nodes]
            links = _pairs_numbered(self.links.values(), self.nodes, 0)
            model = before.replace(nodes=self.nodes, links=links, cues=marked)
        if lost := [name for name in before.scenarios if name not in model.scenarios]:
            self.said.append(f"Scenarios that pressed it are gone too: {listing(lost)}.")
        return model

    def _is_plain(self, source: str, target: str, sign: int) -> bool:
        return self.links.get((source, target)) == Link(source, target, sign)

    def _drivers(self) -> list[Driver]:
        """Those of the old web that still limit themselves, with their present effects."""
        old = self._web.drivers if self._web else ()
        names = [x.name for x in old if self._is_plain(x.name, x.name, -1)]
        species = [name for name in self.nodes if name not in names]
        return [
            Driver(
                name,
                increases=[x for x in species if self._is_plain(name, x, +1)],
                decreases=[x for x in species if self._is_plain(name, x, -1)],
            )
            for name in (names if species else ())
        ]

    def _as_food_web(self, before: Model) -> Model:
        drivers, eats = self._drivers(), self.feeding()
        species = [name for name in self.nodes if all(name != x.name for x in drivers)]
        web = FoodWeb(
            eats,
            list(self._possible_cues(species, eats)),
            timing=self.timing,
            species=species,
            self_limited=[name for name in species if self._is_plain(name, name, -1)],
            title=before.title,
            drivers=drivers,
        )
        if before.cues and not self._web:
            self.said.append(f"No longer marked as cues: {listing(before.cues)}.")
        compiled = compile_web(web)
        further = _pairs_numbered(
            self._further_links(web, compiled), web.variables, sum(x.uncertain for x in web.cues)
        )
        return before.replace(
            nodes=web.variables,
            links=[*compiled.links, *further],
            cues=compiled.cues,
            web=None if further else web,
            assumptions=web,
        )

    def _possible_cues(self, species: list[str], eats: list[Feeding]) -> Iterator[Cue]:
        """The cues, without what the rest of the drawing no longer supports."""
        for cue in self.cues:
            if not (releasers := tuple(name for name in cue.releasers if name in species)):
                self.said.append(f"The cue {cue.name} is gone too, for nothing releases it.")
                continue
            kept = {role: tuple(x for x in getattr(cue, role) if x in eats) for role in ROLES}
            if lost := [x for role in ROLES for x in getattr(cue, role) if x not in eats]:
                self.said.append(f"The cue {cue.name} no longer modifies {listing(lost)}.")
            defends, suppresses, enhances = kept.values()
            yield replace(
                cue, releasers=releasers, defends=defends, suppresses=suppresses, enhances=enhances
            )

    def _further_links(self, web: FoodWeb, compiled: Model) -> Iterator[Link]:
        structure = set(links_of(replace(web, cues=()))[0])
        for link in self.links.values():
            if link in structure:
                continue
            if not {link.source, link.target} <= set(web.variables):
                self.said.append(f"The link {link} is gone too, with its cue.")
            elif compiled.link(link.source, link.target):
                raise InputError(
                    f"the link {link} would clash with the effect that a cue gives "
                    f"{link.source} on {link.target}; remove one of the two"
                )
            else:
                yield link


def _pairs_numbered(links: Iterable[Link], nodes: Iterable[str], taken: int) -> list[Link]:
    """`links` with their pairs numbered as a file numbers them, after those `taken` by cues."""
    place = {name: i for i, name in enumerate(nodes)}
    ordered = sorted(links, key=lambda link: (place[link.source], place[link.target]))
    sizes = Counter(link.pair for link in ordered if link.pair is not None)
    shared = (pair for pair, size in sizes.items() if size > 1)
    numbers = {pair: number for number, pair in enumerate(shared, taken + 1)}
    return [x if x.pair is None else replace(x, pair=numbers.get(x.pair)) for x in ordered]
