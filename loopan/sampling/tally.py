"""Drawing in chunks, of which only counts are kept.

Chunk k takes its random numbers from the seed and k alone, so the totals are the same wherever
and in whatever order the chunks are drawn.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import astuple
from typing import Any, NamedTuple

import numpy as np

from loopan.errors import LimitError, whole_number
from loopan.model import Model
from loopan.parameters import option
from loopan.sampling.arrays import Flags, Floats, Integers, Signs
from loopan.sampling.drivers import Splits
from loopan.sampling.experiments import Experiments
from loopan.sampling.pattern import Pattern
from loopan.sampling.prior import Prior

Counts = dict[str, Integers]

MOST_DRAWS = 10**10
MOST_VARIABLES = 500


def checked_draws(value: Any, name: str = "draws") -> int:
    """`value`, if it is a possible number of draws. `name` is the parameter that holds it."""
    if whole_number(value, option(name), 1) > MOST_DRAWS:
        raise LimitError(
            f"{option(name)} is past the limit of {MOST_DRAWS:,}; "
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


class Kept(NamedTuple):
    """Some kept draws: their numbers from 1, entries, and ``responses[draw, variable, press]``."""

    numbers: Integers
    entries: Floats
    responses: Floats


class _Outcomes(NamedTuple):
    """What became of each draw of a chunk. `signs` and `matches` are of the stable ones alone."""

    entries: Floats
    stable: Flags
    fails_i: Flags
    fails_both: Flags
    signs: Signs
    matches: Flags

    @property
    def kept(self) -> Integers:
        return np.flatnonzero(self.stable)[self.matches]

    def up_to(self, wanted: int) -> "_Outcomes":
        """Those of the draws up to the one that is kept as number `wanted`."""
        end = self.kept[wanted - 1] + 1
        stable = self.stable[:end].sum()
        return _Outcomes(
            self.entries[:end],
            self.stable[:end],
            self.fails_i[:end],
            self.fails_both[:end],
            self.signs[:stable],
            self.matches[:stable],
        )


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
        self._draws, self.seed, self._responses = draws, seed, responses
        self.negligible = negligible
        self._chunk = chunk_size(len(model), len(model.links))
        self.chunks = range(-(-draws // self._chunk))
        self.splits = Splits(prior) if explain else None
        ends = [(model.index(link.target), model.index(link.source)) for link in model.links]
        self._pattern = Pattern(len(model), ends)
        self._latest: dict[int, _Outcomes] | None = None

    @contextmanager
    def remembering(self) -> Iterator[None]:
        """Hold on to the latest chunk meanwhile, for a run that will cut its last one short."""
        self._latest = {}
        try:
            yield
        finally:
            self._latest = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_latest": None}

    @property
    def identity(self) -> dict[str, Any]:
        """Everything that the counts depend on."""
        later = {"scenarios": self.experiments.others, "negligible": self.negligible}
        return {
            "variables": self.model.nodes,
            "links": self.prior.identity,
            "press": self.experiments.press,
            "observe": [astuple(one) for one in self.experiments.observations],
            "draws": self._draws,
            "seed": self.seed,
            "responses": self._responses,
            "explain": self.splits is not None,
            **{key: value for key, value in later.items() if value},  # older stores lack these
        }

    def __call__(self, chunk: int, wanted: int | None = None) -> dict[str, Any]:
        """The counts of a chunk, or of its draws up to the one that is kept as number `wanted`."""
        latest = {} if self._latest is None else self._latest
        if (outcomes := latest.get(chunk)) is None:
            latest.clear()
            outcomes = latest[chunk] = self._outcomes(chunk)
        return self._count(outcomes if wanted is None else outcomes.up_to(wanted))

    def _outcomes(self, chunk: int) -> _Outcomes:
        size = min(self._chunk, self._draws - chunk * self._chunk)
        entries = self.prior.draw(chunk_rng(self.seed, chunk), size)
        stable, unstable, meets_i, meets_ii = self._pattern.judge(entries)
        signs = np.empty((stable.sum(), 0, 0), np.int8)
        if self._responses:
            signs = self._signs(entries[stable])
        fails_i, matches = unstable & ~meets_i, self.experiments.matches(signs)
        return _Outcomes(entries, stable, fails_i, fails_i & ~meets_ii, signs, matches)

    def _signs(self, entries: Floats) -> Signs:
        signs = self._pattern.response_signs(entries, self.experiments.presses)
        if self.negligible:
            for part in self._parts(len(entries)):
                signs[part] *= self._sizes(entries[part]) >= self.negligible
        return signs

    def _parts(self, count: int) -> Iterator[slice]:
        """`count` draws in parts whose responses, as numbers, take about 4 MB."""
        n = len(self.model)
        step = max(1, 2**19 // (n * (n + len(self.experiments.presses))))
        return (slice(start, start + step) for start in range(0, count, step))

    def _sizes(self, entries: Floats) -> Floats:
        """The magnitudes of the responses of stable draws."""
        presses = np.hstack([np.eye(len(self.model)), self.experiments.presses.T])
        try:
            return abs(np.linalg.inv(self._pattern.matrices(entries)) @ presses)
        except np.linalg.LinAlgError as error:
            raise LimitError(
                "a stable draw is so near to instability that rounding hides the sizes of its "
                "responses; only their signs can be counted"
            ) from error

    def _count(self, outcomes: _Outcomes) -> dict[str, Any]:
        counts: dict[str, Any] = {
            "draws": len(outcomes.entries),
            "stable": outcomes.stable.sum(),
            "i": outcomes.fails_i.sum(),
            "both": outcomes.fails_both.sum(),
            "kept": outcomes.matches.sum(),
        }
        if self.splits:
            counts["stable by link"] = self.splits.count(outcomes.entries, outcomes.stable)
        return counts | self._count_responses(outcomes) if self._responses else counts

    def _count_responses(self, outcomes: _Outcomes) -> dict[str, Any]:
        experiments, signs = self.experiments, outcomes.signs
        if experiments.filters:
            signs = signs[outcomes.matches]
        # A chunk has fewer than 2**15 draws, and narrow sums are much quicker.
        net, moved = (part.sum(axis=0, dtype=np.int16).astype(int) for part in (signs, abs(signs)))
        counts: dict[str, Any] = {"rises": (moved + net) // 2, "falls": (moved - net) // 2}
        if experiments.unexplained:
            counts["causes"] = experiments.causes(signs)
        if self.splits and experiments.filters:
            stable = outcomes.entries[outcomes.stable]
            counts["matching by link"] = self.splits.count(stable, outcomes.matches)
        if self.splits and experiments.press:
            rises = signs[:, :, experiments.column(experiments.press)] > 0
            counts["rises by link"] = self.splits.count(outcomes.entries[outcomes.kept], rises)
        return counts

    def add(self, total: Counts, chunk: int, counts: Mapping[str, Any], until: int | None) -> None:
        """Add the counts of `chunk` to `total`, up to the draw that is kept as number `until`."""
        if until and counts["kept"] >= (wanted := until - int(total.get("kept", 0))):
            counts = self(chunk, wanted)
        for key, value in counts.items():
            total[key] = total.get(key, 0) + np.array(value, np.int64)

    def kept_draws(self, count: int) -> Iterator[Kept]:
        """The first `count` kept draws, drawn again from the seed, a few at a time."""
        for chunk in self.chunks:
            if count <= 0:
                return
            outcomes = self._outcomes(chunk)
            kept, signs = outcomes.kept[:count], outcomes.signs[outcomes.matches][:count]
            count -= len(kept)
            for part in self._parts(len(kept)):
                entries = outcomes.entries[kept[part]]
                responses = signs[part].astype(float)
                if self._responses:
                    responses *= self._sizes(entries)
                yield Kept(chunk * self._chunk + kept[part] + 1, entries, responses)
