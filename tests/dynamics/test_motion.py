"""Trajectories and what is measured along them; the compiled loop against scipy."""

import math
import re

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from loopan import ode, progress
from loopan.dynamics import stepping
from loopan.dynamics.integration import INTEGRATORS
from loopan.errors import InputError
from tests.dynamics import by_hand
from tests.dynamics.examples import CIRCLE, ENRICHED, POLYNOMIAL

HASTINGS_POWELL = ode.System(
    {"x": "x*(1 - x) - f*y", "y": "(f - 0.4)*y - g*z", "z": "(g - 0.01)*z"},
    {"b": 2.8},
    {"x": 0.8, "y": 0.2, "z": 9},
    expressions={"f": "5*x/(1 + b*x)", "g": "0.1*y/(1 + 2*y)"},
)


@pytest.mark.parametrize("integrator", INTEGRATORS)
def test_logistic_growth(integrator):
    logistic = POLYNOMIAL.using(set={"b": 1, "c": -1}, start={"x": 0.01})
    found = ode.trajectory(logistic, transient=2, time=8, samples=5, integrator=integrator)
    assert found.times.tolist() == [2, 4, 6, 8, 10]
    assert found["x"] == approx(1 / (1 + 99 * np.exp(-found.times)), rel=1e-7)


@pytest.mark.parametrize("name", ["tritrophic", "antipredator", "two-phenotype"])
def test_compiled_loop_follows_solve_ivp(name):
    system, rates = ode.load(name), getattr(by_hand, name.replace("-", "_"))
    times, start = np.linspace(0, 15, 7), list(system.start.values())
    expected = solve_ivp(
        lambda t, x: rates(x, system.parameters),
        (0, 15),
        start,
        "DOP853",
        times,
        rtol=1e-11,
        atol=0,
    )
    for integrator in ("compiled", "DOP853"):
        found = ode.trajectory(system, time=15, samples=7, integrator=integrator)
        assert np.array([found[name] for name in system.variables]) == approx(expected.y, rel=1e-6)


def test_exponent_agrees_with_solve_ivp():
    compiled, scipy = (
        ode.lyapunov("tritrophic", transient=10, time=30, tolerance=1e-10, integrator=integrator)
        for integrator in ("compiled", "DOP853")
    )
    assert compiled.exponent == approx(scipy.exponent, abs=1e-6)


def test_statistics_of_a_circle():
    found = ode.statistics(CIRCLE, time=10 * math.pi)
    assert found.series["x"] == approx((3, 0.5**0.5, 0.5**0.5 / 3, 2, 4), abs=1e-3)
    assert found.synchrony == approx({"across": 0, "opposite": -1}, abs=1e-3)
    assert found.series["wave"].max == approx(1, abs=1e-3)


def test_nothing_is_synchronous_at_rest():
    found = ode.statistics(ENRICHED)
    assert found.settled and found.series["total"] == approx((2, 0, 0, 2, 2))
    assert math.isnan(found.synchrony["growth"])


def test_cycle_in_closed_form():
    found = ode.cycle(CIRCLE, set={"m": 0.25})
    assert (found.period, found.multiplier) == approx((math.pi, math.exp(-math.pi / 2)))
    assert (found.minima["x"], *found.peaks["x"]) == approx((2.5, 3.5))
    assert ode.cycle(CIRCLE, set={"m": -1}).attractor == "equilibrium"
    assert ode.cycle("tritrophic", time=500).attractor == "irregular"


def test_cycle_is_followed_until_it_vanishes():
    found = ode.floquet(CIRCLE, vary="m=-0.52:1")
    assert found.multipliers == approx(np.exp(-2 * math.pi * found.values), rel=1e-4)
    assert 0 < found.values[0] < 0.04 and not found.points and "Hopf" in found.notes[0]
    with pytest.raises(InputError, match="reaches no cycle"):
        ode.floquet(CIRCLE, vary="m=-2:-1")


def test_zero_start_stays_zero_unless_something_flows_in():
    alone = ode.trajectory(ENRICHED, start={"P": 0}, time=50)
    assert not alone["P"].any() and alone["N"][-1] == approx(2)
    assert ode.lyapunov(ENRICHED, start={"P": 0}).exponent == approx(-1)
    filled = ode.trajectory(POLYNOMIAL, set={"a": 1, "b": -1}, start={"x": 0}, time=3)
    assert filled["x"] == approx(1 - np.exp(-filled.times), abs=1e-8)


