"""Equilibria that lack a species, and continua of equilibria."""

import math

import numpy as np
import pytest
from pytest import approx

from loopan import ode
from loopan.errors import InputError
from tests.dynamics.examples import ENRICHED

HARVESTED = ode.System(
    {"u1": "3*u1*(1 - u1) - u1*u2 - p*(1 - exp(-5*u1))", "u2": "-u2 + 3*u1*u2"},
    {"p": 0.5},
    {"u1": 0.3, "u2": 0.5},
)
SIR = ode.System(
    {"S": "mu*N - beta*S*I/N - mu*S", "I": "beta*S*I/N - (0.1 + mu)*I", "R": "0.1*I - mu*R"},
    {"beta": 0.5, "mu": 0.01},
    {"S": 990, "I": 10, "R": 1},
    expressions={"N": "S + I + R"},
)


def lacking(system, **options):
    return {x.absent: x for x in ode.equilibria(system, **options).boundary}


def test_invasion_rates_in_closed_form():
    found = lacking(ENRICHED)
    assert set(found) == {("P",), ("N", "P")}
    assert found["P",].state == approx({"N": 2, "P": 0}) and not found["P",].stable
    assert found["P",].invasion == approx({"P": 2 / 3 - 0.5})
    assert found["P",].jacobian == approx(np.array([[-1, -2 / 3], [0, 1 / 6]]))
    assert found["N", "P"].invasion == approx({"N": 1, "P": -0.5})
    poor = ode.equilibria(ENRICHED, set={"K": 0.5})
    assert "stable equilibrium without P" in " ".join(str(poor).split())
    assert poor.to_dict()["boundary"][0]["invasion"] == approx({"P": 1 / 3 - 0.5})


@pytest.mark.parametrize("seed", range(3))
def test_every_community_of_a_random_lotka_volterra_system(seed):
    random = np.random.default_rng(seed)
    r, a = random.uniform(-0.3, 1, 4), random.uniform(-0.8, 0.4, (4, 4)) - np.eye(4)
    system = ode.System(
        {f"x{i}": f"x{i}*(r{i}{''.join(f' + a{i}{j}*x{j}' for j in range(4))})" for i in range(4)},
        {f"r{i}": r[i] for i in range(4)} | {f"a{i}{j}": a[i, j] for i, j in np.ndindex(4, 4)},
    )
    found, expected = lacking(system), {}
    for present in np.array(list(np.ndindex(2, 2, 2, 2)), dtype=bool)[:-1]:
        x = np.zeros(4)
        x[present] = np.linalg.solve(a[np.ix_(present, present)], -r[present])
        if (x[present] > 0).all():
            expected[tuple(np.array(system.variables)[~present])] = x, (r + a @ x)[~present]
    assert set(found) == set(expected)
    for absent, (x, rates) in expected.items():
        assert list(found[absent].invasion.values()) == approx(rates)
        slopes = np.diag(r + a @ x) + x[:, None] * a
        assert found[absent].stable == (np.linalg.eigvals(slopes).real.max() < 0)


def test_stages_invade_together_and_none_is_absent_alone():
    stages = ode.System({"J": "3*A - 2*J", "A": "J - A - A^2"})
    (empty,) = lacking(stages).values()
    assert empty.invasion == approx(dict.fromkeys("JA", (13**0.5 - 3) / 2))


def test_ratio_dependent_origin_is_not_called_stable():
    """Neither sex grows alone, but together they do."""
    sexes = ode.System({"F": "2*F*M/(F + M) - F*(0.2 + F)", "M": "2*F*M/(F + M) - M*(0.4 + M)"})
    (empty,) = lacking(sexes).values()
    assert (empty.kind, empty.invasion) == ("undecided", approx({"F": -0.2, "M": -0.4}))


def test_invasion_rate_without_a_limit_is_infinite():
    found = ode.equilibria(ode.System({"N": "-N*log(N)"}))
    assert found.boundary[0].invasion == {"N": math.inf} and "N +∞" in str(found)
    assert found.to_dict()["boundary"][0]["invaders"] == ["N"]


def test_large_system_says_which_communities_were_left_out():
    found = ode.equilibria(ode.System({f"x{i}": f"x{i}*(1 - x{i})" for i in range(23)}), guesses=3)
    assert len(found.boundary) == 23 and "lack more than 1 species" in found.notes[0]


