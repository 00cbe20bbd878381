"""The stable share of a bare sign matrix, for studies that ask it of very many."""

from collections.abc import Sequence

import numpy as np

from loopan.errors import InputError, whole_number
from loopan.parameters import option
from loopan.sampling.graph import doomed
from loopan.sampling.pattern import Pattern, plain_lapack
from loopan.sampling.plan import DRAWS
from loopan.sampling.shares import Share
from loopan.sampling.tally import checked_draws, chunk_rng, chunk_size


def stable_share(matrix: Sequence[Sequence[float]], draws: int = DRAWS, seed: int = 0) -> Share:
    """The share of draws with the signs of `matrix` and U(0, 1) strengths that are stable.

    It equals ``simulate(matrix, ...).stable`` at a fraction of the cost per call.

    >>> stable_share([[-1, -1], [1, 0]], 100).share, stable_share([[0, -1], [1, 0]], 100).share
    (1.0, 0.0)
    """
    draws, seed = checked_draws(draws), whole_number(seed, option("seed"), 0)
    try:
        values = np.array(matrix, float, order="C")
    except (TypeError, ValueError) as error:
        raise InputError("the matrix must be square and hold numbers") from error
    if values.ndim != 2 or not 0 < len(values) == values.shape[1] or np.isnan(values).any():
        raise InputError("the matrix must be square and hold numbers")
    sources, targets = np.nonzero(values.T)
    signs, size = np.sign(values[targets, sources]), chunk_size(len(values), len(sources))
    if doomed(values):
        return Share(0, draws)
    pattern = Pattern(len(values), list(zip(targets.tolist(), sources.tolist(), strict=True)))
    stable = 0
    with plain_lapack(len(values)):
        for chunk, first in enumerate(range(0, draws, size)):
            entries = chunk_rng(seed, chunk).random((min(size, draws - first), len(signs)))
            entries *= signs
            stable += int(pattern.judge(entries).stable.sum())
    return Share(stable, draws)
