"""Quick proofs that some strengths make a strongly connected block stable."""

import random
from typing import Any

from flint import fmpz_mat

from loopan.counting import Matrix, submatrix
from loopan.criteria.hurwitz import whole_is_stable

_LARGEST_NESTED = 80
_ORDERS = 8
_LARGEST_TRIED = 8
_TRIALS = 100
_SLOWEST = 400


def can_be_stable(matrix: Matrix) -> bool:
    """Whether stable strengths are proved to exist. False proves nothing."""
    if all(row[i] < 0 for i, row in enumerate(matrix)):  # strong self-limitation, by Gershgorin
        return True
    return _nested(matrix) is not None or _tried(matrix) is not None


def stable_case(matrix: Matrix) -> Matrix | None:
    """Stable strengths, found without floating point. They may span many orders of magnitude."""
    if found := _tried(matrix):
        return found
    nested = _nested(matrix)
    return nested and _slowed(*nested)


def at_other_speeds(matrix: Matrix) -> Matrix | None:
    """`matrix` made stable by scaling its rows, if an order for that is found.

    Any columns past the last row are scaled along.
    """
    square, generator = submatrix(matrix, range(len(matrix))), random.Random(0)
    orders = (_positive_order(square, generator) for _ in range(_ORDERS))
    order = next(filter(None, orders), None) if (-fmpz_mat(square)).det() > 0 else None
    return _slowed([list(row) for row in matrix], order) if order else None


def _positive_order(matrix: Matrix, generator: random.Random) -> list[int] | None:
    """An order in which each leading minor of −A is positive, grown at random.

    After each step of Bareiss's elimination, the diagonal holds the next minors to choose from.
    """
    indices, last = range(len(matrix)), 1
    minors: Any = -fmpz_mat(list(matrix))
    order: list[int] = []
    while choices := [i for i in indices if minors[i, i] > 0]:
        order.append(k := generator.choice(choices))
        column = fmpz_mat([[minors[i, k]] for i in indices])
        row = fmpz_mat([[minors[k, j] for j in indices]])
        minors, last = (minors * minors[k, k] - column * row) / last, minors[k, k]
    return order if len(order) == len(matrix) else None


def _tried(matrix: Matrix) -> Matrix | None:
    """Equal strengths and, in a small block, some random ones."""
    if len(matrix) > _LARGEST_NESTED:
        return None
    generator, trial = random.Random(0), matrix
    for _ in range(_TRIALS if len(matrix) <= _LARGEST_TRIED else 1):
        if whole_is_stable(trial):
            return trial
        trial = [[sign and sign << generator.randrange(8) for sign in row] for row in matrix]
    return None


def _nested(matrix: Matrix) -> tuple[list[list[int]], list[int]] | None:
    """Strengths, and an order of the variables in which each leading minor of −A is positive.

    Slowing down the later variables then makes the block stable (Fisher and Fuller 1958,
    Proceedings of the Cambridge Philosophical Society 54: 417–425).
    """
    size = len(matrix)
    limited = [i for i in range(size) if matrix[i][i] < 0]
    if not limited or len(limited) < size > _LARGEST_NESTED:
        return None
    generator = random.Random(0)
    for attempt in range(_ORDERS):
        strengths = [list(row) for row in matrix]
        for i in limited:
            strengths[i][i] = -generator.randint(1, 4) * sum(map(abs, matrix[i]))
        # A variable that limits itself can join at any time, and sometimes must wait.
        order = (
            generator.sample(limited, generator.randint(1, len(limited))) if attempt else limited
        )
        rest = [i for i in generator.sample(range(size), size) if i not in order]
        while rest and (joined := _join(strengths, order, rest)) is not None:
            order = [*order, joined]
            rest.remove(joined)
        if not rest:
            return strengths, order
    return None


def _join(strengths: list[list[int]], order: list[int], rest: list[int]) -> int | None:
    """One of `rest` whose feedback through `order` is negative, once links are strengthened."""
    inverse: Any = (-fmpz_mat(submatrix(strengths, order))).inv()
    for v in rest:
        sources = [(k, j) for k, j in enumerate(order) if strengths[v][j]]
        targets = [(k, i) for k, i in enumerate(order) if strengths[i][v]]
        routes = [(inverse[a, b], j, i) for a, j in sources for b, i in targets]
        terms = [(strengths[v][j] * x * strengths[i][v], j, i) for x, j, i in routes]
        least, source, target = min(terms, default=(0, v, v))
        if least >= 0 and strengths[v][v] >= 0:
            continue
        while (
            strengths[v][v] + sum(strengths[v][j] * x * strengths[i][v] for x, j, i in routes) >= 0
        ):
            if least < 0:
                strengths[v][source] *= 2
                strengths[target][v] *= 2
            else:
                strengths[v][v] *= 2
        return v
    return None


def _slowed(strengths: list[list[int]], order: list[int]) -> Matrix | None:
    """Speed up the earlier variables, as each one joins, until together they are stable."""
    for count in range(1, len(order) + 1):
        for _ in range(_SLOWEST):
            if whole_is_stable(submatrix(strengths, order[:count])):
                break
            for i in order[: count - 1]:
                strengths[i] = [4 * x for x in strengths[i]]
        else:
            return None
    return strengths
