"""What the figure of simulated responses shows: its rows, columns, cells and small print."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product

from loopan.errors import InputError
from loopan.render import labels
from loopan.render.plots.share_cells import Cell
from loopan.render.plots.share_chart import Chart, Row
from loopan.render.views.estimates import (
    PROVED,
    Answer,
    basis,
    is_exact,
    kept_words,
    observed_words,
)
from loopan.render.views.scenarios import presses_words
from loopan.sampling import Scenarios, Simulation
from loopan.sampling.scenario_runs import chosen_variables

_MOST_SPELT_OUT = 6


def chart(result: Simulation | Scenarios, variables: str | Iterable[str]) -> Chart:
    """The chart of `result`, for some `variables` or else for all that it shows."""
    if isinstance(result, Simulation):
        return _of_simulation(result, chosen_variables(variables, result.model.nodes))
    known = list(dict.fromkeys(x for one in result.simulations.values() for x in one.model.nodes))
    return _of_scenarios(result, chosen_variables(variables or result.variables, known))


def _of_simulation(result: Simulation, variables: Sequence[str]) -> Chart:
    if not result.rises or not result.kept:
        cause = "they were not computed" if result.kept else "no draw was stable and kept"
        raise InputError(f"there are no responses to plot: {cause}")

    def cell(variable: str, pressed: str | None) -> Cell:
        answer = Answer(result.response(variable, pressed), result.proved(variable, pressed))
        amount = result.press.get(variable, 0) if pressed is None else variable == pressed
        return Cell(answer, is_exact(answer, result.negligible), amount)

    columns: Mapping[str, str | None] = {f"{x} up": x for x in result.model.nodes}
    if result.press:
        columns = {presses_words(result.press): None}
    rows = [Row(x, "", [cell(x, pressed) for pressed in columns.values()]) for x in variables]
    title = _titled(result, f"Responses estimated from {kept_words(result)}")
    return Chart(title, list(columns), rows, list(_small_print({"": result}, rows, result.notes)))


def _of_scenarios(result: Scenarios, variables: Sequence[str]) -> Chart:
    models, names = result.models, list(result.scenarios)
    first = result.simulations[models[0]]
    if not any(x.kept for x in result.simulations.values()):
        raise InputError("there are no responses to plot: no draw was stable and kept")

    def cell(variable: str, scenario: str, model: str) -> Cell:
        if (response := result.response(variable, scenario, model)) is None:
            return Cell(None)
        answer = Answer(response, result.proved(variable, scenario, model))
        amount = result.scenarios[scenario].get(variable, 0)
        return Cell(answer, is_exact(answer, first.negligible), amount)

    if len(models) > 1 and len(names) == 1:
        title, columns = f"Responses to {labels.shortened(names[0])}, by model", list(models)
        rows = [Row(x, "", [cell(x, names[0], model) for model in models]) for x in variables]
    else:
        title, columns = "Responses to each scenario, by model", names
        if len(models) == 1:
            title = _titled(first, f"Responses estimated from {kept_words(first)}")
        rows = [
            Row(x, model * (len(models) > 1), [cell(x, name, model) for name in names])
            for x, model in product(variables, models)
        ]
    # A press is spelt out unless the marks beside the bars say it all.
    spelt = [
        f"{name}: {presses_words(presses)}."
        for name, presses in result.scenarios.items()
        if any(x not in variables or abs(amount) != 1 for x, amount in presses.items())
    ]
    if len(spelt) > _MOST_SPELT_OUT:
        spelt = ["The triangles show neither the sizes of presses nor those on other variables."]
    small_print = [" ".join(spelt), *_small_print(result.simulations, rows, result.notes)]
    return Chart(title, columns, rows, small_print)


def _titled(simulation: Simulation, title: str) -> str:
    name = simulation.model.title
    return f"{labels.shortened(name, 60)}: {title}" if name else title


def _small_print(
    simulations: Mapping[str, Simulation], rows: Sequence[Row], notes: Sequence[str]
) -> Iterator[str]:
    """What the bars rest on, and all that was assumed."""
    first, *others = simulations.values()
    draws = "; ".join(
        f"{x.kept:,} of {x.stable.total:,}" + (f" in {name}" if others else "")
        for name, x in simulations.items()
    )
    kind = "were stable and matched the observations" if first.matching else "were stable"
    sentences = [f"Bars are shares of the random draws that {kind}: {draws}.", basis(first)]
    if seen := observed_words([x for x in first.observations if x.press]):
        sentences.append(f"Observed: {seen}.")
    if any(cell.proved is not None for row in rows for cell in row.cells):
        sentences.append(f"A proved sign holds {PROVED}.")
    yield " ".join(sentences)
    yield " ".join(notes)
