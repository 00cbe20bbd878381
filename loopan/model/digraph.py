"""The signed digraph: who affects whom, and in which direction."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from loopan.errors import InputError, listing, unknown
from loopan.model.web import FoodWeb, check_names
from loopan.result import Result

if TYPE_CHECKING:
    import networkx as nx
    import sympy


@dataclass(frozen=True)
class Link:
    """The direct effect of `source` on `target`.

    `sign` is +1, −1, or None where it is unknown. An `uncertain` link may be absent; those with
    one `pair` number come and go together, and `inclusion` is the chance that they are present.
    `strength` is a given magnitude; `range` and `distribution` say how to draw one.
    """

    source: str
    target: str
    sign: int | None
    _: KW_ONLY
    uncertain: bool = False
    pair: int | None = None
    inclusion: float | None = None
    strength: float | None = None
    range: tuple[float, float] | None = None
    distribution: str | None = None

    def __post_init__(self) -> None:
        if self.sign not in (1, -1, None):
            raise InputError(f"link {self}: the sign must be 1, -1 or None, not {self.sign!r}")
        if self.sign is not None:
            object.__setattr__(self, "sign", int(self.sign))
        if self.strength is not None and not 0 < self.strength < math.inf:
            raise InputError(f"link {self}: a strength must be positive, not {self.strength}")
        if self.inclusion is not None and not 0 <= self.inclusion <= 1:
            raise InputError(f"link {self}: inclusion must lie in [0, 1], not {self.inclusion}")
        if self.range is not None:
            object.__setattr__(self, "range", tuple(self.range))
            if len(self.range) != 2 or not 0 <= self.range[0] <= self.range[1] < math.inf:
                raise InputError(f"link {self}: a range needs 0 <= low <= high, not {self.range}")

    def __str__(self) -> str:
        head = ">" if self.sign == 1 else "*" if self.sign == -1 else "<>"
        return f"{self.source} {'--' if self.uncertain else '-'}{head} {self.target}"


@dataclass(frozen=True, init=False, repr=False)
class Model(Result):
    """An immutable signed digraph with named variables.

    In its community matrix, ``A[i][j]`` is the effect of variable j on variable i.

    >>> Model.from_matrix([[-1, -1], [1, 0]], ["grass", "hare"]).link("hare", "grass").sign
    -1
    """

    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    """At most one for each source and target, ordered by source and then by target."""
    title: str = field(compare=False)
    notes: tuple[str, ...] = field(compare=False)
    """What was assumed or ignored while the model was read or compiled."""
    cues: tuple[str, ...] = field(compare=False)
    """The variables that are cues rather than species."""
    web: FoodWeb | None = field(compare=False)
    """The assumptions that compile to exactly this digraph, if it came from any."""
    direction_doubt: str = field(compare=False)
    """Why every link may be reversed, where a matrix of undeclared orientation suggests so."""

    def __init__(
        self,
        nodes: Iterable[str],
        links: Iterable[Link] = (),
        *,
        title: str = "",
        notes: Iterable[str] = (),
        cues: Iterable[str] = (),
        web: FoodWeb | None = None,
        direction_doubt: str = "",
    ) -> None:
        set_field = vars(self).update
        set_field(nodes=check_names(nodes, "variable"), title=title, notes=tuple(notes))
        if not self.nodes:
            raise InputError("a model needs at least one variable")
        set_field(links=self._ordered(links), web=web, direction_doubt=direction_doubt)
        set_field(cues=tuple(self.nodes[self.index(cue)] for cue in cues))

    def _ordered(self, links: Iterable[Link]) -> tuple[Link, ...]:
        found: dict[tuple[int, int], Link] = {}
        for link in links:
            if not isinstance(link, Link):
                raise InputError(f"expected a Link, not {link!r:.60}; load() reads links as text")
            for name in (link.source, link.target):
                if name not in self._positions:
                    raise unknown("variable", name, self.nodes, f"link {link}")
            first = found.setdefault((self.index(link.source), self.index(link.target)), link)
            if first != link:
                raise InputError(f"conflicting links: {first} and {link}")
        return tuple(found[ends] for ends in sorted(found))

    @classmethod
    def from_matrix(
        cls, matrix: Sequence[Sequence[float]], nodes: Iterable[str] | None = None, title: str = ""
    ) -> Self:
        """The model with the signs of a community matrix; variables default to x1, x2, …"""
        matrix = matrix.tolist() if hasattr(matrix, "tolist") else matrix  # numpy, sympy
        size = len(matrix)
        names = [f"x{i + 1}" for i in range(size)] if nodes is None else list(nodes)
        if len(names) != size:
            raise InputError(f"{len(names)} names for a matrix of {size} rows")
        links = []
        for i, row in enumerate(matrix):
            if len(row) != size:
                raise InputError(
                    f"the matrix is not square: it has {size} rows, "
                    f"but row {i + 1} has {len(row)} entries"
                )
            for j, entry in enumerate(row):
                if isinstance(entry, str) or entry != entry:
                    raise InputError(f"row {i + 1}, column {j + 1} of the matrix is not a number")
                if entry:
                    links.append(Link(names[j], names[i], 1 if entry > 0 else -1))
        return cls(names, links, title=title)

    def __len__(self) -> int:
        return len(self.nodes)

    def __repr__(self) -> str:
        title = f" {self.title!r}" if self.title else ""
        return f"<Model{title}: {len(self)} variables, {len(self.links)} links>"

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.nodes)}

    @cached_property
    def _by_ends(self) -> dict[tuple[str, str], Link]:
        return {(link.source, link.target): link for link in self.links}

    def index(self, name: str) -> int:
        """The row and column of a variable."""
        if name not in self._positions:
            raise unknown("variable", name, self.nodes)
        return self._positions[name]

    def link(self, source: str, target: str) -> Link | None:
        """The effect of `source` on `target`, if there is one."""
        return self._by_ends.get((source, target))

    @cached_property
    def matrix(self) -> tuple[tuple[int, ...], ...]:
        """The community matrix of −1, 0 and +1: uncertain links in, unknown signs out."""
        rows = [[0] * len(self) for _ in self.nodes]
        for link in self.links:
            rows[self.index(link.target)][self.index(link.source)] = link.sign or 0
        return tuple(map(tuple, rows))

    @property
    def exact_notes(self) -> tuple[str, ...]:
        """`notes`, and how an analysis of `matrix` treats the links that are more than a sign."""
        treatments = {
            "Uncertain links are taken as present": [x for x in self.links if x.uncertain],
            "Links of unknown sign are left out, so the result describes the model without them": [
                x for x in self.links if x.sign is None
            ],
        }
        notes = [f"{how}: {listing(links)}." for how, links in treatments.items() if links]
        if any(link.strength or link.range for link in self.links):
            notes.append("Given strengths are not used: an exact analysis reads only their signs.")
        linked = {end for x in self.links if x.source != x.target for end in (x.source, x.target)}
        if len(self) > 1 and (apart := [name for name in self.nodes if name not in linked]):
            notes.append(f"Not linked to any other variable: {listing(apart)}.")
        return (*self.notes, *notes)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """Short subscripts for formulas: species count from 1; cues are k, or k1, k2, …"""
        species = (name for name in self.nodes if name not in self.cues)
        labels = {name: str(i) for i, name in enumerate(species, 1)}
        for i, cue in enumerate(self.cues, 1):
            labels[cue] = f"k{i}" if len(self.cues) > 1 else "k"
        return tuple(labels[name] for name in self.nodes)

    def symbol(self, target: str, source: str) -> "sympy.Symbol":
        """a(target, source): the positive magnitude of the effect of `source` on `target`."""
        import sympy

        i, j = self.labels[self.index(target)], self.labels[self.index(source)]
        return sympy.Symbol(f"a_{{{i},{j}}}", positive=True)

    def symbolic_matrix(self) -> "sympy.ImmutableMatrix":
        """`matrix`, each sign times its `symbol`."""
        import sympy

        entries = sympy.zeros(len(self))
        for link in self.links:
            place = self.index(link.target), self.index(link.source)
            entries[place] = (link.sign or 0) * self.symbol(link.target, link.source)
        return sympy.ImmutableMatrix(entries)

    def to_networkx(self) -> "nx.DiGraph":
        """A new graph whose edges hold `sign` and whatever else their links state."""
        import networkx as nx

        graph = nx.DiGraph(title=self.title)
        graph.add_nodes_from(self.nodes)
        graph.add_nodes_from(self.cues, cue=True)
        for link in self.links:
            stated = {k: v for k, v in vars(link).items() if v is not None and v is not False}
            ends = stated.pop("source"), stated.pop("target")
            graph.add_edge(*ends, **(stated | {"sign": link.sign}))
        return graph

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed. New variables or links detach it from its `web`."""
        if changes.keys() & {"nodes", "links"}:
            changes.setdefault("web", None)
        return replace(self, **changes)

    def self_limited(self) -> Self:
        """A copy with a negative self-effect on every variable that has no self-effect."""
        added = [Link(name, name, -1) for name in self.nodes if not self.link(name, name)]
        if not added:
            return self
        note = f"Added a negative self-effect to {len(added)} of {len(self)} variables."
        web = self.web and replace(self.web, self_limited=self.web.species)
        return self.replace(links=(*self.links, *added), notes=(*self.notes, note), web=web)
