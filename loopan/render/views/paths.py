"""The paths behind a prediction."""

from collections.abc import Iterator
from typing import Any

from loopan.parameters import option
from loopan.render.document import Block, Document, Heading, Inline, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.responses import (
    MEANINGLESS,
    OUTCOMES,
    balance,
    conditional_record,
    count_record,
    counts,
    dependence,
    scope,
    sign_mark,
    titled,
)
from loopan.response import Path, Paths

_COLUMNS = ("Path", "Sign", "Complementary feedback", "Net effect", "Terms", "Weight")


@record.register
def _(result: Paths) -> dict[str, Any]:
    return {
        "source": result.source,
        "target": result.target,
        "prediction": count_record(result.prediction),
        "certain": result.certain,
        "conditional": result.conditional and conditional_record(result.conditional),
        "paths": [_path_record(path) for path in result.paths],
        "complete": result.complete,
        "rest": count_record(result.rest),
        "meaningful": result.meaningful,
    }


def _path_record(path: Path) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "nodes": path.nodes,
        "sign": path.sign,
        "complement": count_record(path.complement),
        "effect": count_record(path.effect),
    }
    if path.symbolic_product is not None:
        from loopan.render.formulas import python

        fields["symbolic_product"] = python(path.symbolic_product)
        fields["symbolic_complement"] = python(path.symbolic_complement)
    return fields


@document.register
def _(result: Paths) -> Document:
    title = titled(f"Paths from {result.source} to {result.target}", result.model)
    return Document(title, list(_blocks(result)))


def _blocks(result: Paths) -> Iterator[Block]:
    if not result.meaningful:
        yield Paragraph(MEANINGLESS)
    yield Paragraph(_answer(result))
    yield from scope(result.model)
    rows: list[tuple[Inline, ...]] = [
        (str(path), sign_mark(path.sign), path.complement.net, *counts(path.effect))
        for path in result.paths
    ]
    if not result.complete:
        rows.append(("all other paths", None, None, *counts(result.rest)))
    yield Table("paths", _COLUMNS, rows, shown=bool(rows))
    if rows:
        yield Paragraph(
            "Complementary feedback is the net feedback of the variables off the path. If it is "
            "negative, the path acts with its own sign; if positive, with the opposite one; "
            "without terms, those variables absorb the effect."
        )
    if result.paths and result.paths[0].symbolic_product is not None:
        yield from _formulas(result)


def _answer(result: Paths) -> Inline:
    if result.conditional:
        outcome = dependence(result.conditional)
    else:
        outcome = (
            "responds with no certain sign" if result.certain is None else OUTCOMES[result.certain]
        )
    if not result.paths and result.conditional:
        return f"When {result.source} is pushed up, {result.target} {outcome}."
    if not result.paths:
        return f"No path leads from {result.source} to {result.target}, so there is no response."
    count = len(result.paths)
    routes = f"{count:,} path{'s' * (count > 1)}" if result.complete else f"over {count:,} paths"
    shortest = "" if result.complete else f" The shortest are listed; {option('limit')} lists more."
    start = f"When {result.source} is pushed up, {result.target} {outcome}. The prediction has "
    return start, *balance(result.prediction), f", by {routes}.{shortest}"


def _formulas(result: Paths) -> Iterator[Block]:
    from loopan.render.formulas import formula, legend

    yield Heading("In the strengths of the links")
    yield Paragraph("A path's effect is minus its product times its complementary feedback.")
    for path in result.paths:
        yield Paragraph(f"{path} has the product")
        yield formula(path.symbolic_product)
        yield Paragraph("and the complementary feedback")
        yield formula(path.symbolic_complement)
    yield from legend(result.model)
