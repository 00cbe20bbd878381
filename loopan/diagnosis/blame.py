"""The loops to blame for many unstable draws. `loopan.symbolic.pushes` defines the blame."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from loopan.diagnosis.draws import Core
from loopan.sampling.arrays import Floats, Integers
from loopan.symbolic.pushes import Cycle, blamed_cycles, leading_roots, link_pushes

_ENTRIES_AT_ONCE = 2**19


class Blame(NamedTuple):
    """What a set of unstable draws showed."""

    draws: int
    counts: Counter[Cycle]
    """In how many each loop is blamed. A neutral draw blames none."""
    oscillations: Counter[Cycle]
    """How many of those oscillate; the others run away."""
    push: Floats
    """For each link, the sum over the draws of its push, where that is positive."""


def blame(core: Core, unstable: Floats) -> Blame:
    """Find the loop to blame in each of the `unstable` draws."""
    leading = np.array([_leading(core, unstable, block) for block in core.blocks])
    worst, growth = leading.real.argmax(axis=0), leading.real.max(axis=0)
    counts: Counter[Cycle] = Counter()
    oscillations: Counter[Cycle] = Counter()
    push = np.zeros((len(core.model), len(core.model)))
    for b, block in enumerate(core.blocks):
        for rows in _batches(np.flatnonzero((worst == b) & (growth > 0)), block):
            matrices, roots = core.matrices(unstable[rows], block), leading[b, rows]
            pushes = link_pushes(matrices, roots)
            push[np.ix_(block, block)] += np.maximum(pushes, 0).sum(axis=0)
            for cycle, root in zip(blamed_cycles(matrices, pushes), roots, strict=True):
                loop = tuple(block[i] for i in cycle)
                counts[loop] += 1
                oscillations[loop] += bool(root.imag)
    return Blame(len(unstable), counts, oscillations, push[core.targets, core.sources])


def _batches(rows: Integers, block: list[int]) -> list[Integers]:
    size = max(1, _ENTRIES_AT_ONCE // len(block) ** 2)
    return [rows[first : first + size] for first in range(0, len(rows), size)]


def _leading(core: Core, draws: Floats, block: list[int]) -> np.ndarray:
    """In each draw, the eigenvalue of `block` with the greatest real part."""
    leading = np.empty(len(draws), complex)
    for rows in _batches(np.arange(len(draws)), block):
        leading[rows] = leading_roots(np.linalg.eigvals(core.matrices(draws[rows], block)))
    return leading
