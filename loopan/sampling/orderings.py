"""Strengths drawn on the condition that some links are weaker than others.

Drawing freely and rejecting would keep one draw in k! for a chain of k links, and sorting is
right only if all have one distribution. Instead the strengths are cut into narrow cells. Along a
spanning tree of the orderings, the cells can be drawn from exactly their joint distribution given
that no weaker link lies in a higher cell. Strengths are then drawn within the cells, and the few
draws that still break an ordering are rejected. What remains is exactly the distribution wanted.
"""

import re
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from loopan import formats
from loopan.errors import InputError, LimitError
from loopan.model import Model
from loopan.parameters import option
from loopan.sampling.arrays import Floats
from loopan.sampling.distributions import Law

Ordering = tuple[int, int]
"""The positions in ``model.links`` of a weaker and a stronger link."""

_CELLS = 8192
_FEWEST_CELLS = 256
_BATCH = 2048
_MOST_TRIES_PER_DRAW = 1000
_COMPARISON = re.compile(r"\s([<>])\s")


def parse(model: Model, chains: Iterable[str]) -> list[Ordering]:
    """The orderings in chains such as ``'a -> b < b -* a < a -* a'``."""
    orderings = set()
    for chain in chains:
        parts = _COMPARISON.split(chain) if isinstance(chain, str) else []
        if len(parts) < 3:
            raise InputError(
                f"{option('order')} {chain!r}: expected links with ' < ' or ' > ' between them, "
                "as in 'grass -> hare < hare -* grass'"
            )
        links = [_position(model, text, chain) for text in parts[::2]]
        for comparison, (left, right) in zip(parts[1::2], pairwise(links), strict=True):
            orderings.add((left, right) if comparison == "<" else (right, left))
    return sorted(orderings)


def _position(model: Model, text: str, chain: str) -> int:
    place = f"{option('order')} {chain!r}"
    try:
        named = formats.parse_links(text).links
        for link in named:
            model.index(link.source), model.index(link.target)
    except InputError as error:
        raise InputError(f"{place}: {error}") from error
    if len(named) != 1:
        raise InputError(f"{place}: {text.strip()!r} must name one effect, as in 'hare -* grass'")
    found = model.link(named[0].source, named[0].target)
    if found is None or found.sign != named[0].sign:
        instead = f", only {found}" if found else ""
        raise InputError(f"{place}: the model has no link {named[0]}{instead}")
    return model.links.index(found)


def groups(model: Model, laws: Sequence[Law], orderings: Sequence[Ordering]) -> list["Group"]:
    """The sets of links that `orderings` tie together. Contradictions are refused."""
    bounds = _bounds(model, laws, orderings)
    free = [pair for pair in orderings if not any(laws[link].fixed for link in pair)]
    left = [link for link in sorted(bounds) if not laws[link].fixed]
    found = []
    while left:
        members, tree = [left.pop(0)], []
        for parent, link in enumerate(members):
            for weaker, stronger in free:
                other = stronger if link == weaker else weaker if link == stronger else None
                if other in left:
                    members.append(left.pop(left.index(other)))
                    tree.append((parent, other == stronger))
        inside = [(members.index(a), members.index(b)) for a, b in free if a in members]
        own = [laws[link] for link in members], [bounds[link] for link in members]
        found.append(Group(members, *own, tree, inside))
    return found


def _bounds(
    model: Model, laws: Sequence[Law], orderings: Sequence[Ordering]
) -> dict[int, tuple[float, float]]:
    """The room that the ranges of all links leave to each ordered one."""
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for weaker, stronger in orderings:
        sorter.add(stronger, weaker)
    try:
        rank = {link: k for k, link in enumerate(sorter.static_order())}
    except CycleError as error:
        circle = " < ".join(str(model.links[link]) for link in error.args[1])
        raise InputError(f"{option('order')} contradicts itself: {circle}") from None
    ends = {link: laws[link].quantile(np.array([0.0, 1.0])).tolist() for link in rank}
    ends = {link: (max(low, laws[link].low), high) for link, (low, high) in ends.items()}
    floors = {link: (ends[link][0], link) for link in rank}
    ceilings = {link: ends[link][1] for link in rank}
    ascending = sorted(orderings, key=lambda pair: rank[pair[0]])
    for weaker, stronger in ascending:
        floor, cause = floors[weaker]
        if floor >= ends[stronger][1]:
            raise InputError(
                f"{option('order')} contradicts the ranges: {model.links[cause]} is at least "
                f"{floor:g}, so it cannot be weaker than {model.links[stronger]}, "
                f"which is at most {ends[stronger][1]:g}"
            )
        floors[stronger] = max(floors[stronger], floors[weaker])
    for weaker, stronger in reversed(ascending):
        ceilings[weaker] = min(ceilings[weaker], ceilings[stronger])
    return {link: (floors[link][0], ceilings[link]) for link in rank}


