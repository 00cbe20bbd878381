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
    """The strongly connected blocks, each as its sorted indices.

    In this order the matrix is block lower triangular: a block's rows have entries only in its
    own columns and in those of earlier blocks. This is the depth-first search of Tarjan (1972,
    SIAM Journal on Computing 1: 146–160), without recursion.

    >>> blocks([[-1, 0, 1], [0, -1, -1], [0, 1, 0]])
    [[1, 2], [0]]
    """
    successors = [iter(columns) for columns in support(matrix)]
    preorder: dict[int, int] = {}
    lowlink: dict[int, int] = {}  # the first-visited node on the stack that a node is seen to reach
    stack: list[int] = []  # the nodes that are visited, but in no block yet
    placed: set[int] = set()
    found: list[list[int]] = []
    for root in range(len(matrix)):
        path = [] if root in preorder else [root]
        while path:
            node = path[-1]
            if node not in preorder:
                preorder[node] = lowlink[node] = len(preorder)
                stack.append(node)
            for successor in successors[node]:
                if successor not in preorder:
                    path.append(successor)
                    break
                if successor not in placed and preorder[successor] < lowlink[node]:
                    lowlink[node] = preorder[successor]
            else:  # every successor has been searched
                path.pop()
                if lowlink[node] == preorder[node]:
                    found.append(_popped_through(stack, node))
                    placed.update(found[-1])
                else:
                    parent = path[-1]
                    lowlink[parent] = min(lowlink[parent], lowlink[node])
    return found


def _popped_through(stack: list[int], root: int) -> list[int]:
    """Take `root` and all above it off the stack, and sort them."""
    block = [stack.pop()]
    while block[-1] != root:
        block.append(stack.pop())
    return sorted(block)


def factors(matrix: Matrix) -> list[list[list[int]]] | None:
    """Fully indecomposable matrices whose permanents multiply to that of abs(matrix).

    None if the permanent has no term. Once a term lies on the diagonal, they are the strongly
    connected blocks (Dulmage and Mendelsohn 1958, Canadian Journal of Mathematics 10: 517–534).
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
    Each path is a shortest one (Edmonds and Karp 1972, Journal of the ACM 19: 248–264).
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
            _, last = path[0]
            losing = [(i, j) for (i, _), (_, j) in pairwise(path)]
            amount = min(lack[row], room[last], *(flow[j][i] for i, j in losing))
            for i, j in path:
                flow[j][i] = flow[j].get(i, 0) + amount
            for i, j in losing:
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
                while i != start:
                    j = column_before[i]
                    i = row_before[j]
                    path.append((i, j))
                return path
        for j in links[i]:
            if j not in row_before:
                row_before[j] = i
                for k in flow[j].keys() - column_before.keys():
                    column_before[k] = j
                    queue.append(k)
    return []
