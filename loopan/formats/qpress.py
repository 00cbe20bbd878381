"""QPress's notation: one link a line, each mark being the effect on the name beside it."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from loopan.errors import InputError
from loopan.formats import limits
from loopan.formats.draft import Draft, at, tidy
from loopan.model import Link, Model

_RUN = re.compile(r"[-−–—<>*]+")
_ARROW = re.compile(r"(<>|<|\*|)([-−–]+)(<>|>|\*|)")
_BARE = re.compile(r"(?<=\s)-+(?=\s)")
_FOREIGN_HEAD = re.compile(r"\s[o|+]-+[<>*]+\s|\s[<>*]+-+[o|+]\s")
_MORE_THAN_A_NAME = re.compile(r",| [(\[]?(?:[-+]?\d*\.|[-+])\d+[)\]]?$")
_SIGNS = {"<": 1, ">": 1, "*": -1, "<>": None}
_LEGEND = "write -> for a positive effect, -* for a negative one, *-> for 'is eaten by'"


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


def statements(text: str, draft: Draft) -> Iterator[tuple[int, str]]:
    """The links of `text` with their line numbers, without comments."""
    limits.check(text.count("\n") + text.count(";"), limits.LINES, "lines")
    for number, line in enumerate(text.splitlines(), 1):
        links, _, comment = line.partition("#")
        if links.strip() and comment[:1].isalnum() and (links[-1] != " " or comment[0].isdigit()):
            draft.remark("A # starts a comment, even in a name", repr(tidy(line)[:60]))
        for statement in links.split(";"):
            if statement := tidy(statement):
                yield number, statement


def parse(text: str) -> Model:
    """The model of links separated by line breaks or ``;``. A ``#`` starts a comment.

    >>> parse("grass *-> hare; grass -* grass").matrix
    ((-1, -1), (1, 0))
    """
    draft = Draft()
    several_lines = len(text.strip().splitlines()) > 1
    for number, statement in statements(text, draft):
        with at(f"line {number}" if several_lines else "links"):
            add(draft, statement)
    if not draft.names:
        raise InputError("no links are given; write them as in 'grass *-> hare'")
    return draft.model()


def add(draft: Draft, statement: str) -> None:
    """Add the one or two links of `statement`."""
    left, marks, right = _split(statement)
    for name in (left, right):
        if name not in draft.names and _MORE_THAN_A_NAME.search(name):
            draft.remark("Taken as one name, for a link holds no list or strength", repr(name))
    left, right = draft.mention(left), draft.mention(right)
    links = marks.links(left, right)
    for link in links:
        draft.add(link, together=(left, right))
    if not links and left != right:
        draft.remark("Lines without an arrowhead state no effect", statement)


def _split(statement: str) -> tuple[str, Arrow, str]:
    shown = repr(statement if len(statement) < 80 else statement[:77] + "...")
    found = arrows_in(statement) or list(_BARE.finditer(statement))
    if not found:
        raise InputError(f"no arrow in {shown}; {_LEGEND}")
    if len(found) > 1:
        raise InputError(f"more than one arrow in {shown}; separate links with ';' or a new line")
    run = _FOREIGN_HEAD.search(statement) or found[0]
    marks = arrow(run[0])
    if marks is None:
        raise InputError(f"unknown arrow {run[0].strip()!r} in {shown}; {_LEGEND}")
    left, right = statement[: run.start()].strip(), statement[run.end() :].strip()
    if not (left and right):
        raise InputError(f"{shown} needs a name on each side of the arrow")
    return left, marks, right


def spell(name: str) -> str:
    """The nearest name to `name` that the notation can hold."""
    name = re.sub(r'[#;]|,(?=[-+?\d."]*$)', "_", tidy(name)) or "_"
    if arrows_in(name) or _BARE.search(f" {name} "):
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


def write(model: Model) -> str:
    """`model` in the notation. A line without marks declares a variable that has no links."""
    linked = {end for link in model.links for end in (link.source, link.target)}
    alone = [f"{name} - {name}" for name in model.nodes if name not in linked]
    return "".join(f"{line}\n" for line in (*lines(model.links), *alone))
