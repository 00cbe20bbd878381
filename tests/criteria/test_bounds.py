"""Past the budget: bounds hold, and settle only what exact counts confirm."""

import json
import random
from decimal import Decimal
from unittest.mock import Mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loopan import counting, criteria
from loopan.criteria import levels, rules_of_thumb
from loopan.criteria.verdicts import MOST_VARIABLES
from loopan.errors import InputError, LimitError
from loopan.model import Model
from tests.criteria import oracles
from tests.strategies import sign_matrices


def web(size, extra, seed):
    """A random self-limited food web: a tree and `extra` more feeding links."""
    generator = random.Random(seed)
    matrix = [[-(i == j) for j in range(size)] for i in range(size)]
    for i in [*range(1, size), *generator.choices(range(1, size), k=extra)]:
        j = generator.randrange(i)
        matrix[i][j], matrix[j][i] = 1, -1
    return Model.from_matrix(matrix)


def hurried(model, feedback_too=False):
    """The result if Hurwitz terms could be counted to level 4 only, or feedback not at all."""
    count = counting.leading_permanents

    def truncated(matrix, budget):
        return [x if k < 4 else None for k, x in enumerate(count(matrix, budget))]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(counting, "leading_permanents", truncated)
        if feedback_too:
            patch.setattr(counting, "term_counts", Mock(side_effect=LimitError("too wide")))
        return criteria.stability(model)


def assert_encloses(bounded, exact):
    for rough, level in zip(bounded, exact, strict=True):
        assert rough.net == level.net
        assert rough.bounds[0] <= level.absolute <= rough.bounds[1]
        if level.absolute:
            assert rough.weighted_bounds[0] <= level.weighted <= rough.weighted_bounds[1]


@settings(max_examples=12)
@given(st.integers(11, 14), st.integers(0, 25), st.integers(0, 999), st.booleans())
def test_bounds_enclose_the_counts_and_never_contradict_them(size, extra, seed, feedback_too):
    model = web(size, extra, seed)
    exact, rough = criteria.stability(model), hurried(model, feedback_too)
    assert rough.reference[-1].absolute is None
    for name in "feedback", "determinants", "reference":
        assert_encloses(getattr(rough, name), getattr(exact, name))
    for name in "criterion_i", "criterion_ii":
        for k, passes in getattr(rough, name).passes.items():
            assert passes in (None, getattr(exact, name).passes[k])
    assert rough.verdict == "undecided" or exact.verdict in rough.verdict.split(" or ")
    assert rough.model_class in (None, exact.model_class)


@settings(max_examples=100)
@given(sign_matrices(2, 6), st.data())
def test_any_true_bounds_on_feedback_give_true_bounds_and_outcomes(matrix, data):
    exact = criteria.stability(Model.from_matrix(matrix))
    slack = st.integers(0, 2)
    feedback = tuple(
        levels.Level(
            x.level,
            x.net,
            (max(x.absolute - data.draw(slack), abs(x.net)), x.absolute + data.draw(slack)),
        )
        for x in exact.feedback
    )
    determinants = levels.determinants(feedback)
    assert_encloses(determinants, exact.determinants)
    chain = levels.chain_feedback(len(matrix))
    second = rules_of_thumb.criterion_ii(feedback, determinants, chain, exact.reference)
    assert rules_of_thumb.criterion_i(feedback).holds in (None, exact.criterion_i.holds)
    assert second.holds in (None, exact.criterion_ii.holds)
    assert rules_of_thumb.class_of(feedback, second) in (None, exact.model_class)


@pytest.mark.parametrize("limited", [(0,), (0, 5), range(12)])
def test_bounds_settle_criterion_ii_for_chains(limited):
    result = hurried(Model.from_matrix(oracles.chain(12, limited)))
    assert (result.verdict, result.determinants[-2].absolute) == ("S", None)
    assert "bounded, not counted" in result.notes[-1]
    assert "Raise seconds" in result.notes[-1]


def test_bounds_are_labelled_with_the_reason_and_the_remedy():
    result = criteria.stability(web(22, 120, 1), seconds=1e-3)
    assert "bounded, not counted" in result.notes[-1]
    assert "seconds" in result.notes[-1]
    level = result.to_dict()["feedback"][11]
    assert (level["absolute"], level["weighted"]) == (None, None)
    table = result.render("csv").splitlines()
    assert "bounds on absolute" in table[0]
    low, high = map(float, table[12].split('"')[1].strip("[]").split(","))
    assert low <= level["bounds"][0] < level["bounds"][1] <= high


def test_too_many_variables_are_refused_with_what_is_certain():
    model = Model.from_matrix(oracles.chain(MOST_VARIABLES + 1))
    with pytest.raises(LimitError, match=rf"limited to {MOST_VARIABLES}.*is sign stable"):
        criteria.stability(model)


@pytest.mark.parametrize("option", ["seconds", "memory"])
@pytest.mark.parametrize("value", [0, -1, float("nan"), float("inf")])
def test_a_bad_budget_is_refused(option, value):
    with pytest.raises(InputError, match=option):
        criteria.stability("a -* a", **{option: value})


@pytest.mark.shared
@pytest.mark.slow
def test_the_martu_web_gets_a_useful_answer(shared, cli):
    negative = ["simplefire", "complexfire", "complexnegative"]
    types = [*(f"--type={name}=-*" for name in negative), "--type=complexpositive=->"]
    path = shared / "models/martu_desert_full.csv"
    output = cli("stability", path, "--self-limit", *types, "--format", "json").out
    found = json.loads(output, parse_int=Decimal)
    assert len(found["determinants"]) == 177
    assert found["criterion_i"]["holds"] is False
