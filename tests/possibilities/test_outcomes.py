"""Outcomes, held against random draws, sympy, brute force and a published study."""

import json
import time
from itertools import combinations, count, product

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from loopan import InputError, LimitError, load, outcomes
from loopan.cli import main
from loopan.model import Link, Model
from loopan.possibilities.rules import essential, minimal_rules, signs_in_question
from loopan.sampling.prior import Prior
from tests.strategies import sign_matrices

FIVE = [
    [-1, -1, 0, 0, 0],
    [-1, -1, -1, 0, 0],
    [0, 1, -1, 1, 1],
    [0, 0, -1, -1, -1],
    [0, 0, 0, 1, -1],
]
DIAMOND = load("grass *-> hare; hare *-> fox; grass *-> vole; vole *-> fox", self_limit=True)


def drawn_responses(result, uncertain="sample", draws=1500):
    """The signs of every variable in stable draws, whose strengths span orders of magnitude."""
    model, rng = result.model, np.random.default_rng(0)
    entries = np.sign(Prior(model, uncertain=uncertain).draw(rng, draws))
    entries *= np.exp(rng.uniform(-2, 2, entries.shape))
    matrices = np.zeros((draws, len(model), len(model)))
    for link, column in zip(model.links, entries.T, strict=True):
        matrices[:, model.index(link.target), model.index(link.source)] = column
    stable = matrices[np.linalg.eigvals(matrices).real.max(axis=1) < -1e-3]
    press = np.array([[-result.press.get(name, 0)] for name in model.nodes])
    responses = np.linalg.solve(stable, press)[:, :, 0]
    sizes = np.abs(responses) / np.abs(responses).max(axis=1, keepdims=True)
    clear = ((sizes < 1e-14) | (sizes > 1e-9)).all(axis=1)
    signs = (np.sign(responses) * (sizes > 1e-9))[clear].astype(int)
    return [dict(zip(model.nodes, row, strict=True)) for row in set(map(tuple, signs.tolist()))]


def assert_no_draw_breaks_a_rule(result, uncertain="sample"):
    for response in drawn_responses(result, uncertain):
        if result.observed.items() <= response.items():
            assert tuple(map(response.get, result.monitored)) in result.possible + result.undecided
            assert not any(rule.signs.items() <= response.items() for rule in result.rules)


def assert_witnessed(result):
    """Each matrix has the model's signs, is stable by Routh's array, and gives its outcome."""
    model = result.model
    press = sympy.Matrix([-sympy.Rational(str(result.press.get(x, 0))) for x in model.nodes])
    for outcome, rows in result.witnesses.items():
        pairs = {}
        for (i, target), (j, source) in product(enumerate(model.nodes), repeat=2):
            link = model.link(source, target)
            allowed = {0} if not link else {link.sign} if link.sign else {1, -1}
            assert sympy.sign(rows[i][j]) in allowed | ({0} if link and link.uncertain else set())
            if link and link.pair is not None:
                assert pairs.setdefault(link.pair, bool(rows[i][j])) == bool(rows[i][j])
        matrix = sympy.Matrix(rows).to_DM().to_field()
        coefficients = matrix.charpoly()
        upper, lower = coefficients[::2], coefficients[1::2]
        while lower:
            assert lower[0] > 0
            rest = zip(upper[1:], [*lower[1:], 0], strict=False)
            upper, lower = lower, [u - upper[0] * v / lower[0] for u, v in rest]
        solved = matrix.lu_solve(press.to_DM().to_field()).to_Matrix()
        response = dict(zip(model.nodes, map(sympy.sign, solved), strict=True))
        assert tuple(map(response.get, result.monitored)) == outcome
        assert result.observed.items() <= response.items()


