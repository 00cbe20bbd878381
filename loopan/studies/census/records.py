"""The census as tasks, and the record of each: one row for each placement. See docs/census.md."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from loopan.model.web import TIMINGS
from loopan.studies import contrasts
from loopan.studies.census import batch, webs
from loopan.studies.census.batch import Array

VERSION = 1

_PLACEMENTS_PER_TASK = 8000
_SIMULATED_PER_TASK = 1000
_DRAWS_PER_TASK = 10**6


class Task(NamedTuple):
    """Some webs of one size."""

    species: int
    webs: list[int]


def tasks(largest: int, draws: int) -> Iterator[Task]:
    """Every web of 2 to `largest` species, smallest first, in tasks of similar cost."""
    room = min(_SIMULATED_PER_TASK, _DRAWS_PER_TASK / draws) if draws else _PLACEMENTS_PER_TASK
    for species in range(2, largest + 1):
        chosen: list[int] = []
        load = 0
        for web in webs.webs(species):
            if load >= room:
                yield Task(species, chosen)
                chosen, load = [], 0
            chosen.append(web)
            load += 2 * web.bit_count() ** 2
        yield Task(species, chosen)


def record(task: Task, draws: int, seed: int) -> dict[str, Any]:
    """Judge every placement on the webs of `task` with both timings, and simulate it if asked."""
    placed = np.array([x for web in task.webs for x in webs.placements(task.species, web)])
    result: dict[str, Any] = {"species": task.species}
    result |= zip(webs.Placement._fields, placed.T, strict=True)
    for timing in TIMINGS:
        stack = batch.matrices(task.species, placed, timing)
        judged = batch.judge(stack)
        repeats = (stack == stack[alone(result["change"])]).all(axis=(1, 2))
        repeats &= result["change"] != 0
        result[timing] = {"verdict": judged.verdict, "repeats": repeats.astype(int)}
        if draws:
            seeds = (
                _seed(seed, web, [task.species, defence, side, change + 1], timing)
                for web, defence, side, change in placed.tolist()
            )
            wanted = ~repeats & ~np.isnan(judged.weight)
            stable = np.array(list(_stable(stack, wanted, draws, seeds)))
            result[timing] |= {
                "weight": _nullable(judged.weight),
                "ratio": _nullable(judged.ratio),
                "stable": np.where(repeats, stable[alone(result["change"])], stable),
            }
    return completed(result, task, draws, seed)


def completed(record: dict[str, Any], task: Task, draws: int, seed: int) -> dict[str, Any]:
    """`record` with its ``compound`` part, which is computed if a stored one lacks it."""
    if "compound" in record:
        return record
    chosen = [(web, webs.choices(task.species, web)) for web in task.webs]
    parts = []
    for number, contrast in enumerate(contrasts.COMPOUND):
        rows = np.array([(web, *x) for web, each in chosen for x in each[number]], int)
        rows = rows.reshape(-1, 1 + contrast.links)
        parts.append({x: _pairs(task.species, rows, contrast, x, draws, seed) for x in TIMINGS})
    return record | {"compound": parts}


def _pairs(
    species: int, rows: Array, contrast: contrasts.Contrast, timing: str, draws: int, seed: int
) -> dict[str, Any]:
    """The `rows` on which `contrast` makes a pair of models, and both models' results."""

    def built(design: contrasts.Design) -> tuple[Array, Array]:
        return batch.designed(species, rows, design, timing)

    after, wanted = built(contrast.after)
    # Each of two side effects must change a link, or the pair would be about the other alone.
    simpler = [contrast.before]
    if contrast.after == contrasts.MIXED:
        simpler += [contrasts.SUPPRESSING, (contrasts.Role((0,), enhances=(2,)),)]
    for stack, _ in map(built, simpler):
        if stack.shape == after.shape:
            wanted &= (stack != after).any(axis=(1, 2))
    rows = rows[wanted]
    return {
        "rows": rows,
        "before": _results(species, rows, contrast.before, timing, draws, seed),
        "after": _results(species, rows, contrast.after, timing, draws, seed),
    }


def _results(
    species: int, rows: Array, design: contrasts.Design, timing: str, draws: int, seed: int
) -> dict[str, Any]:
    if not len(rows):
        return {"verdict": [], "stable": []} if draws else {"verdict": []}
    models, places = np.unique(
        rows[:, : 1 + contrasts.links_used(design)], axis=0, return_inverse=True
    )
    stack, places = batch.designed(species, models, design, timing)[0], places.ravel()
    judged = batch.judge(stack)
    result = {"verdict": judged.verdict[places]}
    if draws:
        kind = [species, 255, contrasts.DESIGNS.index(design)]  # no placement has a link 255
        seeds = (_seed(seed, x[0], [*kind, *(x[1:] * 3)[:3]], timing) for x in models.tolist())
        stable = np.array(list(_stable(stack, ~np.isnan(judged.weight), draws, seeds)))
        result["stable"] = stable[places]
    return result


def alone(change: Array) -> Array:
    """For each row of a record, the row that has the same defence and no side effect."""
    return np.maximum.accumulate(np.where(change == 0, np.arange(len(change)), 0))


def _seed(seed: int, web: int, fields: list[int], timing: str) -> int:
    """A seed of its own for each model, so that their sampling errors are independent."""
    fields = [*fields, TIMINGS.index(timing)]
    return (seed << len(webs.ENDS) | web) << 8 * len(fields) | int.from_bytes(fields)


def _stable(stack: Array, wanted: Array, draws: int, seeds: Iterator[int]) -> Iterator[int]:
    from loopan.sampling import stable_share

    for matrix, needed, seed in zip(stack, wanted, seeds, strict=True):
        yield stable_share(matrix, draws, seed).count if needed else 0


def _nullable(values: Array) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]
