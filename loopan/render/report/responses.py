"""What happens under each press: in words, and as a table of bars that needs no picture."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from loopan.errors import listing
from loopan.model import Link, Model
from loopan.render.digraph.diagrams import variable_key
from loopan.render.report.markup import choosable, folded, left_out, paragraph, text
from loopan.render.report.parts import Findings
from loopan.render.views.estimates import (
    Answer,
    Grade,
    graded,
    interval,
    is_exact,
    kept_words,
    percent,
)
from loopan.render.views.scenarios import presses_words
from loopan.response import Prediction
from loopan.sampling.simulation import Simulation

MOST_CELLS = 12_000

_WAYS = {1: "rises", -1: "falls", 0: "unchanged", None: "unclear"}
_SIGNS = {1: "+", -1: "−", 0: "0"}
_MOST_COLUMNS_OF_BARS, _FEW_ROWS = 6, 12
_MOST_IN_WORDS = 100
_NAMES, _FEWER_NAMES = 8, 4
"""How many variables each grade names; fewer in a large model whose presses do not all fit."""

_ROOM, _LINE = 800, 60
"""In characters: the first screen's share for responses, and what starting a press takes up."""


class Column(NamedTuple):
    """One scenario, or one variable pressed up, and how each variable answers it."""

    name: str
    presses: Mapping[str, float]
    answers: Mapping[str, Answer]

    @property
    def title(self) -> str:
        """The name, and the presses unless it says them itself."""
        words = presses_words(self.presses)
        return words if self.name == words else f"{self.name} ({words})"


def scenario_columns(found: Findings) -> list[Column]:
    """The user's scenarios, if any draw is kept."""
    if not (result := found.scenarios):
        return []
    columns = []
    for name, presses in result.scenarios.items():
        responses = {x: result.response(x, name) for x in found.variables}
        answers = {x: Answer(y, result.proved(x, name)) for x, y in responses.items() if y}
        columns.append(Column(name, presses, answers))
    return [column for column in columns if column.answers]


def single_columns(found: Findings) -> list[Column]:
    """Each variable pressed up, if any draw is kept."""
    if not ((drawn := found.drawn) and drawn.kept):
        return []
    return [
        Column(
            presses_words({pressed: 1}),
            {pressed: 1},
            {
                x: Answer(drawn.response(x, pressed), drawn.proved(x, pressed))
                for x in found.variables
            },
        )
        for pressed in found.model.nodes
    ]


def pressed(prediction: Prediction, presses: Mapping[str, float]) -> Prediction:
    """The exact predictions for some presses, from the counts that are already there."""
    return replace(prediction, press={x: 1 if size > 0 else -1 for x, size in presses.items()})


def in_words(found: Findings, columns: Sequence[Column]) -> str:
    """A line for each press. Those that do not fit the first screen are folded."""
    crowded = _fitting(found, columns, _NAMES) < len(columns)
    most = _FEWER_NAMES if crowded and len(found.variables) > _NAMES else _NAMES
    if not found.scenarios and _fitting(found, columns, most) < len(columns):
        columns = sorted(columns, key=_clear_moves, reverse=True)
    fitting = max(_fitting(found, columns, most), 3 if found.scenarios else 1)
    lines = [_line(found, column, most) for column in columns[:_MOST_IN_WORDS]]
    html = f'<ul class="outlook">{"".join(lines[:fitting])}</ul>'
    if rest := lines[fitting:]:
        more = f"{len(rest)} more"
        more += f" of the {len(columns)}" * (len(columns) > len(lines))
        more += "" if found.scenarios else ", from the clearest to the least clear"
        html += folded(more, f'<ul class="outlook">{"".join(rest)}</ul>')
    return html


def _news(found: Findings, column: Column) -> Mapping[str, Answer]:
    """The answers without those that go without saying: that a variable follows its own press.

    In a scenario that is news, unless nothing else affects the variable.
    """
    driven = {x.target for x in found.model.links if found.scenarios and x.source != x.target}
    news = {
        name: answer
        for name, answer in column.answers.items()
        if name in driven or (answer.grade.sign or 0) * column.presses.get(name, 0) <= 0
    }
    return news or column.answers


def _clear_moves(column: Column) -> int:
    return sum(bool(answer.grade.sign) for answer in column.answers.values())


def _fitting(found: Findings, columns: Sequence[Column], most: int) -> int:
    """How many of the first columns have room."""
    used = 0
    for count, column in enumerate(columns):
        grades = _grades(_news(found, column), most)
        used += _LINE + sum(len(f"{grade}: {names}. ") for grade, names in grades)
        used += len(_doubts(found, column, most))
        if used > _ROOM:
            return count
    return len(columns)


def _grades(answers: Mapping[str, Answer], most: int) -> Iterator[tuple[Grade, str]]:
    """Each grade with its variables, the most consistent first."""
    for grade, names in graded(answers).items():
        if grade.likely or grade.sign:
            names.sort(key=lambda x: -answers[x].commonest[1].count * grade.likely)
            names = [x + answers[x].qualifier for x in names]
        elif len(names) > most:
            names = [f"{len(names)} variables"]
        elif grade.sign is None:
            names = [
                f"{x} ({answers[x].way} in {percent(answers[x].commonest[1])}%)" for x in names
            ]
        yield grade, listing(names, most + (len(names) == most + 1))  # never "and 1 more"


