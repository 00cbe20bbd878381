import pickle
import random

import numpy as np
import pytest
import sympy
from hypothesis import given, settings

from loopan import library
from loopan.loading import load
from loopan.model import Cue, FoodWeb, Model
from loopan.symbolic import conditions, loops
from tests.strategies import models


def magnitudes(model):
    """a(i, j) by the labels of the paper."""
    names = dict(zip(model.labels, model.nodes, strict=True))
    return lambda i, j: model.symbol(names[str(i)], names[str(j)])


def chain(size):
    return "; ".join(["s0 -* s0", *(f"s{i} *-> s{i + 1}" for i in range(size - 1))])


def test_omega_in_the_two_predator_web():
    found = conditions("1I-2-D")
    a, (omega,) = magnitudes(found.model), found.groups
    assert omega.symbol.name == r"\Omega_{1,2}"
    published = a("k", 2) * (a(1, "k") * a(2, 1) - a(2, "k") * a(1, 1))
    assert sympy.expand(omega.expression - published) == 0
    rest = -a(1, 2) * a(2, 1) * a("k", "k") - a(1, 3) * a(3, 1) * a("k", "k")
    assert found.feedback[2].expression == sympy.expand(published + rest)
    assert found.in_links(found.feedback[2].compact - omega.symbol) == rest


def test_omega_recurs_times_the_other_preys_self_limitation():
    found = conditions("1II-2-D")
    (omega,) = found.groups
    factors = [found.in_links(x.compact.coeff(omega.symbol)) for x in found.feedback[2:]]
    assert factors == [1, magnitudes(found.model)(2, 2)]


def test_eta_sets_the_two_paths_to_the_consumer_against_each_other():
    found = conditions("2I-8-D")
    a, (eta,) = magnitudes(found.model), found.groups
    published = a("k", 4) * a(4, 3) * (a(2, "k") * a(3, 2) - a(1, "k") * a(3, 1))
    assert sympy.expand(eta.expression - published) == 0
    assert found.feedback[3].compact.coeff(eta.symbol) == 1
    assert found.feedback[4].compact is None


def test_groups_are_found_from_bare_links_under_other_names_and_orders():
    cue = Cue("pike", "roach", suppresses=[("roach", "moss")], enhances=[("roach", "weed")])
    web = FoodWeb({"pike": "roach", "roach": ["weed", "moss"]}, [cue], self_limited=["roach"])
    model = load(web)
    found = conditions(Model(reversed(model.nodes), model.links))
    shared = {"predator": "pike", "cue": "k", "defended": "roach"}
    assert [(x.kind, x.roles) for x in found.groups] == [
        ("Omega", shared),
        ("eta", shared | {"spared": "moss", "favoured": "weed"}),
    ]


def test_there_is_no_omega_without_a_delay_or_self_limited_prey():
    assert conditions("1I-2-I").groups == conditions("2I-5-D").groups == ()


def test_levels_that_always_hold_are_left_out():
    assert [(x.criterion, x.level) for x in conditions("1I-2-D").conditions] == [
        ("i", 3),
        ("ii", 3),
    ]
    assert conditions(chain(12)).conditions == ()


def test_a_level_with_no_term_never_holds(cli):
    assert ("i", 4, "never") in [
        (x.criterion, x.level, x.holds) for x in conditions("1I-1-D").conditions
    ]
    assert "can never be stable" in cli("conditions", "1I-1-D").out


def check_against_eigenvalues(model, trials):
    """Exact conditions decide as the eigenvalues do; sufficient ones imply them."""
    found, rng = conditions(model), random.Random(0)
    symbolic = model.symbolic_matrix()
    for level in found.feedback:
        if level.compact is not None:
            assert sympy.expand(found.in_links(level.compact)) == level.expression
    for _ in range(trials):
        values = {
            x: sympy.Integer(rng.randint(1, 9) ** 3) for x in sympy.ordered(symbolic.free_symbols)
        }
        values |= {x.symbol: x.strength(model).xreplace(values) for x in found.loops}
        values |= {x.symbol: x.expression.xreplace(values) for x in found.feedback}
        met = []
        for x in found.conditions:
            if x.criterion == "i":
                met.append(bool(values[found.feedback[x.level - 1].symbol] < 0))
            else:
                met.append(
                    bool(found.determinants[x.level - 1].compact.xreplace(values).doit() > 0)
                )
            assert not (x.holds == "never" and met[-1])
            if x.exact:
                assert bool(x.exact.relation.xreplace(values)) == met[-1]
            if x.sufficient and all(each.relation.xreplace(values) for each in x.sufficient):
                assert met[-1]
        growth = np.linalg.eigvals(np.array(symbolic.xreplace(values), float)).real.max()
        assert abs(growth) < 1e-6 or all(met) == (growth < 0)


