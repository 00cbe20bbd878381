"""Edge lists: from, to, and a sign, a weight or a type. QPress's table is one of them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from loopan.errors import InputError
from loopan.formats import edge_attributes, edge_keys, limits, link_types
from loopan.formats.draft import Draft, identity, tidy
from loopan.formats.options import Options
from loopan.formats.tabular import delimited
from loopan.formats.tabular.grid import MISSING, Grid, Row, is_value, is_zero
from loopan.formats.tabular.labels import only_count
from loopan.model import Link, Model

_FEEDING = (
    *(("predator", "prey"), ("predators", "prey"), ("pred", "prey"), ("predatorname", "preyname")),
    *(("consumer", "resource"), ("consumers", "resources"), ("contaxonomy", "restaxonomy")),
)
_AMOUNTS = ("diet", "proportion", "dietproportion", "fraction", "percent", "amount", "flow")
_ENDS = (
    ("from", "to"),
    ("source", "target"),
    ("source", "affected"),
    ("cause", "effect"),
    ("fromnode", "tonode"),
    ("sourcenode", "targetnode"),
    ("regulator", "target"),
    *_FEEDING,
)
_VALUE_KEYS = {*edge_keys.KIND_KEYS, *edge_keys.WEIGHT_KEYS}
_CODED = ("kind", "code", "mode")
_HEADER_WITHIN = 30

GUESSED = "No columns are headed From and To"


class Columns(NamedTuple):
    """The header of an edge list, the keys of its columns, and which of them are the ends."""

    header: Row
    keys: list[str]
    source: int
    target: int
    note: str = ""

    @property
    def feeding(self) -> bool:
        """Whether the ends are headed as predator and prey."""
        return (self.keys[self.source], self.keys[self.target]) in _FEEDING


def _rows(grid: Grid) -> list[Row]:
    """The rows with two or more filled cells."""
    return [row for row in grid.rows if len(row.cells) - row.cells.count("") > 1]


def headed(grid: Grid) -> Columns | None:
    """The columns of `grid`, if it has the headings of an edge list."""
    rows = _rows(grid)
    for position, row in enumerate(rows[:_HEADER_WITHIN]):
        keys = list(map(link_types.key, row.cells))
        for source, target in _ENDS:
            if source in keys and target in keys and not _is_link(row):
                found = Columns(row, keys, keys.index(source), keys.index(target))
                return None if _is_matrix(found, rows[position + 1 :]) else found
    return None


def _is_link(row: Row) -> bool:
    return len(row.filled) == 3 and (
        is_value(last := row.filled[2]) or bool(link_types.built_in(last))
    )


def _is_matrix(found: Columns, body: Sequence[Row]) -> bool:
    """Whether the supposed headings are variables of a matrix, such as prey and predator."""
    ends = found.source, found.target
    if not body or not all(is_value(row.cell(column)) for row in body for column in ends):
        return False
    side = {link_types.key(row.filled[0]) for row in body}
    return found.feeding or all(found.keys[column] in side for column in ends)


def by_position(grid: Grid) -> Columns | None:
    """Two columns of names and one of values, under other headings or none."""
    rows = _rows(grid)
    if not rows or any(any(row.cells[3:]) or any(map(is_value, row.cells[:2])) for row in rows):
        return None
    first = rows[0]
    keys = list(map(link_types.key, first.cells))
    misplaced = any(keys[0] == target or keys[1] == source for source, target in _ENDS)
    if {*keys[:2]} & _VALUE_KEYS or not first.cell(2):
        return None
    if not _is_link(first) and (misplaced or len(rows) == 1):
        return None
    headed = keys[2] in _VALUE_KEYS or (not _is_link(first) and all(map(_is_link, rows[1:])))
    note = f"{GUESSED}, so the three were taken as from, to and sign."
    if headed:
        note += f" The first row was taken as their headings: {first.excerpt}."
    header = first if headed else Row(first.line - 1, [])
    kind = keys[2] if keys[2] in _VALUE_KEYS else "type" if keys[2] in _CODED else "effect"
    return Columns(header, ["from", "to", kind], 0, 1, note)


def is_pairs(grid: Grid) -> bool:
    """Whether each row is two names and no more."""
    rows = _rows(grid)
    return bool(rows) and all(
        row.filled == row.cells[:2] and not any(map(is_value, row.filled)) for row in rows
    )


def pair_columns(grid: Grid) -> Columns:
    """The columns of a table that `is_pairs`."""
    first = _rows(grid)[0]
    note = f"{GUESSED}, so every row was taken as a link, from the first: {first.excerpt}."
    return Columns(Row(first.line - 1, []), ["from", "to"], 0, 1, note)


def resembles(grid: Grid) -> bool:
    """Whether `grid` seems meant as an edge list, though its columns cannot be told."""
    rows = _rows(grid)
    headings = {link_types.key(cell) for row in rows[:1] for cell in row.cells}
    return (len(rows) > 1 and is_pairs(grid)) or bool(headings & {"from", "to", *_VALUE_KEYS})


def parse(grid: Grid, found: Columns, options: Options) -> Model:
    """The model of an edge list."""
    for key in (found.keys[found.source], found.keys[found.target], *_VALUE_KEYS):
        if found.keys.count(key) > 1:
            raise InputError(f"two columns are headed {key!r}")
    body = [row for row in _rows(grid) if row.line > found.header.line]
    untyped = not {*edge_keys.KIND_KEYS} & {*found.keys}
    paired = untyped and (found.feeding or options.feeding)
    limits.check(len(body) * (1 + paired), limits.LINKS, "links")
    names = {row.cell(column) for row in body for column in (found.source, found.target)}
    limits.check(len(set(map(identity, names))), limits.VARIABLES, "variables")
    draft = Draft(blend=options.mixed_as_unknown)
    listed = list(_edges(grid, found, draft))
    if not listed:
        raise InputError("the edge list has a header, but no links")
    if found.feeding:  # the headings say who eats whom
        options = replace(options, feeding=False)
    ignored = edge_attributes.add_all(draft, listed, options, grid.decimal_comma)
    for key, heading in zip(found.keys, found.header.cells, strict=False):
        if key in ignored:
            draft.remark("Columns that were ignored", heading)
    return draft.model(notes=filter(None, [found.note]))


def _edges(grid: Grid, found: Columns, draft: Draft) -> Iterator[edge_keys.Edge]:
    ends = found.source, found.target
    others = [(i, key) for i, key in enumerate(found.keys) if key and i not in ends]
    width = max(*ends, *(i for i, _ in others)) + 1
    # R's row numbers have no heading, wherever they stand.
    beyond = [row.cell(width) for row in grid.rows if row.line > found.header.line and row.filled]
    width += only_count(beyond)
    untyped = not {*edge_keys.KIND_KEYS} & {*found.keys}
    implied = {"type": "predation"} if found.feeding and untyped else {}
    if found.feeding and not untyped:
        taken = f"From is the {found.keys[found.source]} and To the {found.keys[found.target]}"
        draft.remark("Each row is read by its sign or type, and not as a feeding link", taken)
    for row in grid.rows:
        if not row.filled or row.cells == found.header.cells:
            continue
        if row.line <= found.header.line or len(row.filled) == 1 or row.cells[0].startswith("# "):
            draft.remark("Text around the table was ignored", row.excerpt)
            continue
        if any(row.cells[width:]):
            raise InputError(
                f"{grid.place(row)} has more cells than the header; "
                "give each column a heading, and quote any name or number that holds a comma"
            )
        for column in ends:
            if not row.cell(column):
                raise InputError(f"{grid.place(row)} has no name under {found.keys[column]!r}")
        if not grid.quotes_missing and (gap := MISSING & {row.cells[i] for i in ends}):
            heading = f"Rows with {min(gap)} for a name were left out (quote it if it is one)"
            draft.remark(heading, grid.place(row))
            continue
        values = {key: row.cell(i) for i, key in others} | implied
        if implied and any(values.get(key) and is_zero(values[key]) for key in _AMOUNTS):
            values["type"] = "none"
        for name in (row.cells[i] for i in ends if "|" in row.cells[i]):  # as in Kumu's lists
            draft.remark("Taken as one name; give each link its own row", repr(name))
        yield edge_keys.Edge(
            grid.place(row), row.cells[found.source], row.cells[found.target], values
        )


def spell(name: str) -> str:
    """The nearest name to `name` that does not make its row a comment."""
    return re.sub("^# ", "#", tidy(name))


def write(model: Model) -> str:
    """`model` as CSV. A sign of 0 declares a variable that has no links."""
    linked = {end for link in model.links for end in (link.source, link.target)}
    rows = list(map(_cells, model.links))
    rows += [{"from": name, "to": name, "sign": 0} for name in model.nodes if name not in linked]
    header = [key for key in rows[0] if any(row.get(key) is not None for row in rows)]
    return delimited.write([header, *([row.get(key) for key in header] for row in rows)])


def _cells(link: Link) -> dict[str, object]:
    low, high = link.range or (None, None)
    return {
        "from": link.source,
        "to": link.target,
        "sign": link.sign or "?",
        "strength": link.strength,
        "uncertain": "yes" if link.uncertain else None if link.inclusion is None else "no",
        "pair": link.pair,
        "inclusion": link.inclusion,
        "low": low,
        "high": high,
        "distribution": link.distribution,
    }
