"""The gain form against determinants, and each label against eigenvalues."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from loopan import counting, library
from loopan.criteria.hurwitz import hurwitz_matrix
from loopan.loading import load
from loopan.model import Model
from loopan.symbolic import conditions, loops


@st.composite
def patterns(draw, largest=6):
    """Sparse or dense, with every self-effect negative or with some missing and some positive."""
    size, rng = draw(st.integers(2, largest)), random.Random(draw(st.integers(0, 2**32)))
    density = draw(st.sampled_from([0.3, 0.45, 0.7]))
    own = draw(st.sampled_from([[-1], [-1, -1, 0], [-1, -1, -1, 0, 1]]))

    def entry(i, j):
        return rng.choice(own) if i == j else rng.choice([-1, 1]) * (rng.random() < density)

    return Model.from_matrix([[entry(i, j) for j in range(size)] for i in range(size)])


def complete(size):
    """Everything eats everything below it, and limits itself."""
    return Model.from_matrix([[1 if i > j else -1 for j in range(size)] for i in range(size)])


@settings(max_examples=40)
@given(patterns(), st.integers(0, 99))
def test_the_gain_form_is_the_determinant_over_the_self_limitation(model, seed):
    rng, size = random.Random(seed), len(model)
    a = [[rng.randint(1, 50) for _ in range(size)] for _ in range(size)]
    values = {f"a_{i + 1}_{j + 1}": Fraction(a[i][j]) for i in range(size) for j in range(size)}
    blocks = conditions(model, up_to=1).to_dict()["blocks"]
    expected = [sorted(x) for x in counting.blocks(model.matrix) if len(x) > 1]
    assert sorted([model.index(x) for x in b["variables"]] for b in blocks) == sorted(expected)
    for block in blocks:
        on = [model.index(name) for name in block["variables"]]
        gains = {name: eval(text, {}, values) for name, text in block["gains"].items()}
        negated = sympy.Matrix([[-model.matrix[i][j] * a[i][j] for j in on] for i in on])
        limitation = math.prod(a[i][i] for i in on if model.matrix[i][i] < 0)
        assert eval(block["overall"], {}, values | gains) * limitation == negated.det()


def test_python_and_json_give_the_same_gain_form():
    found = conditions("a <-> b; b *-> c; c -> a; a -* a; b -> b")
    (block,), (record,) = found.blocks, found.to_dict()["blocks"]
    determinant = (-found.model.symbolic_matrix()).det() / found.model.symbol("a", "a")
    assert sympy.expand(block.overall.xreplace(block.gains) - determinant) == 0
    assert sympy.expand(found.in_links(block.overall) - determinant) == 0
    assert record["gains"]["g_1_2"] == "a_1_2*a_2_1/a_1_1"
    assert record["terms"] == len(block.overall.args)


def check_labels(model, draws=400):
    """Returns how often a necessary condition failed, and how often a sufficient one held."""
    found, rng, size = conditions(model), np.random.default_rng(1), len(model)
    strengths = np.exp(rng.normal(0, 1.2, (draws, size, size)))
    strengths[::2] *= 1 + 4 * np.eye(size)
    values = {
        model.symbol(x.target, x.source): strengths[:, model.index(x.target), model.index(x.source)]
        for x in model.links
    }

    def value(expression):
        if expression.is_Add or expression.is_Mul:
            return (sum if expression.is_Add else math.prod)(map(value, expression.args))
        if expression.is_Pow:
            return value(expression.base) ** int(expression.exp)
        return values[expression] if expression.is_Symbol else np.full(draws, float(expression))

    def holds(inequality):
        return value(inequality.weaker) < value(inequality.stronger)

    values |= {x.symbol: value(x.strength(model)) for x in found.loops}
    failed = held = 0
    for block in found.blocks:
        values |= {symbol: value(gain) for symbol, gain in block.gains.items()}
        on = [model.index(name) for name in block.variables]
        roots = np.linalg.eigvals((np.array(model.matrix) * strengths)[:, on][:, :, on])
        growth = roots.real.max(axis=1)
        stable, unstable = growth < -1e-7, growth > 1e-7
        c = np.array([np.ones(draws), *(-value(x) for x in block.feedback)]).T
        together = np.ones(draws, bool)
        for x in block.requirements:
            if x.inequality:
                met = holds(x.inequality)
            elif x.kind == "determinant":
                met = np.linalg.det([hurwitz_matrix(row, x.level) for row in c]) > 0
            else:
                met = value(block.overall) > 0 if x.kind == "overall" else c[:, x.level] > 0
            if x.necessary:
                assert met[stable].all()
                together &= met
                failed += (~met).sum()
            if x.sufficient:
                assert not met[unstable].any()
                held += met.sum()
            if x.simpler:
                assert met[np.all([holds(each) for each in x.simpler], axis=0)].all()
        if block.levels:
            assert not together[unstable].any()
        assert block.certainty.status != "sign stable" or not unstable.any()
        assert block.certainty.status != "never stable" or not stable.any()
    assert found.render()
    return failed, held


@settings(max_examples=30)
@given(patterns())
def test_labels_agree_with_eigenvalues(model):
    check_labels(model)


@pytest.mark.slow
@settings(max_examples=300)
@given(patterns(8))
def test_labels_agree_with_eigenvalues_on_many_models(model):
    check_labels(model)


@pytest.mark.slow
def test_labels_agree_with_eigenvalues_on_the_whole_catalogue():
    assert min(np.sum([check_labels(load(id)) for id in library.ids()], axis=0)) > 1000


@pytest.mark.parametrize(
    ("source", "labels"),
    [
        ("1I-2-D", [("feedback", True, False), ("determinant", True, True)]),
        ("a <-> b; a -* a; b -* b", [("overall", True, True)]),
        ("a -> b; b -> c; c -* a; a -* a; b -* b; c -* c", [("determinant", True, True)]),
    ],
)
def test_a_condition_that_decides_alone_is_both(source, labels):
    (block,) = conditions(source).blocks
    assert [(x.kind, x.necessary, x.sufficient) for x in block.requirements] == labels
    assert min(check_labels(load(source))) > 0


def test_positive_loops_that_all_touch_are_decided_by_the_sum_of_their_gains():
    star = load("; ".join(f"hub <-> s{i}" for i in range(9)), self_limit=True)
    ((found,),) = [block.requirements for block in conditions(star).blocks]
    assert (found.necessary, found.sufficient, found.inequality.stronger) == (True, True, 1)
    assert min(check_labels(star, 4000)) > 0


def test_positive_overall_feedback_is_not_enough_when_positive_loops_are_apart():
    chain = load("a <-> b; b <-> c; c <-> d", self_limit=True)
    (block,) = conditions(chain).blocks
    assert [x.sufficient for x in block.requirements if x.kind == "overall"] == [False]
    check_labels(chain)


def test_a_predator_that_hangs_on_a_block_is_left_out_of_the_weak_loops():
    model = load("a -> b; b -> c; c -> a; a *-> b2; b -* a; c *-> top", self_limit=True)
    (weak,) = (x for x in conditions(model).blocks[0].requirements if x.kind == "weak loops")
    assert [loop.nodes for loop in weak.inequality.loops] == [("a", "b"), ("a", "b", "c")]
    assert check_labels(model, 4000)[1] > 0


def test_a_planted_positive_loop_is_the_one_that_decides():
    web = [f"s{i} *-> s{i + 1}" for i in range(11)]
    web[6] = "s6 <-> s7"
    found = conditions(load("; ".join(web), self_limit=True))
    assert [loop.nodes for loop in found.blocks[0].runaway.loops] == [("s6", "s7")]
    assert "the positive loop s6 ↔ s7" in " ".join(found.render().split("The loops")[0].split())


def test_many_blocks_are_not_multiplied_together():
    model = load("; ".join(f"a{i} <-> b{i}; b{i} -> a{i + 1}" for i in range(25)), self_limit=True)
    found = conditions(model)
    assert [block.size for block in found.blocks] == [2] * 25
    assert not found.complete
    assert found.loops == loops(model).loops
    assert "Necessary and sufficient for this block" in found.render()


def test_a_dense_block_answers_without_its_terms():
    found = conditions(complete(12))
    (block,) = found.blocks
    assert (block.size, block.overall, block.longest) == (math.factorial(12), None, 3)
    assert block.loops == loops(complete(12), up_to=3).loops
    assert "479,001,600 terms" in found.render()


def test_sympy_reads_a_sum_of_thousands_of_terms():
    ladder = load("; ".join(f"s{i} *-> s{i + 1}" for i in range(17)), self_limit=True)
    (block,) = conditions(ladder).to_dict()["blocks"]
    ones = dict.fromkeys(block["gains"], 1)
    assert sympy.sympify(block["overall"], ones) == sympy.fibonacci(19) == block["terms"]
