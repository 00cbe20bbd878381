"""Hopf, fold and extinction curves in a plane of two parameters."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loopan.dynamics.arclength import SIDE, Equations, Path, trace
from loopan.dynamics.axes import Axis, Vary, axes
from loopan.dynamics.checks import count
from loopan.dynamics.events import Event, events_on, paths
from loopan.dynamics.field import Field
from loopan.dynamics.kernels import RARE, Array, Mask
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.roots import GUESSES, spectrum
from loopan.dynamics.statuses import Bifurcation
from loopan.dynamics.system import System
from loopan.errors import InputError, listing
from loopan.parameters import option
from loopan.progress import progress
from loopan.result import Result

MOST_LINES = 200
_SEARCHED = (0.0, 0.25, 0.5, 0.75, 1.0)


@dataclass(frozen=True, eq=False, repr=False)
class Curve:
    """Bifurcation points of one kind, in order along a line.

    Attributes
    ----------
    kind : Bifurcation
        ``hopf``, ``fold`` or ``extinction``.
    values, states : dict of str to ndarray
        Both parameters, and the variables.
    borders_stable : ndarray of bool
        Where the other eigenvalues are stable, so that a stable equilibrium lies on one side.
    species : tuple of str
        Those whose density is zero along an extinction curve.
    """

    kind: Bifurcation
    values: dict[str, Array]
    states: dict[str, Array]
    borders_stable: Mask
    species: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Curve: {self.kind}, {len(self.borders_stable)} points>"


@dataclass(frozen=True, eq=False, repr=False)
class Curves(Result):
    """The bifurcation curves of the equilibria with every species.

    Attributes
    ----------
    axes : tuple of Axis
        The two parameters and their ranges.
    curves : tuple of Curve
    search : str
        How they were searched for.
    """

    system: System
    axes: tuple[Axis, ...]
    curves: tuple[Curve, ...]
    search: str
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        plane = " × ".join(axis.name for axis in self.axes)
        return f"<Curves in {plane}: {listing(curve.kind for curve in self.curves) or 'none'}>"


def curves(
    system: SystemLike,
    *,
    vary: Vary,
    preset: str | None = None,
    set: Values = None,
    start: Values = None,
    lines: int = 5,
) -> Curves:
    """The curves in two parameters on which Hopf points, folds and extinctions lie.

    Bifurcations of the equilibria with every species are found along lines across the plane, and
    each is followed from there by arclength.

    Parameters
    ----------
    system, preset, set, start
        As in `load`.
    vary : sequence of str, or mapping
        Two parameters and their ranges, each as in `bifurcations`.
    lines : int
        How many lines to search in each direction, edges included.

    Returns
    -------
    Curves

    References
    ----------
    Kuznetsov, Elements of Applied Bifurcation Theory, chapter 10.

    Examples
    --------
    >>> curves("tritrophic", vary=["B1=0:1", "M1=0:5"], lines=2)
    <Curves in B1 × M1: hopf and extinction>
    """
    field = Field.of(load(system, preset=preset, set=set, start=start)).unforced()
    plane = axes(field.system, vary, [2])
    lines = count(lines, option("lines"), 2, MOST_LINES)
    traced: list[tuple[_Critical, Path]] = []
    notes = list(field.system.notes)
    for event, seed in _crossings(field, plane, lines):
        equations = _KINDS[event.kind](field, plane, event.lost)
        seed[list(event.lost)] = RARE
        if any(other.kind == event.kind and path.passes(seed) for other, path in traced):
            continue
        path = trace(equations, seed)
        if path is not None and len(path.points) > 1:
            traced.append((equations, path))
        ends = [seed] if path is None else path.points[[0, -1]][np.equal(path.ends, "stuck")]
        for end in ends:
            place = ", ".join(f"{name} = {x:.4g}" for name, x in equations.values(end).items())
            notes.append(f"The {event.kind} curve at {place} could not be followed further.")
    traced.sort(key=lambda pair: list(_KINDS).index(pair[0].kind))
    how = (
        f"Bifurcations were searched for along {lines} lines in each direction and followed by "
        f"arclength. A curve that crosses none of those lines is missed; {option('lines')} adds "
        "more. Equilibria that lack a species are not followed."
    )
    found = tuple(equations.curve(path) for equations, path in traced)
    return Curves(field.system, plane, found, how, tuple(dict.fromkeys(notes)))


def _crossings(field: Field, plane: Sequence[Axis], lines: int) -> Iterator[tuple[Event, Array]]:
    """The bifurcations on a grid of lines, each with its place in the plane. Inner lines first."""
    obstacles = []
    with progress("Tracing curves", 2 * lines) as meter:
        for share in sorted(np.linspace(0, 1, lines), key=lambda share: abs(share - 0.5)):
            for fixed in (1, 0):
                value = np.clip(plane[fixed].at(share), plane[fixed].low, plane[fixed].high)
                line = Equations(field.at({plane[fixed].name: value}), [plane[1 - fixed]])
                try:
                    branches = paths(line, _SEARCHED, GUESSES)
                except InputError as error:
                    branches = []
                    obstacles.append(error)
                for event in (event for path in branches for event in events_on(line, path)):
                    if event.kind in _KINDS:
                        yield event, np.insert(event.point, field.size + fixed, share * SIDE)
                meter.advance()
    if len(obstacles) > lines:
        raise obstacles[0]


class _Critical(Equations):
    """Equilibrium, and one more condition that makes it a bifurcation."""

    kind: Bifurcation
    critical: int  # how many eigenvalues lie on the imaginary axis

    def __init__(self, field: Field, plane: Sequence[Axis], lost: tuple[int, ...]) -> None:
        super().__init__(field, plane)
        self.lost = list(lost)

    def factors(self, eigenvalues: NDArray[Any]) -> NDArray[Any]:
        """Numbers of which one is zero at the bifurcation, and whose product is real."""
        return eigenvalues

    def residual(self, point: Array) -> Array:
        growth, slopes = self.linearised(point)
        if not np.isfinite(slopes).all():
            return np.full(self.n + 1, np.nan)
        factors = self.factors(np.linalg.eigvals(slopes))
        # Like their product, this is smooth through zero, but it cannot overflow.
        sign = np.prod(np.sign(factors)).real
        return np.append(growth, sign * np.abs(factors).min())

    def jacobian(self, point: Array) -> Array:
        columns = np.column_stack(self.differences(point, self.residual(point), 0))
        columns[: self.n, : self.n] = self.linearised(point)[1]
        return columns

    def curve(self, path: Path) -> Curve:
        """The result for a path of these equations."""
        names, places = self.field.system.variables, [self.values(point) for point in path.points]
        logs = path.points[:, : self.n]
        return Curve(
            self.kind,
            {axis.name: np.array([place[axis.name] for place in places]) for axis in self.axes},
            dict(zip(names, self.field.values(logs).T, strict=True)),
            np.array([self._others_stable(point) for point in path.points]),
            tuple(names[i] for i in self.lost),
        )

    def _others_stable(self, point: Array) -> bool:
        parts = spectrum(self.linearised(point)[1]).real
        return bool((parts[np.argsort(np.abs(parts))[self.critical + len(self.lost) :]] <= 0).all())


class _Fold(_Critical):
    kind, critical = Bifurcation.FOLD, 1


class _Hopf(_Critical):
    kind, critical = Bifurcation.HOPF, 2

    def factors(self, eigenvalues: NDArray[Any]) -> NDArray[Any]:
        return np.add.outer(eigenvalues, eigenvalues)[np.tri(self.n, k=-1, dtype=bool)]

    def holds(self, point: Array) -> bool:
        """Not once the pair that sums to zero has become real, as past a Bogdanov–Takens point."""
        eigenvalues = np.linalg.eigvals(self.linearised(point)[1])
        return bool((np.abs(eigenvalues.real) < 1e-3 * np.abs(eigenvalues.imag)).any())


class _Extinction(_Critical):
    """The lost species are at zero density, where the first of them neither grows nor declines."""

    kind, critical = Bifurcation.EXTINCTION, 0

    def residual(self, point: Array) -> Array:
        growth = self.linearised(point)[0]
        residual = np.append(growth, growth[self.lost[0]])
        residual[self.lost] = point[self.lost] - RARE
        return residual

    def jacobian(self, point: Array) -> Array:
        return np.column_stack(self.differences(point, self.residual(point), 0))


_KINDS = {kind.kind: kind for kind in (_Hopf, _Fold, _Extinction)}
