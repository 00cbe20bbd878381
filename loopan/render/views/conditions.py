"""Stability conditions, for a reader and for scripts."""

from collections.abc import Iterator
from typing import Any

import sympy

from loopan.errors import listing
from loopan.render import formulas, views
from loopan.render.document import (
    Block,
    Document,
    Formula,
    Heading,
    Inline,
    Math,
    Paragraph,
    Table,
)
from loopan.render.formulas import formula, math
from loopan.render.views.loops import loop_record, loop_table, symbol_records
from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.groups import Group
from loopan.symbolic.inequalities import Inequality
from loopan.symbolic.results import NEVER, Condition, Conditions, Level

_LONGEST_SHOWN = 500
_ZERO = sympy.S.Zero
_F, _DELTA = Math("F_k", "F_k"), Math("Δ_k", r"\Delta_k")

_STORIES = {
    "Omega": "{predator} releases {cue}, which defends {defended}, which feeds {predator}: a "
    "positive loop. It is set against the negative loop between {predator} and {cue}, times the "
    "self-limitation of {defended}.",
    "eta": "{cue} reaches the defended {defended} by two paths: a positive one through {spared}, "
    "which is eaten less, and a negative one through {favoured}, which is eaten more.",
}


@views.document.register
def _document(result: Conditions) -> Document:
    blocks = [
        *_summary(result),
        *(block for x in result.conditions for block in condition_blocks(result, x)),
        *_groups(result),
        *_loops(result),
        *_feedback(result),
        *_determinants(result),
        Heading("Symbols"),
        *formulas.legend(result.model),
    ]
    return Document(f"Stability conditions of {result.model.title or 'the model'}", blocks)


def _level(result: Conditions, condition: Condition) -> Level:
    levels = result.feedback if condition.criterion == "i" else result.determinants
    return levels[condition.level - 1]


def requirement(result: Conditions, condition: Condition) -> Math:
    """``F_k < 0`` or ``Δ_k > 0``."""
    return math(_level(result, condition).symbol, "<" if condition.criterion == "i" else ">", _ZERO)


def _summary(result: Conditions) -> Iterator[Block]:
    complete = len(result.feedback) == len(result.model)
    never = [requirement(result, x).text for x in result.conditions if x.holds == NEVER]
    subject = "The model" if result.block is None else "This block"
    if never:
        answer = f"{subject} can never be stable: no strengths give {listing(never)}."
    elif result.certainty.status == "never stable":
        answer = f"{subject} can never be stable."
    elif not complete:
        answer = (
            f"These are the conditions up to level {len(result.feedback)} of {len(result.model)}: "
            "stability needs them, and those of the higher levels too."
        )
    elif result.conditions:
        answer = f"{subject} is stable exactly when the conditions below hold."
    else:
        answer = f"{subject} is stable at all strengths: every condition always holds."
    if result.certainty.status == "never stable":
        answer = f"{answer} {result.certainty.reason} {result.certainty.advice}".strip()
    if result.block is not None:
        answer += " The whole model is stable only if every block is."
    yield Paragraph(answer)
    if result.conditions:
        yield Paragraph(
            (
                (
                    "Stability needs negative feedback ",
                    _F,
                    " (criterion i) and a positive Hurwitz ",
                ),
                (
                    "determinant ",
                    _DELTA,
                    " (criterion ii) at every level. Levels that always hold ",
                ),
                ("are left out. Each ", Math("L", "L"), " is the strength of a loop, a positive "),
                "number; what destabilises stands on the left.",
            )
        )
    rows = [
        (
            requirement(result, x),
            x.criterion,
            x.level,
            x.holds,
            math(*_sides(x.exact)) if x.exact else None,
            "; ".join(math(*_sides(each)).text for each in x.sufficient),
        )
        for x in result.conditions
    ]
    columns = ("Condition", "Criterion", "Level", "Holds", "Exact", "Sufficient")
    yield Table("conditions", columns, rows, shown=False)


def condition_blocks(result: Conditions, condition: Condition) -> Iterator[Block]:
    """One condition under its heading."""
    level = _level(result, condition)
    yield Heading((f"Criterion {condition.criterion}: ", requirement(result, condition)))
    if condition.holds == NEVER:
        why = "every term has the wrong sign" if level.terms else "it is zero at all strengths"
        yield Paragraph(f"This never holds: {why}.")
    elif condition.exact:
        yield Paragraph("Exactly when")
        yield formula(*_sides(condition.exact))
    elif condition.criterion == "i":
        yield Paragraph(f"Its {level.terms:,} terms, of both signs, are too many to read as loops.")
    else:
        size = f"It has {level.terms:,} terms, of both signs" if level.terms else "It is very long"
        yield Paragraph(f"{size}. In terms of the feedback, it holds exactly when")
        yield _in_feedback(level, ">", _ZERO)
    if condition.sufficient:
        yield Paragraph(
            f"Sufficient{' together' * (len(condition.sufficient) > 1)}, not necessary:"
        )
        yield from (_named(result, x) for x in condition.sufficient)


