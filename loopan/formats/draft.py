"""A model as it is being read: what all readers do about names, repeats, pairs and notes."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from typing import Any

from loopan.errors import InputError, LoopanError, listing, unknown
from loopan.formats import limits
from loopan.model import Link, Model
from loopan.parameters import option

_LONGEST_SYMBOL = 2  # P and p are often two variables; Hare and hare are one.
_INVISIBLE = re.compile("[\0\u200b\u2060\ufeff\ud800-\udfff]")

_MEAL_READ = "Feeding was read"
_OWN_KIND = "Eating one's own kind is taken as a negative self-effect"

Ends = tuple[str, str]


@contextmanager
def at(place: object) -> Iterator[None]:
    """Put `place` before the message of any error inside."""
    try:
        yield
    except LoopanError as error:
        error.args = (f"{place}: {error}",)
        raise


def tidy(name: str) -> str:
    """`name` without stray spaces, line breaks and invisible marks."""
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", name)).split())


def identity(name: str) -> str:
    """What two spellings of one variable have in common, where variables are not declared."""
    return unicodedata.normalize("NFKC", name).casefold() if len(name) > _LONGEST_SYMBOL else name


class Draft:
    """Variables, links and remarks, collected in any order.

    `declared` closes the list of variables. Effects of opposite sign are an error, or with
    `blend` one link of unknown sign.
    """

    def __init__(self, declared: Iterable[str] | None = None, *, blend: bool = False) -> None:
        self.names = dict.fromkeys(declared or ())
        limits.check(len(self.names), limits.VARIABLES, "variables")
        self._closed, self.blend = declared is not None, blend
        self._spellings: dict[str, str] = {}
        self._outlines: dict[str, str] = {}
        self._namesakes: Counter[str] = Counter()
        self._links: dict[Ends, Link] = {}
        self._pairs: dict[Ends, Hashable] = {}
        self._remarks: dict[str, dict[str, None]] = {}
        self._respelt: dict[str, str] = {}
        self._place = ""
        self._places: dict[Ends, str] = {}

    def at(self, place: str) -> AbstractContextManager[None]:
        """`at`, and remember that the links added next stand at `place`."""
        self._place = place
        return at(place)

    def remark(self, heading: str, item: object) -> None:
        """List `item` in the note that begins with `heading`."""
        self._remarks.setdefault(heading, {})[str(item)] = None

    def declare(self, name: str) -> str:
        """Add a variable of its own, numbered if its name is taken."""
        unique = name
        while unique in self.names:
            self._namesakes[name] += 1
            unique = f"{name} ({self._namesakes[name] + 1})"
        if unique != name:
            self.remark("Variables that share a name were numbered", unique)
        self.names[unique] = None
        limits.check(len(self.names), limits.VARIABLES, "variables")
        return unique

    def declare_all(self, labelled: Iterable[tuple[object, str]]) -> dict[str, str]:
        """Add variables given as (id, label), and return their names by id."""
        names = {}
        for key, label in labelled:
            if str(key) in names:
                raise InputError(f"two variables have the id {key!r}")
            names[str(key)] = self.declare(tidy(label) or tidy(str(key)) or "unnamed")
        return names

    def mention(self, name: str) -> str:
        """The variable that `name` refers to, which is added if it is new."""
        if name in self.names:
            return name
        if self._closed:
            if len(alike := [other for other in self.names if tidy(other) == tidy(name)]) == 1:
                return alike[0]
            raise unknown("variable", name, self.names)
        first = self._spellings.setdefault(identity(name), name)
        if first != name:
            self.remark("Names that differ only in case are one variable", f"{first} = {name}")
            self._respelt[first] = name
            return first
        first = self._outlines.setdefault(re.sub(r"[\s._+-]", "", name).casefold(), name)
        if first != name:
            self.remark("Names that look alike are different variables", f"{first} ≠ {name}")
        return self.declare(name)

    def add(self, link: Link, together: Hashable = None) -> None:
        """Add a link. Uncertain links with one value of `together` become a pair."""
        ends = link.source, link.target
        self._links[ends] = self._merged(self._links[ends], link) if ends in self._links else link
        self._places.setdefault(ends, self._place)
        limits.check(len(self._links), limits.LINKS, "links")
        if together is not None:
            self._pairs.setdefault(ends, together)

    def add_weighted(
        self,
        source: str,
        target: str,
        weight: float | None,
        together: Hashable = None,
        **stated: Any,
    ) -> None:
        """Add a link with the sign and strength of `weight`, which is None if it has no value."""
        if weight is None:
            self.remark("Links without a value have an unknown sign", f"{source} to {target}")
            self.add(Link(source, target, None, **stated), together)
        elif weight == 0:
            self.remark("Links of value 0 were left out", f"{source} to {target}")
        else:
            self.add(
                Link(source, target, 1 if weight > 0 else -1, strength=abs(weight), **stated),
                together,
            )

    def add_meals(self, meals: Sequence[Ends], predators_first: bool, first: str) -> None:
        """Add a predator–prey pair for each of `meals`, and say who was taken to eat whom.

        `first` says where the file has the first name of each, as in "the rows are".
        """
        distinct = list(dict.fromkeys(meal[::-1] if predators_first else meal for meal in meals))
        limits.check(sum(2 - (a == b) for a, b in distinct), limits.LINKS, "links")
        self.blend = True  # two species may eat each other
        for prey, predator in distinct:
            self.add(Link(predator, prey, -1))
            if prey == predator:
                self.remark(_OWN_KIND, prey)
            else:
                self.add(Link(prey, predator, 1))
        taken, other = ("predators", "prey") if predators_first else ("prey", "predators")
        for prey, predator in [meal for meal in distinct if meal[0] != meal[1]][:1]:
            self.remark(
                f"{_MEAL_READ} so that {predator} eats {prey}, and amounts were not used",
                f"{first} the {taken}; for the reverse, give {option('rows', other)}",
            )

    def drop_unit_strengths(self) -> None:
        """Take weights that are all +1 or −1 for what they are: signs."""
        if all(link.strength in (None, 1) for link in self._links.values()):
            self._links = {ends: replace(x, strength=None) for ends, x in self._links.items()}

    def _merged(self, first: Link, second: Link) -> Link:
        uncertain = first.uncertain and second.uncertain
        if replace(first, uncertain=second.uncertain) == second:
            self.remark("Links given more than once count once", first)
            return replace(first, uncertain=uncertain)
        if first.sign == second.sign:
            raise self._conflict(first, "is given twice, with different values")
        if not self.blend:
            way_out = f"remove one, or give {option('mixed_as_unknown', True)} for an unknown sign"
            raise self._conflict(first, f"and {second}; {way_out}")
        effect = f"{first.source} on {first.target}"
        self.remark("Effects given as both positive and negative have an unknown sign", effect)
        return Link(first.source, first.target, None, uncertain=uncertain)

    def _conflict(self, first: Link, problem: str) -> InputError:
        place = self._places[first.source, first.target]
        message = f"conflicting links: {first} {problem}"
        if place != self._place and place:
            message += f". The first is at {place}"
        for name in sorted({first.source, first.target} & self._respelt.keys()):
            message += (
                f". {name} and {self._respelt[name]} were taken as one variable, "
                "for they differ only in case; rename one if they are two"
            )
        return InputError(message)

    def model(self, *, notes: Iterable[str] = (), **fields: Any) -> Model:
        """The finished model. Its pairs are numbered in the order of its links."""
        remarks = [f"{heading}: {listing(items)}." for heading, items in self._remarks.items()]
        return Model(self.names, self._paired(), notes=(*notes, *remarks), **fields)

    def _paired(self) -> Iterable[Link]:
        links = dict(self._links)
        pairs = {ends: key for ends, key in self._pairs.items() if links[ends].uncertain}
        sizes = Counter(pairs.values())
        position = {name: i for i, name in enumerate(self.names)}
        taken = max((link.pair or 0 for link in links.values()), default=0)
        numbers: dict[Hashable, int] = {}
        for ends in sorted(pairs, key=lambda ends: (position[ends[0]], position[ends[1]])):
            if sizes[pairs[ends]] > 1:
                number = numbers.setdefault(pairs[ends], taken + len(numbers) + 1)
                links[ends] = replace(links[ends], pair=number)
        return links.values()


def tells_of_feeding(note: str) -> bool:
    """Whether `note` says that entries were read as meals, or names the option for that."""
    return any(words in note for words in (_MEAL_READ, _OWN_KIND, option("feeding")))
