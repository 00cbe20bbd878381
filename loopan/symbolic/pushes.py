"""The loop to blame for an unstable matrix.

An unstable matrix has a leading eigenvalue λ, with left and right vectors u and v, u·v = 1. The
link j → i adds Re(u_i a_ij v_j) to the growth rate Re λ for each unit of log strength: that is
its *push*. Halving the strength of a loop, evenly over its links, lowers the growth rate in
proportion to their mean push. The loop with the greatest mean push is blamed.

Kampmann and Oliva (2006), System Dynamics Review 22: 141–162, judge loops by their effect on
an eigenvalue in a like way.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Cycle = tuple[int, ...]
"""The variables of a loop by number, the lowest first, each affecting the next."""

_ROUNDING = 1e-7  # a repeated eigenvalue is found to only half of the usual digits


def leading_roots(roots: np.ndarray) -> np.ndarray:
    """Of each row of eigenvalues, the one of greatest real part, cleared of rounding error."""
    root = roots[np.arange(len(roots)), roots.real.argmax(axis=1)]
    noise = _ROUNDING * np.abs(roots).max(axis=1)
    real, imaginary = (np.where(np.abs(x) > noise, x, 0) for x in (root.real, root.imag))
    return real + 1j * imaginary


def link_pushes(matrices: Floats, roots: np.ndarray) -> Floats:
    """The push of every entry. Just beside λ, the inverse of λ − A is a multiple of v uᵀ."""
    beside = roots + _ROUNDING * np.abs(roots)
    inverse = np.linalg.inv(beside[:, None, None] * np.eye(matrices.shape[1]) - matrices)
    projector = inverse / np.trace(inverse, axis1=1, axis2=2)[:, None, None]
    return matrices * projector.real.transpose(0, 2, 1)


def blamed_cycles(matrices: Floats, pushes: Floats) -> list[Cycle]:
    """In each matrix, the loop of the greatest mean push. Self-limitation is never blamed."""
    self_limitation = (matrices < 0) & np.eye(matrices.shape[1], dtype=bool)
    return best_mean_cycles(np.where((matrices == 0) | self_limitation, -np.inf, pushes))


def best_mean_cycles(weights: Floats) -> list[Cycle]:
    """In each graph, the loop of the greatest mean weight. No loop need be listed to find it.

    ``weights[graph, i, j]`` belongs to the link j → i, and is −∞ where there is none.
    Karp (1978), Discrete Mathematics 23: 309–311; that any loop on the heaviest walk will do is
    shown by Chaturvedi and McConnell (2017), Information Processing Letters 127: 21–22.
    """
    graphs, size, _ = weights.shape
    heaviest = np.zeros((size + 1, graphs, size))  # the walks of k links that end at each variable
    for k in range(size):
        heaviest[k + 1] = (weights + heaviest[k][:, None, :]).max(axis=2)
    with np.errstate(invalid="ignore"):
        means = (heaviest[size] - heaviest[:size]) / np.arange(size, 0, -1)[:, None, None]
    ends = np.where(np.isfinite(heaviest[size]), means.min(axis=0), -np.inf).argmax(axis=1)
    backwards = [ends]
    for k in reversed(range(size)):
        backwards.append((weights[np.arange(graphs), backwards[-1]] + heaviest[k]).argmax(axis=1))
    return [_first_loop(walk) for walk in np.transpose(backwards).tolist()]


def _first_loop(backwards: list[int]) -> Cycle:
    seen: dict[int, int] = {}
    for step, variable in enumerate(backwards):
        if seen.setdefault(variable, step) != step:
            break
    return from_lowest(backwards[step : seen[variable] : -1])


def from_lowest(loop: list[int]) -> Cycle:
    """`loop`, turned so that it starts at its lowest variable."""
    start = loop.index(min(loop))
    return (*loop[start:], *loop[:start])
