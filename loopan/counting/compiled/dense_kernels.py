"""The terms of Glynn's formula modulo one prime. `counting.glynn` proves that none overflows.

Each lane has its own signs for the first few rows. The next rows take all their signs in the order
of a Gray code, so that one step turns one row over (Nijenhuis and Wilf 1978, Combinatorial
Algorithms, chapter 23). The other rows keep theirs throughout a call.
"""

from typing import Any, NamedTuple

from loopan.counting.compiled.residues import reduced
from loopan.lowlevel import kernel
from loopan.lowlevel.instructions import every, run_of, trailing_zeros, unrolled

COLUMNS_AT_ONCE = 8
"""`Walk.entries` and `Walk.sums` have a multiple of this many columns."""


class Walk(NamedTuple):
    """The signs of the rows, and the column sums under them. Spare columns have the sum 1."""

    entries: Any
    lane_signs: Any
    """For each row, its sign in each lane; 1 if it is the same in all, and 0 for a spare column."""
    lane_sums: Any
    """What the rows that differ by lane add to each column."""
    signs: Any
    sums: Any
    """The signs of the other rows, and what they add to each column. Both change with each step."""
    first_row: int
    """The first row that turns."""
    steps: int
    """A power of two, at least 2. After that many, the signs are as they were."""


@kernel
def add_permanent(walk: Any, modulus: Any, total: Any, *, group: int) -> None:
    """total[0] = Σ (−1)^step Π_j s_j."""
    sign = 1.0
    for step in range(walk.steps):
        product = every(sign, len(total[0]))
        for first in range(0, len(walk.lane_sums), group):
            product = reduced(product * _product(_column_sums(walk, first, group)), modulus)
        total[0] = reduced(total[0] + product, modulus)
        _turn_over(walk, _row_after(walk, step))
        sign = -sign


@kernel
def add_levels(walk: Any, modulus: Any, totals: Any, product: Any, *, group: int) -> None:
    """totals = Σ Π_j (1 + δ_j s_j x), but for its constant term.

    A polynomial has the coefficient of x^k at `group` + k, after zeros. `product` starts as 1.
    """
    last = len(walk.lane_sums) - group
    for step in range(walk.steps):
        for first in range(0, last, group):
            _multiply(product, first, _group_polynomial(walk, first, group), modulus, None)
        _multiply(product, last, _group_polynomial(walk, last, group), modulus, totals)
        _turn_over(walk, _row_after(walk, step))


def _group_polynomial(walk: Any, first: int, group: int) -> Any:
    polynomial = [1.0]
    for j in unrolled(group):
        own_sign = walk.lane_signs[first + j] * walk.signs[first + j]
        polynomial = _times_binomial(polynomial, own_sign * _column_sum(walk, first + j))
    return polynomial


def _multiply(product: Any, degree: int, factor: Any, modulus: Any, totals: Any) -> None:
    """Multiply `product` by `factor` in place, or else add the result to `totals`."""
    group = len(factor) - 1
    for power in unrolled(1, group + 1):
        product[group + degree + power] = 0.0
    for k in range(degree + 2 * group, group, -1):
        coefficient = product[k]
        for power in unrolled(1, group + 1):
            coefficient += factor[power] * product[k - power]
        if totals is None:
            product[k] = reduced(coefficient, modulus)
        else:
            totals[k] = reduced(totals[k] + coefficient, modulus)


def _times_binomial(polynomial: Any, slope: Any) -> Any:
    """`polynomial` · (1 + `slope` x), lowest coefficient first."""
    inner = [polynomial[k] + slope * polynomial[k - 1] for k in unrolled(1, len(polynomial))]
    return [polynomial[0], *inner, slope * polynomial[-1]]


@kernel
def add_minors(walk: Any, modulus: Any, totals: Any, turns: Any, kept: Any, *, group: int) -> None:
    """totals[j] = Σ (−1)^step Π_(k≠j) s_k. With δ_i in each term, it is totals[j] + 2 turns[i, j].

    That is summation by parts: when row i turns over, it takes the totals so far, under its old
    sign. So a step costs time for each column, and not for each entry.
    """
    groups, width = len(walk.lane_sums) // group, len(totals[0])
    sign = 1.0
    for step in range(walk.steps):
        before = every(sign, width)
        for g in range(groups):
            own = _product(_column_sums(walk, g * group, group))
            kept[g, 0], kept[g, 1] = before, own
            before = reduced(before * own, modulus)

        row, after = _row_after(walk, step), every(1.0, width)
        old_sign, taken = walk.signs[row], turns[row - walk.first_row]
        for g in range(groups - 1, -1, -1):
            other_groups = reduced(kept[g, 0] * after, modulus)
            after = reduced(after * kept[g, 1], modulus)
            terms = _each_left_out(other_groups, _column_sums(walk, g * group, group))
            for j in unrolled(group):
                total = reduced(totals[g * group + j] + terms[j], modulus)
                totals[g * group + j] = total
                taken[g * group + j] += old_sign * total
        _turn_over(walk, row)
        sign = -sign


def _each_left_out(scale: Any, factors: Any) -> Any:
    """`scale` times all the `factors` but one, for each one."""
    heads, tails = [scale], [1.0]
    for j in unrolled(1, len(factors)):
        heads = [*heads, heads[-1] * factors[j - 1]]
        tails = [tails[0] * factors[-j], *tails]
    return [heads[j] * tails[j] for j in unrolled(len(factors))]


def _column_sum(walk: Any, column: int) -> Any:
    return walk.lane_sums[column] + walk.sums[column]


def _column_sums(walk: Any, first: int, count: int) -> Any:
    return [_column_sum(walk, first + j) for j in unrolled(count)]


def _product(factors: Any) -> Any:
    product = factors[0]
    for factor in factors[1:]:
        product = product * factor
    return product


def _row_after(walk: Any, step: int) -> Any:
    """The row that turns over after `step`. The last step closes the Gray code's cycle."""
    return walk.first_row + trailing_zeros(step + 1 | walk.steps >> 1)


def _turn_over(walk: Any, row: int) -> None:
    change = -2.0 * walk.signs[row]
    walk.signs[row] = -walk.signs[row]
    for first in range(0, len(walk.sums), COLUMNS_AT_ONCE):
        entries = run_of(walk.entries[row], first, COLUMNS_AT_ONCE)
        run_of(walk.sums, first, COLUMNS_AT_ONCE)[0] += change * entries[0]
