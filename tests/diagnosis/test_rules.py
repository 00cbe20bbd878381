"""The rules that tell stable draws from unstable ones."""

import numpy as np
import pytest
import sympy

from loopan import diagnose, load
from tests.diagnosis.independent import (
    balanced_accuracy,
    holds,
    limited,
    matrices,
    random_web,
    stable,
)


def accuracy_by_eigenvalues(result, count=4000):
    drawn = matrices(result.model, count)
    predicted = np.all([holds(result.model, x.expression, drawn) for x in result.rules], axis=0)
    return balanced_accuracy(predicted, stable(drawn))


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        ("a *-* b; a -* a; b -* b", ["a_1_1*a_2_2 - a_1_2*a_2_1"]),
        ("a -> a; a *-> b; b -* b", ["a_2_2 - a_1_1", "a_1_2*a_2_1 - a_1_1*a_2_2"]),
        (
            "a -> b; b -> c; c -* a; a -* a; b -* b; c -* c",
            ["(a_1_1 + a_2_2)*(a_1_1 + a_3_3)*(a_2_2 + a_3_3) - a_2_1*a_3_2*a_1_3"],
        ),
    ],
)
def test_a_small_model_gets_its_exact_conditions(text, conditions):
    result = diagnose(text, remedies=False)
    assert {sympy.sympify(x.expression) for x in result.rules} == set(map(sympy.expand, conditions))
    assert result.accuracy.balanced == 1


@pytest.fixture(scope="module", params=["motif", pytest.param("web", marks=pytest.mark.slow)])
def fitted(request):
    model = load("1I-3-D") if request.param == "motif" else random_web(6, 0.6, 1)
    return diagnose(model, remedies=False)


def test_the_stated_accuracy_holds_on_other_draws(fitted):
    assert fitted.accuracy.balanced > 0.85
    assert accuracy_by_eigenvalues(fitted) == pytest.approx(fitted.accuracy.balanced, abs=0.025)


def test_rules_are_few_and_short_and_free_of_the_unit_of_time(fitted):
    assert 1 <= len(fitted.rules) <= 5
    for rule in fitted.rules:
        polynomial = sympy.Poly(sympy.sympify(rule.expression))
        assert len(polynomial.terms()) <= 12
        assert polynomial.is_homogeneous


def test_the_terms_in_names_say_what_the_expression_says(fitted):
    model, drawn = fitted.model, matrices(fitted.model, 500)

    def entry(source, target):
        return drawn[:, model.index(target), model.index(source)]

    def gain(loop):
        links = [entry(*step) for step in zip(loop, [*loop[1:], loop[0]], strict=True)]
        limits = [entry(x, x) for x in loop if len(loop) > 1 and (entry(x, x) < 0).all()]
        return np.abs(np.prod(links, axis=0) / np.prod(limits, axis=0))

    def total(terms):
        return sum(
            term.weight * np.prod([gain(x) ** power for x, power in term.factors.items()], axis=0)
            for term in terms
        )

    for rule in fitted.rules:
        in_names = total(rule.lesser) < total(rule.greater)
        assert (in_names == holds(model, rule.expression, drawn)).all()


def test_an_absent_link_has_no_strength():
    result = diagnose(limited("a *--* b"), remedies=False)
    assert result.stable.share == pytest.approx(0.75, abs=0.02)
    assert result.accuracy.balanced == 1


def test_there_are_no_rules_without_stable_draws():
    result = diagnose("a *-* b; a -* a", remedies=False)
    assert (result.rules, result.accuracy) == ((), None)
    assert "no stable draw" in result.omitted["rules"]


@pytest.mark.slow
def test_rules_are_found_where_two_draws_in_a_thousand_are_stable():
    result = diagnose(limited("; ".join(f"a{k} *-* b{k}" for k in range(9))), remedies=False)
    assert result.stable.low < 2**-9 < result.stable.high
    assert result.accuracy.balanced > 0.97  # five of the nine exact conditions give 0.985


@pytest.mark.slow
@pytest.mark.shared
@pytest.mark.parametrize(
    ("name", "simpler_method"),
    [("wap_extended", 0.81), ("bear_island", 0.93), ("georges_bank", 0.83)],
)
def test_research_models_by_eigenvalues(shared, name, simpler_method):
    model = load(shared / "models" / f"{name}.dia", self_limit=True)
    result = diagnose(model, uncertain="present", remedies=False)
    assert accuracy_by_eigenvalues(result) > simpler_method
