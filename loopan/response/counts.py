"""Counting the terms of predictions within a budget, and saying why if that cannot be done."""

import math
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from loopan import counting
from loopan.counting import Matrix
from loopan.errors import LimitError
from loopan.parameters import option
from loopan.progress import progress
from loopan.response.system import negated
from loopan.response.terms import Terms, total

Grid = tuple[tuple[Terms, ...], ...]
Item = TypeVar("Item")
Count = TypeVar("Count")

_ENOUGH_TO_JUDGE = 3


class Counter:
    """Runs counts on one budget. Past it they give None, and `notes` says why."""

    def __init__(self, seconds: float | None, memory: float | None) -> None:
        self._budget = counting.Budget(seconds, memory)
        self._seconds_left = self._budget.limit().seconds
        self.notes: tuple[str, ...] = ()

    def afresh(self) -> "Counter":
        """Another counter with the same budget, none of it spent."""
        return Counter(self._budget.seconds, self._budget.memory)

    def adjoint(self, matrix: Matrix, pattern: Matrix | None = None) -> Grid:
        """adj(−A). Entry [i][j] has a term for each in |A| without row j and column i.

        `pattern` takes the place of |A| where there are more links than have a sign.
        """
        nets = counting.adjugate(negated(matrix))
        (minors,) = self.each(counting.minor_permanents, [pattern or matrix])
        counts = zip(*minors, strict=True) if minors else [[None] * len(nets)] * len(nets)
        return tuple(tuple(map(Terms, *rows)) for rows in zip(nets, counts, strict=True))

    def each(
        self, count: Callable[[Item, counting.Budget], Count], items: Sequence[Item]
    ) -> Sequence[Count | None]:
        """`count` of every item, or of none."""
        if not self.notes:
            try:
                return self._in_turn(count, items)
            except LimitError as refusal:
                self.notes = (f"Terms are not counted, so there are net values only: {refusal}.",)
        return [None] * len(items)

    def _in_turn(
        self, count: Callable[[Item, counting.Budget], Count], items: Sequence[Item]
    ) -> list[Count]:
        """Give up early if even the quickest count so far is too slow for all that remain."""
        results: list[Count] = []
        quickest = math.inf
        with progress("Counting terms", len(items)) as meter:
            for done, item in enumerate(items):
                needed = quickest * (len(items) - done) if done >= _ENOUGH_TO_JUDGE else 0
                if needed >= self._seconds_left:
                    raise LimitError(
                        f"the {len(items):,} counts would take longer than the budget of "
                        f"{self._budget.limit().seconds:g} s. "
                        f"Allow more with {option('seconds')}"
                    )
                start = time.process_time()
                results.append(count(item, self._budget))
                taken = time.process_time() - start
                self._seconds_left -= taken
                quickest = min(quickest, taken)
                if len(items) > 1:  # a single count shows its own progress
                    meter.advance()
        return results


def overall_feedback(matrix: Matrix, adjoint: Grid) -> Terms:
    """F_n = −det(−A), expanded along the first row of A."""
    return total((a, row[0]) for a, row in zip(matrix[0], adjoint, strict=True) if a)
