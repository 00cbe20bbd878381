"""Strengths at which a strongly connected block is not stable, built from the reason why."""

from collections import deque
from collections.abc import Iterator
from math import lcm

from loopan.counting import Matrix
from loopan.counting.structure import support
from loopan.criteria import sign_stability
from loopan.criteria.hurwitz import whole_is_stable

_MOST_DIGITS = 60


def unstable_case(matrix: Matrix) -> Matrix | None:
    """Whole numbers that are not stable, for any block that is not sign stable.

    A loop that is positive, or longer than two, is unstable once it is strong enough. Without
    one, the block is singular or has a part that can oscillate for ever.
    """
    loop = next(_unstable_loops(matrix), None)
    if loop is None:
        tuned = _tuned(matrix, set(sign_stability.undamped(matrix)))
        return None if whole_is_stable(tuned) else tuned
    strengths = [list(row) for row in matrix]
    for _ in range(_MOST_DIGITS):
        for i, j in zip(loop, [*loop[1:], loop[0]], strict=True):
            strengths[i][j] *= 10
        if not whole_is_stable(strengths):
            return strengths
    return None


def _unstable_loops(matrix: Matrix) -> Iterator[list[int]]:
    """Loops that are unstable on their own; each variable is affected by the next."""
    yield from ([i] for i, row in enumerate(matrix) if row[i] > 0)
    if pair := sign_stability.mutual_pair(matrix):
        yield list(pair)
    sources = support(matrix)
    for last, affecting in enumerate(sources):
        for first in affecting:
            paths, queue = {first: [first]}, deque([first])
            while queue and last not in paths:
                i = queue.popleft()
                for j in sources[i]:
                    if j not in paths and (i, j) != (first, last):
                        paths[j] = [*paths[i], j]
                        queue.append(j)
            if first != last and last in paths:
                yield paths[last]


def _tuned(tree: Matrix, white: set[int]) -> Matrix:
    """Strengths at which the `white` variables share one frequency and the others feel nothing.

    Each white variable swings with amplitude 1, a quarter turn from its white neighbours. On any
    other variable, the first white neighbour cancels the rest, which swing against it.
    """
    if not white:
        return tree
    beside = [[j for j in row if j in white] for row in support(tree)]
    frequency = lcm(*(len(beside[i]) for i in white))
    strengths = [list(row) for row in tree]
    for i, row in enumerate(beside):
        if i in white:
            for j in row:
                strengths[i][j] *= frequency // len(row)
        elif row:
            strengths[i][row[0]] *= len(row) - 1
    return strengths
