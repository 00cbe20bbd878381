"""Likelihoods, Bayes factors and mutual information, on models where they are known."""

import math

import pytest

from loopan.errors import InputError, LimitError
from loopan.sampling import simulate, weigh
from loopan.sampling.prior import Prior

LIMITED = "a -* a; b -* b; c -* c; a -> b; "
HELPS, HARMS, BOTH = LIMITED + "b -> c", LIMITED + "a -* c", LIMITED + "b -> c; a -* c"


def test_likelihoods_bayes_factors_and_posteriors():
    result = weigh(HARMS, BOTH, HELPS, press="a", observe="c=+", draws=20_000)
    assert [x.name for x in result.candidates] == ["model 3", "model 2", "model 1"]
    assert [x.posterior for x in result.candidates] == pytest.approx([2 / 3, 1 / 3, 0], abs=0.01)
    factor, low, high = result.candidates[1].bayes_factor
    assert low < factor < high and factor == pytest.approx(1 / 2, abs=0.015)
    assert result.candidates[1].simulation == simulate(BOTH, press="a", observe="c=+", draws=20_000)
    assert dict(result.monitor)["c"] == 0


def test_mutual_information_ranks_the_variable_that_differs():
    assert weigh(HELPS, HARMS, press="a", draws=100).monitor == (("c", 1), ("a", 0), ("b", 0))
    # c rises with chance 3/4 overall, and only the second model leaves a bit of doubt.
    expected = 2 - 0.75 * math.log2(3) - 0.5
    assert weigh(HELPS, BOTH, press="a").monitor[0] == ("c", pytest.approx(expected, abs=0.015))


def test_one_model_stands_for_its_structures():
    result = weigh(LIMITED + "b --> c; a --* c", press="a", observe="c=-", order="a -> b < b -> c")
    likelihoods = {x.name: x.simulation.matching.share for x in result.candidates}
    assert 0 < likelihoods.pop("with a --* c; b --> c") < 1
    assert likelihoods == {"with a --* c": 1, "with b --> c": 0, "without the uncertain links": 0}


def test_models_without_stable_or_matching_draws_are_reported():
    result = weigh(HELPS, "a -> a; a -> c", press="a", observe="c=-", draws=100)
    assert [x.posterior for x in result.candidates] == [None, None]
    assert "none is favoured" in " ".join(str(result).split())
    assert "Not weighed, since no draw is stable: model 2." in result.notes


def test_a_store_resumes_without_drawing_again(tmp_path, monkeypatch):
    options = {"press": "a", "draws": 20_000, "store": tmp_path / "run.jsonl"}
    first = weigh(HELPS, BOTH, **options)
    monkeypatch.setattr(Prior, "draw", lambda *_: pytest.fail("the store was ignored"))
    assert weigh(HELPS, BOTH, **options) == first
    with pytest.raises(InputError, match=r"run\.jsonl"):
        weigh(HELPS, HARMS, **options)


def test_priors_in_order_or_by_name():
    options = {"press": "a", "observe": "c=+", "draws": 2000}
    result = weigh(HELPS, BOTH, prior=[1, 6], **options)
    assert [x.name for x in result.candidates] == ["model 2", "model 1"]
    assert [x.posterior for x in result.candidates] == pytest.approx([3 / 4, 1 / 4], abs=0.02)
    for prior in "1,6", {"model 2": 6, "model 1": 1}, ["model 1=1", "model 2=6"]:
        assert weigh(HELPS, BOTH, prior=prior, **options) == result
    for prior, message in ("1", "2 numbers"), ("1,-1", "0 or more"), ("0,0", "above 0"):
        with pytest.raises(InputError, match=message):
            weigh(HELPS, BOTH, prior=prior, **options)


def test_instability_counts_against_a_model_only_among_all_draws():
    models = "a -* a; b -* b; a -> b", "a -* a; b -* b; a <-> b"  # the second is stable in half
    for likelihood, factor in ("stable", 1), ("all", 1 / 2):
        result = weigh(*models, observe="b=+ when a", likelihood=likelihood)
        assert result.candidates[1].bayes_factor[0] == pytest.approx(factor, abs=0.02)


def test_the_posterior_of_the_qpress_vignette():
    """Its snowshoe hare models B to E; the published values rest on random draws too."""
    links = "V -> P", "V -> P; H -* H", "V *-> P", "V *-> P; H -* H"
    models = [f"V -* V; P -* P; V *-> H; H *-> P; {more}" for more in links]
    options = {"observe": "H=- when V=+", "prior": [3, 3, 5, 5], "likelihood": "all"}
    ranked = weigh(*models, draws=50_000, **options).candidates
    posteriors = [x.posterior for x in sorted(ranked, key=lambda x: x.name)]
    assert posteriors == pytest.approx([0.148, 0.188, 0.279, 0.384], abs=0.02)


def test_refusals():
    with pytest.raises(InputError, match="nothing to weigh"):
        weigh(HELPS, press="a")
    with pytest.raises(InputError, match="what was pressed"):
        weigh(HELPS, HARMS, observe="c=+")
    with pytest.raises(InputError, match="model 2: press: unknown variable 'c'"):
        weigh(HELPS, "a -* a", press="c")
    with pytest.raises(LimitError, match="2\\^9 structures"):
        weigh("; ".join(f"a --> n{k}" for k in range(9)), press="a")
