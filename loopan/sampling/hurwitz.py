"""The quick test of stability: Hessenberg form, characteristic polynomial, Routh's table.

Draws are tested side by side, in lanes. Each coefficient carries a generous estimate of its
rounding error, and a draw whose answer such errors could change is found neither stable nor
unstable. A polynomial is two rows: its coefficients and their errors.
"""

from typing import NamedTuple

import numpy as np

from loopan.lowlevel import Lanes, lanes, light_kernel
from loopan.lowlevel.instructions import copysign, every, sqrt
from loopan.sampling.arrays import WIDTH, Flags, Floats, Integers, batches, load_batch

_ERROR = 1e-12
_TINY = 1e-290


class Findings(NamedTuple):
    """For each draw, whether it is surely stable, is surely unstable, and meets each criterion."""

    stable: Flags
    unstable: Flags
    meets_i: Flags
    meets_ii: Flags


def quick_test(draws: Floats, places: Integers, sizes: Integers) -> Findings:
    """Test each draw, which is a row of entries.

    Entry k lies in the block, row and column ``places[k]``; block b has ``sizes[b]`` variables.
    A coefficient or determinant within rounding of zero fails its criterion.
    """
    n, side = int(sizes.sum()), int(sizes.max()) + 1
    found = lanes(4, batches(draws), WIDTH, dtype=bool)
    room = lanes(len(places), WIDTH), *lanes(2, side, side, WIDTH), *lanes(3, 3, n + 2, WIDTH)
    # Rows of about unit length keep the coefficients of a high degree from overflowing.
    scale = float(np.sqrt(n / (np.square(draws[:1]).sum() or n)))
    _test(np.ascontiguousarray(draws, float), places, sizes, scale, found, *room)
    return Findings(*np.asarray(found).reshape(4, -1)[:, : len(draws)])


@light_kernel
def _test(
    draws: Floats,
    places: Integers,
    sizes: Integers,
    scale: float,
    found: Lanes,
    entries: Lanes,
    a: Lanes,
    minors: Lanes,
    block: Lanes,
    whole: Lanes,
    columns: Lanes,
) -> None:
    for batch in range(found.shape[1]):
        load_batch(draws, batch, entries)
        stable, unstable, degree = every(True, WIDTH), every(False, WIDTH), 0
        for b in range(len(sizes)):
            n = sizes[b]
            _fill(a, n, entries, places, b, scale)
            _hessenberg(a, n)
            _polynomial(a, n, minors, block)
            _routh(block, n, columns)
            positive = every(True, WIDTH)
            for k in range(1, n + 1):
                unstable |= block[0, k] + block[1, k] < 0
                unstable |= positive & (columns[0, k] + columns[1, k] < 0)
                positive &= columns[0, k] > columns[1, k]
            stable &= positive
            _multiply(whole, degree, block, n)
            degree += n
        found[0, batch] = stable
        found[1, batch] = unstable
        _routh(whole, degree, columns)
        _criteria(whole, degree, columns, found, batch)


def _fill(a: Lanes, n: int, entries: Lanes, places: Integers, block: int, scale: float) -> None:
    for i in range(n):
        for j in range(n):
            a[i, j] = 0
    for k in range(len(places)):
        if places[k, 0] == block:
            a[places[k, 1], places[k, 2]] = entries[k] * scale


def _hessenberg(a: Lanes, n: int) -> None:
    """Reduce `a` by Householder reflections, which need no pivoting and so suit every lane.

    The spare row n holds each reflection's vector.
    """
    for k in range(n - 2):
        square = every(0.0, WIDTH)
        for i in range(k + 1, n):
            a[n, i] = a[i, k]
            square += a[i, k] * a[i, k]
        norm = copysign(sqrt(square), a[k + 1, k])
        a[n, k + 1] = a[k + 1, k] + norm
        a[k + 1, k] = -norm
        weight = 1 / max(norm * a[n, k + 1], _TINY)
        for j in range(k + 1, n):
            dot = every(0.0, WIDTH)
            for i in range(k + 1, n):
                dot += a[n, i] * a[i, j]
            dot *= weight
            for i in range(k + 1, n):
                a[i, j] -= dot * a[n, i]
        for i in range(n):
            dot = every(0.0, WIDTH)
            for j in range(k + 1, n):
                dot += a[n, j] * a[i, j]
            dot *= weight
            for j in range(k + 1, n):
                a[i, j] -= dot * a[n, j]