@settings(max_examples=25)
@given(models(1, 5))
def test_conditions_agree_with_eigenvalues(model):
    check_against_eigenvalues(model, 3)
    check_against_eigenvalues(model.self_limited(), 3)


@pytest.mark.parametrize("id", ["1I-3-D", "1I-7-D", "1II-4-D", "2I-8-D"])
def test_motifs_agree_with_eigenvalues(id):
    check_against_eigenvalues(load(id), 20)


@pytest.mark.slow
def test_the_whole_catalogue_agrees_with_eigenvalues():
    for id in library.ids():
        check_against_eigenvalues(load(id), 10)


def test_two_defences_of_one_prey_are_not_enough_each_on_its_own():
    found = conditions("1I-7-D")
    (highest,) = (x for x in found.conditions if (x.criterion, x.level) == ("i", 5))
    (joint,) = highest.sufficient
    assert len(found.groups) == 2
    assert [loop.sign for loop in joint.loops].count(+1) == 2


def test_large_determinants_stay_in_feedback_unless_asked_for():
    assert conditions("2I-8-D").determinants[3].expression.has(sympy.Symbol("F_{5}", real=True))
    level = conditions("2I-8-D", expand=True).determinants[3]
    assert len(level.expression.args) == level.terms
    assert all(symbol.name.startswith("a_") for symbol in level.expression.free_symbols)


def test_a_determinant_too_large_to_expand_is_no_reason_to_refuse_the_rest():
    found = conditions(Model.from_matrix([[-1] * 7] * 7), expand=True)
    assert "too large to expand" in found.notes[-1]
    assert found.determinants[5].expression == found.determinants[5].compact
    assert found.feedback[6].terms == 5040


def test_very_large_determinants_are_left_unevaluated(cli):
    model = load(chain(12), self_limit=True)
    found = conditions(model, up_to=12)
    values = {x.symbol: -(k + 1) for k, x in enumerate(found.feedback, 1)}
    c = {k: k + 1 for k in range(13)}
    expected = sympy.Matrix(11, 11, lambda i, j: c.get(2 * j - i + 1, 0))
    assert found.determinants[10].expression.xreplace(values).doit() == expected.det()
    assert "det(−F(2j−i))" in cli("conditions", chain(12), "--expand").out


def test_one_block_can_be_analysed_alone():
    found = conditions("a *-> b; a -* a; b -> c; c <-> d; c -* c; d -* d", block="d")
    assert found.model.nodes == ("c", "d")
    assert str(found.conditions[0].exact.relation) == "L_{3} < L_{1}*L_{2}"


def test_json_holds_expressions_that_sympy_reads(cli):
    record = cli("conditions", "1I-2-D", "--format", "json").json
    ones = dict.fromkeys((x["name"] for x in record["symbols"]), 1)
    assert [sympy.sympify(x["expression"], ones) for x in record["feedback"]] == [-2, -4, -2, -1]
    assert [sympy.sympify(x["expression"], ones) for x in record["determinants"]] == [2, 6, 8, 8]
    assert record["loops"][5]["opposed_by"] == ["L1", "L5"]


def test_a_very_long_chain_has_one_loop_for_each_variable():
    assert [len(loop.nodes) for loop in loops(chain(3000))] == [1] + [2] * 2999


def test_opponents_are_not_sought_among_too_many_terms(monkeypatch):
    monkeypatch.setattr("loopan.symbolic.levels._MOST_COMPARISONS", 1)
    found = conditions("1I-2-D")
    assert "Positive loops of 3 variables are too many" in found.notes[-1]
    assert [loop["opposed_by"] for loop in found.to_dict()["loops"]] == [*[[]] * 5, None]


def test_a_stable_block_is_not_called_a_stable_model():
    text = " ".join(conditions("a -> a; a -> b; b -* b", block="b").render().split())
    assert "This block is stable at all strengths" in text
    assert "The model is stable" not in text


@pytest.mark.parametrize("up_to", [7, 8])
def test_a_determinant_is_written_in_loops_only_if_all_its_links_fit(up_to):
    # Two loops of five variables multiply to one of two and one of eight.
    pentagons = "a *-> b; b -> c; c -> d; d -> e; e -* a; a -> f; f -> g; g -> h; h -> b"
    found = conditions(f"{pentagons}; c -* c; f -* f", up_to=up_to)
    (exact,) = (x.exact for x in found.conditions if (x.criterion, x.level) == ("ii", 4))
    assert (exact is None) == (up_to == 7)
    if exact:
        margin = found.in_links(exact.stronger - exact.weaker)
        assert sympy.expand(margin - found.determinants[3].expression) == 0


def test_conditions_can_be_pickled():
    found = conditions("2I-8-D")
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()