def test_boundary_points():
    found = ode.bifurcations(HARVESTED, vary="p=0:1", extremes=0)
    assert [x.value for x in found.points] == approx([0.671594, 0.821904], abs=1e-6)
    points = found.to_dict()["boundary_points"]
    assert [(x["kind"], x["value"], x["absent"], x["species"]) for x in points] == [
        ("branch", approx(0.6), ["u1", "u2"], ["u1"]),
        ("branch", approx(2 / 3 / (1 - math.exp(-5 / 3))), ["u2"], ["u2"]),
        ("fold", approx(0.832929, abs=1e-6), ["u2"], []),
    ]
    assert "u1 can no longer invade" in found.render("csv", table="boundary_points")


@pytest.mark.slow
def test_hopf_point_of_a_community_that_can_be_invaded_changes_no_stability():
    system = ode.System(
        {"N": "N*(1 - N/K) - N*P/(1 + N)", "P": "P*(N/(1 + N) - 0.5)", "Q": "Q*(r - Q)"},
        {"K": 2, "r": 1},
    )
    for r, effect in ((1, "stays unstable"), (-1, "destabilises")):
        (hopf,) = ode.bifurcations(system, set={"r": r}, vary="K=2:4", extremes=0).boundary_points
        assert (hopf.kind, hopf.value, hopf.effect) == ("hopf", approx(3), effect)


def test_ray_of_equilibria():
    found = ode.equilibria(SIR)
    (point,) = found.equilibria
    assert point.continuum and point.kind == "neutral" and "A continuum" in str(found)
    assert point.state["S"] / sum(point.state.values()) == approx(0.22)
    assert lacking(SIR)["I", "R"].invasion == approx({"I": 0.39, "R": -0.01})
    assert ode.sweep(SIR, vary="beta=0.05,0.5", measure="equilibria").status.tolist() == [
        "none",
        "continuum",
    ]
    with pytest.raises(InputError, match="continuum"):
        ode.bifurcations(SIR, vary="beta=0.2:1", extremes=0)
    assert ode.statistics(SIR).limit["S"] == approx(0.22 * 1001, rel=1e-5)


@pytest.mark.parametrize(
    "equations",
    [
        {"x": "x*(1 - x - y)", "y": "2*y*(1 - x - y)"},
        {"x": "0"},
        {"x": "y - x", "y": "z - y", "z": "x - z"},
        {"x": "x*(1 - x - y - z)", "y": "y*(1 - x - y - z)", "z": "z*(1 - x - y - z)"},
    ],
)
def test_other_continua(equations):
    system = ode.System(equations)
    (point,) = ode.equilibria(system).equilibria
    assert point.continuum and point.kind == "neutral"
    assert [x.subs(point.state) for x in system.to_sympy().values()] == approx(
        [0] * len(equations), abs=1e-9
    )


@pytest.mark.slow
def test_isolated_equilibrium_beside_a_continuum():
    circle = "(1 - (x - 3)^2 - (y - 3)^2)"
    system = ode.System({"x": f"{circle}*(3 - x)", "y": f"{circle}*(3 - y)"})
    found = ode.equilibria(system, guesses=6000)
    assert sorted((x.continuum, x.stable) for x in found.equilibria) == [(0, 1), (1, 0)]


@pytest.mark.parametrize(
    ("equations", "rest"),
    [
        ({"N": "N*(1 - N)", "z": "-z*exp(-z^2)"}, {"N": 1, "z": 0}),
        ({"N": "N*(1 - N)", "z": "N*(2 - z)*exp(-(z - 2)^2/0.5)"}, {"N": 1, "z": 2}),
        ({"N": "N*(1 - N)*exp(-N)", "z": "-z"}, {"N": 1, "z": 0}),
        ({"N": "N*(1 - N)", "z": "(1 - z)*(1 - tanh(z))"}, {"N": 1, "z": 1}),
    ],
)
def test_a_rate_that_fades_away_is_no_continuum(equations, rest):
    (found,) = ode.equilibria(ode.System(equations, signed=["z"])).equilibria
    assert (dict(found.state), found.continuum) == (approx(rest), False)


def test_a_continuum_on_the_boundary_is_in_the_answer():
    epidemic = ode.System({"S": "-2*S*I", "I": "2*S*I - I"}, start={"S": 0.99, "I": 0.01})
    found = ode.equilibria(epidemic)
    assert "There is a continuum of equilibria without I." in " ".join(str(found).split())
    (healthy,) = [x for x in found.boundary if x.continuum]
    assert healthy.invasion["I"] == approx(2 * healthy.state["S"] - 1)