def _polynomial(h: Lanes, n: int, minors: Lanes, out: Lanes) -> None:
    """det(λI − h) by La Budde's recurrence: row i of `minors` is for h's leading i by i part."""
    norm = every(0.0, WIDTH)
    minors[0, 0] = 1
    for i in range(n):
        for k in range(i + 1):
            minors[i + 1, k] = minors[i, k]
        minors[i + 1, i + 1] = 0
        chain = every(1.0, WIDTH)
        for back in range(i + 1):
            row = i - back
            factor = chain * h[row, i]
            for k in range(row + 1):
                place = k + back + 1
                minors[i + 1, place] -= factor * minors[row, k]
            norm = max(norm, abs(h[row, i]))
            if row:
                chain *= h[row, row - 1]
                norm = max(norm, abs(h[row, row - 1]))
    out[0, 0] = 1
    for k in range(1, n + 1):
        here, before = minors[n, k], minors[n, k - 1]
        out[0, k] = here
        out[1, k] = _ERROR * (abs(here) + norm * abs(before)) + _TINY


def _multiply(whole: Lanes, degree: int, factor: Lanes, n: int) -> None:
    """Multiply `whole`, of the given degree, by `factor`, of degree `n`."""
    whole[0, 0] = 1
    for k in range(degree + n, 0, -1):
        total, error = every(0.0, WIDTH), every(0.0, WIDTH)
        for j in range(n + 1):
            if 0 <= k - j <= degree:
                one, other = whole[0, k - j], factor[0, j]
                total += one * other
                error += abs(one) * factor[1, j] + abs(other) * whole[1, k - j]
        whole[0, k] = total
        whole[1, k] = error


def _routh(polynomial: Lanes, n: int, columns: Lanes) -> None:
    """The first column of Routh's table, whose entry k is Δ_k / Δ_(k−1), and its errors.

    Those come from two neighbours of the polynomial, at the corners of its box of errors that
    Kharitonov's theorem singles out.
    """
    for k in range(n + 1):
        c, error = polynomial[0, k], polynomial[1, k]
        columns[0, k] = c
        columns[1, k] = c + error * (1 - (k & 2))
        columns[2, k] = c + error * (1 - ((k + 1) & 2))
    for k in range(1, n - 1):
        for row in range(3):
            ratio = columns[row, k - 1] / columns[row, k]
            for j in range(k + 1, n, 2):
                columns[row, j] -= ratio * columns[row, j + 1]
    for k in range(n + 1):
        c = columns[0, k]
        columns[1, k] = 4 * (abs(columns[1, k] - c) + abs(columns[2, k] - c))


def _criteria(p: Lanes, n: int, columns: Lanes, found: Lanes, batch: int) -> None:
    """Whether c_1 … c_n are positive, and whether Δ_2 … Δ_(n−1) are."""
    first, second = every(True, WIDTH), every(True, WIDTH)
    for k in range(1, n + 1):
        first &= p[0, k] > p[1, k]
    if n > 2:  # Δ_2 comes from the coefficients, as Routh's table breaks down where Δ_1 is zero
        error = abs(p[0, 1]) * p[1, 2] + p[1, 1] * abs(p[0, 2]) + p[1, 3]
        second = p[0, 1] * p[0, 2] - p[0, 3] > error
    for k in range(3, n):
        second &= columns[0, k] > columns[1, k]
    found[2, batch] = first
    found[3, batch] = second
