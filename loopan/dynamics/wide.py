"""Running a program on numbers of any size, for kernels.

A collapsing population soon falls below 1e-308, where floats end, while a rate may still depend
on its ratio to another. So a *wide* number is a pair (m, k) that stands for m·2^k.
"""

import math
from collections.abc import Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loopan.dynamics.elementary import LN2, expm1, log, log1p, power_parts, split_exp, tanh, two_to
from loopan.dynamics.program import Op, Program
from loopan.lowlevel import lanes
from loopan.lowlevel.instructions import cos, every, rint, sin, sqrt, where

WIDTH = 8
"""How many states are worked on at once, each in a lane of the processor's vectors."""

DEEPEST = -1e12
"""The lowest log density that is told from lower ones. Beyond it, k would run out of digits."""

FIXED, STATE, TIME, RESULTS, _M, _K = range(6)
"""The rows of a `room`: what a program is given, what it gives, and the value of each step."""

_RESULT = -1


def table(program: Program) -> NDArray[np.int64]:
    """A row of operation and operands for each step, then one that hands over each result."""
    rows = [(op, *operands, 0, 0, 0)[:4] for op, operands in program.steps]
    rows += [(_RESULT, result, place, 0) for place, result in enumerate(program.results)]
    return np.array(rows, dtype=np.int64).reshape(-1, 4)


def room(table: Sized, fixed: Sized, state: int) -> Any:
    """Room to run a program in, for states of `state` numbers."""
    return lanes(_K + 1, max(len(table), len(fixed), state, 1), WIDTH)


def fix(values: Any, room: Any) -> None:
    """Give every lane the same fixed values."""
    for i in range(len(values)):
        room[FIXED, i] = values[i]


def run(table: Any, room: Any) -> None:
    """Fill in the results, as floats."""
    ms, ks = room[_M], room[_K]
    for row in range(len(table)):
        op, a, b = table[row, 0], table[row, 1], table[row, 2]
        m, k = room[TIME, 0], every(0.0, WIDTH)
        if op == Op.MULTIPLY:
            m, k = ms[a] * ms[b], ks[a] + ks[b]
        elif op == Op.ADD:
            m, k = _sum(ms[a], ks[a], ms[b], ks[b])
        elif op == Op.FIXED:
            m = room[FIXED, a]
        elif op == Op.NEGATE:
            m, k = -ms[a], ks[a]
        elif op == Op.STATE:
            m = max(room[STATE, a], DEEPEST)
        elif op == Op.RECIPROCAL:
            m, k = 1 / ms[a], -ks[a]
        elif op == Op.CHOOSE:
            positive, c = ms[a] > 0, table[row, 3]
            m, k = where(positive, ms[b], ms[c]), where(positive, ks[b], ks[c])
        elif op == _RESULT:
            room[RESULTS, b] = _float(ms[a], ks[a])
        elif op != Op.TIME:
            m, k = _function(op, ms[a], ks[a], (ms[b], ks[b]))
        ms[row], ks[row] = m, k


def _float(m: Any, k: Any) -> Any:
    half = rint(k / 2)
    return where(m == 0, m, m * two_to(half) * two_to(k - half))


def _sum(m: Any, k: Any, other_m: Any, other_k: Any) -> Any:
    """A zero has no size, whatever its k."""
    k, other_k = where(m == 0, -1e18, k), where(other_m == 0, -1e18, other_k)
    larger = max(k, other_k)
    total = m * two_to(k - larger) + other_m * two_to(other_k - larger)
    return total, where(total == 0, 0.0, larger)


def _function(op: Any, m: Any, k: Any, second: Any) -> Any:
    """The operations from `Op.EXP` on."""
    x, zero = _float(m, k), every(0.0, len(m))
    if op == Op.LOG or op == Op.POWER:
        size = log(abs(m)) + k * LN2
        if op == Op.LOG:
            m, k = where(m < 0, math.nan, size), zero
        else:
            m, x = power_parts(m, size, _float(second[0], second[1]))
    if op == Op.EXP or op == Op.LOGISTIC or op == Op.POWER:
        excess, k = split_exp(where(op == Op.LOGISTIC, -x, x))
        m = where(op == Op.POWER, m, 1.0) * (1 + excess)
        if op == Op.LOGISTIC:
            m, k = _sum(m, k, zero + 1, zero)
            m, k = 1 / m, -k
    elif op == Op.SQRT:
        half = rint(k / 2)
        m, k = sqrt(m * two_to(k - 2 * half)), half
    elif op == Op.COS:
        m, k = cos(x), zero
    elif op >= Op.SIN:
        tiny = abs(x) < 1e-17
        m, k = where(tiny, m, _like_identity(op, x)), where(tiny, k, zero)
    return m, k


def _like_identity(op: Any, x: Any) -> Any:
    if op == Op.SIN:
        return sin(x)
    if op == Op.TANH:
        return tanh(x)
    if op == Op.EXPM1:
        return expm1(x)
    return log1p(x)
