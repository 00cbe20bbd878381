"""Exact determinants and permanents of square integer matrices, given as sequences of rows."""

from loopan.counting.bounds import permanent_bounds
from loopan.counting.budget import Budget
from loopan.counting.determinants import adjugate, characteristic, determinant
from loopan.counting.level_bounds import term_count_bounds
from loopan.counting.permanents import leading_permanents, minor_permanents, permanent, term_counts
from loopan.counting.structure import Matrix, blocks, submatrix

__all__ = [
    "Budget",
    "Matrix",
    "adjugate",
    "blocks",
    "characteristic",
    "determinant",
    "leading_permanents",
    "minor_permanents",
    "permanent",
    "permanent_bounds",
    "submatrix",
    "term_count_bounds",
    "term_counts",
]
