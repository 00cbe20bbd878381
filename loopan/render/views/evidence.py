"""The wording of the evidence for alternative models."""

from collections.abc import Iterator
from typing import Any

from loopan.parameters import option
from loopan.render.document import Block, Document, Heading, Inline, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.estimates import (
    INTERVAL,
    cells,
    observed_record,
    observed_words,
    press_words,
    share_record,
)
from loopan.sampling.evidence import Candidate, Evidence, Likelihood, beliefs, entropy


@document.register
def _document(result: Evidence) -> Document:
    return Document("Alternative models", [*_models(result), *_monitor(result)])


def _models(result: Evidence) -> Iterator[Block]:
    first = result.candidates[0].simulation
    totals = [x.simulation.stable.total for x in result.candidates]
    draws = " to ".join(f"{x:,}" for x in sorted({min(totals), max(totals)}))
    basis = f"Estimates from {draws} random draws of each model; seed {first.seed}"
    if not first.observations:
        rows = [[x.name, *cells(x.simulation.stable)] for x in result.candidates]
        yield Table("models", ["model", "stable", *INTERVAL], rows, caption=basis)
        return
    yield Paragraph(f"Observed: {observed_words(first.observations)}. {_answer(result)}")
    columns = ["model", "stable", "likelihood", *INTERVAL, "Bayes factor", "posterior"]
    rows = [_row(x, result.likelihood) for x in result.candidates]
    if unequal := len(set(result.priors.values())) > 1:
        columns.append("prior")
        for row, candidate in zip(rows, result.candidates, strict=True):
            row.append(_rounded(result.priors[candidate.name]))
    yield Table("models", columns, rows, caption=basis)
    if result.likelihood is Likelihood.ALL:
        meaning = (
            "The likelihood is the share of all draws that are stable and match, as in QPress, "
            "so that being often unstable counts against a model."
        )
    else:
        meaning = (
            "The likelihood is the share of stable draws that match; "
            f"{option('likelihood', 'all')} counts instability against a model, as QPress does."
        )
    yield Paragraph(
        f"{meaning} The Bayes factor is a model's likelihood over the highest. The posterior is "
        "its probability given the observations, "
        + ("starting from its prior." if unequal else "if all were equally probable before.")
    )


def _answer(result: Evidence) -> str:
    best, rival = result.candidates[:2]
    if best.posterior is None:
        possible = "" if all(result.priors.values()) else " with a prior above 0"
        return f"No stable draw of any model{possible} shows that, so none is favoured."
    ahead, behind = (result.likelihood.of(x.simulation) for x in (best, rival))
    first, second = (result.priors.get(x.name, 1) for x in (best, rival))
    if ahead and behind and behind.total and second * behind.high >= first * ahead.low:
        return "These draws do not separate the two most probable models."
    return f"The most probable model is: {best.name}."


def _row(candidate: Candidate, likelihood: Likelihood) -> list[Inline]:
    name, simulation, factor, posterior = candidate
    share = likelihood.of(simulation)
    weights = map(_rounded, (factor and factor[0], posterior))
    return [name, cells(simulation.stable)[0], *(cells(share) if share else [None] * 3), *weights]


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.3g}")


def _monitor(result: Evidence) -> Iterator[Block]:
    if not result.monitor:
        return
    press = press_words(result.candidates[0].simulation.press.items())
    doubt = entropy(beliefs(result.candidates, result.priors).values())
    yield Heading("What to monitor")
    yield Paragraph(
        f"Watch {result.monitor[0][0]} when {press}. The table estimates how much the direction of "
        "each response tells about the model, as mutual information. One bit settles an even "
        f"choice between two; settling which of these is right takes {doubt:.2f} bits."
        if result.monitor[0][1]
        else f"No response tells the models apart when {press}; try another press."
    )
    yield Table("monitor", ["variable", "bits"], [[x, round(y, 3)] for x, y in result.monitor])


@record.register
def _record(result: Evidence) -> dict[str, Any]:
    first = result.candidates[0].simulation
    return {
        "draws": first.stable.total,
        "seed": first.seed,
        "distribution": first.distribution,
        "confidence": 0.95,
        "press": first.press,
        "likelihood": result.likelihood.value,
        "observations": observed_record(first.observations),
        "models": [
            {
                "name": name,
                "stable": share_record(simulation.stable),
                "likelihood": (x := result.likelihood.of(simulation)) and share_record(x),
                "bayes_factor": factor and dict(zip(("value", "low", "high"), factor, strict=True)),
                "prior": result.priors.get(name),
                "posterior": posterior,
            }
            for name, simulation, factor, posterior in result.candidates
        ],
        "monitor": [{"variable": name, "bits": bits} for name, bits in result.monitor],
    }
