"""Elementary functions for kernels, in all lanes at once. The C library takes one at a time.

Each splits off a power of two and sums a series for the rest (Muller 2016, Elementary Functions).
They are right to a few units in the last place.
"""

import math
from typing import Any

from loopan.lowlevel.instructions import copysign, reinterpret, rint, unrolled, where
from loopan.lowlevel.values import F64, U64

LN2 = math.log(2)
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10  # the first has 32 bits
_EXPM1_SERIES = tuple(1 / math.factorial(k + 1) for k in range(13))
_ATANH_SERIES = tuple(2 / (2 * k + 1) for k in range(11))
_WHOLE = 2.0**52  # beside it, a whole number lies in the lowest bits
_BITS_OF_WHOLE, _BITS_OF_ONE = 0x433 << 52, 0x3FF << 52
_BITS_OF_ROOT_HALF = 0x3FE6A09E667F3BCD


def _series(x: Any, terms: Any) -> Any:
    """A polynomial by Estrin's scheme, whose steps need not wait for each other."""
    if len(terms) == 1:
        return terms[0]
    pairs = [terms[i] + terms[i + 1] * x for i in unrolled(0, len(terms) - 1, 2)]
    return _series(x * x, [*pairs, *terms[2 * len(pairs) :]])


def two_to(k: Any) -> Any:
    """2^k for a whole k; zero or infinite beyond the range of floats."""
    biased = min(max(k, -1023.0), 1024.0) + (_WHOLE + 1023)
    return reinterpret(reinterpret(biased, U64) << 52, F64)


def split_exp(x: Any) -> Any:
    """(m, k), where e^x = (1 + m)·2^k."""
    bounded = min(max(x, -1e15), 1e15)
    k = rint(bounded * (1 / LN2))
    rest = bounded - k * _LN2_HIGH - k * _LN2_LOW
    return rest * _series(rest, _EXPM1_SERIES), k


def exp(x: Any) -> Any:
    """e^x."""
    m, k = split_exp(x)
    return (1 + m) * two_to(k)


def expm1(x: Any) -> Any:
    """e^x − 1."""
    m, k = split_exp(x)
    scale = two_to(k)
    return where(k > 1023, scale, m * scale + (scale - 1))


def logistic(x: Any) -> Any:
    """1/(1 + e^−x)."""
    return 1 / (1 + exp(-x))


def tanh(x: Any) -> Any:
    """The hyperbolic tangent."""
    fall = expm1(-2 * abs(x))
    return copysign(fall / (fall + 2), x)


def log(x: Any) -> Any:
    """ln x, from x = m·2^k with m between √½ and √2."""
    biased = (reinterpret(x, U64) + (_BITS_OF_ONE - _BITS_OF_ROOT_HALF)) >> 52
    k = reinterpret(biased | _BITS_OF_WHOLE, F64) - (_WHOLE + 1023)
    m = reinterpret(reinterpret(x, U64) + _BITS_OF_ONE - (biased << 52), F64)
    s = (m - 1) / (m + 1)
    result = k * LN2 + s * _series(s * s, _ATANH_SERIES)
    special = where(x == 0, -math.inf, where(x > 0, x, math.nan))
    return where((x > 0) & (x < math.inf), result, special)


def log1p(x: Any) -> Any:
    """ln(1 + x), corrected for the rounding of 1 + x (Goldberg 1991, theorem 4)."""
    rounded = 1 + x
    return where(rounded == 1, x, log(rounded) * (x / (rounded - 1)))


def power_parts(base: Any, log_size: Any, exponent: Any) -> Any:
    """(sign, z), where base^exponent = sign·e^z. `log_size` is ln |base|."""
    half = exponent / 2
    of_negative = where(rint(half) == half, 1.0, where(rint(exponent) == exponent, -1.0, math.nan))
    return where(base < 0, of_negative, 1.0), where(exponent == 0, 0.0, exponent * log_size)


def power(base: Any, exponent: Any) -> Any:
    """base^exponent."""
    sign, z = power_parts(base, log(abs(base)), exponent)
    return sign * exp(z)
