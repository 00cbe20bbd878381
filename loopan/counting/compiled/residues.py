"""Integers as their residues modulo primes, and back by Chinese remaindering.

Residues lie either side of 0, and are held in floats, which vector units multiply fastest. Each
kernel keeps its numbers within 2^53, where a float64 holds every integer: nothing is rounded.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

_ROUNDER = 1.5 * 2.0**52
"""Floats of this size are whole numbers, so adding it and taking it away again rounds."""


def reduced(number: Any, modulus: Any) -> Any:
    """For kernels: a small residue of the integer `number`, x. `modulus` holds p and 1 / p.

    Let |x| + p // 2 + 3 ≤ 2^53 and p ≥ 5. The quotient has two roundings of 2^−53 each, or one if
    it is fused, so it is within 3 / p of x / p before it is made whole. Then its product with p is
    within p / 2 + 3 of x, and so at most 2^53: that product and the difference are exact.
    """
    prime, reciprocal = modulus
    quotient = number * reciprocal + _ROUNDER - _ROUNDER
    return number - quotient * prime


def primes_for(bits: int, ceiling: int, multiple: int = 1) -> list[int]:
    """The largest primes up to `ceiling` whose product exceeds 2^bits; a `multiple` of them."""
    primes: list[int] = []
    product, candidate = fmpz(1), (ceiling - 1) | 1
    while product.bit_length() <= bits or len(primes) % multiple:
        if fmpz(candidate).is_prime():
            primes.append(candidate)
            product *= candidate
        candidate -= 2
    return primes


def split(values: Sequence[int], primes: Sequence[int]) -> NDArray[np.float64]:
    """A row of residues for each value."""
    known = {value: [(value % p + p // 2) % p - p // 2 for p in primes] for value in set(values)}
    return np.array([known[value] for value in values], np.float64).reshape(-1, len(primes))


def join(rows: Iterable[Iterable[float]], primes: Sequence[int]) -> list[int]:
    """For each row, the least non-negative integer that has those residues.

    Neighbouring moduli are merged in pairs, by Garner's formula (Knuth, The Art of Computer
    Programming, volume 2, section 4.3.2).
    """
    values = [[fmpz(int(residue)) for residue in row] for row in rows]
    moduli = [fmpz(prime) for prime in primes]
    while len(moduli) > 1:
        for i in reversed(range(0, len(moduli) - 1, 2)):
            first, second = moduli[i : i + 2]
            inverse = pow(first, -1, second)
            for row in values:
                multiple = (row[i + 1] - row[i]) * inverse % second
                row[i : i + 2] = [row[i] + first * multiple]
            moduli[i : i + 2] = [first * second]
    return [int(row[0] % moduli[0]) for row in values]
