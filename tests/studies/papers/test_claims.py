"""The papers' claims, against values computed apart from loopan."""

import math

import pytest
from pytest import approx

from loopan.render.plots.reproduction import reproduce
from loopan.studies.papers import antipredator_claims
from loopan.studies.papers.paper import judged, judged_number
from loopan.studies.papers.settings import Setting
from loopan.studies.papers.tritrophic_figures import MATHEMATICAL


def doubts(result):
    return [(x.figure, x.verdict) for x in result.claims if x.verdict != "reproduced"]


def values(result, words):
    (claim,) = (x for x in result.claims if words in x.statement)
    return claim.values


def test_verdicts_follow_from_the_numbers():
    assert judged(True, True) == "reproduced"
    assert judged(True, False) == "partly"
    assert judged(math.nan > 0) == "not reproduced"
    assert judged_number(False, 0.47, 0.4) == "approximately"
    assert judged_number(False, 0.6, 0.4) == judged_number(False, math.nan, 0.4) == "not reproduced"


def test_an_event_that_does_not_happen_is_no_number():
    stable, lost = MATHEMATICAL.changes("B1", "stabilises", "extinction")
    assert stable == approx(0.4489432, abs=1e-6) and math.isnan(lost)


def test_a_false_claim_is_printed_with_its_counterexample(cli):
    arguments = ("reproduce", 2003, "--figure", 10, "--claims-only")
    (claim,) = cli(*arguments, "--format", "json").json["claims"]
    assert claim["verdict"] == "not reproduced"
    assert claim["values"]["band"] == approx([0.4888672, 2.687496], abs=1e-6)
    assert "lost and regained at CM = 0.4889 and 2.687" in claim["evidence"]


def test_the_evidence_follows_a_contrary_result(monkeypatch):
    monkeypatch.setattr(Setting, "changes", lambda self, name, *events: [math.nan] * len(events))
    result = reproduce(2003, figure=10, workers=1)
    assert result.claims[0].verdict == "reproduced"
    assert "is not lost as CM rises" in " ".join(str(result).split())


@pytest.mark.parametrize(
    ("onset", "verdict"), [(0.52, "reproduced"), (0.43, "approximately"), (0.2, "not reproduced")]
)
def test_a_needed_level_is_refuted_only_if_less_is_enough(monkeypatch, onset, verdict):
    monkeypatch.setattr(Setting, "stabilised", lambda self, name: onset)
    (check,) = (x for x in antipredator_claims.CHECKS if x.statement.startswith("sY above"))
    assert check.judge()[0] == verdict


@pytest.mark.slow
def test_the_2003_paper():
    result = reproduce(2003)
    assert doubts(result) == [(6, "not checkable"), (10, "not reproduced")]
    assert values(result, "sY above")["onset"] == approx(0.520593, abs=1e-6)
    assert values(result, "Competition stabilises")["hopf"] == approx(
        [0.674, 0.825, 0.948], abs=1e-3
    )
    assert values(result, "Costs lower") == approx({"costly": 31.477506, "free": 34.274193})
    assert values(result, "region shrinks")["without"] == approx([7.962046, 2], abs=1e-6)


@pytest.mark.slow
def test_the_2008_paper():
    result = reproduce(2008)
    assert doubts(result) == [(4, "not checkable"), (7, "approximately"), (7, "partly")]
    small = values(result, "is enough")
    assert (small["attractor"], small["defended"]) == ("cycle", ["equilibrium"] * 2)
    assert values(result, "more strongly")["attack"] == approx([1 / 0.5510568, 1 / 0.8563969])
    assert values(result, "give chaos")["exponent"] == approx(0.0403, abs=0.003)
    assert values(result, "2-cycle") == {"period": approx(246.504, abs=1e-3), "peaks": [2, 2, 1]}
    assert values(result, "B1 ≈ 0.4")["lost"] == approx(0.4715256, abs=1e-6)
    counts = values(result, "strong and cheap")
    assert (counts["biological"], counts["mathematical"]) == (5, 181)


@pytest.mark.slow
def test_the_2018_paper():
    result = reproduce(2018)
    assert doubts(result) == [(4, "partly"), (7, "not checkable")]
    regions = values(result, "antiphase")
    assert (regions["end"], regions["onset"]) == approx((0.018, 0.07608), abs=1e-5)
    onsets = values(result, "Predator-avoidant exchange delays")["onsets"]
    assert onsets == approx([0.076, 0.141, 0.353, 0.965], abs=1e-3)
