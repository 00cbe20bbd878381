"""What the pattern of links alone says about a strongly connected block, in polynomial time."""

from collections import deque

from loopan.counting import Matrix


def neighbours(matrix: Matrix) -> list[list[int]]:
    """For each variable, those that affect it, itself included."""
    return [[j for j, entry in enumerate(row) if entry] for row in matrix]


def bottleneck(matrix: Matrix) -> tuple[list[int], list[int]] | None:
    """Some variables and the fewer ones that affect them, if there are such.

    By Hall's theorem there are exactly when the determinant has no term.
    """
    sources = neighbours(matrix)
    row_of: dict[int, int] = {}
    column_of: dict[int, int] = {}
    for start in range(len(matrix)):
        reached_from, free = _search(start, sources, row_of)
        if free is None:
            return sorted([start, *(row_of[j] for j in reached_from)]), sorted(reached_from)
        while free is not None:
            row = row_of[free] = reached_from[free]
            column_of[row], free = free, column_of.get(row)
    return None


def _search(
    start: int, sources: list[list[int]], row_of: dict[int, int]
) -> tuple[dict[int, int], int | None]:
    """The alternating paths from row `start`, and the first unmatched column on them."""
    reached_from: dict[int, int] = {}
    rows = deque([start])
    while rows:
        row = rows.popleft()
        for column in sources[row]:
            if column not in reached_from:
                reached_from[column] = row
                if column not in row_of:
                    return reached_from, column
                rows.append(row_of[column])
    return reached_from, None


def mutual_pair(matrix: Matrix) -> tuple[int, int] | None:
    """Two variables that affect each other with one sign, if there are such."""
    for i, sources in enumerate(neighbours(matrix)):
        for j in sources:
            if j > i and matrix[i][j] == matrix[j][i]:
                return i, j
    return None


def only_positive_loops(matrix: Matrix) -> bool:
    """Whether every loop between variables is positive.

    Then the variables fall on two sides, with positive links within and negative ones between.
    """
    sources = neighbours(matrix)
    sides, unchecked = {0: 1}, [0]
    while unchecked:
        i = unchecked.pop()
        for j in sources[i]:
            if j not in sides:
                sides[j] = sides[i] * matrix[i][j]
                unchecked.append(j)
            elif j != i and sides[j] != sides[i] * matrix[i][j]:
                return False
    return True


def has_long_loop(matrix: Matrix) -> bool:
    """Whether the block has a loop of three or more variables: it is no tree of two-way links."""
    links = [(i, j) for i, sources in enumerate(neighbours(matrix)) for j in sources if i != j]
    return len(links) != 2 * (len(matrix) - 1) or not all(matrix[j][i] for i, j in links)


def undamped(matrix: Matrix) -> list[int]:
    """The variables of a tree of two-way links that the colouring test leaves white.

    In a colouring, self-limited variables are black, each white one has a white neighbour, and
    no black one has exactly one. Starting all white and blackening only where these rules force
    it finds the largest white set.
    """
    adjacent = [set(sources) - {i} for i, sources in enumerate(neighbours(matrix))]
    white = {i for i in range(len(matrix)) if not matrix[i][i]}
    unchecked = list(range(len(matrix)))
    while unchecked:
        i = unchecked.pop()
        beside = adjacent[i] & white
        if i in white and not beside:
            forced = i
        elif i not in white and len(beside) == 1:
            forced = beside.pop()
        else:
            continue
        white.remove(forced)
        unchecked += [forced, *adjacent[forced]]
    return sorted(white)
