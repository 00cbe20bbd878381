"""QPress's notation: one link a line, each mark being the effect on the name beside it."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from loopan.formats.draft import tidy
from loopan.model import Link

_RUN = re.compile(r"[-−–—<>*]+")
_ARROW = re.compile(r"(<>|<|\*|)([-−–]+)(<>|>|\*|)")
BARE_LINE = re.compile(r"(?<=\s)-+(?=\s)")
_SIGNS = {"<": 1, ">": 1, "*": -1, "<>": None}


class Arrow(NamedTuple):
    """The marks at the two ends of a line; an end without an effect has none."""

    tail: str
    head: str
    uncertain: bool = False

    @property
    def effects(self) -> int:
        """How many links the arrow states."""
        return bool(self.tail) + bool(self.head)

    def links(self, left: str, right: str) -> list[Link]:
        """The effects that the arrow states between two variables."""
        ends = (left, right, self.head), (right, left, self.tail)
        return [Link(a, b, _SIGNS[mark], uncertain=self.uncertain) for a, b, mark in ends if mark]


def arrow(text: str) -> Arrow | None:
    """The arrow that `text` spells, if it does."""
    found = _ARROW.fullmatch(text)
    return Arrow(found[1], found[3], len(found[2]) > 1) if found else None


def arrows_in(text: str) -> list[re.Match[str]]:
    """Whatever in `text` is meant as an arrow: a run of dashes and marks, with some of each."""
    return [run for run in _RUN.finditer(text) if run[0].strip("<>*") and run[0].strip("-−–—")]


def spell(name: str) -> str:
    """The nearest name to `name` that the notation can hold."""
    name = re.sub(r'[#;]|,(?=[-+?\d."]*$)', "_", tidy(name)) or "_"
    if arrows_in(name) or BARE_LINE.search(f" {name} "):
        return re.sub("[-−–—]", "_", name)
    return name


def lines(links: Iterable[Link]) -> Iterator[str]:
    """`links` in the notation; two that are certain, or are a pair, share a line."""
    waiting = {(link.source, link.target): link for link in links}
    for ends in list(waiting):
        if (link := waiting.pop(ends, None)) is None:
            continue
        back = waiting.get(ends[::-1])
        if back is None or not _share_a_line(link, back):
            yield str(link)
            continue
        del waiting[ends[::-1]]
        tail = {1: "<", -1: "*", None: "<>"}[back.sign]
        yield f"{link.source} {tail}{str(link).removeprefix(link.source + ' ')}"


def _share_a_line(link: Link, back: Link) -> bool:
    if link.uncertain and back.uncertain:
        return link.pair is not None and link.pair == back.pair
    return not (link.uncertain or back.uncertain)
