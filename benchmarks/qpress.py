"""Simulation beside QPress in R, and its first run: ``python -m benchmarks.qpress``.

It needs ``Rscript`` with the XML package, and the R files of QPress 0.23 in a folder that
``LOOPAN_QPRESS`` names. They belong to their authors and are not in the project.
"""

import json
import os
import statistics
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from unittest.mock import patch

from benchmarks.measure import MODELS, Row, loopan, process, report, warm
from loopan import load, simulate

QPRESS = Path(os.environ.get("LOOPAN_QPRESS", MODELS.parent / "peers" / "QPress"))
VERSION = "QPress 0.23"
WEBS = {"Macquarie": "macquarie.dia", "Georges Bank": "georges_bank.dia"}
MOTIF = "1I-3-D"
KEPT = 10_000
ROUNDS = 5

# Prints the seconds of the simulation alone, the draws that it took, and the version of R.
_DRIVER = """
arguments <- commandArgs(trailingOnly = TRUE)
library(XML)
invisible(lapply(Sys.glob(file.path(arguments[1], "*.R")), source))
web <- enforce.limitation(model.dia(arguments[2]))
began <- Sys.time()
found <- system.simulate(strtoi(arguments[3]), web)
cat(difftime(Sys.time(), began, units = "secs"), found$total, format(getRversion()))
"""


def beside_qpress(name: str, path: Path, driver: Path) -> Iterator[Row]:
    """Stable draws with every response. The two take turns, so that both meet the same load."""
    command = "simulate", path, "--self-limit", "--until", KEPT
    work = partial(simulate, load(path, self_limit=True), until=KEPT, workers=1)
    stable = json.loads(loopan(*command, "--format", "json", repeats=1).output)["stable"]
    rounds = []
    for _ in range(ROUNDS):
        peer = process("Rscript", driver, QPRESS, path, KEPT)
        seconds, draws, version = peer.output.split()
        if abs(KEPT / int(draws) - stable["share"]) > 0.03:
            raise RuntimeError(f"the stable shares disagree: {KEPT} of {draws}, and {stable}")
        rounds.append((peer.seconds, loopan(*command).seconds, float(seconds), warm(work)))
    peer_whole, whole, peer_warm, alone = map(statistics.median, zip(*rounds, strict=True))
    for how, target, theirs, ours in (
        ("whole process", 5, peer_whole, whole),
        ("warm on one core", 25, peer_warm, alone),
    ):
        yield (
            f"{KEPT:,} stable draws with every response, {name}, {how}",
            f"{target} times {VERSION} in R {version}",
            f"{ours:.3f} s against {theirs:.2f} s: {theirs / ours:.1f} times",
            theirs / ours >= target,
        )


def first_run(folder: Path) -> Iterator[Row]:
    """A motif's simulation, with no machine code cached."""
    rounds = []
    for number in range(ROUNDS):
        with patch.dict(os.environ, LOOPAN_CACHE=str(folder / f"cache {number}")):
            cold = loopan("simulate", MOTIF, repeats=1)
        rounds.append((cold.seconds, loopan("stability", MOTIF).seconds))
    first, verdict = map(statistics.median, zip(*rounds, strict=True))
    yield (
        f"The first `simulate` of {MOTIF}, with nothing compiled",
        "at most 4 times its `stability`",
        f"{first:.2f} s against {verdict:.2f} s: {first / verdict:.1f} times",
        first / verdict <= 4,
    )


def rows() -> Iterator[Row]:
    """Python's bytecode is kept meanwhile, as it is for any installed package."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        driver = folder / "driver.R"
        driver.write_text(_DRIVER)
        bytecode = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
        with patch.dict(os.environ, bytecode):
            for name, file in WEBS.items():
                yield from beside_qpress(name, MODELS / file, driver)
            yield from first_run(folder)


if __name__ == "__main__":
    report(rows())
