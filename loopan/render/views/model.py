"""How a model shows itself: what was understood of it."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from loopan import counting, criteria
from loopan.errors import listing
from loopan.model import Link, Model
from loopan.model.digraph import orientation_notes
from loopan.parameters import option
from loopan.render.document import Block, Document, Heading, Inline, Items, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.words import SIGNS, counted

_WIDEST_MATRIX = 8
_LONGEST_LIST = 200

Blocks = list[list[str]]


@document.register
def _(model: Model) -> Document:
    blocks = _blocks(model)
    parts: list[Block] = [Paragraph(" ".join(_summary(model, blocks)))]
    parts += map(Paragraph, orientation_notes(model.notes))
    if advice := _advice(model):
        parts.append(Paragraph(advice))
    parts += [_matrix(model), _variables(model, blocks), _links(model), _block_table(blocks)]
    parts += _annotation_tables(model)
    if max(len(model), len(model.links)) > _LONGEST_LIST:
        asked = f"{option('table', 'variables')} or {option('table', 'links')}"
        parts.append(Paragraph(f"Long tables are left out; ask for {asked}."))
    if notes := [note for note in model.notes if note not in orientation_notes(model.notes)]:
        parts += [Heading("Assumed or ignored"), Items(notes)]
    return Document(model.title or "Model", parts)


@record.register
def _(model: Model) -> dict[str, Any]:
    return {
        "title": model.title,
        "nodes": model.nodes,
        "cues": model.cues,
        "links": [vars(link) for link in model.links],
        "self_effects": {x.source: x.sign for x in model.links if x.source == x.target},
        "blocks": _blocks(model),
        "advice": _advice(model),
        "orientation": "".join(orientation_notes(model.notes)),
        "positions": dict(model.positions),
        "groups": [vars(group) for group in model.groups],
        "scenarios": {name: dict(presses) for name, presses in model.scenarios.items()},
    }


def _annotation_tables(model: Model) -> Iterator[Table]:
    if model.groups:
        rows: list[list[Inline]] = [[x.name, ", ".join(x.members)] for x in model.groups]
        yield Table("groups", ["group", "variables"], rows, caption="Groups")
    if model.scenarios:
        rows = [
            [name, ", ".join(f"{variable} {amount:+g}" for variable, amount in presses.items())]
            for name, presses in model.scenarios.items()
        ]
        yield Table("scenarios", ["scenario", "presses"], rows, caption="Scenarios")


def _blocks(model: Model) -> Blocks:
    return [[model.nodes[i] for i in block] for block in counting.blocks(model.matrix)]


def _summary(model: Model, blocks: Blocks) -> Iterator[str]:
    signs = Counter(link.sign for link in model.links)
    tally = listing(f"{signs[sign]:,} {word}" for sign, word in SIGNS.items() if signs[sign])
    size = f"{counted(len(model), 'variable')} and {counted(len(model.links), 'link')}"
    yield f"{size}: {tally}." if tally else f"{size}."
    if uncertain := sum(link.uncertain for link in model.links):
        yield f"{uncertain:,} of the links {'is' if uncertain == 1 else 'are'} uncertain."
    own = [link.sign for link in model.links if link.source == link.target]
    yield f"Self-limited variables: {own.count(-1):,} of {len(model):,}."
    if len(blocks) == 1:
        yield "The model is one block."
    else:
        largest = counted(max(map(len, blocks)), "variable")
        yield f"The model falls into {len(blocks):,} blocks; the largest has {largest}."
    linked = {end for x in model.links if x.source != x.target for end in (x.source, x.target)}
    if len(model) > 1 and (apart := [name for name in model.nodes if name not in linked]):
        yield f"Not linked to any other variable: {listing(apart)}."


def _advice(model: Model) -> str:
    """The suggestion to add self-effects, if the model cannot be stable for lack of them."""
    if all(model.link(name, name) for name in model.nodes):
        return ""
    proved = criteria.certainty(model)
    return proved.advice and f"As it stands it cannot be stable. {proved.reason} {proved.advice}"


def _matrix(model: Model) -> Table:
    rows: list[list[Inline]] = [[x, *row] for x, row in zip(model.nodes, model.matrix, strict=True)]
    for link in model.links:
        if link.sign is None:
            rows[model.index(link.target)][model.index(link.source) + 1] = None
    caption = "Signs of the effect of each column on each row"
    if any(link.sign is None for link in model.links):
        caption += "; blank where unknown"
    shown = len(model) <= _WIDEST_MATRIX
    return Table("matrix", ["affected", *model.nodes], rows, caption=caption, shown=shown)


def _variables(model: Model, blocks: Blocks) -> Table:
    numbers = {name: number for number, block in enumerate(blocks, 1) for name in block}
    between = [link for link in model.links if link.source != link.target]
    outgoing, incoming = Counter(x.source for x in between), Counter(x.target for x in between)
    rows: list[list[Inline]] = []
    for name in model.nodes:
        own = model.link(name, name)
        effect = SIGNS[own.sign] if own else "none"
        rows.append([name, effect, outgoing[name], incoming[name], numbers[name]])
    caption = "Variables. Those of one block all affect each other; loops never leave a block."
    if model.cues:
        caption += f" Cues: {listing(model.cues)}."
    if model.assumptions and model.assumptions.drivers:
        caption += f" Drivers: {listing(x.name for x in model.assumptions.drivers)}."
    columns = ["variable", "self-effect", "affects", "affected by", "block"]
    return Table("variables", columns, rows, caption=caption, shown=len(rows) <= _LONGEST_LIST)


def _details(link: Link) -> dict[str, Inline]:
    low, high = link.range or (None, None)
    return {
        "from": link.source,
        "to": link.target,
        "sign": SIGNS[link.sign],
        "uncertain": link.uncertain,
        "pair": link.pair,
        "inclusion": link.inclusion,
        "strength": link.strength,
        "low": low,
        "high": high,
        "distribution": link.distribution,
    }


def _links(model: Model) -> Table:
    """The links, without the columns in which none of them says anything."""
    details = list(map(_details, model.links))
    stated = {
        key for x in details for key, value in x.items() if value is not None and value is not False
    }
    columns = [key for key in details[0] if key in stated] if details else ["from", "to", "sign"]
    rows = [[link[key] for key in columns] for link in details]
    shown = 0 < len(rows) <= _LONGEST_LIST
    return Table("links", columns, rows, caption="Links", index=2, shown=shown)


def _block_table(blocks: Blocks) -> Table:
    rows: list[list[Inline]] = [[i, len(x), ", ".join(x)] for i, x in enumerate(blocks, 1)]
    caption = "Blocks, each affected only by those before it"
    return Table("blocks", ["block", "size", "variables"], rows, caption=caption, shown=False)
