"""The wording of a simulation."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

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
from loopan.sampling.distributions import shape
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


def _estimate(share: Share) -> str:
    """A share in percent, with two digits of its interval's width."""
    digits = max(1 - math.floor(math.log10(100 * (share.high - share.low))), 0)
    value, low, high = (f"{100 * x:.{digits}f}%" for x in (share.share, share.low, share.high))
    return f"{value} (95% interval {low} to {high})"


@document.register
def _document(result: Simulation) -> Document:
    title = f"Simulation of {result.model.title}" if result.model.title else "Simulation"
    blocks = [*_stability(result), *_observations(result), *_responses(result), *_drivers(result)]
    return Document(title, blocks)


def _stability(result: Simulation) -> Iterator[Block]:
    stable = result.stable
    yield Paragraph(
        (
            f"Stable in {stable.count:,} of {stable.total:,} random draws",
            f": an estimated {_estimate(stable)}. Strengths are drawn from ",
            f"{shape(result.distribution).formula} unless a link says otherwise; ",
            f"the seed is {result.seed}.",
        )
    )
    shares = {"stable": stable} | {
        words: result.failed[key] for key, words in _OUTCOMES.items() if key in result.failed
    }
    rows = [[name, share.count, *cells(share)] for name, share in shares.items()]
    some_fail = stable.count < stable.total
    yield Table("stability", ["outcome", "draws", "share", *INTERVAL], rows, shown=some_fail)
    if some_fail:
        yield Paragraph(
            "Criterion i fails where feedback at some level is not negative. Where only "
            "criterion ii fails, long loops overcorrect and oscillations do not die down."
        )
    if not stable.count:
        yield Paragraph(
            "No draw is stable, so there are no responses. `loopan stability` says whether the "
            "model can ever be stable; many diagrams are meant to be read with --self-limit."
        )


def _observations(result: Simulation) -> Iterator[Block]:
    if (matching := result.matching) and matching.total:
        seen = observed_words([x for x in result.observations if x.press])
        yield Heading("Observations")
        yield Paragraph(
            (
                f"Observed: {seen}. ",
                f"{matching.count:,} of the {matching.total:,} stable draws match",
                f": a likelihood of {_estimate(matching)}.",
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


def _response_cells(response: Response) -> list[Inline]:
    return [cell for share in response for cell in cells(share)]


def _responses(result: Simulation) -> Iterator[Block]:
    if not (result.rises and result.kept):
        return
    nodes = result.model.nodes
    among = f"the {result.kept:,} {'matching' if result.matching else 'stable'} draws"
    columns = [f"{way}{end}" for way in Response._fields for end in ("", " low", " high")]
    yield Heading("Responses")
    if result.press:
        responses = {name: result.response(name) for name in nodes}
        yield Table(
            "likeliest-responses",
            ["variable", "most often", "share", *INTERVAL],
            [[name, *_likeliest(response)] for name, response in responses.items()],
            caption=f"When {press_words(result.press.items())}, in {among}",
        )
        rows = [[name, *_response_cells(response)] for name, response in responses.items()]
        yield Table("combined", ["variable", *columns], rows, shown=False)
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
            f"The responses in {among} fill {len(nodes)} columns. Choose a press with --press "
            "NAME, or see all with --table signs or, with intervals, --table responses."
        )
    rows = [[pressed, x, *_response_cells(response)] for (x, pressed), response in pairs.items()]
    yield Table("responses", ["pressed", "affected", *columns], rows, index=2, shown=False)


def _likeliest(response: Response) -> list[Inline]:
    way, share = max(zip(Response._fields, response, strict=True), key=lambda x: x[1].count)
    return [way, *cells(share)]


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
        "many links, one in twenty stands out by chance. --table drivers lists all."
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
        "combined": {
            x: {way: share_record(p) for way, p in result.response(x)._asdict().items()}
            for x in nodes
            if result.press
        },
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
