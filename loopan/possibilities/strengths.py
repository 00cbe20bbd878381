"""Stable strengths at which one block responds with given signs.

Choosing units for the variables makes every response ±1 or 0. A row then balances when its
positive and its negative terms have the same sum, which is easy to arrange. Links from other
blocks have no bearing on stability, so they count as one term for each way that they push.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from loopan.counting import Matrix
from loopan.criteria.hurwitz import whole_is_stable
from loopan.criteria.stable_cases import at_other_speeds, stable_case
from loopan.sampling.arrays import Floats
from loopan.sampling.tuning import tuned

_CONTRASTS = (1, 4, 16, 256, 4**8)
_START_CONTRAST = 4.0
_MOST_DIGITS = 15


class Task(NamedTuple):
    """The rows of a block. Two further columns say whether it is pushed up, and down."""

    signs: tuple[tuple[int, ...], ...]
    response: tuple[int, ...]

    @property
    def block(self) -> Matrix:
        """The signs of the block's own links."""
        return [row[:-2] for row in self.signs]

    @property
    def terms(self) -> list[list[int]]:
        """The sign of each link times that of its source's response."""
        sources = (*self.response, 1, 1)
        return [[a * x for a, x in zip(row, sources, strict=True)] for row in self.signs]


def strengths(task: Task, strong: Matrix, rng: np.random.Generator, runs: int) -> Matrix | None:
    """Whole numbers for `task` that balance every row and are stable, both exactly.

    `strong` marks the terms to favour. If self-limitation leads every row, they alone make a
    triangular matrix, and favouring them enough is stable. Otherwise it may do to change the speeds
    of the variables, which keeps the balance. The last resort is a search, of so many `runs`.
    """
    terms = task.terms

    def balanced(sizes: Matrix) -> Matrix:
        return [_balanced(*row) for row in zip(sizes, task.signs, terms, strict=True)]

    favoured = []
    for contrast in _CONTRASTS:
        favoured.append(balanced([[contrast if x else 1 for x in row] for row in strong]))
        if _is_stable(favoured[-1]):
            return favoured[-1]
    if not any(task.response) and (found := stable_case(task.block)):
        return [[*row, 0, 0] for row in found]
    if found := next(filter(None, map(at_other_speeds, favoured)), None):
        return found
    rounded = (
        np.ceil(fine / fine.max() * 10**digits).astype(np.int64).tolist()
        for fine in _searched(task, strong, rng, runs)
        for digits in range(1, _MOST_DIGITS + 1)
    )
    return next(filter(_is_stable, map(balanced, rounded)), None)


def _is_stable(rows: Matrix) -> bool:
    return whole_is_stable([row[:-2] for row in rows])


def _balanced(sizes: Sequence[int], signs: Sequence[int], terms: Sequence[int]) -> list[int]:
    """A row of entries, in which the largest term on the lighter side makes up the difference."""
    sizes = list(sizes)
    if excess := sum(size * term for size, term in zip(sizes, terms, strict=True)):
        lighter = [j for j, term in enumerate(terms) if term * excess < 0]
        sizes[max(lighter, key=sizes.__getitem__)] += abs(excess)
    return [size * sign for size, sign in zip(sizes, signs, strict=True)]


def _searched(task: Task, strong: Matrix, rng: np.random.Generator, runs: int) -> Iterator[Floats]:
    """Magnitudes that balance and are stable, as far as floats can tell."""
    signs, terms = np.array(task.signs), np.array(task.terms)
    rows, columns = np.nonzero(signs)

    def magnitudes(values: Floats) -> Floats:
        sizes = np.zeros((len(values), *signs.shape))
        sizes[:, rows, columns] = values
        up, down = ((sizes * (terms == way)).sum(axis=2, keepdims=True) for way in (1, -1))
        ratio = np.divide(down, up, out=np.ones_like(up), where=up > 0)
        return sizes * ratio ** (terms / 2)

    def matrices(values: Floats) -> Floats:
        return (magnitudes(values) * signs)[:, :, :-2]

    start = np.where(np.array(strong)[rows, columns], _START_CONTRAST, 1 / _START_CONTRAST)
    for values in tuned(matrices, start, rng, runs):
        yield magnitudes(values[None])[0]
