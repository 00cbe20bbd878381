"""Equilibria of differential equations."""

from typing import Any

from loopan.dynamics.equilibria import Equilibria, Equilibrium
from loopan.render.document import Block, Document, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.ode.system import context, setting, title


@document.register
def _document(result: Equilibria) -> Document:
    names, found = result.system.variables, list(enumerate(result.equilibria, 1))
    rows: list[Any] = [(i, *x.state.values(), x.kind, _eigenvalues(x)) for i, x in found]
    parts = [(i, value.real, value.imag) for i, x in found for value in x.eigenvalues]
    columns = ("equilibrium", *names, "stability", "eigenvalues")
    blocks: list[Block] = [
        Paragraph(_answer(result)),
        Table("equilibria", columns, rows, shown=bool(rows)),
        Table("eigenvalues", ("equilibrium", "real", "imaginary"), parts, shown=False),
    ]
    for i, equilibrium in found:
        slopes = [
            (name, *row) for name, row in zip(names, equilibrium.jacobian.tolist(), strict=True)
        ]
        caption = f"Jacobian at equilibrium {i}: the effect of each column on each row."
        blocks.append(Table(f"jacobian-{i}", ("", *names), slopes, caption=caption))
    blocks += [setting(result.system), Paragraph(f"Search: {result.search}")]
    return Document(title("Equilibria", result.system), blocks)


def _answer(result: Equilibria) -> str:
    found = result.equilibria
    if len(found) < 2:
        start = "One equilibrium" if found else "No equilibrium"
        end = f"; it is {found[0].kind}." if found else "."
        return f"{start} was found at which every density is positive{end}"
    stable = sum(equilibrium.stable for equilibrium in found)
    return (
        f"{len(found)} equilibria were found at which every density is positive; "
        f"{stable or 'none'} {'are' if stable > 1 else 'is'} stable."
    )


def _eigenvalues(equilibrium: Equilibrium) -> str:
    return ", ".join(
        f"{value.real:.6g} ± {value.imag:.6g}i" if value.imag else f"{value.real:.6g}"
        for value in equilibrium.eigenvalues
        if value.imag >= 0
    )


@record.register
def _record(result: Equilibria) -> dict[str, Any]:
    equilibria = [
        {
            "state": equilibrium.state,
            "stable": equilibrium.stable,
            "kind": equilibrium.kind,
            "eigenvalues": [(value.real, value.imag) for value in equilibrium.eigenvalues],
            "jacobian": equilibrium.jacobian,
            "signs": equilibrium.model.matrix,
        }
        for equilibrium in result.equilibria
    ]
    return {"equilibria": equilibria, "search": result.search, **context(result.system)}
