"""Press predictions in words: what is determined, and on what the rest depends."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from loopan.errors import listing
from loopan.render.document import Block, Inline, Items, Paragraph
from loopan.render.views.responses import dependence
from loopan.response import Prediction
from loopan.response.reliability import Conditional

_MOST_PRESSES, _MOST_NAMES, _MOST_CONDITIONAL = 25, 6, 8
_EFFECTS = {"+": "raises", "−": "lowers", "(+)": "probably raises", "(−)": "probably lowers"}
_PLAIN = "Plain statements hold at all strengths that make the model stable."
_GROUPS = {
    "+": "Rises",
    "−": "Falls",
    "(+)": "Probably rises",
    "(−)": "Probably falls",
    "0": "Does not respond",
    "?": "Ambiguous",
}


def determined(
    result: Prediction, pressed: Sequence[str], responding: Sequence[str]
) -> Iterator[Block]:
    """The answer that opens a prediction, for these columns and rows of it."""
    if not result.meaningful:
        return
    if result.press:
        yield from _one_press(result, responding)
    else:
        yield from _each_press(result, pressed, responding)
    yield from _how_sure(result)


def _subject(result: Prediction) -> str:
    return "life expectancies" if result.life else "each variable"


def _named(marks: Mapping[str, str], mark: str) -> list[str]:
    """Those with `mark`. The sign of an uncounted net counts as ambiguous."""
    return [name for name, x in marks.items() if x == mark or x[0] == mark == "?"]


def _one_press(result: Prediction, responding: Sequence[str]) -> Iterator[Block]:
    pushes = [f"{name} {'up' if sign > 0 else 'down'}" for name, sign in result.press.items()]
    yield Paragraph(f"What pressing {listing(pushes, len(pushes))} does to {_subject(result)}:")
    conditional = result.combined_conditional
    marks = {name: result.combined_signs[name] for name in responding if name not in conditional}
    items: list[Inline] = [
        f"{heading}: {listing(names, len(names))}."
        for mark, heading in _GROUPS.items()
        if (names := _named(marks, mark))
    ]
    yield Items([*items, *(f"In doubt: {x}." for x in _depending(conditional))])


def _depending(conditional: Mapping[str, Conditional]) -> list[str]:
    """A clause for each set of variables whose responses to one press depend on links alike."""
    alike: dict[str, list[str]] = {}
    for name, x in conditional.items():
        alike.setdefault(dependence(x), []).append(name)
    return [
        f"{'each of ' * (len(names) > 1)}{listing(names, _MOST_NAMES)} {how}"
        for how, names in alike.items()
    ]


def _each_press(
    result: Prediction, pressed: Sequence[str], responding: Sequence[str]
) -> Iterator[Block]:
    """A line for each press that determines the response of some other variable."""
    index, lines = result.model.index, {}
    tally = dict.fromkeys(_GROUPS, 0)
    for source in pressed:
        marks = {x: result.signs[index(x)][index(source)] for x in responding if x != source}
        found = {mark: _named(marks, mark) for mark in _GROUPS}
        for mark, names in found.items():
            tally[mark] += len(names)
        effects = [f"{x} {listing(found[m], _MOST_NAMES)}" for m, x in _EFFECTS.items() if found[m]]
        if effects:
            lines[source] = "; ".join(effects), sum(len(found[mark]) for mark in _EFFECTS)
    yield Paragraph(_tallied(result, tally))
    richest = set(sorted(lines, key=lambda source: -lines[source][1])[:_MOST_PRESSES])
    items: list[Inline] = [
        f"Pressing {source} up {effects}."
        for source, (effects, _) in lines.items()
        if source in richest
    ]
    if rest := [source for source in lines if source not in richest]:
        items.append(f"Pressing {listing(rest, _MOST_NAMES)} determines fewer responses.")
    if items:
        yield Items(items)
    yield from _conditional(result)


def _tallied(result: Prediction, tally: Mapping[str, int]) -> str:
    sure = "certain" if result.rule == "weight" else "certain or estimated to be likely"
    kinds = {
        sure: tally["+"] + tally["−"],
        "probable": tally["(+)"] + tally["(−)"],
        "zero": tally["0"],
        "ambiguous": tally["?"],
    }
    counts = listing(f"{count:,} {kind}" for kind, count in kinds.items() if count)
    what = "life expectancy" if result.life else "variable"
    return f"Responses of one {what} to a press on another: {counts or 'none'}."


def _conditional(result: Prediction) -> Iterator[Block]:
    by_press: dict[str, dict[str, Conditional]] = {}
    for (affected, pressed), x in result.conditional.items():
        by_press.setdefault(pressed, {})[affected] = x
    items = [f"With {x} up, {'; '.join(_depending(each))}." for x, each in by_press.items()]
    if len(items) > _MOST_CONDITIONAL:
        rest = listing(list(by_press)[_MOST_CONDITIONAL - 1 :], _MOST_NAMES)
        items[_MOST_CONDITIONAL - 1 :] = [f"So do some responses to {rest}."]
    if items:
        yield Paragraph("These depend on links that are uncertain or of unknown sign:")
        yield Items(items)


def _how_sure(result: Prediction) -> Iterator[Block]:
    """What the words above mean, as far as they were used."""
    marks = set(result.combined_signs.values() if result.press else chain(*result.signs))
    if result.rule != "weight":
        yield Paragraph(
            "This assumes that the model is stable, and judges signs by an estimate of their odds."
        )
    elif marks & {"(+)", "(−)"}:
        doubt = ", or it needs an uncertain link" if result.conditional and not result.press else ""
        yield Paragraph(
            f"{_PLAIN} “Probably” is a rule of thumb: at least three quarters of the response's "
            f"terms agree{doubt}."
        )
    elif marks & {"+", "−"}:
        yield Paragraph(_PLAIN)
