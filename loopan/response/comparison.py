"""What a change to a model does to its verdict and to each prediction."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import or_
from typing import NamedTuple

from loopan import criteria
from loopan.errors import InputError, listing, unknown
from loopan.loading import ModelLike, load_directed
from loopan.model import Link, Model
from loopan.response import doubts
from loopan.response.checks import two_names
from loopan.response.prediction import Prediction, press
from loopan.response.terms import Terms
from loopan.result import Result

CHANGES = ("reversed", "weakened", "reinforced", "new", "lost", "unchanged")


class Change(NamedTuple):
    """One prediction in two models. `kind` is one of `CHANGES`."""

    pressed: str
    affected: str
    before: Terms
    after: Terms
    kind: str


class LinkChange(NamedTuple):
    """A link whose sign differs between two models; 0 where a model has no such signed link."""

    source: str
    target: str
    before: int
    after: int


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """Two models side by side. ``comparison[affected, pressed]`` gives one `Change`."""

    nodes: tuple[str, ...]
    """The variables that the models share, in the order of the first."""
    links: tuple[LinkChange, ...]
    stability: tuple[criteria.Stability, criteria.Stability]
    predictions: tuple[Prediction, Prediction]
    changes: tuple[Change, ...]
    notes: tuple[str, ...]

    @property
    def added(self) -> tuple[str, ...]:
        """The variables of the second model only."""
        return tuple(x for x in self.predictions[1].nodes if x not in self.nodes)

    @property
    def removed(self) -> tuple[str, ...]:
        """The variables of the first model only."""
        return tuple(x for x in self.predictions[0].nodes if x not in self.nodes)

    @cached_property
    def tally(self) -> dict[str, int]:
        """How many predictions there are of each kind of change."""
        return {kind: sum(x.kind == kind for x in self.changes) for kind in CHANGES}

    @cached_property
    def _by_names(self) -> dict[tuple[str, str], Change]:
        return {(change.affected, change.pressed): change for change in self.changes}

    def __getitem__(self, names: tuple[str, str]) -> Change:
        for name in two_names(names):
            if name not in self.nodes:
                raise unknown("shared variable", name, self.nodes)
        return self._by_names[names]

    def __repr__(self) -> str:
        before, after = (judged.verdict for judged in self.stability)
        changed = len(self.changes) - self.tally["unchanged"]
        return f"<Comparison: {before} to {after}, {changed} predictions changed>"


def compare(
    before: ModelLike,
    after: ModelLike,
    *,
    seconds: float | None = None,
    memory: float | None = None,
) -> Comparison:
    """Compare two models' verdicts, and their predictions for the variables with shared names.

    A prediction is ``reversed`` if its net count changes sign. Otherwise it is ``reinforced`` or
    ``weakened`` as its weight, or at equal weights its net count, grows or shrinks in size. It is
    ``new`` or ``lost`` if one model gives it no terms, and ``unchanged`` if none of this applies
    or no changed link lies on the way from the press to the response.

    Parameters
    ----------
    before, after : ModelLike
        The two models, each anything that `load` reads.
    seconds, memory
        As in `press`, for each of the four analyses.

    Returns
    -------
    Comparison
        Both verdicts, the links that differ, and what becomes of each prediction.

    References
    ----------
    Dambacher, Li and Rossignol (2002), Ecology 83: 1372–1385, for the weights.

    Examples
    --------
    >>> chain = "grass *-> hare; hare *-> lynx; grass -* grass"
    >>> result = compare(chain, chain + "; lynx -* lynx")
    >>> result["hare", "grass"].kind, result["grass", "grass"].kind
    ('new', 'unchanged')
    """
    first, second = models = load_directed(before), load_directed(after)
    nodes = tuple(name for name in first.nodes if name in second.nodes)
    if not nodes:
        raise InputError(
            "the models share no variable, and variables are matched by name: the first has "
            f"{listing(first.nodes, 4)}, the second {listing(second.nodes, 4)}"
        )
    was, now = (criteria.stability(model, seconds=seconds, memory=memory) for model in models)
    old, new = (press(model, seconds=seconds, memory=memory) for model in models)
    links = tuple(_link_changes(first, second))
    touched = _touched(first, links) | _touched(second, links)
    changes = []
    for pressed in nodes:
        for affected in nodes:
            pair = old[affected, pressed], new[affected, pressed]
            kind = classify(*pair) if (pressed, affected) in touched else "unchanged"
            changes.append(Change(pressed, affected, *pair, kind))
    notes = _notes((*old.notes, *was.notes), (*new.notes, *now.notes))
    return Comparison(nodes, links, (was, now), (old, new), tuple(changes), notes)


def classify(before: Terms, after: Terms) -> str:
    """The kind of change from one prediction to another; by net counts if terms are not counted."""
    was, remains = (bool(x.absolute or x.net) for x in (before, after))
    if was != remains and 0 in (before.absolute, after.absolute):
        return "new" if remains else "lost"
    if before.net * after.net < 0:
        return "reversed"
    weighed = before.absolute and after.absolute
    old, new = ((abs(x.weighted or 0) if weighed else 0, abs(x.net)) for x in (before, after))
    return "unchanged" if old == new else "reinforced" if new > old else "weakened"


def _link_changes(first: Model, second: Model) -> Iterator[LinkChange]:
    def sign(link: Link | None) -> int:
        return (link and link.sign) or 0

    for ends in dict.fromkeys((x.source, x.target) for x in (*first.links, *second.links)):
        if (old := sign(first.link(*ends))) != (new := sign(second.link(*ends))):
            yield LinkChange(*ends, old, new)


def _touched(model: Model, links: tuple[LinkChange, ...]) -> set[tuple[str, str]]:
    """The (pressed, affected) pairs with a changed link on some walk from one to the other.

    The rest of the model only multiplies a prediction and the overall feedback by one factor.
    """
    reach = doubts.reach(model.matrix)
    changed = [
        (model.index(x.source), model.index(x.target))
        for x in links
        if (link := model.link(x.source, x.target)) and link.sign
    ]
    pairs = set()
    for pressed, bits in zip(model.nodes, reach, strict=True):
        beyond = reduce(or_, (reach[target] for source, target in changed if bits >> source & 1), 0)
        pairs |= {(pressed, name) for i, name in enumerate(model.nodes) if beyond >> i & 1}
    return pairs


def _notes(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
    def owner(note: str) -> str:
        return "Before" if note not in second else "After" if note not in first else "Both models"

    return tuple(f"{owner(note)}: {note}" for note in dict.fromkeys((*first, *second)))
