"""The search for equilibria, and their eigenvalues."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loopan.dynamics.field import Field
from loopan.dynamics.kernels import RARE, Array
from loopan.errors import InputError, LimitError

GUESSES = 600
GUESSES_ON_A_FACE = 0.1
"""The share of the guesses that each community without some species gets."""
MOST_EQUILIBRIA = 1_000
REACHES = (10.0, 1e3, 1e6)
"""Guesses lie within these factors of the starting densities, a third of them within each."""

_FARTHEST = 40.0  # in log densities: beyond it, Newton's method has merely run out of digits
_ROUNDING = 1e-13
_TINY = 1e-290  # where floating point is about to run out of digits
_SINGULAR = 1e-7
_ALONG = 0.05  # how far a continuum is followed, to tell it from a fold


def search(field: Field, guesses: int = GUESSES) -> list[Array]:
    """y at the distinct equilibria that the guesses lead to, with one point for any continuum."""
    if not field.size:
        return list(field.roots(np.empty((1, 0))))
    points = field.centre + _spread(guesses, field.size)
    roots = field.roots(points)
    if not len(roots) and not any(np.isfinite(field.linearised(y)[0]).all() for y in points):
        raise InputError(
            "the rates of change are not numbers at any density tried; with these parameter "
            "values, look for a division by zero, or a logarithm or root of a negative number"
        )
    roots = roots[np.abs(roots - field.centre).max(axis=1) < _FARTHEST]
    isolated: list[Array] = []
    continuum: list[Array] = []
    while len(roots):
        if len(isolated) == MOST_EQUILIBRIA:
            raise LimitError(f"over the limit of {MOST_EQUILIBRIA:,} equilibria; use fewer guesses")
        y, slopes = roots[0], field.linearised(roots[0])[1]
        sound = np.isfinite(slopes).all() and not _on_the_boundary(field, y, slopes)
        flat = sound and _flat(slopes)
        if flat and (np.abs(y - field.centre)[field.signed] > np.log(REACHES[-1])).any():
            sound = flat = False  # the rates merely level off far away
        if flat and on_continuum(field, y):  # so, presumably, are all others that are flat
            others = np.nan_to_num([field.linearised(root)[1] for root in roots])
            alike = _flat(others)
            alike[0] = True
            nearest = np.where(alike, np.abs(roots - field.centre).sum(axis=1), np.inf).argmin()
            faded = np.abs(others).max(axis=2).min(axis=1) < _TINY
            if faded[nearest] and _only_seems_at_rest(field, roots[nearest]):
                roots = roots[~faded]
            else:
                continuum, roots = [roots[nearest]], roots[~alike]
            continue
        if sound:
            isolated.append(y)
        same = 1e-4 if flat else 1e-7  # a multiple root is found to few digits
        roots = roots[np.abs(roots - y).max(axis=1) > same]
    return sorted(isolated + continuum, key=lambda y: y[::-1].round(7).tolist())


def _on_the_boundary(field: Field, y: Array, slopes: Array) -> bool:
    """Whether a density only seems to be at rest, having become too small or large to count."""
    distance, sizes = np.abs(y - field.centre).max(), np.linalg.svd(slopes, compute_uv=False)
    if distance > 0.75 * _FARTHEST and sizes[-1] < _ROUNDING:
        return True
    return bool(distance > _FARTHEST / 2 and sizes[-1] <= 100 * _ROUNDING * sizes[0])


def _only_seems_at_rest(field: Field, y: Array) -> bool:
    from loopan.dynamics.signs import only_seems_at_rest  # which loads FLINT

    return only_seems_at_rest(field, y, _TINY)


def _balanced(slopes: Array) -> Array:
    return slopes / (np.abs(slopes).max(axis=-1, keepdims=True) + 1e-300)


def _flat(slopes: Array) -> Any:
    """Whether a matrix, or each of several, has `_flat_directions`."""
    return np.linalg.svd(_balanced(slopes), compute_uv=False)[..., -1] < _SINGULAR


def _flat_directions(slopes: Array) -> Array:
    """The directions, one a row, in which no rate changes to first order."""
    _, sizes, directions = np.linalg.svd(_balanced(slopes))
    return directions[sizes < _SINGULAR]


def on_continuum(field: Field, y: Array) -> bool:
    """Whether the equilibria go on from `y` in some direction."""
    here, slopes = y > RARE / 2, field.linearised(y)[1]
    slopes = slopes[np.ix_(here, here)]
    if not (here.any() and np.isfinite(slopes).all() and len(flat := _flat_directions(slopes))):
        return False
    beside = np.tile(y, (2, 1))
    beside[:, here] += np.outer([_ALONG, -_ALONG], flat[-1])
    distances = np.abs(field.roots(beside) - y).max(axis=1)
    return bool(((distances > _ALONG / 10) & (distances < 10 * _ALONG)).any())


@cache
def _spread(guesses: int, size: int) -> Array:
    """Offsets in log densities: the additive recurrence of the generalised golden ratio."""
    ratio = 2.0
    for _ in range(60):
        ratio = (1 + ratio) ** (1 / (size + 1))
    fractions = (0.5 + np.outer(np.arange(guesses), ratio ** -np.arange(1.0, size + 1))) % 1
    return (2 * fractions - 1) * np.resize(np.log(REACHES), guesses)[:, None]


def eigenvalues(field: Field, y: Array) -> NDArray[Any]:
    """The `spectrum` at `y`. A fold is only found to 8 digits, so its zero is looked for nearby."""
    if not field.size:
        return np.empty(0, dtype=complex)
    slopes = field.linearised(y)[1]
    values, nudge = spectrum(slopes), 1e-6 * np.linalg.svd(slopes)[2][-1]
    with np.errstate(all="ignore"):
        ahead, behind = (np.linalg.det(field.linearised(y + step)[1]) for step in (nudge, -nudge))
        if abs(np.linalg.det(slopes)) < abs(ahead - behind) / 20:
            values[np.abs(values).argmin()] = 0
    if on_continuum(field, y):
        values[np.argsort(np.abs(values))[: len(_flat_directions(slopes))]] = 0
    return np.sort(values)[::-1]


def spectrum(matrix: Array) -> NDArray[Any]:
    """Eigenvalues by falling real part; a real part within rounding of zero is zero."""
    values = np.linalg.eigvals(matrix).astype(complex)
    values.real[np.abs(values.real) <= _ROUNDING * np.abs(matrix).max(initial=0)] = 0
    return np.sort(values)[::-1]
