"""`loopan diagnose` on ten research models, from their Dia files: time, memory and quality.

Every variable limits itself and uncertain links are present. The targets for quality are what a
simpler method reached on 1,500 to 3,000 draws: five rules that each ask a few variables, taken
alone, for negative overall feedback, and links removed one by one. A target counts as met within
two of its own standard errors.
"""

import json
import math
from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.measure import MODELS, Row, loopan, report, warm
from loopan import diagnose, load


class Target(NamedTuple):
    """The figures to match on one model."""

    explained: float
    accuracy: float | None
    after_removal: tuple[float, ...]
    seconds: int = 10


TARGETS = {
    "fivevariable2": Target(1.0, 0.90, (0.99, 1.0)),
    "qpress_lake_a": Target(0.85, 0.88, (0.97, 0.98, 0.98)),
    "qpress_antarctic_a": Target(0.76, 0.89, (0.94, 0.93, 0.94)),
    "wap_extended": Target(0.69, 0.81, (0.81, 0.87, 0.96)),
    "macquarie": Target(0.38, 0.75, (0.61, 0.71, 0.80)),
    "wa_seafloor": Target(0.41, 0.76, (0.59, 0.71, 0.82)),
    "bear_island": Target(0.86, 0.93, (0.51, 1.0)),
    "georges_bank": Target(0.88, 0.83, (0.74, 0.83, 0.94)),
    "puget_statusquo": Target(0.96, 0.95, (0.32, 0.59, 0.75)),
    "summer_flounder": Target(0.50, None, (0.004, 0.03, 0.07), seconds=60),
}
_TARGET_DRAWS = 1500


def rows() -> Iterator[Row]:
    """Four rows for each model, and one for the quick diagnosis."""
    for name, target in TARGETS.items():
        options = "--self-limit", "--uncertain", "present", "--format", "json"
        run = loopan("diagnose", MODELS / f"{name}.dia", *options, repeats=1)
        in_time = run.seconds < target.seconds and run.megabytes < 1000
        yield f"`diagnose` {name}", f"{target.seconds} s, 1 GB", run, in_time
        found = json.loads(run.output)
        yield _shares("five loops explain", [target.explained], [found["explained"]["share"]])
        if target.accuracy:
            yield _shares("balanced accuracy", [target.accuracy], [found["accuracy"]])
        else:
            yield "… balanced accuracy", "any", f"{found['accuracy']:.3f}", bool(found["rules"])
        after = [remedy["stable"]["share"] for remedy in found["remedies"]]
        yield _shares("stable after removing links", list(target.after_removal), after)
    model = load(MODELS / "georges_bank.dia", self_limit=True)
    seconds = warm(lambda: diagnose(model, rules=False, remedies=False))
    yield "Stable share and loops alone, georges_bank", "1 s", f"{seconds:.2f} s", seconds < 1


def _shares(what: str, targets: list[float], found: list[float]) -> Row:
    floors = [x - 2 * math.sqrt(x * (1 - x) / _TARGET_DRAWS) for x in targets]
    met = all(max(found[: k + 1], default=0) >= floor for k, floor in enumerate(floors))
    return f"… {what}", ", ".join(map(str, targets)), ", ".join(f"{x:.3f}" for x in found), met


if __name__ == "__main__":
    report(rows())
