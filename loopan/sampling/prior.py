"""What is assumed about a model's links, and random entries drawn from those assumptions."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from loopan.errors import InputError, listing, unknown
from loopan.model import Link, Model
from loopan.parameters import option
from loopan.sampling import orderings
from loopan.sampling.arrays import Floats
from loopan.sampling.distributions import Law, shape
from loopan.sampling.experiments import several

UNCERTAIN = ("sample", "present", "absent")
_EXTREME = 1e50


class Prior:
    """The distribution of a model's entries, which come in the order of its links."""

    def __init__(
        self,
        model: Model,
        distribution: str = "uniform",
        keep_strengths: bool = False,
        uncertain: str = "sample",
        order: Iterable[str] = (),
    ) -> None:
        check_treatment(distribution, uncertain)
        self.links, self.distribution = model.links, distribution
        self._keep_strengths, self.uncertain = keep_strengths, uncertain
        self.laws = [self._law(link) for link in self.links]
        self._reshaped: dict[Law, list[int]] = {}
        for k, law in enumerate(self.laws):
            if law != Law("uniform"):
                self._reshaped.setdefault(law, []).append(k)
        self._orderings = orderings.parse(model, several(order))
        self._groups = orderings.groups(model, self.laws, self._orderings)
        self._optional = optional_sets(model)
        self._signs = np.array([link.sign or 1 for link in self.links], float)
        self._unknown = [k for k, link in enumerate(self.links) if link.sign is None]

    def _law(self, link: Link) -> Law:
        name = link.distribution or self.distribution
        shape(name, f"link {link}")
        held = (link.strength, link.strength) if self._keep_strengths and link.strength else None
        law = Law(name, *(held or link.range or ()))
        if law.high and not 1 / _EXTREME <= law.high <= _EXTREME:
            raise InputError(f"link {link}: strengths must lie between 1e-50 and 1e50")
        return law

    @property
    def identity(self) -> list[object]:
        """Everything that the draws depend on, as plain data."""
        links = [
            [link.source, link.target, link.sign, link.inclusion, law.shape, law.low, law.high]
            for link, law in zip(self.links, self.laws, strict=True)
        ]
        return [links, self._orderings, self._optional, self.uncertain]

    def strengths(self, rng: np.random.Generator, count: int) -> Floats:
        """`count` rows of magnitudes, as if every link were present."""
        values = rng.random((count, len(self.links)))
        for law, columns in self._reshaped.items():
            values[:, columns] = law.quantile(values[:, columns])
        for group in self._groups:
            values[:, group.members] = group.draw(rng, count)
        return values

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        """`count` rows of signed entries, with 0 for a link that is absent."""
        entries = self.strengths(rng, count)
        entries *= self._signs
        if self._unknown:
            entries[:, self._unknown] *= rng.choice([-1.0, 1.0], (count, len(self._unknown)))
        if self._optional and self.uncertain != "present":
            shared = rng.random(count)
            for members in self._optional:
                stated = [x for k in members if (x := self.links[k].inclusion) is not None]
                present = rng.random(count) < (stated[0] if stated else shared)
                for k in members:
                    entries[:, k] *= present & (self.uncertain == "sample")
        return entries

    @property
    def sampled_sets(self) -> list[list[int]]:
        """The sets of links that are present in some draws and absent from others."""
        return self._optional if self.uncertain == "sample" else []

    def drawn_links(self) -> Iterator[Link]:
        """The links that a draw can hold. One is uncertain only if some draws may lack it."""
        optional = {k for members in self._optional for k in members}
        for k, (link, law) in enumerate(zip(self.links, self.laws, strict=True)):
            if law.high == 0 or (k in optional and self.uncertain == "absent"):
                continue
            open_ = k in optional and self.uncertain == "sample"
            yield replace(link, range=None) if open_ else Link(link.source, link.target, link.sign)

    def notes(self) -> Iterator[str]:
        """How every link that is more than a sign is treated."""
        held = [x for x in self.links if x.strength and self._keep_strengths]
        drawn = [x for x in self.links if not (x.strength and self._keep_strengths)]
        optional = [self.links[k] for members in self._optional for k in members]
        keep = option("keep_strengths", True)
        treatments = {
            "Held at their given strengths": held,
            f"Drawn at random although a strength is given ({keep} holds it)": [
                x for x in drawn if x.strength
            ],
            "Drawn within their own ranges": [x for x in drawn if x.range and not _point(x)],
            "Fixed at one strength": [x for x in drawn if _point(x)],
            "Drawn from their own distributions": [x for x in drawn if x.distribution],
            "Of unknown sign, so positive in half of the draws and negative in half": [
                x for x in self.links if x.sign is None
            ],
            "Drawn so that their strengths keep the given order": [
                self.links[k] for k in sorted({k for pair in self._orderings for k in pair})
            ],
        }
        if self.uncertain == "sample":
            stated = [
                self.links[k]
                for members in self._optional
                if any(self.links[k].inclusion is not None for k in members)
                for k in members
            ]
            treatments["Uncertain, and present as often as the model says"] = stated
            treatments["Uncertain, and each present in about half of the draws"] = [
                x for x in optional if x not in stated
            ]
        else:
            treatments[f"Uncertain, and taken as {self.uncertain}"] = optional
        yield from (f"{how}: {listing(links, 6)}." for how, links in treatments.items() if links)
        if self._keep_strengths and not held:
            yield f"{keep} has no effect: the model gives no strengths."
        if self.links and all(law.fixed for law in self.laws):
            yield "Every strength is fixed, so none is drawn at random."


def check_treatment(distribution: str, uncertain: str) -> None:
    """Refuse an unknown distribution, or an unknown way to treat uncertain links."""
    shape(distribution)
    if uncertain not in UNCERTAIN:
        raise unknown("treatment", uncertain, UNCERTAIN, option("uncertain"))


def _point(link: Link) -> bool:
    return link.range is not None and link.range[0] == link.range[1]


def optional_sets(model: Model) -> list[list[int]]:
    """The positions of the links that may be absent, in sets that come and go together."""
    sets: dict[object, list[int]] = {}
    for k, link in enumerate(model.links):
        if link.uncertain or link.inclusion is not None:
            sets.setdefault(link if link.pair is None else link.pair, []).append(k)
    for members in sets.values():
        links = [model.links[k] for k in members]
        if len(chances := {link.inclusion for link in links} - {None}) > 1:
            raise InputError(
                f"{listing(links)} come and go together, but have different chances of "
                f"inclusion: {listing(sorted(map(str, chances)))}"
            )
    return list(sets.values())
