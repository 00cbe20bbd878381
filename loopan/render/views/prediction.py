"""Press predictions: the table of signs first, then the counts behind it."""

from collections.abc import Iterator, Sequence
from itertools import chain, product
from typing import Any

from loopan.errors import listing
from loopan.parameters import option
from loopan.render.document import Block, Document, Heading, Inline, Math, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.determined import determined
from loopan.render.views.responses import (
    COUNT_COLUMNS,
    MEANINGLESS,
    balance,
    conditional_record,
    count_record,
    counts,
    matrix_tables,
    scope,
    titled,
)
from loopan.response import Prediction, Terms
from loopan.response.terms import LIKELY, PROBABLE

_MOST_WITH_COUNTS_SHOWN = 12
_RATES = {"births": "rise in the birth rate of", "deaths": "fall in the death rate of"}
_COLUMNS = ("Sign", *COUNT_COLUMNS, "Estimated determinacy")
_DETERMINACY = (
    "Sign determinacy is an estimate of the chance that the net count has the right sign. It is "
    "too confident where terms are many and the weight is low."
)


@record.register
def _(result: Prediction) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "nodes": result.nodes,
        "adjoint": result.adjoint,
        "absolute": result.absolute,
        "weighted": result.weighted,
        "estimated_determinacy": result.determinacy,
        "certain": result.certain,
        "conditional": [
            {"affected": affected, "pressed": pressed} | conditional_record(x)
            for (affected, pressed), x in result.conditional.items()
        ],
        "rule": result.rule,
        "signs": result.signs,
        "overall_feedback": count_record(result.overall),
        "meaningful": result.meaningful,
        "life": result.life,
        "inputs": result.inputs,
        "outputs": result.outputs,
        "press": result.press,
        "combined": {
            name: count_record(x)
            | {
                "estimated_determinacy": x.determinacy(result.rule),
                "sign": result.combined_signs[name],
            }
            for name, x in result.combined.items()
        },
        "combined_conditional": {
            name: conditional_record(x) for name, x in result.combined_conditional.items()
        },
    }
    if result.symbolic is not None:
        from loopan.render.formulas import python

        fields["symbolic"] = [list(map(python, row)) for row in result.symbolic.tolist()]
        fields["symbolic_overall_feedback"] = python(result.symbolic_overall)
    return fields


@document.register
def _(result: Prediction) -> Document:
    subject = "Change in life expectancy" if result.life else "Press predictions"
    return Document(titled(subject, result.model), list(_blocks(result)))


def _blocks(result: Prediction) -> Iterator[Block]:
    if not result.meaningful:
        yield Paragraph(MEANINGLESS)
    small = len(result.nodes) <= _MOST_WITH_COUNTS_SHOWN
    yield from determined(result, _pressed(result), _responding(result))
    if result.press:
        rows = [
            (
                name,
                result.combined_signs[name],
                *_cells(result, result.combined[name], name in result.combined_conditional),
            )
            for name in _responding(result)
        ]
        columns = ("Response of", *_COLUMNS)
        yield Table("combined", columns, rows, caption=_scenario(result), shown=small)
    push = _RATES.get(result.life or "", "push upward on")
    caption = f"How {_quantity(result)} responds to a sustained {push} each column."
    yield from _matrix(result, "signs", caption, result.signs, small and not result.press)
    if small:
        yield Paragraph(_key(result))
    yield from scope(result.model)
    if result.inputs or result.outputs:
        inputs, outputs = (listing(x) or "none" for x in (result.inputs, result.outputs))
        yield Paragraph(f"Inputs: {inputs}. Outputs: {outputs}.")
    yield Paragraph(("The overall feedback has ", *balance(result.overall), "."))
    yield from _counts(result)
    if result.symbolic is not None:
        yield from _formulas(result)


def _responding(result: Prediction) -> list[str]:
    """All but the inputs that no other input drives."""
    driven = {link.target for link in result.model.links}
    return [name for name in result.nodes if name not in result.inputs or name in driven]


def _pressed(result: Prediction) -> list[str]:
    """All but the outputs that drive no other output."""
    driving = {link.source for link in result.model.links}
    return [name for name in result.nodes if name not in result.outputs or name in driving]


def _cells(result: Prediction, terms: Terms, in_doubt: bool) -> tuple[Inline, ...]:
    """Determinacy knows nothing of doubtful links, and so is left out where they decide."""
    return *counts(terms), None if in_doubt else _estimate(result, terms)


