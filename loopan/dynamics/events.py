"""Branches of equilibria along one parameter, and the bifurcations on them."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import compress, pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from loopan.dynamics.arclength import SIDE, Equations, Path, correct, trace
from loopan.dynamics.boundary import Face, invasion
from loopan.dynamics.kernels import Array, Mask
from loopan.dynamics.roots import on_continuum, search, spectrum
from loopan.dynamics.statuses import Bifurcation, Effect
from loopan.errors import InputError

SEARCHED = (*np.linspace(0, 1, 21).tolist(), 0.001, 0.01)
"""Shares of the range at which equilibria are searched for. Near 0, branches often come and go."""

_Condition = TypeVar("_Condition")


class ContinuumError(InputError):
    """The equilibria at each value of the parameter form a continuum."""

    def __init__(self) -> None:
        super().__init__(
            "the equilibria form a continuum, which cannot be followed; if a total is conserved "
            "or only proportions matter, use that to eliminate a variable"
        )


class Event(NamedTuple):
    """A bifurcation at a `point` of a path, before the path's point number `place`."""

    kind: Bifurcation
    effect: Effect
    point: Array
    place: int
    frequency: float | None = None
    lost: tuple[int, ...] = ()
    invaders: tuple[str, ...] = ()
    """The absent species whose invasion rate changes sign."""
    invades: bool | None = None
    """Whether that rate is positive above the point."""


def paths(equations: Equations, shares: Sequence[float], guesses: int) -> list[Path]:
    """The branches through the equilibria found at these `shares` of the range."""
    if not equations.n:  # without any species, the one equilibrium stays where it is
        places = np.linspace(0, SIDE, 101)[:, None]
        return [Path(places, np.ones_like(places), ("edge", "edge"))]
    found: list[Path] = []
    obstacles: list[InputError] = []
    # From the middle outwards: the ends of a range are often special cases.
    for share in sorted(shares, key=lambda share: abs(share - 0.5)):
        place = np.full(equations.n + 1, share * SIDE)
        field = equations.field.at(equations.values(place))
        try:
            roots = search(field, guesses)
        except InputError as error:
            obstacles.append(error)
            continue
        for seed in (np.append(y, share * SIDE) for y in roots):
            if any(path.passes(seed) for path in found):
                continue
            if on_continuum(field, seed[:-1]):
                obstacles.append(ContinuumError())
            elif path := trace(equations, seed):
                found.append(path)
    if len(obstacles) > len(shares) / 2 and not found:
        raise obstacles[0]
    return found


def events_on(equations: Equations, path: Path) -> Iterator[Event]:
    """The bifurcations along a branch, in its order."""
    unstable, signed = partial(_unstable, equations), equations.field.signed
    counts = [unstable(point) for point in path.points]
    for i, (before, after) in enumerate(pairwise(counts)):
        point, rises = path.points[i], path.tangents[i : i + 2, -1] > 0
        for _ in range(equations.n):
            if before == after:
                break
            point, now = _next_change(equations, unstable, point, before, path.points[i + 1], after)
            crossing = spectrum(equations.linearised(point)[1])[min(before, now)]
            if crossing.imag == 0 and rises[0] != rises[1]:
                effect = Effect.DISAPPEARS if rises[0] else Effect.APPEARS
                yield Event(Bifurcation.FOLD, effect, point, i + 1)
                rises[0] = rises[1]
            else:
                effect = Effect.of(before, now) if rises[0] else Effect.of(now, before)
                kind = Bifurcation.HOPF if crossing.imag else Bifurcation.BRANCH
                yield Event(kind, effect, point, i + 1, float(abs(crossing.imag)) or None)
            before = now
    for end, place, outwards in ((0, 0, -1), (-1, len(counts), 1)):
        heading = outwards * path.tangents[end]
        if path.ends[end] == "escaped" and not unbounded(heading[:-1], signed).any():
            effect = Effect.DISAPPEARS if heading[-1] > 0 else Effect.APPEARS
            lost = tuple(np.flatnonzero(heading[:-1] < -0.05).tolist())
            point = path.points[end].copy()
            point[-1] -= heading[-1] / heading[:-1].min()  # what is left is linear in the density
            yield Event(Bifurcation.EXTINCTION, effect, point, place, lost=lost)


def unbounded(heading: Array, signed: Mask) -> Mask:
    """Which variables grow without bound at an end that has escaped with this `heading`."""
    return np.where(signed, np.abs(heading), heading) >= 0.1


def invasions_on(equations: Equations, path: Path) -> Iterator[Event]:
    """Where absent species become able or unable to invade a branch, in its order."""
    face = equations.field
    assert isinstance(face, Face)

    def invaders(point: Array) -> frozenset[str]:
        here = face.at(equations.values(point))
        rates, _ = invasion(here.entire, here.whole(point[:-1]), here.lacking)
        return frozenset(compress(face.absent, rates > 0))

    for i, (before, after) in enumerate(pairwise(map(invaders, path.points))):
        point, rises = path.points[i], path.tangents[i, -1] > 0
        for _ in face.absent:
            if before == after:
                break
            point, now = _next_change(equations, invaders, point, before, path.points[i + 1], after)
            below, above = (before, now) if rises else (now, before)
            unstable = _unstable(equations, point)
            effect = Effect.of(unstable or below, unstable or above)
            changed = tuple(name for name in face.absent if name in before ^ now)
            yield Event(
                Bifurcation.BRANCH, effect, point, i + 1, None, (), changed, changed[0] in above
            )
            before = now


def _unstable(equations: Equations, point: Array) -> int:
    """How many eigenvalues have a positive real part."""
    return int((spectrum(equations.linearised(point)[1]).real > 0).sum())


def _next_change(
    equations: Equations,
    condition: Callable[[Array], _Condition],
    low: Array,
    before: _Condition,
    high: Array,
    after: _Condition,
) -> tuple[Array, _Condition]:
    """By bisection, the point just past a change of `condition` from `before`."""
    normal = (high - low) / np.linalg.norm(high - low)
    while np.abs(high - low).max() > 1e-12:
        middle = (low + high) / 2
        found = correct(equations, middle, normal)
        if found is not None and np.abs(found[0] - middle).max() < np.abs(high - low).max() / 4:
            middle = found[0]  # where branches cross it fails, but by then the chord will do
        now = condition(middle)
        low, high, after = (middle, high, after) if now == before else (low, middle, now)
    return high, after


def distinct(events: list[Event]) -> list[Event]:
    """Without those met twice, on branches that cross."""
    return [
        event
        for i, event in enumerate(events)
        if not any(
            (event.kind, event.invaders) == (other.kind, other.invaders)
            and np.abs(event.point - other.point).max() < 1e-5
            for other in events[:i]
        )
    ]
