"""Where the boxes stand on the page: as the author drew them, or in a fresh layout."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from loopan.model import Model
from loopan.render.digraph import spacing
from loopan.render.digraph.layout import Grid, layout

_GAP, _TIGHT_GAP, _LEAST_GAP = 32 + 32j, 22 + 22j, 20 + 20j
"""Between the boxes of an author's drawing; where room is short; and whatever happens."""

_COMFORTABLE, _SMALL = 0.8, 0.64
"""Shrinking below which the gaps close, and the shrinking that a narrow layout aims at."""

_VAST, _WIDEST_VOID, _TIGHT_VOID = 1500.0, 120.0, 60.0
"""A drawing so large loses its empty bands down to this width, or that where room is short."""

_PLACES_PER_VARIABLE, _TALLEST = 1.25, 1.4
_STRETCHES = (1, 1.4, 0.7, 2, 2.8)
_AIRY = 1.6
"""How far a small drawing spreads out on a screen."""

_BORDER = 24 + 24j


class Plan(NamedTuple):
    """What the arrangement of a picture should heed."""

    fresh: bool = False
    """Whether to ignore the author's positions."""
    room: complex = complex(math.inf, math.inf)
    """The width and height, in points, to which the picture will be shrunk."""
    stressed: tuple[tuple[str, str], ...] = ()
    """Links that should be shorter and clearer than the rest."""

    def is_tight(self, sizes: Sequence[complex]) -> bool:
        """Whether a usual layout of boxes of these `sizes` would have to shrink much."""
        cell, side = complex(np.mean(sizes)) + _GAP, math.sqrt(2.2 * len(sizes))
        return _fit(complex(side * cell.real, side * cell.imag / 2), self.room) < _COMFORTABLE


def centres(model: Model, sizes: Sequence[complex], plan: Plan) -> list[complex]:
    """The centre of each variable's box, in points. No two boxes overlap."""
    boxes = np.array(sizes)
    arrange = _as_drawn if model.positions and not plan.fresh else _laid_out
    return spacing.separated(arrange(model, boxes, plan), boxes + _LEAST_GAP).tolist()


def shrinkage(points: np.ndarray, sizes: np.ndarray, room: complex) -> float:
    """About the factor at which boxes at `points` fit the `room`; 1 if they do as they are."""
    corners = np.concatenate([points - sizes / 2, points + sizes / 2])
    return _fit(complex(np.ptp(corners.real), np.ptp(corners.imag)) + _BORDER, room)


def _fit(size: complex, room: complex) -> float:
    return min(room.real / size.real, room.imag / size.imag, 1)


def completed(model: Model, sizes: Sequence[complex]) -> list[complex]:
    """The author's positions, in the author's unit, with a free spot for each that is missing."""
    points, factor = _scaled(model, np.array(sizes) + _GAP)
    return [
        complex(*model.positions[name]) if name in model.positions else complex(point / factor)
        for name, point in zip(model.nodes, points, strict=True)
    ]


def unit(model: Model, sizes: Sequence[complex], room: complex) -> tuple[float, float]:
    """The author's unit in points, across and down. They differ if that helps to fit `room`."""
    boxes = np.array(sizes)
    points, factor = _scaled(model, boxes + _GAP)
    if shrinkage(points, boxes, room) >= _COMFORTABLE:
        factor *= max(_AIRY * shrinkage(_AIRY * points, boxes, 0.6 * room), 1)
        return factor, factor
    attempts = []
    for stretch in _STRETCHES:
        stretched = points.real + 1j * stretch * points.imag
        scale = spacing.scale(stretched, boxes + _TIGHT_GAP, 1)
        attempts.append((shrinkage(scale * stretched, boxes, room), scale * factor, stretch))
    _, across, stretch = max(attempts, key=lambda attempt: attempt[0])
    return across, across * stretch


