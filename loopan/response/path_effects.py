"""The paths behind one prediction (Levins 1974; Puccia and Levins 1985)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import islice, pairwise
from typing import TYPE_CHECKING

from loopan import counting
from loopan.counting import Matrix
from loopan.errors import whole_number
from loopan.loading import ModelLike, load_directed
from loopan.model import Model
from loopan.parameters import option
from loopan.progress import progress
from loopan.response.counts import Counter, overall_feedback
from loopan.response.reliability import Conditional, Reliability
from loopan.response.system import System, cautions, negated, system_of
from loopan.response.terms import Terms
from loopan.result import Result

if TYPE_CHECKING:
    import sympy

MOST_PATHS = 10_000

Route = tuple[int, ...]


@dataclass(frozen=True)
class Path:
    """A chain of links from the pressed variable to the responding one, none visited twice."""

    nodes: tuple[str, ...]
    sign: int
    """The product of the signs of its links."""
    complement: Terms
    """The highest-level feedback of the variables off the path; −1 if there are none."""
    symbolic_product: "sympy.Expr | None" = None
    symbolic_complement: "sympy.Expr | None" = None

    @property
    def effect(self) -> Terms:
        """Its part in the prediction: −(`sign` × `complement`)."""
        return Terms(-self.sign * self.complement.net, self.complement.absolute)

    def __str__(self) -> str:
        return " → ".join(self.nodes)


@dataclass(frozen=True, repr=False)
class Paths(Result):
    """The shortest paths from `source` to `target`, and the prediction that all add up to."""

    model: Model
    source: str
    target: str
    paths: tuple[Path, ...]
    prediction: Terms
    certain: int | None
    """+1, −1 or 0 if the response has that sign at all strengths that are stable."""
    complete: bool
    """Whether `paths` holds every path."""
    meaningful: bool
    notes: tuple[str, ...]
    conditional: Conditional | None = None
    """On what the sign depends, if only doubtful links keep it from being `certain`."""

    @property
    def rest(self) -> Terms:
        """The effects of all the paths that are not listed, together."""
        net, absolute = self.prediction
        net -= sum(path.effect.net for path in self.paths)
        listed = [path.effect.absolute for path in self.paths]
        if absolute is None or None in listed:
            return Terms(net, None)
        return Terms(net, absolute - sum(filter(None, listed)))

    def __repr__(self) -> str:
        more = "" if self.complete else " shortest"
        return f"<Paths: {len(self.paths)}{more} from {self.source} to {self.target}>"


def paths(
    model: ModelLike,
    source: str,
    target: str,
    *,
    limit: int = 50,
    io: bool = False,
    symbolic: bool = False,
    seconds: float | None = None,
    memory: float | None = None,
) -> Paths:
    """Explain the response of `target` to a press on `source`, path by path.

    A path's effect is minus its product of links times the feedback of the variables off it, and
    the effects add up to the entry of the adjoint.

    Parameters
    ----------
    model : ModelLike
        Anything that `load` reads.
    source, target : str
        The variable that is pressed upward, and the one that responds.
    limit : int
        How many of the shortest paths to list. The rest are summed.
    io, symbolic, seconds, memory
        As in `press`.

    Returns
    -------
    Paths
        The paths, each with its effect, and the prediction that they add up to.

    References
    ----------
    Levins (1974), Annals of the New York Academy of Sciences 231: 123–138.

    Examples
    --------
    >>> result = paths("grass *-> hare; hare *-> lynx; grass -* grass", "grass", "hare")
    >>> [(str(path), path.sign, path.effect) for path in result.paths]
    [('grass → hare', 1, Terms(net=0, absolute=0))]
    """
    model = load_directed(model)
    j, i = model.index(source), model.index(target)
    limit = whole_number(limit, option("limit"), 1, MOST_PATHS)
    counter, system = Counter(seconds, memory), system_of(model, io)
    matrix = system.settled.matrix
    found = list(islice(_shortest_first(matrix, j, i), limit + 1))
    routes = found[:limit]
    adjoint = counter.adjoint(matrix)
    complements = _complements(matrix, routes, counter)
    formulas = _formulas(system, routes, complements) if symbolic else [(None, None)] * len(routes)
    listed = tuple(
        Path(
            tuple(model.nodes[k] for k in route),
            math.prod(matrix[b][a] for a, b in pairwise(route)),
            complement,
            *expanded,
        )
        for route, complement, expanded in zip(routes, complements, formulas, strict=True)
    )
    meaningful, warnings = cautions(system, overall_feedback(matrix, adjoint), io)
    notes = (*model.exact_notes, *counter.notes, *warnings)
    complete = len(found) <= limit
    prediction = adjoint[i][j]
    judged = Reliability(system, adjoint, counter, meaningful).judge(
        target, {source: 1}, prediction
    )
    certain, conditional = (None, judged) if isinstance(judged, Conditional) else (judged, None)
    return Paths(
        model, source, target, listed, prediction, certain, complete, meaningful, notes, conditional
    )


def _shortest_first(matrix: Matrix, start: int, end: int) -> Iterator[Route]:
    """Every path. A route is extended only toward where it can still end, so none is a dead end."""
    sources = [{j for j, a in enumerate(row) if a} for row in matrix]
    queue: list[tuple[int, Route]] = [(0, (start,))]
    while queue:
        _, route = heappop(queue)
        if route[-1] == end:
            yield route
            continue
        # The variables at each distance from the end, by ways that avoid the route.
        length, ring, seen = len(route), {end}, {end, *route}
        while ring:
            for k in ring:
                if route[-1] in sources[k]:
                    heappush(queue, (length, (*route, k)))
            ring = set().union(*(sources[k] for k in ring)) - seen
            length, seen = length + 1, seen | ring


def _complements(matrix: Matrix, routes: list[Route], counter: Counter) -> list[Terms]:
    def off(route: frozenset[int]) -> Matrix:
        left = [k for k in range(len(matrix)) if k not in route]
        return counting.submatrix(matrix, left)

    distinct = list(dict.fromkeys(map(frozenset, routes)))
    counts = counter.each(lambda route, budget: counting.permanent(off(route), budget), distinct)
    feedback = {}
    with progress("Complementary feedback", len(distinct)) as meter:
        for route, count in zip(distinct, counts, strict=True):
            feedback[route] = Terms(-counting.determinant(negated(off(route))), count)
            meter.advance()
    return [feedback[frozenset(route)] for route in routes]


def _formulas(
    system: System, routes: list[Route], complements: list[Terms]
) -> list[tuple["sympy.Expr | None", "sympy.Expr | None"]]:
    from loopan.response.expansion import Minors, check_size

    check_size(system, complements, f", or list fewer paths with {option('limit')}")
    minors = Minors(system)
    products = (
        math.prod((minors.entries[b][a] for a, b in pairwise(route)), start=minors.one)
        for route in routes
    )
    return [
        (minors.ring.to_sympy(product), minors.ring.to_sympy(minors.feedback(route)))
        for product, route in zip(products, routes, strict=True)
    ]