class Group:
    """Links whose strengths depend on each other through orderings.

    Member k + 1 hangs in `tree` from member ``tree[k][0]``, and is the stronger of the two if
    ``tree[k][1]``. `orderings` holds pairs of members, the weaker first.
    """

    def __init__(
        self,
        members: list[int],
        laws: list[Law],
        bounds: list[tuple[float, float]],
        tree: list[tuple[int, bool]],
        orderings: list[Ordering],
    ) -> None:
        self.members, self._laws, self._bounds, self._tree = members, laws, bounds, tree
        self._weaker, self._stronger = np.array(orderings, np.int64).reshape(-1, 2).T

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        """`count` rows of strengths, with a column for each member."""
        below = self._cells()
        totals = self._totals(below)
        floors, ceilings = np.array(self._bounds).T
        kept, found, tried = [], 0, 0
        while found < count:
            if tried > _MOST_TRIES_PER_DRAW * (found + 20):
                raise LimitError(
                    f"{option('order')} is so hard to obey that fewer than 1 draw in "
                    f"{_MOST_TRIES_PER_DRAW} does; state chains, or separate weak links from "
                    "strong ones by their ranges"
                )
            batch = self._propose(rng, below, totals)
            ordered = (batch[:, self._weaker] < batch[:, self._stronger]).all(axis=1)
            kept.append(batch[ordered & ((floors < batch) & (batch < ceilings)).all(axis=1)])
            found, tried = found + len(kept[-1]), tried + _BATCH
        return np.concatenate(kept)[:count]

    def _cells(self) -> list[Floats]:
        """Each member's distribution function at the edges of the cells, flat beyond its room."""
        rooms = set(self._bounds)
        steps = max(_CELLS // len(rooms), _FEWEST_CELLS)
        edges = np.unique([np.linspace(low, high, steps + 1) for low, high in rooms])
        return [
            law.below(np.clip(edges, *room))
            for law, room in zip(self._laws, self._bounds, strict=True)
        ]

    def _totals(self, below: list[Floats]) -> list[Floats]:
        """Running totals of the weight of each member's cells, given all that hangs from it.

        They run downwards for a member that is stronger than its parent, so that the cells which
        a parent allows always come first.
        """
        weights = [np.maximum(np.diff(shares), 0) for shares in below]
        for child, (parent, stronger) in reversed(list(enumerate(self._tree, 1))):
            step = -1 if stronger else 1
            weights[child] = np.cumsum(weights[child][::step])
            weights[parent] *= weights[child][::step]
            weights[parent] /= weights[parent].max() or 1
        return [np.cumsum(weights[0]), *weights[1:]]

    def _propose(
        self, rng: np.random.Generator, below: list[Floats], totals: list[Floats]
    ) -> Floats:
        last = len(totals[0]) - 1
        cells = [np.searchsorted(totals[0], (1 - rng.random(_BATCH)) * totals[0][last])]
        for total, (parent, stronger) in zip(totals[1:], self._tree, strict=True):
            allowed = total[last - cells[parent] if stronger else cells[parent]]
            cell = np.searchsorted(total, (1 - rng.random(_BATCH)) * allowed)
            cells.append(last - cell if stronger else cell)
        return np.column_stack(
            [
                law.quantile(rng.uniform(shares[cell], np.maximum(shares[cell], shares[cell + 1])))
                for law, shares, cell in zip(self._laws, below, cells, strict=True)
            ]
        )
