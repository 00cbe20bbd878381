"""`loopan diagnose` on ten research models, from their Dia files: time, memory and quality.

Every variable limits itself and uncertain links are present. The targets for quality are what a
simpler method reached on 1,500 to 3,000 draws: five rules that each ask a few variables, taken
alone, for negative overall feedback, and links removed one by one. A target counts as met within
two of its own standard errors. On random webs that method is run here, and both are scored by
eigenvalues on the same fresh draws.
"""

import json
import math
from collections.abc import Iterator
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
import sympy

from benchmarks.measure import MODELS, Row, loopan, report, warm
from loopan import Model, diagnose, load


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
    """Four rows for each model, one for the quick diagnosis, and two for each random web."""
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
    for size in range(6, 11):
        yield from _random_web(size)


def _random_web(size: int) -> Iterator[Row]:
    rng, signs = np.random.default_rng(size), -np.eye(size, dtype=int)
    pairs = [(1, -1)] * 6 + [(-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)]
    for i, j in combinations(range(size), 2):
        if rng.random() < 3.5 / size:
            signs[j, i], signs[i, j] = pairs[rng.integers(len(pairs))]
    result = diagnose(Model.from_matrix(signs.tolist()))
    learn, fresh = (signs * rng.random((count, size, size)) for count in (_TARGET_DRAWS, 4000))

    symbols = [f"a_{i + 1}_{j + 1}" for i in range(size) for j in range(size)]
    rules = sympy.lambdify(symbols, [sympy.sympify(rule.expression) for rule in result.rules])
    ours = (np.array(rules(*np.abs(fresh).reshape(len(fresh), -1).T)) > 0).all(axis=0)
    theirs = np.all([_holds(fresh, part) for part in _simple_rules(signs, learn)], axis=0)
    target, found = _balanced(np.array([theirs, ours]), _stable(fresh))
    yield _shares(f"random web of {size}: balanced accuracy", [round(target, 3)], [found])

    masks = [np.ones_like(signs)]
    for _ in result.remedies:
        cuts = [_cut(masks[-1], [link]) for link in np.argwhere(signs * masks[-1]).tolist()]
        masks.append(max(cuts, key=lambda mask: _stable(learn[:500] * mask).mean()))
    targets = [round(float(_stable(fresh * mask).mean()), 3) for mask in masks[1:]]
    index = result.model.index
    chosen = [[[index(x.target), index(x.source)] for x in y.remove] for y in result.remedies]
    after = [float(_stable(fresh * _cut(masks[0], links)).mean()) for links in chosen]
    yield _shares(f"random web of {size}: stable after removing links", targets, after)


def _simple_rules(signs: np.ndarray, draws: np.ndarray) -> Iterator[tuple[int, ...]]:
    """Five sets of variables, chosen one by one, whose overall feedback has at most 12 terms."""
    parts = [
        part
        for count in range(2, 6)
        for part in combinations(range(len(signs)), count)
        if sum(signs[part, other].all() for other in permutations(part)) <= 12
    ]
    holds, stable = np.array([_holds(draws, part) for part in parts]), _stable(draws)
    for _ in range(5):
        best = _balanced(holds, stable).argmax()
        holds &= holds[best]
        yield parts[best]


def _holds(draws: np.ndarray, part: tuple[int, ...]) -> np.ndarray:
    return np.linalg.det(-draws[:, part][:, :, part]) > 0


def _stable(draws: np.ndarray) -> np.ndarray:
    return np.linalg.eigvals(draws).real.max(axis=1) < -1e-12


def _balanced(predictions: np.ndarray, stable: np.ndarray) -> np.ndarray:
    return (predictions[:, stable].mean(axis=1) + 1 - predictions[:, ~stable].mean(axis=1)) / 2


def _cut(mask: np.ndarray, links: list[list[int]]) -> np.ndarray:
    """`mask` without `links`, each a row and a column. Self-limitation stays."""
    mask = mask.copy()
    for row, column in links:
        mask[row, column] = row == column
    return mask


def _shares(what: str, targets: list[float], found: list[float]) -> Row:
    # A target of 1 is an estimate too, so no standard error is taken as less than one draw.
    errors = [max(math.sqrt(x * (1 - x) / _TARGET_DRAWS), 1 / _TARGET_DRAWS) for x in targets]
    floors = [x - 2 * error for x, error in zip(targets, errors, strict=True)]
    met = all(max(found[: k + 1], default=0) >= floor for k, floor in enumerate(floors))
    return f"… {what}", ", ".join(map(str, targets)), ", ".join(f"{x:.3f}" for x in found), met


if __name__ == "__main__":
    report(rows())
