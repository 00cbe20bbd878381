"""The cross-check of ODE systems."""

import pytest

from loopan.dynamics.system import System
from loopan.studies.crosscheck import crosscheck, crossings, systems

# Rosenzweig and MacArthur: the prey's self-effect turns positive, and cycles begin, at K = 3.
ENRICHMENT = """
[variables]
N = 1
P = 1
[parameters]
K = 2
[equations]
N = "N*(1 - N/K) - N*P/(1 + N)"
P = "N*P/(1 + N) - P/2"
"""


@pytest.fixture
def enrichment(tmp_path):
    (path := tmp_path / "enrichment.toml").write_text(ENRICHMENT)
    return path


def test_a_users_system_has_the_digraphs_and_hopf_point_of_theory(cli, enrichment):
    found = cli("crosscheck", enrichment, "--vary", "K=0.5:5", "--draws", 30, "-f", "json").json
    assert found["agrees"]
    by_status = {x["status"]: x for x in found["digraphs"]}
    damped, enhanced = by_status["sign stable"], by_status["never stable"]
    assert (damped["matrix"], damped["share"]) == ([[-1, -1], [1, 0]], 1)
    assert (enhanced["matrix"], enhanced["share"]) == ([[1, -1], [1, 0]], 0)
    assert enhanced["self_enhancing"] == ["N"] and enhanced["example"]["K"] > 3
    assert found["barren"] > 0  # below K = 1 the predator starves
    assert damped["equilibria"] + enhanced["equilibria"] + found["barren"] == 30
    (hopf,) = found["crossings"]
    assert (hopf["kind"], hopf["condition"]) == ("hopf", "Δ1")
    assert hopf["root"] == pytest.approx(3, abs=1e-9)


def test_the_highest_feedback_changes_sign_at_a_fold():
    harvest = System({"N": "N*(1 - N) - h"}, {"h": 0.1})
    (fold,) = crosscheck(harvest, vary={"h": (0.1, 0.4)}, draws=1).crossings
    assert (fold.kind, fold.condition, fold.root) == ("fold", "F1", pytest.approx(0.25))


def test_without_ranges_only_the_given_setting_is_checked(cli, enrichment):
    out = cli("crosscheck", enrichment, "--set", "K=4").out
    assert "never stable" in out and "Positive self-effects" in out and "Add --vary" in out
    assert "nothing to check" in cli("crosscheck", enrichment, "--set", "K=0.5").out


def test_wrong_conditions_would_be_noticed(enrichment, monkeypatch):
    for module in (systems, crossings):
        right = module.substitute
        monkeypatch.setattr(module, "substitute", lambda j, right=right: right(j - 0.1 * (j != 0)))
    found = crosscheck(enrichment, vary="K=2:6", draws=20, workers=1)
    assert not all(x.agrees for x in found.digraphs)
    assert {(x.kind, x.agrees) for x in found.crossings} == {
        ("hopf", False),
        ("unexplained", False),
    }
    assert "DISAGREE" in str(found)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("tritropic", "did you mean 'tritrophic'"),
        ("--vary B3=0:1", "unknown parameter 'B3'"),
        ("--vary B1=0:1 --vary B1=0:0.5", "names B1 twice"),
        ("--preset nice", "unknown preset"),
        ("--draws 0", "--draws must be at least 1"),
        ("--draws 100000000", "past the limit"),
        ("--seed -1", "--seed must be"),
        ("1I-2-D --set r=1", "only an ODE system takes --set"),
        ("a*->b", "bare signed digraph"),
    ],
)
def test_bad_requests_get_one_message(cli, arguments, message):
    outcome = cli("crosscheck", *arguments.split())
    assert outcome.status == 2 and message in outcome.err


@pytest.mark.slow
def test_the_tritrophic_study(tmp_path):
    found = crosscheck(draws=100, workers=2, store=tmp_path / "store.jsonl")
    assert found.agrees
    assert crosscheck(draws=100, store=tmp_path / "store.jsonl").to_dict() == found.to_dict()

    # Values computed at 40 digits with separately written equations.
    along_e2 = [x for x in found.crossings if (x.preset, x.parameter) == ("mathematical", "E2")]
    assert [x.kind for x in along_e2] == ["fold", "hopf", "hopf", "fold"]
    assert [x.root for x in along_e2[1:3]] == pytest.approx([2.233555, 2.352548], abs=1e-6)
    assert max(abs(x.root - x.value) for x in found.crossings if x.value) < 1e-8
    assert [x.preset for x in found.crossings if x.kind == "neutral saddle"] == ["biological"]

    undefended = {x.preset: x.model.matrix for x in found.digraphs if not x.example}
    assert undefended == {
        "mathematical": ((-1, -1, 0), (1, 1, -1), (0, 1, -1)),
        "biological": ((-1, -1, 0), (1, 1, -1), (0, 1, 0)),
    }
    for format in ("text", "markdown", "csv", "latex", "html"):
        assert "sign stable" in found.render(format)


@pytest.mark.parametrize(("span", "roots"), [("K=1:5", [3]), ("K=2:4", [3]), ("K=3:5", [])])
def test_bifurcation_at_a_round_share_of_the_range_is_no_disagreement(span, roots):
    equations = {"N": "N*(1 - N/K) - N*P/(1 + N)", "P": "(N/(1 + N) - 0.5)*P"}
    found = crosscheck(System(equations, {"K": 2}, {"P": 0.5}), vary=span, draws=1)
    assert found.agrees and [x.root for x in found.crossings] == pytest.approx(roots)