def _sides(inequality: Inequality) -> tuple[sympy.Expr, str, sympy.Expr]:
    return inequality.weaker, "<", inequality.stronger


def _named(result: Conditions, inequality: Inequality) -> Formula:
    """An inequality, and the group that it makes negative if there is one."""
    plain = formula(*_sides(inequality))
    for group in result.groups:
        if group.in_loops == inequality.weaker - inequality.stronger:
            named = formula(group.symbol, "<", _ZERO)
            return Formula(
                f"{plain.text},  that is  {named.text}",
                rf"{plain.latex},\allowbreak \quad\text{{that is}}\quad {named.latex}",
            )
    return plain


def _groups(result: Conditions) -> Iterator[Block]:
    if result.groups:
        yield Heading("The loops of the defence")
    for group in result.groups:
        yield formula(group.symbol, "=", group.in_loops, "=", group.expression)
        yield Paragraph(_story(group))
    for level in result.feedback:
        if level.compact is not None:
            yield formula(level.symbol, "=", level.compact)


def _story(group: Group) -> Inline:
    return "Here " + _STORIES[group.kind].format_map(group.roles)


def _loops(result: Conditions) -> Iterator[Block]:
    yield Heading("Loops")
    table = loop_table(
        result.model, result.loops if result.expand else result.loops[:_LONGEST_SHOWN]
    )
    yield table if table.rows else Paragraph("The model has no loops.")
    if len(table.rows) < len(result.loops):
        yield Paragraph(
            f"These are the shortest of {len(result.loops):,}; --expand lists them all."
        )
    rows = [
        (
            math(loop.symbol),
            str(loop),
            math(sympy.prod(x.symbol for x in rivals)) if rivals else "nothing",
            "; ".join(map(str, rivals)),
        )
        for loop in result.loops[: len(table.rows)]
        if (rivals := result.opponents.get(loop.name)) is not None
    ]
    if rows:
        caption = "Each positive loop, and the closest negative feedback at its own level:"
        columns = ("Destabilising", "Path", "Opposed by", "Paths")
        yield Table("opponents", columns, rows, caption=caption)


def _feedback(result: Conditions) -> Iterator[Block]:
    yield Heading("Feedback")
    for level in result.feedback:
        if result.expand or (level.terms or 0) <= _LONGEST_SHOWN:
            yield formula(level.symbol, "=", level.expression)
        else:
            yield Paragraph(
                (math(level.symbol), f" has {level.terms:,} terms; --expand shows them.")
            )


def _determinants(result: Conditions) -> Iterator[Block]:
    yield Heading("Hurwitz determinants")
    for level in result.determinants:
        expanded = () if level.expression == level.compact else ("=", level.expression)
        if 1 < level.level == len(result.model):
            last = -result.feedback[-1].symbol * result.determinants[-2].symbol
            yield formula(level.symbol, "=", last, *expanded)
        else:
            yield _in_feedback(level, *expanded)
    if any(isinstance(x.compact, sympy.Determinant) for x in result.determinants):
        last = len(result.model)
        ends = Math("F0 = −1", "F_0 = -1"), Math(f"F{last}", f"F_{{{last}}}")
        yield Paragraph(("Here ", ends[0], ", and feedback before it or after ", ends[1], " is 0."))


def _in_feedback(level: Level, *after: sympy.Expr | str) -> Formula:
    """Δ_k in the F_k. A large one is written by its general entry, which fits on any page."""
    if not isinstance(level.compact, sympy.Determinant):
        return formula(level.symbol, "=", level.compact, *after)
    start, end = formula(level.symbol, "="), formula(*after)
    return Formula(
        f"{start.text} det(−F(2j−i)) for i, j = 1…{level.level} {end.text}".strip(),
        rf"{start.latex} \det(-F_{{2j-i}})_{{i,j=1,\dots,{level.level}}} {end.latex}",
    )


@views.record.register
def _record(result: Conditions) -> dict[str, Any]:
    model = result.model
    return {
        "nodes": model.nodes,
        "status": result.certainty.status,
        "conditions": [
            {
                "criterion": x.criterion,
                "level": x.level,
                "holds": x.holds,
                "exact": x.exact and _spelt(*_sides(x.exact)),
                "sufficient": [_spelt(*_sides(each)) for each in x.sufficient],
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
