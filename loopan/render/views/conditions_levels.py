"""The conditions of a whole model at every level, for those who ask for all the algebra."""

from collections.abc import Iterator, Sequence

import sympy

from loopan.parameters import option
from loopan.render import formulas
from loopan.render.document import (
    Block,
    Formula,
    Heading,
    Inline,
    Math,
    Paragraph,
    Table,
)
from loopan.render.formulas import formula, math
from loopan.render.views.loops import loop_table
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


def level_blocks(result: Conditions) -> Iterator[Block]:
    """Every loop, condition, feedback and determinant of the whole model."""
    yield from _loops(result)
    yield from _introduction(result)
    for condition in result.conditions:
        yield from _condition(result, condition)
    yield from _groups(result)
    yield from _feedback(result)
    yield from _determinants(result)
    yield Heading("Symbols")
    yield from formulas.legend(result.model)


def _level(result: Conditions, condition: Condition) -> Level:
    levels = result.feedback if condition.criterion == "i" else result.determinants
    return levels[condition.level - 1]


def requirement(result: Conditions, condition: Condition) -> Math:
    """``F_k < 0`` or ``Δ_k > 0``."""
    return math(_level(result, condition).symbol, "<" if condition.criterion == "i" else ">", _ZERO)


def _introduction(result: Conditions) -> Iterator[Block]:
    yield Heading("The whole model, level by level")
    if not result.complete:
        scope = (
            f"These are the conditions up to level {len(result.feedback)} of {len(result.model)}: "
            "stability needs them, and those of the higher levels too. "
        )
        if result.up_to is None:
            scope += f"Those are too long; {option('block')} gives the levels of one block. "
    else:
        scope = "Each condition below is necessary, and together they are sufficient. "
    yield Paragraph(
        (
            (scope * bool(result.conditions or not result.complete), "Stability needs negative "),
            ("feedback ", _F, " (criterion i) and a positive Hurwitz determinant ", _DELTA),
            " (criterion ii) at every level. Levels that always hold are left out. Each ",
            (Math("L", "L"), " is the strength of a loop, a positive number."),
        )
    )


def condition_table(result: Conditions) -> Table:
    """The conditions of the whole model, for CSV and pandas."""
    rows: list[Sequence[Inline]] = [
        (
            requirement(result, x),
            x.criterion,
            x.level,
            x.holds,
            math(*sides(x.exact)) if x.exact else None,
            "; ".join(math(*sides(each)).text for each in x.sufficient),
        )
        for x in result.conditions
    ]
    if not result.complete and result.up_to is None:
        rows.append((f"above level {len(result.feedback)}", None, None, "not derived", None, ""))
    columns = ("Condition", "Criterion", "Level", "Holds", "Exact", "Sufficient")
    return Table("conditions", columns, rows, shown=False)


def _condition(result: Conditions, condition: Condition) -> Iterator[Block]:
    """One condition under its heading."""
    level = _level(result, condition)
    yield Heading((f"Criterion {condition.criterion}: ", requirement(result, condition)))
    if condition.holds == NEVER:
        why = "every term has the wrong sign" if level.terms else "it is zero at all strengths"
        yield Paragraph(f"This never holds: {why}.")
    elif condition.exact:
        yield Paragraph("Necessary for stability. It holds exactly when")
        yield formula(*sides(condition.exact))
    elif condition.criterion == "i":
        yield Paragraph(f"Its {level.terms:,} terms, of both signs, are too many to read as loops.")
    else:
        size = f"It has {level.terms:,} terms, of both signs" if level.terms else "It is very long"
        yield Paragraph(f"{size}. In terms of the feedback, it holds exactly when")
        yield in_feedback(level, ">", _ZERO)
    if condition.sufficient:
        together = " together" * (len(condition.sufficient) > 1)
        yield Paragraph((f"Sufficient{together} for ", requirement(result, condition), ":"))
        yield from (named(result.groups, x) for x in condition.sufficient)


def sides(inequality: Inequality) -> tuple[sympy.Expr, str, sympy.Expr]:
    """An inequality as the parts of a formula."""
    return inequality.weaker, "<", inequality.stronger


def named(groups: Sequence[Group], inequality: Inequality) -> Formula:
    """An inequality, and the group that it makes negative if there is one."""
    plain = formula(*sides(inequality))
    for group in groups:
        if group.in_loops == inequality.weaker - inequality.stronger:
            named = formula(group.symbol, "<", _ZERO)
            return Formula(
                f"{plain.text}  (that is, {named.text})",
                rf"{plain.latex}\allowbreak \quad(\text{{that is, }} {named.latex})",
            )
    return plain


def _groups(result: Conditions) -> Iterator[Block]:
    if result.groups:
        yield Heading("The loops of the defence")
    for group in result.groups:
        yield formula(group.symbol, "=", group.in_loops, "=", group.expression)
        yield Paragraph(story(group))
    for level in result.feedback:
        if level.compact is not None:
            yield formula(level.symbol, "=", level.compact)


def story(group: Group) -> str:
    """What Ω or η stands for, in the names of the variables."""
    return "Here " + _STORIES[group.kind].format_map(group.roles)


def _loops(result: Conditions) -> Iterator[Block]:
    yield Heading("Loops")
    table, *others = loop_tables(result)
    yield table if table.rows else Paragraph("The model has no loops.")
    if len(table.rows) < len(result.loops):
        more = f"{option('expand', True)} lists them all"
        yield Paragraph(f"These are the shortest of {len(result.loops):,}; {more}.")
    yield from others


def loop_tables(result: Conditions) -> Iterator[Table]:
    """The loops, and what opposes each positive one."""
    table = loop_table(result.model, result.loops[: None if result.expand else _LONGEST_SHOWN])
    yield table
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
            more = f"{option('expand', True)} shows them"
            yield Paragraph((math(level.symbol), f" has {level.terms:,} terms; {more}."))


def _determinants(result: Conditions) -> Iterator[Block]:
    yield Heading("Hurwitz determinants")
    for level in result.determinants:
        expanded = () if level.expression == level.compact else ("=", level.expression)
        if 1 < level.level == len(result.model):
            last = -result.feedback[-1].symbol * result.determinants[-2].symbol
            yield formula(level.symbol, "=", last, *expanded)
        else:
            yield in_feedback(level, *expanded)
    if any(isinstance(x.compact, sympy.Determinant) for x in result.determinants):
        last = len(result.model)
        ends = Math("F0 = −1", "F_0 = -1"), Math(f"F{last}", f"F_{{{last}}}")
        yield Paragraph(("Here ", ends[0], ", and feedback before it or after ", ends[1], " is 0."))


def in_feedback(level: Level, *after: sympy.Expr | str) -> Formula:
    """Δ_k in the F_k. A large one is written by its general entry, which fits on any page."""
    if not isinstance(level.compact, sympy.Determinant):
        return formula(level.symbol, "=", level.compact, *after)
    start, end = formula(level.symbol, "="), formula(*after)
    return Formula(
        f"{start.text} det(−F(2j−i)) for i, j = 1…{level.level} {end.text}".strip(),
        rf"{start.latex} \det(-F_{{2j-i}})_{{i,j=1,\dots,{level.level}}} {end.latex}",
    )
