"""The analyses that a report shows. One that is too large leaves its reason instead."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from loopan import counting, criteria, response, symbolic
from loopan.diagnosis import diagnose
from loopan.errors import LimitError
from loopan.model import Model
from loopan.parameters import option
from loopan.render.views.scenarios import presses_words
from loopan.sampling.experiments import amounts, several
from loopan.sampling.options import Settings, SimulationOptions, StrengthOptions
from loopan.sampling.plan import DRAWS, FEW, Plan, with_io
from loopan.sampling.scenario_runs import Scenarios, chosen_variables, run_scenarios
from loopan.sampling.scenario_sources import ScenariosLike, gather
from loopan.sampling.simulation import Simulation, simulate

MOST_DRAWS_UNASKED = 200_000

_WANTED = 500
_MOST_VARIABLES_FOR_MORE_DRAWS = 100


class Part(NamedTuple):
    """A section: its `result`, or else the `refusal` that says why it is missing."""

    title: str
    command: str
    result: Any
    refusal: str = ""


class Question(NamedTuple):
    """What the user asks of a model, in the arguments of `report`."""

    press: Settings
    scenario: ScenariosLike
    variables: str | Iterable[str]


@dataclass(frozen=True)
class Findings:
    """All that a report knows of its `model`."""

    model: Model
    certainty: criteria.Certainty
    variables: tuple[str, ...]
    """Those whose responses are shown, in their order."""
    scenarios: Scenarios | None
    uncertain: str
    """How the draws treat uncertain links."""
    simulation: Part
    diagnosis: Part
    stability: Part
    conditions: Part
    predictions: Part

    @property
    def parts(self) -> tuple[Part, ...]:
        """The sections, in the order of the page."""
        return self.diagnosis, self.stability, self.conditions, self.predictions, self.simulation

    @property
    def drawn(self) -> Simulation | None:
        """The draws that the answer rests on."""
        found: Simulation | None = self.simulation.result
        return found


def analyse(
    model: Model,
    question: Question,
    budget: dict[str, Any],
    options: SimulationOptions,
) -> Findings:
    """Run everything. Bad options and names are refused before any long work."""
    counting.Budget(**budget)
    plan = Plan(options)
    options = options | {"observe": plan.observe, "order": plan.order}  # iterators last only once
    variables = chosen_variables(question.variables, model.nodes)
    press = amounts(question.press, model.nodes, option("press"))
    named, read_notes = _scenarios(model, press, question.scenario)
    settled = with_io(model) if options["io"] else model
    certainty = criteria.certainty(settled)

    def draw(options: SimulationOptions) -> Scenarios | Simulation:
        if not named:
            return simulate(model, **options)
        return run_scenarios([model], named, variables, options, press=press)

    hopeless = certainty.status == criteria.Status.NEVER_STABLE
    simulation = _part("Simulation", "simulate", partial(_enough, draw, options, hopeless))
    scenarios = simulation.result if named else None
    if scenarios:
        drawn = _simulation(scenarios)
        simulation = simulation._replace(result=replace(drawn, notes=(*drawn.notes, *read_notes)))
    return Findings(
        model,
        certainty,
        variables,
        scenarios,
        options["uncertain"],
        simulation,
        _part("Diagnosis", "diagnose", partial(_diagnosed, model, options)),
        _part("Stability", "stability", partial(criteria.stability, settled, **budget)),
        _part("Conditions", "conditions", partial(symbolic.conditions, settled)),
        _part("Predictions", "press", partial(response.press, model, io=options["io"], **budget)),
    )


def _part(title: str, command: str, analysis: Callable[[], Any]) -> Part:
    try:
        return Part(title, f"loopan {command}", analysis())
    except LimitError as refusal:
        return Part(title, f"loopan {command}", None, str(refusal))


def _scenarios(
    model: Model, press: dict[str, float], given: ScenariosLike
) -> tuple[dict[str, dict[str, float]], list[str]]:
    """`press` and the `given` scenarios, or else the model's own; and how files were read."""
    sources = [given] if hasattr(given, "columns") else several(given)
    if press:
        sources.insert(0, {presses_words(press): press})
    if not sources and not model.scenarios:
        return {}, []
    return gather(sources, {model.title: model}, model.nodes)


def _simulation(result: Scenarios | Simulation) -> Simulation:
    return result if isinstance(result, Simulation) else result.simulations[result.models[0]]


def _enough(
    draw: Callable[[SimulationOptions], Scenarios | Simulation],
    options: SimulationOptions,
    hopeless: bool,
) -> Scenarios | Simulation:
    """The draws that were asked for. If their number was left open and few are kept, more."""
    result = draw(options)
    first = _simulation(result)
    fixed = any(x is not None for x in (options["draws"], options["until"], options["store"]))
    large = len(first.model) > _MOST_VARIABLES_FOR_MORE_DRAWS
    if fixed or large or first.kept >= FEW or (hopeless and not first.kept):
        return result
    needed = DRAWS * math.ceil(_WANTED / max(first.kept, 1))
    return draw(options | {"draws": min(needed, MOST_DRAWS_UNASKED)})


def _diagnosed(model: Model, options: SimulationOptions) -> Any:
    """Without its rules, which take longer to learn than all the rest of a report."""
    given: dict[str, Any] = dict(options)
    shared = {name: given[name] for name in (*StrengthOptions.__annotations__, "seed", "io")}
    return diagnose(model, draws=min(options["draws"] or DRAWS, DRAWS), rules=False, **shared)
