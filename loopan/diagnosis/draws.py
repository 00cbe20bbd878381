"""Random draws of the part of a model that decides its stability."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from enum import IntEnum
from functools import cached_property
from typing import Unpack

import numpy as np

from loopan import counting
from loopan.model import Model
from loopan.sampling.arrays import Flags, Floats
from loopan.sampling.options import StrengthOptions
from loopan.sampling.pattern import Pattern
from loopan.sampling.prior import Prior, optional_sets
from loopan.sampling.tally import chunk_rng, chunk_size

_LARGEST_CHUNK = 4096
_LARGEST_FOR_ROUTH = 45
"""In a larger block, rounding leaves many draws to be judged by their eigenvalues."""


class Stream(IntEnum):
    """Independent runs of random numbers, so that nothing is scored on draws that chose it."""

    BLAME = 0
    RULE_SEARCH = 1
    RULE_SCORE = 2
    REMEDY_SEARCH = 3
    REMEDY_SCORE = 4


class Core:
    """The part of a model that could make it unstable: the links that lie on loops.

    A variable that lies on no loop but its own self-limitation is left out too. A draw is a row
    of signed entries, one for each of `links`. Variables keep their numbers in the model, and
    ``ends[k]`` is the target and the source of link k.
    """

    def __init__(self, model: Model, seed: int, **options: Unpack[StrengthOptions]) -> None:
        self.model, self.seed = model, seed
        self._chunk = chunk_size(len(model), len(model.links))
        self.prior = Prior(model, **options)
        optional = {k for members in optional_sets(model) for k in members}
        left_out = optional if options.get("uncertain") == "absent" else set()
        ends = {
            k: (model.index(link.target), model.index(link.source))
            for k, link in enumerate(model.links)
            if k not in left_out and self.prior.laws[k].high
        }
        sampled = {k for members in self.prior.sampled_sets for k in members}
        self.sometimes_absent = {model.links[k] for k in sampled}
        self.limited = {i for k, (i, j) in ends.items() if i == j and model.links[k].sign == -1} - {
            ends[k][0] for k in sampled if k in ends and ends[k][0] == ends[k][1]
        }
        """The variables that limit themselves in every draw."""
        blocks = counting.blocks(_graph(len(model), ends.values()))
        self.blocks = [x for x in blocks if len(x) > 1 or x[0] not in self.limited]
        home = {i: b for b, block in enumerate(self.blocks) for i in block}
        self.variables = sorted(home)
        self._columns = [k for k, (i, j) in ends.items() if i in home and home[i] == home.get(j)]
        self.links = [model.links[k] for k in self._columns]
        self.ends = [ends[k] for k in self._columns]
        self.targets, self.sources = np.array(self.ends, int).reshape(-1, 2).T
        self.column = {place: k for k, place in enumerate(self.ends)}

    @property
    def judging_cost(self) -> int:
        """The work of judging one draw.

        Effort is budgeted in these units, each about a nanosecond, and never by the clock: a seed
        must give the same result on every machine.
        """
        sizes = [len(block) for block in self.blocks]
        eigenvalues = sum(2 * n**3 for n in sizes if n > _LARGEST_FOR_ROUTH)
        return 100 + sum(n**3 // 6 + 4 * n**2 for n in sizes) + eigenvalues

    def affordable(self, effort: float, most: int) -> int:
        """How many draws, up to `most`, can be made and judged with `effort`."""
        return min(most, 1 + int(effort / (self.judging_cost + 15 * len(self.model.links))))

    def as_simulated(self, count: int) -> Iterator[Floats]:
        """The very draws that `simulate` makes from this seed, in chunks."""
        for chunk, first in enumerate(range(0, count, self._chunk)):
            yield self._draw(chunk_rng(self.seed, chunk), min(self._chunk, count - first))

    def rng(self, stream: Stream) -> np.random.Generator:
        """The random numbers of `stream`, which `simulate` never uses."""
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(stream, 0)))

    def chunks(self, rng: np.random.Generator, count: int) -> Iterator[Floats]:
        """`count` draws, in chunks that fit in memory."""
        size = min(self._chunk, _LARGEST_CHUNK)
        for first in range(0, count, size):
            yield self._draw(rng, min(size, count - first))

    def _draw(self, rng: np.random.Generator, count: int) -> Floats:
        return self.prior.draw(rng, count).take(self._columns, axis=1)

    def gather(self, stream: Stream, stable: int, unstable: int, most: int) -> list[Floats]:
        """So many stable and so many unstable draws, or as many as `most` draws hold."""
        wanted = [stable, unstable]
        found: list[list[Floats]] = [[], []]
        for draws in self.chunks(self.rng(stream), most):
            is_stable = self.stable(draws)
            for kind, chosen in enumerate((is_stable, ~is_stable)):
                found[kind].append(draws[np.flatnonzero(chosen)[: wanted[kind]]])
                wanted[kind] -= len(found[kind][-1])
            if not any(wanted):
                break
        return [np.vstack(parts) for parts in found]

    def stable(self, draws: Floats) -> Flags:
        """Which draws are stable."""
        return self._judge(draws)

    @cached_property
    def _judge(self) -> Callable[[Floats], Flags]:
        return self.judge(self.ends)

    def judge(self, ends: Sequence[tuple[int, int]]) -> Callable[[Floats], Flags]:
        """The test of stability for draws whose entries lie at `ends`."""
        if not ends:  # either nothing could fail, or nothing is damped
            return lambda draws: np.full(len(draws), not self.variables)
        number = {i: k for k, i in enumerate(self.variables)}
        pattern = Pattern(len(number), [(number[i], number[j]) for i, j in ends])
        return lambda draws: pattern.judge(np.ascontiguousarray(draws)).stable

    def matrices(self, draws: Floats, block: list[int]) -> Floats:
        """The community matrix of `block` in each draw."""
        inside = np.flatnonzero(np.isin(self.targets, block))
        rows, columns = (np.searchsorted(block, x[inside]) for x in (self.targets, self.sources))
        matrices = np.zeros((len(draws), len(block), len(block)))
        matrices[:, rows, columns] = draws[:, inside]
        return matrices

    def loop_links(self, loop: Collection[int]) -> list[int]:
        """The columns of a loop's links, given its variables, each affecting the next."""
        path = list(loop)
        return [self.column[step] for step in zip([*path[1:], path[0]], path, strict=True)]


def _graph(size: int, ends: Iterable[tuple[int, int]]) -> list[list[int]]:
    graph = [[0] * size for _ in range(size)]
    for i, j in ends:
        graph[i][j] = 1
    return graph
