"""Timing and reporting that the benchmarks share."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

Row = tuple[str, str, object, bool]
"""The work, its target, what was measured, and whether that meets the target."""

MODELS = Path(os.environ.get("LOOPAN_MODELS", Path(__file__).parents[2] / "shared" / "models"))
"""The folder of research models, which belong to their authors and are not in the project."""


class Run(NamedTuple):
    """A process from start to exit: wall time, peak resident memory and standard output."""

    seconds: float
    megabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


# A child's peak memory starts from its parent's, so a small process stands between the two.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print("", time.perf_counter() - start, usage.ru_maxrss, end="", file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))
"""


def process(*command: object) -> Run:
    """Run `command` once. Its memory is that of its largest process."""
    launch = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
    run = subprocess.run(launch, capture_output=True, encoding="utf-8")
    if run.returncode:
        raise RuntimeError(f"{command} ended with status {run.returncode}:\n{run.stderr}")
    seconds, peak = map(float, run.stderr.split()[-2:])
    return Run(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6, run.stdout)


def peer_python(package: str, version: str, variable: str) -> Path:
    """The interpreter that `variable` names, or else one that is set up in the user's cache."""
    if chosen := os.environ.get(variable):
        return Path(chosen)
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder /= f"loopan/{package}-{version}"
    python, ready = folder / "bin" / "python", folder / "ready"
    if not ready.exists():
        print(f"Installing {package} {version} in {folder}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        if subprocess.call([python, "-m", "pip", "install", "-q", f"{package}=={version}"]):
            sys.exit(f"{package} did not install. Set {variable} to an interpreter that has it.")
        ready.touch()
    return python


def loopan(*arguments: object, repeats: int = 3) -> Run:
    """The median of `repeats` runs of a loopan command, start-up included."""
    runs = sorted(process(sys.executable, "-m", "loopan", *arguments) for _ in range(repeats))
    return runs[len(runs) // 2]


def warm(work: Callable[[], object], repeats: int = 5) -> float:
    """The median seconds of `work` in this process, after one run that is not timed."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def report(rows: Iterable[Row]) -> None:
    """Print rows as they arrive, as a Markdown table."""
    _row(["Work", "Target", "Measured", "Met"])
    _row(["---"] * 4)
    for work, target, measured, met in rows:
        _row([work, target, str(measured), "yes" if met else "**no**"])


def _row(cells: Sequence[str]) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)
