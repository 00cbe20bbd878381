"""Exact counting at scale: ``python -m benchmarks.counting``.

A row that is not marked warm is a whole process, with the kernels already compiled.
"""

import csv
import json
import random
import sys
from collections.abc import Iterator
from functools import partial
from math import perm
from pathlib import Path

from benchmarks.measure import MODELS, Row, Run, loopan, process, report, warm
from loopan import counting
from loopan.formats import native
from loopan.model import Model

Matrix = list[list[int]]

WEBS = 11
MARTU_TYPES = ("simplefire=-*", "complexfire=-*", "complexnegative=-*", "complexpositive=->")
COUNT = """
import json, sys
from loopan import counting
from loopan.errors import LimitError
try:
    print(counting.term_counts(json.loads(sys.argv[1]), counting.Budget(*json.loads(sys.argv[2]))))
except LimitError:
    print("null")
"""


def food_web(size: int, links: list[tuple[int, int]]) -> Matrix:
    """The community matrix of (prey, predator) links, with every species self-limited."""
    matrix = [[-(i == j) for j in range(size)] for i in range(size)]
    for prey, predator in links:
        if prey != predator:
            matrix[prey][predator], matrix[predator][prey] = -1, 1
    return matrix


def random_web(size: int, links: int, seed: int = 0) -> Matrix:
    """A web whose feeding links are drawn uniformly from all pairs (the cascade model)."""
    pairs = [(prey, predator) for predator in range(size) for prey in range(predator)]
    return food_web(size, random.Random(seed).sample(pairs, links))


def grouped_martu() -> Matrix:
    """The feeding links of the grouped Martu desert web."""
    with open(MODELS / "martu_desert_grouped.csv", encoding="utf-8-sig") as file:
        pairs = [row[:2] for row in csv.reader(file) if row[2:] == ["predatorprey"]]
    species = sorted({name for pair in pairs for name in pair})
    return food_web(len(species), [(species.index(b), species.index(a)) for a, b in pairs])


def saved(matrix: Matrix, folder: str) -> Path:
    """A model file with these signs."""
    path = Path(folder, "model.toml")
    path.write_text(native.write(Model.from_matrix(matrix)), encoding="utf-8")
    return path


def count(matrix: Matrix, *budget: float) -> tuple[Run, list[int] | None]:
    """Every F*_k in a new process, or None if refused. Each must have the parity of F_k."""
    compact = json.dumps(matrix, separators=(",", ":"))
    run = process(sys.executable, "-c", COUNT, compact, json.dumps(budget))
    if counts := json.loads(run.output):
        for terms, net in zip(counts, counting.characteristic(matrix), strict=True):
            if terms < abs(net) or (terms - net) % 2:
                raise RuntimeError(f"{terms} terms cannot sum to {net}")
    return run, counts


def exact_counts() -> Iterator[Row]:
    for matrix in [[1] * 19] * 19, random_web(40, 100):
        count(matrix)  # fills the cache
    run, counts = count([[1] * 24] * 24)
    right = counts == [perm(24, k) for k in range(25)]
    met = right and run.seconds < 20 and run.megabytes < 2000
    yield "A full 24-variable block, every F*_k", "20 s, 2 GB", run, met

    results = sorted(count(random_web(60, 90, seed)) for seed in range(WEBS))
    counted = all(counts for _, counts in results)
    for which, (run, _) in ("median", results[WEBS // 2]), ("slowest", results[-1]):
        work = f"A random web of 60 species and 90 links, every F*_k: the {which} of {WEBS}"
        yield work, "1 s", run, counted and run.seconds < 1

    run, counts = count(grouped_martu(), 300, 8)
    met = bool(counts) and run.seconds < 300 and run.megabytes < 8000
    yield "The grouped Martu web's feeding links, 35 species, every F*_k", "5 min, 8 GB", run, met


def past_the_budget() -> Iterator[Row]:
    run, counts = count(random_web(40, 300))
    yield "Refusing a web of 40 species and 300 links", "5 s", run, not counts and run.seconds < 5

    types = [f"--type={meaning}" for meaning in MARTU_TYPES]
    full = MODELS / "martu_desert_full.csv"
    run = loopan("stability", full, "--self-limit", *types, "--format", "json", repeats=1)
    verdict = json.loads(run.output, parse_int=str)["verdict"]  # too long for int()
    met = verdict[0] in "SU" and run.seconds < 30
    yield (
        "Bounds for the full Martu web, 177 species",
        "a verdict in 30 s",
        f"{verdict}: {run}",
        met,
    )


def in_this_process() -> Iterator[Row]:
    webs = (random_web(60, 90, seed) for seed in range(WEBS))
    slowest = max(warm(partial(counting.term_counts, web), 1) for web in webs)
    work = f"A random web of 60 species and 90 links, every F*_k, warm: the slowest of {WEBS}"
    yield work, "1 s", f"{slowest:.2f} s", slowest < 1


if __name__ == "__main__":
    report(row for part in (exact_counts, past_the_budget, in_this_process) for row in part())
