"""Generated code against sympy and against equations written by hand."""

import os
import subprocess
import sys

import numpy as np
import pytest
import sympy
from pytest import approx

from loopan import ode
from loopan.dynamics import compilation
from loopan.dynamics.field import Field
from loopan.dynamics.solvers import slope_of
from loopan.dynamics.stepping import Leg
from loopan.lowlevel import checking_bounds
from tests.dynamics import by_hand
from tests.dynamics.examples import ENRICHED


@pytest.mark.parametrize(
    ("name", "values"),
    [
        (
            "tritrophic",
            {
                "B1": 0.2,
                "B2": 0.3,
                "E1": 0.4,
                "E2": 0.5,
                "M1": 0.6,
                "M2": 0.7,
                "F2": 0.8,
                "l2": 0.1,
            },
        ),
        ("antipredator", {"nu": 0.4, "CF": 0.7, "CM": 0.6, "sX": 1, "sY": 0.2, "u": 0.2}),
        ("two-phenotype", {}),
        ("two-phenotype", {"alpha": 12}),
        ("two-phenotype", {"theta": 5}),
    ],
)
def test_shipped_systems_are_the_published_equations(name, values):
    system = ode.load(name, set=values)
    x = np.array([0.3, 0.12, 0.08, 0.4][: len(system.variables)])
    expected = getattr(by_hand, name.replace("-", "_"))(x, system.parameters)
    assert Field.of(system).linearised(np.log(x))[0] * x == approx(expected, rel=1e-12)


def test_every_operation_and_its_derivative_agree_with_sympy():
    system = ode.System(
        {
            "x": "abs(x - y) + max(x, y, k) * min(x, 2*y) - sqrt(x*y) + x^y + k^x + y^-2 + x^x",
            "y": "hill(x, y, k) + logistic(x - y) + tanh(x)*sin(y)*cos(x) + ln(y)/exp(x) + x^3",
        },
        {"k": 0.9},
    )
    real = {symbol: sympy.Symbol(symbol.name, real=True) for symbol in sympy.symbols("x y")}
    rates = sympy.Matrix(list(system.to_sympy().values())).subs(real).subs("k", 0.9)
    variables = list(real.values())
    per_capita = sympy.Matrix([rate / x for rate, x in zip(rates, variables, strict=True)])
    slopes = per_capita.jacobian(variables) * sympy.diag(*variables)
    field = Field.of(system)
    for point in ([0.4, 1.3], [1.7, 0.6]):
        at = dict(zip(variables, point, strict=True))
        growth, derivatives = (np.array(m.subs(at), dtype=float) for m in (per_capita, slopes))
        assert field.linearised(np.log(point))[0] == approx(growth[:, 0])
        assert field.linearised(np.log(point))[1] == approx(derivatives)
        state = np.array([*np.log(point), 1, 0, 0])
        moved = slope_of(Leg(field, state, np.ones(1)))(0, state)
        assert moved == approx([*growth[:, 0], 0, derivatives[1, 0], derivatives[0, 0]])


def test_names_are_ordinary_and_stay_out_of_the_code():
    names = ["E", "I", "S", "gamma", "lambda", "pi", "exp", "__import__", "β", "p0", "out"]
    system = ode.System({"N": " + ".join(names) + " − N"}, dict.fromkeys(names, 2))
    plain = ode.System({"z": "+".join("abcdefghijk") + "-z"}, dict.fromkeys("abcdefghijk", 1))
    assert ode.equilibria(system).equilibria[0].state == {"N": approx(22)}
    assert Field.of(system).code == Field.of(plain).code


def test_code_grows_with_the_text_not_with_its_expansion():
    doubling = {f"a{i + 1}": f"a{i}*a{i} + 9^(a{i} + 1e300)" for i in range(30)}
    code = Field.of(ode.System({"a0": "a30"}, expressions=doubling)).code
    assert len(code.tangent.program.steps) < 1000


@pytest.mark.parametrize(
    ("formula", "exact", "points"),
    [
        ("exp(z)", np.exp, np.linspace(-700, 700, 999)),
        ("exp(z) - 1", np.expm1, np.outer([-1, 1], np.geomspace(1e-30, 100, 499))),
        ("log(z)", np.log, np.geomspace(1e-300, 1e300, 998)),
        ("log(1 + z)", np.log1p, np.geomspace(1e-30, 1e30, 999)),
        ("tanh(z)", np.tanh, np.outer([-1, 1], np.geomspace(1e-30, 100, 499))),
        ("logistic(z)", lambda z: 1 / (1 + np.exp(-z)), np.linspace(-700, 700, 999)),
        ("sqrt(z) + cos(z)*sin(z)", lambda z: z**0.5 + np.cos(z) * np.sin(z), np.arange(99.0)),
        ("z^-3", lambda z: z**-3, np.outer([-1, 1], np.geomspace(0.1, 10, 99))),
    ],
)
def test_elementary_functions_against_numpy(formula, exact, points):
    field = Field.of(ode.System({"x": "0"}, outputs={"f": formula.replace("z", "t")}))
    with checking_bounds():
        found = field.observed(np.zeros((points.size, 1)), points.ravel())
    assert found[:, 0] == approx(exact(points.ravel()), rel=5e-15, abs=0)


@pytest.mark.parametrize("depth", [0, -40, -700, -1e5])
def test_rates_of_any_rarity(depth):
    """With x/y = 3, each rate is the same at every depth, or tends to the value given."""
    system = ode.System(
        {
            "x": "x*y/(x + y) + sqrt(x*y) + min(x, y)^2/x + x^0.3*y^0.7",
            "y": "(1 - exp(-x)) + log(1 + 2*x) + tanh(x) + sin(y) + y*hill(x, y, 2)",
        }
    )
    growth = Field.of(system).growth(np.array([depth + np.log(3), depth]))[0]
    assert growth[0] == approx(1 / 4 + 3**-0.5 + 1 / 9 + 3**-0.7, rel=1e-9)
    assert depth == 0 or growth[1] == approx(3 + 6 + 3 + 1 + 0.9, rel=1e-9)


def test_a_program_too_long_to_compile_is_interpreted(monkeypatch):
    monkeypatch.setattr(compilation, "_LONGEST_COMPILED", 3)
    system = ode.System({"x": "x*(1 - x) + 0*cos(x + 7)*sqrt(x) + x - x"}, start={"x": 0.5})
    assert not Field.of(system).code.growth.in_lanes
    found = ode.trajectory(system, time=3)
    assert found["x"] == approx(1 / (1 + np.exp(-found.times)))


@pytest.mark.slow
def test_kernels_stay_within_their_arrays():
    with checking_bounds():
        found = ode.sweep(ENRICHED, vary="K=0.5:4:11", workers=1)
    assert set(found.status) == {"equilibrium", "cycle"}


@pytest.mark.slow
@pytest.mark.parametrize("cpu", ["", "generic"])
def test_runs_without_a_home_or_numba_or_scipy(tmp_path, cpu):
    (tmp_path / "file").touch()  # no folder can be made below it, even by root
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOOPAN_CACHE"], str(tmp_path / "file"))
    script = (
        "import sys; from loopan import ode; print(ode.lyapunov('tritrophic').attractor);"
        "print({'numba', 'scipy', 'sympy'} & {*sys.modules})"
    )
    environment = os.environ | places | {"LOOPAN_CPU": cpu}
    run = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert run.stdout.split() == [b"chaos", b"set()"]
