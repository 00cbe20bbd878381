"""Formulas, system files and sympy expressions."""

import codecs
import pickle

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from loopan import ode
from loopan.dynamics.arithmetic import parse
from loopan.errors import InputError, LimitError
from tests.dynamics.examples import ENRICHED, FILE

formulas = st.recursive(
    st.sampled_from(["1.0", "2.", "0.5", "3e0", ".25"]),
    lambda inner: st.one_of(
        st.builds("{}{}{}".format, inner, st.sampled_from(["+", " - ", "*", "/", "**"]), inner),
        st.builds("({})".format, inner),
        st.builds("-{}".format, inner),
    ),
    max_leaves=6,
)


@given(formulas)
def test_precedence_is_pythons(text):
    try:
        value = parse(text.replace("**", "^")).value
    except InputError:
        return
    assert value == pytest.approx(eval(text), abs=1e-9)


@given(st.text("xy12e.+-*/^(), _'\"", max_size=12))
def test_any_text_is_accepted_or_refused_clearly(text):
    try:
        system = ode.System({"x": text}, {"y": 1})
    except InputError as error:
        assert str(error).startswith("equations.x: ")
    else:
        assert {node.name for node in parse(system.equations["x"]).walk()} <= {"", "x", "y"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x*(1 - x", r"expected an operator or \) at the end"),
        ("2x", "at character 2, not 'x'"),
        ("x +* 2", r"at character 4, not '\*'"),
        ("", "expected a number"),
        ("x(1 - x)", r"to multiply, write x\*"),
        ("rr*x", "unknown name 'rr'; did you mean 'r'"),
        ("x*sin(time)", "the time is written t"),
        ("hill(x, 1)", "takes 3 arguments, not 2"),
        ("max(x)", "two or more"),
        ("growth(x)", "outputs and synchrony only"),
        ("x.real", "at character 2"),
        ("print('x')", "at character 7"),
        ("9^9^9^9", "exceeds the largest number"),
        ("x*exp(1e300*log(9))", "exceeds the largest number"),
        ("1e999*x", "outside the range"),
        ("1e-999*x", "outside the range"),
        ("x/(1 - 1)", "division by zero"),
        ("x*log(-1)", "undefined"),
    ],
)
def test_malformed_equation(text, message):
    with pytest.raises(InputError, match=f"equations.x: .*{message}"):
        ode.System({"x": text}, {"r": 1})


@pytest.mark.parametrize(
    "equations",
    [
        {"x": "(" * 1000 + "x" + ")" * 1000},
        {"x": "-" * 1000 + "x"},
        {"x": "x^" * 1000 + "x"},
        {"x": "x+" * 3000 + "x"},
        {f"x{i}": "1" for i in range(51)},
        {f"x{i}": "x0+" * 1000 + "1" for i in range(11)},
    ],
)
def test_limits(equations):
    with pytest.raises(LimitError, match="limit of"):
        ode.System(equations)


def test_frozen_version_1_file():
    n, p, k, a, h, d = sympy.symbols("N P K a h d")
    eaten = a * n * p / (1 + a * h * n)
    assert ENRICHED.to_sympy() == {n: n * (1 - n / k) - eaten, p: eaten - d * p}
    assert (ENRICHED.variables, ENRICHED.start) == (("N", "P"), {"N": 1, "P": 0.5})
    assert (ENRICHED.transient, ENRICHED.time, ENRICHED.limits["h"]) == (300, 200, (0, 10))
    assert ENRICHED.outputs == {"total": "N + P"}
    assert ENRICHED.synchrony == {"growth": ("growth(N)", "growth(P)")}
    assert ode.load(FILE, preset="rich").parameters == {"K": 4, "a": 1, "h": 1, "d": 0.5}
    assert pickle.loads(pickle.dumps(ENRICHED)) == ENRICHED


@pytest.mark.parametrize(
    ("mark", "encoding"), [(codecs.BOM_UTF8, "utf-8"), (b"", "utf-16"), (b"", "cp1252")]
)
def test_file_as_windows_saves_it(tmp_path, mark, encoding):
    path = tmp_path / "system.toml"
    path.write_bytes(mark + FILE.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert ode.load(path) == ENRICHED


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "version 2.*upgrade loopan"),
        ("[outputs]", "[output]", "did you mean 'outputs'"),
        ("[equations]", "[equations", "not valid TOML.*line 22"),
        ("N = 1\n", "N = -1\n", "density of N cannot be negative"),
        ("N = 1\n", "N = 1\nZ = 1\n", "'Z' has no entry under"),
        ("N = 1\n", "", "equations: unknown variable 'N'"),
        ("a = 1", "a = nan", "parameter a must be a finite number"),
        ("a = 1", "a = true", "parameter a must be a finite number"),
        ("a = 1", "a = 1\nN = 1", "'N' is more than one of"),
        ("a = 1", 'a = 1\n"b c" = 1', "cannot be a name"),
        ("value = 2", "value = -2", "parameter K must be at least 0"),
        ("value = 2,", "", "parameters.K: the key 'value' is missing"),
        ("max = 10", "max = -1", "min 0 above max -1"),
        ("max = 10", "max = [1]", "h's limit must be a finite number"),
        ('"a*N /', '"eaten*N /', "circular: .*intake uses eaten"),
        ('"eaten - d*P"', "[1]", "equations.P must be a formula"),
        (', "growth(P)"', "", "list of two formulas"),
        ("growth(P)", "growth(K)", "unknown variable 'K'"),
        ("K = 4", "k = 4", "presets.rich: unknown parameter 'k'"),
        ("[presets.rich]", "[presets]", "presets.K: .*by name"),
        ("time = 200", "time = 0", "time must be at least"),
    ],
)
def test_faulty_file(tmp_path, old, new, message):
    path = tmp_path / "system.toml"
    path.write_text(FILE.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(InputError, match=f"system.toml: .*{message}"):
        ode.load(path)


def test_set_follows_preset_and_leaves_the_original():
    changed = ENRICHED.using("rich", {"K": 5}, {"P": 2})
    assert (changed.parameters["K"], changed.start) == (5, {"N": 1, "P": 2})
    assert (ENRICHED.parameters["K"], ENRICHED.start["P"]) == (2, 0.5)


def test_tritrophic_presets_replace_each_other_completely():
    biological = ode.load("tritrophic", preset="biological")
    assert biological != biological.using("mathematical") == ode.load("tritrophic")


def test_sympy_expressions_keep_their_meaning():
    x, e, gamma = sympy.symbols("S E gamma")
    rate = sympy.Max(x, e) * sympy.exp(-x) / 3 - sympy.Abs(x - gamma) ** 1.5 + sympy.E * sympy.pi
    again = ode.System({x: rate}, {e: 1, gamma: 2}).to_sympy()[x]
    point = {x: 0.7, e: 1.1, gamma: 2}
    assert float(again.subs(point)) == pytest.approx(float(rate.subs(point)), rel=1e-15)


def test_sympy_imaginary_unit_is_not_taken_for_a_name():
    with pytest.raises(InputError, match="imaginary"):
        ode.System({"I": -sympy.I})


@pytest.mark.parametrize(
    ("part", "given"), [("limits", {"r": 3}), ("presets", [1]), ("synchrony", ["N", "N"])]
)
def test_parts_of_the_wrong_shape_are_named(part, given):
    with pytest.raises(InputError, match=part):
        ode.System({"N": "r*N"}, {"r": 1}, **{part: given})
