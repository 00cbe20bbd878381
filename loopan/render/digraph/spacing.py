"""An author's positions brought to the size of the boxes, so that none overlaps another.

Points and sizes are arrays of complex numbers. A size includes the gap to keep round a box.
Scaling keeps a drawing's shape (Marriott, Stuckey, Tam and He 2003, Constraints 8: 143–171); the
few boxes that would force a huge scale are pushed apart instead.
"""

import numpy as np

_MOST_STRETCH = 1.15
"""How far the scale may exceed what the typical variable needs, for the sake of the closest."""

_PUSHES = 150


def scale(points: np.ndarray, sizes: np.ndarray, most: float = _MOST_STRETCH) -> float:
    """The factor at which distinct `points` leave room for all boxes, or nearly all.

    It is at `most` so many times what the typical box needs.
    """
    if len(points) < 2:
        return 1.0
    needs = _needs(points, sizes).max(axis=1)
    return float(min(needs.max(), most * np.median(needs)))


def separated(points: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """`points`, with each two boxes that overlap pushed apart the shorter way."""
    reach = (sizes[:, None] + sizes) / 2
    order = np.sign(np.arange(len(points))[:, None] - np.arange(len(points)))
    for _ in range(_PUSHES):
        apart = points[:, None] - points
        across, down = reach.real - abs(apart.real), reach.imag - abs(apart.imag)
        overlapping = (across > 0.01) & (down > 0.01) & (order != 0)
        if not overlapping.any():
            return points
        sideways = (across + 0.5) * np.where(apart.real, np.sign(apart.real), order)
        downwards = (down + 0.5) * np.where(apart.imag, np.sign(apart.imag), order)
        pushes = np.where(across < down, sideways, 1j * downwards)
        points = points + (pushes * overlapping).sum(axis=1) / 2
    return points * max(_needs(points, sizes).max(), 1)


def closed_up(points: np.ndarray, widest: float) -> np.ndarray:
    """`points` in the same order, from the origin, with no empty band wider than `widest`."""

    def closed(values: np.ndarray) -> np.ndarray:
        stops, which = np.unique(values, return_inverse=True)
        return np.concatenate([[0], np.cumsum(np.minimum(np.diff(stops), widest))])[which]

    return closed(points.real) + 1j * closed(points.imag)


def free_spot(near: complex, size: complex, points: np.ndarray, sizes: np.ndarray) -> complex:
    """The spot closest to `near` where a box of `size` overlaps none of those at `points`."""
    reach = (sizes + size) / 2
    sides = (reach.real, -reach.real, 1j * reach.imag, -1j * reach.imag)
    spots = np.concatenate([[near], *(points + side for side in sides)])
    for spot in spots[abs(spots - near).round(3).argsort(kind="stable")]:
        apart = spot - points
        if ((abs(apart.real) > reach.real - 0.01) | (abs(apart.imag) > reach.imag - 0.01)).all():
            break
    return complex(spot)


def _needs(points: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """For each two boxes, the factor on their distance at which they just touch."""
    apart, reach = points[:, None] - points, (sizes[:, None] + sizes) / 2
    clearance = np.maximum(abs(apart.real) / reach.real, abs(apart.imag) / reach.imag)
    np.fill_diagonal(clearance, np.inf)
    return 1 / np.maximum(clearance, 1e-150)
