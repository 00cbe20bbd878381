"""Equilibria along one parameter, and the points where they change."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from loopan.dynamics import events, sweeps
from loopan.dynamics.arclength import Equations, Path
from loopan.dynamics.axes import MOST_POINTS, Axis, Vary, axes
from loopan.dynamics.boundary import faces, faces_searched
from loopan.dynamics.cells import Work
from loopan.dynamics.checks import count
from loopan.dynamics.equilibria import Equilibrium
from loopan.dynamics.events import SEARCHED, Event
from loopan.dynamics.field import Field
from loopan.dynamics.integration import Run
from loopan.dynamics.kernels import Array, Mask
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.roots import GUESSES, GUESSES_ON_A_FACE, spectrum
from loopan.dynamics.statuses import Bifurcation, Effect
from loopan.dynamics.system import System
from loopan.errors import InputError, listing
from loopan.files import PathLike
from loopan.parameters import option
from loopan.progress import progress
from loopan.result import Result

MOST_FACES = 63


@dataclass(frozen=True, eq=False)
class Point:
    """A bifurcation.

    Attributes
    ----------
    kind : Bifurcation
        ``hopf``, ``fold``, ``extinction``, or ``branch`` where branches cross, as at an invasion.
    value : float
        The value of the parameter.
    effect : Effect
        What happens to the equilibrium as the parameter rises through `value`.
    equilibrium : Equilibrium
        At an extinction, the last one followed, in which the lost species are all but gone.
    frequency : float or None
        The angular frequency of the cycle born at a Hopf point.
    species : tuple of str
        Those whose density reaches zero at an extinction, or whose invasion rate changes sign.
    invades : bool or None
        At an invasion, whether `species` can invade above `value`, rather than below it.
    """

    kind: Bifurcation
    value: float
    effect: Effect
    equilibrium: Equilibrium
    frequency: float | None = None
    species: tuple[str, ...] = ()
    invades: bool | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Branch:
    """Equilibria in order along one curve.

    Attributes
    ----------
    values : ndarray
        The values of the parameter.
    states : dict of str to ndarray
        Those of each variable.
    stable : ndarray of bool
    leading : ndarray
        The largest real part of the eigenvalues.
    """

    values: Array
    states: dict[str, Array]
    stable: Mask
    leading: Array

    def __repr__(self) -> str:
        return f"<Branch: {len(self.values)} equilibria, {self.stable.sum()} stable>"


class _Boundary(NamedTuple):
    points: tuple[Point, ...]
    gaps: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Bifurcations(Result):
    """The equilibria along one parameter.

    Attributes
    ----------
    points : tuple of Point
        The bifurcations of the equilibria with every species, by rising value.
    branches : tuple of Branch
        Those equilibria.
    extremes : Sweep or None
        Long-run statistics of the trajectory from the system's start, with ``min_…`` and ``max_…``.
    search : str
        How the equilibria were searched for.
    """

    system: System
    axis: Axis
    points: tuple[Point, ...]
    branches: tuple[Branch, ...]
    extremes: sweeps.Sweep | None
    search: str
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        points = listing(f"{point.kind} at {point.value:.6g}" for point in self.points)
        return f"<Bifurcations in {self.axis.name}: {points or 'none'}>"

    @property
    def boundary_points(self) -> tuple[Point, ...]:
        """The bifurcations of equilibria that lack a species, searched for on first use."""
        return self._boundary.points

    @property
    def boundary_gaps(self) -> tuple[str, ...]:
        """What the search for `boundary_points` could not cover, in sentences."""
        return self._boundary.gaps

    @cached_property
    def _boundary(self) -> _Boundary:
        return _without_species(Field.of(self.system), self.axis)


def bifurcations(
    system: SystemLike,
    *,
    vary: Vary,
    preset: str | None = None,
    set: Values = None,
    start: Values = None,
    extremes: int = 21,
    time: float | None = None,
    transient: float | None = None,
    tolerance: float = 1e-8,
    integrator: str = "compiled",
    workers: int | None = None,
    scheduler: str | None = None,
    store: PathLike | None = None,
) -> Bifurcations:
    """Follow the equilibria along one parameter, through folds.

    A Hopf point is where a complex pair of eigenvalues crosses the imaginary axis, a fold where
    two equilibria meet, and an extinction where a density reaches zero. Equilibria that lack a
    species have their points listed apart, among them those where it becomes able to invade.

    Parameters
    ----------
    system, preset, set, start
        As in `load`.
    vary : str or mapping
        ``"NAME=LOW:HIGH"`` or ``{name: (low, high)}``; add ``log`` for logarithmic steps.
    extremes : int
        At how many values to integrate for the least and greatest densities; 0 for none.
    time, transient, tolerance, integrator
        As in `trajectory`, but the system supplies the transient too.
    workers, scheduler, store
        As in `sweep`, for the extremes.

    Returns
    -------
    Bifurcations

    References
    ----------
    Kuznetsov, Elements of Applied Bifurcation Theory, chapter 10.

    Examples
    --------
    >>> bifurcations("tritrophic", vary="B1=0:1", extremes=0)
    <Bifurcations in B1: hopf at 0.448943 and extinction at 0.970365>
    """
    field = Field.of(load(system, preset=preset, set=set, start=start))
    (axis,) = axes(field.system, vary, [1])
    field.unforced(axis.name)
    run = Run.checked(field.system, time, transient, tolerance, integrator)
    sampled = None
    if extremes := count(extremes, option("extremes"), 0, MOST_POINTS):
        grid = axes(field.system, {axis.name: axis.grid(extremes)}, [1], extremes)
        work = Work(field, grid, "statistics", run, in_the_limit=True)
        sampled = sweeps.over(work, workers, scheduler, store)
    equations = Equations(field, [axis])
    found = events.paths(equations, SEARCHED, GUESSES)
    met = [list(events.events_on(equations, path)) for path in found]
    points = [_point(equations, event) for event in events.distinct([e for on in met for e in on])]
    branches = tuple(_branch(equations, *pair) for pair in zip(found, met, strict=True))
    how = (
        f"Equilibria were searched for at {len(SEARCHED)} values of {axis.name} and followed by "
        "arclength in steps of at most 1% of the range. A separate branch between those values, "
        "or two changes that cancel within one step, can be missed."
    )
    notes = (*(sampled or field.system).notes, *dict.fromkeys(_end_notes(equations, found)))
    points.sort(key=lambda point: point.value)
    return Bifurcations(field.system, axis, tuple(points), branches, sampled, how, notes)


def _without_species(field: Field, axis: Axis) -> _Boundary:
    """The bifurcations of the communities that lack some species."""
    points: list[Point] = []
    gaps = list(faces_searched(field, MOST_FACES))
    communities = list(faces(field.at({axis.name: axis.at(0.618)}), MOST_FACES))
    with progress("Leaving out species", len(communities)) as meter:
        for face in communities:
            equations, without = Equations(face, [axis]), f"Without {listing(face.absent)}"
            try:
                found = events.paths(equations, SEARCHED, round(GUESSES * GUESSES_ON_A_FACE))
            except InputError as error:  # unless it is a continuum, the rates are undefined
                found = []
                gaps += [f"{without}, {error}."] * isinstance(error, events.ContinuumError)
            searches = (events.events_on, events.invasions_on)
            met = [event for path in found for on in searches for event in on(equations, path)]
            points += [_among_all(_point(equations, event)) for event in events.distinct(met)]
            gaps += [f"{without}: {note}" for note in _end_notes(equations, found)]
            meter.advance()
    kept = [x for x in points if not any(_same_invasion(x, other, axis) for other in points)]
    return _Boundary(tuple(sorted(kept, key=lambda x: x.value)), tuple(dict.fromkeys(gaps)))


def _among_all(point: Point) -> Point:
    """`point`, with an effect that allows for invasion by the absent species."""
    if point.effect not in (Effect.STABILISES, Effect.DESTABILISES):
        return point
    if any(x > 0 for name, x in point.equilibrium.invasion.items() if name not in point.species):
        return replace(point, effect=Effect.STAYS_UNSTABLE)
    return replace(point, effect=Effect.UNDECIDED) if point.equilibrium.ratio_dependent else point


def _same_invasion(point: Point, other: Point, axis: Axis) -> bool:
    """Whether `point` is an extinction that `other` shows as an invasion."""
    return (
        point.kind == Bifurcation.EXTINCTION
        and other.invades is not None
        and {*other.equilibrium.absent} == {*point.equilibrium.absent, *point.species}
        and abs(point.value - other.value) < 1e-6 * (axis.high - axis.low)
    )


def _point(equations: Equations, event: Event) -> Point:
    values = equations.values(event.point)
    equilibrium = Equilibrium.at(equations.field.at(values), event.point[:-1])
    species = event.invaders or tuple(equations.field.names[i] for i in event.lost)
    (value,), (axis,) = values.values(), equations.axes
    if not axis.log and abs(value) < 1e-12 * (axis.high - axis.low):  # beyond the bisection
        value = 0.0
    details = event.frequency, species, event.invades
    return Point(event.kind, value, event.effect, equilibrium, *details)


def _branch(equations: Equations, path: Path, met: list[Event]) -> Branch:
    points = list(path.points)
    for event in reversed([event for event in met if not event.lost]):
        points.insert(event.place, event.point)
    leading = np.array([spectrum(equations.linearised(point)[1])[0].real for point in points])
    values = np.array([equations.values(point)[equations.axes[0].name] for point in points])
    columns = equations.field.values(np.array(points)[:, :-1]).T
    return Branch(
        values, dict(zip(equations.field.names, columns, strict=True)), leading < 0, leading
    )


def _end_notes(equations: Equations, found: list[Path]) -> Iterator[str]:
    """Say where branches end without a bifurcation point."""
    field = equations.field
    for path in found:
        for end, outwards in ((0, -1), (-1, 1)):
            ((name, value),) = equations.values(path.points[end]).items()
            growing = field.named(
                events.unbounded(outwards * path.tangents[end, :-1], field.signed)
            )
            if path.ends[end] == "stuck":
                yield f"A branch could not be followed past {name} = {value:.6g}."
            elif path.ends[end] == "escaped" and growing:
                yield (
                    f"An equilibrium ceases to exist at {name} = {round(value, 9) + 0:.6g}, "
                    f"with no bound on {listing(growing)}."
                )
