"""Simulated annealing of the order of rows and columns, for counts that are worth the search.

The method is that of Kirkpatrick, Gelatt and Vecchi (1983, Science 220: 671–680).
"""

import random
from math import comb
from typing import Any

import numpy as np

from loopan.counting.structure import members
from loopan.lowlevel import kernel

_HOT, _COLD = 0.1, 0.002
_WIDEST = 200
_CHOOSE = np.array([[comb(n, k) for k in range(_WIDEST)] for n in range(_WIDEST)], np.float64)
_MOVES_A_CALL = 20_000


def anneal(graph: list[int], order: list[int], moves: int) -> list[int]:
    """The order after `moves` moves of one node each, at a falling temperature."""
    neighbours = [list(members(mask)) for mask in graph]
    starts = np.cumsum([0, *map(len, neighbours)])
    links = np.array([u for nodes in neighbours for u in nodes], np.int64)
    current, generator = np.array(order, np.int64), random.Random(moves)
    seen, places = np.zeros((2, len(graph) + 1), np.int64)
    scratch = seen, places, np.zeros((2, len(graph)))
    for first in range(0, moves, _MOVES_A_CALL):
        turns = np.arange(first, min(first + _MOVES_A_CALL, moves))
        draws = np.frombuffer(generator.randbytes(12 * len(turns)), "<u4").reshape(3, -1) / 2**32
        temperatures = _HOT * (_COLD / _HOT) ** (turns / moves)
        draws[2] = 1 - temperatures * np.log1p(-draws[2])
        _move_nodes((starts, links), current, draws, _CHOOSE, scratch)
    return current.tolist()


@kernel
def _move_nodes(graph: Any, order: Any, draws: Any, choose: Any, scratch: Any) -> None:
    """Take a node out, price every place for it, and put it in one of those that are affordable.

    A column of `draws` picks the node, picks the place, and says by what factor the number of
    states may grow.
    """
    seen, places, states = scratch
    nodes, prices = len(order), states[0]
    for turn in range(draws.shape[1]):
        origin = int(draws[0, turn] * nodes)
        node = order[origin]
        for t in range(origin, nodes - 1):
            order[t] = order[t + 1]

        for settled in range(2):
            _count_states(graph, order, node, settled, choose, seen, states[settled])
        _price_places(prices, states[1])
        ceiling, affordable = prices[origin] * draws[2, turn], 0
        for t in range(nodes):
            places[affordable] = t
            affordable += prices[t] <= ceiling

        place = places[int(draws[1, turn] * affordable)]
        for t in range(nodes - 1, place, -1):
            order[t] = order[t - 1]
        order[place] = node


def _count_states(
    graph: Any, others: Any, node: int, settled: int, choose: Any, seen: Any, states: Any
) -> None:
    """states[t]: the states once t of the `others` are settled, and `node` too if `settled`."""
    starts, links = graph
    nodes = len(others)
    size = nodes // 2
    for u in range(nodes):
        seen[u] = 0
    rows_seen = columns_settled = width = 0
    for t in range(nodes):
        if t or settled:
            v = node
            if t:
                v = others[t - 1]
            width -= seen[v]
            rows_seen += (1 - seen[v]) * (v < size)
            columns_settled += v >= size
            seen[v] = 1
            fresh = 0
            for k in range(starts[v], starts[v + 1]):
                fresh += 1 - seen[links[k]]
                seen[links[k]] = 1
            width += fresh
            rows_seen += fresh * (v >= size)
        chosen = abs(rows_seen - columns_settled)
        states[t] = choose[min(width, _WIDEST - 1), min(chosen, _WIDEST - 1)]


def _price_places(before: Any, after: Any) -> None:
    """Turn before[t] into all the states of the order that has the node in place t."""
    for t in range(1, len(before)):
        before[t] += before[t - 1]
    later = 0.0
    for t in range(len(before) - 1, -1, -1):
        later += after[t]
        before[t] += later
