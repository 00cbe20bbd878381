"""The cross-check of food webs."""

import numpy as np
import pytest
import sympy

import loopan
from loopan import library
from loopan.dynamics.field import Field
from loopan.dynamics.system import System
from loopan.errors import InputError, LimitError
from loopan.model import Cue, FoodWeb
from loopan.studies.crosscheck import crosscheck, webs
from loopan.studies.crosscheck.equations import WebEquations
from loopan.studies.crosscheck.nudging import nudged


def drawn(id):
    model = library.model(id)
    return WebEquations(model, model.web).draw(np.random.default_rng(0))


def test_the_equations_are_those_of_the_paper():
    assert drawn("1I-2-D").equations == {
        "x1": "x1*(r_1 + alpha_1_1*x1 + alpha_1_2*(1 + m1_k_1_2*k)*x2 + alpha_1_3*x3)",
        "x2": "x2*(r_2 + alpha_2_1*(1 + m1_k_1_2*k)*x1)",
        "x3": "x3*(r_3 + alpha_3_1*x1)",
        "k": "u_k_x2*x2 - v_k*k",
    }
    assert drawn("1I-2-I").equations["x2"] == "x2*(r_2 + alpha_2_1*(1 + m1_x2_1_2*x2)*x1)"


@pytest.mark.parametrize("id", ["1I-5-D", "1I-6-I", "2I-8-D"])
def test_a_draw_is_at_equilibrium(id):
    system = drawn(id)
    values = {sympy.Symbol(name): x for name, x in {**system.parameters, **system.start}.items()}
    assert max(abs(rate.xreplace(values)) for rate in system.to_sympy().values()) < 1e-12


@pytest.mark.parametrize(("c", "fate"), [(-0.05, "returns"), (0, "lingers"), (0.05, "leaves")])
def test_a_nudge_shows_the_stability_of_lotka_volterra(c, fate):
    field = Field.of(System({"N": "N*(1 - P + c*(N - 1))", "P": "P*(N - 1)"}, {"c": c}))
    assert nudged(field, np.zeros(2), np.random.default_rng(0)) == fate


def test_a_model_whose_stability_depends_on_strengths(cli):
    found = cli("crosscheck", "1I-4-D", "--draws", 20, "--format", "json").json
    (web,) = found["webs"]
    assert found["agrees"] and 0 < web["stable"] < 20
    assert web["assumed"] == web["same_signs"] == web["confirmed"] + web["too_slow"] == 20
    assert web["example"]["parameters"]["m1_k_1_2"] < 0


def test_draws_that_break_the_assumptions_are_set_aside():
    (web,) = crosscheck("1I-2-I", draws=20).webs  # |m x| > 1/2 makes the predator good for its prey
    assert 0 < web.assumed < 20 and web.stable == web.same_signs == web.assumed


def test_a_sign_that_rests_on_precedence_alone_is_reported():
    eats = {"water flea": "algae", "fish": "water flea", "pike": "fish"}
    cue = Cue("pike", defends="fish", enhances=[("fish", "water flea")])
    both = Cue("fish", suppresses=[("fish", "water flea")])
    found = crosscheck(FoodWeb(eats, [cue, both], timing="instantaneous"), draws=30)
    assert list(found.webs[0].differences) == ["fish -> water flea"]
    assert found.agrees is False and "Other signs in the web: fish -> water flea" in str(found)


def test_a_contrary_trajectory_would_be_noticed(monkeypatch):
    monkeypatch.setattr(webs, "nudged", lambda *_: "returns")
    found = crosscheck("1I-4-D", draws=20)
    assert found.webs[0].contradicted == 20 - found.webs[0].stable > 0
    assert found.agrees is False


def test_a_large_web_is_refused():
    with pytest.raises(LimitError, match="at most 12 variables"):
        crosscheck(FoodWeb({f"s{i + 1}": f"s{i}" for i in range(12)}))


@pytest.mark.slow
def test_the_whole_catalogue_agrees():
    found = crosscheck("catalogue", draws=50)
    assert found.agrees and len(found.webs) == 94
    assert all(web.assumed for web in found.webs)
    assert found.total("too_slow") < 0.01 * found.total("assumed")
    for web in found.webs:
        certain = {"sign stable": web.assumed, "never stable": 0}
        assert web.stable == certain.get(web.status, web.stable)


def test_what_has_no_equations_is_refused():
    eats = {"urchin": "kelp"}
    with pytest.raises(InputError, match="none for a driver such as 'warming'"):
        loopan.crosscheck(loopan.FoodWeb(eats, drivers=loopan.Driver("warming", decreases="kelp")))
    web = loopan.load(loopan.FoodWeb(eats))
    extended = web.replace(links=[*web.links, loopan.Link("urchin", "urchin", 1)])
    with pytest.raises(InputError, match="none for a further link"):
        loopan.crosscheck(extended)
    with pytest.raises(InputError, match="unknown preset"):
        loopan.crosscheck("tritrophic", preset=["a"])


def test_uncertain_cue_is_said_to_be_taken_as_present():
    web = loopan.FoodWeb({"fish": "flea"}, loopan.Cue("fish", defends="flea", uncertain=True))
    assert "Uncertain cues are taken as present." in loopan.crosscheck(web, draws=2).notes
