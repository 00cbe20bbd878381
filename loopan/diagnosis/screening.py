"""A quick look at thousands of terms, for the few that are worth fitting into a rule."""

from collections.abc import Iterator

import numpy as np

from loopan.diagnosis.fitting import Inequality, Target, log_of
from loopan.diagnosis.terms import Factors, Product, times
from loopan.sampling.arrays import Floats, Integers

_DRAWS = 800
_SHORTLIST = 4
_FAINTEST = -30.0
_QUANTILE = 0.8


def promising_terms(
    factors: Factors, logs: Floats, target: Target, rule: Inequality
) -> Iterator[Inequality]:
    """For each side of `rule`, the terms that best follow its errors, each with a first weight.

    A candidate is one of `Factors.bases` times one of `Factors.steps`. It would move the
    margin by about max(0, z), where z is its log ratio to the side that it joins. The score is
    the correlation of that with the errors, in draws that lie near the rule's boundary.
    """
    error, slope = target.errors(rule.margin)
    near = _in_proportion(target.importance * slope)
    pull, inertia = error[near].astype(np.float32), slope[near].astype(np.float32) + 1e-20
    pull -= inertia * (pull.sum() / inertia.sum())  # the weights will take up a mere shift
    bases, steps = factors.bases(rule.products), factors.steps(rule.products)
    base_logs, step_logs = _logs_of(bases, logs[:, near]), _logs_of(steps, logs[:, near])
    for side, total in zip((1, -1), rule.sums, strict=True):
        base_ratios = base_logs - np.log(total[near]).astype(np.float32)
        ratios = (base_ratios[:, None] + step_logs).reshape(-1, len(near))
        some = np.sort(ratios[:, ::16], axis=1)
        levels = np.clip(some[:, int(_QUANTILE * some.shape[1])], _FAINTEST, -_FAINTEST)
        moves = np.maximum(ratios - levels[:, None], 0, out=ratios)
        spread = np.square(moves) @ inertia - np.square(moves @ inertia) / inertia.sum()
        scores = side * (moves @ pull) / np.sqrt(np.maximum(spread, 0) + 1e-3)
        seen = set(rule.products)
        for k in np.argsort(-scores, kind="stable"):
            base = bases[k // len(steps)]
            product = times(base, steps[k % len(steps)])
            # A higher power would only steepen the smoothed step, and make the rule no truer.
            plain = _highest_power(product) <= _highest_power(base)
            if product not in seen and plain and factors.defined(product):
                seen.add(product)
                yield Inequality.of({product: side * np.exp(-1.0 - float(levels[k]))}, logs)
            if len(seen) == len(rule.products) + _SHORTLIST:
                break


def _highest_power(product: Product) -> int:
    return max((abs(power) for _, power in product), default=1)


def _in_proportion(sizes: Floats) -> Integers:
    """Draws chosen in proportion to their `sizes`, at even steps through the running total."""
    running = sizes.cumsum()
    return np.searchsorted(running, (np.arange(_DRAWS) + 0.5) / _DRAWS * running[-1])


def _logs_of(products: list[Product], logs: Floats) -> Floats:
    return np.array([log_of(product, logs) for product in products], np.float32)
