"""Stability and responses at random link strengths."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from loopan import running
from loopan.errors import InputError, listing, whole_number
from loopan.files import PathLike
from loopan.loading import ModelLike, load, load_directed
from loopan.model import Model, boundary
from loopan.parameters import option
from loopan.result import Result
from loopan.sampling.drivers import Driver
from loopan.sampling.experiments import Experiments, Observation, Settings
from loopan.sampling.graph import doomed
from loopan.sampling.pattern import Pattern, plain_lapack
from loopan.sampling.prior import Prior
from loopan.sampling.shares import Share
from loopan.sampling.tally import (
    MOST_DRAWS,
    Counts,
    Tally,
    checked_draws,
    chunk_rng,
    chunk_size,
)

DRAWS = 10_000
_DRAWS_PER_KEPT = 1000
_FEW = 100
_MOST_VARIABLES_FOR_BOTH = 16  # beyond, rounding blurs the last determinants of unstable draws


class Response(NamedTuple):
    """The shares of the kept draws in which a variable rises, falls and does not change."""

    rises: Share
    falls: Share
    unchanged: Share


@dataclass(frozen=True, repr=False)
class Simulation(Result):
    """What random strengths gave. Every share is an estimate and carries its 95% interval."""

    model: Model
    seed: int
    distribution: str
    stable: Share
    failed: Mapping[str, Share]
    """The draws that fail criterion ``i`` and ``ii only``, which together are the unstable ones;
    and, for up to 16 variables, ``ii`` and ``i only``."""
    press: Mapping[str, float]
    observations: tuple[Observation, ...]
    matching: Share | None
    """The stable draws that match the observations: the model's marginal likelihood."""
    kept: int
    """How many draws are stable and match the observations."""
    rises: tuple[tuple[int, ...], ...]
    """``rises[i][j]``: in how many kept draws variable i rises when j is pressed upwards. A last
    column holds the response to `press`, if any. Empty where responses were not computed."""
    falls: tuple[tuple[int, ...], ...]
    causes: tuple[tuple[str, int, Share], ...]
    """(variable, direction, likelihood) of each single press, for observations without one."""
    drivers: Mapping[str, tuple[Driver, ...]]
    """With `explain`, the links that decide whether a draw is ``stable`` and ``matching``."""
    response_drivers: Mapping[str, tuple[Driver, ...]]
    """With `explain`, the links that decide whether each variable rises under `press`."""
    notes: tuple[str, ...]

    def response(self, affected: str, pressed: str | None = None) -> Response:
        """How `affected` responds when `pressed` is pressed upwards, or else to `press`."""
        if not self.rises:
            raise InputError(self.model.direction_doubt or "responses were not computed")
        if pressed is None and not self.press:
            raise InputError("no press was simulated; name the pressed variable")
        i, j = self.model.index(affected), -1 if pressed is None else self.model.index(pressed)
        rises, falls = self.rises[i][j], self.falls[i][j]
        return Response(*(Share(x, self.kept) for x in (rises, falls, self.kept - rises - falls)))

    def __repr__(self) -> str:
        return f"<Simulation: {self.stable.count} of {self.stable.total} draws stable>"


def simulate(
    model: ModelLike,
    *,
    draws: int | None = None,
    until: int | None = None,
    seed: int = 0,
    distribution: str = "uniform",
    keep_strengths: bool = False,
    uncertain: str = "sample",
    order: Iterable[str] = (),
    io: bool = False,
    press: Settings = (),
    observe: Settings = (),
    explain: bool = False,
    responses: bool = True,
    negligible: float = 0.0,
    workers: int | None = None,
    scheduler: str | None = None,
    store: PathLike | None = None,
) -> Simulation:
    """Draw link strengths at random; count the stable draws and the signs of their responses.

    A draw is stable if every eigenvalue has a negative real part, and its responses are −A⁻¹.
    It is kept if it is stable and shows the responses in `observe`. There are `draws` draws
    (10,000 by default) or, with `until`, as many as it takes to keep that number, but no more
    than `draws` (then 1,000 times `until` by default).

    `distribution` is ``uniform``, ``weak``, ``moderate``, ``strong``, ``uniform_two_oom`` or
    ``beta(a,b)``; a link's own distribution and range come first. `keep_strengths` holds given
    strengths fixed. `uncertain` is ``sample``, ``present`` or ``absent``. `order` holds chains
    such as ``'a -> b < b -* a'``.

    `press` and `observe` map variables to signs, or hold texts such as
    ``'hare=+'``; an observation may name its own press, as in ``'hare=- when lynx=+'``.
    `io` takes the variables that no loop reaches as inputs, and those that reach none as outputs.
    `explain` ranks the links that decide each outcome. The result depends on `seed`, and never
    on `workers`, `scheduler` or `store`.

    Raymond et al. (2011), Journal of Applied Ecology 48: 181–191; Melbourne-Thomas et al. (2012),
    Ecological Monographs 82: 505–519.

    >>> result = simulate("grass *-> hare; hare *-> lynx; grass -* grass", draws=1000)
    >>> result.stable.share, result.response("hare", pressed="grass").unchanged.share
    (1.0, 1.0)
    """
    model = load_directed(model) if press or observe or order or explain or io else load(model)
    model = with_io(model) if io else model
    if (press or observe) and not responses:
        raise InputError("--press and --observe need responses; leave out --no-responses")
    if until is not None:
        until = checked_draws(until, option("until"))
    if draws is None:
        draws = min(until * _DRAWS_PER_KEPT, MOST_DRAWS) if until else DRAWS
    draws, seed = checked_draws(draws), whole_number(seed, option("seed"), 0)
    if until and until > draws:
        raise InputError(f"--until {until} cannot be reached in --draws {draws}")
    tally = Tally(
        model,
        Prior(model, distribution, keep_strengths, uncertain, order),
        Experiments(model, press, observe),
        draws=draws,
        seed=seed,
        responses=responses and not model.direction_doubt,
        explain=explain,
        negligible=negligible,
    )
    chunks = running.run(
        tally,
        tally.chunks,
        label=f"Drawing {'at most ' if until else ''}{draws:,} sets of strengths",
        identity={"command": "simulate", **tally.identity},
        workers=workers,
        scheduler=scheduler,
        store=store,
        threads=True,
    )
    with plain_lapack(len(model)), closing(chunks):
        counts = tally.total(chunks, until)
    notes = [*model.notes, *tally.prior.notes(), *_shortfall(counts, until)]
    if responses and model.direction_doubt:
        notes.append(f"No responses are given: {model.direction_doubt}")
    return summary(tally, counts, seed, notes)


