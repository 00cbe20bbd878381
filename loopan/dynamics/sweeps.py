"""A measure at every point of a grid in one or two parameters."""

import json
import math
import os
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loopan import running
from loopan.dynamics.axes import MOST_POINTS, Axis, Vary, axes
from loopan.dynamics.cells import MEASURES, Work
from loopan.dynamics.field import Field
from loopan.dynamics.integration import Run
from loopan.dynamics.kernels import Array, Mask
from loopan.dynamics.reader import SystemLike, Values, load
from loopan.dynamics.statuses import Status
from loopan.dynamics.system import System
from loopan.dynamics.wide import WIDTH
from loopan.errors import LimitError, unknown
from loopan.files import PathLike
from loopan.parameters import option
from loopan.result import Result

POINTS = 21
FAILURES = (Status.FAILED, Status.DIVERGED)

_METHOD = 2
"""Rises whenever a cell's result could change, so that no store mixes results unnoticed."""
_FEW_CELLS = 4  # in a task that is not done in lanes, and in every task of method 1


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Result):
    """Arrays with one dimension for each axis; ``sweep["exponent"]`` is one of the `values`.

    Attributes
    ----------
    axes : tuple of Axis
        The parameters, with their `values` on the grid.
    values : dict of str to ndarray
        Each quantity; NaN where it is undefined or the integration failed.
    status : ndarray of Status
        What was found in each cell, or ``failed`` or ``diverged``.
    extinct : dict of str to ndarray of bool
        Where each species is shown to die out.
    """

    system: System
    run: Run
    measure: str
    axes: tuple[Axis, ...]
    values: dict[str, Array]
    status: NDArray[Any]
    extinct: dict[str, Mask]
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

    Parameters
    ----------
    system, preset, set, start
        As in `load`.
    vary : str, sequence of str, or mapping
        One or two axes, as ``"NAME=LOW:HIGH[:POINTS][:log]"`` or ``"NAME=A,B,C"``; or by name, as a
        tuple ``(low, high, points)`` or a list or array of values. The default is 21 points.
    measure : {"lyapunov", "statistics", "equilibria"}
        The quantities are ``exponent`` and ``error``; or ``mean_X``, ``sd_X``, ``cv_X``, ``min_X``
        and ``max_X`` for each variable and output X, and ``synchrony_P`` for each pair P; or the
        numbers of ``equilibria`` with every species and of ``stable`` ones, and the ``leading``
        real part of the most stable.
    time, transient, tolerance, integrator
        As in `trajectory`, but the system supplies the transient too.
    workers : int, optional
        How many of this machine's cores to use. By default, all.
    scheduler : str, optional
        The address of a Dask cluster to use instead.
    store : path, optional
        A file that finished cells stream to, and that the same call resumes from.

    Returns
    -------
    Sweep

    Examples
    --------
    >>> sweep("tritrophic", vary="B1=0:0.8:3").status.tolist()
    ['chaos', 'cycle', 'equilibrium']
    """
    field = Field.of(load(system, preset=preset, set=set, start=start))
    if not (isinstance(measure, str) and measure in MEASURES):
        raise unknown("measure", measure, MEASURES)
    grid = axes(field.system, vary, [1, 2], POINTS)
    if measure == "equilibria":
        field.unforced(*(axis.name for axis in grid))
    run = Run.checked(field.system, time, transient, tolerance, integrator)
    return over(Work(field, grid, measure, run), workers, scheduler, store)


def over(work: Work, workers: int | None, scheduler: str | None, store: PathLike | None) -> Sweep:
    """The sweep of a checked request."""
    size, numbers = math.prod(work.shape), len(work.quantities)
    if size > MOST_POINTS or size * numbers > 20 * MOST_POINTS:
        raise LimitError(
            f"a grid of {size:,} cells with {numbers} numbers each is past the limit of "
            f"{MOST_POINTS:,} cells or {20 * MOST_POINTS:,} numbers; sweep it in parts"
        )
    identity, per_task = _identity(work), _FEW_CELLS
    if not _is_of_method_1(store):
        identity |= {"method": _METHOD, "in the limit": work.in_the_limit}
        if work.run.integrator == "compiled":  # enough to keep the lanes full, and the cores too
            per_task = WIDTH * min(math.ceil(size / WIDTH / 16), 8)
    tasks = running.run(
        work.cells,
        [range(i, min(i + per_task, size)) for i in range(0, size, per_task)],
        label=f"Sweeping {work.measure}",
        identity=identity,
        workers=workers,
        scheduler=scheduler,
        store=store,
        threads=work.run.integrator == "compiled",
    )
    return _gathered(work, tasks)


def _identity(work: Work) -> dict[str, Any]:
    system = work.field.system
    return {
        "work": f"ode sweep of {work.measure}",
        "formulas": list(system.formulas()),
        "parameters": system.parameters,
        "start": system.start,
        "vary": [(axis.name, axis.values) for axis in work.grid],
        **asdict(work.run),
        **({"signed": system.signed} if system.signed else {}),
    }


def _is_of_method_1(store: PathLike | None) -> bool:
    """Whether `store` was begun by loopan 0.1.0, whose tasks hold bare lists of cells."""
    with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
        if store is not None and os.path.isfile(store):
            with open(store, "rb") as file:
                header = file.readline(64 * MOST_POINTS)
            return header.endswith(b"\n") and "method" not in json.loads(header)["identity"]
    return False


def _gathered(work: Work, tasks: Iterable[Any]) -> Sweep:
    """The sweep that the results of its tasks make up."""
    system, shape, size = work.field.system, work.shape, math.prod(work.shape)
    status, values = np.empty(size, dtype=object), np.full((len(work.quantities), size), np.nan)
    extinct = {name: np.zeros(size, dtype=bool) for name in system.variables}
    remarks: Counter[str] = Counter()
    examples: dict[str, str] = {}
    done = older = 0
    for task in tasks:
        cells: Sequence[Any] = task if isinstance(task, list) else task["cells"]
        for i, (word, lost, numbers, notes) in enumerate(cells, done):
            status[i], values[: len(numbers), i] = Status(word), np.array(numbers, dtype=float)
            for name in lost:
                extinct[name][i] = True
            if word not in FAILURES:
                remarks.update(note for note in notes if note not in system.notes)
            elif word not in examples:
                place = ", ".join(f"{name} = {x:g}" for name, x in work.place(i).items())
                examples[word] = f"At {place}, {notes[0]}."
        done, older = done + len(cells), older + len(cells) * isinstance(task, list)
    summary = (
        *system.notes,
        *([_from_method_1(older, size)] if older else []),
        *(
            f"{(status == word).sum():,} of {size:,} cells {word} and hold no numbers. {example}"
            for word, example in examples.items()
        ),
        *(f"In {cells:,} of {size:,} cells: {note}" for note, cells in remarks.items()),
    )
    by_name = dict(zip(work.quantities, values.reshape(-1, *shape), strict=True))
    lost_by_name = {name: where.reshape(shape) for name, where in extinct.items()}
    found = by_name, status.reshape(shape), lost_by_name, summary
    return Sweep(system, work.run, work.measure, work.grid, *found)


def _from_method_1(older: int, size: int) -> str:
    which = f"All {size:,} cells" if older == size else f"The first {older:,} of {size:,} cells"
    return (
        f"{which} are as loopan 0.1.0 stored them. It could take a deep trough for extinction, a "
        "collapse for chaos and weak chaos for a cycle, and it gave the statistics of an "
        f"equilibrium not yet reached. To compute them afresh, name another {option('store')}."
    )
