"""The papers' figures, and the numbers behind them."""

import csv

import numpy as np
import pytest

from loopan.dynamics.equilibria import equilibria
from loopan.render.plots.reproduction import reproduce

SIGNATURES = {"png": b"\x89PNG", "svg": b"<?xml", "pdf": b"%PDF"}


def rows(path, **wanted):
    with path.open(encoding="utf-8", newline="") as file:
        return [row for row in csv.DictReader(file) if wanted.items() <= row.items()]


def test_a_figure_is_written_with_numbers_that_are_what_they_say(cli, tmp_path):
    folder = tmp_path / "new" / "figures"
    outcome = cli("reproduce", 2003, "--figure", 7, "--quick", "--pictures", "svg", "-o", folder)
    assert outcome.status == 0 and "quick resolution" in outcome.err
    assert sorted(path.name for path in folder.iterdir()) == ["2003-fig7.csv", "2003-fig7.svg"]
    assert (folder / "2003-fig7.svg").read_bytes().startswith(SIGNATURES["svg"])

    curve = rows(folder / "2003-fig7.csv", style="hopf", y_name="sY")
    nu, sY = np.array([(row["x"], row["y"]) for row in curve], dtype=float).T
    assert (nu.min(), nu.max()) == pytest.approx((0.2, 1)) and sY.max() == pytest.approx(2)
    on_curve = {"bX": 0, "bY": 0, "nu": nu[20], "sY": sY[20]}
    (equilibrium,) = equilibria("antipredator", set=on_curve).equilibria
    assert equilibrium.eigenvalues[0].real == pytest.approx(0, abs=1e-8)

    cells = rows(folder / "2003-fig7.csv", style="map", y_name="sY")
    assert {row["status"] for row in cells} == {"stable", "not stable", "none"}
    assert all((row["z"] == "") == (row["status"] == "none") for row in cells)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("1999", "unknown paper '1999'; choose from 2008, 2003 and 2018"),
        ("2009", "loopan tables"),
        ("2003 --figure 1", "are 4, 5, 6, 7, 8, 9 and 10"),
        ("2003 --pictures gif", "unknown picture format"),
        ("2003 --format svg", "--pictures svg"),
        ("2003 --format yaml", "unknown format"),
        ("2003 --claims-only --output here", "takes no --output"),
        ("2003 --output taken", "taken is a file"),
        ("2003 --workers 0", "--workers must be"),
    ],
)
def test_bad_requests_get_one_message_and_write_nothing(
    cli, tmp_path, monkeypatch, arguments, message
):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").write_text("mine")
    outcome = cli("reproduce", *arguments.split())
    assert outcome.status == 2 and message in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("paper", "pictures", "panels"),
    [
        (2008, "png", {1: 2, 2: 6, 3: 2, 4: 6, 5: 6, 6: 4, 7: 4}),
        (2003, "pdf", {4: 6, 5: 4, 6: 4, 7: 2, 8: 4, 9: 4, 10: 4}),
        (2018, "svg", {3: 3, 4: 6, 5: 6, 6: 6, 7: 6, 8: 3}),
    ],
)
def test_every_figure_of_a_paper(tmp_path, paper, pictures, panels):
    result = reproduce(paper, output=tmp_path, pictures=pictures, quick=True)
    assert set(result.files) == set(tmp_path.iterdir())
    assert len(rows(tmp_path / f"{paper}-claims.csv")) == len(result.claims)
    for number, count in panels.items():
        picture = tmp_path / f"{paper}-fig{number}.{pictures}"
        assert picture.read_bytes().startswith(SIGNATURES[pictures])
        numbers = rows(picture.with_suffix(".csv"))
        assert len({row["panel"] for row in numbers}) == count
        assert not {"failed", "diverged"} & {row["status"] for row in numbers}


@pytest.mark.slow
def test_files_do_not_depend_on_workers_or_on_resuming(tmp_path):
    def files(folder, **options):
        result = reproduce(2003, output=tmp_path / folder, figure=9, quick=True, **options)
        return [path.read_bytes() for path in result.files]

    store = tmp_path / "store.jsonl"
    shared = files("shared", workers=2, store=store)
    store.write_bytes(store.read_bytes()[: store.stat().st_size // 2])
    assert files("resumed", workers=1, store=store) == shared
