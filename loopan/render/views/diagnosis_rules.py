"""The rules of a diagnosis, in names and as formulas."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from loopan.diagnosis.results import Diagnosis, Rule, Term, loop_sign
from loopan.errors import listing
from loopan.model import Model
from loopan.render.document import Block, Equation, Heading, Items, Math, Paragraph, Table
from loopan.render.views.diagnosis_words import SIGNS, loop_words, percent
from loopan.render.views.estimates import cells, share_record

_BREAK = r" \allowbreak "


def rule_blocks(result: Diagnosis) -> Iterator[Block]:
    """The section on rules: their accuracy, each in words, and then the algebra."""
    model, accuracy = result.model, result.accuracy
    if accuracy or "rules" in result.omitted:
        yield Heading("What tells stable from unstable")
    if "rules" in result.omitted:
        yield Paragraph(result.omitted["rules"])
    if not accuracy:
        return
    low, high = accuracy.interval
    yield Paragraph(
        f"Estimated rules, not proofs. On fresh draws, {percent(accuracy.stable.share)} of the "
        f"stable ones meet {'them all' if len(result.rules) > 1 else 'this one'} and "
        f"{percent(accuracy.unstable.share)} of the unstable ones do not: a balanced accuracy "
        f"of {percent(accuracy.balanced)} ({percent(low)[:-1]}–{percent(high)})."
    )
    yield Items([f"({n}) {_sentence(model, rule)}" for n, rule in enumerate(result.rules, 1)])
    for n, rule in enumerate(result.rules, 1):
        formula = _formula(model, rule)
        yield Equation(formula.text, formula.latex, f"rule-{n}")
    yield _legend(model, result.rules)


def rule_table(result: Diagnosis) -> Table:
    """The rules, for CSV and pandas."""
    columns = ["rule", "expression", "met when stable", "broken when unstable"]
    rows = [
        (
            _formula(result.model, x),
            x.expression,
            cells(x.met_when_stable)[0],
            cells(x.broken_when_unstable)[0],
        )
        for x in result.rules
    ]
    return Table("rules", columns, rows, shown=False)


def rule_record(model: Model, rule: Rule) -> dict[str, Any]:
    """A rule, for scripts."""
    formula = _formula(model, rule)
    return {
        "expression": rule.expression,
        "words": _sentence(model, rule),
        "text": formula.text,
        "latex": formula.latex.replace(_BREAK, " "),
        "met_when_stable": share_record(rule.met_when_stable),
        "broken_when_unstable": share_record(rule.broken_when_unstable),
    }


def _sentence(model: Model, rule: Rule) -> str:
    """What the weightiest term on each side stands for."""
    lesser, greater = rule.lesser[0], rule.greater[0]
    subject = _term_words(model, lesser, greater)
    others = len(rule.lesser) - 1
    company = f", with {others} more term{'s' * (others > 1)}," if others else ""
    helpers = [_term_words(model, term, lesser) for term in rule.greater[:2]]
    rest = f" (and {len(rule.greater) - 2} more)" if len(rule.greater) > 2 else ""
    sentence = f"{subject}{company} must not outweigh {listing(dict.fromkeys(helpers))}{rest}."
    return sentence[0].upper() + sentence[1:]


def _term_words(model: Model, term: Term, rival: Term) -> str:
    """The loops of `term` that `rival` lacks. If it has none, what is left is self-limitation."""
    words = []
    for loop, power in term.factors.items():
        sign = loop_sign(model, loop)
        if power <= max(rival.factors.get(loop, 0), 0):
            continue
        if len(loop) > 1:
            words.append(f"the {SIGNS[sign] + ' ' if sign else ''}loop {loop_words(loop)}")
        else:
            words.append(f"the self-{'limitation' if sign == -1 else 'effect'} of {loop[0]}")
    return " times ".join(words) or "self-limitation"


def _formula(model: Model, rule: Rule) -> Math:
    sides = [[_term(model, term) for term in side] for side in (rule.lesser, rule.greater)]
    text = " < ".join(" + ".join(term.text for term in side) for side in sides)
    latex = f"{_BREAK}< ".join(f"{_BREAK}+ ".join(term.latex for term in side) for side in sides)
    return Math(text, latex)


def _term(model: Model, term: Term) -> Math:
    factors = sorted(term.factors.items(), key=lambda item: len(item[0]) == 1)
    above = [_factor(model, loop, power) for loop, power in factors if power > 0]
    below = [_factor(model, loop, -power) for loop, power in factors if power < 0]
    if term.weight != 1 or not above:
        number = f"{term.weight:g}"
        above.insert(0, Math(number, re.sub(r"e\+?(-?)0*(\d+)", r"\\times 10^{\1\2}", number)))
    return Math(
        "/".join([" ".join(x.text for x in above), *(x.text for x in below)]),
        "/".join([r"\,".join(x.latex for x in above), *(x.latex for x in below)]),
    )


def _factor(model: Model, loop: tuple[str, ...], power: int) -> Math:
    letter, ends = ("g", loop) if len(loop) > 1 else ("a", loop * 2)
    subscript = ",".join(model.labels[model.index(name)] for name in ends)
    typeset = re.sub(r"k(\d+)", r"k_{\1}", subscript)
    text, latex = f"{letter}({subscript})", f"{letter}_{{{typeset}}}"
    return Math(text, latex) if power == 1 else Math(f"{text}^{power}", f"{latex}^{{{power}}}")


def _legend(model: Model, rules: Sequence[Rule]) -> Paragraph:
    loops = {x for rule in rules for term in (*rule.lesser, *rule.greater) for x in term.factors}
    used = {name for loop in loops for name in loop}
    key = "; ".join(f"{x} {y}" for x, y in zip(model.labels, model.nodes, strict=True) if y in used)
    gain = (
        Math("g(i,j,…)", r"g_{i,j,\ldots}"),
        " is the gain of the loop through those variables in turn: its strength over their "
        "self-limitation. ",
    )
    own = (Math("a(i,i)", "a_{i,i}"), " is the strength of a self-effect. ")
    lengths = {min(len(loop), 2) for loop in loops}
    return Paragraph((*gain * (2 in lengths), *own * (1 in lengths), f"Variables: {key}."))
