"""Which of several models the observations favour, and what to monitor to tell them apart."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np

from loopan import running
from loopan.errors import InputError, LimitError, listing, whole_number
from loopan.files import PathLike
from loopan.loading import ModelLike, load_directed
from loopan.model import Model
from loopan.parameters import option
from loopan.result import Result
from loopan.sampling.experiments import Experiments, Settings, several
from loopan.sampling.pattern import plain_lapack
from loopan.sampling.prior import Prior, optional_sets
from loopan.sampling.simulation import DRAWS, Simulation, summary, with_io
from loopan.sampling.tally import Tally, checked_draws

MOST_SETS = 8


class Candidate(NamedTuple):
    """One of the models that are weighed. The last two fields are None without evidence."""

    name: str
    simulation: Simulation
    """Its ``matching`` share is the marginal likelihood."""
    bayes_factor: tuple[float, float, float] | None
    """Its likelihood over the highest, and the ratios of the ends of their 95% intervals."""
    posterior: float | None
    """Its probability given the observations, if all models were equally likely before."""


@dataclass(frozen=True, repr=False)
class Evidence(Result):
    """Alternative models, the likeliest first. Every figure is an estimate from random draws."""

    candidates: tuple[Candidate, ...]
    monitor: tuple[tuple[str, float], ...]
    """Variables by the mutual information, in bits, between the model and their response."""
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Evidence: {len(self.candidates)} models>"


def weigh(
    *models: ModelLike,
    press: Settings = (),
    observe: Settings = (),
    draws: int = DRAWS,
    seed: int = 0,
    distribution: str = "uniform",
    keep_strengths: bool = False,
    uncertain: str = "sample",
    order: Iterable[str] = (),
    io: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    store: PathLike | None = None,
) -> Evidence:
    """Weigh alternative models against observed responses, and rank variables to monitor.

    One model alone stands for all its structures, with and without each uncertain link. A
    model's marginal likelihood is the share of its stable draws that match `observe`. Variables
    are ranked by the mutual information between the model and the sign of their response to
    `press`, given `observe`. The options are those of `simulate`, with `draws` for each model.

    Melbourne-Thomas et al. (2012), Ecological Monographs 82: 505–519.

    >>> chain = "grass *-> hare; grass -* grass"
    >>> weigh(chain, chain + "; hare -* hare", press="grass", draws=100).monitor
    (('grass', 1.0), ('hare', 0.0))
    """
    draws, seed = checked_draws(draws), whole_number(seed, option("seed"), 0)
    press, observe, order = (
        x if isinstance(x, Mapping) else several(x) for x in (press, observe, order)
    )
    if len(models) == 1 and isinstance(models[0], list | tuple):
        raise InputError("give the models one by one, as in weigh(first, second) or weigh(*models)")
    if len(models) == 1 and uncertain != "sample":
        raise InputError("--uncertain needs several models; one is weighed structure by structure")
    names, tallies, notes = [], [], []
    for name, model in _alternatives([load_directed(model) for model in models]):
        try:
            model = with_io(model) if io else model
            prior = Prior(model, distribution, keep_strengths, uncertain, order)
            experiments = Experiments(model, press, observe)
        except InputError as error:
            raise InputError(f"{name}: {error}" if len(models) > 1 else str(error)) from error
        if experiments.unexplained or not len(experiments.presses):
            raise InputError("say what was pressed, with --press or as in 'hare=- when lynx=+'")
        names.append(name)
        tallies.append(Tally(model, prior, experiments, draws=draws, seed=seed, responses=True))
        notes.append((*model.notes, *prior.notes()))
    most = max(len(tally.chunks) for tally in tallies)
    chunks = running.run(
        partial(_chunk, tallies, most),
        range(most * len(tallies)),
        label=f"Drawing strengths for {len(tallies)} models",
        identity={"command": "weigh", "models": [tally.identity for tally in tallies]},
        workers=workers,
        scheduler=scheduler,
        store=store,
        threads=True,
    )
    with plain_lapack(max(len(tally.model) for tally in tallies)), closing(chunks):
        simulations = [
            summary(tally, tally.total(filter(None, islice(chunks, most))), seed, own)
            for tally, own in zip(tallies, notes, strict=True)
        ]
    candidates = _ranked(names, simulations)
    return Evidence(candidates, _monitor(candidates), tuple(_notes(candidates, len(models) > 1)))


def _chunk(tallies: Sequence[Tally], most: int, task: int) -> dict[str, Any] | None:
    tally, chunk = tallies[task // most], task % most
    return tally(chunk) if chunk in tally.chunks else None


def _alternatives(models: Sequence[Model]) -> Iterator[tuple[str, Model]]:
    if len(models) > 1:
        titles = [model.title for model in models]
        for k, (title, model) in enumerate(zip(titles, models, strict=True), 1):
            yield title if title and titles.count(title) == 1 else f"model {k}", model
        return
    sets = optional_sets(models[0]) if models else []
    if not sets:
        raise InputError("there is nothing to weigh: give two models, or one with uncertain links")
    if len(sets) > MOST_SETS:
        raise LimitError(
            f"{len(sets)} uncertain links or pairs make 2^{len(sets)} structures, past the limit "
            f"of {2**MOST_SETS}; `loopan simulate --explain` weighs each uncertain link instead"
        )
    notes = models[0].notes
    if any(link.inclusion is not None for link in models[0].links):
        notes += ("Given chances of inclusion are not used: every structure starts equal.",)
    for present in product((False, True), repeat=len(sets)):
        links, kept = list(models[0].links), []
        for members, here in zip(sets, present, strict=True):
            for k in members:
                # An absent link stays, with no chance of inclusion, so that orderings still apply.
                links[k] = replace(links[k], inclusion=float(here))
                kept += [links[k]] * here
        name = f"with {'; '.join(map(str, kept))}" if kept else "without the uncertain links"
        yield name, models[0].replace(links=links, notes=notes)


def _ranked(names: Sequence[str], simulations: Sequence[Simulation]) -> tuple[Candidate, ...]:
    shares = [x.matching if x.matching and x.matching.total else None for x in simulations]
    best = max(filter(None, shares), key=lambda share: share.share, default=None)
    total = sum(share.share for share in shares if share)
    candidates = []
    for name, simulation, share in zip(names, simulations, shares, strict=True):
        if share and best and total:
            ratios = share.share / best.share, share.low / best.high, share.high / best.low
            factor = (1.0, 1.0, 1.0) if share is best else ratios
            candidates.append(Candidate(name, simulation, factor, share.share / total))
        else:
            candidates.append(Candidate(name, simulation, None, None))
    return tuple(sorted(candidates, key=lambda x: 1 if x.posterior is None else -x.posterior))


def _monitor(candidates: Sequence[Candidate]) -> tuple[tuple[str, float], ...]:
    alive = [x for x in candidates if x.simulation.kept and x.simulation.press]
    if len(alive) < 2:
        return ()
    weights = np.array([x.posterior or 1 / len(alive) for x in alive])
    bits = {}
    for name in alive[0].simulation.model.nodes:
        if all(name in x.simulation.model.nodes for x in alive):
            signs = np.array([[way.share for way in x.simulation.response(name)] for x in alive])
            gain = _entropy(weights @ signs) - weights @ [_entropy(row) for row in signs]
            bits[name] = abs(round(float(gain), 12))
    return tuple(sorted(bits.items(), key=lambda item: -item[1]))


def _entropy(shares: Iterable[float]) -> float:
    return -sum(share * math.log2(share) for share in shares if share)


def _notes(candidates: Sequence[Candidate], many: bool) -> Iterator[str]:
    owners: dict[str, list[str]] = {}
    for candidate in candidates:
        for note in candidate.simulation.notes:
            owners.setdefault(note, []).append(candidate.name)
    for note, names in owners.items():
        if many:
            yield note if len(names) == len(candidates) else f"{listing(names)}: {note}"
        elif not note.startswith("Uncertain"):
            yield note
    if never := [x.name for x in candidates if not x.simulation.stable.count]:
        yield f"Not weighed, since no draw is stable: {listing(never, 4)}."
    variables = [set(x.simulation.model.nodes) for x in candidates]
    apart = sorted(set.union(*variables) - set.intersection(*variables))
    if apart and candidates[0].simulation.press:
        yield f"Not in every model, and so not ranked for monitoring: {listing(apart)}."