def with_io(model: Model) -> Model:
    """`model` as ``--io`` takes it, with a note that says how."""
    inputs, outputs = boundary.inputs_and_outputs(model)
    apart = (*inputs, *outputs)
    note = f"Taken as inputs or outputs, with a self-effect of −1: {listing(apart)}."
    notes = (*model.notes, note if apart else boundary.NONE_FOUND)
    return boundary.settled(model, apart).replace(notes=notes)


def summary(tally: Tally, counts: Counts, seed: int, notes: Iterable[str]) -> Simulation:
    """The result that `counts` stand for."""
    model, experiments, splits = tally.model, tally.experiments, tally.splits
    draws, stable, kept = (int(counts[key]) for key in ("draws", "stable", "kept"))
    fails_i, both = int(counts["i"]), int(counts["both"])
    failed = {"i": fails_i, "ii only": draws - stable - fails_i}
    if len(model) <= _MOST_VARIABLES_FOR_BOTH:
        failed |= {"ii": failed["ii only"] + both, "i only": fails_i - both}
    columns = len(model) + bool(experiments.press)
    rises, falls = (
        tuple(tuple(row[:columns]) for row in counts[key].tolist()) if key in counts else ()
        for key in ("rises", "falls")
    )
    causes = [
        (name, way, Share(int(count), kept))
        for way, row in zip((1, -1), counts.get("causes", ()), strict=False)
        for name, count in zip(model.nodes, row, strict=True)
    ]
    drivers, response_drivers = {}, {}
    for outcome in ("stable", "matching"):
        if splits and f"{outcome} by link" in counts:
            drivers[outcome] = splits.drivers(counts[f"{outcome} by link"], 0)
    for i, name in enumerate(model.nodes):
        if splits and experiments.press and 0 < rises[i][-1] < kept:
            response_drivers[name] = splits.drivers(counts["rises by link"], i)
    return Simulation(
        model=model,
        seed=seed,
        distribution=tally.prior.distribution,
        stable=Share(stable, draws),
        failed={name: Share(count, draws) for name, count in failed.items()},
        press=dict(experiments.press),
        observations=experiments.observations,
        matching=Share(kept, stable) if experiments.filters else None,
        kept=kept,
        rises=rises,
        falls=falls,
        causes=tuple(sorted(causes, key=lambda cause: -cause[2].count)),
        drivers=drivers,
        response_drivers=response_drivers,
        notes=tuple(notes),
    )


def _shortfall(counts: Counts, until: int | None) -> Iterator[str]:
    draws, kept = int(counts["draws"]), int(counts["kept"])
    if until and kept < until:
        advice = f" About {until * draws // kept:,} are needed; raise --draws." if kept else ""
        yield f"Stopped after {draws:,} draws, with {kept:,} of the {until:,} wanted.{advice}"
    elif not until and "rises" in counts and 0 < kept < min(_FEW, draws):
        yield (
            f"The responses rest on only {kept} of the draws; "
            "`loopan simulate --until 1000` keeps on drawing."
        )


def stable_share(matrix: Sequence[Sequence[Any]], draws: int = DRAWS, seed: int = 0) -> Share:
    """The share of draws with the signs of `matrix` and U(0, 1) strengths that are stable.

    It equals ``simulate(matrix, ...).stable`` at a fraction of the cost per call.

    >>> stable_share([[-1, -1], [1, 0]], 100).share, stable_share([[0, -1], [1, 0]], 100).share
    (1.0, 0.0)
    """
    draws, seed = checked_draws(draws), whole_number(seed, option("seed"), 0)
    try:
        values = np.array(matrix, float, order="C")
    except (TypeError, ValueError) as error:
        raise InputError("the matrix must be square and hold numbers") from error
    if values.ndim != 2 or not 0 < len(values) == values.shape[1] or np.isnan(values).any():
        raise InputError("the matrix must be square and hold numbers")
    sources, targets = np.nonzero(values.T)
    signs, size = np.sign(values[targets, sources]), chunk_size(len(values), len(sources))
    if doomed(values):
        return Share(0, draws)
    pattern = Pattern(len(values), list(zip(targets.tolist(), sources.tolist(), strict=True)))
    stable = 0
    with plain_lapack(len(values)):
        for chunk, first in enumerate(range(0, draws, size)):
            entries = chunk_rng(seed, chunk).random((min(size, draws - first), len(signs)))
            entries *= signs
            stable += int(pattern.judge(entries).stable.sum())
    return Share(stable, draws)
