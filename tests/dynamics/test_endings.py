"""Trajectories whose end is easily misjudged."""

import pytest

from loopan import ode


def test_slow_growth_towards_a_far_capacity_has_not_diverged():
    short = {"transient": 10, "time": 100}
    assert ode.lyapunov(ode.System({"N": "0.01*N*(1 - N/1e60)"}, **short)).attractor == "unsettled"
    with pytest.raises(ode.IntegrationError, match=r"never levelled off.*measured time$"):
        ode.lyapunov(ode.System({"N": "0.01*N"}, **short))


@pytest.mark.parametrize(
    ("equations", "advice"),
    [
        ({"N": "N*(1 - N)", "clock": "1"}, "in place of a clock write t"),
        ({"N": "-sqrt(N)"}, "N dies out in a finite time"),
        ({"N": "-1"}, "would become a negative density"),
    ],
)
def test_a_failure_names_its_cause(equations, advice):
    with pytest.raises(ode.IntegrationError, match=advice):
        ode.lyapunov(ode.System(equations))


def test_a_spiral_at_a_hopf_point_is_no_cycle_but_a_centre_has_them():
    """The Rosenzweig–MacArthur equilibrium still attracts at its Hopf point, K = 3."""
    grazing = {"N": "N*(1 - N/3) - N*P/(1 + N)", "P": "(N/(1 + N) - 0.5)*P"}
    assert ode.lyapunov(ode.System(grazing, start={"N": 2})).attractor == "undecided"
    neutral = ode.System({"N": "N*(1 - P)", "P": "P*(N - 1)"}, start={"N": 2})
    assert ode.lyapunov(neutral).attractor == "cycle"
