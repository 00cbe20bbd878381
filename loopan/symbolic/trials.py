"""A block at random strengths, to learn which loops and which conditions matter most.

Nothing here decides whether a condition is necessary or sufficient. Strengths are uniform on
(0, 1), as in `simulate`, and the seed is fixed, so a model always reads the same.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from loopan.criteria.hurwitz import hurwitz_matrix
from loopan.model import Model
from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.gains import self_limited
from loopan.symbolic.pushes import Floats, blamed_cycles, leading_roots, link_pushes
from loopan.symbolic.results import Culprits

Flags = NDArray[np.bool_]

_FEWEST_FOR_A_SHARE = 30
_MOST_CULPRITS = 4
_MINOR = 0.1
"""A loop that is blamed less often than this, beside the first, is not named."""


class Trials:
    """Draws of the community matrix of `block`, a strongly connected model."""

    def __init__(self, block: Model) -> None:
        self._block, size = block, len(block)
        self.draws = 2000 if size <= 30 else 500 if size <= 60 else 100
        signs = np.array(block.matrix)
        self._strengths = 1 - np.random.default_rng(0).random((self.draws, size, size))
        self._matrices = signs * self._strengths
        self._roots = np.linalg.eigvals(self._matrices)
        self._leading = leading_roots(self._roots)
        self.stable: Flags = self._roots.real.max(axis=1) < 0

    def overall_holds(self) -> Flags:
        """In each draw, whether det(−A) > 0."""
        return np.linalg.slogdet(-self._matrices)[0] > 0

    def feedback_holds(self, level: int) -> Flags:
        """In each draw, whether F_level < 0."""
        return self._coefficients()[:, level] > 0

    def determinant_holds(self, level: int) -> Flags:
        """In each draw, whether Δ_level > 0."""
        places = np.array(hurwitz_matrix(range(1, len(self._block) + 2), level))
        padded = np.pad(self._coefficients(), ((0, 0), (1, 0)))  # place 0 holds the zeros
        return np.linalg.det(padded[:, places]) > 0

    def _coefficients(self) -> Floats:
        coefficients = np.zeros((self.draws, len(self._block) + 1), complex)
        coefficients[:, 0] = 1
        for roots in self._roots.T:
            coefficients[:, 1:] -= roots[:, None] * coefficients[:, :-1]
        return coefficients.real

    def strength(self, loop: Loop) -> Floats:
        """In each draw, the strength of `loop`."""
        rows, columns = self._entries(loop)
        return self._strengths[:, rows, columns].prod(axis=1)

    def gain(self, loop: Loop) -> Floats:
        """In each draw, the gain of `loop`."""
        own = [self._block.index(name) for name in self_limited(self._block, loop.nodes)]
        return self.strength(loop) / self._strengths[:, own, own].prod(axis=1)

    def caught(self, holds: Flags) -> float | None:
        """The share of the unstable draws in which a condition fails."""
        return _share(~holds[~self.stable])

    def met(self, holds: Flags) -> float | None:
        """The share of the stable draws in which a condition holds."""
        return _share(holds[self.stable])

    def culprits(self, loops: Sequence[Loop], *, oscillating: bool) -> Culprits:
        """Which of `loops` are most often blamed for an oscillation, or else for a runaway.

        Only a positive loop is named for a runaway.
        """
        kind = self._leading.imag != 0 if oscillating else self._leading.imag == 0
        rows = np.flatnonzero(kind & (self._leading.real > 0))
        if len(rows) < _FEWEST_FOR_A_SHARE:
            return Culprits(draws=len(rows))
        pushes = link_pushes(self._matrices[rows], self._leading[rows])
        cycles = blamed_cycles(self._matrices[rows], pushes)
        known = {tuple(map(self._block.index, x.nodes)): x for x in loops}
        counts = Counter(known[x] for x in cycles if x in known)
        ranked = [(x, times) for x, times in counts.most_common() if oscillating or x.sign > 0]
        chosen = [x for x, times in ranked[:_MOST_CULPRITS] if times >= _MINOR * ranked[0][1]]
        if not chosen:
            return Culprits(draws=len(rows))
        its_draws = [known.get(cycle) is chosen[0] for cycle in cycles]
        check = self._check(chosen[0], loops, np.median(pushes[its_draws], axis=0))
        share = sum(counts[x] for x in chosen) / len(rows)
        return Culprits(tuple(chosen), check, share, len(rows))

    def _check(self, culprit: Loop, loops: Sequence[Loop], pushes: Floats) -> Loop | None:
        """The negative loop that touches `culprit` and pushes back hardest, if any does."""
        lengths = range(2, len(culprit.nodes) + 2)  # among the many long ones, chance would choose
        near = (x for x in loops if len(x.nodes) in lengths and set(x.nodes) & set(culprit.nodes))
        means = {loop: pushes[self._entries(loop)].mean() for loop in near if loop.sign < 0}
        best = min(means, key=means.__getitem__, default=None)
        return best if best and means[best] < 0 else None

    def _entries(self, loop: Loop) -> tuple[list[int], list[int]]:
        """The rows and the columns of the links of `loop`."""
        sources = [self._block.index(name) for name in loop.nodes]
        return sources[1:] + sources[:1], sources


def _share(flags: Flags) -> float | None:
    return float(flags.mean()) if len(flags) >= _FEWEST_FOR_A_SHARE else None
