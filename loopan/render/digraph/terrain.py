"""What it costs a line to pass each spot of the page: boxes are barred, and ink is avoided."""

from collections.abc import Sequence

import numpy as np

from loopan.render.digraph.geometry import distance
from loopan.render.digraph.scene import Box, bounds

_BARRED = 1e4
"""The cost of each point of length within a box."""

_VERGE, _STRAYING = 10.0, 1.0
"""How far a confined line may leave the boxes freely, and the cost of each point beyond."""

_CELL, _BORDER, _CLEARANCE = 2.0, 150 + 150j, 15.0
_BRUSH = np.arange(-4, 5) + 1j * np.arange(-4, 5)[:, None]
_BRUSH = _CELL * _BRUSH[abs(_BRUSH) < 4.2]


class Terrain:
    """A raster of costs for each point of a line's length."""

    def __init__(self, boxes: Sequence[Box], confined: bool = False) -> None:
        """If `confined`, it is dear to stray from among the boxes."""
        low, high = bounds(boxes)
        self._origin = low - _BORDER
        size = (high + _BORDER - self._origin) / _CELL
        self._shape = int(size.imag), int(size.real)
        self._ground = np.zeros(self._shape[0] * self._shape[1])
        self._ink = np.zeros(len(self._ground))
        if confined:
            self._wall_in(high - low)
        for box in boxes:
            self._fence(box)

    def _wall_in(self, size: complex) -> None:
        down, across = (
            np.maximum(
                abs(_CELL * np.arange(cells) - _BORDER.real - side / 2) - side / 2 - _VERGE, 0
            )
            for cells, side in zip(self._shape, (size.imag, size.real), strict=True)
        )
        self._ground += _STRAYING * np.maximum(down[:, None], across).ravel()

    def _fence(self, box: Box) -> None:
        reach = box.size / 2 + _CLEARANCE * (1 + 1j)
        xs, ys = (np.arange(-half, half, _CELL / 2) for half in (reach.real, reach.imag))
        points = (box.centre + xs + 1j * ys[:, None]).ravel()
        gaps = distance(box, points)
        points, gaps = points[gaps < _CLEARANCE], gaps[gaps < _CLEARANCE]
        costs = np.interp(gaps, [2, 2.1, 6, _CLEARANCE], [_BARRED, 60, 3, 0])
        self._ground[self._cells(points)] = costs

    def _cells(self, points: np.ndarray) -> np.ndarray:
        offsets = (points - self._origin) / _CELL
        rows = (offsets.imag + 0.501).astype(int).clip(0, self._shape[0] - 1)
        columns = (offsets.real + 0.501).astype(int).clip(0, self._shape[1] - 1)
        return rows * self._shape[1] + columns

    def costs(self, points: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """The cost at each of `points`, for a line that touches a box at `start` and at `end`."""
        cells = self._cells(points)
        under_way = np.minimum(abs(points - start), abs(points - end)) > _CLEARANCE + 1
        return self._ink[cells] + self._ground[cells] * under_way

    def toll(self, traces: np.ndarray) -> np.ndarray:
        """The length of each trace, and what the terrain charges for it."""
        costs = self.costs(traces[..., 1:], traces[..., :1], traces[..., -1:])
        return (abs(np.diff(traces)) * (1 + costs)).sum(axis=-1)

    def ink(self, points: np.ndarray, amount: float) -> None:
        """Make the surroundings of `points` dearer, the nearest most; or cheaper again."""
        for brush in (_BRUSH, _BRUSH[abs(_BRUSH) < 4.5]):
            self._ink[self._cells(points[:, None] + brush)] += amount / 2
