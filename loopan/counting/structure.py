"""What the zeros of a matrix say: its blocks, and whether it has a term at all."""

from collections.abc import Iterator, Sequence
from itertools import compress, pairwise
from operator import index

from loopan.errors import InputError

Matrix = Sequence[Sequence[int]]


def checked(matrix: Matrix) -> Matrix:
    """A square matrix in Python's own integers, which unlike numpy's cannot overflow."""
    try:
        if {len(matrix)}.issuperset(map(len, matrix)):
            if type(sum(map(sum, matrix))) is int:
                return matrix
            return [list(map(index, row)) for row in matrix]
    except TypeError:
        pass
    raise InputError("the matrix must be square, with an integer in every entry")


def support(matrix: Matrix) -> list[list[int]]:
    """The columns in which each row is not zero."""
    columns = range(len(matrix))
    return [list(compress(columns, row)) for row in matrix]


def submatrix(matrix: Matrix, indices: Sequence[int]) -> list[list[int]]:
    """The entries in the given rows and columns."""
    return [[matrix[i][j] for j in indices] for i in indices]


def principal(matrix: Matrix, indices: Sequence[int]) -> list[list[int]]:
    """The magnitudes in the given rows and columns."""
    return [[abs(row[j]) for j in indices] for row in map(matrix.__getitem__, indices)]


def members(mask: int) -> Iterator[int]:
    """The positions of the bits of `mask`, lowest first."""
    while mask:
        low = mask & -mask
        yield low.bit_length() - 1
        mask ^= low


def blocks(matrix: Matrix) -> list[list[int]]:
    """The strongly connected blocks, each as its sorted indices (Tarjan's algorithm).

    In this order the matrix is block lower triangular: a block's rows have entries only in its
    own columns and in those of earlier blocks.

    >>> blocks([[-1, 0, 1], [0, -1, -1], [0, 1, 0]])
    [[1, 2], [0]]
    """
    links, size = support(matrix), len(matrix)
    found: list[list[int]] = []
    stack: list[int] = []
    low = [-1] * size  # the earliest place on the stack that an index reaches; `size` once done
    for root in range(size):
        if low[root] >= 0:
            continue
        low[root] = 0
        stack.append(root)
        path = [(root, 0, iter(links[root]))]
        while path:
            i, place, rest = path[-1]
            for j in rest:
                if low[j] < 0:
                    low[j] = len(stack)
                    stack.append(j)
                    path.append((j, low[j], iter(links[j])))
                    break
                if low[j] < low[i]:
                    low[i] = low[j]
            else:
                path.pop()
                if low[i] == place:
                    found.append(sorted(stack[place:]))
                    del stack[place:]
                    for j in found[-1]:
                        low[j] = size
                elif low[i] < low[parent := path[-1][0]]:
                    low[parent] = low[i]
    return found


def factors(matrix: Matrix) -> list[list[list[int]]] | None:
    """Fully indecomposable matrices whose permanents multiply to that of abs(matrix).

    None if the permanent has no term.
    """
    flow: list[dict[int, int]] = [{} for _ in matrix]
    if not fill(flow, support(matrix), 1):
        return None
    matched = [matrix[i] for column in flow for i in column]
    return [principal(matched, block) for block in blocks(matched)]


def fill(flow: list[dict[int, int]], links: list[list[int]], total: int) -> bool:
    """Raise every row and column sum of `flow` to `total`, on `links`, by augmenting paths.

    `flow[j][i]` is the positive amount in column j and row i, and no sum may start above `total`.
    Returns False if that is impossible, which it is only if `links` hold no perfect matching.
    """
    room = [total - sum(column.values()) for column in flow]
    lack = [total] * len(flow)
    for column in flow:
        for i, amount in column.items():
            lack[i] -= amount
    for row in range(len(flow)):
        while lack[row]:
            path = _augmenting_path(flow, links, room, row)
            if not path:
                return False
            last = path[0][1]
            back = [(i, j) for (i, _), (_, j) in pairwise(path)]
            amount = min(lack[row], room[last], *(flow[j][i] for i, j in back))
            for i, j in path:
                flow[j][i] = flow[j].get(i, 0) + amount
            for i, j in back:
                flow[j][i] -= amount
                if not flow[j][i]:
                    del flow[j][i]
            lack[row] -= amount
            room[last] -= amount
    return True


def _augmenting_path(
    flow: list[dict[int, int]], links: list[list[int]], room: list[int], start: int
) -> list[tuple[int, int]]:
    """The entries that gain on a shortest path from row `start` to a column with room, reversed."""
    row_before: dict[int, int] = {}
    column_before = {start: -1}
    queue = [start]
    for i in queue:
        for j in links[i]:
            if room[j]:
                path = [(i, j)]
                while (j := column_before[path[-1][0]]) >= 0:
                    path.append((row_before[j], j))
                return path
        for j in links[i]:
            if j not in row_before:
                row_before[j] = i
                for k in flow[j].keys() - column_before.keys():
                    column_before[k] = j
                    queue.append(k)
    return []
