"""The signed digraph: who affects whom, and in which direction."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from loopan.errors import InputError, listing, unknown
from loopan.model.annotations import Group, Position, check_groups, check_positions, check_scenarios
from loopan.model.effects import links_of
from loopan.model.link import Link
from loopan.model.names import check_names
from loopan.model.web import FoodWeb
from loopan.result import Result

if TYPE_CHECKING:
    import networkx as nx
    import sympy

ROWS_TAKEN = "Rows were taken as"
"""How the note begins that states the undeclared orientation of a matrix."""


def orientation_notes(notes: Iterable[str]) -> list[str]:
    """Those of `notes` on how a matrix was turned. Every prediction rests on that."""
    return [note for note in notes if ROWS_TAKEN in note]


@dataclass(frozen=True, init=False, repr=False)
class Model(Result):
    """An immutable signed digraph with named variables.

    In its community matrix, ``A[i][j]`` is the effect of variable j on variable i. Two models
    are equal if their `nodes` and `links` are.

    Parameters
    ----------
    nodes : iterable of str
        The variables, in the order of the matrix.
    links : iterable of Link
        At most one for each source and target. They are kept by source and then by target.
    title : str
        What results and pictures call the model.
    notes : iterable of str
        What was assumed or ignored while the model was read or compiled.
    cues : iterable of str
        The variables that are cues rather than species.
    web : FoodWeb, optional
        The assumptions that compile to exactly this digraph, if it came from any.
    direction_doubt : str
        Why every link may be reversed, where a matrix of undeclared orientation suggests so.
    positions : mapping of str to (float, float), optional
        Where the author drew some or all variables, in any unit, with y growing downwards.
    groups : iterable of Group
        Variables that pictures show in one colour.
    scenarios : mapping of str to mapping, optional
        Named sets of presses, each from a variable to a signed amount.
    assumptions : FoodWeb, optional
        The food web behind the digraph, which unlike `web` allows `further_links`. It is dropped
        once one of its variables or links is gone.

    References
    ----------
    Puccia and Levins (1985), Qualitative Modeling of Complex Systems.

    Examples
    --------
    >>> Model.from_matrix([[-1, -1], [1, 0]], ["grass", "hare"]).link("hare", "grass").sign
    -1
    """

    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    title: str = field(compare=False)
    notes: tuple[str, ...] = field(compare=False)
    cues: tuple[str, ...] = field(compare=False)
    web: FoodWeb | None = field(compare=False)
    direction_doubt: str = field(compare=False)
    positions: Mapping[str, Position] = field(compare=False)
    groups: tuple[Group, ...] = field(compare=False)
    scenarios: Mapping[str, Mapping[str, float]] = field(compare=False)
    assumptions: FoodWeb | None = field(compare=False)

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
        positions: Mapping[str, Iterable[float]] | None = None,
        groups: Iterable[Group] = (),
        scenarios: Mapping[str, Mapping[str, float]] | None = None,
        assumptions: FoodWeb | None = None,
    ) -> None:
        set_field = vars(self).update
        set_field(nodes=check_names(nodes, "variable"), title=title, notes=tuple(notes))
        if not self.nodes:
            raise InputError("a model needs at least one variable")
        set_field(links=self._ordered(links), web=web, direction_doubt=direction_doubt)
        set_field(cues=tuple(self.nodes[self.index(cue)] for cue in cues))
        set_field(
            positions=check_positions({} if positions is None else positions, self._indices),
            groups=check_groups(groups, self._indices),
            scenarios=check_scenarios({} if scenarios is None else scenarios, self._indices),
            assumptions=web
            or (assumptions if assumptions and self._extends(assumptions) else None),
        )

    def _extends(self, web: FoodWeb) -> bool:
        return self.nodes == web.variables and set(links_of(web)[0]) <= set(self.links)

    def _ordered(self, links: Iterable[Link]) -> tuple[Link, ...]:
        found: dict[tuple[int, int], Link] = {}
        for link in links:
            if not isinstance(link, Link):
                raise InputError(f"expected a Link, not {link!r:.60}; load() reads links as text")
            for name in (link.source, link.target):
                if name not in self._indices:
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
    def _indices(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.nodes)}

    @cached_property
    def _by_ends(self) -> dict[tuple[str, str], Link]:
        return {(link.source, link.target): link for link in self.links}

    def index(self, name: str) -> int:
        """The row and column of a variable."""
        if name not in self._indices:
            raise unknown("variable", name, self.nodes)
        return self._indices[name]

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

    @cached_property
    def further_links(self) -> tuple[Link, ...]:
        """The links that do not follow from `assumptions`: all of them, if there are none."""
        implied = set(links_of(self.assumptions)[0]) if self.assumptions else ()
        return tuple(link for link in self.links if link not in implied)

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
        """A copy with some fields changed. New variables or links detach it from its `web`.

        A variable that is gone leaves its position and group; a note names any scenario that
        pressed it, which is dropped.
        """
        if changes.keys() & {"nodes", "links"}:
            changes.setdefault("web", None)
        if "nodes" in changes:
            changes["nodes"] = check_names(changes["nodes"], "variable")
            kept = self._annotations({name: name for name in changes["nodes"]})
            lost = [name for name in self.scenarios if name not in kept["scenarios"]]
            if lost and "scenarios" not in changes:
                note = f"Scenarios that press a removed variable were dropped: {listing(lost)}."
                changes["notes"] = (*changes.get("notes", self.notes), note)
            changes = kept | changes
        return replace(self, **changes)

    def renamed(self, names: Mapping[str, str]) -> Self:
        """A copy in which the variables that are keys of `names` have their values as names."""
        new = {name: name for name in self.nodes} | {
            self.nodes[self.index(x)]: names[x] for x in names
        }
        return self.replace(
            nodes=check_names(list(new.values()), "variable"),
            links=[link.renamed(new) for link in self.links],
            cues=[new[cue] for cue in self.cues],
            web=self.web and self.web.renamed(new),
            assumptions=self.assumptions and self.assumptions.renamed(new),
            **self._annotations(new),
        )

    def _annotations(self, new: Mapping[str, str]) -> dict[str, Any]:
        """The positions, groups and scenarios of the variables in `new`, under their new names."""
        return {
            "positions": {new[x]: at for x, at in self.positions.items() if x in new},
            "groups": [
                replace(group, members=tuple(new[x] for x in group.members if x in new))
                for group in self.groups
            ],
            "scenarios": {
                name: {new[x]: amount for x, amount in presses.items()}
                for name, presses in self.scenarios.items()
                if presses.keys() <= new.keys()
            },
        }

    def self_limited(self) -> Self:
        """A copy with a negative self-effect on every variable that has no self-effect."""
        added = [Link(name, name, -1) for name in self.nodes if not self.link(name, name)]
        if not added:
            return self
        note = f"Added a negative self-effect to {len(added)} of {len(self)} variables."
        web = self.web and replace(self.web, self_limited=self.web.species)
        return self.replace(links=(*self.links, *added), notes=(*self.notes, note), web=web)
