"""The signed list of loops."""

from collections.abc import Sequence
from typing import Any

from loopan.model import Model
from loopan.render import formulas, views
from loopan.render.document import Document, Paragraph, Table
from loopan.symbolic import Loop, Loops
from loopan.symbolic.gains import self_limited


@views.document.register
def _document(result: Loops) -> Document:
    positive = sum(loop.sign > 0 for loop in result)
    scope = f" of up to {result.up_to} variables" if result.up_to < len(result.model) else ""
    summary = f"Loops{scope}: {len(result) - positive} negative and {positive} positive."
    return Document(
        f"Loops of {result.model.title or 'the model'}",
        [Paragraph(summary), loop_table(result.model, result), *formulas.legend(result.model)],
    )


@views.record.register
def _record(result: Loops) -> dict[str, Any]:
    model = result.model
    return {
        "nodes": model.nodes,
        "loops": [loop_record(model, loop) for loop in result],
        "symbols": symbol_records(model),
    }


def loop_table(model: Model, loops: Sequence[Loop]) -> Table:
    """A row for each loop."""
    rows = [
        (
            formulas.math(loop.symbol),
            formulas.sign(loop.sign),
            len(loop.nodes),
            str(loop),
            formulas.math(loop.strength(model)),
        )
        for loop in loops
    ]
    return Table("loops", ("Loop", "Sign", "Length", "Path", "Strength"), rows)


def loop_record(model: Model, loop: Loop) -> dict[str, Any]:
    """One loop, for scripts."""
    strength = formulas.python(loop.strength(model))
    return {"name": loop.name, "sign": loop.sign, "nodes": loop.nodes, "strength": strength}


def gain_in_python(model: Model, loop: Loop) -> str:
    """The gain of `loop` in the strengths of links, for scripts."""
    divisors = (formulas.python(model.symbol(x, x)) for x in self_limited(model, loop.nodes))
    return "/".join([formulas.python(loop.strength(model)), *divisors])


def symbol_records(model: Model) -> list[dict[str, Any]]:
    """The link behind each symbol, for scripts."""
    return [
        {
            "name": formulas.python(model.symbol(link.target, link.source)),
            "source": link.source,
            "target": link.target,
            "sign": link.sign,
        }
        for link in model.links
        if link.sign
    ]
