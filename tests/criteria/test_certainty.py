"""What is called certain, against eigenvalues and brute force."""

from collections import Counter
from itertools import pairwise, permutations, product
from math import prod

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from loopan import counting, criteria, library
from loopan.counting import submatrix
from loopan.criteria import never_stable, sign_stability
from loopan.model import Model
from tests.criteria import oracles
from tests.strategies import sign_matrices


def certainty(matrix):
    return criteria.certainty(Model.from_matrix(matrix))


@st.composite
def trees(draw, largest=9):
    """Trees of predator–prey links, in which a few variables limit themselves."""
    size = draw(st.integers(2, largest))
    matrix = [[0] * size for _ in range(size)]
    for i in range(1, size):
        j = draw(st.integers(0, i - 1))
        matrix[i][j], matrix[j][i] = 1, -1
    for i in draw(st.sets(st.integers(0, size - 1), max_size=3)):
        matrix[i][i] = -1
    return matrix


def test_statuses_of_the_94_models():
    statuses = Counter(criteria.certainty(id).status for id in library.ids())
    assert statuses == {"sign stable": 23, "never stable": 6, "dependent": 65}
    assert all(criteria.certainty(id).proved for id in library.ids())


@settings(max_examples=200)
@given(sign_matrices() | trees(7))
def test_certain_statuses_agree_with_eigenvalues(matrix):
    status, growth = certainty(matrix).status, oracles.growth_rates(matrix, 50, spread=0.5)
    assert (status == "sign stable") <= (growth < 0).all()
    assert (status == "never stable") <= (growth > -1e-7).all()


@given(sign_matrices().map(lambda x: Model.from_matrix(x).self_limited().matrix))
def test_a_model_that_is_not_sign_stable_is_unstable_somewhere(matrix):
    unstable = (oracles.growth_rates(matrix, 1000, spread=3) > 0).any()
    assert (certainty(matrix).status != "sign stable") == unstable


@pytest.mark.slow
def test_every_model_of_three_variables_has_the_status_that_eigenvalues_show():
    """Positive self-effects apart, with which stable strengths can be too rare to be drawn."""
    statuses = Counter()
    for entries in product((-1, 0, 1), repeat=9):
        matrix = np.reshape(entries, (3, 3))
        twins = (x[np.ix_(p, p)] for x in (matrix, matrix.T) for p in permutations(range(3)))
        if matrix.diagonal().max() < 1 and entries == min(tuple(x.flat) for x in twins):
            growth = oracles.growth_rates(matrix, 5000, spread=2)
            seen = bool((growth < -1e-9).any()), bool((growth > -1e-13).any())
            statuses[certainty(matrix.tolist()).status, seen] += 1
    assert statuses.keys() == {
        ("sign stable", (True, False)),
        ("never stable", (False, True)),
        ("dependent", (True, True)),
    }


@settings(max_examples=150)
@given(trees())
def test_the_colouring_is_the_union_of_all_valid_ones(matrix):
    size = len(matrix)
    beside = [{j for j in range(size) if j != i and matrix[i][j]} for i in range(size)]
    union = set()
    for colours in product((False, True), repeat=size):
        white = {i for i in range(size) if colours[i]}
        if all(
            (not matrix[i][i] and beside[i] & white) if colours[i] else len(beside[i] & white) != 1
            for i in range(size)
        ):
            union |= white
    assert sign_stability.undamped(matrix) == sorted(union)


def test_the_colouring_test_finds_oscillations_that_need_tuned_strengths():
    matrix = oracles.chain(5, limited=[2])
    result = certainty(matrix)
    assert result.status == "dependent"
    assert "x1, x2, x4 and x5 oscillate" in result.reason
    assert not criteria.is_stable(matrix)
    matrix[0][1] = -2
    assert criteria.is_stable(matrix)


@settings(max_examples=100)
@given(sign_matrices(largest=6))
def test_a_bottleneck_is_found_exactly_when_the_determinant_has_no_term(matrix):
    found = sign_stability.bottleneck(matrix)
    assert (found is None) == (oracles.expand(matrix)[1] > 0)
    if found:
        many, few = found
        assert len(many) > len(few)
        assert {j for i in many for j, entry in enumerate(matrix[i]) if entry} == set(few)


@settings(max_examples=100)
@given(sign_matrices(2, 4))
def test_only_positive_loops_against_a_list_of_the_loops(matrix):
    for block in counting.blocks(matrix):
        loops = (loop for k in range(2, 5) for loop in permutations(block, k))
        signs = {prod(matrix[i][j] for i, j in pairwise((*loop, loop[0]))) for loop in loops}
        assert sign_stability.only_positive_loops(submatrix(matrix, block)) == (-1 not in signs)


@pytest.mark.parametrize(
    ("text", "block", "reason"),
    [
        ("-1 0 0 / 1 0 -1 / 0 1 0", "x2 x3", "no variable limits itself"),
        ("1 0 / 1 -1", "x1", "x1 has a positive self-effect"),
        ("-1 0 / 1 0", "x2", "x2 has no self-effect"),
        ("-1 -1 -1 / 1 0 0 / 1 0 0", "x1 x2 x3", "x2 and x3 depend only on x1"),
        ("-1 -1 0 0 / -1 0 1 0 / 0 1 -1 1 / 0 0 1 -1", "x1 x2 x3 x4", "self-limitation of x2"),
        ("-1 -1 0 / 1 0 1 / 0 1 0", "x1 x2 x3", "feedback at level 3 is positive"),
        ("-1 0 -1 / 1 0 0 / 0 1 0", "x1 x2 x3", "feedback at level 2 is always zero"),
        ("-1 0 -1 / 1 0 -1 / 0 1 0", "x1 x2 x3", "determinant at level 2 is negative"),
        ("-1 0 0 -1 / 1 0 -1 0 / 0 1 0 0 / 0 0 1 0", "x1 x2 x3 x4", "level 2 is zero at all"),
        # The other block gives every level of the whole model a negative term.
        (
            "-1 1 0 0 / 1 0 0 0 / 0 0 -1 1 / 0 0 1 -1",
            "x1 x2",
            "every loop between variables is positive",
        ),
    ],
)
def test_reasons_for_never_being_stable(text, block, reason):
    matrix = oracles.parse(text)
    result = certainty(matrix)
    assert (result.status, result.block) == ("never stable", tuple(block.split()))
    assert reason in result.reason
    assert (oracles.growth_rates(matrix) > -1e-7).all()


def test_expanded_determinants_equal_those_of_sympy():
    matrix = oracles.parse("-1 -1 0 1 / 1 0 -1 0 / 0 1 0 -1 / 1 0 0 -1")
    symbols = iter(sympy.symbols("a0:16"))
    symbolic = sympy.Matrix([[sign and sign * next(symbols) for sign in row] for row in matrix])
    coefficients = symbolic.charpoly().all_coeffs()
    expanded = never_stable.expanded_determinants(never_stable.symbolic_characteristic(matrix))
    for k, found in zip((1, 2, 3), expanded, strict=False):
        minor = sympy.Matrix(oracles.hurwitz(coefficients, k)).det(method="berkowitz")
        assert sympy.expand(minor) == sympy.sympify(str(found))


def test_self_limitation_is_suggested_only_where_it_can_help():
    assert "self_limit=True" in criteria.certainty("a *-> b").advice
    assert criteria.certainty("a -> a; a -> b").advice == ""
    assert criteria.certainty("a *-> b; a -* a").advice == ""


def test_a_deep_chain_needs_no_recursion():
    assert certainty(oracles.chain(1100)).status == "sign stable"
