"""Putting the numbers of a Jacobian into the symbolic stability conditions of its digraph.

The arithmetic is rational, so a condition that vanishes at all strengths comes out as exactly 0.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import sympy
from flint import fmpq, fmpq_mat

from loopan import counting, symbolic
from loopan.dynamics.kernels import Array
from loopan.dynamics.statuses import LocalStability
from loopan.errors import LimitError
from loopan.model import Model

MOST_VARIABLES = 12
MOST_TERMS = 20_000

Signs = tuple[tuple[int, ...], ...]
_Formula = Callable[[Sequence[fmpq]], fmpq]


class Substituted(NamedTuple):
    """F_1 … F_n and Δ_1 … Δ_n at one Jacobian."""

    feedback: tuple[fmpq, ...]
    determinants: tuple[fmpq, ...]

    @property
    def says(self) -> LocalStability:
        """``stable`` if every F_k < 0 and Δ_k > 0, ``unstable`` if one has the opposite sign.

        Otherwise ``neutral``: one of them is zero, and a disturbance does not die away.
        """
        margin = min(*(-x for x in self.feedback), *self.determinants)
        if margin == 0:
            return LocalStability.NEUTRAL
        return LocalStability.STABLE if margin > 0 else LocalStability.UNSTABLE


def check_size(variables: int) -> None:
    """Refuse more variables than the conditions can be expanded and evaluated for."""
    if variables > MOST_VARIABLES:
        raise LimitError(
            f"the cross-check expands the symbolic conditions, for at most {MOST_VARIABLES} "
            f"variables and not {variables}; use `loopan simulate` or `loopan ode equilibria`"
        )


def signs_of(jacobian: Array) -> Signs:
    """The community matrix of −1, 0 and +1."""
    return tuple(map(tuple, np.sign(jacobian).astype(int).tolist()))


def substitute(jacobian: Array) -> Substituted:
    """The conditions of the Jacobian's own digraph, at the magnitudes of its entries.

    >>> substitute(np.array([[-0.5, -2], [3, 0]]))
    Substituted(feedback=(-1/2, -6), determinants=(1/2, 3))
    """
    in_links, in_feedback = _formulas(signs_of(jacobian))
    magnitudes = [fmpq(*x.as_integer_ratio()) for x in np.abs(jacobian, dtype=float).flat]
    feedback = tuple(formula(magnitudes) for formula in in_links)
    return Substituted(feedback, tuple(formula(feedback) for formula in in_feedback))


@lru_cache(maxsize=256)
def _formulas(signs: Signs) -> tuple[list[_Formula], list[_Formula]]:
    """Each F_k as a function of the magnitudes, row by row, and each Δ_k as one of the F_k."""
    if (terms := sum(counting.term_counts(signs))) > MOST_TERMS:
        raise LimitError(
            f"the feedback has {terms:,} terms, and the cross-check evaluates at most "
            f"{MOST_TERMS:,}; use `loopan simulate` or `loopan ode equilibria`"
        )
    model = Model.from_matrix(signs)
    found = symbolic.conditions(model)
    entries = (model.symbol(target, source) for target in model.nodes for source in model.nodes)
    links = {symbol: place for place, symbol in enumerate(entries)}
    levels = {level.symbol: i for i, level in enumerate(found.feedback)}
    return (
        [_formula(level.expression, links) for level in found.feedback],
        [_formula(level.compact, levels) for level in found.determinants],
    )


def _formula(expression: sympy.Expr, places: Mapping[sympy.Symbol, int]) -> _Formula:
    """An expanded polynomial, or a determinant of such, as a function of its symbols' values."""
    if isinstance(expression, sympy.Determinant):
        rows = [[_formula(x, places) for x in row] for row in expression.arg.tolist()]
        return lambda values: fmpq_mat([[entry(values) for entry in row] for row in rows]).det()
    terms = []
    for term in sympy.Add.make_args(expression):
        coefficient, factors = term.as_coeff_mul()
        powers = (factor.as_base_exp() for factor in factors)
        terms.append((fmpq(int(coefficient)), [places[x] for x, n in powers for _ in range(n)]))
    return lambda values: sum(
        (math.prod([values[i] for i in factors], start=start) for start, factors in terms), fmpq()
    )
