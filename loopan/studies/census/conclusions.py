"""The paper's conclusions, each as a comparison between pairs of models."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from loopan.model import FoodWeb, Model, compile_web
from loopan.model.web import TIMINGS
from loopan.studies import contrasts
from loopan.studies.census import records, webs
from loopan.studies.census.batch import PREDATOR, PREY, VERDICTS, Array

_STANDARD_ERRORS = 3


EXPECTED = {
    "delay": -1,
    **{f"{x.conclusion}-{t}": x.expects for x in contrasts.SIDE_EFFECTS for t in TIMINGS},
    **{f"reversal-{t}": +1 for t in TIMINGS},
    **{f"{x.conclusion}-{t}": x.expects for x in contrasts.COMPOUND for t in TIMINGS},
}
"""What each change does to stability according to the paper: +1, −1, or 0 for nothing."""

_SIDE_EFFECTS = {"suppression": (0, -1), "enhancement": (0, +1), "reversal": (-1, +1)}
"""A placement's change before and after."""


@dataclass(frozen=True)
class Finding:
    """How a conclusion fares on the pairs within `scope`: all, adjacent, or one size of web."""

    conclusion: str
    scope: str
    pairs: int
    agree: int
    """Pairs that gain or lose the verdict S as the conclusion says, or keep it if it says so."""
    contradict: int
    """Pairs that gain or lose the verdict S against the conclusion."""
    both_s: int
    both_u: int
    share_before: float | None
    """The mean share of stable draws without the change; None if nothing was simulated."""
    share_after: float | None
    simulated_agree: int | None
    """Pairs whose shares do as the conclusion says. A change is over three standard errors."""
    simulated_contradict: int | None

    @property
    def holds(self) -> float | None:
        """The share that agree, among the pairs that agree or contradict."""
        return self.agree / (self.agree + self.contradict) if self.agree + self.contradict else None


@dataclass(frozen=True)
class Counterexample:
    """A smallest pair that contradicts a conclusion: fewest species, then fewest links."""

    conclusion: str
    before: Model
    after: Model
    verdicts: tuple[str, str]
    shares: tuple[float, float] | None
    """The simulated shares of stable draws, if any."""


class _Members(NamedTuple):
    """One model of each pair: its columns of a record, and how to write out the i-th."""

    columns: Mapping[str, Array]
    web: Callable[[int, str], FoodWeb]


class _Pairs(NamedTuple):
    """The pairs of one record that bear on a conclusion."""

    conclusion: str
    before: _Members
    after: _Members
    adjacent: Array


