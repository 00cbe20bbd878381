import itertools
import math

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from loopan.errors import InputError, LimitError
from loopan.model import Model
from loopan.render import formulas
from loopan.symbolic import conditions, feedback_polynomials, loops
from loopan.symbolic.polynomials import to_sympy
from tests.strategies import models

SYMBOLS = sympy.symbols("a_{1\\,2} a_{10\\,1} a_{k\\,2} L_{3}", positive=True)
TERMS = st.dictionaries(
    st.lists(st.integers(0, 3), max_size=5).map(lambda x: tuple(sorted(x))),
    st.integers(-3, 3).filter(bool),
    max_size=8,
)


def characteristic(model):
    return model.symbolic_matrix().charpoly().all_coeffs()


@given(TERMS)
def test_the_quick_conversion_builds_what_sympy_would(terms):
    expected = sympy.Add(*(c * math.prod(SYMBOLS[i] for i in m) for m, c in terms.items()))
    assert to_sympy(terms.items(), SYMBOLS) == expected


@given(TERMS, TERMS)
def test_printed_formulas_read_back(first, second):
    expression = to_sympy(first.items(), SYMBOLS) * to_sympy(second.items(), SYMBOLS) ** 2
    names = dict(zip(["a_1_2", "a_10_1", "a_k_2", "L3"], SYMBOLS, strict=True))
    assert sympy.expand(sympy.sympify(formulas.python(expression), names) - expression) == 0


@given(models(1, 5))
def test_feedback_is_minus_the_characteristic_coefficients(model):
    expected = [sympy.expand(-c) for c in characteristic(model)[1:]]
    assert list(feedback_polynomials(model).values()) == expected
    assert list(feedback_polynomials(model, up_to=2).values()) == expected[:2]


def test_feedback_in_over_nine_variables_equals_sympys_own_sum():
    links = "; ".join(f"s{i} *-> s{(i + 1) % 11}" for i in range(11))
    for expression in feedback_polynomials(f"{links}; s0 -> s0; s9 -* s9; s10 -> s1").values():
        terms = (sympy.Mul(*sympy.Mul.make_args(x)) for x in sympy.Add.make_args(expression))
        assert expression == sympy.Add(*terms)


@given(models(1, 3))
def test_determinants_match_sympy(model):
    c = dict(enumerate(characteristic(model)))
    found = conditions(model, expand=True)
    for k, level in enumerate(found.determinants, 1):
        expected = sympy.Matrix(k, k, lambda i, j: c.get(2 * j - i + 1, 0)).det("berkowitz")
        assert level.expression == sympy.expand(expected)
        assert sympy.expand(found.in_links(level.compact)) == level.expression


@given(models(1, 5))
def test_loops_match_brute_force(model):
    expected = set()
    for length in range(1, len(model) + 1):
        for path in itertools.permutations(range(len(model)), length):
            sign = math.prod(model.matrix[path[i]][path[i - 1]] for i in range(length))
            if sign and path[0] == min(path):
                expected.add((tuple(model.nodes[i] for i in path), sign))
    found = loops(model)
    assert {(loop.nodes, loop.sign) for loop in found} == expected
    assert len(found) == len(expected)
    assert list(loops(model, up_to=2)) == [loop for loop in found if len(loop.nodes) <= 2]


def test_too_many_loops_or_terms_are_refused_with_a_remedy():
    complete = Model.from_matrix([[-1] * 12] * 12)
    with pytest.raises(LimitError, match="up_to=4"):
        loops(complete)
    with pytest.raises(LimitError, match=r"terms.*up_to=5"):
        conditions(complete, up_to=6)
    assert len(feedback_polynomials(complete, up_to=3)[3].args) == math.perm(12, 3)


def test_a_level_must_be_positive():
    with pytest.raises(InputError, match=r"^up_to must"):
        conditions("1I-2-D", up_to=0)
