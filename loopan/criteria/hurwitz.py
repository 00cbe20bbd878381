"""Hurwitz determinants of a polynomial, and the Routh–Hurwitz test of a matrix, exactly."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, islice, repeat

from flint import fmpq, fmpq_poly

from loopan import counting
from loopan.counting import submatrix
from loopan.errors import InputError


def hurwitz_matrix(coefficients: Sequence[int], size: int) -> list[list[int]]:
    """The leading `size` rows and columns of H, where ``H[i][j]`` is coefficient 2j − i + 1."""
    padded = [*repeat(0, size), *coefficients, *repeat(0, 2 * size)]
    return [padded[size + 1 - i : 3 * size + 1 - i : 2] for i in range(size)]


def hurwitz_determinants(coefficients: Sequence[int]) -> Iterator[int]:
    """Δ_1 … Δ_n of the polynomial with coefficients c_0 = 1, c_1 … c_n."""
    return islice(chain(_routh(coefficients), repeat(0)), len(coefficients) - 1)


def _routh(coefficients: Sequence[int]) -> Iterator[int]:
    """The leading minors of H up to the last that is not zero, in O(n²) operations.

    The rows of H are shifts of two rows, so eliminating it is Routh's scheme. Where a row of the
    scheme starts with s zeros, the next 2s − 1 minors vanish and 2s + 1 rows are used up at once.
    """
    upper, lower = fmpq_poly(list(coefficients[::2])), fmpq_poly(list(coefficients[1::2]))
    minor = fmpq(1)
    while lower:
        zeros = next(i for i in range(len(lower)) if lower[i])
        lower = lower.right_shift(zeros)
        if zeros:
            minor *= (-1) ** (zeros * (zeros + 1) // 2) * (upper[0] * lower[0]) ** zeros
            yield from repeat(0, 2 * zeros - 1)
            yield int(minor.p)
        minor *= lower[0]
        yield int(minor.p)
        for _ in range(zeros + 1):
            upper = (upper - lower * (upper[0] / lower[0])).right_shift(1)
        upper, lower = lower, upper


def is_stable(matrix: Sequence[Sequence[int | float | Fraction]]) -> bool:
    """Whether every eigenvalue of a rational matrix has a negative real part.

    This is the Routh–Hurwitz test without rounding: a float stands for its exact binary value.

    Parameters
    ----------
    matrix
        A square matrix of numbers, as a sequence of rows.

    Returns
    -------
    bool

    References
    ----------
    Gantmacher (1959), The Theory of Matrices, volume 2, chapter 15.

    Examples
    --------
    >>> is_stable([[Fraction(-1, 10**30), -1], [1, 0]]), is_stable([[0, -1], [1, 0]])
    (True, False)
    """
    try:
        entries = [[Fraction(entry) for entry in row] for row in matrix]
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"the matrix must hold finite real numbers: {error}") from error
    if not entries or any(len(row) != len(entries) for row in entries):
        raise InputError("the matrix must be square and have at least one row")
    scale = math.lcm(*(entry.denominator for row in entries for entry in row))
    whole = [
        [int(entry.numerator) * (scale // entry.denominator) for entry in row] for row in entries
    ]
    return whole_is_stable(whole)


def whole_is_stable(whole: counting.Matrix) -> bool:
    """`is_stable`, for a square matrix of Python's integers."""
    return all(
        determinant > 0
        for block in counting.blocks(whole)
        for determinant in hurwitz_determinants(counting.characteristic(submatrix(whole, block)))
    )
