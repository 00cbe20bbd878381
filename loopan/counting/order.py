"""The search for an order of rows and columns that keeps the frontier narrow."""

from heapq import nsmallest
from math import comb
from typing import NamedTuple

from loopan.counting.structure import members

_HOPELESS_STATES = 10**18

_Trail = tuple[int, "_Trail"] | None


class _Start(NamedTuple):
    """The first nodes of an order. Sets of nodes are bit masks."""

    work: int
    settled: int
    seen: int
    """The settled nodes and the frontier."""
    near: int
    """The nodes worth settling next."""
    trail: _Trail
    """The last node, and the trail before it."""


def search(graph: list[int], beam: int) -> list[int] | None:
    """The best order that a beam search finds; None if every one it tries is hopeless.

    The beam holds the sets of settled nodes with the narrowest frontiers. The least width is the
    graph's pathwidth (Kinnersley 1992, Information Processing Letters 42: 345–350).
    """
    everything = (1 << len(graph)) - 1
    reach = [_reach(graph, node) for node in range(len(graph))]
    kept = [_Start(work=0, settled=0, seen=0, near=everything, trail=None)]
    for _ in graph:
        narrowest = nsmallest(beam, _continuations(graph, kept))
        kept = [_extended(graph, kept[place], node, reach[node]) for *_, place, node in narrowest]
        if kept[0].work > _HOPELESS_STATES:
            return None
    order, trail = [], kept[0].trail
    while trail:
        node, trail = trail
        order.append(node)
    return order[::-1]


def _continuations(graph: list[int], kept: list[_Start]) -> list[tuple[int, int, int, int]]:
    """(nodes seen, work, place in `kept`, next node): the cheapest way to each larger set."""
    everything = (1 << len(graph)) - 1
    cheapest: dict[int, tuple[int, int, int, int]] = {}
    for place, (work, settled, seen, near, _) in enumerate(kept):
        choices = near & ~settled or everything & ~settled
        for node in _candidates(graph, settled, seen, choices):
            following = settled | 1 << node
            if following not in cheapest or work < cheapest[following][1]:
                nodes_seen = (seen | graph[node] | following).bit_count()
                cheapest[following] = nodes_seen, work, place, node
    return list(cheapest.values())


def _extended(graph: list[int], start: _Start, node: int, reach: int) -> _Start:
    """`start` with `node` settled too."""
    size = len(graph) // 2
    settled = start.settled | 1 << node
    seen = start.seen | graph[node] | settled
    near = start.near | reach if start.settled else reach
    rows_seen, columns_settled = (seen & (1 << size) - 1).bit_count(), (settled >> size).bit_count()
    states = comb((seen ^ settled).bit_count(), max(rows_seen - columns_settled, 0))
    moves = 1 + (graph[node] & ~settled).bit_count()
    return _Start(start.work + states * moves, settled, seen, near, (node, start.trail))


def _candidates(graph: list[int], settled: int, seen: int, near: int) -> list[int]:
    """A node of the frontier that brings in no other, which never hurts; or else all of `near`."""
    unseen = ~seen
    for node in members(seen ^ settled):
        if not graph[node] & unseen:
            return [node]
    return list(members(near))


def _reach(graph: list[int], node: int) -> int:
    """The nodes within two links of `node`."""
    near = graph[node]
    for neighbour in members(near):
        near |= graph[neighbour]
    return near
