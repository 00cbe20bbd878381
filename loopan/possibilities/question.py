"""What is asked: the press, what is known of its effects, and the variables of interest."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

from loopan import counting
from loopan.counting import Matrix
from loopan.errors import InputError, listing, unknown
from loopan.model import Link, Model
from loopan.model.lists import items
from loopan.parameters import option
from loopan.response.doubts import reach
from loopan.sampling.experiments import Experiments, several
from loopan.sampling.options import Settings
from loopan.sampling.prior import UNCERTAIN, optional_sets

Outcome = tuple[int, ...]
"""The sign of the response of each monitored variable."""
Signs = tuple[tuple[int, int], ...]
"""Some variables, by their place in the model, each with the sign of its response."""


class Entry(NamedTuple):
    """A link that may be there, as an entry of the community matrix."""

    row: int
    column: int
    sign: int | None
    switch: int | None
    """Uncertain links with one number come and go together. None for a link that is there."""


class Question:
    """A checked question, with the variables numbered as in the model."""

    def __init__(
        self,
        model: Model,
        press: Settings,
        observe: Settings,
        monitor: Iterable[str] | str,
        uncertain: str,
    ) -> None:
        if uncertain not in UNCERTAIN:
            raise unknown("treatment", uncertain, UNCERTAIN, option("uncertain"))
        self.model, self.uncertain = model, uncertain
        experiments = Experiments(model, press, observe)
        _check_one_press(experiments)
        self.press = {model.index(name): amount for name, amount in experiments.press}
        self.observed: Signs = tuple(
            (model.index(seen.variable), seen.sign) for seen in experiments.observations
        )
        self.monitored = _monitored(model, monitor)
        self.entries = list(self._entries())

    def _entries(self) -> Iterator[Entry]:
        links, index = self.model.links, self.model.index
        absent = {k for k, link in enumerate(links) if link.range == (0, 0)}
        switches: dict[int, int] = {}
        for switch, members in enumerate(optional_sets(self.model)):
            chances = {links[k].inclusion for k in members}
            if self.uncertain == "absent" or (self.uncertain == "sample" and 0 in chances):
                absent.update(members)
            elif self.uncertain == "sample" and 1 not in chances:
                switches |= dict.fromkeys(members, switch)
        for k, link in enumerate(links):
            if k not in absent:
                yield Entry(index(link.target), index(link.source), link.sign, switches.get(k))

    def matrix(self, values: Iterable[int]) -> list[list[int]]:
        """The community matrix with one of `values` for each of the `entries`."""
        rows = [[0] * len(self.model) for _ in self.model.nodes]
        for entry, value in zip(self.entries, values, strict=True):
            rows[entry.row][entry.column] = value
        return rows

    @cached_property
    def pattern(self) -> Matrix:
        """1 for each link that may be there."""
        return self.matrix(1 for _ in self.entries)

    @cached_property
    def blocks(self) -> list[list[int]]:
        """The strongly connected blocks when every link is there."""
        return counting.blocks(self.pattern)

    @cached_property
    def reached(self) -> set[int]:
        """The variables to which some path leads from the press."""
        paths = reach(self.pattern)
        return {i for i in range(len(paths)) if any(paths[j] >> i & 1 for j in self.press)}

    @cached_property
    def relevant(self) -> set[int]:
        """The variables from which some path leads to one that is monitored or observed."""
        watched = sum(1 << i for i in {*self.monitored, *dict(self.observed)})
        return {j for j, targets in enumerate(reach(self.pattern)) if targets & watched}

    def signs(self, outcome: Outcome) -> Signs:
        """The observations, and as many monitored variables as `outcome` has signs for."""
        return (*self.observed, *zip(self.monitored, outcome, strict=False))

    def notes(self) -> Iterator[str]:
        """How every link that is more than a sign is treated."""
        links = self.model.links
        kept = {self._link(entry): entry for entry in self.entries}
        open_links = [link for link, entry in kept.items() if entry.switch is not None]
        treatments = {
            "Uncertain links may be present or absent": open_links,
            "Uncertain links are taken as present": [
                link for link in kept if link.uncertain and link not in open_links
            ],
            "Taken as absent": [link for link in links if link not in kept],
            "Links of unknown sign may have either": [link for link in kept if link.sign is None],
        }
        yield from (f"{how}: {listing(some, 6)}." for how, some in treatments.items() if some)

    def _link(self, entry: Entry) -> Link:
        link = self.model.link(self.model.nodes[entry.column], self.model.nodes[entry.row])
        assert link is not None
        return link


def _check_one_press(experiments: Experiments) -> None:
    if not experiments.press:
        raise InputError(f"outcomes follow a press: name a variable with {option('press')}")
    for seen in experiments.observations:
        if seen.press != experiments.press:
            raise InputError(
                f"{option('observe')}: the response of {seen.variable!r} is to another press. "
                "Outcomes are proved for one press at a time; loopan simulate takes several"
            )


def _monitored(model: Model, monitor: Iterable[str] | str) -> list[int]:
    names = [name for text in several(monitor) for name in items(str(text), model.nodes)]
    for place, name in enumerate(names):
        if name not in model.nodes:
            raise unknown("variable", name, model.nodes, option("monitor"))
        if name in names[:place]:
            raise InputError(f"{option('monitor')}: {name!r} is given twice")
    return [model.index(name) for name in names or model.nodes]
