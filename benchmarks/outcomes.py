"""`loopan outcomes` from start to exit: the published Macquarie Island study, and larger models.

In the larger models every variable limits itself. Each is asked two questions about ten variables:
after a press on the variable that reaches most others, and after one inside its largest block.
"""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.measure import MODELS, Row, Run, loopan, report
from loopan import Model, load
from loopan.counting import blocks
from loopan.response.doubts import reach

_LARGER = ("georges_bank", "puget_statusquo", "summer_flounder")
_MONITORED = 10


def rows() -> Iterator[Row]:
    """One row for each question."""
    published = json.loads((MODELS / "expected" / "kristensen_outcomes.json").read_text())
    island = MODELS / "more" / "kristensen_macquarie.csv"
    seen = "--observe", "rabbits=+", "--observe", "tussock=-"
    run, found = _ask(island, "rabbits", published["monitored"], *seen, repeats=3)
    same = sorted(found["possible"]) == sorted(published["possible"]) and not found["undecided"]
    same &= all(rule in found["rules"] for rule in published["impossible"])
    target = "36 outcomes and 12 rules in 5 s"
    yield "`outcomes` Macquarie Island", target, _said(run, found), same and run.seconds < 5
    run, found = _ask(island, "rabbits", published["monitored"])
    yield "… without observations", "60 s", _said(run, found), run.seconds < 60
    for name in _LARGER:
        path = MODELS / f"{name}.dia"
        for press, monitored in _questions(load(path, self_limit=True)):
            run, found = _ask(path, press, monitored, "--self-limit")
            yield f"`outcomes` {name}, press {press}", "60 s", _said(run, found), run.seconds < 60


def _questions(model: Model) -> Iterator[tuple[str, list[str]]]:
    """The largest block is monitored first, because its responses are the hardest to settle."""
    reached, block = reach(model.matrix), max(blocks(model.matrix), key=len)
    widest = max(range(len(model)), key=lambda j: reached[j].bit_count())
    for press in widest, block[0]:
        moved = [i for i in range(len(model)) if reached[press] >> i & 1]
        moved.sort(key=lambda i: i not in block)
        yield model.nodes[press], [model.nodes[i] for i in moved[:_MONITORED]]


def _ask(
    path: Path, press: str, monitored: Sequence[str], *more: str, repeats: int = 1
) -> tuple[Run, dict]:
    monitors = [f"--monitor={name}" for name in monitored]
    arguments = path, "--press", press, *monitors, *more, "--format", "json"
    run = loopan("outcomes", *arguments, repeats=repeats)
    return run, json.loads(run.output)


def _said(run: Run, found: dict) -> str:
    possible, undecided, rules = (
        len(found[x]) for x in ("possible", "undecided", "essential_rules")
    )
    return f"{possible} possible, {undecided} undecided, {rules} rules; {run}"


if __name__ == "__main__":
    report(rows())
