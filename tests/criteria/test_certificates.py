"""Certificates against sympy, and stable and unstable cases against eigenvalues."""

import json
from pathlib import Path

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from loopan import counting, criteria, load
from loopan.criteria import certificates, multipliers, stable_cases
from loopan.criteria.status import is_sign_stable
from loopan.criteria.unstable_cases import unstable_case
from loopan.render.views.proofs import _spellings
from tests.criteria import oracles
from tests.criteria.test_certainty import trees
from tests.strategies import sign_matrices

PATTERNS = json.loads(Path(__file__).with_name("sign-patterns.json").read_text())


def assert_proof(matrix, proof, first=1):
    """Multiply out a certificate's JSON from the matrix alone."""
    size = len(matrix)
    symbolic = sympy.Matrix(
        size, size, lambda i, j: matrix[i][j] * sympy.Symbol(f"a_{i + first}_{j + first}")
    )
    c = symbolic.charpoly().all_coeffs()
    values = {f"c{k}": x for k, x in enumerate(c)}
    values["Delta3"] = sympy.Matrix(oracles.hurwitz(c, 3)).det(method="berkowitz")

    def poly(text):
        return sympy.Poly(sympy.sympify(text, values), *symbolic.free_symbols)

    total = sum(poly(x["multiplier"]) * poly(x["positive"]) for x in proof["parts"])
    assert (total - poly(proof["total"])).is_zero
    assert (
        max(total.coeffs()) <= 0 < min(min(poly(x["multiplier"]).coeffs()) for x in proof["parts"])
    )


def test_the_verdict_certifies_every_hard_pattern_of_three_variables():
    for matrix in (x["matrix"] for x in PATTERNS if len(x["matrix"]) == 3):
        found = criteria.stability(matrix).to_dict()
        assert found["status"] == "never stable"
        assert_proof(matrix, found["certificate"])


def test_a_certificate_numbers_variables_as_the_whole_model_does():
    block = [[1, 0, 1], [1, 1, 0], [0, -1, -1]]
    found = criteria.certainty([[-1, 0, 0, 0], *([1, *row] for row in block)])
    assert found.block == ("x2", "x3", "x4")
    assert_proof(block, found.to_dict()["certificate"], first=2)
    assert "a(3,3) c1 + c2 = −a(2,2) a(4,4) − a(3,3)^2" in str(found)
    assert r"a_{3,3}\,c_1" in found.render("latex")


@given(
    st.lists(st.tuples(st.integers(1, 50), st.integers(1, 2000)), min_size=1, max_size=3),
    st.booleans(),
)
def test_every_condition_is_positive_for_stable_polynomials(quadratics, odd):
    c = np.array([1, 3] if odd else [1], object)
    for factor in quadratics:
        c = np.convolve(c, np.array([1, *factor], object))
    for condition in certificates._root_conditions(len(c) - 1):
        assert sum(x * np.prod([c[int(name[1:])] for name in names]) for x, names in condition) > 0


@settings(max_examples=100)
@given(st.lists(st.lists(st.integers(-3, 3), min_size=5, max_size=5), min_size=1, max_size=7))
def test_multipliers_exist_exactly_when_another_solver_finds_some(columns):
    weights = multipliers.multipliers([{i: x for i, x in enumerate(c) if x} for c in columns], 10)
    ones = [1] * len(columns)
    assert bool(weights) == linprog(ones, np.transpose(columns), [0] * 5, [ones], [1]).success
    if weights:
        assert min(weights.values()) > 0
        assert max(sum(weight * np.array(columns[k]) for k, weight in weights.items())) <= 0


@settings(max_examples=150)
@given(sign_matrices(2, 6) | trees())
def test_what_is_said_to_exist_can_be_built(matrix):
    for block in (counting.submatrix(matrix, x) for x in counting.blocks(matrix)):
        if stable_cases.can_be_stable(block):
            built = stable_cases.stable_case(block)
            assert criteria.is_stable(built) and (np.sign(built) == block).all()
        if not is_sign_stable(block):
            built = np.array(unstable_case(block), float)
            assert np.linalg.eigvals(built).real.max() > -1e-7 and (np.sign(built) == block).all()


@pytest.mark.parametrize("size", [6, 8])
def test_unequal_branches_are_tuned_to_oscillate_for_ever(size):
    chain = oracles.chain(size, limited=[2])
    roots = np.linalg.eigvals(unstable_case(chain))
    assert ((abs(roots.real) < 1e-9) & (roots.imag > 0.5)).any()


def test_nested_minors_give_stable_strengths_where_equal_ones_fail():
    matrix = oracles.chain(12)
    matrix[0][11] = matrix[3][7] = matrix[9][2] = 1
    assert not criteria.is_stable(matrix)
    assert criteria.certainty(matrix).proved
    assert criteria.is_stable(stable_cases.stable_case(matrix))


def test_a_certificate_sets_the_numbers_of_cues_as_subscripts():
    model = load("1I-5-D")
    text, latex = _spellings(model)
    cue = model.labels.index("k1")
    assert (text[0](cue, cue), latex[0](cue, cue)) == ("a(k1,k1)", "a_{k_{1},k_{1}}")
