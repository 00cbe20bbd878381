"""What the pattern of links alone says about a strongly connected block, in polynomial time."""

from loopan.counting import Matrix
from loopan.counting.structure import fill, support


def bottleneck(matrix: Matrix) -> tuple[list[int], list[int]] | None:
    """Some variables and the fewer ones that affect them, if there are such.

    By Hall's theorem there are exactly when the determinant has no term. They are those that
    alternating paths reach from the row at which matching fails.
    """
    sources = support(matrix)
    rows_of: list[dict[int, int]] = [{} for _ in matrix]
    if fill(rows_of, sources, 1):
        return None
    matched = {i for rows in rows_of for i in rows}
    many = [min(set(range(len(matrix))) - matched)]
    few: set[int] = set()
    for i in many:
        for j in set(sources[i]) - few:
            few.add(j)
            many += rows_of[j]
    return sorted(many), sorted(few)


def mutual_pair(matrix: Matrix) -> tuple[int, int] | None:
    """Two variables that affect each other with one sign, if there are such."""
    for i, sources in enumerate(support(matrix)):
        for j in sources:
            if j > i and matrix[i][j] == matrix[j][i]:
                return i, j
    return None


def only_positive_loops(matrix: Matrix) -> bool:
    """Whether every loop between variables is positive.

    Then the variables fall on two sides, with positive links within and negative ones between.
    """
    sources = support(matrix)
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
    links = [(i, j) for i, sources in enumerate(support(matrix)) for j in sources if i != j]
    return len(links) != 2 * (len(matrix) - 1) or not all(matrix[j][i] for i, j in links)


def undamped(matrix: Matrix) -> list[int]:
    """The variables of a tree of two-way links that the colouring test leaves white.

    In a colouring, self-limited variables are black, each white one has a white neighbour, and
    no black one has exactly one. Starting all white and blackening only where these rules force
    it finds the largest white set.
    """
    adjacent = [set(sources) - {i} for i, sources in enumerate(support(matrix))]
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
