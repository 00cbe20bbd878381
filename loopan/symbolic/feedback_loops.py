"""The loops of a signed digraph."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

from loopan.errors import LimitError, whole_number
from loopan.loading import ModelLike, load_directed
from loopan.model import Link, Model
from loopan.parameters import option
from loopan.result import Result

if TYPE_CHECKING:
    import sympy

MOST_LOOPS = 50_000
_FEW_LINKS = 24  # all their paths are walked sooner than networkx is imported
_MOST_OF_THE_SHORT, _LONGEST_OF_THE_SHORT = 2_000, 12


@dataclass(frozen=True)
class Loop:
    """A closed path that visits no variable twice: each of `nodes` affects the next."""

    name: str
    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    sign: int

    @property
    def symbol(self) -> "sympy.Symbol":
        """The strength of the loop: the product of its links' magnitudes, always positive."""
        import sympy

        return sympy.Symbol(f"L_{{{self.name[1:]}}}", positive=True)

    def strength(self, model: Model) -> "sympy.Expr":
        """What `symbol` stands for."""
        import sympy

        return sympy.Mul(*(model.symbol(link.target, link.source) for link in self.links))

    def __str__(self) -> str:
        return " → ".join([*self.nodes, self.nodes[0]])


@dataclass(frozen=True, repr=False)
class Loops(Result, Sequence[Loop]):
    """The loops of `model`, shortest first."""

    model: Model
    loops: tuple[Loop, ...]
    up_to: int
    notes: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.loops)

    def __getitem__(self, index):  # type: ignore[no-untyped-def]
        return self.loops[index]

    def __iter__(self) -> Iterator[Loop]:
        return iter(self.loops)

    def __repr__(self) -> str:
        return f"<Loops: {len(self)}, {sum(loop.sign > 0 for loop in self)} positive>"


def loops(model: ModelLike, *, up_to: int | None = None) -> Loops:
    """Every loop with its sign, or those of at most `up_to` variables.

    Parameters
    ----------
    model
        Anything that `load` takes. Uncertain links count as present, and links of unknown sign
        are left out.
    up_to : int, optional
        The most variables on a loop.

    Returns
    -------
    Loops
        A sequence, named L1, L2, … from the shortest, so that `up_to` changes no name.

    Raises
    ------
    LimitError
        If there are over 50,000.

    References
    ----------
    Johnson (1975), SIAM Journal on Computing 4: 77–84, as implemented in networkx.

    Examples
    --------
    >>> [(str(loop), loop.sign) for loop in loops("grass *-> hare; grass -* grass")]
    [('grass → grass', -1), ('grass → hare → grass', -1)]
    """
    model = load_directed(model)
    longest = highest_level(model, up_to)
    return Loops(model, find_loops(model, longest), longest, model.exact_notes)


def highest_level(model: Model, up_to: int | None) -> int:
    """`up_to`, checked and kept within the size of `model`."""
    return len(model) if up_to is None else min(whole_number(up_to, option("up_to"), 1), len(model))


def find_loops(model: Model, longest: int) -> tuple[Loop, ...]:
    """The loops of at most `longest` variables, each starting at its first variable."""
    cycles = _at_most(MOST_LOOPS, _ends(model, range(len(model))), longest)
    if cycles is None:
        raise LimitError(
            f"the model has over {MOST_LOOPS:,} loops of up to {longest} variables; "
            f"ask for the short ones, as with {option('up_to', min(longest - 1, 4))}"
        )
    return _named(model, cycles)


def loops_by_block(
    model: Model, blocks: Sequence[Sequence[int]], most: int, surely_up_to: int
) -> tuple[tuple[Loop, ...], list[int]]:
    """The loops of the model, and for each block the length up to which none is missing.

    A block with over `most` gives its shortest, and at least those of `surely_up_to` variables.
    """
    cycles, lengths = [], []
    for block in blocks:
        ends, longest = _ends(model, block), len(block)
        found = None if surely_up_to >= longest else _at_most(most, ends, longest)
        if found is None:
            longest = min(surely_up_to, longest)
            found = list(map(_rotated, _cycles(ends, longest)))
            while longest < min(len(block), _LONGEST_OF_THE_SHORT) and (
                more := _at_most(_MOST_OF_THE_SHORT, ends, longest + 1)
            ):
                found, longest = more, longest + 1
        cycles += found
        lengths.append(longest)
    return _named(model, cycles), lengths


def _ends(model: Model, variables: Sequence[int]) -> list[tuple[int, int]]:
    """The source and target of each signed link among `variables`."""
    inside = set(variables)
    ends = ((model.index(x.source), model.index(x.target)) for x in model.links if x.sign)
    return [pair for pair in ends if inside.issuperset(pair)]


def _at_most(most: int, links: list[tuple[int, int]], longest: int) -> list[list[int]] | None:
    cycles = [_rotated(cycle) for cycle in islice(_cycles(links, longest), most + 1)]
    return cycles if len(cycles) <= most else None


def _named(model: Model, cycles: list[list[int]]) -> tuple[Loop, ...]:
    links = {(model.index(x.source), model.index(x.target)): x for x in model.links}
    named = []
    for number, cycle in enumerate(sorted(cycles, key=lambda x: (len(x), x)), 1):
        path = tuple(links[ends] for ends in zip(cycle, cycle[1:] + cycle[:1], strict=True))
        sign = math.prod(link.sign or 0 for link in path)
        named.append(Loop(f"L{number}", tuple(link.source for link in path), path, sign))
    return tuple(named)


def _cycles(links: list[tuple[int, int]], longest: int) -> Iterator[list[int]]:
    """Each biconnected part is searched alone: on a whole chain, the time would be quadratic."""
    if len(links) <= _FEW_LINKS:
        for start in {source for source, _ in links}:
            yield from _closing([start], links, longest)
        return
    import networkx as nx

    yield from ([source] for source, target in links if source == target)
    between = {(source, target) for source, target in links if source != target}
    for edges in nx.biconnected_component_edges(nx.Graph(between)):
        part = nx.DiGraph([x for edge in edges for x in (edge, edge[::-1]) if x in between])
        yield from nx.simple_cycles(part, longest if longest < len(part) else None)


def _closing(path: list[int], links: list[tuple[int, int]], longest: int) -> Iterator[list[int]]:
    """The loops that begin with `path` and hold no variable lower than its first."""
    for target in (target for source, target in links if source == path[-1]):
        if target == path[0]:
            yield path
        elif target > path[0] and target not in path and len(path) < longest:
            yield from _closing([*path, target], links, longest)


def _rotated(cycle: list[int]) -> list[int]:
    start = cycle.index(min(cycle))
    return cycle[start:] + cycle[:start]
