"""Kernels against Python running the same functions, and against Python's own integers."""

import math
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from loopan.lowlevel import Lanes, checking_bounds, generated, kernel, lanes
from loopan.lowlevel import instructions as ops
from loopan.lowlevel.values import F32, F64, I32, I64, I128, U64

WORDS = st.integers(-(2**63), 2**63 - 1)


def compiled(body, parameters="x"):
    text = f"def f({parameters}):\n" + "".join(f"    {line}\n" for line in body.split("\n"))
    return kernel(generated(text, vars(ops)))


def first_divisor(n):
    for k in range(2, n):
        if k * k > n:
            break
        if n % k == 0:
            return k
    return n


def ordered(a, b):
    return min(a, b), max(a, b)


@kernel
def wander(n, table):
    total, steps = 0, 0
    while n != 1 and not steps >= 40:
        steps += 1
        if n & 1 or n < 0:
            n = 3 * n + 1
        elif 10 < n <= 20:
            n -= 1
            continue
        else:
            n //= 2
        low, high = ordered(first_divisor(n), steps)
        for i in range(len(table) - 1, -1, -2):
            row = table[i]
            row[low % table.shape[1]] += (high << 2) ^ ~low
            total += abs(-row[0]) >> 1
    return total + sum([k * steps for k in (1, 2, 3) if k != 2])


@given(st.integers(1, 10**4), st.integers(0, 5))
def test_control_flow_and_arrays_agree_with_python(n, rows):
    one, other = np.zeros((2, rows, 3), np.int64)
    with checking_bounds():
        assert wander(n, one) == wander.__wrapped__(n, other)
    assert np.array_equal(one, other)


@kernel
def lane_by_lane(a, out, flags):
    x, y = a[0], a[1]
    out[0] = ops.where((x > y) & ~(x > 1), ops.sqrt(abs(x)), -y / 3)
    out[1] = max(x, y, 0.25) + ops.copysign(2, y)
    out[2] = ops.shuffle(x, y, [2 * k for k in range(len(x))])
    out[3] = ops.reinterpret(ops.reinterpret(x, I64) & (1 << 63) - 1, F64)
    out[4] = F32(x)
    out[5] = I32(ops.rint(10 * x))
    out[6, 0] = any(x > 1) + 2 * all(x > -9) + y[len(y) - 1]
    flags[0] = x < y
    return sum(x > 0)


@pytest.mark.parametrize("width", [1, 4, 32])
def test_lanes_agree_with_numpy(width):
    x, y = a = np.random.default_rng(width).normal(size=(2, width))
    out, flags = lanes(7, width), lanes(1, width, dtype=bool)
    assert lane_by_lane(a.view(Lanes), out, flags) == (x > 0).sum()
    assert out.ctypes.data % 64 == 0
    assert out.tolist() == [
        np.where((x > y) & (x <= 1), np.sqrt(abs(x)), -y / 3).tolist(),
        (np.maximum(np.maximum(x, y), 0.25) + np.copysign(2, y)).tolist(),
        a.ravel()[::2].tolist(),
        abs(x).tolist(),
        x.astype(np.float32).tolist(),
        np.rint(10 * x).tolist(),
        [(x > 1).any() + 2 + y[-1], *[0] * (width - 1)],
    ]
    assert flags[0].tolist() == (x < y).tolist()


@kernel
def wide_product(a, b, c, out):
    product = I128(a) * b * c
    out[0], out[1] = U64(product), U64(product >> 64)
    return ops.ones(a) + 100 * ops.trailing_zeros(b | 1 << 62)


@given(WORDS, WORDS, WORDS)
def test_wide_integers_wrap_at_their_width(a, b, c):
    out, marked = np.zeros(2, np.uint64), b | 1 << 62
    bits = (a % 2**64).bit_count() + 100 * ((marked & -marked).bit_length() - 1)
    assert wide_product(a, b, c, out) == bits
    assert int(out[0]) + (int(out[1]) << 64) == a * b * c % 2**128


class Line(NamedTuple):
    values: np.ndarray
    slope: float


@kernel
def mapped(line, *, function, count):
    kept = ops.local(F64, count)
    for k in ops.unrolled(count):
        kept[k] = function(line.values[k]) * line.slope
    ops.run_of(line.values, 1, 2)[0] += 1
    return kept[0] if count == 1 else kept[0] - kept[count - 1]


def test_constants_choose_the_code():
    grow = generated("def grow(x):\n    return exp(x)", vars(ops))
    line = Line(np.array([1.0, 2.0, 3.0, 4.0]), 2.0)
    assert mapped(line, function=grow, count=1) == pytest.approx(2 * math.e)
    assert mapped(line, function=abs, count=3) == 2 * (1 - 4)
    assert line.values.tolist() == [1, 4, 5, 4]


@pytest.mark.parametrize("index", [-1, 3])
def test_bounds_can_be_checked(index):
    with checking_bounds(), pytest.raises(IndexError):
        compiled("a[0, i] = 1", "a, i")(np.zeros((2, 3)), index)


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("total = 0\nfor i in range(3):\n    total += 0.5", "another kind"),
        ("a = x\nif x[0, 0]:\n    a = x", "another kind"),
        ("if x[0] > 0:\n    pass", "neither true nor false"),
        ("x[0.5] = 1", "whole number"),
        ("x[0, 0, 0] = 1", "too many indices"),
        ("x[0, 0] = x[0]", "cannot become"),
        ("x[0] += every(1.0, 8)", "unequal widths"),
        ("return y", "y is not defined"),
        ("return {}", "no Dict"),
        ("return len(x) + 2**64", "does not fit"),
        ("for k in unrolled(2):\n    break", "written out"),
        ("return [k for k in (0, 1) if x[k, 0]][0]", "constant"),
    ],
)
def test_what_cannot_be_translated_is_refused_with_its_line(body, complaint):
    with pytest.raises(TypeError, match=complaint) as refusal:
        compiled(body)(lanes(2, 4))
    assert refusal.value.__notes__[0].startswith("in f, line")


@pytest.mark.parametrize("argument", [np.zeros((3, 3)).T, np.zeros(3, complex), 2**63])
def test_arguments_that_would_be_misread_are_refused(argument):
    with pytest.raises((TypeError, OverflowError)):
        compiled("pass")(argument)
