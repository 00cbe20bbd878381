"""The Jacobian at an equilibrium, with true zeros told apart from rounding errors.

An entry such as a predator's effect on itself often vanishes only because the equilibrium makes
it, and comes out as ±1e-17 in floating point, while a real effect can be smaller still. So the
equilibrium is refined to 512 bits and the Jacobian is enclosed by interval arithmetic: an entry is
zero if its interval holds zero.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx

from loopan.dynamics.compilation import FUNCTIONS
from loopan.dynamics.field import Field
from loopan.dynamics.kernels import RARE, Array, Mask

_BITS = 512
_REFINED = 1e-120
_SMALL_STEP = 1e-6
_UNREFINED = 1e-10  # at a fold, where Newton's method cannot improve the equilibrium

_Linearise = Callable[[list[arb]], tuple[list[arb], list[list[arb]]]]


def _method(name: str) -> Callable[[Any], arb]:
    return lambda value: getattr(arb(value), name)()


_INTERVALS = {name: _method(name) for name in FUNCTIONS} | {
    "logistic": lambda z: 1 / (1 + (-arb(z)).exp()),
    "power": lambda base, exponent: arb(base) ** exponent,
    "choose": lambda test, positive, other: positive if arb(test).mid() > 0 else other,
    "bounded": lambda y: y,
    "least": lambda smallest, _: smallest,
}


def jacobian(field: Field, x: Array) -> Array:
    """The derivatives of the rates of change by the variables, at the equilibrium `x`."""
    n, absent = field.size, (x == 0) & ~field.signed
    y = np.where(absent, RARE, field.coordinates(x))
    with ctx.workprec(_BITS):
        linearise = _lineariser(field)
        point, width = _refined(linearise, [arb(value) for value in y.tolist()], absent)
        growth, slopes = linearise([value + arb(0, width) for value in point])
        scales = [
            y.cosh() if signed else y.exp() for y, signed in zip(point, field.signed, strict=True)
        ]
        rough = field.linearised(y)[1]
        values = np.zeros((n, n))
        for i, j in np.ndindex(n, n):
            entry = slopes[i][j] + (growth[i] if i == j and absent[i] else 0)
            if not entry.is_finite():
                entry = arb(float(rough[i, j]))
            if 0 not in entry:
                values[i, j] = float(entry * scales[i] / scales[j]) + 0.0
    return values


def only_seems_at_rest(field: Field, y: Array, tiny: float) -> bool:
    """Whether a rate that floating point gives as zero at `y` is not, as in a Gaussian tail.

    The true rate is then under `tiny`, or no small step would bring it to zero.
    """
    whole = field.whole(y)
    present = np.flatnonzero(whole > RARE).tolist()
    with ctx.workprec(_BITS):
        point = [arb(value if value > RARE else "-inf") for value in whole.tolist()]
        growth, slopes = _lineariser(field)(point)
        sizes = ((abs(arb(growth[i])), [abs(arb(slopes[i][j])) for j in present]) for i in present)
        return any(0 < x < tiny or all(x > _SMALL_STEP * d for d in row) for x, row in sizes)


def _lineariser(field: Field) -> _Linearise:
    """y' and its derivatives in intervals, at the working precision."""
    prepare, rates = field.code.tangent.in_python(_INTERVALS)
    fixed = prepare([arb(repr(value)) for value in field.p.tolist()])  # the user's decimals

    def linearise(point: list[arb]) -> tuple[list[arb], list[list[arb]]]:
        n = len(point)
        directions = ([arb(int(i == j)) for i in range(n)] for j in range(n))
        columns = [rates(point + direction, 0, fixed)[0] for direction in directions]
        return list(columns[0][:n]), [[column[n + i] for column in columns] for i in range(n)]

    return linearise


def _refined(linearise: _Linearise, start: list[arb], absent: Mask) -> tuple[list[arb], float]:
    """y after Newton's method, and a generous bound on its error."""
    point, present = list(start), np.flatnonzero(~absent).tolist()
    for _ in range(8 * bool(present)):
        growth, slopes = linearise(point)
        matrix = arb_mat([[slopes[i][j] for j in present] for i in present])
        steps = matrix.solve(arb_mat([[growth[i]] for i in present]), nonstop=True).entries()
        longest = np.max([abs(float(step)) for step in steps])
        if not longest < 1e-8:
            break
        for i, step in zip(present, steps, strict=True):
            point[i] = (point[i] - step).mid()
        if longest < _REFINED:
            return point, _REFINED
    return start, _UNREFINED
