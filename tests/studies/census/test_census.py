"""The census as a whole, against a count made one model at a time."""

import json
from collections import Counter
from functools import cache

import numpy as np
import pytest

from loopan import criteria
from loopan.loading import load
from loopan.model import compile_web
from loopan.studies.census import census, records, survey, webs

DRAWS = 400


@cache
def model(species, placement, timing):
    return compile_web(webs.assumptions(species, placement, timing))


def plain_pairs(largest):
    """(conclusion, species, placement, model said to be less stable, model said to be more so)."""
    for n in range(2, largest + 1):
        for x in (x for web in webs.webs(n) for x in webs.placements(n, web)):
            yield "delay", n, x, model(n, x, "delayed"), model(n, x, "instantaneous")
            for timing in "delayed", "instantaneous":
                this, alone = model(n, x, timing), model(n, x._replace(side=x[1], change=0), timing)
                if this != alone and x.change < 0:
                    yield f"suppression-{timing}", n, x, this, alone
                elif this != alone:
                    yield f"enhancement-{timing}", n, x, alone, this
                    yield f"reversal-{timing}", n, x, model(n, x._replace(change=-1), timing), this


def test_findings_and_smallest_counterexamples_equal_a_plain_count():
    kinds = {(0, 1): "agree", (1, 0): "contradict", (1, 1): "both_s", (0, 0): "both_u"}
    verdict, expected, smallest = cache(criteria.verdict), Counter(), {}
    for name, species, x, worse, better in plain_pairs(4):
        kind = kinds[verdict(worse.matrix) == "S", verdict(better.matrix) == "S"]
        adjacent = ["adjacent"] if set(webs.ENDS[x.defence]) & set(webs.ENDS[x.side]) else []
        for scope in "all", f"{species} species", *adjacent:
            expected.update([(name, scope, kind), (name, scope, "pairs")])
        if kind == "contradict":
            size = species, x.web.bit_count()
            smallest[name] = min(smallest.get(name, size), size)
    result = census(4)
    keys = "pairs", *kinds.values()
    found = {(x.conclusion, x.scope, key): getattr(x, key) for x in result.findings for key in keys}
    assert +Counter({key: n for key, n in found.items() if not compound(key[0])}) == expected
    assert smallest == {
        x.conclusion: (len(x.after.web.species), len(x.after.web.eats))
        for x in result.counterexamples
        if not compound(x.conclusion)
    }


def compound(conclusion):
    return conclusion.startswith(("both", "specific"))


def test_the_papers_own_exception_is_named_as_such():
    text = " ".join(str(census(3)).split())
    assert text.count("This is the paper's") == 1
    assert "This is the paper's 1I-3-D, an exception that it reports itself." in text


def test_a_store_without_the_compound_pairs_is_completed(tmp_path, monkeypatch):
    store, whole = tmp_path / "store.jsonl", census(4, draws=50, workers=1)
    with monkeypatch.context() as patch:
        record = records.record
        patch.setattr(records, "record", lambda *a, **k: without_compound(record(*a, **k)))
        census(4, draws=50, workers=1, store=store)
    assert "compound" not in store.read_text()
    monkeypatch.setattr(records, "record", None)  # nothing stored may be computed again
    monkeypatch.setattr(survey, "partial", lambda *a, **k: None)
    assert census(4, draws=50, workers=1, store=store) == whole


def without_compound(record):
    return {key: value for key, value in record.items() if key != "compound"}


def test_counterexamples_are_model_files_with_the_stated_verdicts(tmp_path):
    result = census(5, counterexamples=tmp_path / "found", workers=1)
    assert len(result.counterexamples) == 13
    for x in result.counterexamples:
        paths = [tmp_path / f"found/{x.conclusion}-{stage}.toml" for stage in ("before", "after")]
        verdicts = tuple(criteria.stability(load(path)).verdict for path in paths)
        assert verdicts == x.verdicts
        gains = x.conclusion.startswith(("delay", "suppression"))
        assert [verdict == "S" for verdict in verdicts] == [not gains, gains]


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    """A simulated census, and each of its models with its row of the store."""
    store = tmp_path_factory.mktemp("census") / "store.jsonl"
    result = census(3, draws=DRAWS, seed=1, store=store, workers=1)
    rows = {}
    for line in store.read_text().splitlines()[1:]:
        record = json.loads(line)["result"]
        columns = (record[key] for key in ("web", "defence", "side", "change"))
        for i, placement in enumerate(map(webs.Placement, *columns)):
            for timing in "delayed", "instantaneous":
                row = {key: column[i] for key, column in record[timing].items()}
                rows[record["species"], placement, timing] = row
    return result, rows


