"""The wording of witnesses."""

from collections.abc import Iterator
from typing import Any

from loopan.counting import Matrix
from loopan.criteria import Status
from loopan.model import Model
from loopan.parameters import option
from loopan.render.document import Block, Document, Heading, Inline, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.proofs import assuming, certificate_blocks, certificate_record, claim
from loopan.sampling.witness import Witnesses

_WIDEST = 10


@document.register
def _document(result: Witnesses) -> Document:
    model = result.model
    stable, unstable = _strengths(model, result.stable), _strengths(model, result.unstable)
    rows = [(link, stable.get(link), unstable.get(link)) for link in stable | unstable]
    blocks = [
        Paragraph(_answer(result)),
        *certificate_blocks(result.certificate, model),
        Table("strengths", ["link", "stable", "unstable"], rows, shown=False),
        Heading("Stable"),
        *_witness(model, "stable", result.stable, result.status != Status.NEVER_STABLE),
        Heading("Not stable"),
        *_witness(model, "unstable", result.unstable, result.status != Status.SIGN_STABLE),
    ]
    return Document(f"Witnesses for {model.title}" if model.title else "Witnesses", blocks)


def _answer(result: Witnesses) -> str:
    if result.reason:
        return f"{claim(result.model, result.status)} {result.reason}"
    given = f", {words}" if (words := assuming(result.model)) else ""
    if result.status == Status.DEPENDENT:
        return (
            f"Stability depends on the strengths{given}, and here is the proof: both matrices have "
            "the model's signs, and only the first is stable."
        )
    return (
        f"Undecided{given}: no stable strengths were found, and no proof that there are none. "
        f"Another {option('seed')} may find some."
    )


def _strengths(model: Model, matrix: Matrix | None) -> dict[str, int]:
    return {
        str(link): abs(matrix[model.index(link.target)][model.index(link.source)])
        for link in model.links
        if matrix and link.sign
    }


def _witness(model: Model, name: str, matrix: Matrix | None, possible: bool) -> Iterator[Block]:
    if matrix is None:
        yield Paragraph("Not found." if possible else "None exists.")
        return
    check = "Verified by the exact Routh–Hurwitz test."
    rows: list[list[Inline]] = [[node, *row] for node, row in zip(model.nodes, matrix, strict=True)]
    caption = f"{check} Each entry is the effect of its column on its row."
    yield Table(name, ["affected", *model.nodes], rows, caption=caption, shown=len(rows) <= _WIDEST)
    if len(rows) > _WIDEST:
        strong = [item for item in _strengths(model, matrix).items() if item[1] > 1]
        yield Paragraph(f"{check} Every link has strength 1{', but for these.' if strong else '.'}")
        if strong:
            yield Table(f"{name}-links", ["link", "strength"], strong)


@record.register
def _record(result: Witnesses) -> dict[str, Any]:
    return {
        "nodes": result.model.nodes,
        "status": result.status,
        "reason": result.reason,
        "assuming": assuming(result.model) or None,
        "certificate": certificate_record(result.certificate),
        "stable": result.stable,
        "unstable": result.unstable,
    }