@st.composite
def questions(draw, doubtful):
    matrix = draw(sign_matrices(2, 5))
    model = Model.from_matrix(matrix)
    for i in draw(st.sets(st.sampled_from(range(len(model))), max_size=2)) ^ set(range(len(model))):
        matrix[i][i] = -1
    model = Model.from_matrix(matrix)
    if doubtful:
        kinds = st.sampled_from(["sure", "sure", "sure", "uncertain", "paired", "unknown"])
        links = [
            Link(
                x.source,
                x.target,
                None if (kind := draw(kinds)) == "unknown" else x.sign,
                uncertain=kind in ("uncertain", "paired"),
                pair=1 if kind == "paired" else None,
            )
            for x in model.links
        ]
        model = Model(model.nodes, links)
    names = st.sampled_from(model.nodes)
    return model, {
        "press": draw(
            st.dictionaries(names, st.sampled_from([1, -1, 0.3]), min_size=1, max_size=2)
        ),
        "observe": draw(st.dictionaries(names, st.sampled_from([1, -1, 0]), max_size=1)),
        "monitor": draw(st.lists(names, unique=True, max_size=3)),
    }


@pytest.mark.parametrize("doubtful", [False, True])
@settings(max_examples=50)
@given(data=st.data())
def test_no_draw_breaks_a_rule_and_every_witness_holds(doubtful, data):
    model, question = data.draw(questions(doubtful))
    result = outcomes(model, **question, seconds=1)
    assert_no_draw_breaks_a_rule(result)
    assert_witnessed(result)


@settings(max_examples=40)
@given(questions(doubtful=False))
def test_the_balances_that_a_rule_cites_refute_it_by_brute_force(question):
    model, press = question[0], question[1]["press"]
    reached = np.linalg.matrix_power(np.abs(model.matrix) + np.eye(len(model)), len(model))
    pushes = np.sign([press.get(name, 0) for name in model.nodes])
    options = [(1, -1, 0) if moved else (0,) for moved in reached @ np.abs(pushes)]
    for rule in outcomes(model, press, seconds=1).rules:
        if rule.essential and not rule.blocks and not rule.barring_cancellation:
            for x in product(*options):
                if rule.signs.items() <= dict(zip(model.nodes, x, strict=True)).items():
                    rows = map(model.index, rule.balances)
                    terms = ({*np.multiply(model.matrix[i], x), pushes[i]} - {0} for i in rows)
                    assert any(len(signs) == 1 for signs in terms)


@given(st.sets(st.tuples(*[st.sampled_from([1, 1, -1, -1, 0])] * 4), min_size=1))
def test_rules_are_the_minimal_combinations_and_the_essential_ones_suffice(vectors):
    vectors = sorted(vectors)
    signs = signs_in_question(vectors)

    def occurs(combination, among=vectors):
        return any(all(x[k] == sign for k, sign in combination) for x in among)

    every = (x for n in range(5) for y in product(*signs) for x in combinations(enumerate(y), n))
    expected = {x for x in every if not occurs(x) and all(map(occurs, combinations(x, len(x) - 1)))}
    rules = list(minimal_rules(vectors))
    assert sorted(rules) == sorted(expected)

    def passing(some):
        return sorted(x for x in product(*signs) if not any(occurs(rule, [x]) for rule in some))

    kept = essential(rules, vectors)
    assert passing(kept) == vectors
    assert all(passing(kept - {rule}) != vectors for rule in kept)


def test_an_outcome_that_needs_positive_overall_feedback_is_refuted():
    assert set(outcomes(FIVE, "x3", monitor="x3, x4, x5").possible) == {(1, -1, -1), (-1, 1, 1)}
    result = outcomes(FIVE, "x3")
    assert (len(result.possible), result.undecided) == (2, ())
    assert (result.rules[0].signs, result.rules[0].blocks) == ({"x1": -1}, (result.model.nodes,))
    assert_witnessed(result)


def test_a_variable_that_a_consumer_pins_does_not_change():
    result = outcomes("grass *-> hare; grass -* grass", "grass")
    assert result.possible == ((0, 1),)
    assert "grass does not change" in str(result)


def test_uncertain_links_may_be_either_unless_fixed():
    model = load("rain -> grass; grass --> hare; hare -<> owl", self_limit=True)
    found = {x: outcomes(model, "rain", uncertain=x) for x in ("sample", "present", "absent")}
    assert found["present"].possible == ((1, 1, 1, 1), (1, 1, 1, -1))
    assert found["absent"].possible == ((1, 1, 0, 0),)
    assert found["sample"].possible == found["present"].possible + found["absent"].possible
    assert "hare does not fall" in str(found["sample"])
    assert "taken as present" in found["present"].render("latex")