def test_stored_shares_agree_with_eigenvalues(simulated):
    rng = np.random.default_rng(0)
    for key, row in simulated[1].items():
        matrix = np.array(model(*key).matrix)
        growth = np.linalg.eigvals(matrix * rng.random((DRAWS, *matrix.shape))).real.max(axis=1)
        assert row["stable"] / DRAWS == pytest.approx((growth < -1e-12).mean(), abs=0.13)


def test_simulated_findings_follow_from_the_store(simulated):
    result, rows = simulated
    before, after = (
        np.array([row["stable"] for key, row in rows.items() if key[2] == timing]) / DRAWS
        for timing in ("instantaneous", "delayed")
    )
    mean = (before + after) / 2
    error = np.sqrt(mean * (1 - mean) * 2 / DRAWS)
    delay = result.findings[0]
    assert (delay.share_before, delay.share_after) == pytest.approx((before.mean(), after.mean()))
    assert delay.simulated_agree == (before - after > 3 * error).sum() > 0
    assert delay.simulated_contradict == (after - before > 3 * error).sum()


def test_thresholds_follow_from_the_store(simulated):
    result, rows = simulated
    judged = [(criteria.stability(model(*key)), row) for key, row in rows.items()]
    kept = [(x, row) for x, row in judged if x.status != "never stable" and not row["repeats"]]
    shares = np.array([row["stable"] / DRAWS for _, row in kept])
    found = {x.rule: x for x in result.thresholds}
    for rule, test in {
        "verdict S": lambda x: x.verdict == "S",
        "criterion i": lambda x: x.criterion_i.holds,
        "criterion ii": lambda x: x.criterion_ii.holds,
        "wF ≤ -3/4": lambda x: all(level.weighted <= -0.75 for level in x.feedback),
    }.items():
        passes, mostly = np.array([test(x) for x, _ in kept]), shares > 0.5
        assert (found[rule].passing, found[rule].failing) == (passes.sum(), (~passes).sum())
        assert found[rule].passing_share == pytest.approx(shares[passes].mean())
        assert found[rule].failing_share == pytest.approx(shares[~passes].mean())
        assert found[rule].accuracy == pytest.approx((passes == mostly).mean())
        balanced = (passes[mostly].mean() + (~passes[~mostly]).mean()) / 2
        assert found[rule].balanced_accuracy == pytest.approx(balanced)


def test_results_depend_on_the_seed_but_not_on_the_tasks(simulated, monkeypatch):
    monkeypatch.setattr(records, "_SIMULATED_PER_TASK", 1)
    assert census(3, draws=DRAWS, seed=1, workers=1) == simulated[0]
    assert census(3, draws=DRAWS, seed=2, workers=1).findings != simulated[0].findings


@pytest.mark.slow
def test_results_do_not_depend_on_the_workers():
    assert census(4, draws=100, workers=2) == census(4, draws=100, workers=1)


def test_an_interrupted_store_is_resumed(tmp_path):
    store = tmp_path / "store.jsonl"
    whole = census(4, store=store), store.read_bytes()
    store.write_bytes(whole[1][:-100])
    assert (census(4, store=store), store.read_bytes()) == whole


def test_command(cli):
    found = cli("census", "--species", 3, "--format", "json").json
    assert [(x["webs"], x["placements"]) for x in found["sizes"]] == [(1, 1), (4, 27)]
    assert found["thresholds"] == []
    assert 'timing = "delayed"' in found["counterexamples"][0]["after"]
    assert "There are none" in cli("census", "--species", 2).out
    table = cli("census", "--species", 2, "--draws", 50, "--table", "thresholds", "-f", "csv")
    assert table.out.splitlines()[1].startswith("verdict S,1,1,")


@pytest.mark.parametrize(
    "arguments",
    [
        "--species 1",
        "--species 8",
        "--draws -1",
        "--draws 1000000000000",
        "--seed -1",
        "--workers 0",
    ],
)
def test_bad_options(cli, arguments):
    outcome = cli("census", *arguments.split())
    assert outcome.status == 2
    assert outcome.err.startswith(f"loopan: error: {arguments.split()[0]}")


def test_a_file_in_place_of_the_folder_is_refused(cli, tmp_path):
    (tmp_path / "taken").touch()
    assert "cannot make the folder" in cli("census", "--counterexamples", tmp_path / "taken").err
