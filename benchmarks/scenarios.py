"""Many scenarios cost little more than one, since they share their draws."""

import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Row, loopan, report, warm
from loopan import scenarios

_SIZE, _MANY, _KEPT = 25, 24, 10_000
_TARGET = "at most twice one scenario"


def _web() -> str:
    """Five levels of five self-limited species, each eating two of the level below."""
    choices = random.Random(0)
    links = [f"s{k} -* s{k}" for k in range(_SIZE)]
    for eater in range(5, _SIZE):
        below = 5 * (eater // 5 - 1)
        links += [f"s{prey} *-> s{eater}" for prey in choices.sample(range(below, below + 5), 2)]
    return "; ".join(links)


def _scenarios(count: int) -> list[str]:
    """Each presses four species."""
    choices = random.Random(1)
    return [
        f"plan {k}: "
        + " and ".join(f"s{x}={choices.choice('+-')}" for x in choices.sample(range(_SIZE), 4))
        for k in range(count)
    ]


def _row(how: str, one: float, many: float) -> Row:
    work = f"{_MANY} scenarios, {_SIZE} variables, {_KEPT:,} stable draws: {how}"
    measured = f"{many:.2f} s against {one:.2f} s, {many / one:.2f} times"
    return work, _TARGET, measured, many <= 2 * one


def rows() -> Iterator[Row]:
    """The function, the command with its table, and the command with its figure."""

    def function(count: int) -> float:
        return warm(lambda: scenarios(_web(), scenario=_scenarios(count), until=_KEPT), 3)

    def command(count: int, *options: object) -> float:
        flags = [part for text in _scenarios(count) for part in ("--scenario", text)]
        return loopan("scenarios", _web(), *flags, "--until", _KEPT, *options).seconds

    yield _row("in Python", function(1), function(_MANY))
    yield _row("command, JSON", *(command(count, "--format", "json") for count in (1, _MANY)))
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "figure.pdf")
        yield _row("command, figure", *(command(count, "--output", file) for count in (1, _MANY)))


if __name__ == "__main__":
    report(rows())
