import csv
import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given, settings

from loopan.errors import InputError, LimitError
from loopan.loading import load
from loopan.model import Link, Model
from loopan.response import Terms, press
from tests.response.reference import (
    CHAIN,
    OMNIVORY,
    adjoint_terms,
    counted,
    dense,
    determinant_terms,
    symbolic_adjoint,
)
from tests.strategies import models

FORCED = CHAIN + "; lynx -* lynx; rain -> grass; trap -* lynx; trap -> pelts; lynx -> pelts"


@given(models())
def test_counts_equal_brute_force(model):
    result = press(model)
    for i, j in np.ndindex(len(model), len(model)):
        terms = adjoint_terms(model.matrix, i, j)
        assert (result.adjoint[i][j], result.absolute[i][j]) == (sum(terms), len(terms))
        assert result.weighted[i][j] == (Fraction(sum(terms), len(terms)) if terms else None)
    terms = determinant_terms([[-a for a in row] for row in model.matrix])
    assert result.overall == (-sum(terms), len(terms))


@given(models(2, 11))
def test_predictions_agree_with_numeric_inverses(model):
    model = model.self_limited()
    result, signs = press(model), np.array(model.matrix, float)
    if result.overall.net:
        assert np.linalg.inv(-signs) * -result.overall.net == pytest.approx(
            np.array(result.adjoint), abs=1e-6
        )
    drawn = signs * np.random.default_rng(0).uniform(0.5, 2, signs.shape)
    adjoint = np.linalg.inv(-drawn) * np.linalg.det(-drawn)
    for i, j in np.ndindex(signs.shape):
        if result.absolute[i][j] == 0:
            assert adjoint[i, j] == pytest.approx(0, abs=1e-6)
        elif abs(result.weighted[i][j]) == 1:
            assert np.sign(adjoint[i, j]) == result.weighted[i][j]


@settings(max_examples=25)
@given(models(1, 4))
def test_formulas_equal_cramers_rule(model):
    result = press(model, symbolic=True)
    assert result.symbolic == symbolic_adjoint(model)
    determinant = sympy.Add(*determinant_terms((-model.symbolic_matrix()).tolist()))
    assert result.symbolic_overall == -determinant


def test_the_column_is_the_pressed_variable():
    result = press("sun -> grass; sun -* sun; grass -* grass")
    assert result.nodes == ("sun", "grass")
    assert result.adjoint == ((1, 0), (1, 1))
    assert result["grass", "sun"] == (1, 1)
    assert result["sun", "grass"] == (0, 0)


def test_counts_past_64_bits_are_exact():
    size = 100
    chain = [[(i == j + 1) - (0 <= j - i <= 1) for j in range(size)] for i in range(size)]
    assert press(chain).absolute[0][0] == sympy.fibonacci(size) > 2**64


@pytest.mark.parametrize(
    "on", [{"grass": 1, "lynx": -1}, ["grass", "lynx=-"], ("grass = up", "lynx=-1", "grass")]
)
def test_presses_at_once_add_their_terms(on):
    result = press(OMNIVORY, press=on, symbolic=True)
    p, q = sympy.symbols("p_1 p_2", positive=True)
    expected = symbolic_adjoint(result.model) * sympy.Matrix([p, 0, -q])
    assert (result.symbolic - expected).expand().is_zero_matrix
    assert list(result.combined.values()) == list(map(counted, expected))


@given(models(2, 7))
def test_certain_signs_hold_at_stable_strengths(model):
    model = model.self_limited()
    result = press(model, press={"x1": 1, "x2": -1})
    draws = np.random.default_rng(0).uniform(0.1, 1, (40, len(model), len(model))) * model.matrix
    responses = np.linalg.inv(-draws[np.linalg.eigvals(draws).real.max(axis=1) < 0])
    for i, j in np.ndindex(len(model), len(model)):
        if result.certain[i][j] is None:
            assert result.terms[i][j].certain is None
        else:
            assert (np.sign(responses[:, i, j].round(9)) == result.certain[i][j]).all()
    for i, mark in enumerate(result.combined_signs.values()):
        if (sign := {"+": 1, "−": -1, "0": 0}.get(mark)) is not None:
            assert (np.sign((responses[:, i, 0] - responses[:, i, 1]).round(9)) == sign).all()


