"""The linear program behind a certificate: a sum of polynomials that has no positive term."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from flint import fmpq, fmpz_mat

Column = Mapping[Any, int]
"""A polynomial: the coefficient of each of its terms."""

_MOST_PIVOTS = 2000
LARGEST_EXACT = 120
_SOLVER_SECONDS = 5


def multipliers(columns: Sequence[Column], most: int) -> dict[int, int] | None:
    """Positive whole weights for some of `columns`, whose weighted sum has no positive term.

    None if there are none, or if more than `most` columns could take part.
    """
    chosen = _useful(columns)
    if len(chosen) > most:
        return None
    if len(chosen) > LARGEST_EXACT:
        chosen = [chosen[k] for k in _used_in_floats([columns[k] for k in chosen])]
    weights = _simplex([columns[k] for k in chosen]) if chosen else None
    return weights and {chosen[k]: weight for k, weight in weights.items()}


def _useful(columns: Sequence[Column]) -> list[int]:
    """The columns that remain once those with a positive term that nothing cancels are dropped."""
    kept = list(range(len(columns)))
    while True:
        negative = {term for k in kept for term, x in columns[k].items() if x < 0}
        useful = [k for k in kept if negative.issuperset(columns[k])]
        if useful == kept:
            return kept
        kept = useful


def _positive_terms(columns: Sequence[Column]) -> list[Hashable]:
    return sorted({term for column in columns for term, x in column.items() if x > 0})


def _used_in_floats(columns: Sequence[Column]) -> list[int]:
    """The few columns that HiGHS uses, which leaves little for the exact method to do."""
    from scipy.optimize import linprog
    from scipy.sparse import dok_array

    rows = {term: i for i, term in enumerate(_positive_terms(columns), 1)}
    matrix = dok_array((len(rows) + 1, len(columns)))
    for k, column in enumerate(columns):
        matrix[0, k] = -1  # the weights add up to 1 or more
        for term in column.keys() & rows.keys():
            matrix[rows[term], k] = column[term]
    sizes = [len(column) for column in columns]
    found = linprog(sizes, matrix, [-1] + [0] * len(rows), options={"time_limit": _SOLVER_SECONDS})
    return [k for k, weight in enumerate(found.x) if weight > 0] if found.success else []


def _simplex(columns: Sequence[Column]) -> dict[int, int] | None:
    """Raise the sum of the weights while no term exceeds a bound; a way without end is the answer.

    This is the simplex method with integer pivoting (Edmonds 1967, Journal of Research of the
    National Bureau of Standards 71B: 241–245). Unequal bounds keep it from stalling.
    """
    terms = _positive_terms(columns)
    height, width = len(terms), len(columns)
    rows = [[*(x.get(term, 0) for x in columns), height + i] for i, term in enumerate(terms)]
    tableau: Any = fmpz_mat([*rows, [-1] * width + [0]])
    divisor = 1
    across, down = list(range(width)), list(range(width, width + height))  # weights, then slacks
    for _ in range(_MOST_PIVOTS):
        gain, j = min((tableau[height, j], j) for j in range(width))
        if gain >= 0:
            break
        column = [tableau[i, j] for i in range(height + 1)]
        limits = [(fmpq(tableau[i, width], x), i) for i, x in enumerate(column) if x > 0]
        if not limits:
            ray = zip([across[j], *down], [divisor, *(-x for x in column)], strict=False)
            weights = {k: int(weight) for k, weight in ray if k < width and weight}
            common = math.gcd(*weights.values())
            return {k: weights[k] // common for k in sorted(weights)}
        _, i = min(limits)
        row, pivot = [tableau[i, k] for k in range(width + 1)], column[i]
        column[i], row[j] = pivot - divisor, pivot + divisor  # so one product updates everything
        tableau = (tableau * pivot - fmpz_mat(height + 1, 1, column) * fmpz_mat([row])) / divisor
        across[j], down[i], divisor = down[i], across[j], pivot
    return None
