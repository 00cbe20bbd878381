"""Sweeps over a grid of parameter values."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from loopan.dynamics.sweeps import Sweep
from loopan.errors import listing
from loopan.render.document import Block, Document, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.ode.system import context, finite, headings, setting, title

_MOST_ROWS_SHOWN = 200
_MEANINGS = {
    "lyapunov": "Exponents with an error are estimates; the others are eigenvalues of the "
    "equilibrium. A cell is undecided if the run shows neither a cycle nor chaos.",
    "statistics": "The numbers describe evenly spaced samples; 'equilibrium' says that the "
    "trajectory approaches one, perhaps after they end.",
    "equilibria": "These are the equilibria with every species that a search found; "
    "'leading' is the largest real part of the eigenvalues of the most stable one.",
}


def cells_table(sweep: Sweep, name: str, quantities: Sequence[str], caption: str = "") -> Table:
    """One row for each cell, which readers see unless there are very many."""
    lost = {species: where.ravel() for species, where in sweep.extinct.items() if where.any()}
    numbers = [sweep[quantity].ravel() for quantity in quantities]
    rows = [
        (
            *place,
            sweep.status.flat[i],
            *(finite(column[i]) for column in numbers),
            " ".join(species for species, where in lost.items() if where[i]),
        )
        for i, place in enumerate(product(*(axis.values for axis in sweep.axes)))
    ]
    columns = headings((axis.name for axis in sweep.axes), "status", *quantities, "extinct")
    shown = len(rows) <= _MOST_ROWS_SHOWN
    return Table(name, columns, rows, caption=caption, index=len(sweep.axes), shown=shown)


def cells_record(sweep: Sweep, quantities: Iterable[str]) -> dict[str, Any]:
    """Nested lists with one level for each axis."""
    return {
        "axes": [{"name": axis.name, "values": axis.values} for axis in sweep.axes],
        "status": sweep.status,
        "values": {quantity: sweep[quantity] for quantity in quantities},
        "extinct": sweep.extinct,
    }


@document.register
def _document(result: Sweep) -> Document:
    varied = [axis.name for axis in result.axes]
    tally = listing(f"{n:,} {word}" for word, n in Counter(result.status.flat).most_common())
    table = cells_table(result, "cells", list(result.values))
    blocks: list[Block] = [
        Paragraph(f"{result.status.size:,} cells over {listing(varied)}: {tally}."),
        table,
    ]
    if not table.shown:
        caption = "The first cells; CSV and JSON hold them all."
        blocks.append(
            replace(table, name="excerpt", rows=table.rows[:20], caption=caption, shown=True)
        )
    run = None if result.measure == "equilibria" else result.run
    blocks += [Paragraph(_MEANINGS[result.measure]), setting(result.system, run, varied)]
    return Document(title(f"Sweep of {result.measure}", result.system), blocks)


@record.register
def _record(result: Sweep) -> dict[str, Any]:
    return {
        "measure": result.measure,
        "meaning": _MEANINGS[result.measure],
        **cells_record(result, result.values),
        **context(result.system, result.run),
    }
