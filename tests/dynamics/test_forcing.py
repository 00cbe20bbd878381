"""Equations that depend on time, and variables of either sign."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from loopan import crosscheck, ode
from loopan.errors import InputError

SEASONAL = ode.System({"N": "N*(1 + eps*sin(2*pi*t) - N)"}, {"eps": 0.5}, transient=50, time=100)
LORENZ = """
signed = ["x", "y"]
[parameters]
rho = 28
[equations]
x = "10*(y - x)"
y = "x*(rho - z) - y"
z = "x*y - 8/3*z"
"""


@pytest.fixture
def lorenz(tmp_path):
    (tmp_path / "lorenz.toml").write_text(LORENZ)
    return ode.load(tmp_path / "lorenz.toml", start={"x": -1, "y": 0})


@pytest.mark.parametrize("integrator", ["compiled", "LSODA"])
def test_forced_logistic_growth(integrator):
    """The mean of N is 1, and a displacement of ln N shrinks at the rate N."""
    found = ode.lyapunov(SEASONAL, integrator=integrator)
    assert (found.attractor, found.exponent) == ("cycle", approx(-1, abs=1e-5))


def test_forced_trajectory_follows_solve_ivp():
    found = ode.trajectory(SEASONAL, transient=3.3, time=4, samples=9)
    expected = solve_ivp(
        lambda t, n: n * (1 + 0.5 * np.sin(2 * np.pi * t) - n),
        (0, 7.3),
        [1],
        t_eval=found.times,
        rtol=1e-11,
        atol=0,
    )
    assert found["N"] == approx(expected.y[0], rel=1e-8)


def test_forced_cycle_and_its_multiplier():
    found = ode.cycle(SEASONAL)
    assert (found.period, found.multiplier) == approx((1, math.exp(-1)))
    assert ode.cycle(SEASONAL, set={"eps": 0}).attractor == "equilibrium"
    assert ode.floquet(SEASONAL, vary="eps=0.2:0.8").multipliers == approx(math.exp(-1))


@pytest.mark.slow
def test_biennial_epidemics():
    """Measles with seasonal contact comes every second year."""
    measles = ode.System(
        {"S": "0.02*(1 - S) - infection", "I": "infection - (28 + 0.02)*I"},
        {"b": 0.1},
        {"S": 0.06, "I": 0.001},
        expressions={"infection": "476*(1 + b*cos(2*pi*t))*S*I"},
    )
    years = ode.trajectory(measles, transient=1000, time=4, samples=5)["I"]
    assert years[:3] == approx(years[2:], rel=1e-5) and years[0] != approx(years[1], rel=0.1)
    assert ode.cycle(measles, time=100).period == approx(2)


def test_samples_in_step_with_the_seasons_are_pointed_out():
    found = ode.statistics(SEASONAL, samples=101)
    assert not found.settled and "only 1 moment" in found.notes[0]
    assert not ode.statistics(SEASONAL, samples=108).notes
    found = ode.statistics(SEASONAL, time=2000)  # 10,001 samples would meet 5 moments of the year
    assert found.series["N"].max == approx(ode.cycle(SEASONAL).maxima["N"], abs=1e-4)


def test_short_pulses_are_not_leapt_over():
    pulses = ode.System({"x": "1e-3*max(0, sin(t) - 0.9)"})
    each = 2 * 0.19**0.5 - 1.8 * math.acos(0.9)
    found = ode.trajectory(pulses, time=200 * math.pi, samples=2)
    assert found["x"][-1] - 1 == approx(0.1 * each, rel=1e-4)


def test_a_long_winter_is_no_extinction_but_a_bad_year_is():
    seasons = ode.System({"N": "N*(r + cos(2*pi*t/T) - N)"}, {"r": 0.1, "T": 12_000})
    assert not ode.statistics(seasons, transient=3500).extinct
    found = ode.lyapunov(seasons, set={"r": -0.1, "T": 10})
    assert found.extinct == ("N",) and found.exponent == approx(-0.1, abs=1e-6)


def test_forcing_that_does_not_repeat_gives_no_cycle_and_no_extinction():
    warming = ode.System({"N": "N*(1 + c*t - N)"}, {"c": 1e-4})
    assert ode.lyapunov(warming).attractor == "forced"
    found = ode.statistics(warming, set={"c": -1e-3})
    assert not found.extinct and "no proof of extinction" in found.notes[0]


@pytest.mark.parametrize(
    ("analysis", "options"),
    [
        (ode.equilibria, {}),
        (ode.bifurcations, {"vary": "eps=0:1"}),
        (ode.sweep, {"vary": "eps=0:1", "measure": "equilibria"}),
        (crosscheck, {}),
    ],
)
def test_forced_system_has_no_equilibria(analysis, options):
    with pytest.raises(InputError, match="depend on the time t"):
        analysis(SEASONAL, **options)


def test_lorenz_exponent(lorenz):
    """0.9056 (Sprott 2003, Chaos and Time-Series Analysis)."""
    found = ode.lyapunov(lorenz, transient=50)
    assert found.attractor == "chaos" and found.exponent == approx(0.9056, abs=0.02)


def test_lorenz_equilibria_and_bifurcations(lorenz):
    found, c = ode.equilibria(lorenz), 72**0.5
    states = sorted(list(x.state.values()) for x in found.equilibria)
    assert np.array(states) == approx(np.array([[-c, -c, 27], [c, c, 27]]))
    x = found.equilibria[0].state["x"]
    expected = [[-10, 10, 0], [1, -1, -x], [x, x, -8 / 3]]
    assert found.equilibria[0].jacobian == approx(np.array(expected))
    points = ode.bifurcations(lorenz, vary="rho=2:30", extremes=0).points
    assert [(x.kind, x.value) for x in points] == [("hopf", approx(470 / 19))] * 2


def test_signed_variable_crosses_zero_and_rests_there():
    spring = ode.System({"x": "v", "v": "-x - c*v"}, {"c": 0}, {"v": 0}, signed=["x", "v"])
    found = ode.trajectory(spring, time=10)
    assert found["x"] == approx(np.cos(found.times), abs=1e-8)
    damped = ode.lyapunov(spring, set={"c": 0.2})
    assert (damped.exponent, damped.extinct) == (approx(-0.1), ())
    assert ode.equilibria(spring).equilibria[0].state == {"x": 0, "v": 0}
    with pytest.raises(ode.IntegrationError, match="without bound"):
        ode.trajectory(ode.System({"x": "x"}, start={"x": -1}, signed="x"))


def test_undeclared_sign_change_names_the_declaration():
    with pytest.raises(ode.IntegrationError, match=r'signed = \["x"\]'):
        ode.trajectory(ode.System({"x": "-1"}))
    with pytest.raises(InputError, match="signed: unknown variable 'y'"):
        ode.System({"x": "-1"}, signed=["y"])


def test_t_and_time_may_be_names_of_the_system():
    found = ode.trajectory(ode.System({"time": "t - time", "t": "0"}, start={"t": 2}), time=50)
    assert found.render("csv").startswith("(time),time,t\n") and found["time"][-1] == approx(2)
    assert found.to_pandas()["time"].iloc[-1] == approx(2)


def test_a_forcing_of_no_strength_leaves_equilibria():
    (found,) = ode.equilibria(SEASONAL, set={"eps": 0}).equilibria
    assert found.state["N"] == approx(1)
    assert ode.lyapunov(SEASONAL, set={"eps": 0}).attractor == "equilibrium"
    with pytest.raises(InputError, match="depend on the time"):
        ode.bifurcations(SEASONAL, set={"eps": 0}, vary="eps=0:1")


def test_a_squared_sine_repeats_twice_as_often():
    system = ode.System({"N": "N*(1 + sin(pi*t)^2 - N)"}, transient=50, time=100)
    assert ode.cycle(system).period == approx(1)
