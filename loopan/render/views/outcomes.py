"""The wording of the outcomes that a press can have, and of the rules that they obey."""

import re
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any

from loopan.errors import listing
from loopan.parameters import option
from loopan.possibilities import Outcomes, Rule
from loopan.render.document import Block, Document, Heading, Inline, Items, Paragraph, Table
from loopan.render.views import document, record

_VERBS = {1: "rise", -1: "fall", 0: "change"}
_PLURAL = re.compile(r"([^sui]s|ae|mice|geese|people)$", re.IGNORECASE)
_MARKS = {1: "+", -1: "−", 0: "0"}
_MOST_RULES_SHOWN = 25
_MOST_OUTCOMES_SHOWN = 40

Ranges = Mapping[str, set[int]]
"""The signs that each monitored variable has in some possible or undecided outcome."""


@document.register
def _document(result: Outcomes) -> Document:
    title = (
        f"Possible outcomes in {result.model.title}" if result.model.title else "Possible outcomes"
    )
    ranges = _ranges(result)
    blocks: list[Block] = [Paragraph(f"{_question(result)} {_answer(result)}")]
    blocks += map(Paragraph, filter(None, (result.reason, *result.assuming)))
    if ranges:
        blocks += [*_certain(result, ranges), *_linked(result, ranges), *_listed(result, ranges)]
        blocks.append(Paragraph(_basis(result)))
    hidden = (_outcome_table(result), _rule_table(result, ranges), _strength_table(result))
    return Document(title, [*(replace(table, shown=False) for table in hidden), *blocks])


def _ranges(result: Outcomes) -> Ranges:
    columns = zip(*result.possible, *result.undecided, strict=True)
    return dict(zip(result.monitored, map(set, columns), strict=False))


def _question(result: Outcomes) -> str:
    presses = (f"{name} {'up' if x > 0 else 'down'}" for name, x in result.press.items())
    given = f", given that {_clauses(result.observed)}" if result.observed else ""
    return f"Press {listing(presses)}{given}."


def _answer(result: Outcomes) -> str:
    if result.reason:
        return "No outcome is possible."
    possible, undecided, monitored = map(len, (result.possible, result.undecided, result.monitored))
    whose = result.monitored[0] if monitored == 1 else f"the {monitored} monitored variables"
    known = "proved possible" if undecided else "possible"
    counted = f"{possible:,} outcome{' is' if possible == 1 else 's are'} {known} for {whose}"
    if undecided:
        counted += f", and {undecided:,} more {'is' if undecided == 1 else 'are'} undecided"
    if not (rules := sum(rule.essential and _moves(rule, result) for rule in result.rules)):
        return f"{counted}. No rule narrows down how the variables that move respond."
    broken = f"one of {rules:,} rules, proved" if rules > 1 else "a rule that is proved"
    return f"{counted}. Every other breaks {broken} for all strengths that are stable."


def _moves(rule: Rule, result: Outcomes) -> bool:
    """Whether `rule` says more than that a variable never changes."""
    place = result.monitored.index(next(iter(rule.signs)))
    return any(x[place] for x in (*result.possible, *result.undecided))


def _clause(name: str, signs: Set[int], plural: bool = False) -> str:
    """That a variable responds with one of one or two `signs`: ``skuas do not fall``."""
    plural = plural or bool(_PLURAL.search(name))
    (sign,) = signs if len(signs) == 1 else _VERBS.keys() - signs
    if (len(signs) == 1) == bool(sign):
        return f"{name} {_VERBS[sign]}{'s' * (not plural)}"
    return f"{name} {'do' if plural else 'does'} not {_VERBS[sign]}"


def _clauses(signs: Mapping[str, int]) -> str:
    return listing((_clause(name, {sign}) for name, sign in signs.items()), len(signs))


def _parts(rule: Rule, ranges: Ranges) -> tuple[str, str]:
    """The "if" of a rule, and the variable that it ends on: one with few other signs."""
    last = min(rule.signs, key=lambda name: (len(ranges[name]), name not in rule.balances))
    conditions = {name: sign for name, sign in rule.signs.items() if name != last}
    return f"If {_clauses(conditions)}, " if conditions else "", last


def _sentence(rule: Rule, ranges: Ranges) -> str:
    condition, last = _parts(rule, ranges)
    return f"{condition}{_clause(last, ranges[last] - {rule.signs[last]})}."


def _items(rules: Sequence[Rule], result: Outcomes, ranges: Ranges) -> list[str]:
    """Rules with their grounds. "Does not rise" and "does not fall" make one sentence."""
    left: dict[tuple[str, str, str], set[int]] = {}
    for rule in rules:
        condition, last = _parts(rule, ranges)
        signs = left.setdefault((condition, last, _grounds(rule, result)), set(ranges[last]))
        signs.discard(rule.signs[last])
    return [
        f"{condition}{_clause(last, signs)} ({grounds})."
        for (condition, last, grounds), signs in left.items()
    ]


