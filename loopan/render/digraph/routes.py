"""The course of each line: straight where it can be, clear of boxes, with its ends apart."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from loopan.render.digraph import geometry
from loopan.render.digraph.detours import detour
from loopan.render.digraph.geometry import Ports, unit
from loopan.render.digraph.scene import Box
from loopan.render.digraph.terrain import Terrain

# How far the two control points of a curve stand to the side, as shares of its chord.
_ARCS = [(side * b, side * b) for b in (0.05, 0.1, 0.16, 0.23, 0.32, 0.45, 0.7) for side in (1, -1)]
_SWERVES = [
    (side * a, side * b) for a, b in ((0.25, 0), (0, 0.25), (0.2, -0.2)) for side in (1, -1)
]
_BENDS = np.array([(0, 0), *_ARCS, *_SWERVES])
_TRIED = 10
"""How many pairs of ports are tried with each bend."""

# Costs, in points of length.
_BENT, _BEND = 10.0, 35.0  # of any bend, and of its depth
_ASLANT = 55.0  # of meeting a box other than squarely
_CROWDED, _END_ROOM = 170.0, 12.0  # of ending on another end, and how near that counts
_COVERED, _MARK_ROOM = 1500.0, 7.0  # of one mark hiding another, and how near that begins
_LINE_INK, _MARK_INK = 1.3, 5.0  # of each point travelled beside a line, and beside its marks


class Point(NamedTuple):
    """A place on another line, to be reached from either side."""

    at: complex
    direction: complex


class Line(NamedTuple):
    """A line from the box numbered `start` to a box, which may be the same one, or to a point."""

    start: int
    end: int | Point


class Router:
    """Lays lines among `boxes`, each mindful of those already laid."""

    def __init__(self, boxes: Sequence[Box], confined: bool = False) -> None:
        self._boxes = boxes
        self._terrain = Terrain(boxes, confined)
        self._traces: list[np.ndarray] = []
        self._middle = np.mean([box.centre for box in boxes])

    def route(self, lines: Sequence[Line]) -> list[np.ndarray]:
        """The trace of each line. Short ones go first; then each is lifted and laid again."""
        first = len(self._traces)
        self._traces += [np.empty(0, dtype=complex)] * len(lines)
        order = sorted(range(len(lines)), key=lambda i: round(self._span(lines[i])) or np.inf)
        for i in order * 2:
            self._ink(self._traces[first + i], -1)
            self._traces[first + i] = np.empty(0, dtype=complex)
            start, end = lines[i]
            self._traces[first + i] = self._loop(start) if start == end else self._line(lines[i])
            self._ink(self._traces[first + i], +1)
        return self._traces[first:]

    def blocked(self, trace: np.ndarray) -> bool:
        """Whether `trace` runs through a box."""
        return any(geometry.distance(box, trace).min() < -0.5 for box in self._boxes)

    def _aim(self, line: Line) -> complex:
        return line.end.at if isinstance(line.end, Point) else self._boxes[line.end].centre

    def _span(self, line: Line) -> float:
        return abs(self._aim(line) - self._boxes[line.start].centre)

    def _ink(self, trace: np.ndarray, sign: int) -> None:
        if len(trace):
            along = geometry.lengths(trace)
            self._terrain.ink(trace, sign * _LINE_INK)
            self._terrain.ink(np.interp([5, along[-1] - 5], along, trace), sign * _MARK_INK)

    def _ports(self, number: int, towards: complex) -> Ports:
        box = self._boxes[number]
        step = max(geometry.perimeter(box) / 44, 4)
        count = round(0.3 * geometry.perimeter(box) / step)
        return geometry.ports(box, towards, step * np.arange(-count, count + 1))

    def _crowding(self, points: np.ndarray) -> np.ndarray:
        """What it costs to end at each point, for the ends that are near it already."""
        ends = np.array([end for trace in self._traces if len(trace) for end in trace[[0, -1]]])
        gaps = abs(points[:, None] - ends)
        near = _CROWDED * np.maximum(1 - (gaps / _END_ROOM) ** 2, 0)
        return (near + _COVERED * np.maximum(1 - gaps / _MARK_ROOM, 0)).sum(axis=1)

    def _port_costs(self, ports: Ports) -> np.ndarray:
        """Crowding, and a slight liking for the middle port, which faces the other end."""
        return self._crowding(ports.points) + 0.05 * abs(ports.points - ports.points.mean())

    def _line(self, line: Line) -> np.ndarray:
        leaving = self._ports(line.start, self._aim(line))
        if isinstance(line.end, Point):
            sides = line.end.direction * np.array([1j, -1j])
            arriving = Ports(line.end.at + sides, sides)
        else:
            arriving = self._ports(line.end, self._boxes[line.start].centre)
        crowding = self._port_costs(leaving), self._port_costs(arriving)
        controls, costs = _curves(leaving, arriving, crowding, isinstance(line.end, Point))
        trace, cost = self._cheapest(controls, costs)
        # A winding line is slow to find and harder to follow, so it must be clearly better.
        if cost > 1.7 * self._span(line) + 250:
            winding = detour(leaving, arriving, crowding, self._terrain)
            crowded = self._crowding(winding[[0, -1]]).sum()
            if self._terrain.toll(winding) + crowded + 0.2 * self._span(line) + 120 < cost:
                return winding
        return trace

    def _loop(self, number: int) -> np.ndarray:
        """A self-effect, on the freest side of its box and away from the middle of the page."""
        box = self._boxes[number]
        count = 4 * round(geometry.perimeter(box) / 24)
        steps = geometry.perimeter(box) * np.arange(count) / count
        start, middle, end = (geometry.ports(box, box.centre + 1j, steps + x) for x in (7, 0, -7))
        out = middle.normals
        handles = start.points + out * (26 + 15j), end.points + out * (26 - 15j)
        controls = np.stack([start.points, *handles, end.points], axis=-1)
        offset = box.centre - self._middle
        away = unit(np.array(0.2 * offset.real + 1j * offset.imag + 1 + 1j))
        costs = sum(self._crowding(ports.points) for ports in (start, middle, end))
        costs -= 4 * (out * away.conjugate()).real + 8 * (out**4).real
        costs += 0.05 * abs(middle.points - box.centre)
        return self._cheapest(controls, costs)[0]

    def _cheapest(self, controls: np.ndarray, costs: np.ndarray) -> tuple[np.ndarray, float]:
        samples = 24 + round(abs(controls[0, 3] - controls[0, 0]) / 4)
        costs = costs + self._terrain.toll(geometry.bezier(controls, samples))
        best = np.argmin(costs.round(3))
        return geometry.bezier(controls[best], 4 * samples), costs[best]


def _curves(
    leaving: Ports, arriving: Ports, crowding: tuple[np.ndarray, np.ndarray], square: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Promising curves between the ports: their control points, and the cost of their shape."""
    start, end = leaving.points[:, None], arriving.points
    chord = end - start
    first, second = _BENDS.T[:, :, None, None]
    out = chord * (1 / 3 - abs(first) / 3 + 1j * first)
    back = chord * (-1 / 3 + abs(second) / 3 + 1j * second)
    bend = np.maximum(abs(first), abs(second)) + abs(first - second) / 4
    costs = (
        _BENT * (bend > 0)
        + bend * (_BEND + 2.2 * bend * abs(chord))
        + _slant(out, leaving.normals[:, None])
        + _slant(back, arriving.normals) * (1.5 if square else 1)
        + crowding[0][:, None]
        + crowding[1]
    )
    ranked = (costs + abs(chord)).reshape(len(_BENDS), -1).round(3).argsort(kind="stable")
    chosen = (ranked[:, :_TRIED] + chord.size * np.arange(len(_BENDS))[:, None]).ravel()
    controls = np.stack(np.broadcast_arrays(start, start + out, end + back, end), axis=-1)
    return controls.reshape(-1, 4)[chosen], costs.ravel()[chosen]


def _slant(directions: np.ndarray, normals: np.ndarray) -> np.ndarray:
    """What it costs to leave an outline aslant: little at first, and much when nearly along it."""
    lean = 1 - (unit(directions) * normals.conj()).real
    return _ASLANT * lean + 3000 * np.maximum(lean - 0.45, 0) ** 2
