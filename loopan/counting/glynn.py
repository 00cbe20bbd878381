"""Glynn's formula as a job for the dense kernels, and the proof that they never round.

With a sign δ_i for each row, the last being +1, and the column sums s_j = Σ_i δ_i a_ij, the
permanent is the mean over all signs of Π_i δ_i · Π_j s_j (Glynn 2010, European Journal of
Combinatorics 31: 1887–1891). So two more counts are such means:

- Without row i and column j, the permanent is the derivative by a_ij: the mean of
  Π_k δ_k · δ_i · Π_(k≠j) s_k.
- Adding λ to the diagonal adds δ_j λ to s_j, so permanent(A + λI) is the mean of Π_j (λ + δ_j s_j).

**No overflow.** The kernels work modulo a prime p, in float64, which holds every integer up to
2^53. Reducing an integer x is exact, and leaves at most h = `largest_residue(p)`, provided that
|x| + h ≤ 2^53 (see `compiled.residues.reduced`). The columns are taken in groups, with one
reduction for each. Let b_j = Σ_i |a_ij|, and G be the largest Π (1 + b_j) over a group.

1. |s_j| ≤ b_j, so G bounds any product of a group's sums, and also the magnitudes of the
   coefficients of its Π (λ + δ_j s_j), added up.
2. A kernel multiplies residues by those, and adds at most one more residue: |x| ≤ hG + h.
   So h (G + 2) ≤ 2^53 is enough, and `prime_ceiling` solves that for p.
3. The minors also multiply two residues, which needs h (h + 1) ≤ 2^53: the same rule with
   G = √2^53. Then h < 2^27, so they can also add up `MOST_STEPS` residues without reducing.
4. Entries are replaced by residues of at most p/2, which never raises a b_j. So however long they
   are, groups of one column have G ≤ 1 + 62 · 2^23 under primes below 2^24, and rule 2 holds.
"""

from enum import Enum
from math import ceil, isqrt, log2, prod
from typing import NamedTuple

from loopan.counting.structure import Matrix

SIZES = range(8, 63)
"""The matrices that the kernels take."""
MOST_STEPS = 1 << 26
"""The most terms that a kernel may add up in one lane, in one call."""

_EXACT = 1 << 53
_ALWAYS_SAFE = 1 << 24
_WIDEST_GROUP = 6


class Wanted(Enum):
    """What to count."""

    PERMANENT = "the permanent"
    LEVELS = "the coefficients of permanent(A + λI), lowest first"
    MINORS = "the permanents of the minors, row by row"


class Job(NamedTuple):
    """A count on a non-negative matrix. Every result is below 2^bits."""

    wanted: Wanted
    matrix: Matrix
    bits: int
    order: list[int]
    """The columns, so arranged that each `group` in turn are multiplied together."""
    group: int
    ceiling: int
    """No prime may be larger."""

    @property
    def primes(self) -> int:
        """About how many primes the results need."""
        return int(self.bits / (log2(self.ceiling) - 0.01)) + 1

    @property
    def work(self) -> int:
        """The arithmetic operations, over all the terms and primes."""
        group, groups = self.group, ceil(len(self.matrix) / self.group)
        if self.wanted is Wanted.PERMANENT:
            term = groups * (2 * group + 3) + 8
        elif self.wanted is Wanted.MINORS:
            term = groups * (9 * group + 12)
        else:
            coefficients = group * groups * (groups + 1) // 2
            term = coefficients * (group + 3) + groups * group * (group + 6) // 2
        return 2 ** (len(self.matrix) - 1) * term * self.primes


def job(wanted: Wanted, matrix: Matrix, bits: int) -> Job:
    """The job of least work. Larger groups need fewer reductions, but smaller and more primes."""
    growths = [1 + sum(column) for column in zip(*matrix, strict=True)]
    jobs = [Job(wanted, matrix, bits, list(range(len(matrix))), 1, _ALWAYS_SAFE)]
    for group in range(1, _WIDEST_GROUP + 1):
        groups = _balanced(growths, group)
        growth = max(prod(growths[j] for j in columns) for columns in groups)
        if wanted is Wanted.MINORS:
            growth = max(growth, isqrt(_EXACT))
        if (ceiling := prime_ceiling(growth)) >= _ALWAYS_SAFE:
            order = [j for columns in groups for j in columns]
            jobs.append(Job(wanted, matrix, bits, order, group, ceiling))
    return min(jobs, key=lambda job: job.work)


def largest_residue(prime: int) -> int:
    """The most that a reduction leaves, in magnitude."""
    return prime // 2 + 3


def prime_ceiling(growth: int) -> int:
    """The largest p for which `largest_residue(p)` · (`growth` + 2) ≤ 2^53."""
    residue = _EXACT // (growth + 2)
    return 2 * (residue - largest_residue(0)) + 1


def _balanced(growths: list[int], group: int) -> list[list[int]]:
    """Groups of columns with similar products; only the last may be short.

    The largest column that is left joins the least group that has room (Graham 1969, SIAM Journal
    on Applied Mathematics 17: 416–429).
    """
    size = len(growths)
    rooms = [min(group, size - first) for first in range(0, size, group)]
    groups: list[list[int]] = [[] for _ in rooms]
    products = [1] * len(rooms)
    for j in sorted(range(size), key=growths.__getitem__, reverse=True):
        unfilled = (g for g, room in enumerate(rooms) if len(groups[g]) < room)
        least = min(unfilled, key=products.__getitem__)
        groups[least].append(j)
        products[least] *= growths[j]
    return groups