def test_ambiguous_feedback_elsewhere_leaves_a_sign_certain():
    model = load("sun -> heat; heat -> bee; bee <-> flower; heat -* ice", self_limit=True)
    result = press(model, press=["sun", "ice=-"])
    assert result["ice", "sun"] == result["heat", "sun"] == (0, 2)
    assert [row[0] for row in result.signs] == ["+", "+", "+", "+", "−"]
    assert list(result.combined_signs.values()) == ["+", "+", "+", "+", "−"]


def test_signs_outside_an_uncounted_block_are_still_certain():
    block = dense(45)
    links = [Link("sun", "sun", -1), Link("sun", "x1", 1), *block.links]
    result = press(Model(["sun", *block.nodes], links))
    assert result.signs[0] == ("+", *"0" * 45)
    assert result.signs[1][0] == "?+"


def test_confident_estimates_at_low_weights_come_with_a_note():
    assert "too confident" in press(dense(10), rule="mean").notes[-1]
    assert "too confident" not in press(dense(10)).notes[-1]


def test_a_name_may_hold_an_equals_sign():
    model = Model(["a=-"], [Link("a=-", "a=-", -1)])
    assert press(model, press="a=-").press == {"a=-": 1}
    assert press(model, press="a=-=-").press == {"a=-": -1}


def test_inputs_and_outputs_follow_the_state_space_form():
    result = press(FORCED, io=True, symbolic=True)
    assert (result.inputs, result.outputs) == (("rain", "trap"), ("pelts",))
    full = result.model.symbolic_matrix()
    a, b, c, d = full[:3, :3], full[:3, 3:5], full[5, :3], full[5, 3:5]
    m = (-a).adjugate()
    expected = sympy.BlockMatrix([[m, m * b], [c * m, c * m * b + (-a).det() * d]]).as_explicit()
    rows = [0, 1, 2, 5]
    assert result.symbolic[rows, :5] == expected.expand()
    assert [result.terms[i][j] for i in rows for j in range(5)] == list(map(counted, expected))
    assert result.meaningful


def test_chains_of_inputs_and_outputs():
    result = press("sun -> rain; rain -* x; x -* x; x -* catch; catch -> profit", io=True)
    assert (result.inputs, result.outputs) == (("sun", "rain"), ("catch", "profit"))
    assert result["profit", "sun"] == (1, 1)


def test_io_says_when_it_finds_nothing():
    assert "no inputs or outputs" in press(CHAIN, io=True).notes[0]


@pytest.mark.parametrize(
    ("model", "warning", "meaningful"),
    [
        ([[-1, -1, -1], [1, 0, 0], [1, 0, 0]], "zero at all strengths", False),
        (FORCED, "io=True takes rain, trap and pelts", False),
        ([[1, 0], [1, -1]], "positive at all strengths", False),
        ([[0, -1], [1, 0]], "never stable", False),
        ([[-1, 1], [1, -1]], "ambiguous sign (evenly split", True),
        ([[-1, -1, -1], [-1, -1, 0], [-1, 0, -1]], "ambiguous sign (mostly positive", True),
    ],
)
def test_overall_feedback_warns(model, warning, meaningful):
    result = press(model)
    assert any(warning in note for note in result.notes)
    assert result.meaningful is meaningful
    assert ("Warning" in str(result)) is not meaningful


def test_a_sign_stable_model_has_no_warning():
    assert press(CHAIN).notes == ()


@pytest.mark.parametrize("life", [None, "births"])
def test_past_the_budget_net_values_remain(life):
    result = press(dense(45), life=life, press="x1")
    matrix = np.array(dense(45).matrix, float)
    expected = np.linalg.inv(-matrix) * np.linalg.det(-matrix)
    if life:
        expected = np.minimum(matrix, 0) @ expected
    assert np.array(result.adjoint, float) == pytest.approx(
        expected, abs=1e-9 * abs(expected).max()
    )
    assert result.absolute[3][5] is result.weighted[3][5] is result.combined["x2"].absolute is None
    assert "Terms are not counted" in result.notes[0]
    assert "not counted" in str(result)
    assert result.to_dict()["absolute"][3][5] is None