def in_rows(sizes: Sequence[complex]) -> list[complex]:
    """Centres on a plain square grid, for models too large to lay out."""
    columns = math.ceil(math.sqrt(len(sizes)))
    cell = complex(max(x.real for x in sizes), max(x.imag for x in sizes)) + _GAP
    return [complex(i % columns * cell.real, i // columns * cell.imag) for i in range(len(sizes))]


def _as_drawn(model: Model, sizes: np.ndarray, plan: Plan) -> np.ndarray:
    """Where room is short, the gaps close and the drawing may be stretched one way."""
    points = _scaled(model, sizes + _GAP)[0]
    vast = max(np.ptp(points.real), np.ptp(points.imag)) > _VAST
    points = spacing.closed_up(points, _WIDEST_VOID if vast else math.inf)
    if shrinkage(points, sizes, plan.room) >= _COMFORTABLE:
        return points
    attempts = []
    for squeeze, stretch in product((1, 0.85), _STRETCHES):
        stretched = points.real + 1j * stretch * points.imag
        stretched *= spacing.scale(stretched, sizes + _TIGHT_GAP, squeeze)
        stretched = spacing.closed_up(stretched, _TIGHT_VOID)
        attempts.append(spacing.separated(stretched, sizes + _LEAST_GAP))
    return max(attempts, key=lambda x: min(shrinkage(x, sizes, _on_paper(plan.room)), _SMALL))


def _on_paper(room: complex) -> complex:
    """`room`, no taller than a sheet of its width."""
    return complex(room.real, min(room.imag, _TALLEST * room.real))


def _scaled(model: Model, sizes: np.ndarray) -> tuple[np.ndarray, float]:
    """The author's positions times a factor, and that factor.

    A variable without a position, or on the very spot of another, stands near its neighbours.
    """
    first_at = {at: model.index(name) for name, at in reversed(list(model.positions.items()))}
    placed = list(first_at.values())
    points = np.zeros(len(model), complex)
    points[placed] = [complex(*at) for at in first_at]
    factor = spacing.scale(points[placed], sizes[placed])
    points *= factor
    linked = defaultdict(set)
    for link in model.links:
        source, target = model.index(link.source), model.index(link.target)
        linked[source].add(target)
        linked[target].add(source)
    for node in sorted(set(range(len(model))) - set(placed)):
        near = points[sorted(linked[node].intersection(placed)) or placed].mean()
        points[node] = spacing.free_spot(near, sizes[node], points[placed], sizes[placed])
        placed.append(node)
    return points, factor


def _laid_out(model: Model, sizes: np.ndarray, plan: Plan) -> np.ndarray:
    if math.isinf(plan.room.real) and math.isinf(plan.room.imag):
        return _roomy(model, sizes)
    cell = complex(np.quantile(sizes.real, 0.7), np.quantile(sizes.imag, 0.7)) + _TIGHT_GAP
    if not plan.is_tight(sizes.tolist()):
        points = _roomy(model, sizes)
        if shrinkage(points, sizes, plan.room) >= _COMFORTABLE:
            return points
    stressed = [(model.index(source), model.index(target)) for source, target in plan.stressed]
    grid = _grid(len(model), cell, plan.room)
    places = np.array(layout(model, round(cell.real / cell.imag, 1), grid, stressed))
    points = spacing.separated(
        cell.real * places.real - 1j * cell.imag * places.imag, sizes + _LEAST_GAP
    )
    return _spread(points, sizes, _on_paper(plan.room))


def _grid(count: int, cell: complex, room: complex) -> Grid:
    """The widest grid that keeps text legible, or else the one that shrinks it least."""

    def fit(grid: Grid) -> float:
        return min(_fit(complex(grid.columns * cell.real, grid.rows * cell.imag), room), _SMALL)

    places = _PLACES_PER_VARIABLE * count
    narrowest, widest = math.ceil(math.sqrt(count / 3)), math.ceil(math.sqrt(2.2 * count))
    grids = (Grid(x, math.ceil(places / x)) for x in range(widest, narrowest - 1, -1))
    best = max(grids, key=fit)
    return best._replace(
        most_rows=max(int(min(room.imag / fit(best) / cell.imag, count)), best.rows)
    )


def _spread(points: np.ndarray, sizes: np.ndarray, room: complex) -> np.ndarray:
    """`points` further apart in the direction that has room to spare."""
    spare = room.real, room.imag
    factor = shrinkage(points, sizes, room)
    across, down = (
        np.clip((free / factor - box.max() - _BORDER.real) / max(np.ptp(at), 1), 1, 1.4) * at
        for free, box, at in zip(
            spare, (sizes.real, sizes.imag), (points.real, points.imag), strict=True
        )
    )
    return across + 1j * down


def _roomy(model: Model, sizes: np.ndarray) -> np.ndarray:
    """A layout that takes the room it likes. Busy models get wider gaps for their lines."""
    between = sum(link.source != link.target for link in model.links)
    gap = (60 if model.assumptions else 50) + 2 * between**0.5 * min(between / len(model) / 3, 1)
    column, row = (max(x.mean() + gap, x.max() + gap / 2) for x in (sizes.real, sizes.imag))
    places = np.array(layout(model, round(float(column / row), 1)))
    # Long links between a few wide rows would lie nearly flat, and on top of each other.
    across, up = np.ptp(places.real), np.ptp(places.imag)
    row *= min(max(0.55 * across * column / (max(up, 2) * row), 1), 1.8)
    return column * places.real - 1j * row * places.imag
