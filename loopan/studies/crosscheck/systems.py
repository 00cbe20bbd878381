"""The cross-check of an ODE system: the digraphs of its equilibria, and what they predict."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from loopan import criteria, running
from loopan.criteria import Status
from loopan.dynamics.axes import Axis
from loopan.dynamics.equilibria import Equilibrium
from loopan.dynamics.field import Field
from loopan.dynamics.roots import search, spectrum
from loopan.dynamics.statuses import LocalStability
from loopan.dynamics.system import System
from loopan.errors import InputError
from loopan.model import Model
from loopan.result import Result
from loopan.studies.crosscheck.crossings import Crossing, crossings
from loopan.studies.crosscheck.substitution import check_size, signs_of, substitute

_DRAWS_PER_TASK = 25

Record = dict[str, Any]


@dataclass(frozen=True)
class Digraph:
    """A signed digraph that the Jacobian takes, and the equilibria that have it."""

    preset: str | None
    model: Model
    verdict: str
    status: Status
    equilibria: int
    stable: int
    """How many are stable by their eigenvalues."""
    conditions_agree: int
    """At how many the symbolic conditions say the same as the eigenvalues."""
    self_enhancing: tuple[str, ...]
    """The variables with a positive self-effect."""
    status_without: Status
    """The certain status once positive self-effects are taken out."""
    stable_without: int
    """How many are stable once positive self-effects are set to zero, all else unchanged."""
    example: dict[str, float]
    """A setting that gives it, with as few parameters moved as any that was drawn."""

    @property
    def agrees(self) -> bool:
        """Whether the eigenvalues bear out the conditions and the certain status."""
        known = {Status.SIGN_STABLE: self.equilibria, Status.NEVER_STABLE: 0}
        certain = known.get(self.status, self.stable)
        return self.stable == certain and self.conditions_agree == self.equilibria


@dataclass(frozen=True, eq=False, repr=False)
class SystemCrossCheck(Result):
    """The digraphs of a system over many settings, and its conditions at its bifurcations."""

    system: System
    presets: tuple[str | None, ...]
    axes: tuple[Axis, ...]
    settings: int
    """How many were tried in all; the first of each preset has no parameter moved."""
    barren: int
    """Settings at which no interior equilibrium was found."""
    digraphs: tuple[Digraph, ...]
    crossings: tuple[Crossing, ...]
    seed: int
    notes: tuple[str, ...]

    @property
    def agrees(self) -> bool | None:
        """Whether the numbers bear out all that is exact; None if there was nothing to check."""
        checks = [*(x.agrees for x in self.digraphs), *(x.agrees for x in self.crossings)]
        return all(checks) if checks else None

    def __repr__(self) -> str:
        return f"<SystemCrossCheck: {len(self.digraphs)} digraphs, agrees={self.agrees}>"


def check_system(
    systems: Mapping[str | None, System], axes: Sequence[Axis], draws: int, seed: int, **where: Any
) -> SystemCrossCheck:
    """Cross-check one system under each of some presets, at `draws` settings and along `axes`."""
    system = next(iter(systems.values()))
    check_size(len(system.variables))
    fields = {preset: Field.of(x).unforced() for preset, x in systems.items()}
    chunks = [range(i, min(i + _DRAWS_PER_TASK, draws)) for i in range(0, draws, _DRAWS_PER_TASK)]
    parts: list[Axis | range] = [*axes, *chunks]
    tasks = [(preset, part) for part in parts for preset in fields]
    identity = {
        "work": "crosscheck of a system",
        "formulas": list(system.formulas()),
        "parameters": [(preset, x.parameters) for preset, x in systems.items()],
        "start": system.start,
        "vary": [(axis.name, axis.low, axis.high, axis.log) for axis in axes],
        "draws": draws,
        "seed": seed,
        **({"signed": system.signed} if system.signed else {}),
    }
    work = partial(_work, fields, axes, seed)
    results = running.run(work, tasks, label="Cross-checking", identity=identity, **where)
    found: list[Crossing] = []
    by_signs, barren = defaultdict(list), 0
    for (preset, part), result in zip(tasks, results, strict=True):
        if isinstance(part, Axis):
            found += map(Crossing._make, result)
            continue
        barren += result.count([])
        for record in (record for records in result for record in records):
            by_signs[preset, tuple(map(tuple, record["signs"]))].append(record)
    order = list(systems).index
    digraphs = [_digraph(system, *key, records) for key, records in by_signs.items()]
    digraphs.sort(key=lambda x: (order(x.preset), -x.equilibria))
    found.sort(key=lambda x: order(x.preset))
    sizes = tuple(systems), tuple(axes), draws * len(systems), barren
    return SystemCrossCheck(system, *sizes, tuple(digraphs), tuple(found), seed, system.notes)


def _work(
    fields: Mapping[str | None, Field],
    axes: Sequence[Axis],
    seed: int,
    task: tuple[str | None, Axis | range],
) -> list[Any]:
    preset, part = task
    if isinstance(part, Axis):
        return crossings(fields[preset], part, preset)
    return [list(_records(fields[preset], _setting(axes, seed, draw))) for draw in part]


def _setting(axes: Sequence[Axis], seed: int, draw: int) -> dict[str, float]:
    """Values for a random subset of the parameters, as a link may vanish when one is left alone."""
    rng, moved = np.random.default_rng([seed, draw]), np.zeros(len(axes), dtype=bool)
    while draw and not moved.any():
        moved = rng.random(len(axes)) < 0.5
    return {axis.name: axis.at(rng.random()) for axis, x in zip(axes, moved, strict=True) if x}


def _records(base: Field, setting: dict[str, float]) -> Iterator[Record]:
    field = base.at(setting)
    try:
        roots = search(field)
    except InputError:  # the equations are undefined here
        if not setting:
            raise
        return
    for y in roots:
        equilibrium = Equilibrium.at(field, y)
        jacobian = equilibrium.jacobian
        damped = jacobian - np.diag(np.maximum(jacobian.diagonal(), 0))
        says = substitute(jacobian).says
        yield {
            "setting": setting,
            "signs": signs_of(jacobian),
            "stable": equilibrium.stable,
            # An eigenvalue within rounding of the axis cannot contradict anything.
            "agrees": (says == LocalStability.STABLE) == equilibrium.stable
            or equilibrium.kind == LocalStability.NEUTRAL,
            "stable_without": spectrum(damped)[0].real < 0,
        }


def _digraph(
    system: System, preset: str | None, signs: Sequence[Sequence[int]], records: Sequence[Record]
) -> Digraph:
    model = Model.from_matrix(signs, system.variables)
    judged = criteria.stability(model)
    enhancing = [link for link in model.links if link.source == link.target and link.sign == 1]
    without = model.replace(links=[link for link in model.links if link not in enhancing])
    return Digraph(
        preset,
        model,
        judged.verdict,
        judged.status,
        equilibria=len(records),
        stable=sum(x["stable"] for x in records),
        conditions_agree=sum(x["agrees"] for x in records),
        self_enhancing=tuple(link.source for link in enhancing),
        status_without=criteria.certainty(without).status,
        stable_without=sum(x["stable_without"] for x in records),
        example=min((x["setting"] for x in records), key=len),
    )
