"""A shipped system at given parameter values, and what figures and claims ask of it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from loopan.dynamics.bifurcations import Bifurcations, Branch, bifurcations
from loopan.dynamics.curves import Curve, curves
from loopan.dynamics.reader import load
from loopan.dynamics.sweeps import Sweep, sweep
from loopan.dynamics.system import System
from loopan.studies.papers.panels import Line, Map, Panel

_CURVES = {"hopf": "Hopf", "fold": "fold"}


@dataclass(frozen=True)
class Setting:
    """A shipped system, the `ranges` of its parameters as in ``--vary``, and changed values."""

    name: str
    ranges: dict[str, str]
    preset: str | None = None
    values: dict[str, float] = field(default_factory=dict)

    def at(self, **values: float) -> Self:
        """The setting with more values changed."""
        return replace(self, values=self.values | values)

    def over(self, **ranges: str) -> Self:
        """The setting with other ranges."""
        return replace(self, ranges=self.ranges | ranges)

    @property
    def system(self) -> System:
        """The system at these values."""
        return load(self.name, preset=self.preset, set=self.values)

    def titled(self, title: str) -> str:
        """`title`, followed by the changed values."""
        values = ", ".join(f"{name} = {value:g}" for name, value in self.values.items())
        return f"{title}: {values}" if values else title

    def vary(self, name: str, points: int | None = None) -> str:
        """The range of a parameter, with that many points if a grid is wanted."""
        low, high, *log = self.ranges[name].split(":")
        return f"{name}={':'.join([low, high, *([str(points)] if points else []), *log])}"

    def sweep(self, measure: str, names: Sequence[str], points: int) -> Sweep:
        """A grid over the ranges of `names`. It runs as one task, and so on one core."""
        vary = [self.vary(name, points) for name in names]
        return sweep(self.system, vary=vary, measure=measure, workers=1)

    def along(self, name: str, extremes: int = 0, transient: float | None = None) -> Bifurcations:
        """The equilibria over the range of one parameter."""
        return bifurcations(
            self.system, vary=self.vary(name), extremes=extremes, transient=transient, workers=1
        )

    def changes(self, name: str, *events: str) -> list[float]:
        """The first value of `name` at each of `events`, or NaN if its range holds none.

        An event is an ``extinction``, or a point that ``stabilises`` or ``destabilises``.
        """
        points = self.along(name).points
        return [
            next((x.value for x in points if event in (x.kind, x.effect)), math.nan)
            for event in events
        ]

    def stabilised(self, name: str) -> float:
        """The first value of `name` at which an equilibrium becomes stable, or NaN."""
        return self.changes(name, "stabilises")[0]

    def extinct(self, name: str) -> float:
        """The first value of `name` at which a species is lost, or NaN."""
        return self.changes(name, "extinction")[0]

    def plane(self, title: str, names: Sequence[str], grid: Map, lines: int) -> Panel:
        """The bifurcation curves in two parameters, drawn over `grid`."""
        found = curves(self.system, vary=[self.vary(name) for name in names], lines=lines)
        drawn = [line for curve in found.curves for line in _curve_lines(curve)]
        return Panel(self.titled(title), names, drawn, grid, notes=found.notes)


def _curve_lines(curve: Curve) -> Iterator[Line]:
    x, y = curve.values.values()
    if curve.species:
        yield Line(f"extinction of {', '.join(curve.species)}", x, y, curve.kind)
        return
    for borders, piece in _pieces(curve.borders_stable):
        if borders or curve.kind == "fold":
            yield Line(_CURVES[curve.kind], x[piece], y[piece], curve.kind)
        else:
            yield Line("Hopf of an unstable equilibrium", x[piece], y[piece], "hidden hopf")


def branch_lines(branch: Branch, variable: str) -> Iterator[Line]:
    """One density along a branch of equilibria, in stable and unstable pieces."""
    middles = (branch.leading[:-1] + branch.leading[1:]) / 2  # as a bifurcation point has 0
    for stable, piece in _pieces(middles < 0):
        word = "stable" if stable else "unstable"
        yield Line(
            f"{word} equilibrium", branch.values[piece], branch.states[variable][piece], word
        )


def _pieces(flags: Any) -> Iterator[tuple[bool, slice]]:
    """The runs of equal `flags`, each reaching one further so that their lines join."""
    starts = [0, *(np.flatnonzero(np.diff(flags)) + 1)]
    for start, end in zip(starts, [*starts[1:], len(flags)], strict=True):
        yield bool(flags[start]), slice(start, end + 1)


def as_map(found: Sweep, key: str, quantity: str, scale: str) -> Map:
    """One quantity of a sweep over two parameters."""
    status = found.status.copy()
    for name, lost in found.extinct.items():
        status[lost] += f" without {name}"
    x, y = (axis.values for axis in found.axes)
    return Map(quantity, scale, x, y, found[key], status)
