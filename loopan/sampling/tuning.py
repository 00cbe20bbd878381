"""A search for stable strengths where they are too rare to be drawn by chance.

It is the cross-entropy method with a full covariance, in the logarithms of the strengths, so that
it can follow a narrow ridge (Hansen 2016, The CMA Evolution Strategy, arXiv:1604.00772).
"""

from collections.abc import Callable, Iterator
from itertools import cycle, islice

import numpy as np
from numpy.typing import NDArray

from loopan.sampling.arrays import Floats

Roots = NDArray[np.inexact]

BROOD, GENERATIONS = 64, 30
_PARENTS = 16
_LEARNING = 0.3
_SPREAD = 2.0
_WIDEST = 7.0
_CLEARLY = 1e-9
_TINY = 1e-300


def tuned(
    matrices: Callable[[Floats], Floats], start: Floats, rng: np.random.Generator, runs: int
) -> Iterator[Floats]:
    """Positive numbers that `matrices` turns into a stable matrix, as far as floats can tell.

    `matrices` takes rows of such numbers. Each of the `runs` begins around `start`.
    """
    weights = np.log(_PARENTS + 0.5) - np.log(np.arange(1, _PARENTS + 1))
    weights /= weights.sum()
    for fault in islice(cycle([_least_damping, _wrong_feedback]), runs):
        mean, covariance = np.log(start), np.eye(len(start)) * _SPREAD**2
        for _ in range(GENERATIONS):
            steps = rng.standard_normal((BROOD, len(start))) @ np.linalg.cholesky(covariance).T
            logs = np.clip(mean + steps, -_WIDEST, _WIDEST)
            roots: Roots = np.linalg.eigvals(matrices(np.exp(logs)))
            margins = -roots.real.max(axis=1) / (np.abs(roots).max(axis=1) + _TINY)
            if margins.max() > _CLEARLY:
                yield np.exp(logs[margins.argmax()])
                break
            best = logs[np.argsort(fault(roots), kind="stable")[:_PARENTS]] - mean
            covariance += _LEARNING * ((best.T * weights) @ best - covariance)
            mean = mean + weights @ best


def _least_damping(roots: Roots) -> Floats:
    """The real part of each root against its size, so that slow motions count like fast ones."""
    return (roots.real / (np.abs(roots) + _TINY)).max(axis=1)


def _wrong_feedback(roots: Roots) -> Floats:
    """Adds how far each coefficient of the characteristic polynomial is from being positive."""
    roots = roots / (np.abs(roots).max(axis=1, keepdims=True) + _TINY)
    net = np.zeros((len(roots), roots.shape[1] + 1), complex)
    net[:, 0] = 1
    gross = net.real.copy()
    for root in roots.T[:, :, None]:
        net[:, 1:] -= root * net[:, :-1]
        gross[:, 1:] += np.abs(root) * gross[:, :-1]
    shortfall = np.maximum(-net.real / (gross + _TINY), 0).sum(axis=1)
    return shortfall + np.maximum(_least_damping(roots), 0)
