"""Nodes on a grid, arranged so that links are short, seldom cross, and miss other nodes."""

import random
from functools import lru_cache
from typing import NamedTuple

import numpy as np

Pair = tuple[int, int]
Places = tuple[complex, ...]

# Costs are set against 1 for a link between neighbours.
_CROSSING, _JAM, _OFF_CENTRE, _OVERLAP = 2.0, 0.25, 0.03, 1e6
_ROUGH_SWEEPS, _FINE_SWEEPS, _SHORTLIST = 15, 45, 32


class Problem(NamedTuple):
    """The places open to each node, and what makes one choice better than another."""

    open_to: tuple[Places, ...]
    edges: tuple[Pair, ...]
    aspect: float
    """The width of a column over the height of a row."""
    through: float
    """The cost of a link that must bend round a node."""
    rising: tuple[Pair, ...] = ()
    falling: float = 0
    """The cost of each row by which one of the `rising` links fails to rise."""


@lru_cache(maxsize=32)
def solved(problem: Problem) -> Places:
    """The best of a few seeded attempts. The first starts in the nodes' order, and wins ties."""
    chance = random.Random(0)
    moving = sum(len(places) > 1 for places in problem.open_to)
    size = len(problem.open_to) + len(problem.edges)
    attempts = []
    for attempt in range(1 + min(moving - 1, max(400 // size, 1), 5)):
        grid = _Grid(problem)
        if attempt:
            grid.anneal(chance)
        grid.settle()
        attempts.append((round(grid.total(), 6), attempt, tuple(grid.at.tolist())))
    return min(attempts)[2]


class _Grid:
    """Nodes in their places, each of which moves in turn while the others stand still."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.open_to = [np.array(places) for places in problem.open_to]
        self.middle = np.concatenate(self.open_to).mean()
        self.moving = [node for node, places in enumerate(self.open_to) if len(places) > 1]
        nodes = range(len(self.open_to))
        edges, rising = (np.array(x, int).reshape(-1, 2) for x in (problem.edges, problem.rising))
        self.neighbours = [edges[:, ::-1][edges == node] for node in nodes]
        self.other_edges = [edges[(edges != node).all(axis=1)].T for node in nodes]
        self.above = [rising[rising[:, 0] == node, 1] for node in nodes]
        self.below = [rising[rising[:, 1] == node, 0] for node in nodes]
        self.degrees = np.array([len(near) for near in self.neighbours])
        self.busy = np.maximum(self.degrees - 4, 0)
        self.at = np.full(len(nodes), np.inf, dtype=complex)
        for node, places in enumerate(self.open_to):
            self.at[node] = places[self._overlaps(node, places).sum(axis=1).argmin()]

    def anneal(self, chance: random.Random) -> None:
        """Roughly at first, by length alone. Nodes may overlap, to push past each other."""
        heats = np.geomspace(5, 0.55, _ROUGH_SWEEPS + _FINE_SWEEPS)
        for sweep, heat in enumerate(heats):
            firmness = 3.5 + 30 * (sweep / len(heats)) ** 5
            for node in self.moving:
                places = self.open_to[node]
                room = firmness * (1 + np.minimum(self.degrees, self.degrees[node]))
                costs = self._pull(node, places) + (self._overlaps(node, places) * room).sum(axis=1)
                if sweep >= _ROUGH_SWEEPS:
                    places, costs = self._shortlist(node, places, costs)
                odds = np.cumsum(
                    np.exp((costs.min() - costs) / (heat * (1 + self.degrees[node]) ** 0.8))
                )
                self.at[node] = places[np.searchsorted(odds, chance.random() * odds[-1])]

    def settle(self) -> None:
        """Move each node to its best free place until none gains, the least linked first."""
        for _ in range(5):
            before = self.at.copy()
            for node in sorted(self.moving, key=lambda node: self.degrees[node]):
                places = np.append(self.at[node], self.open_to[node])
                places, costs = self._shortlist(node, places, self._plain_costs(node, places))
                self.at[node] = places[costs.round(6).argmin()]
            if (before == self.at).all():
                return

    def total(self) -> float:
        """The cost of the whole arrangement."""
        here = {node: self.at[node : node + 1] for node in self.moving}
        return sum((self._plain_costs(*x) + self._tangle(*x)).item() for x in here.items())

    def _plain_costs(self, node: int, places: np.ndarray) -> np.ndarray:
        return self._pull(node, places) + _OVERLAP * self._overlaps(node, places).sum(axis=1)

    def _shortlist(
        self, node: int, places: np.ndarray, costs: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The present place and the cheapest others, with the slow part added to their costs."""
        ranks = np.where(places == self.at[node], -1, costs.round(6))
        best = ranks.argsort(kind="stable")[:_SHORTLIST]
        return places[best], costs[best] + self._tangle(node, places[best])

    def _overlaps(self, node: int, places: np.ndarray) -> np.ndarray:
        """For each place, which other nodes are less than a column and a row away."""
        apart = places[:, None] - self.at
        near = (abs(apart.real) < 1) & (abs(apart.imag) < 1)
        near[:, node] = False
        return near

    def _pull(self, node: int, places: np.ndarray) -> np.ndarray:
        """What each place costs in long links, links that fall, and distance from the middle."""
        spans = places[:, None] - self.at[self.neighbours[node]]
        lengths = ((spans.real * self.problem.aspect) ** 2 + spans.imag**2) ** 0.8
        row = places.imag[:, None]
        falls = np.hstack(
            [row - self.at[self.above[node]].imag, self.at[self.below[node]].imag - row]
        )
        falling = self.problem.falling * np.maximum(falls + 1, 0).sum(axis=1)
        costs = lengths.sum(axis=1) + falling + _OFF_CENTRE * abs(places - self.middle) ** 2
        if self.busy[node]:  # hubs need room between them for their links
            hubs = np.flatnonzero(self.busy * (np.arange(len(self.at)) != node))
            squares = np.maximum(abs(places[:, None] - self.at[hubs]) ** 2, 1)
            costs += _JAM * self.busy[node] * (self.busy[hubs] / squares).sum(axis=1)
        return costs

    def _tangle(self, node: int, places: np.ndarray) -> np.ndarray:
        """What each place costs in crossings, and in straight links that would hit a node."""
        ends = self.at[self.neighbours[node]]
        a, b = self.other_edges[node]
        # Times the conjugate of a link, an offset's imaginary part says on which side it lies.
        links = places[:, None, None] - ends[:, None]
        nodes = (self.at - ends[:, None]) * links.conj()
        others = self.at[b] - self.at[a]
        here = (places[:, None] - self.at[a]) * others.conj()
        there = (ends[:, None] - self.at[a]) * others.conj()
        sides = np.sign(nodes.imag).astype(np.int8)
        straddled = sides[:, :, a] * sides[:, :, b] < 0
        crossings = (straddled & (here.imag[:, None] * there.imag < 0)).sum(axis=(1, 2))
        hit = _hits(nodes, links)
        hit[:, :, node] = False
        through = hit.sum(axis=(1, 2)) + _hits(here, others).sum(axis=1)
        return _CROSSING * crossings + self.problem.through * through


def _hits(seen: np.ndarray, link: np.ndarray) -> np.ndarray:
    """Whether points lie on a link, given their offsets from its start times its conjugate."""
    square = link.real**2 + link.imag**2
    return (seen.imag**2 < 0.1 * square) & (seen.real > 0) & (seen.real < square)
