"""The conclusions of the 2009 paper, tested as it argues them: on its webs, by their feedback."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from loopan.model import Cue, Feeding
from loopan.studies import contrasts

if TYPE_CHECKING:
    from loopan.studies.tables import Cell

MEASURES = ("feedback", "weight", "verdict")
"""The top feedback F_n (positive terms less negative ones), its weight wF_n, and the verdict."""


def _stability(cell: "Cell") -> dict[str, Fraction | int]:
    top = cell.stability.feedback[-1]
    weight = Fraction(top.net, top.absolute or 1)
    return {"feedback": -top.net, "weight": -weight, "verdict": cell.verdict == "S"}


class Pair(NamedTuple):
    """Two models of the tables that differ in one respect."""

    before: "Cell"
    after: "Cell"

    @property
    def changes(self) -> dict[str, int]:
        """By each of `MEASURES`, +1 for a step towards stability, −1 for one away, else 0."""
        before, after = map(_stability, self)
        return {key: (after[key] > before[key]) - (after[key] < before[key]) for key in MEASURES}

    @property
    def as_published(self) -> bool:
        """Whether the paper prints these same two verdicts."""
        return all(cell.agrees for cell in self)


@dataclass(frozen=True)
class Conclusion:
    """A conclusion's pairs, and what it `expects` of stability: +1, −1 or 0 for no change."""

    name: str
    expects: int
    pairs: tuple[Pair, ...]

    def count(self, measure: str, change: int) -> int:
        """The number of pairs with this change of stability, by one of `MEASURES`."""
        return sum(pair.changes[measure] == change for pair in self.pairs)

    @property
    def exceptions(self) -> tuple[Pair, ...]:
        """The pairs that gain or lose the verdict S against the conclusion."""
        return tuple(x for x in self.pairs if x.changes["verdict"] not in (0, self.expects))

    @property
    def holds(self) -> bool:
        """Whether some top feedback does as expected, and none changes in another way."""
        seen = {pair.changes["feedback"] for pair in self.pairs}
        return self.expects in seen and seen <= {0, self.expects}


def conclusions(cells: Mapping[str, "Cell"]) -> tuple[Conclusion, ...]:
    """Each conclusion with all the pairs of `cells` that bear on it."""
    found: dict[tuple[str, int], list[Pair]] = defaultdict(list)
    found["delay", -1] = list(_delays(cells))
    for contrast in (*contrasts.SIDE_EFFECTS, *contrasts.COMPOUND):
        found[contrast.conclusion, contrast.expects] += _pairs(contrast, cells.values())
    return tuple(Conclusion(*key, tuple(pairs)) for key, pairs in found.items())


def _cues(cell: "Cell") -> tuple[Cue, ...]:
    assert cell.stability.model.web is not None
    return cell.stability.model.web.cues


def _modified(cell: "Cell") -> list[Feeding]:
    links = (x for cue in _cues(cell) for x in (*cue.defends, *cue.suppresses, *cue.enhances))
    return list(dict.fromkeys(links))


def _delays(cells: Mapping[str, "Cell"]) -> Iterator[Pair]:
    for cell in cells.values():
        if cell.place.timing == "I" and _modified(cell):
            yield Pair(cell, cells[str(cell.place._replace(timing="D"))])


def _key(cell: "Cell", cues: Iterable[Cue]) -> Hashable:
    """What `cues` do in the row of `cell`. A second defended prey counts as a suppressed link,
    as in the paper's section 4.1.2."""
    effects = frozenset(
        (frozenset(x.releasers), frozenset(x.defends + x.suppresses), x.enhances) for x in cues
    )
    return cell.place.section, cell.place.timing, effects


def _pairs(contrast: contrasts.Contrast, cells: Iterable["Cell"]) -> list[Pair]:
    cells = list(cells)
    by_key = {_key(cell, _cues(cell)): cell for cell in cells}
    found = {}
    for cell in cells:
        links = _modified(cell)
        if len(links) != contrast.links or (contrast.one_prey and links[0].prey != links[1].prey):
            continue
        # Two columns of one row can hold the same model, so a cell stands for itself.
        known = by_key | {_key(cell, _cues(cell)): cell}
        before, after = (
            known.get(_key(cell, contrasts.cues(design, links)))
            for design in (contrast.before, contrast.after)
        )
        if before and after and (cell is before or cell is after):
            found[before.id, after.id] = Pair(before, after)
    return list(found.values())
