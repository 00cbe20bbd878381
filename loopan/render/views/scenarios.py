"""The wording of scenarios."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from loopan.errors import listing
from loopan.render.document import Block, Document, Heading, Inline, Items, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.estimates import (
    INTERVAL,
    PROVED,
    SHARES,
    Answer,
    basis,
    cells,
    interval,
    is_exact,
    observed_record,
    observed_words,
    outlook,
    outlook_key,
    percent,
    response_cells,
    response_record,
    share_record,
)
from loopan.sampling.scenario_runs import Scenarios
from loopan.sampling.simulation import Response

GAP = "n/a"

_MOST_IN_WORDS = 6
_SIGNS = {1: "+", -1: "−", 0: "0", None: None}

Answers = Mapping[tuple[str, str, str], Answer | None]


def answers(result: Scenarios) -> Answers:
    """The answer for each (variable, scenario, model), or None for a gap."""
    found = {}
    for model, scenario, variable in product(result.models, result.scenarios, result.variables):
        key = variable, scenario, model
        response = result.response(*key)
        found[key] = Answer(response, result.proved(*key)) if response else None
    return found


def presses_words(presses: Mapping[str, float]) -> str:
    """A scenario in few words: ``hare up and lynx down by 2``."""
    return listing(
        f"{name} {'up' if x > 0 else 'down'}" + ("" if abs(x) == 1 else f" by {abs(x):g}")
        for name, x in presses.items()
    )


@document.register
def _document(result: Scenarios) -> Document:
    found = answers(result)
    first = result.simulations[result.models[0]]
    named = len(result.models) > 1 or first.model.title
    title = f"Scenarios in {listing(result.models, 4)}" if named else "Scenarios"
    in_words = len(result.scenarios) * len(result.models) <= _MOST_IN_WORDS
    blocks: list[Block] = [_results(result, found)]
    if in_words:
        blocks.append(Items(list(_outlooks(result, found))))
    blocks.append(_summary(result, found))
    key = outlook_key() if in_words else f"A proved sign holds {PROVED}."
    blocks.append(Paragraph(key if all(found.values()) else f"{key} The notes explain each {GAP}."))
    rows = [[name, presses_words(presses)] for name, presses in result.scenarios.items()]
    blocks += [Heading("What was simulated")]
    blocks += [Table("scenarios", ["scenario", "presses"], rows, shown=not in_words)]
    return Document(title, [*blocks, *_draws(result)])


def _results(result: Scenarios, found: Answers) -> Table:
    """A row for each response, with every number: the table of CSV and pandas."""
    rows: list[list[Inline]] = []
    for (variable, scenario, model), answer in found.items():
        shares = response_cells(answer.response) if answer else [None] * len(SHARES)
        proved = answer.way if answer and answer.commonest_is_proved else None
        gap = None if answer else result.gap(variable, scenario, model)
        rows.append([model, scenario, variable, *shares, proved, gap])
    columns = ["model", "scenario", "variable", *SHARES, "proved", "gap"]
    return Table("results", columns, rows, index=3, shown=False)


def _outlooks(result: Scenarios, found: Answers) -> Iterator[Inline]:
    for (scenario, presses), model in product(result.scenarios.items(), result.models):
        known = {x: answer for x in result.variables if (answer := found[x, scenario, model])}
        words = outlook(known) or f"No answer: {result.gap(result.variables[0], scenario, model)}."
        where = f" in {model}" if len(result.models) > 1 else ""
        yield f"{scenario} ({presses_words(presses)}){where}. {words}"


def _summary(result: Scenarios, found: Answers) -> Table:
    """Variables down the side, and scenarios across; or models, if there is only one scenario."""
    models, names = result.models, list(result.scenarios)

    def cell(variable: str, scenario: str, model: str) -> str:
        return _cell(found[variable, scenario, model], result.simulations[model].negligible)

    if len(models) > 1 and len(names) == 1:
        labels, columns = ["variable"], list(models)
        rows = [[x, *(cell(x, names[0], model) for model in models)] for x in result.variables]
    else:
        labels, columns = ["variable", "model"][: min(len(models), 2)], names
        rows = [
            [*(x, model)[: len(labels)], *(cell(x, name, model) for name in names)]
            for x, model in product(result.variables, models)
        ]
    caption = (
        "The commonest response (+ rises, − falls, 0 no change), with its estimated share of the "
        "kept draws and a 95% interval"
    )
    return Table("summary", [*labels, *columns], rows, caption=caption, index=len(labels))


def _cell(answer: Answer | None, negligible: float) -> str:
    if answer is None:
        return GAP
    sign, share = answer.commonest
    if is_exact(answer, negligible):
        return f"{_SIGNS[sign]} proved"
    proof = f", never {_SIGNS[-answer.proved]}" if answer.proved else ""
    return f"{_SIGNS[sign]} {percent(share)}% ({interval(share)}){proof}"


def _draws(result: Scenarios) -> Iterator[Block]:
    first = result.simulations[result.models[0]]
    seen = observed_words(first.observations)
    kept = f"stable and shows what was observed: {seen}" if seen else "stable"
    yield Paragraph(f"{basis(first)} A draw is kept if it is {kept}.")
    rows = [
        [name, x.stable.total, x.kept, *cells(x.stable)] for name, x in result.simulations.items()
    ]
    yield Table("models", ["model", "draws", "kept", "stable", *INTERVAL], rows)


@record.register
def _record(result: Scenarios) -> dict[str, Any]:
    first = result.simulations[result.models[0]]
    return {
        "seed": first.seed,
        "distribution": first.distribution,
        "negligible": first.negligible,
        "confidence": 0.95,
        "observations": observed_record(first.observations),
        "scenarios": result.scenarios,
        "variables": result.variables,
        "models": [
            {
                "name": name,
                "draws": x.stable.total,
                "stable": share_record(x.stable),
                "matching": x.matching and share_record(x.matching),
                "kept": x.kept,
            }
            for name, x in result.simulations.items()
        ],
        "results": [
            {
                "model": model,
                "scenario": scenario,
                "variable": variable,
                **(response_record(answer.response) if answer else dict.fromkeys(Response._fields)),
                "proved": answer.proved if answer else None,
                "gap": None if answer else result.gap(variable, scenario, model),
            }
            for (variable, scenario, model), answer in answers(result).items()
        ],
    }
