"""Likelihoods, Bayes factors and mutual information, on models where they are known."""

import math

import pytest

from loopan.errors import InputError, LimitError
from loopan.sampling import simulate, weigh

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


def test_a_store_resumes(tmp_path):
    options = {"press": "a", "draws": 20_000, "store": tmp_path / "run.jsonl"}
    assert weigh(HELPS, BOTH, **options) == weigh(HELPS, BOTH, **options)


def test_refusals():
    with pytest.raises(InputError, match="nothing to weigh"):
        weigh(HELPS, press="a")
    with pytest.raises(InputError, match="what was pressed"):
        weigh(HELPS, HARMS, observe="c=+")
    with pytest.raises(InputError, match="model 2: press: unknown variable 'c'"):
        weigh(HELPS, "a -* a", press="c")
    with pytest.raises(LimitError, match="2\\^9 structures"):
        weigh("; ".join(f"a --> n{k}" for k in range(9)), press="a")