def _grounds(rule: Rule, result: Outcomes) -> str:
    """Where to look for the reason."""
    grounds = [f"the balance of {listing(rule.balances, 5)}"] if rule.balances else []
    if stable := [name for block in rule.blocks for name in block]:
        whose = "the model" if len(stable) == len(result.model) else listing(stable, 3)
        grounds.append(f"the balance and stability of {whose}")
    if rule.barring_cancellation:
        grounds.append("no exact cancellation")
    return "; ".join(grounds) or "no path from the press"


def _certain(result: Outcomes, ranges: Ranges) -> Iterator[Block]:
    single = [rule for rule in result.rules if len(rule.signs) == 1]
    unmoved = [x for x, signs in ranges.items() if signs == {0} and x not in result.observed]
    items = _items([x for x in single if _moves(x, result)], result, ranges)
    if unmoved:
        items.append(f"{_clause(listing(unmoved, len(unmoved)), {0}, plural=len(unmoved) > 1)}.")
    if items:
        yield from (Heading("Always"), Items(items))


def _linked(result: Outcomes, ranges: Ranges) -> Iterator[Block]:
    longer = [rule for rule in result.rules if len(rule.signs) > 1]
    shown = [rule for rule in longer if rule.essential][:_MOST_RULES_SHOWN]
    if not shown:
        return
    yield from (
        Heading("Responses that go together"),
        Items(_items(shown, result, ranges)),
    )
    if more := len(longer) - len(shown):
        count = f"{more:,} more rule{'s' * (more > 1)}"
        implied = len(shown) == sum(rule.essential for rule in longer)
        which = f"These imply {count}" if implied else f"That leaves {count}"
        yield Paragraph(f"{which}; {option('table', 'rules')} lists all.")


def _listed(result: Outcomes, ranges: Ranges) -> Iterator[Block]:
    """The outcomes side by side, for the variables in which they differ."""
    everything = [*result.possible, *result.undecided]
    if len(everything) > _MOST_OUTCOMES_SHOWN:
        yield Paragraph(f"{option('table', 'outcomes')} lists the {len(everything):,} outcomes.")
    elif len(everything) > 1:
        rows: list[list[Inline]] = [
            [name, *(_MARKS[x[k]] for x in everything)]
            for k, name in enumerate(result.monitored)
            if len(ranges[name]) > 1
        ]
        numbers = (f"{k}{'?' * (x in result.undecided)}" for k, x in enumerate(everything, 1))
        caption = f"Each column is one outcome{'; ? marks the undecided' * bool(result.undecided)}."
        yield Heading("Where the outcomes differ")
        yield Table("differences", ["variable", *numbers], rows, caption=caption)


def _basis(result: Outcomes) -> str:
    sentences = []
    if result.possible:
        sentences.append(
            "Each possible outcome has a stable matrix that gives it, verified exactly "
            f"({option('table', 'strengths')}). Possible need not mean likely: loopan simulate "
            "estimates that."
        )
    if result.undecided:
        sentences.append(
            "For an undecided outcome, no such matrix and no proof against it was found."
        )
    if result.rules:
        sentences.append(
            "Brackets say what proves a rule. A variable is in balance when whatever pushes it up "
            "is met by something that pushes it down."
        )
    return " ".join([*sentences, "Effects that cancel exactly by chance are left aside."])


def _outcome_table(result: Outcomes) -> Table:
    labelled = [(x, "possible") for x in result.possible]
    labelled += [(x, "undecided") for x in result.undecided]
    rows: list[list[Inline]] = [[k, status, *x] for k, (x, status) in enumerate(labelled, 1)]
    caption = "The response of each variable: 1 rises, -1 falls, 0 does not change."
    return Table("outcomes", ["outcome", "status", *result.monitored], rows, caption=caption)


def _rule_table(result: Outcomes, ranges: Ranges) -> Table:
    rows: list[list[Inline]] = [
        [k, _sentence(x, ranges), _grounds(x, result) if x.essential else "the other rules"]
        for k, x in enumerate(result.rules, 1)
    ]
    return Table("rules", ["rule", "statement", "proved by"], rows)


def _strength_table(result: Outcomes) -> Table:
    index = result.model.index
    places = [(index(link.target), index(link.source)) for link in result.model.links]
    rows: Sequence[Sequence[Inline]] = [
        [k, *(matrix[i][j] for i, j in places)]
        for k, matrix in enumerate(result.witnesses.values(), 1)
    ]
    caption = "For each possible outcome, the effect of every link in a stable model that gives it."
    return Table("strengths", ["outcome", *map(str, result.model.links)], rows, caption=caption)


@record.register
def _record(result: Outcomes) -> dict[str, Any]:
    ranges = _ranges(result)
    return {
        "nodes": result.model.nodes,
        "press": result.press,
        "observed": result.observed,
        "monitored": result.monitored,
        "possible": result.possible,
        "undecided": result.undecided,
        "rules": [rule.signs for rule in result.rules],
        "essential_rules": [
            {
                "signs": rule.signs,
                "statement": _sentence(rule, ranges),
                "balances": rule.balances,
                "blocks": rule.blocks,
                "barring_cancellation": rule.barring_cancellation,
            }
            for rule in result.rules
            if rule.essential
        ],
        "assuming": result.assuming,
        "reason": result.reason or None,
        "witnesses": list(result.witnesses.values()),
    }
