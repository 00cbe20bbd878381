"""The signed side of counting, which takes polynomial time."""

from typing import Any

from flint import fmpz_mat, fmpz_poly

from loopan.counting.structure import Matrix, blocks, checked, submatrix

_WORTH_SPLITTING = 40


def characteristic(matrix: Matrix) -> list[int]:
    """The coefficients c_0 … c_n of det(λI − A) = Σ c_k λ^(n−k).

    >>> characteristic([[-1, -1], [1, 0]])
    [1, 1, 1]
    """
    matrix = checked(matrix)
    if len(matrix) < _WORTH_SPLITTING:
        polynomial = _exact(matrix).charpoly()
    else:
        polynomial = fmpz_poly([1])
        for block in blocks(matrix):
            polynomial *= fmpz_mat(submatrix(matrix, block)).charpoly()
    return [int(c) for c in reversed(polynomial.coeffs())]


def determinant(matrix: Matrix) -> int:
    """The determinant; 1 for a matrix without rows.

    >>> determinant([[-1, -1], [1, 0]])
    1
    """
    return int(_exact(checked(matrix)).det())


def adjugate(matrix: Matrix) -> list[list[int]]:
    """The transposed matrix of cofactors, of singular matrices too.

    >>> adjugate([[1, 2], [2, 4]])
    [[4, -2], [-2, 1]]
    """
    exact = _exact(checked(matrix))
    det = exact.det()
    if not det:
        return _singular_adjugate(exact)
    inverse: Any = exact.inv()
    numerators, denominator = inverse.numer_denom()
    return [list(map(int, row)) for row in (numerators * (det // denominator)).tolist()]


def _singular_adjugate(matrix: fmpz_mat) -> list[list[int]]:
    """Zero below rank n − 1; else the product of the null vectors, scaled by one cofactor."""
    size = matrix.nrows()
    right, nullity = matrix.nullspace()
    if nullity > 1:
        return [[0] * size for _ in range(size)]
    left, _ = matrix.transpose().nullspace()
    xs, ys = ([int(space[i, 0]) for i in range(size)] for space in (right, left))
    column, row = (next(i for i, x in enumerate(vector) if x) for vector in (xs, ys))
    minor = [r[:column] + r[column + 1 :] for i, r in enumerate(matrix.tolist()) if i != row]
    cofactor = (-1) ** (row + column) * (int(fmpz_mat(minor).det()) if minor else 1)
    return [[cofactor * x * y // (xs[column] * ys[row]) for y in ys] for x in xs]


def _exact(matrix: Matrix) -> fmpz_mat:
    return fmpz_mat(len(matrix), len(matrix), [entry for row in matrix for entry in row])
