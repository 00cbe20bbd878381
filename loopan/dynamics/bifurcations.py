"""Equilibria along one parameter, and the points where they change."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from loopan.dynamics import sweeps
from loopan.dynamics.arclength import SIDE, Equations, Path, correct, trace
from loopan.dynamics.axes import MOST_POINTS, Axis, Vary, axes
from loopan.dynamics.checks import count
from loopan.dynamics.equilibria import GUESSES, Equilibrium, search, spectrum
from loopan.dynamics.field import Field
from loopan.dynamics.integration import Run
from loopan.dynamics.kernels import Array, Mask
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.system import System
from loopan.errors import InputError, listing
from loopan.files import PathLike
from loopan.parameters import option
from loopan.result import Result

# Shares of the range at which equilibria are searched for. Near 0, branches often come and go.
SEARCHED = (*np.linspace(0, 1, 21).tolist(), 0.001, 0.01)

_CONTINUUM = (
    "the equilibria form a continuum, which cannot be followed; "
    "if a total is conserved, use it to eliminate a variable"
)


@dataclass(frozen=True, eq=False)
class Point:
    """A bifurcation: ``hopf``, ``fold``, ``extinction``, or ``branch`` where branches cross."""

    kind: str
    value: float
    effect: str
    """What happens to the equilibrium as the parameter rises through `value`: it ``stabilises``,
    ``destabilises``, ``stays unstable``, ``appears`` or ``disappears``."""
    equilibrium: Equilibrium
    """At an extinction, the last one followed, in which the lost species are all but gone."""
    frequency: float | None = None
    """The angular frequency of the cycle born at a Hopf point."""
    species: tuple[str, ...] = ()
    """Those whose density reaches zero at an extinction."""


@dataclass(frozen=True, eq=False, repr=False)
class Branch:
    """Equilibria in order along one curve: parameter `values`, densities by name, stability."""

    values: Array
    states: dict[str, Array]
    stable: Mask
    leading: Array
    """The largest real part of the eigenvalues."""

    def __repr__(self) -> str:
        return f"<Branch: {len(self.values)} equilibria, {self.stable.sum()} stable>"


@dataclass(frozen=True, eq=False, repr=False)
class Bifurcations(Result):
    """Branches of interior equilibria, and their bifurcation `points` by rising value."""

    system: System
    axis: Axis
    points: tuple[Point, ...]
    branches: tuple[Branch, ...]
    extremes: sweeps.Sweep | None
    """Statistics of the trajectory from the system's start, with ``min_…`` and ``max_…``."""
    search: str
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        points = listing(f"{point.kind} at {point.value:.6g}" for point in self.points)
        return f"<Bifurcations in {self.axis.name}: {points or 'none'}>"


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
    """Follow the interior equilibria along one parameter, through folds.

    A Hopf point is where a complex pair of eigenvalues crosses the imaginary axis, a fold where
    two equilibria meet, and an extinction where a density reaches zero (Kuznetsov, Elements of
    Applied Bifurcation Theory). The least and greatest densities of cycles come from integrating
    at `extremes` values of the parameter; 0 skips that.

    >>> bifurcations("tritrophic", vary="B1=0:1", extremes=0)
    <Bifurcations in B1: hopf at 0.448943 and extinction at 0.970365>
    """
    field = Field.of(load(system, preset=preset, set=set, start=start))
    (axis,) = axes(field.system, vary, [1])
    run = Run.checked(field.system, time, transient, tolerance, integrator)
    sampled = None
    if extremes := count(extremes, option("extremes"), 0, MOST_POINTS):
        grid = axes(field.system, {axis.name: axis.grid(extremes)}, [1], extremes)
        sampled = sweeps.over(field, grid, "statistics", run, workers, scheduler, store)
    equations = Equations(field, [axis])
    found = paths(equations, SEARCHED, GUESSES)
    events = [list(events_on(equations, path)) for path in found]
    points = [_point(equations, event) for event in _distinct([e for on in events for e in on])]
    branches = tuple(_branch(equations, *pair) for pair in zip(found, events, strict=True))
    how = (
        f"Equilibria were searched for at {len(SEARCHED)} values of {axis.name} and followed by "
        "arclength in steps of at most 1% of the range. A separate branch between those values, "
        "or two changes that cancel within one step, can be missed."
    )
    notes = (*(sampled or field.system).notes, *dict.fromkeys(_end_notes(equations, found)))
    points.sort(key=lambda point: point.value)
    return Bifurcations(field.system, axis, tuple(points), branches, sampled, how, notes)


class Event(NamedTuple):
    """A bifurcation at a `point` of a path, before the path's point number `place`."""

    kind: str
    effect: str
    point: Array
    place: int
    frequency: float | None = None
    lost: tuple[int, ...] = ()