def test_links_that_are_never_stable_together_are_ruled_out():
    result = outcomes("a -> a; b -> b; c -* c; c -> a; a -> b; b --* c", "a")
    assert (result.possible, result.undecided) == ((), ())
    assert "never stable" in result.reason


def test_impossible_observations_are_named():
    result = outcomes(DIAMOND, "fox", observe="fox=+ and hare=+ and vole=+")
    assert (result.possible, result.undecided, result.rules) == ((), (), ())
    assert "observed of hare and vole." in result.reason


def test_inputs_follow_the_press_when_asked():
    model = "rain -> grass; grass -* grass"
    assert "never stable" in outcomes(model, "rain").reason
    assert outcomes(model, "rain", io=True).possible == ((1, 1),)


def test_what_the_budget_leaves_is_undecided_and_makes_no_rule(monkeypatch):
    whole, ticks = outcomes(DIAMOND, "fox"), count()
    monkeypatch.setattr("loopan.possibilities.analysis._candidates", lambda *_: whole.possible)
    monkeypatch.setattr(time, "thread_time", lambda: next(ticks))
    cut = outcomes(DIAMOND, "fox", seconds=1.5)
    assert (len(cut.possible), cut.possible + cut.undecided) == (1, whole.possible)
    assert [x.signs for x in cut.rules] == [x.signs for x in whole.rules]
    assert "raise seconds" in cut.notes[-1] and "undecided" in str(cut)


def test_too_many_outcomes_are_refused_with_what_to_ask_instead():
    fan = load("; ".join(f"sun -<> x{k}" for k in range(14)), self_limit=True)
    with pytest.raises(LimitError, match=r"fewer variables with monitor \(the first 13 "):
        outcomes(fan, "sun")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"press": ()}, "name a variable"),
        ({"press": "wolf"}, "unknown variable 'wolf'"),
        ({"monitor": "hair"}, "did you mean 'hare'"),
        ({"monitor": ["hare", "hare"]}, "given twice"),
        ({"observe": "hare=+ when grass=+"}, "another press"),
        ({"uncertain": "maybe"}, "unknown treatment"),
        ({"seconds": 0}, "seconds"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_questions_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        outcomes(DIAMOND, **{"press": "fox"} | arguments)


def test_rules_are_worded_in_the_names_of_the_model():
    result = outcomes(load("food -<> skuas; skuas -* prions", self_limit=True), "food")
    assert "If skuas fall, prions rise (the balance of prions)." in str(result)
    assert list(result.to_pandas().columns) == ["status", "food", "skuas", "prions"]
    assert result.to_pandas("rules")["statement"].iloc[0] == "food rises."
    assert result.to_pandas("strengths").shape == (2, 5)


def test_the_command_gives_the_keys_that_scripts_read(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["outcomes", "1I-3-D", "--press", "x3=-", "--monitor", "x1", "--format", "json"])
    found = json.loads(capsys.readouterr().out)
    expected = {"monitored": ["x1"], "possible": [[1]], "undecided": [], "rules": [{"x1": -1}]}
    assert {key: found[key] for key in expected} == expected


@pytest.mark.shared
def test_macquarie_island_has_the_published_outcomes_and_rules(shared):
    published = json.loads((shared / "models/expected/kristensen_outcomes.json").read_text())
    model = load(shared / "models/more/kristensen_macquarie.csv")
    press, monitor = published["press"], published["monitored"]
    result = outcomes(model, press, observe=published["observed"], monitor=monitor)
    assert sorted(map(list, result.possible)) == sorted(published["possible"])
    assert all(rule in [x.signs for x in result.rules] for rule in published["impossible"])
    assert (len(result.rules), sum(x.essential for x in result.rules)) == (17, 12)
    unobserved = outcomes(model, press, monitor=monitor)
    assert (len(unobserved.possible), unobserved.undecided) == (438, ())
    assert_witnessed(unobserved)
    assert_no_draw_breaks_a_rule(unobserved)
