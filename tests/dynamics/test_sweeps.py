"""Sweeps against single runs, on any number of workers."""

import json
import threading
import time
from pathlib import Path

import numpy as np
import pytest

from loopan import ode
from loopan.dynamics import stepping
from loopan.errors import InputError, LimitError
from tests.dynamics.examples import CIRCLE, ENRICHED, POLYNOMIAL, RATIO

CHAOTIC = {"vary": ["B1=0:0.6:4", "M1=0:1:3"], "transient": 100, "time": 300}


def test_cells_are_single_runs_on_any_number_of_workers():
    one, three = (ode.sweep("tritrophic", **CHAOTIC, workers=workers) for workers in (1, 3))
    assert one.to_dict() == three.to_dict() and one["exponent"].shape == (4, 3)
    single = ode.lyapunov("tritrophic", set={"M1": 0.5}, transient=100, time=300)
    assert (one["exponent"][0, 1], one.status[0, 1]) == (single.exponent, single.attractor)


@pytest.mark.slow
def test_scipy_sweep_in_processes_matches_the_compiled_one():
    request = {"vary": "m=0.5:2:9", "measure": "statistics"}
    one, two = (ode.sweep(CIRCLE, **request, integrator="DOP853", workers=n) for n in (1, 2))
    assert one.to_dict() == two.to_dict()
    assert one["cv_x"] == pytest.approx(ode.sweep(CIRCLE, **request)["cv_x"], rel=1e-5)


def test_store_resumes_its_own_run_only(tmp_path):
    store = tmp_path / "map.jsonl"
    whole = ode.sweep("tritrophic", **CHAOTIC, store=store)
    store.write_bytes(store.read_bytes()[:-40])
    assert ode.sweep("tritrophic", **CHAOTIC, store=store).to_dict() == whole.to_dict()
    for other in ({"set": {"E1": 0.1}}, {"start": {"x1": 2}}, {"tolerance": 1e-9}):
        with pytest.raises(InputError, match=r"map\.jsonl"):
            ode.sweep("tritrophic", **CHAOTIC, **other, store=store)


def test_failed_cells_hold_no_number():
    found = ode.sweep(POLYNOMIAL, vary=["a=-2,1", "b=-1,3"])
    assert found.status.tolist() == [["failed", "diverged"], ["equilibrium", "diverged"]]
    assert found.to_dict()["values"]["exponent"] == [[None, None], [pytest.approx(-1), None]]
    assert "2 of 4 cells diverged" in found.notes[1]


def test_measures_of_equilibria_and_extinction():
    vary = {"K": np.array([0.5, 2, 4])}
    found = ode.sweep(ENRICHED, vary=vary, measure="equilibria")
    assert found.status.tolist() == ["none", "stable", "not stable"]
    found = ode.sweep(ENRICHED, vary=vary, measure="statistics")
    assert found.extinct["P"].tolist() == [True, False, False]
    assert found["mean_P"][:2] == pytest.approx([0, 1])


def test_logarithmic_axis():
    (axis,) = ode.sweep(ENRICHED, vary="K=0.1:10:3:log", measure="equilibria").axes
    assert axis.values == pytest.approx((0.1, 1, 10))


def test_huge_grid_is_refused():
    with pytest.raises(LimitError, match="sweep it in parts"):
        ode.sweep(ENRICHED, vary=["K=1:2:2000", "d=0:1:2000"])


def test_interrupt_does_not_wait_for_long_cells_in_other_threads(monkeypatch):
    busy, rounds = threading.Event(), []

    def advance(*arguments, **constants):
        """Ctrl-C in the calling thread, and a cell that is far from done in the other."""
        if threading.current_thread() is threading.main_thread():
            busy.wait(60)
            raise KeyboardInterrupt
        busy.set()
        rounds.append(time.sleep(0.1))
        assert len(rounds) < 50

    monkeypatch.setattr(stepping, "advance", advance)
    with pytest.raises(KeyboardInterrupt):
        ode.sweep(ENRICHED, vary="K=1:2:16", transient=0, time=500, workers=2)
    assert 0 < len(rounds) < 50


def test_a_list_holds_the_values_themselves():
    (axis,) = ode.sweep(ENRICHED, vary={"K": [1, 2, 4]}, measure="equilibria").axes
    assert axis.values == (1, 2, 4)


def test_no_cell_depends_on_its_neighbours_in_the_lanes():
    """Collapsing cells need wide numbers, and the others do not."""
    values = np.linspace(1, 1.8, 11)
    found = ode.sweep(RATIO, vary={"a": values}, measure="statistics", time=300)
    assert 0 < found.extinct["N"].sum() < len(values)
    for a, mean in zip(values, found["mean_P"], strict=True):
        assert ode.statistics(RATIO, set={"a": a}, time=300).series["P"].mean == mean


def test_store_of_the_first_release_opens_and_is_pointed_out(tmp_path):
    lines = Path(__file__).with_name("sweep-0.1.0.jsonl").read_bytes().splitlines(keepends=True)
    request = {"vary": "K=1.5:5:6", "measure": "statistics", "store": tmp_path / "old.jsonl"}
    request["store"].write_bytes(b"".join(lines))
    whole = ode.sweep(ENRICHED, **request)
    assert "All 6 cells are as loopan 0.1.0" in whole.notes[0]
    assert whole["mean_N"][0] == json.loads(lines[1])["result"][0][2][0]
    request["store"].write_bytes(b"".join(lines[:2]))
    for _ in ("resumed", "opened again"):
        found = ode.sweep(ENRICHED, **request)
        assert "The first 4 of 6 cells" in found.notes[0]
        assert found["max_N"] == pytest.approx(whole["max_N"])