def paths(equations: Equations, shares: Sequence[float], guesses: int) -> list[Path]:
    """The branches through the equilibria found at these `shares` of the range."""
    found: list[Path] = []
    obstacles: list[InputError] = []
    # From the middle outwards: the ends of a range are often special cases.
    for share in sorted(shares, key=lambda share: abs(share - 0.5)):
        place = np.full(equations.n + 1, share * SIDE)
        try:
            roots = search(equations.field.at(equations.values(place)), guesses)
        except InputError as error:
            obstacles.append(error)
            continue
        for seed in (np.append(y, share * SIDE) for y in roots):
            if not spectrum(equations.linearised(seed)[1]).all():
                obstacles.append(InputError(_CONTINUUM))
            elif not any(path.passes(seed) for path in found) and (path := trace(equations, seed)):
                found.append(path)
    if len(obstacles) > len(shares) / 2 and not found:
        raise obstacles[0]
    return found


def events_on(equations: Equations, path: Path) -> Iterator[Event]:
    """The bifurcations along a branch, in its order."""
    counts = [_unstable(equations, point) for point in path.points]
    for i, (before, after) in enumerate(pairwise(counts)):
        point, rises = path.points[i], path.tangents[i : i + 2, -1] > 0
        for _ in range(equations.n):
            if before == after:
                break
            point, now = _next_change(equations, point, before, path.points[i + 1], after)
            crossing = spectrum(equations.linearised(point)[1])[min(before, now)]
            if crossing.imag == 0 and rises[0] != rises[1]:
                yield Event("fold", "disappears" if rises[0] else "appears", point, i + 1)
                rises[0] = rises[1]
            else:
                low, high = (before, now) if rises[0] else (now, before)
                effect = (
                    "stays unstable" if low and high else "stabilises" if low else "destabilises"
                )
                kind = "hopf" if crossing.imag else "branch"
                yield Event(kind, effect, point, i + 1, float(abs(crossing.imag)) or None)
            before = now
    for end, place, outwards in ((0, 0, -1), (-1, len(counts), 1)):
        heading = outwards * path.tangents[end]
        if path.ends[end] == "escaped" and heading[:-1].max() < 0.1:
            effect = "disappears" if heading[-1] > 0 else "appears"
            lost = tuple(np.flatnonzero(heading[:-1] < -0.05).tolist())
            point = path.points[end].copy()
            point[-1] -= heading[-1] / heading[:-1].min()  # what is left is linear in the density
            yield Event("extinction", effect, point, place, lost=lost)


def _unstable(equations: Equations, point: Array) -> int:
    """How many eigenvalues have a positive real part."""
    return int((spectrum(equations.linearised(point)[1]).real > 0).sum())


def _next_change(
    equations: Equations, low: Array, before: int, high: Array, after: int
) -> tuple[Array, int]:
    """By bisection, the point just past a change from `before` unstable eigenvalues."""
    normal = (high - low) / np.linalg.norm(high - low)
    while np.abs(high - low).max() > 1e-12:
        middle = (low + high) / 2
        found = correct(equations, middle, normal)
        if found is not None and np.abs(found[0] - middle).max() < np.abs(high - low).max() / 4:
            middle = found[0]  # where branches cross it fails, but by then the chord will do
        now = _unstable(equations, middle)
        low, high, after = (middle, high, after) if now == before else (low, middle, now)
    return high, after


def _distinct(events: list[Event]) -> list[Event]:
    """Without those met twice, on branches that cross."""
    return [
        event
        for i, event in enumerate(events)
        if not any(
            event.kind == other.kind and np.abs(event.point - other.point).max() < 1e-5
            for other in events[:i]
        )
    ]


def _point(equations: Equations, event: Event) -> Point:
    values = equations.values(event.point)
    equilibrium = Equilibrium.at(equations.field.at(values), event.point[:-1])
    species = tuple(equations.field.system.variables[i] for i in event.lost)
    (value,), (axis,) = values.values(), equations.axes
    if not axis.log and abs(value) < 1e-12 * (axis.high - axis.low):  # beyond the bisection
        value = 0.0
    return Point(event.kind, value, event.effect, equilibrium, event.frequency, species)


def _branch(equations: Equations, path: Path, events: list[Event]) -> Branch:
    points: Any = list(path.points)
    for event in reversed([event for event in events if not event.lost]):
        points.insert(event.place, event.point)
    leading = np.array([spectrum(equations.linearised(point)[1])[0].real for point in points])
    values = np.array([equations.values(point)[equations.axes[0].name] for point in points])
    states = dict(zip(equations.field.system.variables, np.exp(points).T[:-1], strict=True))
    return Branch(values, states, leading < 0, leading)


def _end_notes(equations: Equations, found: list[Path]) -> Iterator[str]:
    """Say where branches end without a bifurcation point."""
    names = np.array(equations.field.system.variables)
    for path in found:
        for end, outwards in ((0, -1), (-1, 1)):
            ((name, value),) = equations.values(path.points[end]).items()
            growing = names[outwards * path.tangents[end, :-1] >= 0.1]
            if path.ends[end] == "stuck":
                yield f"A branch could not be followed past {name} = {value:.6g}."
            elif path.ends[end] == "escaped" and len(growing):
                yield (
                    f"An equilibrium ceases to exist at {name} = {round(value, 9) + 0:.6g}, "
                    f"with no bound on {listing(growing)}."
                )
