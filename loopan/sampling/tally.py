"""Drawing in chunks, of which only counts are kept.

Chunk k takes its random numbers from the seed and k alone, so the totals are the same wherever
and in whatever order the chunks are drawn.
"""

from collections.abc import Iterable, Mapping
from dataclasses import astuple
from typing import Any

import numpy as np

from loopan.errors import LimitError, whole_number
from loopan.model import Model
from loopan.sampling.arrays import Floats, Integers
from loopan.sampling.drivers import Splits
from loopan.sampling.experiments import Experiments
from loopan.sampling.pattern import Pattern
from loopan.sampling.prior import Prior

Counts = dict[str, Integers]

MOST_DRAWS = 10**10
MOST_VARIABLES = 500


def checked_draws(value: Any, option: str = "--draws") -> int:
    """`value`, if it is a possible number of draws."""
    if whole_number(value, option, 1) > MOST_DRAWS:
        raise LimitError(
            f"{option} is past the limit of {MOST_DRAWS:,}; "
            "a million draws already give a share to within 0.001"
        )
    return int(value)


def check_size(size: int) -> None:
    """Refuse a model of too many variables."""
    if size > MOST_VARIABLES:
        raise LimitError(
            f"{size} variables are past the limit of {MOST_VARIABLES} for trying out strengths; "
            "group similar species"
        )


def chunk_size(size: int, links: int) -> int:
    """As many draws as keep their entries, and their responses, within about 16 MB each."""
    check_size(size)
    return max(32, min(16384, 2**24 // size**2, 2**21 // max(links, 1)))


def chunk_rng(seed: int, chunk: int) -> np.random.Generator:
    """The random numbers of one chunk."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(chunk,)))


class Tally:
    """Counts the outcomes of `draws` draws, one chunk for each call.

    A draw is kept if it is stable and matches the observations; responses count in those.
    """

    def __init__(
        self,
        model: Model,
        prior: Prior,
        experiments: Experiments,
        *,
        draws: int,
        seed: int,
        responses: bool,
        explain: bool = False,
        negligible: float = 0.0,
    ) -> None:
        self.model, self.prior, self.experiments = model, prior, experiments
        self._draws, self._seed, self._responses = draws, seed, responses
        self.negligible = negligible
        self._chunk = chunk_size(len(model), len(model.links))
        self.chunks = range(-(-draws // self._chunk))
        self.splits = Splits(prior) if explain else None
        ends = [(model.index(link.target), model.index(link.source)) for link in model.links]
        self._pattern = Pattern(len(model), ends)

    @property
    def identity(self) -> dict[str, Any]:
        """Everything that the counts depend on."""
        return {
            "variables": self.model.nodes,
            "links": self.prior.identity,
            "press": self.experiments.press,
            "observe": [astuple(one) for one in self.experiments.observations],
            "draws": self._draws,
            "seed": self._seed,
            "responses": self._responses,
            "explain": self.splits is not None,
        }

    def __call__(self, chunk: int, wanted: int | None = None) -> dict[str, Any]:
        """The counts of a chunk, or of its draws up to the one that is kept as number `wanted`."""
        size = min(self._chunk, self._draws - chunk * self._chunk)
        entries = self.prior.draw(chunk_rng(self._seed, chunk), size)
        counts, kept = self._count(entries)
        return counts if wanted is None else self._count(entries[: kept[wanted - 1] + 1])[0]

    def _count(self, entries: Floats) -> tuple[dict[str, Any], Integers]:
        stable, unstable, meets_i, meets_ii = self._pattern.judge(entries)
        kept = np.flatnonzero(stable)
        fails_i = unstable & ~meets_i
        counts: dict[str, Any] = {
            "draws": len(entries),
            "stable": len(kept),
            "i": fails_i.sum(),
            "both": (fails_i & ~meets_ii).sum(),
        }
        if self.splits:
            counts["stable by link"] = self.splits.count(entries, stable)
        if self._responses:
            kept = kept[self._count_responses(entries[kept], counts)]
        return counts | {"kept": len(kept)}, kept

    def _count_responses(self, entries: Floats, counts: dict[str, Any]) -> Any:
        """Add the responses of stable draws to `counts`, and return which draws match."""
        n, experiments = len(self.model), self.experiments
        signs = self._pattern.response_signs(entries, experiments.presses)
        if self.negligible:
            signs *= abs(self._responses_of(entries)) >= self.negligible
        matches = experiments.matches(signs)
        if experiments.filters:
            signs = signs[matches]
        # A chunk has fewer than 2**15 draws, and narrow sums are much quicker.
        net, moved = (part.sum(axis=0, dtype=np.int16).astype(int) for part in (signs, abs(signs)))
        counts["rises"], counts["falls"] = (moved + net) // 2, (moved - net) // 2
        if experiments.unexplained:
            counts["causes"] = experiments.causes(signs)
        if self.splits and experiments.filters:
            counts["matching by link"] = self.splits.count(entries, matches)
        if self.splits and experiments.press:
            counts["rises by link"] = self.splits.count(entries[matches], signs[:, :, n] > 0)
        return matches

    def _responses_of(self, entries: Floats) -> Floats:
        n = len(self.model)
        matrices = np.array([self._pattern.matrix(draw) for draw in entries]).reshape(-1, n, n)
        return np.linalg.solve(-matrices, np.hstack([np.eye(n), self.experiments.presses.T]))

    def total(self, chunks: Iterable[Mapping[str, Any]], until: int | None = None) -> Counts:
        """The sum of the counts of `chunks`, up to the draw that is kept as number `until`."""
        total: Counts = {}
        for chunk, counts in enumerate(chunks):
            wanted = until - int(total.get("kept", 0)) if until else None
            last = wanted is not None and counts["kept"] >= wanted
            for key, value in (self(chunk, wanted) if last else counts).items():
                total[key] = total.get(key, 0) + np.array(value, np.int64)
            if last:
                break
        return total
