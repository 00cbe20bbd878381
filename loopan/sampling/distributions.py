"""The distributions of link strengths."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from loopan.errors import InputError, unknown
from loopan.parameters import option
from loopan.sampling.arrays import Floats


class Shape(NamedTuple):
    """A distribution on (0, 1): its formula, distribution function and quantile function."""

    formula: str
    below: Callable[[Floats], Floats]
    quantile: Callable[[Floats], Floats]


_BETA = re.compile(r"beta\( *([0-9.e+-]+) *, *([0-9.e+-]+) *\)", re.IGNORECASE)
_SHAPES = {
    "uniform": Shape("U(0, 1)", lambda x: x, lambda p: p),
    "weak": Shape("Beta(1, 3)", lambda x: 1 - (1 - x) ** 3, lambda p: 1 - np.cbrt(1 - p)),
    "moderate": Shape(
        "Beta(2, 2)",
        lambda x: x * x * (3 - 2 * x),
        lambda p: 0.5 + np.sin(np.arcsin(2 * p - 1) / 3),
    ),
    "strong": Shape("Beta(3, 1)", lambda x: x**3, np.cbrt),
    "uniform_two_oom": Shape(
        "U(0.01, 1)", lambda x: np.maximum(x - 0.01, 0) / 0.99, lambda p: 0.01 + 0.99 * p
    ),
}


def shape(name: str, place: str = "") -> Shape:
    """A named distribution, or one written as ``beta(2, 5)``."""
    place = place or option("distribution")
    if not (beta := _BETA.fullmatch(str(name))):
        if str(name) not in _SHAPES:
            raise unknown("distribution", name, [*_SHAPES, "beta(a,b)"], place)
        return _SHAPES[name]
    from scipy.special import betainc, betaincinv

    try:
        a, b = float(beta[1]), float(beta[2])
    except ValueError:
        a = b = 0
    if not (0.1 <= a <= 1000 and 0.1 <= b <= 1000):
        raise InputError(f"{place}: both shapes of {name} must be numbers from 0.1 to 1000")
    return Shape(f"Beta({a:g}, {b:g})", partial(betainc, a, b), partial(betaincinv, a, b))


@dataclass(frozen=True)
class Law:
    """A `shape`, stretched from (0, 1) to (`low`, `high`). Equal ends fix the strength."""

    shape: str
    low: float = 0.0
    high: float = 1.0

    @property
    def fixed(self) -> bool:
        return self.low == self.high

    def quantile(self, p: Floats) -> Floats:
        """The strengths below which lie the shares `p` of all draws."""
        return self.low + (self.high - self.low) * shape(self.shape).quantile(p)

    def below(self, x: Floats) -> Floats:
        """The shares of all draws that lie below the strengths `x`."""
        return shape(self.shape).below(np.clip((x - self.low) / (self.high - self.low), 0, 1))
