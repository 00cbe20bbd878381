"""When a block can respond with given signs and still have negative overall feedback.

With the responses fixed, each row of A ranges over a cone, whose edges pair one term of the row
with one of the opposite sign. det(−A) is linear in each row, so it can be positive exactly when it
is positive at some choice of edges. Such a choice gives each row a *leading* link, no two from the
same variable, and a *support* that opposes it. The determinant is zero if the supports run in a
circle, and is otherwise the term that the leading links make.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from loopan.possibilities.formula import FALSE, Formula

WAYS = (+1, -1)
ByWay = Mapping[int, int]
"""A literal for +1, and one for −1."""


class Term(NamedTuple):
    """The term a(i,j) x_j in the equation of variable i, as literals."""

    row: int
    column: int
    link: ByWay
    """The link is there, with that sign."""
    pushes: ByWay
    """The term has that sign."""
    leads: int
    supports: int


def require_negative_feedback(
    formula: Formula, terms: Sequence[Term], outside: Mapping[int, ByWay], given: int
) -> None:
    """If `given` holds, det(−A) can be positive in the block whose own terms are `terms`.

    `outside` has an item for each variable of the block: how the press and other blocks push it.
    """
    rows = {i: [term for term in terms if term.row == i] for i in outside}
    for term in terms:
        formula.require(-term.leads, *term.link.values())
    for i, row in rows.items():
        formula.require_one([term.leads for term in row], given)
        formula.require_one([term.leads for term in terms if term.column == i], given)
        _require_support(formula, row, outside[i])
    _forbid_circles(formula, terms, list(rows))
    formula.require(-given, -_leading_term_is_negative(formula, rows))


def _require_support(formula: Formula, row: Sequence[Term], outside: ByWay) -> None:
    for way in WAYS:
        led = formula.any(formula.all(term.leads, term.pushes[way]) for term in row)
        formula.require(-led, outside[-way], *(term.supports for term in row))
        for term in row:
            formula.require(-led, -term.supports, term.pushes[-way])


def _forbid_circles(formula: Formula, terms: Sequence[Term], block: Sequence[int]) -> None:
    """No variable supports a row that it leads, directly or by way of others."""
    for start in block:
        rests_on_start = {j: formula.new() for j in block}
        supported = {i: formula.new() for i in block}
        formula.require(rests_on_start[start])
        for term in terms:
            formula.require(-term.supports, -rests_on_start[term.column], supported[term.row])
            after = FALSE if term.column == start else rests_on_start[term.column]
            formula.require(-term.leads, -supported[term.row], after)


def _leading_term_is_negative(formula: Formula, rows: Mapping[int, Sequence[Term]]) -> int:
    """Its sign in det(−A) flips with each positive link, and each pair of links out of order."""
    negative = FALSE
    odd_beyond = dict.fromkeys(rows, FALSE)  # of the earlier rows, led from a later column
    for row in rows.values():
        flips = (
            formula.all(term.leads, formula.differ(term.link[+1], odd_beyond[term.column]))
            for term in row
        )
        negative = formula.differ(negative, formula.any(flips))
        for j, odd in odd_beyond.items():
            beyond = formula.any(term.leads for term in row if term.column > j)
            odd_beyond[j] = formula.differ(odd, beyond)
    return negative
