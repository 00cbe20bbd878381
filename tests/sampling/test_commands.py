"""The commands, and every format of their results."""

import pytest

from loopan.render import FORMATS
from loopan.sampling import scenarios, simulate, weigh, witnesses

FORK = "a -> b; b -> c; a -* c; a -* a; b -* b; c -* c"


def test_simulate_as_json(cli):
    data = cli("simulate", "1I-3-D", "--draws", 500, "--seed", 3, "--format", "json").json
    stable = simulate("1I-3-D", draws=500, seed=3).stable
    assert [data["stable"][key] for key in ("share", "low", "high")] == [
        stable.share,
        stable.low,
        stable.high,
    ]
    pressed_prey = [row[0] for row in data["responses"]["unchanged"]["share"]]
    assert dict(zip(data["nodes"], pressed_prey, strict=True)) == {
        "x1": 1,
        "x2": 1,
        "x3": 0,
        "k": 1,
    }


def test_simulate_passes_its_options_on(cli):
    options = {"until": 50, "distribution": "weak", "order": "a -> b < a -* c", "press": "a=-"}
    options |= {"observe": "c=+", "uncertain": "absent"}
    flags = [part for name, value in options.items() for part in (f"--{name}", value)]
    data = cli("simulate", FORK + "; c --> a", *flags, "--explain", "-f", "json").json
    assert data == simulate(FORK + "; c --> a", explain=True, **options).to_dict()
    assert data["combined"]["c"]["rises"]["count"] == 50


def test_press_means_the_same_in_the_json_of_every_command(cli):
    for command in ("press", FORK), ("simulate", FORK), ("weigh", FORK, FORK):
        assert cli(*command, "--press", "a=-", "-f", "json").json["press"] == {"a": -1}
    for command in "press", "simulate":
        data = cli(command, FORK, "-f", "json").json
        assert data["press"] == data["combined"] == {}


def test_weigh_and_witnesses(cli):
    data = cli(
        "weigh", "a -> b", "a -* b", "--self-limit", "--observe", "b=- when a", "-f", "json"
    ).json
    assert [(x["name"], x["posterior"]) for x in data["models"]] == [("model 2", 1), ("model 1", 0)]
    data = cli("witnesses", "a -> a; a -> b; b -* b", "-f", "json").json
    assert (data["status"], data["stable"]) == ("never stable", None)


def test_bad_input_is_one_message(cli):
    status, out, err = cli("simulate", FORK, "--draws", 0)
    assert (status, out) == (2, "")
    assert err == "loopan: error: --draws must be a whole number, 1 or more, not 0\n"


@pytest.mark.parametrize(
    ("make", "heading"),
    [
        (lambda: simulate(FORK, draws=1), "outcome"),
        (lambda: simulate(FORK, draws=300, press="a", observe="c=+", explain=True), "outcome"),
        (lambda: simulate(FORK, draws=300, observe="c=+"), "outcome"),
        (lambda: simulate([[0]], draws=10, press="x1", observe="x1=+", explain=True), "outcome"),
        (lambda: weigh(FORK + "; c --* b", press="a", observe="c=+", draws=300), "likelihood"),
        (lambda: weigh(FORK, "a -> a", press="a", draws=10), "stable"),
        (lambda: witnesses("1I-2-D"), "stable"),
        (
            lambda: witnesses("; ".join(f"n{k} <-> n{k + 1}; n{k} -* n{k}" for k in range(11))),
            "table",
        ),
    ],
)
def test_every_format(make, heading):
    result = make()
    for format in FORMATS:
        assert "nan" not in result.render(format).lower().split()
    assert heading in result.render("csv").splitlines()[0]


def test_weigh_says_which_file_each_numbered_model_is(cli, tmp_path):
    for name in "old", "new":
        (tmp_path / f"{name}.txt").write_text(FORK)
    files = tmp_path / "old.txt", tmp_path / "new.txt"
    said = cli("weigh", *files, "--press", "a", "--observe", "c=+", "--draws", 20).err
    assert "model 1: Read from old.txt." in said and "model 2: Read from new.txt." in said


def test_presses_may_come_as_pandas_or_numpy_vectors():
    import numpy as np
    import pandas as pd

    presses = pd.Series({"a": 1, "b": -2})
    assert simulate(FORK, press=presses, draws=5).press == {"a": 1, "b": -2}
    assert simulate(FORK, press=np.array(["a", "b"]), draws=5).press == {"a": 1, "b": 1}
    assert scenarios(FORK, scenario={"s": presses}, draws=5).scenarios == {"s": {"a": 1, "b": -2}}
