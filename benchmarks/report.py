"""Reports beside those of release 0.1.0, in CPU time: ``python -m benchmarks.report``.

LOOPAN_RELEASED names the ``loopan`` command of release 0.1.0; without it, only the research models
are timed. A first run has no machine code and no list of fonts cached, but has the bytecode that
installing leaves.
"""

import os
import resource
import statistics
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from benchmarks.measure import MODELS, Row, loopan, process, report

MOTIF = "1I-3-D"
FIRST_RUNS, LATER_RUNS = 2, 3

_CACHES = "LOOPAN_CACHE", "NUMBA_CACHE_DIR", "MPLCONFIGDIR"


def _cpu_seconds(command: Sequence[str], caches: Path) -> float:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    with patch.dict(os.environ, {name: str(caches / name) for name in _CACHES}):
        process(*command, "report", MOTIF)
    return used() - before


def _beside_release(released: str, folder: Path) -> Iterator[Row]:
    commands = (sys.executable, "-m", "loopan"), (released,)
    for command in commands:  # leaves the bytecode, and the caches of later runs
        _cpu_seconds(command, folder / "kept")
    for when, folders in (
        ("the first run", [folder / f"empty {number}" for number in range(FIRST_RUNS)]),
        ("a later run", [folder / "kept"] * LATER_RUNS),
    ):
        rounds = [[_cpu_seconds(command, caches) for command in commands] for caches in folders]
        ours, theirs = map(statistics.median, zip(*rounds, strict=True))
        yield (
            f"A report on {MOTIF}, {when}, whole process",
            "a third of release 0.1.0's CPU time",
            f"{ours:.2f} s against {theirs:.2f} s: {ours / theirs:.2f} times",
            ours <= theirs / 3,
        )


def _rows() -> Iterator[Row]:
    with TemporaryDirectory() as name:
        bytecode = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": f"{name}/bytecode"}
        with patch.dict(os.environ, bytecode):
            if released := os.environ.get("LOOPAN_RELEASED"):
                yield from _beside_release(released, Path(name))
            for web, file in (
                ("Georges Bank (31 variables)", "georges_bank.dia"),
                ("the flounder model (57)", "summer_flounder.dia"),
            ):
                run = loopan("report", MODELS / file, "--self-limit", repeats=1)
                yield f"A report on {web}, self-limited", "30 s", run, run.seconds <= 30


if __name__ == "__main__":
    report(_rows())