def _line(found: Findings, column: Column, most: int) -> str:
    grades = (
        f'<b class="{_WAYS[grade.sign]}">{grade}:</b> {text(names)}.'
        for grade, names in _grades(_news(found, column), most)
    )
    doubt = _doubts(found, column, most)
    doubts = [f'<span class="doubt">{text(doubt)}</span>'] if doubt else []
    title = f"<strong{_lighting(found.model, column)}>{text(column.title)}</strong>"
    return f"<li>{title}<br>{' '.join([*grades, *doubts])}</li>"


def _doubts(found: Findings, column: Column, most: int) -> str:
    """The responses that would be proved but for links that are uncertain or of unknown sign."""
    exact: Prediction | None = found.predictions.result
    if not (exact and exact.meaningful):
        return ""
    deciding: dict[str, list[Link]] = {}
    for name, conditional in pressed(exact, column.presses).combined_conditional.items():
        links = [x for x in conditional.links if x.sign is None or found.uncertain == "sample"]
        if links and name in column.answers and column.answers[name].proved is None:
            deciding[name] = links
    links = list(dict.fromkeys(link for own in deciding.values() for link in own))
    names, effects = listing(deciding, most), listing(map(_doubtful, links), min(most, 3))
    return f"What happens to {names} depends on {effects}." if deciding else ""


def _doubtful(link: Link) -> str:
    effect = f"effect of {link.source} on {'itself' if link.source == link.target else link.target}"
    return f"the uncertain {effect}" if link.sign else f"the unknown sign of the {effect}"


def _lighting(model: Model, column: Column) -> str:
    def keys(sign: int) -> list[str]:
        return [variable_key(model, x) for x, y in column.answers.items() if y.grade.sign == sign]

    caption = f"{column.title}. Blue is proved or likely to rise, and orange to fall."
    glows = [variable_key(model, name) for name in column.presses]
    return choosable(caption, parts=glows, rises=keys(1), falls=keys(-1))


def table(model: Model, columns: Sequence[Column], drawn: Simulation) -> str:
    """Variables down the side and presses across: bars if they have room, else coloured cells."""
    names = list(columns[0].answers)
    still = [x for x in names if all(column.answers[x].proved == 0 for column in columns)]
    still = still if _FEW_ROWS < len(names) > len(still) else []
    names = [name for name in names if name not in still]
    if (cells := len(names) * len(columns)) > MOST_CELLS:
        reason = f"a table of {cells:,} responses; `loopan scenarios` and `simulate` give it as CSV"
        return left_out(reason)
    roomy = len(columns) <= _MOST_COLUMNS_OF_BARS
    cell = _bar if roomy else _tile
    head = "".join(f"<th><span{_lighting(model, x)}>{text(x.name)}</span></th>" for x in columns)
    rows = (
        f"<tr><th>{text(name)}</th>"
        f"{''.join(cell(x.answers[name], drawn.negligible) for x in columns)}</tr>\n"
        for name in names
    )
    key = (
        "A bar divides them into those in which the variable rises (blue), does not change (grey) "
        "and falls (orange). Above it is the commonest response, with its estimated share and, in "
        "brackets, the 95% interval."
        if roomy
        else "A cell gives the commonest response (+ rises, − falls, 0 no change) and its "
        "estimated share in per cent; point at it for the 95% interval. A sign alone is proved."
    )
    return (
        f'<p class="key">In {kept_words(drawn)}. {key}</p>'
        f'<div class="responses {"bars" if roomy else "tiles"}" tabindex="0"><table>'
        f"<thead><tr><th>Response of</th>{head}</tr></thead><tbody>{''.join(rows)}</tbody>"
        "</table></div>"
    ) + paragraph(f"Proved not to change: {listing(still, len(still))}." if still else "")


def _share(answer: Answer, negligible: float) -> str:
    """How sure the commonest response is. What is known without error gets no interval."""
    if is_exact(answer, negligible):
        return "proved"
    share = answer.commonest[1]
    proof = f", proved never to {'fall' if answer.proved == 1 else 'rise'}" if answer.proved else ""
    return f"{percent(share)}% ({interval(share)}){proof}"


def _way(answer: Answer) -> str:
    """The class that colours the commonest response."""
    return _WAYS[answer.grade.sign and answer.commonest[0]]


def _bar(answer: Answer, negligible: float) -> str:
    response = answer.response
    parts = {"rises": response.rises, "unchanged": response.unchanged, "falls": response.falls}
    bar = "".join(
        f'<i class="{way}" style="width:{share.share:.1%}"></i>'
        for way, share in parts.items()
        if share.count
    )
    words = f'<b class="{_way(answer)}">{answer.way}</b>, {_share(answer, negligible)}'
    return f'<td>{words}<span class="bar">{bar}</span></td>'


def _tile(answer: Answer, negligible: float) -> str:
    sign, share = answer.commonest
    exact = is_exact(answer, negligible)
    kind = _way(answer) + " proved" * exact
    shown = _SIGNS[sign] if exact else f"{_SIGNS[sign]}{' ' * (not sign)}{percent(share)}"
    return f'<td class="{kind}" title="{answer.way}: {_share(answer, negligible)}">{shown}</td>'
