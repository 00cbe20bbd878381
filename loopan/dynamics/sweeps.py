"""A measure at every point of a grid in one or two parameters."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loopan import running
from loopan.dynamics import lyapunov, statistics
from loopan.dynamics.axes import MOST_POINTS, Axis, Vary, axes
from loopan.dynamics.equilibria import Equilibrium, search
from loopan.dynamics.field import Field
from loopan.dynamics.integration import IntegrationError, Run
from loopan.dynamics.kernels import Array, Mask
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.system import System
from loopan.errors import InputError, LimitError, unknown
from loopan.files import PathLike
from loopan.result import Result

POINTS = 21
FAILURES = ("failed", "diverged")

_CELLS_PER_TASK = 4

Cell = tuple[str, Sequence[str], Sequence[float], Sequence[str]]
"""A status, the extinct species, the numbers, and notes."""


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Result):
    """Arrays with one dimension for each axis; ``sweep["exponent"]`` is one of the `values`."""

    system: System
    run: Run
    measure: str
    axes: tuple[Axis, ...]
    values: dict[str, Array]
    """NaN where a number is undefined or the integration failed."""
    status: NDArray[Any]
    """A word for each cell: what was found there, or ``failed`` or ``diverged``."""
    extinct: dict[str, Mask]
    """Where each species dies out."""
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        grid = " × ".join(f"{len(axis.values)} {axis.name}" for axis in self.axes)
        return f"<Sweep of {self.measure}: {grid}>"

    def __getitem__(self, name: str) -> Array:
        if name not in self.values:
            raise unknown("quantity", name, self.values)
        return self.values[name]


def sweep(
    system: SystemLike,
    *,
    vary: Vary,
    measure: str = "lyapunov",
    preset: str | None = None,
    set: Values = None,
    start: Values = None,
    time: float | None = None,
    transient: float | None = None,
    tolerance: float = 1e-8,
    integrator: str = "compiled",
    workers: int | None = None,
    scheduler: str | None = None,
    store: PathLike | None = None,
) -> Sweep:
    """`lyapunov`, `statistics` or `equilibria` over a grid in one or two parameters.

    Every cell starts from the same densities, so none depends on another or on `workers`.
    The quantities are ``exponent`` and ``error``; or ``mean_X``, ``sd_X``, ``cv_X``, ``min_X`` and
    ``max_X`` for each variable and output X, and ``synchrony_P`` for each pair P; or the numbers
    of ``equilibria`` and of ``stable`` ones, and the ``leading`` real part of the most stable.

    >>> sweep("tritrophic", vary="B1=0:0.8:3").status.tolist()
    ['chaos', 'cycle', 'equilibrium']
    """
    field = Field.of(load(system, preset=preset, set=set, start=start))
    if measure not in _MEASURES:
        raise unknown("measure", measure, _MEASURES)
    grid = axes(field.system, vary, [1, 2], POINTS)
    run = Run.checked(field.system, time, transient, tolerance, integrator)
    return over(field, grid, measure, run, workers, scheduler, store)


def over(
    field: Field,
    grid: tuple[Axis, ...],
    measure: str,
    run: Run,
    workers: int | None,
    scheduler: str | None,
    store: PathLike | None,
) -> Sweep:
    """The sweep of a checked request."""
    system, shape = field.system, tuple(len(axis.values) for axis in grid)
    size, names = math.prod(shape), _quantities(system, measure)
    if size > MOST_POINTS or size * len(names) > 20 * MOST_POINTS:
        raise LimitError(
            f"a grid of {size:,} cells with {len(names)} numbers each is past the limit of "
            f"{MOST_POINTS:,} cells or {20 * MOST_POINTS:,} numbers; sweep it in parts"
        )
    chunks = running.run(
        partial(_cells, field, grid, measure, run),
        [range(i, min(i + _CELLS_PER_TASK, size)) for i in range(0, size, _CELLS_PER_TASK)],
        label=f"Sweeping {measure}",
        identity=_identity(system, grid, measure, run),
        workers=workers,
        scheduler=scheduler,
        store=store,
        threads=run.integrator == "compiled",
    )
    status, values = np.empty(size, dtype=object), np.full((len(names), size), np.nan)
    extinct = {name: np.zeros(size, dtype=bool) for name in system.variables}
    remarks: Counter[str] = Counter()
    examples: dict[str, str] = {}
    for i, (word, lost, numbers, notes) in enumerate(chain.from_iterable(chunks)):
        status[i] = word
        values[: len(numbers), i] = np.array(numbers, dtype=float)
        for name in lost:
            extinct[name][i] = True
        if word not in FAILURES:
            remarks.update(note for note in notes if note not in system.notes)
        elif word not in examples:
            place = ", ".join(f"{name} = {x:g}" for name, x in _place(grid, i).items())
            examples[word] = f"At {place}, {notes[0]}."
    summary = (
        *system.notes,
        *(
            f"{(status == word).sum():,} of {size:,} cells {word} and hold no numbers. {example}"
            for word, example in examples.items()
        ),
        *(f"In {cells:,} of {size:,} cells: {note}" for note, cells in remarks.items()),
    )
    by_name = dict(zip(names, values.reshape(-1, *shape), strict=True))
    lost_by_name = {name: where.reshape(shape) for name, where in extinct.items()}
    return Sweep(system, run, measure, grid, by_name, status.reshape(shape), lost_by_name, summary)


def _identity(system: System, grid: Sequence[Axis], measure: str, run: Run) -> dict[str, Any]:
    return {
        "work": f"ode sweep of {measure}",
        "formulas": list(system.formulas()),
        "parameters": system.parameters,
        "start": system.start,
        "vary": [(axis.name, axis.values) for axis in grid],
        **asdict(run),
    }


def _place(grid: Sequence[Axis], cell: int) -> dict[str, float]:
    indices = np.unravel_index(cell, [len(axis.values) for axis in grid])
    return {axis.name: axis.values[i] for axis, i in zip(grid, indices, strict=True)}


def _cells(field: Field, grid: Sequence[Axis], measure: str, run: Run, cells: range) -> list[Any]:
    results = []
    for cell in cells:
        try:
            word, lost, numbers, notes = _MEASURES[measure](field.at(_place(grid, cell)), run)
        except (IntegrationError, InputError) as error:
            word, lost, numbers, notes = getattr(error, "status", "failed"), (), (), [str(error)]
        results.append((word, lost, [x if math.isfinite(x) else None for x in numbers], notes))
    return results


def _quantities(system: System, measure: str) -> list[str]:
    if measure != "statistics":
        return (
            ["exponent", "error"] if measure == "lyapunov" else ["equilibria", "stable", "leading"]
        )
    series = (*system.variables, *system.outputs)
    return [
        *(f"{part}_{name}" for name in series for part in statistics.Summary._fields),
        *(f"synchrony_{name}" for name in system.synchrony),
    ]


def _lyapunov(field: Field, run: Run) -> Cell:
    found = lyapunov.measure(field, run, quiet=True)
    error = math.nan if found.error is None else found.error
    return found.attractor, found.extinct, (found.exponent, error), found.notes


def _statistics(field: Field, run: Run) -> Cell:
    found = statistics.measure(field, run, quiet=True)
    numbers = [
        *(x for summary in found.series.values() for x in summary),
        *found.synchrony.values(),
    ]
    return "equilibrium" if found.settled else "fluctuating", found.extinct, numbers, found.notes


def _equilibria(field: Field, run: Run) -> Cell:
    leading = [Equilibrium.at(field, y).eigenvalues[0].real for y in search(field)]
    stable = sum(part < 0 for part in leading)
    word = "stable" if stable else "not stable" if leading else "none"
    return word, (), (len(leading), stable, min(leading, default=math.nan)), ()


_MEASURES = {"lyapunov": _lyapunov, "statistics": _statistics, "equilibria": _equilibria}
