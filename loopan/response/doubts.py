"""The links that may be absent or have either sign, and the responses that they can touch."""

from collections.abc import Callable, Iterable
from functools import cached_property

from loopan.counting import Matrix
from loopan.model import Link, Model


def may_be_absent(link: Link) -> bool:
    """Whether the model leaves it open that `link` is there at all."""
    return link.uncertain or link.inclusion not in (None, 1) or link.range == (0, 0)


def reach(matrix: Matrix) -> list[int]:
    """For each variable, a bit for itself and for each one that it affects by some path.

    Warshall (1962), Journal of the ACM 9: 11–12.
    """
    columns = enumerate(zip(*matrix, strict=True))
    reached = [1 << j | sum(1 << i for i, a in enumerate(column) if a) for j, column in columns]
    for k in range(len(reached)):
        reached = [bits | reached[k] if bits >> k & 1 else bits for bits in reached]
    return reached


class Doubts:
    """What a model leaves open. If `all_present`, that is only its unknown signs."""

    def __init__(self, model: Model, all_present: bool = False) -> None:
        self.model = model
        self.unknown = [link for link in model.links if link.sign is None]
        self.optional = [x for x in model.links if may_be_absent(x) and not all_present]
        self.links = tuple(dict.fromkeys([*self.unknown, *self.optional]))

    @cached_property
    def possible(self) -> Matrix:
        """1 for each link that may be there."""
        return self._pattern(lambda link: True)

    @cached_property
    def sure(self) -> Matrix:
        """1 for each link that is there and has a known sign."""
        doubtful = set(self.links)
        return self._pattern(lambda link: link not in doubtful)

    def _pattern(self, wanted: Callable[[Link], bool]) -> Matrix:
        rows = [[0] * len(self.model) for _ in self.model.nodes]
        for link in filter(wanted, self.model.links):
            rows[self.model.index(link.target)][self.model.index(link.source)] = 1
        return rows

    @cached_property
    def _reach(self) -> list[int]:
        return reach(self.possible)

    def between(self, pressed: Iterable[str], affected: str) -> tuple[Link, ...]:
        """The doubtful links on a way from a press to a response; those of unknown sign first."""
        index = self.model.index
        starts, end = [index(name) for name in pressed], index(affected)
        return tuple(
            link
            for link in self.links
            if self._reach[index(link.target)] >> end & 1
            and any(self._reach[start] >> index(link.source) & 1 for start in starts)
        )