def test_large_formulas_are_refused_by_their_counts():
    with pytest.raises(LimitError, match=f"{10 * math.factorial(9):,} terms.*one press at a time"):
        press(dense(9), symbolic=True)
    with pytest.raises(LimitError, match="too many terms even to count"):
        press(dense(45), symbolic=True)


def test_formulas_skip_minors_without_terms():
    size = 24
    matrix = [[-1 if i >= j or (i < 3 and j < 3) else 0 for j in range(size)] for i in range(size)]
    result = press(matrix, press=f"x{size}", symbolic=True)
    assert list(map(counted, result.symbolic)) == list(result.combined.values())


def test_a_huge_model_is_refused():
    with pytest.raises(LimitError, match="limited to 500"):
        press(Model(f"x{i}" for i in range(501)))


@pytest.mark.parametrize(
    ("terms", "mean", "bound", "signs"),
    [
        (Terms(1, 3), 0.766, 0.5, ("?", "?", "?")),
        (Terms(-3, 5), 0.898, 0.5, ("(−)", "?", "(−)")),
        (Terms(18, 20), 0.977, 0.985, ("+", "+", "(+)")),
        (Terms(0, 4), 0.5, 0.5, ("?", "?", "?")),
        (Terms(-2, 2), 1, 1, ("−", "−", "−")),
        (Terms(10**400, 2 * 10**400), 1, 1, ("+", "+", "(+)")),
        (Terms(0, 0), None, None, ("0", "0", "0")),
        (Terms(-4, None), None, None, ("?−", "?−", "?−")),
    ],
)
def test_determinacy_and_signs(terms, mean, bound, signs):
    assert (terms.determinacy(), terms.determinacy("bound")) == pytest.approx(
        (mean, bound), abs=1e-3
    )
    assert tuple(map(terms.sign, ("mean", "bound", "weight"))) == signs


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"press": "hair"}, "did you mean 'hare'"),
        ({"press": 3}, "unknown variable '3'"),
        ({"press": "hare=2"}, "a press is \\+ or -"),
        ({"press": {"hare": 0}}, "a press is \\+ or -"),
        ({"press": ["hare", "hare=-"]}, "both up and down"),
        ({"life": "birth"}, "did you mean 'births'"),
        ({"life": "births", "io": True}, "does not go with io"),
        ({"rule": "best"}, "unknown rule"),
        ({"seconds": math.nan}, "seconds"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        press(CHAIN, **options)


@pytest.mark.shared
def test_bear_island_equals_the_saved_results(shared):
    def saved(name):
        with open(shared / "models" / "expected" / f"bear_island_{name}.csv", newline="") as file:
            header, *rows = csv.reader(file)
        assert tuple(header[1:]) == tuple(row[0] for row in rows) == result.nodes
        return tuple(tuple(map(int, row[1:])) for row in rows)

    result = press(load(shared / "models" / "bear_island.csv", rows="source", self_limit=True))
    assert result.adjoint == saved("adjointMat")
    assert result.absolute == saved("totMat")


@pytest.mark.shared
def test_determinacy_is_too_confident_on_georges_bank(shared):
    result = press(shared / "models" / "georges_bank.dia", rule="mean")
    draws = np.random.default_rng(0).random((4000, 31, 31)) * result.model.matrix
    responses = np.linalg.inv(-draws[np.linalg.eigvals(draws).real.max(axis=1) < 0])
    agreement = (np.sign(responses) == np.sign(result.adjoint)).mean(axis=0)
    weights, chances = abs(np.array(result.weighted, float)), np.array(result.determinacy, float)
    likely, heavy = (chances >= 0.95) & (weights < 1), (weights >= 0.5) & (weights < 1)
    assert (likely.sum(), heavy.sum()) == (107, 12)
    assert agreement[likely].mean() == pytest.approx(0.73, abs=0.015)
    assert agreement[heavy].mean() == pytest.approx(0.93, abs=0.015)


def test_one_press_is_not_advised_where_the_variables_are_too_many():
    with pytest.raises(LimitError, match=r"has 101\. Leave out symbolic for the counts$"):
        press(-np.eye(101), symbolic=True)
