"""The counting recurrence as data, which plain integers and the compiled kernel both follow.

A term of a permanent pairs every row with a column. Rows and columns are the *nodes* of a
bipartite graph: row i is node i, and column j is node n + j. Nodes are settled one at a time. The
*frontier* is the unsettled nodes that have a settled neighbour, and a *state* is the set of those
already paired, one bit each. Settling a node pairs it with a free neighbour, unless it is paired.
This is dynamic programming along a path decomposition, as Cifuentes and Parrilo (2016, Linear
Algebra and its Applications 493: 45–81) do it along a tree.
"""

from collections.abc import Iterable
from math import comb
from typing import NamedTuple

from loopan.counting.structure import Matrix, members, support

Move = tuple[int, int, int, int]
"""(mask, before, after, weight): a state whose bits under `mask` are `before` turns into the one
with `after` there, and its count is multiplied by `weight`."""


class Layer(NamedTuple):
    """The states between two steps: those with `excess` more bits in `columns` than in `rows`."""

    rows: int
    columns: int
    excess: int

    @property
    def chosen(self) -> int:
        """The paired columns and unpaired rows, of which every state has as many."""
        return self.excess + self.rows.bit_count()

    @property
    def size(self) -> int:
        chosen = self.chosen
        return comb((self.rows | self.columns).bit_count(), chosen) if chosen >= 0 else 0


class Step(NamedTuple):
    """The moves that lead from the states of `source` to those of `target`."""

    moves: list[Move]
    source: Layer
    target: Layer
    reading: int | None = None
    """A state of `target` whose count is a result."""

    @property
    def work(self) -> int:
        return self.source.size * len(self.moves) + self.target.size + 1


class Sweep(NamedTuple):
    """Steps from the empty state. `bits` is enough for any result."""

    steps: list[Step]
    bits: int

    def all_steps(self) -> list[Step]:
        return self.steps


class Passes(NamedTuple):
    """Steps out and back again, which meet at each row to give the minors without that row."""

    steps: list[Step]
    back: list[Step]
    """Each step reversed, between the layers that hold once a row has been left out."""
    skips: dict[int, tuple[int, Step]]
    """For the position of a step that settles a row: the row, and a step that leaves it out."""
    bits: int

    def all_steps(self) -> list[Step]:
        return [*self.steps, *self.back, *(skip for _, skip in self.skips.values())]


SPARE = 1
"""In `Passes`, the bit of an extra row, which pairs with the column that is left out."""


def graph(matrix: Matrix) -> list[int]:
    """The neighbours of each node, as a bit mask."""
    size = len(matrix)
    neighbours = [0] * (2 * size)
    for i, columns in enumerate(support(matrix)):
        for j in columns:
            neighbours[i] |= 1 << size + j
            neighbours[size + j] |= 1 << i
    return neighbours


def with_lambda(matrix: Matrix, value: int) -> Matrix:
    """A + λI. If λ is a large power of two, the digits of its permanent are the coefficients."""
    return [[*row[:i], row[i] + value, *row[i + 1 :]] for i, row in enumerate(matrix)]


def unpacked(values: Iterable[int], width: int, count: int) -> list[int]:
    """The `count` digits of `width` bits in each value, lowest first."""
    mask = (1 << width) - 1
    return [value >> width * k & mask for value in values for k in range(count)]


def whole(matrix: Matrix, order: Iterable[int], bits: int) -> Sweep:
    """The sweep whose one reading is the permanent."""
    frontier = _Frontier(matrix)
    steps = [frontier.settle(v, frontier.unsettled) for v in order if frontier.unsettled >> v & 1]
    steps[-1] = steps[-1]._replace(reading=0)
    return Sweep(steps, bits)


def leading(matrix: Matrix, bits: int) -> Sweep:
    """The sweep down the rows whose readings are the permanents of the leading minors."""
    size, frontier, steps = len(matrix), _Frontier(matrix), []
    for row in range(size):
        columns = (2 << row) - 1 << size
        step = frontier.settle(row, columns, entering=1 << size + row)
        reading = sum(frontier.bits[u] for u in members(columns & frontier.unsettled))
        steps.append(step._replace(reading=reading))
    return Sweep(steps, bits)


def minors(matrix: Matrix, order: Iterable[int], width: int) -> Passes:
    """The passes whose result for row i holds the minor without column j at bit `width` · j."""
    size, frontier = len(matrix), _Frontier(matrix, spare=SPARE)
    job = Passes([], [], {}, width * size)
    for position, node in enumerate(order):
        own = frontier.bits.get(node, 0)
        moves, source, target, _ = step = frontier.settle(node, 0)
        earlier, later = (Layer(r, c, excess - 1) for r, c, excess in (source, target))
        unpaired = own | frontier.fresh
        if node < size:
            job.skips[position] = node, Step([(unpaired, 0, 0, 1)], source, later)
        else:
            moves.append((unpaired | SPARE, 0, SPARE, 1 << width * (node - size)))
        job.steps.append(step)
        undone = [(mask, after, before, weight) for mask, before, after, weight in moves]
        job.back.append(Step(undone, later, earlier))
    return job


class _Frontier:
    """Gives each node of the frontier a bit, reusing those of settled nodes."""

    def __init__(self, matrix: Matrix, spare: int = 0) -> None:
        self._matrix, self._size, self._graph = matrix, len(matrix), graph(matrix)
        self._layer = Layer(spare, 0, 0)
        self.unsettled = (1 << 2 * self._size) - 1
        self.bits: dict[int, int] = {}
        self.fresh = 0

    def settle(self, node: int, closable: int, entering: int = 0) -> Step:
        """Settle `node`, and with it the nodes in `closable` that have no other partner left."""
        source = self._layer
        self.unsettled ^= 1 << node
        partners = self._graph[node] & self.unsettled
        self.fresh = self._admit(partners | entering)
        own = self.bits.pop(node, 0)
        options = [(self.bits[u], self._entry(node, u)) for u in members(partners)]
        closed = self._close((partners | entering) & closable)

        # Either the node takes a free partner or it is paired already. Closed nodes end up paired.
        mask = own | self.fresh | closed
        moves = [(mask | bit, closed & ~bit, bit & ~closed, weight) for bit, weight in options]
        if own:
            moves.append((mask, own | closed, 0, 1))
        self._layer = self._layer_after(node, own, closed)
        # A node that has only now joined the frontier cannot have been paired before.
        return Step([move for move in moves if not move[1] & self.fresh], source, self._layer)

    def _admit(self, nodes: int) -> int:
        """Give the lowest free bits to those of `nodes` that have none, and return those bits."""
        taken = held = self._layer.rows | self._layer.columns
        for u in members(nodes):
            if u not in self.bits:
                self.bits[u] = ~taken & (taken + 1)
                taken |= self.bits[u]
        return taken ^ held

    def _close(self, nodes: int) -> int:
        """Settle those of `nodes` that have no partner left, and return their bits."""
        closed = 0
        for u in members(nodes):
            if not self._graph[u] & self.unsettled:
                closed |= self.bits.pop(u)
                self.unsettled ^= 1 << u
        return closed

    def _layer_after(self, node: int, own: int, closed: int) -> Layer:
        rows, columns, excess = self._layer
        if node < self._size:
            columns, excess = columns | self.fresh, excess + 1 - closed.bit_count()
        else:
            rows, excess = rows | self.fresh, excess - 1 + closed.bit_count()
        return Layer(rows & ~(own | closed), columns & ~(own | closed), excess)

    def _entry(self, u: int, v: int) -> int:
        return self._matrix[min(u, v)][max(u, v) - self._size]