def _estimate(result: Prediction, terms: Terms) -> float | None:
    """Sign determinacy to three places, which is 1 only for a certain sign."""
    chance = terms.determinacy(result.rule)
    return chance if chance is None or terms.certain else min(round(chance, 3), 0.999)


def _quantity(result: Prediction) -> str:
    return "each variable's life expectancy" if result.life else "each variable"


def _scenario(result: Prediction) -> str:
    pushes = (f"{name} {'up' if sign > 0 else 'down'}" for name, sign in result.press.items())
    through = f" through {result.life}" if result.life else ""
    pressed = listing(pushes, len(result.press))
    return f"How {_quantity(result)} responds to pressing {pressed}{through}."


def _key(result: Prediction) -> str:
    if result.rule == "weight":
        sure = "+ and − are certain; (+) and (−) have a weight of at least 0.5, a rule of thumb"
    else:
        fit = "its 95% bound" if result.rule == "bound" else "its mean"
        sure = (
            f"+ and − have an estimated chance of at least {LIKELY:.0%} of being right, (+) and "
            f"(−) of at least {PROBABLE:.0%} (sign determinacy, by {fit})"
        )
    key = f"If the model is stable, {sure}; ? is ambiguous; 0 is no response."
    pairs = zip(chain(*result.certain), chain(*result.terms), strict=True)
    if any(sign not in (None, terms.certain) for sign, terms in pairs):
        key += (
            " A sign can be certain despite its weight, for the counts include the feedback of "
            "other parts of the model, which stability makes negative."
        )
    if result.conditional:
        key += " A sign that needs an uncertain link is in brackets too."
    if any(None in row for row in result.absolute):
        key += " Where terms are not counted, ?+ and ?− give only the sign of the net count."
    return key


def _matrix(
    result: Prediction, name: str, caption: str, cells: Sequence[Sequence[Inline]], shown: bool
) -> Iterator[Table]:
    rows, columns, index = _responding(result), _pressed(result), result.model.index
    return matrix_tables(
        name, caption, rows, columns, lambda i, j: cells[index(i)][index(j)], shown
    )


def _counts(result: Prediction) -> Iterator[Block]:
    shown = not result.press and len(result.nodes) <= _MOST_WITH_COUNTS_SHOWN
    caption = f"{'Net count' if result.life else 'Adjoint'}: positive less negative terms."
    yield from _matrix(result, "adjoint", caption, result.adjoint, shown)
    yield from _matrix(result, "absolute", "Number of terms.", result.absolute, shown)
    caption = "Weight: net count over number of terms. At 1 or −1 all terms agree."
    yield from _matrix(result, "weighted", caption, result.weighted, shown)
    estimates = [[_estimate(result, terms) for terms in row] for row in result.terms]
    yield from _matrix(result, "determinacy", _DETERMINACY, estimates, False)
    names, index = result.nodes, result.model.index
    rows = [
        (
            names[j],
            names[i],
            result.signs[i][j],
            *_cells(result, result.terms[i][j], (names[i], names[j]) in result.conditional),
        )
        for j, i in product(map(index, _pressed(result)), map(index, _responding(result)))
    ]
    yield Table("predictions", ("Press on", "Response of", *_COLUMNS), rows, index=2, shown=False)
    if len(names) > _MOST_WITH_COUNTS_SHOWN:
        whole = option("table", "combined" if result.press else "signs")
        one = "" if result.press else f", {option('table', 'predictions')} the counts behind them"
        yield Paragraph(
            f"{whole} gives every sign{one}, and `loopan simulate` estimates the ambiguous ones."
        )
    elif result.press:
        yield Paragraph(_DETERMINACY)


def _formulas(result: Prediction) -> Iterator[Block]:
    from loopan.render.formulas import formula, legend

    assert result.symbolic is not None
    index = result.model.index
    yield Heading("In the strengths of the links")
    yield Paragraph(
        "A response is proportional to its formula divided by minus the overall feedback. The "
        "overall feedback is"
    )
    yield formula(result.symbolic_overall)
    if len(result.press) > 1:
        sizes = [
            (", " * (k > 1), Math(f"p{k}", f"p_{{{k}}}"), f" on {name}")
            for k, name in enumerate(result.press, 1)
        ]
        yield Paragraph(("The presses have positive sizes: ", *sizes, "."))
    columns = {"": 0} if result.press else {f" to {name}": index(name) for name in _pressed(result)}
    for cause, j in columns.items():
        for name in _responding(result):
            if (entry := result.symbolic[index(name), j]) != 0:
                yield Paragraph(f"Response of {name}{cause}:")
                yield formula(entry)
    yield Paragraph("Any other response is zero.")
    yield from legend(result.model)