class Comparisons:
    """Running totals over records, which must arrive smallest web first."""

    def __init__(self, draws: int) -> None:
        self._draws = draws
        self._totals: dict[str, dict[str, Counter[str]]] = {
            name: defaultdict(Counter) for name in EXPECTED
        }
        self._smallest: dict[str, Counterexample] = {}

    def add(self, record: Mapping[str, Any]) -> None:
        """Count the pairs of one record."""
        for pairs in (*_placed_pairs(record), *_compound_pairs(record)):
            outcomes = self._outcomes(pairs)
            scopes: dict[str, Any] = {"all": ..., "adjacent": pairs.adjacent}
            for scope, chosen in (scopes | {f"{record['species']} species": ...}).items():
                sums = {key: int(values[chosen].sum()) for key, values in outcomes.items()}
                self._totals[pairs.conclusion][scope].update(sums)
            if outcomes["contradict"].any():
                self._keep_if_smallest(pairs, int(outcomes["contradict"].argmax()))

    def _outcomes(self, pairs: _Pairs) -> dict[str, Array]:
        expected = EXPECTED[pairs.conclusion]
        before, after = (x.columns["verdict"] == 0 for x in (pairs.before, pairs.after))
        change = after.astype(int) - before
        outcomes = {
            "pairs": np.ones_like(before),
            "agree": (change == expected) & (before | after),
            "contradict": (change != expected) & (change != 0),
            "both_s": before & after,
            "both_u": ~before & ~after,
        }
        if self._draws:
            before, after = (x.columns["stable"] for x in (pairs.before, pairs.after))
            pooled = (before + after) / (2 * self._draws)
            noise = _STANDARD_ERRORS * np.sqrt(2 * self._draws * pooled * (1 - pooled))
            change = np.sign(after - before) * (abs(after - before) > noise)
            outcomes |= {"before": before, "after": after, "gain": change == expected}
            outcomes["loss"] = (change != expected) & (change != 0)
        return outcomes

    def _keep_if_smallest(self, pairs: _Pairs, index: int) -> None:
        name, members = pairs.conclusion, (pairs.before, pairs.after)
        after = pairs.after.web(index, f"Counterexample to {name}, after")
        if name in self._smallest and _size(self._smallest[name].after.web) <= _size(after):
            return
        before = pairs.before.web(index, f"Counterexample to {name}, before")
        verdicts = [VERDICTS[x.columns["verdict"][index]] for x in members]
        shares = [int(x.columns["stable"][index]) / self._draws for x in members if self._draws]
        self._smallest[name] = Counterexample(
            name,
            before=compile_web(before),
            after=compile_web(after),
            verdicts=(verdicts[0], verdicts[1]),
            shares=(shares[0], shares[1]) if shares else None,
        )

    def findings(self) -> Iterator[Finding]:
        """Each conclusion over all pairs, over adjacent ones, and by size of web."""
        for name, scopes in self._totals.items():
            for scope, total in scopes.items():
                draws = self._draws * total["pairs"]
                yield Finding(
                    name,
                    scope,
                    pairs=total["pairs"],
                    agree=total["agree"],
                    contradict=total["contradict"],
                    both_s=total["both_s"],
                    both_u=total["both_u"],
                    share_before=total["before"] / draws if draws else None,
                    share_after=total["after"] / draws if draws else None,
                    simulated_agree=total["gain"] if self._draws else None,
                    simulated_contradict=total["loss"] if self._draws else None,
                )

    def counterexamples(self) -> Iterator[Counterexample]:
        """The smallest for each conclusion that has one."""
        return (self._smallest[name] for name in EXPECTED if name in self._smallest)


def _size(web: FoodWeb | None) -> tuple[int, int]:
    assert web is not None
    return len(web.species), len(web.eats)


def _placed_pairs(record: Mapping[str, Any]) -> Iterator[_Pairs]:
    """Pairs of placements. A side effect that alters no link makes only a pair for the delay."""
    change, adjacent = record["change"], _adjacent(record["defence"], record["side"])
    every = np.arange(len(change))
    instant, delayed = (_placed(record, x, every) for x in ("instantaneous", "delayed"))
    yield _Pairs("delay", instant, delayed, adjacent)
    for (name, (before, after)), timing in product(_SIDE_EFFECTS.items(), TIMINGS):
        rows = np.flatnonzero((change == after) & (record[timing]["repeats"] == 0))
        # The suppression of a link is the row before its enhancement.
        partners = rows - 1 if before else records.alone(change)[rows]
        members = _placed(record, timing, partners), _placed(record, timing, rows)
        yield _Pairs(f"{name}-{timing}", *members, adjacent[rows])


def _placed(record: Mapping[str, Any], timing: str, rows: Array) -> _Members:
    def web(index: int, title: str) -> FoodWeb:
        fields = (int(record[key][rows[index]]) for key in webs.Placement._fields)
        return webs.assumptions(record["species"], webs.Placement(*fields), timing, title)

    return _Members({key: column[rows] for key, column in record[timing].items()}, web)


def _compound_pairs(record: Mapping[str, Any]) -> Iterator[_Pairs]:
    for contrast, part in zip(contrasts.COMPOUND, record["compound"], strict=True):
        for timing in TIMINGS:
            rows = part[timing]["rows"]
            before, after = (
                _Members(part[timing][stage], partial(_designed, record, rows, design, timing))
                for stage, design in (("before", contrast.before), ("after", contrast.after))
            )
            yield _Pairs(f"{contrast.conclusion}-{timing}", before, after, np.ones(len(rows), bool))


def _designed(
    record: Mapping[str, Any],
    rows: Array,
    design: contrasts.Design,
    timing: str,
    index: int,
    title: str,
) -> FoodWeb:
    return webs.designed(record["species"], rows[index].tolist(), design, timing, title)


def _adjacent(defence: Array, side: Array) -> Array:
    """Whether the links share a species, as each of the paper's side effects and its defence do."""
    ends = PREDATOR, PREY
    return np.any([a[defence] == b[side] for a in ends for b in ends], axis=0)
