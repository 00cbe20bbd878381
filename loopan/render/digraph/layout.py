"""Where variables stand: species in rows by trophic level, and cues beside them.

Places lie on a grid of half columns, with the first row at the bottom.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from loopan.model import Model
from loopan.render.digraph.annealing import Pair, Places, Problem, solved
from loopan.render.digraph.trophic_levels import feeding, trophic_levels

_THROUGH, _CUE_THROUGH = 4.0, 1.3
"""The cost of a link that must bend round a variable; those of a cue have room to do so."""


class Grid(NamedTuple):
    """The columns and rows of a layout that is short of room, and how many rows it may take."""

    columns: int
    rows: int
    most_rows: int = 0


def layout(
    model: Model, aspect: float, grid: Grid | None = None, stressed: Sequence[Pair] = ()
) -> list[complex]:
    """The column and row of each variable, where a column is `aspect` times as wide as a row.

    On a given `grid`, cues stand among the species and the `stressed` links count threefold.
    """
    apart = len(model.cues) < len(model) and grid is None
    cues = [model.index(cue) for cue in model.cues if apart]
    species = [node for node in range(len(model)) if node not in cues]
    pairs = [(model.index(x.source), model.index(x.target)) for x in model.links]
    gains = [pair for pair, link in zip(pairs, model.links, strict=True) if link.sign == 1]
    # The feeding links alone arrange a food web, so that all its variants look alike.
    edges, rising = (
        (feeding(model), []) if model.web and not (grid or model.web.drivers) else (pairs, gains)
    )
    levels = trophic_levels(model)
    open_to = _species_places(species, levels, aspect, grid)
    # The more of a model is a food web, the more a positive effect is read as coming from below.
    falling = 0.2 + 3.5 * (len(levels) / len(species)) ** 2
    weighted = _edges(edges, species) + 2 * _edges(stressed, species)
    problem = Problem(open_to, weighted, aspect, _THROUGH, _among(rising, species), falling)
    places = _in_reading_order(_closed_up(solved(problem)))
    nodes = [*species, *cues]
    if cues:
        open_to = (*((place,) for place in places), *[_cue_places(places, len(cues))] * len(cues))
        places = list(solved(Problem(open_to, _edges(pairs, nodes), aspect, _CUE_THROUGH)))
    return [places[nodes.index(node)] for node in range(len(model))]


def _species_places(
    species: list[int], levels: dict[int, int], aspect: float, grid: Grid | None
) -> tuple[Places, ...]:
    """A crowded level takes several rows; what neither eats nor is eaten may stand in any."""
    counts = Counter(levels.values())
    columns = math.ceil(math.sqrt(2.2 * len(species) / aspect))
    columns = max([columns, *(n + 1 for n in counts.values() if n <= 1.3 * columns)])
    columns = grid.columns if grid else columns
    heights = [math.ceil(counts[level] / max(columns - 1, 1)) for level in range(len(counts))]
    spare = max(math.ceil(1.6 * len(species) / columns) - sum(heights), 2)
    if grid and sum(heights) > grid.most_rows:  # no room for a row to each level
        levels, heights, spare = {}, [], grid.rows
    elif grid:
        spare = max(grid.rows - sum(heights), 0)

    def rows(first: int, count: int) -> Places:
        across = [half / 2 for half in range(1 - columns, columns)]
        return tuple(complex(x, y) for y in range(first, first + count) for x in across)

    bands = [rows(spare // 2 + sum(heights[:level]), n) for level, n in enumerate(heights)]
    anywhere = rows(0, sum(heights) + spare)
    return tuple(bands[levels[node]] if node in levels else anywhere for node in species)


def _cue_places(species: Sequence[complex], count: int) -> Places:
    """Columns to the left and right of all species, between their rows."""
    left, right = min(p.real for p in species), max(p.real for p in species)
    heights = [row + 0.5 for row in range(max(round(max(p.imag for p in species)), 1))]
    steps = range(1, math.ceil(count / (2 * len(heights))) + 1)
    across = [x for step in steps for x in (left - step, right + step)]
    return tuple(complex(x, y) for x in across for y in reversed(heights))


def _closed_up(places: Sequence[complex]) -> list[complex]:
    """`places` without empty rows, and centred on column 0."""
    rows = sorted({place.imag for place in places})
    middle = (min(p.real for p in places) + max(p.real for p in places)) / 2
    return [complex(place.real - middle, rows.index(place.imag)) for place in places]


def _in_reading_order(places: Sequence[complex]) -> list[complex]:
    """`places` or their mirror image, whichever has more rows in the model's order."""
    pairs = (1 if a.real < b.real else -1 for a, b in combinations(places, 2) if a.imag == b.imag)
    return list(places) if sum(pairs) >= 0 else [-place.conjugate() for place in places]


def _among(pairs: Iterable[Pair], nodes: Sequence[int]) -> tuple[Pair, ...]:
    """The pairs of two different `nodes`, numbered by their places in that list."""
    order = {node: i for i, node in enumerate(nodes)}
    return tuple(
        sorted({(order[a], order[b]) for a, b in pairs if a != b and {a, b} <= set(order)})
    )


def _edges(pairs: Iterable[Pair], nodes: Sequence[int]) -> tuple[Pair, ...]:
    return _among(((min(pair), max(pair)) for pair in pairs), nodes)
