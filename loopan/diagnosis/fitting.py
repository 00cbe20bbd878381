"""The weights of one rule, fitted to draws that are known to be stable or unstable.

A rule compares two sums of terms. Its *margin* in a draw is the logarithm of their ratio, and
it holds where that is positive. For fitting, that step is smoothed to a logistic curve, and the
*loss* is the mean squared error of the product of all the rules' curves.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from loopan.diagnosis.terms import Polynomial, Product
from loopan.sampling.arrays import Flags, Floats

_LARGEST_LOG = 300
_NEARLY_NOTHING = 1e-120


def log_of(product: Product, logs: Floats) -> Floats:
    """The logarithm of a term in each draw, from those of the factors."""
    return sum((power * logs[k] for k, power in product), np.zeros(logs.shape[1]))


@dataclass(frozen=True)
class Inequality:
    """The weighted terms on side +1 exceed those on side −1."""

    products: tuple[Product, ...]
    sides: Floats
    weights: Floats
    values: Floats
    """Each term (a row) in each draw (a column), without its weight."""

    @classmethod
    def of(cls, polynomial: Polynomial, logs: Floats) -> Self:
        """The rule that `polynomial` is positive."""
        values = np.exp(np.clip([log_of(x, logs) for x in polynomial], -_LARGEST_LOG, _LARGEST_LOG))
        coefficients = np.array([*polynomial.values()], float)
        return cls(tuple(polynomial), np.sign(coefficients), np.abs(coefficients), values)

    @cached_property
    def sums(self) -> Floats:
        """The greater side and the lesser. Where both are 0, the rule does not hold."""
        weights = np.array([self.weights * (self.sides == side) for side in (1, -1)])
        return weights @ self.values + [[_NEARLY_NOTHING], [1e3 * _NEARLY_NOTHING]]

    @cached_property
    def margin(self) -> Floats:
        """Positive in the draws where the rule holds."""
        return np.log(self.sums[0] / self.sums[1])

    def at(self, logs: Floats) -> Self:
        """The same rule in other draws."""
        return self.of(dict(zip(self.products, self.sides * self.weights, strict=True)), logs)

    @property
    def parts(self) -> Floats:
        """The share of its side that each term makes up, in each draw."""
        return self.weights[:, None] * self.values / self.sums[(self.sides < 0).astype(int)]

    def weighted(self, weights: Floats) -> Self:
        """The same terms with other weights."""
        return replace(self, weights=weights)

    def stricter(self, shift: float) -> Self:
        """With `shift` taken from the margin."""
        return self.weighted(self.weights * np.exp(shift * (self.sides < 0)))

    def plus(self, other: "Inequality") -> Self:
        """With the terms of `other` too."""
        arrays = (np.concatenate([getattr(x, y) for x in (self, other)]) for y in _ARRAYS)
        return type(self)(self.products + other.products, *arrays)

    def only(self, terms: Sequence[int]) -> Self:
        """With some of its terms."""
        arrays = (getattr(self, name)[list(terms)] for name in _ARRAYS)
        return type(self)(tuple(self.products[k] for k in terms), *arrays)

    def without(self, term: int) -> Self:
        """With one term fewer."""
        return self.only([k for k in range(len(self.products)) if k != term])


_ARRAYS = ("sides", "weights", "values")


class Target(NamedTuple):
    """What one rule is fitted to."""

    stable: Flags
    importance: Floats
    """Of each draw. The stable ones sum to a half, and so do the unstable ones."""
    others: Floats
    """How nearly the other rules all hold in each draw, from 0 to 1."""
    sharpness: float

    def holds(self, margin: Floats) -> Floats:
        """How nearly a rule holds, from 0 to 1."""
        return 0.5 + 0.5 * np.tanh(margin * (self.sharpness / 2))

    def loss(self, margin: Floats) -> Floats:
        """The mean squared error with a rule of this margin, or with each of several."""
        return np.square(self.stable - self.others * self.holds(margin)) @ self.importance

    def errors(self, margin: Floats) -> tuple[Floats, Floats]:
        """The error in each draw, and how fast it falls as the margin grows."""
        holds = self.holds(margin)
        predicted = self.others * holds
        return self.stable - predicted, self.sharpness * predicted * (1 - holds)

    def fit(self, rule: Inequality, steps: int) -> Inequality:
        """The rule after some steps in its log weights.

        Marquardt (1963), Journal of the Society for Industrial and Applied Mathematics 11: 431–441.
        """
        loss, damping = float(self.loss(rule.margin)), 1e-4
        for _ in range(steps):
            error, slope = self.errors(rule.margin)
            slopes = rule.values * (slope / rule.sums)[(rule.sides < 0).astype(int)]
            slopes *= (rule.sides * rule.weights)[:, None]
            weighted = slopes * self.importance
            curvature = weighted @ slopes.T + damping * np.eye(len(slopes))
            step = np.linalg.solve(curvature, weighted @ error)
            trial = rule.weighted(rule.weights * np.exp(np.clip(step, -1.5, 1.5)))
            if (after := float(self.loss(trial.margin))) < loss:
                rule, loss = trial, after
            else:
                damping *= 30
        return rule
