"""From a TOML document to a model."""

from typing import Any

from loopan.errors import InputError
from loopan.formats import links
from loopan.formats.draft import Draft, at
from loopan.formats.fields import check_keys, each, from_toml, optional, required
from loopan.formats.native import size
from loopan.formats.native.food_web import food_web, tables
from loopan.formats.native.keys import (
    DETAILS,
    DIGRAPH_KEYS,
    KEYS,
    VERSION,
    WEB_KEYS,
    Table,
    check_misplaced,
    check_table,
)
from loopan.model import FoodWeb, Group, Link, Model, compile_web
from loopan.model.effects import link_tally
from loopan.model.names import check_names

_LINK_KEYS = ("from", "to", "sign", "uncertain", *DETAILS, "range")
_SIGNS: dict[object, int | None] = {"+": 1, "-": -1, "−": -1, "?": None, 1: 1, -1: -1}


def parse(text: str, *, mixed_as_unknown: bool = False) -> Model:
    """The model in a TOML document.

    >>> parse('[eats]\\nhare = ["grass"]').matrix
    ((-1, -1), (1, 0))
    """
    size.check_text(text)
    data = from_toml(text)
    version = optional(data, "version", "a whole number", VERSION)
    if not 1 <= version <= VERSION:
        advice = "upgrade loopan" if version > VERSION else f"write version = {VERSION}"
        raise InputError(
            f"the file is in format version {version}, "
            f"but this loopan reads versions 1 to {VERSION}; {advice}"
        )
    check_keys(data, KEYS)
    model = _model(data, mixed_as_unknown)
    annotations = _annotations(data, model.nodes)
    return model.replace(**annotations) if any(annotations.values()) else model


def _model(data: Table, blend: bool) -> Model:
    title = optional(data, "title", "text", "")
    web_key = next((key for key in WEB_KEYS if key in data), None)
    if web_key is None:
        return _digraph(data, title, blend)
    for key in DIGRAPH_KEYS:
        if key in data:
            raise InputError(
                f"{key!r} belongs to a list of links and {web_key!r} to a food web, "
                "which lists its variables under 'species'"
            )
    return _extended(food_web(data, title), data)


def _digraph(data: Table, title: str, blend: bool) -> Model:
    _check_size(data)
    nodes = check_names(each(data, "nodes", "text"), "node") if "nodes" in data else None
    draft = Draft(nodes, blend=blend)
    _add_links(draft, data)
    if not draft.names:
        raise InputError("the file holds no model; give it an [eats] table or a list of links")
    with at("cue_nodes"):
        cues = check_names(each(data, "cue_nodes", "text"), "cue")
        return draft.model(title=title, cues=cues)


def _extended(web: FoodWeb, data: Table) -> Model:
    """A food web with the file's further links, which may add but not overrule."""
    size.check_web(web)
    if not (data.get("links") or data.get("link")):
        _add_links(Draft(), data)  # an empty value must still be of the right type
        return compile_web(web)
    _check_size(data, max(link_tally(web)))
    model = compile_web(web)
    draft = Draft(model.nodes)
    for link in model.links:
        draft.add(link)
    _add_links(draft, data)
    _check_pairs(web, data)
    return draft.model(title=model.title, notes=model.notes, cues=model.cues, assumptions=web)


def _check_size(data: Table, implied: int = 0) -> None:
    listed = each(data, "link", "a table")
    links.check_size("\n".join(each(data, "links", "text")), implied + len(listed))
    size.check_names(str(link[end]) for link in listed for end in ("from", "to") if end in link)


def _check_pairs(web: FoodWeb, data: Table) -> None:
    """Uncertain cues take the first pair numbers, which a link must not join by accident."""
    taken = sum(cue.uncertain for cue in web.cues)
    for number, table in enumerate(each(data, "link", "a table"), 1):
        if 1 <= table.get("pair", 0) <= taken:
            raise InputError(
                f"link {number}: pair {table['pair']} belongs to an uncertain cue; "
                f"use a number above {taken}"
            )


def _add_links(draft: Draft, data: Table) -> None:
    entries = enumerate(each(data, "links", "text"), 1)
    links.add_all(draft, ((f"links, entry {number}", entry) for number, entry in entries))
    for number, table in enumerate(each(data, "link", "a table"), 1):
        with draft.at(f"link {number}"):
            draft.add(_link(draft, table))


def _link(draft: Draft, table: Table) -> Link:
    check_table(table, _LINK_KEYS)
    source, target = (draft.mention(required(table, key, "text")) for key in ("from", "to"))
    sign = required(table, "sign", "text or a whole number")
    if sign not in _SIGNS:
        raise InputError(f"""'sign' must be "+", "-" or "?", not {sign!r}""")
    return Link(
        source,
        target,
        _SIGNS[sign],
        uncertain=optional(table, "uncertain", "true or false", "inclusion" in table),
        range=tuple(each(table, "range", "a number")) if "range" in table else None,
        **{key: optional(table, key, kind) for key, kind in DETAILS.items()},
    )


def _annotations(data: Table, nodes: tuple[str, ...]) -> dict[str, Any]:
    positions = optional(data, "positions", "a table", {})
    with at("positions"):
        check_misplaced({}, positions.keys() - set(nodes))
    scenarios = optional(data, "scenarios", "a table", {})
    return {
        "positions": positions,
        "groups": tables(data, "group", _group),
        "scenarios": {name: _presses(name, presses) for name, presses in scenarios.items()},
    }


def _group(table: Table) -> Group:
    check_table(table, ("name", "members", "colour"))
    name, colour = required(table, "name", "text"), optional(table, "colour", "text")
    return Group(name, each(table, "members", "text"), colour)


def _presses(name: str, presses: object) -> dict[str, object]:
    if not isinstance(presses, dict):
        check_misplaced({}, [name])
        raise InputError(
            f'scenario {name!r}: expected presses such as {{ hare = "+", lynx = -2 }}, '
            f"not {presses!r:.60}"
        )
    return {
        variable: (isinstance(amount, str) and _SIGNS.get(amount)) or amount
        for variable, amount in presses.items()
    }
