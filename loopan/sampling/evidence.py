"""Which of several models the observations favour, and what to monitor to tell them apart."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from itertools import product
from typing import NamedTuple, Unpack

import numpy as np

from loopan.errors import InputError, LimitError, listing, unknown
from loopan.loading import ModelLike
from loopan.model import Model
from loopan.parameters import option
from loopan.result import Result
from loopan.sampling import alternatives
from loopan.sampling.experiments import several
from loopan.sampling.options import Settings, SimulationOptions, spelt_out
from loopan.sampling.plan import Plan
from loopan.sampling.prior import optional_sets
from loopan.sampling.shares import Share
from loopan.sampling.simulation import Simulation, summary

MOST_SETS = 8

Weights = Mapping[str, float] | Iterable[float | str] | str


class Likelihood(StrEnum):
    """The draws among which the matching ones are counted."""

    STABLE = "stable"
    ALL = "all"

    def of(self, simulation: Simulation) -> Share | None:
        """The likelihood of a model, if there are observations."""
        if simulation.matching and self is Likelihood.ALL:
            return Share(simulation.kept, simulation.stable.total)
        return simulation.matching


class Candidate(NamedTuple):
    """One of the models that are weighed. The last two fields are None without evidence."""

    name: str
    simulation: Simulation
    bayes_factor: tuple[float, float, float] | None
    """Its likelihood over the highest, and the ratios of the ends of their 95% intervals."""
    posterior: float | None
    """Its probability given the observations."""


@dataclass(frozen=True, repr=False)
class Evidence(Result):
    """Alternative models, the most probable first. Every figure is an estimate from random draws.

    Parameters
    ----------
    candidates : tuple of Candidate
        Each model with its simulation, Bayes factor and posterior probability.
    monitor : tuple of (str, float)
        Variables by the mutual information, in bits, between the model and their response.
    notes : tuple of str
        What was assumed.
    priors : mapping of str to float
        The probability of each model before the observations.
    likelihood : {"stable", "all"}
        The draws among which the matching ones were counted.

    Examples
    --------
    >>> weigh("a -* a; a -> b; b -* b", "a -* a; a -* b; b -* b", observe="b=- when a").priors
    {'model 1': 0.5, 'model 2': 0.5}
    """

    candidates: tuple[Candidate, ...]
    monitor: tuple[tuple[str, float], ...]
    notes: tuple[str, ...]
    priors: Mapping[str, float] = field(default_factory=dict)
    likelihood: Likelihood = Likelihood.STABLE

    def __repr__(self) -> str:
        return f"<Evidence: {len(self.candidates)} models>"


@spelt_out
def weigh(
    *models: ModelLike,
    press: Settings = (),
    prior: Weights = (),
    likelihood: str = "stable",
    **options: Unpack[SimulationOptions],
) -> Evidence:
    """Weigh alternative models against observed responses, and rank variables to monitor.

    Variables are ranked by the mutual information between the model and the sign of their
    response to `press`, given `observe`.

    Parameters
    ----------
    *models : Model, path or str
        One model alone stands for all its structures, with and without each uncertain link.
    prior : iterable of float, or mapping of str to float
        How probable each model is beforehand, in order or by name. Only the ratios matter.
        By default all are equal.
    likelihood : {"stable", "all"}
        A model's likelihood is the share that match `observe` of its stable draws, or of all its
        draws. With ``all``, as in QPress, being often unstable counts against a model.
    press, observe, draws, until, seed, distribution, keep_strengths, uncertain, order, io
        As in `simulate`, for each model.
    negligible, workers, scheduler, store
        As in `simulate`.

    Returns
    -------
    Evidence

    References
    ----------
    Melbourne-Thomas et al. (2012), Ecological Monographs 82: 505–519.

    Examples
    --------
    >>> chain = "grass *-> hare; grass -* grass"
    >>> weigh(chain, chain + "; hare -* hare", press="grass", draws=100).monitor
    (('grass', 1.0), ('hare', 0.0))
    """
    plan, many = Plan(options), len(models) > 1
    press = press if isinstance(press, Mapping) else several(press)
    if likelihood not in list(Likelihood):
        raise unknown("choice", likelihood, map(str, Likelihood), option("likelihood"))
    if not many and options["uncertain"] != "sample":
        raise InputError(
            f"{option('uncertain')} needs several models; one is weighed structure by structure"
        )
    given = alternatives.loaded(models, "weigh")
    named = alternatives.by_name(given) if many else dict(_structures(given))
    priors = _priors(prior, list(named))
    tallies = []
    for name, model in named.items():
        with alternatives.blaming(name, many):
            tallies.append(plan.tally(model, press))
    if tallies[0].experiments.unexplained or not len(tallies[0].experiments.presses):
        raise InputError(
            f"say what was pressed, with {option('press')} or as in 'hare=- when lynx=+'"
        )
    totals = plan.run(tallies, {"command": "weigh", "models": [x.identity for x in tallies]})
    simulations = {
        name: summary(tally, counts, plan.notes(tally, counts))
        for name, tally, counts in zip(named, tallies, totals, strict=True)
    }
    candidates = _ranked(simulations, priors, Likelihood(likelihood))
    notes = tuple(_notes(simulations, Likelihood(likelihood), many))
    return Evidence(candidates, _monitor(candidates, priors), notes, priors, Likelihood(likelihood))


def _structures(models: Sequence[Model]) -> Iterator[tuple[str, Model]]:
    sets = optional_sets(models[0]) if models else []
    if not sets:
        raise InputError("there is nothing to weigh: give two models, or one with uncertain links")
    if len(sets) > MOST_SETS:
        raise LimitError(
            f"{len(sets)} uncertain links or pairs make 2^{len(sets)} structures, past the limit "
            f"of {2**MOST_SETS}; simulate with {option('explain', True)} weighs each uncertain link"
        )
    notes = models[0].notes
    if any(link.inclusion is not None for link in models[0].links):
        notes += ("Given chances of inclusion are not used as prior probabilities.",)
    for present in product((False, True), repeat=len(sets)):
        links, kept = list(models[0].links), []
        for members, here in zip(sets, present, strict=True):
            for k in members:
                # An absent link stays, with no chance of inclusion, so that orderings still apply.
                links[k] = replace(links[k], inclusion=float(here))
                kept += [links[k]] * here
        name = f"with {'; '.join(map(str, kept))}" if kept else "without the uncertain links"
        yield name, models[0].replace(links=links, notes=notes)


def _priors(given: Weights, names: Sequence[str]) -> dict[str, float]:
    """The prior probability of each model, from weights in order, by name or as ``name=weight``."""
    place = option("prior")
    pairs = list(given.items()) if isinstance(given, Mapping) else list(_named(given, names))
    weights = dict.fromkeys([] if pairs else names, 1.0)
    for name, value in pairs:
        if name not in names:
            raise unknown("model", name, names, place)
        if name in weights:
            raise InputError(f"{place}: {name!r} is given twice")
        try:
            weights[name] = float(value)
        except (TypeError, ValueError, OverflowError):
            weights[name] = math.nan
        if not 0 <= weights[name] < 1e100:
            raise InputError(f"{place}: expected a number, 0 or more, not {value!r}")
    if missing := [name for name in names if name not in weights]:
        raise InputError(f"{place}: give one for every model; there is none for {listing(missing)}")
    if not (total := sum(weights.values())):
        raise InputError(f"{place}: at least one must be above 0")
    return {name: weights[name] / total for name in names}


def _named(given: Weights, names: Sequence[str]) -> Iterator[tuple[str, float | str]]:
    texts = [str(item) for item in several(given)]
    if any("=" in text for text in texts):
        for name, _, value in (text.rpartition("=") for text in texts):
            yield name.strip(), value
    elif values := [value for text in texts for value in text.split(",")]:
        if len(values) != len(names):
            raise InputError(
                f"{option('prior')}: expected {len(names)} numbers, not {len(values)}, "
                f"for {listing(map(repr, names))} in that order"
            )
        yield from zip(names, values, strict=True)


def _ranked(
    simulations: Mapping[str, Simulation], priors: Mapping[str, float], likelihood: Likelihood
) -> tuple[Candidate, ...]:
    shares = {name: x for name, y in simulations.items() if (x := likelihood.of(y)) and x.total}
    best = max(shares.values(), key=lambda share: share.share, default=None)
    total = sum(priors[name] * share.share for name, share in shares.items())
    candidates = []
    for name, simulation in simulations.items():
        if (share := shares.get(name)) and best and total:
            ratios = share.share / best.share, share.low / best.high, share.high / best.low
            factor = (1.0, 1.0, 1.0) if share is best else ratios
            posterior = priors[name] * share.share / total
            candidates.append(Candidate(name, simulation, factor, posterior))
        else:
            candidates.append(Candidate(name, simulation, None, None))
    return tuple(sorted(candidates, key=lambda x: 1 if x.posterior is None else -x.posterior))


def beliefs(candidates: Sequence[Candidate], priors: Mapping[str, float]) -> dict[str, float]:
    """How probable each model is that has kept draws, and is not ruled out beforehand."""
    alive = [x for x in candidates if x.simulation.kept and priors[x.name]]
    weights = {x.name: x.posterior or priors[x.name] for x in alive}
    return {name: weight / sum(weights.values()) for name, weight in weights.items()}


def _monitor(
    candidates: Sequence[Candidate], priors: Mapping[str, float]
) -> tuple[tuple[str, float], ...]:
    chances = beliefs(candidates, priors)
    alive = [x.simulation for x in candidates if x.name in chances and x.simulation.press]
    if len(alive) < 2:
        return ()
    weights = np.array(list(chances.values()))
    bits = {}
    for name in alive[0].model.nodes:
        if all(name in x.model.nodes for x in alive):
            signs = np.array([[way.share for way in x.response(name)] for x in alive])
            gain = entropy(weights @ signs) - weights @ [entropy(row) for row in signs]
            bits[name] = abs(round(float(gain), 12))
    return tuple(sorted(bits.items(), key=lambda item: -item[1]))


def entropy(shares: Iterable[float]) -> float:
    """In bits (Shannon 1948)."""
    return -sum(share * math.log2(share) for share in shares if share)


def _notes(
    simulations: Mapping[str, Simulation], likelihood: Likelihood, many: bool
) -> Iterator[str]:
    # Within one structure, no link is uncertain.
    yield from alternatives.merged(
        {
            name: [note for note in x.notes if many or not note.startswith("Uncertain")]
            for name, x in simulations.items()
        }
    )
    if never := [name for name, x in simulations.items() if not x.stable.count]:
        fate = "Not weighed" if likelihood is Likelihood.STABLE else "Ruled out"
        yield f"{fate}, since no draw is stable: {listing(never, 4)}."
    variables = [set(x.model.nodes) for x in simulations.values()]
    apart = sorted(set.union(*variables) - set.intersection(*variables))
    if apart and any(x.press for x in simulations.values()):
        yield f"Not in every model, and so not ranked for monitoring: {listing(apart)}."
