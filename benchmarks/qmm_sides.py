"""Running loopan and qmm-core in their own environments, and comparing their answers."""

import json
import math
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.measure import peer_python, process
from benchmarks.qmm_worker import DRAWS

VERSION = "0.4.17"
_WORKER = Path(__file__).with_name("qmm_worker.py")


class Timing(NamedTuple):
    """The warm seconds for one model; and, of its whole process, the seconds and peak memory."""

    warm: float
    whole: float
    megabytes: float
    answer: Any


def measure(side: str, work: str, matrices: Sequence[Any], patience: float = 0) -> list[Timing]:
    """Time each matrix in one process: once, or repeatedly for `patience` seconds."""
    python = peer_python("qmm-core", VERSION, "QMM_PYTHON") if side == "qmm" else sys.executable
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrices.json")
        path.write_text(json.dumps(matrices), encoding="utf-8")
        run = process(python, "-P", _WORKER, side, work, path, patience)
    output = json.loads(run.output)
    whole = run.seconds - output["aside"]
    return [Timing(x["seconds"], whole, run.megabytes, x["answer"]) for x in output["results"]]


def check(work: str, ours: Timing, theirs: Timing) -> None:
    """Stop unless the answers are equal or, if simulated, within four standard errors."""
    a, b = ours.answer, theirs.answer
    if work == "simulate":
        mean = (a + b) / 2
        agree = abs(a - b) <= 4 * math.sqrt(2 * mean * (1 - mean) / DRAWS)
    else:
        agree = a == b
    if not agree:
        raise RuntimeError(f"the answers for {work} differ:\nloopan {a}\nqmm    {b}")


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print a Markdown table, and a blank line."""
    for cells in header, ["---"] * len(header), *rows:
        print(f"| {' | '.join(map(str, cells))} |")
    print(flush=True)
