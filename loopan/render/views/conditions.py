"""Stability conditions, for a reader and for scripts."""

from dataclasses import replace
from typing import Any

import sympy

from loopan.parameters import option
from loopan.render import formulas, views
from loopan.render.document import Block, Document, Paragraph, Table
from loopan.render.views.conditions_answer import FIGURE_CM
from loopan.render.views.conditions_brief import DETAILS, Brief
from loopan.render.views.conditions_levels import condition_table, level_blocks, loop_tables, sides
from loopan.render.views.loops import gain_in_python, loop_record, symbol_records
from loopan.render.writers import latex
from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.gains import gain_symbol
from loopan.symbolic.results import BlockConditions, Conditions, Culprits, Level, Requirement

_MOST_PAGES = 2.95


@views.document.register
def _document(result: Conditions) -> Document:
    title = f"Stability conditions of {result.model.title or 'the model'}"
    data: list[Block] = [condition_table(result), _requirement_table(result)]
    if result.expand or result.up_to is not None:
        brief = Brief(result, DETAILS[0]._replace(blocks=len(result.blocks)))
        apart = [len(x.variables) for x in result.blocks] != [len(result.model)]
        in_full = [*brief.levels(every=apart), *brief.in_full()] if result.expand else []
        return Document(title, [*data, *brief.blocks, *in_full, *level_blocks(result)])
    others = (*loop_tables(result), *formulas.legend(result.model))
    data += (replace(x, shown=False) for x in others if isinstance(x, Table))
    more = Paragraph(f"With {option('expand', True)}, the rest of the algebra is written out.")

    def fits(blocks: list[Block]) -> bool:
        document = Document(title, [*blocks, more]).with_notes(result.notes)
        return latex.pages(document, FIGURE_CM) <= _MOST_PAGES

    for detail in DETAILS:
        brief = Brief(result, detail)
        if fits(brief.blocks):
            break
    screen = [*brief.blocks, *brief.levels(every=False)]
    screen = screen if fits(screen) else brief.blocks
    page = [*brief.blocks, *brief.levels(every=True)]
    page = page if fits(page) else screen
    if (in_full := brief.in_full()) and fits([*page, *in_full]):
        page = [*page, *in_full]
    return Document(title, [*data, *page, more], [*screen, more])


def _requirement_table(result: Conditions) -> Table:
    """The inequalities of the blocks, for CSV and pandas."""
    rows = [
        (
            "; ".join(block.variables),
            str(x.kind),
            x.level,
            x.necessary,
            x.sufficient,
            formulas.math(*sides(x.inequality)) if x.inequality else None,
            x.share,
        )
        for block in result.blocks
        for x in block.requirements
    ]
    columns = ("Block", "Kind", "Level", "Necessary", "Sufficient", "Inequality", "Estimated share")
    return Table("requirements", columns, rows, index=3, shown=False)


@views.record.register
def _record(result: Conditions) -> dict[str, Any]:
    model = result.model
    return {
        "nodes": model.nodes,
        "status": result.certainty.status,
        "blocks": list(map(_block_record, result.blocks)),
        "complete": result.complete,
        "conditions": [
            {
                "criterion": x.criterion,
                "level": x.level,
                "holds": x.holds,
                "exact": x.exact and _spelt(*sides(x.exact)),
                "sufficient": [_spelt(*sides(each)) for each in x.sufficient],
                "loops": [loop.name for loop in x.loops],
            }
            for x in result.conditions
        ],
        "groups": [
            {"name": formulas.python(x.symbol), "kind": x.kind, "roles": x.roles}
            | _spelt(x.expression)
            | {"in_loops": _spelt(x.in_loops)}
            for x in result.groups
        ],
        "feedback": list(map(_level_record, result.feedback)),
        "determinants": list(map(_level_record, result.determinants)),
        "loops": [
            loop_record(model, loop) | {"opposed_by": _opposed_by(result, loop)}
            for loop in result.loops
        ],
        "symbols": symbol_records(model),
        "notes": [*result.notes, *([] if result.complete or result.up_to else [_cut(result)])],
    }


def _cut(result: Conditions) -> str:
    return (
        f"The conditions, feedback and determinants of the whole model stop at level "
        f"{len(result.feedback)} of {len(result.model)}: the rest is too long. See the blocks."
    )


def _block_record(block: BlockConditions) -> dict[str, Any]:
    model = block.model
    return {
        "variables": block.variables,
        "status": block.certainty.status,
        "gains": {
            formulas.python(gain_symbol(model, loop.nodes)): gain_in_python(model, loop)
            for loop in block.loops
            if len(loop.nodes) > 1
        },
        "all_loops": block.longest == len(block.variables),
        "overall": None if block.overall is None else formulas.python(block.overall),
        "terms": block.size,
        "requirements": [_requirement_record(x) for x in block.requirements],
        "feedback": block.levels
        and [{"level": k} | _spelt(x) for k, x in enumerate(block.feedback, 1)],
        "runaway": _culprits_record(block.runaway),
        "oscillation": _culprits_record(block.oscillation),
        "draws": block.draws,
        "stable_draws": block.stable,
    }


def _requirement_record(found: Requirement) -> dict[str, Any]:
    return {
        "kind": found.kind,
        "level": found.level,
        "necessary": found.necessary,
        "sufficient": found.sufficient,
        "inequality": found.inequality and _spelt(*sides(found.inequality)),
        "implied_by": [_spelt(*sides(x)) for x in found.simpler],
        "estimated_share": found.share,
    }


def _culprits_record(culprits: Culprits) -> dict[str, Any]:
    return {
        "loops": [loop.nodes for loop in culprits.loops],
        "check": culprits.check and culprits.check.nodes,
        "estimated_share": culprits.share,
    }


def _opposed_by(result: Conditions, loop: Loop) -> list[str] | None:
    rivals = result.opponents.get(loop.name, None if loop.sign > 0 else ())
    return None if rivals is None else [x.name for x in rivals]


def _level_record(level: Level) -> dict[str, Any]:
    compact = None if level.compact is None else _spelt(level.compact)
    head = {"level": level.level, "holds": level.holds, "terms": level.terms}
    return head | _spelt(level.expression) | {"compact": compact}


def _spelt(*parts: sympy.Expr | str) -> dict[str, Any]:
    if isinstance(parts[0], sympy.Determinant):
        rows = parts[0].arg.tolist()
        python = ", ".join(f"[{', '.join(map(formulas.python, row))}]" for row in rows)
        latex = r" \\ ".join(" & ".join(map(formulas.latex, row)) for row in rows)
        array = rf"\begin{{array}}{{{'c' * len(rows)}}} {latex} \end{{array}}"
        return {"expression": f"det(Matrix([{python}]))", "latex": rf"\left|{array}\right|"}
    return {"expression": formulas.python(*parts), "latex": formulas.latex(*parts)}
