"""Speed of the differential-equation engine: ``python -m benchmarks.ode``.

The comparison with heyoka needs that package, here or in the Python that ``LOOPAN_HEYOKA`` names.
"""

import os
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from unittest.mock import patch

from benchmarks.measure import Row, loopan, process, report, warm
from loopan import ode

MAP = ("ode", "sweep", "tritrophic", "--vary", "B1=0:0.95:41", "--vary", "M1=0:5:41", "-f", "csv")
GRID = ["B1=0:0.1:8", "M1=0:1:8"]
ROUNDS = 5
_EXPONENT_TOLERANCE = 0.002  # chaotic trajectories part, so the two sides average different ones

# The same 64 exponents by Taylor series in batches of 8, with the same times and tolerance.
# Prints the CPU seconds of one, their mean, and the version.
_HEYOKA = """
import time, heyoka as hy, numpy as np
logs, shifts = hy.make_vars("a", "b", "c"), hy.make_vars("da", "db", "dc")
prey, consumer, top = map(hy.exp, logs)
induced = hy.sigmoid(5 * (logs[1] - np.log(0.1)))
attack = 4 * (1 - hy.par[0] * induced)
grazing, hunting = attack / (1 + 0.25 * attack * prey), 2.25 / (1 + 1.125 * consumer)
growth = [
    7.44 - 0.01 * (1 + hy.par[1] * induced) - 2.7 * prey - grazing * consumer,
    grazing * prey - 1 - hunting * top,
    hunting * consumer - 0.3 - 0.045 * top,
]
moved = [hy.sum([hy.diff(g, y) * v for y, v in zip(logs, shifts)]) for g in growth]
equations = list(zip(logs + shifts, growth + moved))
batch, found = hy.taylor_adaptive_batch(equations, np.zeros((6, 8)), tol=1e-8), []
began = time.process_time()
for defence in np.linspace(0, 0.1, 8):
    batch.set_time(0.0)
    batch.state[:] = np.log([[1], [0.5], [0.5], [np.e], [np.e], [np.e]])
    batch.pars[0], batch.pars[1] = defence, np.linspace(0, 1, 8)
    lengths = []
    for end in np.linspace(50, 3000, 60):
        batch.propagate_until(end)
        lengths.append(np.linalg.norm(batch.state[3:], axis=0))
        batch.state[3:] /= lengths[-1]
    found.append(np.log(lengths[20:]).sum(axis=0) / 2000)
print((time.process_time() - began) / 64, np.mean(found), hy.__version__)
"""


def beside_heyoka() -> Row:
    """CPU time for an exponent within a sweep. The two take turns, to meet the same load."""
    work, target = "An exponent within a sweep of 64, one core", "level with heyoka's batch mode"
    python, ours, theirs = os.environ.get("LOOPAN_HEYOKA", sys.executable), [], []
    mean = ode.sweep("tritrophic", vary=GRID, workers=1)["exponent"].mean()
    for _ in range(ROUNDS):
        try:
            seconds, their_mean, version = process(python, "-c", _HEYOKA).output.split()
        except RuntimeError as error:
            if "No module named 'heyoka'" not in str(error):
                raise
            return work, target, "heyoka is not installed", False
        began = time.process_time()
        ode.sweep("tritrophic", vary=GRID, workers=1)
        ours.append((time.process_time() - began) / 64)
        theirs.append(float(seconds))
        if abs(float(their_mean) - mean) > _EXPONENT_TOLERANCE:
            raise RuntimeError(f"the mean exponents disagree: {mean} and {their_mean}")
    own, peer = statistics.median(ours), statistics.median(theirs)
    measured = (
        f"{own * 1000:.2f} ms against {peer * 1000:.2f} ms in heyoka {version}: "
        f"{peer / own:.2f} times; mean exponents {mean:.4f} and {float(their_mean):.4f}"
    )
    return work, target, measured, own <= peer


def rows() -> Iterator[Row]:
    yield beside_heyoka()
    system = ode.load("tritrophic", set={"B1": 0.05, "M1": 0.5})

    def exponent(integrator: str) -> object:
        return ode.lyapunov(system, time=2000, transient=0, tolerance=1e-8, integrator=integrator)

    compiled, scipy = warm(lambda: exponent("compiled"), 15), warm(lambda: exponent("DOP853"), 3)
    yield (
        "One Lyapunov exponent (T = 2000, tolerance 1e-8) against solve_ivp's DOP853 in Python",
        "80 times faster",
        f"{compiled * 1000:.1f} ms against {scipy:.2f} s: {scipy / compiled:.0f} times",
        scipy / compiled >= 80,
    )
    two, one = (loopan(*MAP, "--workers", workers, repeats=1) for workers in (2, 1))
    yield (
        "41×41 exponent map (T = 2000 after 1000), two cores, whole command",
        "under 20 s and 500 MB",
        two,
        two.seconds <= 20 and two.megabytes < 500,
    )
    yield (
        "The same map on one core",
        "1.7 times as long, same numbers",
        f"{one}: {one.seconds / two.seconds:.2f} times",
        one.seconds / two.seconds >= 1.7 and one.output == two.output,
    )
    first, second = _first_and_second_run()
    yield (
        "One exponent, whole command: second run of a system against its first",
        "quicker",
        f"{second:.2f} s against {first:.2f} s",
        second < first,
    )


def _first_and_second_run() -> list[float]:
    with tempfile.TemporaryDirectory() as cache, patch.dict(os.environ, LOOPAN_CACHE=cache):
        return [loopan("ode", "lyapunov", "tritrophic", repeats=1).seconds for _ in range(2)]


if __name__ == "__main__":
    report(rows())
