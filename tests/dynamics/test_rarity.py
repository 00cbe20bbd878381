"""Collapses and deep troughs, against closed forms and against scipy in log densities."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.special import expit, softmax

from loopan import ode
from tests.dynamics.examples import ENRICHED, RATIO

TWO_SEXES = ode.System(
    {"F": "b*F*M/(F + M) - df*F - c*F*(F + M)", "M": "b*F*M/(F + M) - dm*M - c*M*(F + M)"},
    {"b": 0.3, "df": 0.2, "dm": 0.4, "c": 0},
)
DISEASE = ode.System(
    {"S": "S*(r - S - I) - beta*S*I/(S + I)", "I": "beta*S*I/(S + I) - I*(alpha + S + I)"},
    {"r": 0.1, "beta": 1, "alpha": 0.5},
    {"S": 0.5, "I": 0.01},
)
GAME = ode.System(
    {x: f"{x}*(({x}x*x + {x}y*y + {x}z*z)/total - 0.3 - total)" for x in "xyz"},
    {x + y: 0 for x in "xyz" for y in "xyz"},
    {"x": 0.5, "y": 0.3, "z": 0.1},
    expressions={"total": "x + y + z"},
)


def ratio(y, a, e, d):
    share = expit(y[0] - y[1])
    return [1 - np.exp(y[0]) - a * (1 - share), e * share - d]


def two_sexes(y, b, df, dm, c):
    return b * softmax(y)[::-1] - [df, dm] - c * np.exp(y).sum()


def disease(y, r, beta, alpha):
    return beta * softmax(y)[::-1] * [-1, 1] + [r, -alpha] - np.exp(y).sum()


def game(y, **payoffs):
    return np.reshape(list(payoffs.values()), (3, 3)) @ softmax(y) - 0.3 - np.exp(y).sum()


FAMILIES = {
    "ratio": (RATIO, ratio, {"a": (0.5, 3), "e": (0.3, 2), "d": (0.1, 1.2)}),
    "two sexes": (TWO_SEXES, two_sexes, dict.fromkeys(("df", "dm", "c"), (0.1, 1)) | {"b": (0, 2)}),
    "disease": (DISEASE, disease, {"r": (0.05, 1), "beta": (0.2, 3), "alpha": (0.05, 1.5)}),
    "game": (GAME, game, dict.fromkeys(GAME.parameters, (-1, 1))),
}


def by_scipy(system, growth, times):
    start = np.log(list(system.start.values()))
    with np.errstate(all="ignore"):
        return solve_ivp(
            lambda t, y: growth(y, **system.parameters),
            (0, times[-1]),
            start,
            "LSODA",
            times,
            rtol=1e-12,
            atol=1e-11,
        ).y


def check_against_scipy(family, seed):
    system, growth, ranges = FAMILIES[family]
    random = np.random.default_rng(seed)
    system = system.using(set={name: random.uniform(*ends) for name, ends in ranges.items()})
    course = ode.trajectory(system, time=1500, samples=4)
    found = ode.lyapunov(system)
    with np.errstate(divide="ignore"):
        logs = [course.log10.get(x, np.log10(course[x])) * math.log(10) for x in system.variables]
    expected = by_scipy(system, growth, [*course.times, 20_000, 40_000])
    assert found.attractor != "chaos"
    if found.attractor == "equilibrium":  # elsewhere, small errors of phase add up
        assert np.array(logs) == approx(expected[:, :4], rel=1e-5, abs=1e-4)
    slopes = (expected[:, -1] - expected[:, -2]) / 20_000
    dying = tuple(x for x, slope in zip(system.variables, slopes, strict=True) if slope < -1e-5)
    assert set(found.extinct) <= set(dying)
    if found.attractor == "equilibrium":
        assert found.extinct == dying
        if dying == system.variables:
            assert found.exponent == approx(slopes.max(), abs=1e-4 + 3 * (found.error or 0))
    return found.attractor


@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=6, derandomize=True, deadline=None)
@given(seed=st.integers(0, 2**32))
def test_random_systems_whose_rates_depend_on_ratios(family, seed):
    check_against_scipy(family, seed)


@pytest.mark.slow
@pytest.mark.parametrize("family", FAMILIES)
def test_many_random_systems_are_right_and_nearly_all_decided(family):
    found = [check_against_scipy(family, seed) for seed in range(60)]
    assert sum(status in ("equilibrium", "cycle") for status in found) >= 54


@pytest.mark.parametrize("integrator", ["compiled", "LSODA"])
def test_ratio_dependent_collapse(integrator):
    found = ode.lyapunov(RATIO, integrator=integrator)
    assert (found.attractor, found.extinct) == ("equilibrium", ("N", "P"))
    assert found.exponent == approx(-0.4)
    course = ode.trajectory(RATIO, time=1000, integrator=integrator)
    assert course.log10["N"][-1] == approx(-345.3, abs=0.05) and "written as 0" in course.notes[0]
    assert np.log10(course["P"][-1]) == approx(-172.8, abs=0.05)


@pytest.mark.parametrize("transient", [0, 100, 1e5])
def test_two_sexes_decline_together(transient):
    assert ode.lyapunov(TWO_SEXES, transient=transient).exponent == approx(-0.15, abs=1e-4)


def test_collapse_with_cycling_ratios_is_measured():
    """Rock, paper, scissors: each has a mean payoff of 0.1, so all decline at 0.2."""
    cyclic = GAME.using(
        set={"xx": 0.3, "xy": 1, "yz": 1, "zx": 1.3, "yx": -0.7, "zy": -1, "xz": -1}
    )
    found = ode.lyapunov(cyclic)
    assert (found.attractor, found.extinct) == ("equilibrium", ("x", "y", "z"))
    assert found.error is not None and found.exponent == approx(-0.2, abs=3e-3)


def test_a_falling_species_that_gains_on_its_enemy_recovers():
    """N falls at 0.1 while P outnumbers it, but P falls at 0.11, so N is free in the end."""
    system = RATIO.using(set={"a": 1.1, "e": 0.05, "d": 0.11}, start={"N": 1e-30})
    assert ode.trajectory(system, time=3000)["N"][-1] < 1e-150
    assert ode.lyapunov(system).extinct == ("P",)


def test_deep_trough_is_no_extinction():
    system = ENRICHED.using(set={"K": 50, "d": 0.02}, start={"N": 1, "P": 0.5})
    found = ode.statistics(system, transient=1000, time=2000)
    assert not found.extinct and not found.settled
    # P only decays here, so its mean is its first value over d × time.
    assert (found.series["P"].max, found.series["P"].mean) == approx((9.3, 0.2325), abs=1e-3)
    assert ode.lyapunov(system, transient=1000, time=2000).attractor == "unsettled"


def test_heteroclinic_cycle_loses_nobody():
    """May and Leonard (1975): each species falls ever deeper, and always comes back."""
    turns = [("x", "y", "z"), ("y", "z", "x"), ("z", "x", "y")]
    system = ode.System({x: f"{x}*(1 - {x} - 0.8*{y} - 1.5*{z})" for x, y, z in turns})
    found = ode.lyapunov(system, start={"x": 0.5, "y": 0.2})
    assert (found.attractor, found.extinct) == ("unsettled", ())


def test_decline_towards_a_level_above_an_allee_threshold_is_no_extinction():
    system = ode.System({"x": "x*(0.2*x/(1 + x^2) - 0.002)"}, start={"x": 1e8})
    found = ode.statistics(system)
    assert not found.extinct and found.limit["x"] == approx(50 + 2499**0.5)


def test_species_that_cannot_invade_a_cycle_dies_out():
    system = ode.System(
        {"N": "N*(1 - N/4) - f*(P + Q)", "P": "P*(f - 0.5)", "Q": "Q*(f - 0.55)"},
        start={"N": 1, "P": 0.5, "Q": 0.4},
        expressions={"f": "N/(1 + N)"},
    )
    found = ode.lyapunov(system)
    assert (found.attractor, found.extinct) == ("cycle", ("Q",))
    assert found.exponent == approx(0, abs=2e-3)


def test_statistics_describe_the_samples_of_a_dying_species():
    system = ENRICHED.using(set={"K": 0.95})
    found = ode.statistics(system, samples=101)
    values = ode.trajectory(system, transient=system.transient, samples=101)["P"]
    assert (found.extinct, found.limit) == (("P",), approx({"N": 0.95, "P": 0}))
    summary = found.series["P"]
    assert (summary.mean, summary.sd, summary.min) == approx(
        (values.mean(), values.std(), values.min()), rel=1e-5, abs=0
    )
    assert "has not reached it" in " ".join(str(found).split())


def test_lowest_log_density_gives_no_verdict_only_where_it_matters():
    with pytest.raises(ode.IntegrationError, match="lowest that can be followed"):
        ode.lyapunov(ode.System({"N": "N*log(N)"}, start={"N": 0.5}))
    assert ode.lyapunov(ode.System({"N": "-1e10*N"})).exponent == approx(-1e10)


def test_no_extinction_while_a_rare_species_may_return():
    """Z starves while its food P creeps back from a trough, at a pace that its swings hide."""
    system = ode.System(
        {"P": "P*(0.002 + 3*sin(t/3) - P)", "Z": "Z*(50*P - 0.01 - Z)"}, start={"P": 1e-20}
    )
    assert ode.trajectory(system, transient=30_000, time=50)["Z"].max() > 0.01
    assert not ode.statistics(system, transient=0, time=400).extinct
