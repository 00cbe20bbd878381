"""The rules of a diagnosis, in names and as formulas."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from loopan.diagnosis.results import Diagnosis, Rule, Term, loop_sign
from loopan.errors import listing
from loopan.model import Model
from loopan.parameters import option
from loopan.render.document import Block, Equation, Heading, Items, Math, Paragraph, Table
from loopan.render.formulas import cues_lowered
from loopan.render.views.diagnosis_words import letters, with_interval
from loopan.render.views.estimates import share_record
from loopan.render.views.words import SIGNS, loop_words, percent

_BREAK = r" \allowbreak "
_MOST_TERMS_ON_SCREEN = 14
_NAMES_A_SIDE = 4
_POOR_ACCURACY = 0.75
_WORTH_NAMING = 0.25
"""Of the greatest sway on the same side."""
_ON_BOTH_SIDES = 0.4
_SELF_LIMITATION = ()


def rule_blocks(result: Diagnosis, on_screen: bool) -> Iterator[Block]:
    """The section on rules: their accuracy, each in words, and then the algebra if it fits."""
    model, accuracy, rules = result.model, result.accuracy, result.rules
    if result.proof or not (accuracy or "rules" in result.omitted):
        return
    yield Heading("What tells stable from unstable")
    if not accuracy:
        yield Paragraph(result.omitted["rules"])
        return
    one = len(rules) == 1
    status = "This rule is an estimate, not a proof" if one else "These are estimates, not proofs"
    yield Paragraph(
        f"{status}. Of fresh draws, {percent(accuracy.stable.share)} of the stable ones keep "
        f"{'it' if one else 'them all'} and {percent(accuracy.unstable.share)} of the unstable "
        f"ones break {'it' if one else 'one'}: a balanced accuracy of "
        f"{with_interval(accuracy.balanced, *accuracy.interval)}"
        f"{', where guessing gives 50%' if accuracy.balanced < _POOR_ACCURACY else ''}."
    )
    sentences = [f"Rule {n}. {text}" for n, text in enumerate(_sentences(result), 1)]
    if on_screen:
        yield Items(sentences)
    if on_screen and sum(len(x.lesser) + len(x.greater) for x in rules) > _MOST_TERMS_ON_SCREEN:
        yield Paragraph(
            f"Only the weightiest loops are named: {option('table', 'rules')}, LaTeX and PDF give "
            "the whole inequalities."
        )
        return
    if not on_screen:
        yield _legend(model, rules)
    for n, (rule, sentence) in enumerate(zip(rules, sentences, strict=True), 1):
        if not on_screen:
            broken = percent(rule.broken_when_unstable.share)
            yield Paragraph(f"{sentence} Of the unstable draws, {broken} break this:")
        formula = _formula(model, rule)
        yield Equation(formula.text, formula.latex, f"rule-{n}")
    if on_screen:
        yield _legend(model, rules)


def rule_table(result: Diagnosis) -> Table:
    """Every term of every rule, in names."""
    rows = [
        (n, side, term.weight, _term_in_names(term) if term.factors else "1: self-limitation alone")
        for n, rule in enumerate(result.rules, 1)
        for side, terms in (("lesser", rule.lesser), ("greater", rule.greater))
        for term in terms
    ]
    caption = (
        "In each estimated rule, the weighted terms of the lesser side must sum to less than those "
        "of the greater. A loop stands for its gain: its strength over the self-limitation of the "
        "variables on it."
    )
    return Table("rules", ["rule", "side", "weight", "term"], rows, caption=caption, shown=False)


def rule_record(model: Model, rule: Rule) -> dict[str, Any]:
    """A rule, for scripts."""
    formula, sentence = _formula(model, rule), _sentence(model, rule, {})
    sides = (
        " + ".join(f"{x.weight:g}" + f" {_term_in_names(x)}" * bool(x.factors) for x in terms)
        for terms in (rule.lesser, rule.greater)
    )
    return {
        "expression": rule.expression,
        "words": sentence,
        "names": " < ".join(sides),
        "text": formula.text,
        "latex": formula.latex.replace(_BREAK, " "),
        "met_when_stable": share_record(rule.met_when_stable),
        "broken_when_unstable": share_record(rule.broken_when_unstable),
    }


def _sentences(result: Diagnosis) -> Iterator[str]:
    """Each rule in words. One that would read like an earlier one says what differs."""
    model, known = result.model, letters(result)
    texts = [_sentence(model, rule, known) for rule in result.rules]
    for k, (rule, text) in enumerate(zip(result.rules, texts, strict=True)):
        if (first := texts.index(text)) == k:
            yield text
            continue
        before = result.rules[first].sway
        new = [x for x in rule.sway if len(x) > 1 and x not in before]
        if new:
            loop = max(new, key=lambda x: abs(rule.sway[x]))
            differs = f"also counting {_loops_words(model, [loop], known)}"
        else:
            differs = "weighing the same loops in another way"
        yield f"Like rule {first + 1}, but {differs}."


def _sentence(model: Model, rule: Rule, known: Mapping[tuple[str, ...], str]) -> str:
    """The loops that most sway a rule each way. Those that are `known` go by their letters."""
    sway = {x: size for x, size in rule.sway.items() if len(x) > 1 or loop_sign(model, x) != -1}
    sway[_SELF_LIMITATION] = max(_self_limitation_sway(model, rule), 0)
    if min(sway.values()) >= 0:
        sway = dict(rule.sway)
    # A loop on both sides mostly just scales the rule, and naming it would mislead.
    lesser, greater = ({x for term in y for x in term.factors} for y in (rule.lesser, rule.greater))
    sway = {x: size * (_ON_BOTH_SIDES if x in lesser & greater else 1) for x, size in sway.items()}
    threats = _loops_words(model, _weightiest(sway, -1, known), known)
    checks = _loops_words(model, _weightiest(sway, 1, known), known)
    sentence = f"{threats or 'self-limitation'} must not outweigh {checks or 'a fixed limit'}."
    return sentence[0].upper() + sentence[1:]


def _self_limitation_sway(model: Model, rule: Rule) -> float:
    """What a rule gains from more of every self-limitation, on the scale of a two-link loop."""
    total = 0.0
    for loop, size in rule.sway.items():
        limited = sum(loop_sign(model, (name,)) == -1 for name in loop)
        total += size * (limited if len(loop) == 1 else -limited)  # a gain is divided by them
    return total / 2


def _weightiest(
    sway: Mapping[tuple[str, ...], float], side: int, known: Mapping[tuple[str, ...], str]
) -> list[tuple[str, ...]]:
    """What to name on one side: the weightiest loop, and others as far as they are short to say."""
    ranked = sorted((x for x in sway if side * sway[x] > 0), key=lambda x: -abs(sway[x]))
    weighty = [x for x in ranked if sway[x] / sway[ranked[0]] >= _WORTH_NAMING]
    named: list[tuple[str, ...]] = []
    room = _NAMES_A_SIDE
    for loop in weighty:
        names = 1 if loop in known else len(loop)
        if names <= room or not any(named) or loop in known:
            named.append(loop)
            room -= names
    return named


def _loops_words(
    model: Model, loops: Sequence[tuple[str, ...]], known: Mapping[tuple[str, ...], str]
) -> str:
    """``self-limitation plus the negative loops a ↔ b and b ↔ c``."""
    kinds: defaultdict[str, list[str]] = defaultdict(list)
    for loop in filter(None, loops):
        sign = loop_sign(model, loop)
        if loop in known:
            kinds["loop{s}"].append(known[loop])
        elif len(loop) == 1:
            kinds["the self-limitation of" if sign == -1 else "the self-effect of"].append(loop[0])
        else:
            kinds[f"the {SIGNS[sign]} loop{{s}}" if sign else "the loop{s}"].append(
                loop_words(loop)
            )
    phrases = [
        f"{kind.format(s='s' * (len(x) > 1))} {listing(sorted(x))}" for kind, x in kinds.items()
    ]
    return " plus ".join(["self-limitation"] * (_SELF_LIMITATION in loops) + phrases)


def _term_in_names(term: Term) -> str:
    above: list[str] = []
    below: list[str] = []
    for loop, power in sorted(term.factors.items(), key=lambda item: len(item[0]) == 1):
        name = loop_words(loop) if len(loop) > 1 else f"self-effect of {loop[0]}"
        (above if power > 0 else below).append(f"({name})" + f"^{abs(power)}" * (abs(power) > 1))
    return " / ".join([" × ".join(above) or "1", *below])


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
    text, latex = f"{letter}({subscript})", f"{letter}_{{{cues_lowered(subscript)}}}"
    return Math(text, latex) if power == 1 else Math(f"{text}^{power}", f"{latex}^{{{power}}}")


def _legend(model: Model, rules: Sequence[Rule]) -> Paragraph:
    loops = {x for rule in rules for term in (*rule.lesser, *rule.greater) for x in term.factors}
    used = {name for loop in loops for name in loop}
    labels = zip(model.labels, model.nodes, strict=True)
    key = "; ".join(f"{label} = {name}" for label, name in labels if label != name and name in used)
    gain = (
        Math("g(i,j,…)", r"g_{i,j,\ldots}"),
        " is the gain of the loop through those variables in turn: its strength over the "
        "self-limitation of those that have it. ",
    )
    own = (Math("a(i,i)", "a_{i,i}"), " is the strength of a self-effect. ")
    lengths = {min(len(loop), 2) for loop in loops}
    return Paragraph((*gain * (2 in lengths), *own * (1 in lengths), key and f"Variables: {key}."))
