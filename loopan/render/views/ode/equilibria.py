"""Equilibria of differential equations."""

from typing import Any

from loopan.dynamics.equilibria import Equilibria, Equilibrium
from loopan.errors import listing
from loopan.render.document import Block, Document, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.ode.system import context, headings, setting, title


@document.register
def _document(result: Equilibria) -> Document:
    names, found = result.system.variables, list(enumerate(result.equilibria, 1))
    rows: list[Any] = [(i, *x.state.values(), _kind(x), _eigenvalues(x)) for i, x in found]
    parts = [(i, value.real, value.imag) for i, x in found for value in x.eigenvalues]
    columns = headings("equilibrium", names, "stability", "eigenvalues")
    blocks: list[Block] = [
        Paragraph(_answer(result) + _boundary_answer(result)),
        Table("equilibria", columns, rows, shown=bool(rows)),
        Table("eigenvalues", ("equilibrium", "real", "imaginary"), parts, shown=False),
        _boundary_table(result),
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
    found, system = [x for x in result.equilibria if not x.continuum], result.system
    positive = "" if system.signed == system.variables else " at which every density is positive"
    stable = sum(equilibrium.stable for equilibrium in found)
    if len(found) < len(result.equilibria):
        besides = f" Equilibria apart from it: {len(found)}, {stable or 'none'} of them stable."
        return (
            f"A continuum of equilibria was found{positive}; one point of it is shown."
            f"{besides if found else ''}"
        )
    if len(found) < 2:
        start = "One equilibrium" if found else "No equilibrium"
        return f"{start} was found{positive}{f'; it is {found[0].kind}' if found else ''}."
    return (
        f"{len(found)} equilibria were found{positive}; "
        f"{stable or 'none'} {'are' if stable > 1 else 'is'} stable."
    )


def _boundary_answer(result: Equilibria) -> str:
    stable = dict.fromkeys(listing(x.absent) for x in result.boundary if x.stable)
    sentences = [f" There is a stable equilibrium without {absent}." for absent in stable]
    continua = [x.absent for x in result.boundary if x.continuum]
    if continua and not any(x.continuum for x in result.equilibria):
        sentences.append(f" There is a continuum of equilibria without {listing(continua[0])}.")
    return "".join(sentences)


def _boundary_table(result: Equilibria) -> Table:
    rows: list[Any] = [
        (listing(x.absent), *x.state.values(), _kind(x), _invasion(x)) for x in result.boundary
    ]
    columns = headings("without", result.system.variables, "stability", "invasion rates")
    caption = (
        "Equilibria that lack a species. Its invasion rate is its per-capita growth while rare: "
        "if that is positive, it can invade."
    )
    if any(x.ratio_dependent for x in result.boundary):
        caption += (
            " Here the rates also depend on the ratios of absent species. Each invasion rate holds "
            "for one species alone; several together may grow or collapse regardless."
        )
    return Table("boundary", columns, rows, caption=caption, shown=bool(rows))


def _invasion(equilibrium: Equilibrium) -> str:
    return ", ".join(
        f"{name} {f'{rate:+.4g}'.replace('inf', '∞') if rate else 0}"
        for name, rate in equilibrium.invasion.items()
    )


def _kind(equilibrium: Equilibrium) -> str:
    return f"{equilibrium.kind}{', on a continuum' * equilibrium.continuum}"


def _eigenvalues(equilibrium: Equilibrium) -> str:
    return ", ".join(
        f"{value.real:.6g} ± {value.imag:.6g}i" if value.imag else f"{value.real:.6g}"
        for value in equilibrium.eigenvalues
        if value.imag >= 0
    )


def _common(equilibrium: Equilibrium) -> dict[str, Any]:
    return {
        "state": equilibrium.state,
        "stable": equilibrium.stable,
        "kind": equilibrium.kind,
        "continuum": equilibrium.continuum,
        "eigenvalues": [(value.real, value.imag) for value in equilibrium.eigenvalues],
    }


def _lacking(equilibrium: Equilibrium) -> dict[str, Any]:
    return {
        "absent": equilibrium.absent,
        "invasion": equilibrium.invasion,
        "invaders": [name for name, rate in equilibrium.invasion.items() if rate > 0],
        "ratio_dependent": equilibrium.ratio_dependent,
    }


@record.register
def _record(result: Equilibria) -> dict[str, Any]:
    return {
        "equilibria": [
            _common(x) | {"jacobian": x.jacobian, "signs": x.model.matrix}
            for x in result.equilibria
        ],
        "boundary": [_common(x) | _lacking(x) for x in result.boundary],
        "search": result.search,
        **context(result.system),
    }
