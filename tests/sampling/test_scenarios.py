"""Scenarios, against numpy on the same draws; and their tables, gaps and refusals."""

import numpy as np
import pytest

from loopan import convert, load, scenarios, simulate
from loopan.errors import InputError, LimitError

KELP = "kelp *-> urchin; urchin *-> otter; warming -* otter; warming -<> kelp"
BARREN = "kelp *-> urchin; warming -* kelp"
PLANS = {"heat": {"warming": 1}, "hunt": {"otter": -1}, "mix": {"urchin": -2, "kelp": 0.5}}


def limited(links, title=""):
    return load(links, self_limit=True).replace(title=title)


def matrices(model, frame):
    found = np.zeros((len(frame), len(model), len(model)))
    for link in model.links:
        found[:, model.index(link.target), model.index(link.source)] = frame[str(link)]
    return found


@pytest.mark.parametrize("negligible", [0, 0.3])
def test_shares_and_kept_draws_agree_with_numpy(negligible):
    model = limited(KELP + "; kelp --> otter")
    options = {"observe": "otter=- when warming=+", "until": 300, "negligible": negligible}
    result = scenarios(model, scenario=PLANS, **options)
    frame = result.kept_draws()
    drawn = matrices(model, frame)
    assert len(frame) == 300 and np.linalg.eigvals(drawn).real.max() < 0
    for name, presses in PLANS.items():
        responses = np.linalg.inv(-drawn) @ [presses.get(x, 0) for x in model.nodes]
        responses[abs(responses) < max(negligible, 1e-12)] = 0
        for x, sizes in zip(model.nodes, responses.T, strict=True):
            counts = [(sizes > 0).sum(), (sizes < 0).sum(), (sizes == 0).sum()]
            assert [share.count for share in result.response(x, name)] == counts
            assert frame[f"response of {x} to {name}"].to_numpy() == pytest.approx(sizes)
    assert (frame["response of otter to heat"] < 0).all()


def test_the_draws_are_those_of_simulate_whatever_the_company_and_the_workers():
    model = limited(KELP, "forest")
    options = {"draws": 40_000, "seed": 4, "distribution": "weak"}
    options["order"] = "kelp -> urchin < urchin -* kelp"
    result = scenarios(limited(BARREN), model, scenario=PLANS, workers=1, **options)
    assert scenarios(limited(BARREN), model, scenario=PLANS, workers=3, **options) == result
    for name, presses in PLANS.items():
        alone = simulate(model, press=presses, **options)
        for x in model.nodes:
            assert result.response(x, name, "forest") == alone.response(x)


def test_each_model_stops_at_its_own_count_with_or_without_a_store(tmp_path):
    models = limited(KELP), limited("kelp <-> urchin; warming -* kelp")
    result = scenarios(*models, scenario="warming", until=100)
    assert [x.kept for x in result.simulations.values()] == [100, 100]
    assert scenarios(*models, scenario="warming", until=100, store=tmp_path / "x.jsonl") == result


def test_what_a_model_lacks_is_a_marked_gap():
    result = scenarios(limited(KELP), limited(BARREN, "barren"), scenario=PLANS, draws=50)
    rows = {(x["model"], x["scenario"], x["variable"]): x for x in result.to_dict()["results"]}
    assert len(rows) == 2 * 3 * 4
    for key in ("barren", "heat", "otter"), ("barren", "hunt", "kelp"):
        assert (rows[key]["rises"], rows[key]["gap"]) == (None, "the model lacks otter")
    assert rows["barren", "heat", "kelp"]["falls"]["share"] == 1
    assert "Variables missing from barren: otter." in result.notes
    assert "n/a" in str(result)


def test_a_model_without_kept_draws_says_why():
    unstable = scenarios("a -> a", scenario="a", draws=10)
    assert unstable.gap("a", "a") == "no draw is stable" and unstable.proved("a", "a") is None
    refuted = scenarios("a -* a", scenario="a", observe="a=- when a=+", draws=10)
    assert refuted.gap("a", "a") == "no stable draw matches the observations"


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "html", "json"])
def test_caveats_reach_every_format(cli, format):
    run = cli("scenarios", KELP, "--self-limit", "--scenario=warming", "--draws=25", "-f", format)
    shown = " ".join((run.out + run.err if format == "text" else run.out).split())
    assert "only 25 draws" in shown and "Of unknown sign" in shown


def test_the_command_reads_the_model_file_and_orders_variables(cli, tmp_path):
    file = tmp_path / "forest.toml"
    convert(limited(KELP).replace(scenarios=PLANS), output=file)
    data = cli("scenarios", file, "--variables", "otter,kelp", "--until", 20, "-f", "json").json
    assert [(x["model"], x["scenario"], x["variable"]) for x in data["results"]] == [
        ("forest", name, x) for name in PLANS for x in ("otter", "kelp")
    ]
    chosen = "--scenario", "hunt", "--scenario", "aid: kelp=+ and urchin=-"
    data = cli("scenarios", file, *chosen, "--draws", 20, "-f", "json").json
    assert data["scenarios"] == {"hunt": {"otter": -1}, "aid": {"kelp": 1, "urchin": -1}}


def test_the_saved_draws_are_the_table(cli, tmp_path):
    import pandas as pd

    file, models = tmp_path / "draws.csv", (limited(KELP), limited(BARREN))
    frame = scenarios(*models, scenario=PLANS, draws=30, save_draws=file).kept_draws()
    saved = pd.read_csv(file, index_col=["model", "draw"])
    pd.testing.assert_frame_equal(saved, frame)
    assert frame.loc["model 2", "urchin -> otter"].isna().all()
    assert cli("simulate", KELP, "--self-limit", "--until", 7, "--save-draws", file).status == 0
    assert pd.read_csv(file).shape == (7, 1 + 10 + 4 * 4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "no scenario to run"),
        ({"scenario": "heat: warmin=+"}, "scenario 'heat': unknown variable 'warmin'"),
        ({"scenario": ["a: kelp=+", "a: otter=-"]}, "'a' is given twice"),
        ({"scenario": "a: kelp=+ and kelp=-"}, "pressed twice"),
        ({"scenario": "a: kelp=0"}, "other than 0"),
        ({"scenario": "a:"}, "presses nothing"),
        ({"scenario": "absent.csv"}, "absent.csv"),
        ({"scenario": "kelp", "variables": "kelp,seal"}, "unknown variable 'seal'"),
        ({"scenario": "kelp", "variables": "kelp,kelp"}, "listed twice"),
        ({"scenario": "kelp", "observe": "otter=+"}, "which press"),
        ({"scenario": "kelp", "negligible": -1}, "0 or more"),
        ({"scenario": "kelp", "save_draws": "draws.xlsx"}, "saved as CSV"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        scenarios(limited(KELP), **options)


def test_too_many_scenarios_and_files_that_disagree():
    with pytest.raises(LimitError, match="500 scenarios"):
        scenarios("a -* a", scenario={f"s{k}": "a" for k in range(501)})
    models = (load("a -* a").replace(scenarios={"s": {"a": way}}) for way in (1, -1))
    with pytest.raises(InputError, match="other presses in model 2"):
        scenarios(*models)