@pytest.mark.parametrize("integrator", ["compiled", "DOP853", "LSODA"])
@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"c": 1}, "diverged by time 1: x grows without bound"),
        ({"b": 1}, "diverged .*x grows without bound"),
        ({"a": -1}, "failed .*x reaches zero and would become a negative density"),
    ],
)
def test_breakdown_is_an_error(integrator, values, message):
    with pytest.raises(ode.IntegrationError, match=message):
        ode.trajectory(POLYNOMIAL, set=values, integrator=integrator)


@pytest.mark.parametrize("values", [{"a": 1}, {"b": 0.001}])
@pytest.mark.parametrize("analysis", [ode.lyapunov, ode.statistics, ode.cycle])
def test_slow_divergence_is_an_error(analysis, values):
    with pytest.raises(ode.IntegrationError, match="diverged"):
        analysis(POLYNOMIAL, set=values)


def test_slow_growth_to_a_far_equilibrium_is_no_divergence():
    found = ode.statistics(POLYNOMIAL, set={"b": 0.003, "c": -3e-9})
    assert found.settled and found.limit == approx({"x": 1e6})


def test_stiff_system_is_given_up_and_lsoda_takes_it():
    stiff = POLYNOMIAL.using(set={"b": 1e9, "c": -5e8})
    with pytest.raises(ode.IntegrationError, match="try the integrator LSODA"):
        ode.lyapunov(stiff)
    assert ode.lyapunov(stiff, integrator="LSODA").exponent == approx(-1e9)


def test_doubled_cycle_ends_where_its_period_halves():
    """Hastings and Powell (1991). The simple cycle, of about half the period, doubles at 2.29."""
    chain = HASTINGS_POWELL.using(start={"z": 8})
    found = ode.floquet(chain, vary="b=2.2:2.35")
    assert found.values[0] == approx(2.29, abs=0.005) and "period doubling" in found.notes[0]
    assert ode.cycle(chain, set={"b": 2.25}).period == approx(found.periods[0] / 2, rel=0.05)


def test_weak_chaos_is_undecided_until_the_run_shows_it():
    found = ode.sweep(HASTINGS_POWELL, vary="b=2.2,2.8")
    assert found.status.tolist() == ["cycle", "undecided"]
    long = ode.lyapunov(HASTINGS_POWELL, time=50_000)
    assert long.attractor == "chaos" and long.exponent == approx(0.0073, abs=0.0015)


@pytest.mark.slow
def test_two_unrelated_cycles_are_no_cycle():
    pair = {"N": "N*(1 - N/4) - N*P/(1 + N)", "P": "P*(N/(1 + N) - 0.5)"}
    other = {"n": "n*(1 - n/5) - n*p/(1 + n)", "p": "p*(n/(1 + n) - 0.4)"}
    assert ode.lyapunov(ode.System(pair | other, start={"n": 2})).attractor == "undecided"


@pytest.mark.slow
def test_stiffness_is_pointed_out():
    system = ode.System({"x": "k*(y - x)", "y": "y*(1 - y)"}, {"k": 2000}, {"y": 0.1})
    assert "stiff" in ode.trajectory(system).notes[0]
    assert not ode.trajectory(system, integrator="LSODA").notes
    assert not ode.trajectory(CIRCLE, time=40_000).notes


@pytest.mark.parametrize("analysis", [ode.lyapunov, ode.cycle])
def test_progress_runs_forwards(monkeypatch, capsys, analysis):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0)
    monkeypatch.setattr(stepping, "_STEPS_AT_A_TIME", 50)
    analysis(CIRCLE)
    shares = [int(x) for x in re.findall(r"(\d+)%", capsys.readouterr().err)]
    assert len(set(shares)) > 3 and shares == sorted(shares)


@pytest.mark.parametrize(
    "options",
    [{"preset": ["a"]}, {"preset": {}}, {"set": ["K"]}, {"start": 0}, {"integrator": ["a"]}],
)
def test_option_of_the_wrong_type(options):
    with pytest.raises(InputError):
        ode.lyapunov(ENRICHED, **options)


def test_slow_spiral_is_no_cycle_but_a_neutral_orbit_is():
    lotka = ode.System({"N": "N*(1 - c*N - P)", "P": "P*(N - 1)"}, {"c": 0}, {"N": 5})
    assert ode.sweep(lotka, vary="c=0,0.0002").status.tolist() == ["cycle", "undecided"]
    assert ode.lyapunov(lotka, set={"c": 0.0002}, start={"N": 12}).attractor != "cycle"
