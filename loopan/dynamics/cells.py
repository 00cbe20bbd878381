"""The cells of a sweep, in the plain form in which workers return them and stores keep them.

No note of a cell names an option, whose spelling would depend on the process that wrote it.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from loopan.dynamics import lyapunov, roots, statistics
from loopan.dynamics.axes import Axis
from loopan.dynamics.equilibria import Equilibrium
from loopan.dynamics.field import Field
from loopan.dynamics.integration import Plan, Run, together
from loopan.dynamics.statuses import Status

MEASURES = ("lyapunov", "statistics", "equilibria")

Cell = tuple[Status, Sequence[str], Sequence[float], Sequence[str]]
"""A status, the extinct species, the numbers, and notes."""


class Work(NamedTuple):
    """A measure to take in every cell of a grid. For `in_the_limit`, see `statistics.measure`."""

    field: Field
    grid: tuple[Axis, ...]
    measure: str
    run: Run
    in_the_limit: bool = False

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of cells along each axis."""
        return tuple(len(axis.values) for axis in self.grid)

    @property
    def quantities(self) -> list[str]:
        """The names of a cell's numbers."""
        if self.measure == "lyapunov":
            return ["exponent", "error"]
        if self.measure == "equilibria":
            return ["equilibria", "stable", "leading"]
        system = self.field.system
        series = (*system.variables, *system.outputs)
        return [
            *(f"{part}_{name}" for name in series for part in statistics.Summary._fields),
            *(f"synchrony_{name}" for name in system.synchrony),
        ]

    def place(self, cell: int) -> dict[str, float]:
        """The parameters of a cell, counting row by row."""
        indices = np.unravel_index(cell, self.shape)
        return {axis.name: axis.values[i] for axis, i in zip(self.grid, indices, strict=True)}

    def cells(self, chosen: range) -> dict[str, list[Any]]:
        """The `chosen` cells, with None for what is not a number."""
        cells = []
        for found in together([self._cell(self.field.at(self.place(i))) for i in chosen], self.run):
            if isinstance(found, Exception):
                found = getattr(found, "status", Status.FAILED), (), (), [str(found)]
            status, lost, numbers, notes = found
            cells.append((status, lost, [x if math.isfinite(x) else None for x in numbers], notes))
        return {"cells": cells}

    def _cell(self, field: Field) -> Plan[Cell]:
        if self.measure == "equilibria":
            return _equilibria(field)
        if self.measure == "lyapunov":
            exponent = yield from lyapunov.measure(field, self.run)
            error = math.nan if exponent.error is None else exponent.error
            return exponent.attractor, exponent.extinct, (exponent.exponent, error), exponent.notes
        found = yield from statistics.measure(field, self.run, in_the_limit=self.in_the_limit)
        numbers = [x for summary in found.series.values() for x in summary]
        status = Status.EQUILIBRIUM if found.settled else Status.FLUCTUATING
        return status, found.extinct, [*numbers, *found.synchrony.values()], found.notes


def _equilibria(field: Field) -> Cell:
    found = [Equilibrium.at(field, y) for y in roots.search(field)]
    stable = sum(x.stable for x in found)
    status = Status.STABLE if stable else Status.NOT_STABLE if found else Status.NONE
    leading = min((x.eigenvalues[0].real for x in found), default=math.nan)
    if any(x.continuum for x in found):
        return Status.CONTINUUM, (), (math.nan, stable, leading), ()
    return status, (), (len(found), stable, leading), ()
