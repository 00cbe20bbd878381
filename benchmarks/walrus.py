"""Dense counts beside thewalrus and release 0.1.0, in CPU time: ``python -m benchmarks.walrus``.

The first run installs thewalrus in an environment of its own, unless WALRUS_PYTHON names one.
LOOPAN_RELEASED names the ``loopan`` command of release 0.1.0; without it, that row is left out.
"""

import json
import math
import os
import random
import resource
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from benchmarks.counting import Matrix, saved
from benchmarks.measure import MODELS, Row, loopan, peer_python, process, report
from loopan import counting, stability
from loopan.model import Model

VERSION = "0.22.0"
SIZE = 24
ROUNDS = 3

# Prints the version, the permanent, and the least CPU seconds of three runs, once compiled.
_PEER = """
import json, sys, time, numpy, thewalrus
matrix, times = numpy.abs(json.loads(sys.argv[1])).astype(float), []
for _ in range(4):
    start = time.process_time()
    value = thewalrus.perm(matrix, method="bbfg")
    times.append(time.process_time() - start)
print(thewalrus.__version__, value, min(times))
"""


def drawn(values: Sequence[int]) -> Matrix:
    generator = random.Random(0)
    return [[generator.choice(values) for _ in range(SIZE)] for _ in range(SIZE)]


def cpu_seconds(work: Callable[[], object], repeats: int = ROUNDS) -> float:
    """The median CPU time of `work`, over all its threads and child processes."""

    def clock() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return statistics.median(times)


def peer(matrix: Matrix) -> tuple[str, float]:
    """The peer's name and CPU seconds. Its answer must be close to the exact one."""
    python = peer_python("thewalrus", VERSION, "WALRUS_PYTHON")
    run = process(python, "-P", "-c", _PEER, json.dumps(matrix))
    version, value, seconds = run.output.split()
    if not math.isclose(float(value), exact := counting.permanent(matrix), rel_tol=1e-3):
        raise RuntimeError(f"the permanents disagree: {value} and {exact}")
    return f"thewalrus {version}", float(seconds)


def permanents() -> Iterator[Row]:
    for entries, values in ("ones", [1]), ("zeros and ones", [0, 1, 1]), ("1 to 9", range(1, 10)):
        matrix = drawn(values)
        name, theirs = peer(matrix)
        ours = cpu_seconds(partial(counting.permanent, matrix))
        work = f"An exact permanent of {SIZE} × {SIZE} {entries}, warm, against {name} (inexact)"
        measured = f"{ours:.3f} s against {theirs:.3f} s: {theirs / ours:.1f} times"
        yield work, "2 times", measured, theirs >= 2 * ours


def verdicts() -> Iterator[Row]:
    matrix = drawn([-1, 1])
    name, theirs = peer(matrix)
    result = stability(Model.from_matrix(matrix))
    exact = all(level.absolute is not None for level in (*result.feedback, *result.determinants))
    with tempfile.TemporaryDirectory() as folder:
        ways: dict[str, Callable[[], object]] = {
            "warm": lambda: stability(Model.from_matrix(matrix)),
            "whole process": partial(loopan, "stability", saved(matrix, folder), repeats=1),
        }
        for way, work in ways.items():
            ours = cpu_seconds(work)
            yield (
                f"The verdict on a full block of {SIZE}, {way}, in permanents of {name}",
                "10, every term counted",
                f"{ours:.2f} s: {ours / theirs:.1f}",
                exact and ours <= 10 * theirs,
            )


def press(released: str) -> Row:
    command = "press", MODELS / "more" / "scotian_shelf_dense.dia", "--format", "json"
    runs = []
    theirs = cpu_seconds(lambda: runs.append(process(released, *command)), repeats=1)
    ours = cpu_seconds(lambda: runs.append(loopan(*command, repeats=1)))
    old, new = (json.loads(run.output) for run in (runs[0], runs[-1]))
    if any(old[key] != new[key] for key in ("adjoint", "absolute")):
        raise RuntimeError("the counts differ from those of the release")
    return (
        "Press on the dense Scotian Shelf web (28), whole process, against release 0.1.0",
        "5 times",
        f"{ours:.1f} s, {runs[-1].megabytes:.0f} MB against "
        f"{theirs:.1f} s, {runs[0].megabytes:.0f} MB: {theirs / ours:.1f} times",
        theirs >= 5 * ours,
    )


def rows() -> Iterator[Row]:
    yield from permanents()
    yield from verdicts()
    if released := os.environ.get("LOOPAN_RELEASED"):
        yield press(released)


if __name__ == "__main__":
    report(rows())
