"""Shares against runs of QPress in R, to within the error of both samples."""

import json

import numpy as np
import pytest

from loopan import load, scenarios

pytestmark = pytest.mark.shared

NEGLIGIBLE = 1e-5  # as in those runs


def check(ours, theirs, their_total):
    """Five standard errors of a difference: thousands of shares are compared."""
    pooled = (ours.count + theirs * their_total) / (ours.total + their_total)
    error = np.sqrt(pooled * (1 - pooled) * (1 / ours.total + 1 / their_total))
    assert abs(ours.share - theirs) <= 5 * error + 1e-4


def observations(run):
    for validator in run["validators"]:
        press = " and ".join(f"{x}={amount}" for x, amount in validator["press"].items())
        yield from (f"{x}={sign} when {press}" for x, sign in validator["monitor"].items())


@pytest.mark.parametrize("number", range(16))
def test_runs(shared, number):
    run = json.loads((shared / "models/expected/qpress_runs.json").read_text())["runs"][number]
    source = shared / "models" / run["model"] if run["model"].endswith(".dia") else run["model"]
    nodes = [" ".join(name.split()) for name in run["nodes"]]
    expected = {
        f"{x} up": ({x: 1}, np.array(run["rises"])[:, j], np.array(run["falls"])[:, j])
        for j, x in enumerate(nodes)
    }
    for k, one in enumerate(run["scenarios"]):
        expected[f"scenario {k}"] = one["press"], one["rises"], one["falls"]
    result = scenarios(
        load(source, self_limit=run["self_limit"]),
        scenario={name: press for name, (press, _, _) in expected.items()},
        observe=list(observations(run)),
        uncertain=run["uncertain"],
        negligible=NEGLIGIBLE,
        until=10_000,
    )
    (simulation,) = result.simulations.values()
    check(simulation.stable, run["stable"] / run["total"], run["total"])
    if run["validators"]:
        check(simulation.matching, run["accepted"] / run["stable"], run["stable"])
    for name, (_, rises, falls) in expected.items():
        for x, up, down in zip(nodes, rises, falls, strict=True):
            check(result.response(x, name).rises, up, run["accepted"])
            check(result.response(x, name).falls, down, run["accepted"])
