"""Change in life expectancy (Dambacher, Levins and Rossignol 2005, Math. Biosciences 197: 1–14).

With A = B − D, the positive links B act on births and the negative ones D on deaths. At
equilibrium births balance deaths, and life expectancy is the inverse of either rate. So it
follows from the rate that the press leaves alone: −D·adj(−A) if the press raises births, and
−B·adj(−A) if it lowers deaths.
"""

from loopan import counting
from loopan.counting import Matrix
from loopan.response.counts import Counter, Grid
from loopan.response.terms import Terms, total

READ_FROM = {"births": -1, "deaths": +1}
"""For a press through each rate, the sign of the links that act on the other rate."""


def life_expectancy(matrix: Matrix, adjoint: Grid, through: str, counter: Counter) -> Grid:
    """The change in each variable's life expectancy (row) under each press (column)."""
    size = range(len(matrix))
    sources = [[k for k in size if row[k] == READ_FROM[through]] for row in matrix]
    sums = [[total((-1, adjoint[k][j]) for k in sources[i]) for j in size] for i in size]
    # Off the diagonal some of those terms cancel identically, so the rest are counted afresh.
    mixed = [i for i in size if +1 in matrix[i] and -1 in matrix[i]]

    def count(i: int, budget: counting.Budget) -> list[int]:
        return _distinct_terms(matrix, i, sources[i], budget)

    counts = dict(zip(mixed, counter.each(count, mixed), strict=True))

    def entry(i: int, j: int) -> Terms:
        if i == j:
            return sums[i][j]
        row = counts.get(i, [0] * len(matrix))
        return Terms(sums[i][j].net, None if row is None else row[j])

    return tuple(tuple(entry(i, j) for j in size) for i in size)


def _distinct_terms(
    matrix: Matrix, i: int, sources: list[int], budget: counting.Budget
) -> list[int]:
    """For each j, the terms of det(−A) with row j replaced by row i's links from `sources`.

    Taking the new row j from row i leaves the two no link in common, and then nothing cancels.
    """
    rows = list(matrix)
    rows[i] = [0 if k in sources else entry for k, entry in enumerate(matrix[i])]
    return [sum(row[k] for k in sources) for row in counting.minor_permanents(rows, budget)]
