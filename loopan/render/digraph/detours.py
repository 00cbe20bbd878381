"""A winding line, for where no simple curve finds a way between the boxes."""

import numpy as np

from loopan.render.digraph.geometry import Ports, lengths, unit
from loopan.render.digraph.terrain import Terrain

_STRIDE, _LANE, _LANES, _STEEPEST, _TURN, _SQUARE = 26.0, 5.0, 24, 9, 90.0, 150.0


def detour(
    leaving: Ports,
    arriving: Ports,
    crowding: tuple[np.ndarray, np.ndarray],
    terrain: Terrain,
) -> np.ndarray:
    """The cheapest smooth trace from a free port of one end to a free port of the other."""
    start = _facing(leaving, crowding[0], arriving.points.mean())
    end = _facing(arriving, crowding[1], leaving.points.mean())
    corners = _course(start, end, terrain)
    trace = _rounded(corners)
    for _ in range(3):
        corners[1:-1] = (corners[:-2] + 2 * corners[1:-1] + corners[2:]) / 4
        smoother = _rounded(corners)
        if terrain.toll(smoother) > terrain.toll(trace) + 40:
            break
        trace = smoother
    return trace


def _facing(ports: Ports, crowding: np.ndarray, towards: complex) -> Ports:
    """The one port that is freest and looks most nearly `towards` a point."""
    lean = 1 - (unit(towards - ports.points) * ports.normals.conj()).real
    costs = crowding + 70 * lean + 2000 * (lean > 0.95) + 0.3 * abs(towards - ports.points)
    best = costs.round(3).argmin()
    return Ports(ports.points[best], ports.normals[best])


def _course(leaving: Ports, arriving: Ports, terrain: Terrain) -> np.ndarray:
    """Corners at even strides along the chord, each in the lane that dynamic programming picks.

    The state after a stride is its lane and by how many lanes it shifted, so turns have a price.
    """
    start, end = leaving.points, arriving.points
    strides = max(round(abs(end - start) / _STRIDE), 2)
    forward, sideways = (end - start) / strides, 1j * _LANE * unit(np.array(end - start))
    lanes, shifts = np.arange(-_LANES, _LANES + 1), np.arange(-_STEEPEST, _STEEPEST + 1)
    steps = forward + shifts * sideways
    turns = _TURN * np.angle(steps[:, None] * steps.conj()) ** 2
    origins = np.arange(len(lanes))[:, None] - shifts
    outside = np.where((origins < 0) | (origins >= len(lanes)), np.inf, 0)
    origins = origins.clip(0, len(lanes) - 1)
    behind = lanes[:, None, None] * sideways - steps[:, None] * np.arange(5) / 5
    costs = np.where(lanes[:, None] == 0, _SQUARE * np.angle(steps / leaving.normals) ** 2, np.inf)
    choices = []
    for stride in range(1, strides + 1):
        options = costs[origins] + turns
        choices.append(options.argmin(axis=-1))
        tolls = 1 + terrain.costs(start + stride * forward + behind, start, end).mean(axis=-1)
        costs = (options.min(axis=-1) + tolls * abs(steps) + outside).round(3)
    lane, shift = (
        _LANES,
        (costs[_LANES] + _SQUARE * np.angle(-steps / arriving.normals) ** 2).argmin(),
    )
    taken = [lane]
    for choice in reversed(choices):
        lane, shift = origins[lane, shift], choice[lane, shift]
        taken.append(lane)
    return start + np.arange(strides + 1) * forward + lanes[taken[::-1]] * sideways


def _rounded(corners: np.ndarray) -> np.ndarray:
    """A trace with the corners cut off again and again (Chaikin 1974), evenly sampled."""
    for _ in range(5):
        cut = np.stack([3 * corners[:-1] + corners[1:], corners[:-1] + 3 * corners[1:]], axis=1)
        corners = np.concatenate([corners[:1], cut.ravel() / 4, corners[-1:]])
    along = lengths(corners)
    return np.interp(np.linspace(0, along[-1], round(along[-1]) + 8), along, corners)
