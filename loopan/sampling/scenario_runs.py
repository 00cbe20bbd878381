"""Named scenarios, run on one model or several, and all on one set of draws for each."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Unpack

from loopan.errors import InputError, listing, unknown
from loopan.files import PathLike
from loopan.loading import ModelLike, titled
from loopan.model import Model
from loopan.model.lists import items
from loopan.parameters import option
from loopan.result import Result
from loopan.sampling import alternatives, scenario_sources
from loopan.sampling.experiments import several
from loopan.sampling.kept_draws import KeptDraws, Source, check_file
from loopan.sampling.options import Settings, SimulationOptions, spelt_out
from loopan.sampling.plan import Plan
from loopan.sampling.scenario_sources import ScenariosLike
from loopan.sampling.simulation import Response, Simulation, summary
from loopan.sampling.tally import Counts, Tally

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Scenarios(Result):
    """How each variable responds to each scenario in each model.

    Parameters
    ----------
    scenarios : mapping of str to mapping
        The presses of each scenario, from a variable to its signed amount.
    variables : tuple of str
        Those that tables and figures show, in their order.
    simulations : mapping of str to Simulation
        The draws of each model, by its name: how many were stable, and how many were kept.
    notes : tuple of str
        What was assumed.

    Examples
    --------
    >>> result = scenarios("grass *-> hare; grass -* grass", scenario="cull: hare=-", draws=100)
    >>> result.response("grass", "cull").rises.share, result.proved("grass", "cull")
    (1.0, 1)
    """

    scenarios: Mapping[str, Mapping[str, float]]
    variables: tuple[str, ...]
    simulations: Mapping[str, Simulation]
    notes: tuple[str, ...]
    _counts: Mapping[tuple[str, str], Mapping[str, tuple[int, int]]]
    """For each model and scenario that it can run: how often each variable rose and fell."""
    _sources: Sequence[Source] = field(compare=False)

    @property
    def models(self) -> tuple[str, ...]:
        """The names of the models: titles, or else the names of their files, or ``model 2``."""
        return tuple(self.simulations)

    def gap(self, variable: str, scenario: str, model: str | None = None) -> str:
        """Why there is no response of `variable` to `scenario`; empty if there is one."""
        simulation = self.simulations[self._model(model)]
        if scenario not in self.scenarios:
            raise unknown("scenario", scenario, self.scenarios)
        if variable not in simulation.model.nodes:
            if variable not in (known := _variables(x.model for x in self.simulations.values())):
                raise unknown("variable", variable, known)
            return f"the model lacks {variable}"
        if lacking := [x for x in self.scenarios[scenario] if x not in simulation.model.nodes]:
            return f"the model lacks {listing(lacking)}"
        if not simulation.stable.count:
            return "no draw is stable"
        return "" if simulation.kept else "no stable draw matches the observations"

    def response(self, variable: str, scenario: str, model: str | None = None) -> Response | None:
        """The shares in which `variable` rises, falls and stays; None where there is a `gap`."""
        if self.gap(variable, scenario, model):
            return None
        model = self._model(model)
        return Response.of(*self._counts[model, scenario][variable], self.simulations[model].kept)

    def proved(self, variable: str, scenario: str, model: str | None = None) -> int | None:
        """The sign of that response if it is proved the same in every stable draw, or else None.

        A proof holds at all strengths, and however unknown and uncertain links turn out.
        """
        if self.gap(variable, scenario, model):
            return None
        return self.simulations[self._model(model)]._proofs.sign(variable, self.scenarios[scenario])

    def kept_draws(self) -> "pd.DataFrame":
        """A row for each kept draw: the signed strength of each link, and then the responses."""
        return KeptDraws(self._sources).frame()

    def _model(self, name: str | None) -> str:
        if name is None and len(self.simulations) > 1:
            raise InputError(f"name one of the models: {listing(map(repr, self.models))}")
        if name is not None and name not in self.simulations:
            raise unknown("model", name, self.models)
        return self.models[0] if name is None else name

    def __repr__(self) -> str:
        return f"<Scenarios: {listing(self.scenarios, 3)}, in {listing(self.models, 3)}>"


@spelt_out
def scenarios(
    *models: ModelLike,
    scenario: ScenariosLike = (),
    variables: str | Iterable[str] = (),
    save_draws: PathLike | None = None,
    **options: Unpack[SimulationOptions],
) -> Scenarios:
    """Estimate how variables respond to named sets of presses, in one model or in several.

    All scenarios share a model's draws, which are those of `simulate` with the same options.
    `plot` turns the result into a figure.

    Parameters
    ----------
    *models : Model, path or str
        Alternative models. What one of them lacks is a marked gap in the result.
    scenario : str, path, mapping, data frame, or an iterable of these
        Text such as ``"cull: fox=- and hare=+"``, the name of a scenario in a model's file, a
        spreadsheet of scenarios, or ``{"cull": {"fox": -1}}``. By default, the models' own.
    variables : iterable of str
        The variables to show, in this order. By default all.
    save_draws, observe, draws, until, seed, distribution, keep_strengths, uncertain, order, io
        As in `simulate`, for each model. Each observation names its own press.
    negligible, workers, scheduler, store
        As in `simulate`.

    Returns
    -------
    Scenarios

    References
    ----------
    Raymond et al. (2011), Journal of Applied Ecology 48: 181–191.
    Melbourne-Thomas et al. (2012), Ecological Monographs 82: 505–519.

    Examples
    --------
    >>> chain = "grass *-> hare; hare *-> lynx; grass -* grass; lynx -* lynx"
    >>> result = scenarios(chain, scenario=["rain: grass=+", "both: grass=+ and lynx=+"])
    >>> result.proved("hare", "rain"), round(result.response("hare", "both").rises.share, 1)
    (1, 0.5)
    """
    return run_scenarios(models, scenario, variables, options, save_draws=save_draws)


def run_scenarios(
    models: Sequence[ModelLike],
    scenario: ScenariosLike,
    variables: str | Iterable[str],
    options: SimulationOptions,
    *,
    save_draws: PathLike | None = None,
    press: Settings = (),
) -> Scenarios:
    """`scenarios`, where an observation that names no press of its own followed `press`."""
    plan = Plan(options)
    check_file(save_draws, options["store"])
    if not models:
        raise InputError("give at least one model")
    loaded = alternatives.loaded(models, "scenarios")
    named = alternatives.by_name(list(map(titled, loaded, models)))
    known = _variables(loaded)
    presses, read_notes = scenario_sources.gather(scenario, named, known)
    shown = chosen_variables(variables, known)
    runnable, tallies = {}, {}
    for name, model in named.items():
        runnable[name] = {x: y for x, y in presses.items() if y.keys() <= set(model.nodes)}
        with alternatives.blaming(name, len(named) > 1):
            tallies[name] = plan.tally(model, press, others=runnable[name].values())
        if unexplained := tallies[name].experiments.unexplained:
            raise InputError(
                f"{option('observe')}: say which press the response of "
                f"{unexplained[0].variable!r} followed, as in 'hare=- when lynx=+'"
            )
    identity = {"command": "scenarios", "models": [x.identity for x in tallies.values()]}
    totals = dict(zip(named, plan.run(list(tallies.values()), identity), strict=True))
    simulations, sources = {}, []
    counts: dict[tuple[str, str], dict[str, tuple[int, int]]] = {}
    for name, tally in tallies.items():
        simulations[name] = summary(tally, totals[name], plan.notes(tally, totals[name]))
        places = map(tally.experiments.column, tally.experiments.others)
        columns = dict(zip(runnable[name], places, strict=True))
        counts |= {(name, x): _moves(tally, totals[name], j) for x, j in columns.items()}
        sources.append(_source(name, tally, simulations[name].kept, columns, shown))
    if save_draws is not None:
        KeptDraws(sources).save(save_draws)
    own = alternatives.merged({name: [*x.notes, *_emptiness(x)] for name, x in simulations.items()})
    notes = (*read_notes, *own, *_lacking(named, presses, shown))
    return Scenarios(presses, shown, simulations, notes, counts, sources)


def chosen_variables(given: str | Iterable[str], known: Sequence[str]) -> tuple[str, ...]:
    """The variables that were asked for, in their order, or else all that are `known`."""
    chosen = [name for text in several(given) for name in items(str(text), known)]
    for k, name in enumerate(chosen):
        if name not in known:
            raise unknown("variable", name, known, option("variables"))
        if name in chosen[:k]:
            raise InputError(f"{option('variables')}: {name!r} is listed twice")
    return tuple(chosen or known)


def _variables(models: Iterable[Model]) -> list[str]:
    return list(dict.fromkeys(name for model in models for name in model.nodes))


def _moves(tally: Tally, counts: Counts, column: int) -> dict[str, tuple[int, int]]:
    rises, falls = (counts[key][:, column].tolist() for key in ("rises", "falls"))
    return dict(zip(tally.model.nodes, zip(rises, falls, strict=True), strict=True))


def _source(
    name: str, tally: Tally, kept: int, columns: Mapping[str, int], shown: Sequence[str]
) -> Source:
    rows = {x: tally.model.index(x) for x in shown if x in tally.model.nodes}
    places = {f"response of {x} to {y}": (i, columns[y]) for y in columns for x, i in rows.items()}
    return Source(name, tally, kept, places)


def _lacking(
    models: Mapping[str, Model], presses: Mapping[str, Mapping[str, float]], shown: Sequence[str]
) -> Iterator[str]:
    owners: dict[tuple[str, str], list[str]] = {}
    for name, model in models.items():
        nodes = set(model.nodes)
        missing = [x for x in shown if x not in nodes]
        skipped = [x for x, press in presses.items() if press.keys() - nodes]
        for what, names in (
            ("Variables missing from", missing),
            ("Scenarios that press a variable missing from", skipped),
        ):
            if names:
                owners.setdefault((what, listing(names)), []).append(name)
    yield from (f"{what} {listing(who)}: {names}." for (what, names), who in owners.items())


def _emptiness(simulation: Simulation) -> Iterator[str]:
    if not simulation.stable.count:
        yield (
            "No draw is stable, so there are no responses. `loopan diagnose` says why; many "
            f"diagrams are meant to be read with {option('self_limit', True)}."
        )
    elif not simulation.kept:
        yield "No stable draw matches the observations, so there are no responses."
