"""Rigorous bounds on permanents that are too costly to count.

Floats choose a scaling. The bound that it gives is then worked out in integers and in ball
arithmetic, and holds whether the scaling was a good one or not.
"""

from collections import Counter
from functools import cache
from itertools import pairwise
from math import factorial, prod
from operator import mul

from flint import arb, fmpz

from loopan.counting import plain
from loopan.counting.structure import Matrix, checked, factors, fill, support

_EXACT = 10
_BITS = 30
_ONE = 1 << _BITS


def permanent_bounds(matrix: Matrix) -> tuple[int, int]:
    """Integers low ≤ permanent(abs(A)) ≤ high, in polynomial time, for entries of any size.

    Below is Bethe's permanent (Schrijver 1998; Gurvits 2011), above the extension of Brégman's
    bound by Soules (2003). Both are 0 if the permanent is, and neither is otherwise.

    >>> low, high = permanent_bounds([[1] * 12] * 12)
    >>> low <= 479_001_600 <= high < 10 * low
    True
    """
    matrix = checked(matrix)
    if (parts := factors(matrix)) is None:
        return 0, 0
    pairs = [_indecomposable_bounds(part) for part in parts]
    return prod(low for low, _ in pairs), prod(high for _, high in pairs)


def ceiling_bits(matrix: Matrix) -> int:
    """Enough bits for the permanent of a non-negative matrix and of any of its minors.

    Soules's bound is a product over the rows. No factor is below 1, or grows if a column goes.
    """
    rows = [sorted(filter(None, row), reverse=True) for row in matrix]
    steps = _steps(max(map(len, rows)))
    row_bounds = (sum(map(mul, row, steps)) or _ONE for row in rows)
    return prod(row_bounds).bit_length() - _BITS * len(matrix)


def _indecomposable_bounds(matrix: Matrix) -> tuple[int, int]:
    if len(matrix) <= _EXACT:
        exact = plain.tiny_permanent(matrix)
        return exact, exact
    from loopan.counting import scaling

    logs = scaling.logarithms(matrix)
    balanced = scaling.balance(logs)
    steps = [step / _ONE for step in _steps(len(matrix))]
    return (
        _bethe(matrix, scaling.bethe_shares(logs, balanced, _ONE)),
        _soules(matrix, scaling.soules_factors(logs, balanced, steps)),
    )


def _bethe(matrix: Matrix, shares: list[dict[int, int]]) -> int:
    """Π (a/p)^p (1 − p)^(1 − p), rounded down, once `shares` are made doubly stochastic."""
    fill(shares, support(matrix), _ONE)
    powers: Counter[int] = Counter()
    for j, column in enumerate(shares):
        for i, share in column.items():
            powers[matrix[i][j]] += share
            powers[share] -= share
            powers[_ONE - share] += _ONE - share
            powers[_ONE] += 2 * share - _ONE
    logarithm = sum((arb(base).log() * power for base, power in powers.items() if base), arb(0))
    mantissa, exponent = (logarithm / _ONE).exp().lower().man_exp()
    return max(_shifted_up(int(mantissa), int(exponent)), 1)


def _soules(matrix: Matrix, logs: list[float]) -> int:
    """Π_i Σ_k (k-th largest of row i) (γ_k − γ_(k−1)), with column j scaled by about 2^logs[j]."""
    least = min(logs)
    scales = [(int(2 ** ((x - least) % 1 + 20)), int(x - least)) for x in logs]
    steps = _steps(len(matrix))
    high, exponent = 1, 0
    for row in matrix:
        scaled = [(a * m, e) for a, (m, e) in zip(row, scales, strict=True) if a]
        cut = max(a.bit_length() + e for a, e in scaled) - 2 * _BITS
        entries = sorted((_shifted_up(a, e - cut) for a, e in scaled), reverse=True)
        high *= sum(map(mul, entries, steps))
        exponent += cut - _BITS
    high = _shifted_up(high, exponent - sum(e for _, e in scales))
    return high // prod(m for m, _ in scales)


def _steps(size: int) -> list[int]:
    return [b - a for a, b in pairwise(map(_gamma, range(size + 1)))]


@cache
def _gamma(k: int) -> int:
    """(k!)^(1/k) in fixed point, rounded up."""
    return int(fmpz((factorial(k) << _BITS * k) - 1).root(k)) + 1 if k else 0


def _shifted_up(value: int, exponent: int) -> int:
    """value · 2^exponent, rounded up."""
    return value << exponent if exponent >= 0 else -(-value >> -exponent)
