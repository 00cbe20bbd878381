"""Outlines, distances and curves. A trace is an array of points that samples a smooth line."""

from typing import NamedTuple

import numpy as np

from loopan.render.digraph.scene import Box


class Ports(NamedTuple):
    """Points at which a line may end, and the outward direction at each."""

    points: np.ndarray
    normals: np.ndarray


def distance(box: Box, points: np.ndarray) -> np.ndarray:
    """How far each point lies outside `box`; negative inside."""
    offsets = points - box.centre
    x = abs(offsets.real) - box.size.real / 2 + box.radius
    y = abs(offsets.imag) - box.size.imag / 2 + box.radius
    inside = np.minimum(np.maximum(x, y), 0)
    return np.hypot(np.maximum(x, 0), np.maximum(y, 0)) + inside - box.radius


def outline(box: Box) -> Ports:
    """The closed outline of `box` about its centre, with many points on each corner."""
    quarters = np.linspace(0, np.pi / 2, 25) + np.pi / 2 * np.arange(4)[:, None]
    inner = box.size / 2 - box.radius * (1 + 1j)
    corners = np.array([inner, -inner.conjugate(), -inner, inner.conjugate()])
    normals = np.exp(1j * quarters).ravel()
    points = corners.repeat(25) + box.radius * normals
    return Ports(np.append(points, points[0]), np.append(normals, normals[0]))


def ports(box: Box, towards: complex, steps: np.ndarray) -> Ports:
    """The outline of `box` at `steps` along it from the point that faces `towards`."""
    points, normals = outline(box)
    along = lengths(points)
    fine = np.linspace(0, along[-1], 1440, endpoint=False)
    turned = np.interp(fine, along, points) * (towards - box.centre).conjugate()
    wanted = (fine[np.argmin(abs(np.angle(turned)).round(9))] + steps) % along[-1]
    return Ports(box.centre + np.interp(wanted, along, points), np.interp(wanted, along, normals))


def perimeter(box: Box) -> float:
    """The length of the outline of `box`."""
    return 2 * (box.size.real + box.size.imag) - (8 - 2 * np.pi) * box.radius


def unit(vectors: np.ndarray) -> np.ndarray:
    """The directions of `vectors`."""
    return vectors / np.maximum(abs(vectors), 1e-9)


def lengths(trace: np.ndarray) -> np.ndarray:
    """The distance along `trace` of each of its points."""
    return np.concatenate([[0], np.cumsum(abs(np.diff(trace)))])


def point_along(trace: np.ndarray, share: float) -> tuple[complex, complex]:
    """The point at `share` of the length of `trace`, and its direction there."""
    along = lengths(trace)
    before, point, after = np.interp(share * along[-1] + np.array([-1, 0, 1]), along, trace)
    return complex(point), complex(unit(after - before))


def bezier(controls: np.ndarray, samples: int) -> np.ndarray:
    """The traces of cubic curves, whose four control points run along the last axis."""
    t = np.linspace(0, 1, samples)
    weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]
    return np.add.reduce([controls[..., i, None] * weight for i, weight in enumerate(weights)])


def trimmed(trace: np.ndarray, start: float, end: float) -> np.ndarray:
    """`trace` without the given lengths at its two ends."""
    along, steps = lengths(trace), np.arange(len(trace))
    first, last = np.interp([start, along[-1] - end], along, steps)
    return np.interp(np.linspace(first, last, len(trace) // 2), steps, trace)


def fitted(trace: np.ndarray) -> tuple[complex, ...]:
    """The points of a `Curve` that follows `trace`, in as few pieces as halving finds."""
    slopes = np.gradient(trace, edge_order=2)

    def pieces(i: int, j: int) -> list[complex]:
        reach = (j - i) / 3
        piece = [trace[i], trace[i] + reach * slopes[i], trace[j] - reach * slopes[j], trace[j]]
        if j - i > 1 and abs(bezier(np.array(piece), j - i + 1) - trace[i : j + 1]).max() > 0.5:
            return pieces(i, (i + j) // 2) + pieces((i + j) // 2, j)
        return piece[1:]

    return tuple(map(complex, [trace[0], *pieces(0, len(trace) - 1)]))
