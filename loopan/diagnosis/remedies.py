"""The small changes that make a model stable most often.

Candidates meet the same draws, and the worse ones are dropped as the draws grow in number:
Karnin, Koren and Somekh (2013), Proceedings of Machine Learning Research 28: 1238–1246. Where
stable draws are too rare to tell candidates apart, every variable is lent some damping for the
early rounds. The winners are scored on fresh draws, with nothing lent.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from loopan.diagnosis.draws import Core, Stream
from loopan.diagnosis.results import Remedy
from loopan.sampling.arrays import Flags, Floats
from loopan.sampling.distributions import shape
from loopan.sampling.shares import Share

MOST_REMOVED = 3

_BEAM = 4
_FEWEST_LINKS_TRIED = 12
_MOST_LINKS_TRIED = 80
_MOST_PAIRS = 250
_ROUND_EFFORT = 1e8
_SCORE_EFFORT = 3e8
_MOST_SCORE_EFFORT = 2e9
_FEWEST_DRAWS = 24
_MOST_DRAWS = 30_000
_MOST_ENTRIES = 4_000_000
_FACTORS = (2, 3, 5, 10, 20, 50, 100)
_NEARLY_ALL = 0.9
_COMMON = 0.1
"""A stable share that is large enough to tell candidates apart."""


class Change(NamedTuple):
    """Links by their columns in the core, and variables by their numbers."""

    remove: frozenset[int] = frozenset()
    strengthen: frozenset[int] = frozenset()
    add: frozenset[int] = frozenset()
    factor: int = 2


class Remedies(NamedTuple):
    """The fields of a `Diagnosis` that say what would help."""

    remedies: tuple[Remedy, ...]
    self_limitation: Remedy | None
    overall_limitation: Remedy | None


def remedies_for(core: Core, push: Floats, draws: int) -> Remedies:
    """The best links to remove and the best self-limitation, scored on `draws` if affordable.

    Where links are too many, only those of the greatest `push` are tried.
    """
    trials = _Trials(core)
    removals, limitation = list(_removals(trials, push)), _self_limitation(trials)
    changes = [*removals, *filter(None, [limitation])]
    enough = any(trials.mostly_stable(change) for change in (Change(), *changes))
    overall = None if enough else _overall_limitation(trials)
    changes += filter(None, [overall])

    draws = max(
        core.affordable(_SCORE_EFFORT, 2 * _MOST_DRAWS), core.affordable(_MOST_SCORE_EFFORT, draws)
    )
    judges, counts = [trials.judge(change) for change in changes], np.zeros(len(changes), int)
    for chunk in trials.chunks(Stream.REMEDY_SCORE, draws if changes else 0):
        counts += [judge(chunk).sum() for judge in judges]
    names = core.model.nodes
    scored: dict[Change | None, Remedy] = {
        change: Remedy(
            Share(int(count), draws),
            tuple(core.links[k] for k in sorted(change.remove, key=lambda k: -push[k])),
            tuple(names[i] for i in sorted(change.strengthen)),
            tuple(names[i] for i in sorted(change.add)),
            change.factor,
            tuple(names[i] for i in sorted(change.add) if i not in trials.missing),
        )
        for change, count in zip(changes, counts, strict=True)
    }
    return Remedies(tuple(scored[x] for x in removals), scored.get(limitation), scored.get(overall))


class _Trials:
    """Draws on which changes are tried. Each has a spare self-limitation for all that lack one."""

    def __init__(self, core: Core) -> None:
        self.core = core
        self.missing = [i for i in core.variables if (i, i) not in core.column]
        self.unlimited = [i for i in core.variables if i not in core.limited]
        """Those `missing` a self-effect, and those whose own may be absent or positive."""
        own = [(i, x) for (i, j), x in zip(core.ends, core.links, strict=True) if i == j]
        self.limiting = [i for i, link in own if link.sign == -1]
        self._ends = [*core.ends, *((i, i) for i in self.unlimited)]
        self._spare = {i: k for k, i in enumerate(self.unlimited, len(core.ends))}
        self._own = self._spare | {i: core.column[i, i] for i, _ in own}
        most = min(_MOST_DRAWS, _MOST_ENTRIES // len(self._ends))
        count = max(core.affordable(_ROUND_EFFORT, most), 8 * _FEWEST_DRAWS)
        self.draws = np.vstack([*self.chunks(Stream.REMEDY_SEARCH, count)])
        self._counts: dict[Change, int] = {}

    def chunks(self, stream: Stream, count: int) -> Iterator[Floats]:
        rng, quantile = self.core.rng(stream), shape(self.core.prior.distribution).quantile
        for draws in self.core.chunks(rng, count):
            yield np.hstack([draws, -quantile(rng.random((len(draws), len(self._spare))))])

    def judge(self, change: Change, lent: float = 0.0) -> Callable[[Floats], Flags]:
        """The test of stability after `change`, with `lent` taken from every self-effect."""
        scale = np.where(np.arange(len(self._ends)) < len(self.core.ends), 1.0, 0.0)
        scale[list(change.remove)] = 0
        own = self._own | {i: self._spare[i] for i in change.add}
        scale[[self._own[i] for i in change.add]] = 0
        scale[[own[i] for i in change.add]] = 1
        scale[[own[i] for i in change.strengthen]] = change.factor
        damping = np.zeros_like(scale)
        damping[list(own.values())] = lent
        kept = np.flatnonzero(scale + damping)
        judge = self.core.judge([self._ends[k] for k in kept])
        return lambda draws: judge(draws.take(kept, axis=1) * scale[kept] - damping[kept])

    def count(self, change: Change) -> int:
        """How many of the draws are stable after `change`."""
        if change not in self._counts:
            self._counts[change] = int(self.judge(change)(self.draws).sum())
        return self._counts[change]

    def mostly_stable(self, change: Change) -> bool:
        """Whether at least half of the draws are stable after `change`."""
        return 2 * self.count(change) >= len(self.draws)

    def damping_to_lend(self, change: Change) -> float:
        """About the least that makes stable draws common after `change`."""
        some = self.draws[: min(500, len(self.draws) // 4)]
        lent, sizes = 0.0, np.abs(some)
        while self.judge(change, lent)(some).mean() < _COMMON:
            lent = 1.5 * lent or float(np.median(sizes[sizes > 0])) / 32
        return lent

    def ranked(self, changes: Iterable[Change], start: Change) -> list[Change]:
        """The few best of `changes`, which are variations on `start`, with the best first."""
        lent = self.damping_to_lend(start)
        judges = {change: self.judge(change, lent) for change in changes}
        counts, left, done = dict.fromkeys(judges, 0), list(judges), 0
        while left and done < len(self.draws):
            more = max(int(_ROUND_EFFORT / self.core.judging_cost / len(left)), _FEWEST_DRAWS)
            for change in left:
                counts[change] += int(judges[change](self.draws[done : done + more]).sum())
            left.sort(key=lambda change: -counts[change])
            done += more
            if len(left) <= 2 * _BEAM:
                break
            del left[max(len(left) // 3, 2 * _BEAM) :]
        return sorted(left[: 2 * _BEAM], key=lambda change: -self.count(change))

    def better(self, change: Change, than: Change) -> bool:
        """Whether `change` makes more draws stable, by more than a few lucky ones."""
        after, before = self.count(change), self.count(than)
        rarer = min(after, len(self.draws) - before)
        return after - before > 0.5 * rarer**0.5


def _removals(trials: _Trials, push: Floats) -> Iterator[Change]:
    """A beam search: the few best sets of each size are extended by one more link, or by two."""
    core, nothing = trials.core, Change()
    removable = [k for k, x in enumerate(core.links) if x.source != x.target or x.sign != -1]
    affordable = int(_ROUND_EFFORT / core.judging_cost / _FEWEST_DRAWS)
    tried = min(max(affordable, _FEWEST_LINKS_TRIED), _MOST_LINKS_TRIED)
    links = sorted(removable, key=lambda k: -push[k])[:tried]
    singles, pairs = [{k} for k in links], _pairs(core, links)[: min(affordable, _MOST_PAIRS)]
    beams = [[nothing]]
    for size in range(1, min(MOST_REMOVED, len(links)) + 1):
        changes = _extended(beams[-1], singles)
        if size > 1:
            changes += _extended(beams[-2][:1], pairs)
        beam = trials.ranked(changes, beams[-1][0])[:_BEAM]
        if size > 1:  # a link that was best on its own may not be the best in company
            fewer = [Change(beam[0].remove - {k}) for k in sorted(beam[0].remove)]
            beam = trials.ranked([*beam, *_extended(fewer, singles)], beam[0])[:_BEAM]
        beams.append(beam)
        if trials.better(beam[0], nothing):
            yield beam[0]
        if trials.count(beam[0]) == len(trials.draws):
            return


def _extended(changes: Iterable[Change], additions: Sequence[set[int]]) -> list[Change]:
    return [Change(x.remove | more) for x in changes for more in additions if not x.remove & more]


def _pairs(core: Core, links: list[int]) -> list[set[int]]:
    """Two links that help only together mostly leave the same variable, or enter the same one."""

    def apart(pair: tuple[int, int]) -> bool:
        return len(set(core.sources[list(pair)])) == len(set(core.targets[list(pair)])) == 2

    return [set(pair) for pair in sorted(combinations(links, 2), key=apart)]


def _self_limitation(trials: _Trials) -> Change | None:
    """The best one to double or add; or, if no one is enough, a set of which none is spare."""
    nothing = Change()
    changes = [Change(strengthen=frozenset([i])) for i in trials.limiting]
    changes += [Change(add=frozenset([i])) for i in trials.missing]
    for best in trials.ranked(changes, nothing)[:1]:
        if trials.better(best, nothing):
            return best
    best = Change(add=frozenset(trials.unlimited))
    if not trials.better(best, nothing):
        return None
    enough = _NEARLY_ALL * trials.count(best)
    for i in trials.unlimited:
        if trials.count(fewer := Change(add=best.add - {i})) >= enough and fewer.add:
            best = fewer
    return best


def _overall_limitation(trials: _Trials) -> Change | None:
    """Self-limitation for all, and just so much stronger that most draws are stable."""
    lacking, everyone = frozenset(trials.unlimited), frozenset(trials.core.variables)
    changes = [Change(add=lacking)]
    changes += [Change(strengthen=everyone, add=lacking, factor=x) for x in _FACTORS]
    return next(filter(trials.mostly_stable, changes), None)
