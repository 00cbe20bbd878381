"""The wording of a simulation."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from loopan.parameters import option
from loopan.render.document import Block, Document, Heading, Inline, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.estimates import (
    INTERVAL,
    SHARES,
    Answer,
    basis,
    cells,
    estimate,
    is_exact,
    kept_words,
    observed_record,
    observed_words,
    outlook,
    outlook_key,
    press_words,
    response_cells,
    response_record,
    share_record,
)
from loopan.sampling.drivers import Driver
from loopan.sampling.shares import Share
from loopan.sampling.simulation import Response, Simulation

_SHOWN = 8
_WIDEST_GRID = 16
_OUTCOMES = {
    "i": "fails criterion i",
    "ii": "fails criterion ii",
    "i only": "fails criterion i only",
    "ii only": "fails criterion ii only",
}
_SIDES = {
    "strength": "strong − weak",
    "presence": "present − absent",
    "sign": "positive − negative",
}


@document.register
def _document(result: Simulation) -> Document:
    title = f"Simulation of {result.model.title}" if result.model.title else "Simulation"
    # The first table is the one that CSV and pandas give, wherever it is shown.
    blocks: list[Block] = [replace(_stability_table(result), shown=False)]
    if result.press and result.kept:
        blocks += [*_pressed(result), Heading("Stability")]
    elif result.press:
        why = "stable draw matches the observations" if result.stable.count else "draw is stable"
        question = f"What happens when {press_words(result.press.items())}?"
        blocks.append(Paragraph(f"{question} There is no answer, for no {why}."))
    blocks += [*_stability(result), *_observations(result), *_each_press(result), *_drivers(result)]
    return Document(title, blocks)


def _pressed(result: Simulation) -> Iterator[Block]:
    answers = {x: Answer(result.response(x), result.proved(x)) for x in result.model.nodes}
    press = press_words(result.press.items())
    yield Paragraph(f"What happens when {press}? {outlook(answers)}")
    rows: list[list[Inline]] = []
    for name, answer in answers.items():
        share, *interval = cells(answer.commonest[1])
        interval = [None, None] if is_exact(answer, result.negligible) else interval
        rows.append([name, answer.way, share, *interval, answer.commonest_is_proved])
    columns = ["variable", "most often", "share", *INTERVAL, "sign proved"]
    yield Table("likeliest-responses", columns, rows, caption=f"In {kept_words(result)}")
    yield Paragraph(outlook_key())
    rows = [[name, *response_cells(answer.response)] for name, answer in answers.items()]
    yield Table("combined", ["variable", *SHARES], rows, shown=False)


def _stability_table(result: Simulation) -> Table:
    shares = {"stable": result.stable} | {
        words: result.failed[key] for key, words in _OUTCOMES.items() if key in result.failed
    }
    rows = [[name, share.count, *cells(share)] for name, share in shares.items()]
    return Table("stability", ["outcome", "draws", "share", *INTERVAL], rows)


def _stability(result: Simulation) -> Iterator[Block]:
    stable = result.stable
    yield Paragraph(
        f"Stable in {stable.count:,} of {stable.total:,} random draws: "
        f"an estimated {estimate(stable)}. {basis(result)}"
    )
    if stable.count < stable.total:
        yield _stability_table(result)
        yield Paragraph(
            "Criterion i fails where positive feedback wins, or nothing holds a variable in "
            "place. Where only criterion ii fails, long loops overcorrect and oscillations do "
            "not die down."
        )
    if not stable.count:
        yield Paragraph(
            "No draw is stable, so there are no responses. `loopan diagnose` says why; many "
            f"diagrams are meant to be read with {option('self_limit', True)}."
        )


def _observations(result: Simulation) -> Iterator[Block]:
    if (matching := result.matching) and matching.total:
        seen = observed_words([x for x in result.observations if x.press])
        yield Heading("Observations")
        yield Paragraph(
            (
                f"Observed: {seen}. ",
                f"{matching.count:,} of the {matching.total:,} stable draws match",
                f": a likelihood of {estimate(matching)}.",
                "" if matching.count else " No draw is left to give responses.",
                "" if matching.count else " The model or an observation may be wrong.",
            )
        )
    if result.causes and result.kept:
        seen = observed_words([x for x in result.observations if not x.press])
        rows = [[x, "up" if way > 0 else "down", *cells(p)] for x, way, p in result.causes]
        columns = ["pressed", "direction", "likelihood", *INTERVAL]
        possible = [row for row in rows if row[2]]
        yield Heading("Presses that could explain the observations")
        yield Paragraph(f"Observed: {seen}.{'' if possible else ' No single press gives that.'}")
        if possible:
            yield Table("likeliest-causes", columns, possible[:_SHOWN], index=2)
        yield Table("causes", columns, rows, index=2, shown=False)


def _each_press(result: Simulation) -> Iterator[Block]:
    if not (result.rises and result.kept):
        return
    nodes = result.model.nodes
    among = f"the {kept_words(result)}"
    if not result.press:
        yield Heading("Responses")
    pairs = {(x, pressed): result.response(x, pressed) for pressed in nodes for x in nodes}
    half = Share(result.kept // 2, result.kept)
    margin = f"{100 * max(half.high - half.share, half.share - half.low):.2g}"
    shown = not result.press and len(nodes) <= _WIDEST_GRID
    yield Table(
        "signs",
        ["Response of", *nodes],
        [[x, *(_sign(pairs[x, pressed]) for pressed in nodes)] for x in nodes],
        caption=f"The commonest response to pressing the column's variable up, and its share of "
        f"{among} (95% intervals reach about {margin} points either way, or less)",
        shown=shown,
    )
    if not shown and not result.press:
        yield Paragraph(
            f"The responses in {among} fill {len(nodes)} columns. Choose one with "
            f"{option('press')}, or see all with {option('table', 'signs')} or, with intervals, "
            f"{option('table', 'responses')}."
        )
    rows = [[pressed, x, *response_cells(response)] for (x, pressed), response in pairs.items()]
    yield Table("responses", ["pressed", "affected", *SHARES], rows, index=2, shown=False)


def _sign(response: Response) -> str:
    """The commonest sign. Its share is rounded down, so that 100% means every draw."""
    sign, share = max(zip("+−0", response, strict=True), key=lambda x: x[1].count)
    if sign == "0" and share.count == share.total:
        return "0"
    return f"{sign} {100 * share.count // share.total}%"


def _drivers(result: Simulation) -> Iterator[Block]:
    outcomes = {
        **result.drivers,
        **{f"{name} rises": drivers for name, drivers in result.response_drivers.items()},
    }
    if not outcomes:
        return
    yield Heading("Links that decide")
    clear = [
        [outcome, _names(x), _SIDES[x.aspect], *_effect(x)]
        for outcome, drivers in outcomes.items()
        for x in drivers[: _SHOWN if outcome in result.drivers else 2]
        if x.effect[1] > 0 or x.effect[2] < 0
    ]
    yield Paragraph(
        "The change in an outcome's share from the draws in which a link is weak (below its "
        "median), absent or negative to those in which it is strong, present or positive. Among "
        f"many links, one in twenty stands out by chance. {option('table', 'drivers')} lists all."
        if clear
        else "No link clearly changes an outcome in these draws."
    )
    columns = ["outcome", "link", "contrast", "change", *INTERVAL]
    if clear:
        yield Table("main-drivers", columns, clear, index=3)
    rows = [
        [outcome, _names(x), _SIDES[x.aspect], *_effect(x), cells(x.above)[0], cells(x.below)[0]]
        for outcome, drivers in outcomes.items()
        for x in drivers
    ]
    yield Table("drivers", [*columns, "above", "below"], rows, index=3, shown=False)


def _names(driver: Driver) -> str:
    return "; ".join(map(str, driver.links))


def _effect(driver: Driver) -> list[Inline]:
    digits = max(3, len(str(driver.above.total)) - 1)
    return [round(value, digits) for value in driver.effect]


@record.register
def _record(result: Simulation) -> dict[str, Any]:
    nodes = result.model.nodes
    data: dict[str, Any] = {
        "nodes": nodes,
        "draws": result.stable.total,
        "seed": result.seed,
        "distribution": result.distribution,
        "confidence": 0.95,
        "stable": share_record(result.stable),
        "failed": {key.replace(" ", "_"): share_record(x) for key, x in result.failed.items()},
        "observations": observed_record(result.observations),
        "matching": result.matching and share_record(result.matching),
        "kept": result.kept,
        "responses": None,
        "press": result.press,
        "combined": {x: response_record(result.response(x)) for x in nodes if result.press},
        "proved": {x: result.proved(x) for x in nodes if result.press and result.kept},
        "negligible": result.negligible,
        "causes": [{"variable": x, "sign": way, **share_record(p)} for x, way, p in result.causes],
        "drivers": {key: _driver_records(x) for key, x in result.drivers.items()},
        "response_drivers": {key: _driver_records(x) for key, x in result.response_drivers.items()},
    }
    if result.rises and result.kept:
        grid = [[result.response(x, pressed) for pressed in nodes] for x in nodes]
        data["responses"] = {
            way: {
                key: [[getattr(response[k], key) for response in row] for row in grid]
                for key in ("share", "low", "high")
            }
            for k, way in enumerate(Response._fields)
        }
    return data


def _driver_records(drivers: Iterable[Driver]) -> list[dict[str, Any]]:
    return [
        {
            "links": [{"source": link.source, "target": link.target} for link in x.links],
            "aspect": x.aspect,
            **dict(zip(("change", "low", "high"), x.effect, strict=True)),
            "above": share_record(x.above),
            "below": share_record(x.below),
        }
        for x in drivers
    ]
