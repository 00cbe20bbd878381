"""From a model to a TOML document, in the lowest version that holds it."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from loopan.formats import qpress
from loopan.formats.draft import Draft, tidy
from loopan.formats.links import add_all
from loopan.formats.native.keys import DETAILS, Table
from loopan.model import Feeding, FoodWeb, Link, Model, compile_web
from loopan.model.actors import ROLES

_LINE_WIDTH = 100


def write(model: Model) -> str:
    """`model` as TOML: its assumptions if it has any, or else its links."""
    base = _compiled_assumptions(model)
    web = base.web if base else None
    implied = base.links if base else ()
    links = model.further_links if base else model.links
    short = _in_notation(model, links, implied)
    lines = [f"version = {_version(model, web)}", *_assignments(title=model.title or None)]
    if web:
        lines += _assignments(timing=web.timing, species=web.species, self_limited=web.self_limited)
    else:
        lines += _assignments(nodes=model.nodes, cue_nodes=model.cues or None)
    if short:
        lines += ["links = [", *(f"    {_value(line)}," for line in qpress.lines(short)), "]"]
    lines += _web_lines(web) if web else ()
    lines += _link_tables(sorted(set(links) - set(short), key=lambda x: _place(model, x)))
    return "\n".join([*lines, *_annotation_lines(model)]) + "\n"


def _compiled_assumptions(model: Model) -> Model | None:
    """The food web's own digraph, if that and further links give `model` back."""
    base = model.assumptions and compile_web(model.assumptions)
    if not base or base.nodes != model.nodes or not set(base.links) <= set(model.links):
        return None
    cue_pairs = {link.pair for link in base.links} - {None}
    return None if any(link.pair in cue_pairs for link in model.further_links) else base


def _version(model: Model, web: FoodWeb | None) -> int:
    hypotheses = web and (web.drivers or any(cue.uncertain for cue in web.cues))
    return 2 if hypotheses or model.positions or model.groups or model.scenarios else 1


def _web_lines(web: FoodWeb) -> Iterator[str]:
    diets: dict[str, list[str]] = {}
    for predator, prey in web.eats:
        diets.setdefault(predator, []).append(prey)
    yield "\n[eats]"
    yield from _entries(diets)
    for cue in web.cues:
        effects: Table = {key: getattr(cue, key) or None for key in ROLES}
        prey_names = list(dict.fromkeys(link.prey for link in cue.defends))
        implied = [(x, y) for y in prey_names for x in cue.releasers if y in diets.get(x, ())]
        if implied and implied == list(cue.defends):
            effects["defends"] = prey_names
        yield "\n[[cue]]"
        yield from _assignments(name=cue.name, **{"from": cue.releasers}, **effects)
        yield from _assignments(uncertain=cue.uncertain or None, inclusion=cue.inclusion)
    for driver in web.drivers:
        yield "\n[[driver]]"
        yield from _assignments(
            name=driver.name, increases=driver.increases or None, decreases=driver.decreases or None
        )


def _annotation_lines(model: Model) -> Iterator[str]:
    if model.scenarios:
        yield from ("\n[scenarios]", *_entries(model.scenarios))
    for group in model.groups:
        yield "\n[[group]]"
        yield from _assignments(name=group.name, members=group.members, colour=group.colour)
    if model.positions:
        yield from ("\n[positions]", *_entries(model.positions))


def _link_tables(links: Iterable[Link]) -> Iterator[str]:
    for link in links:
        yield "\n[[link]]"
        yield from _assignments(
            **{"from": link.source, "to": link.target},
            sign={1: "+", -1: "-", None: "?"}[link.sign],
            uncertain=link.uncertain if link.uncertain or link.inclusion is not None else None,
            **{key: getattr(link, key) for key in (*DETAILS, "range")},
        )


def _place(model: Model, link: Link) -> tuple[int, int]:
    return model.index(link.source), model.index(link.target)


def _in_notation(model: Model, links: Sequence[Link], implied: Sequence[Link]) -> list[Link]:
    """The `links` that QPress's notation holds in full, when read after the `implied` ones."""
    plain = {name for name in model.nodes if qpress.spell(name) == tidy(name) == name}
    short = [
        link
        for link in links
        if {link.source, link.target} <= plain
        and replace(link, pair=None)
        == Link(link.source, link.target, link.sign, uncertain=link.uncertain)
    ]
    draft = Draft(model.nodes)
    for link in implied:
        if link.pair is not None:
            draft.add(link)
    paired = qpress.lines(link for link in short if link.pair is not None)
    add_all(draft, (("", line) for line in paired))
    if draft.model().links == tuple(link for link in model.links if link.pair is not None):
        return short
    return [link for link in short if link.pair is None]


def _assignments(**values: object) -> Iterator[str]:
    return _entries(values)


def _entries(values: Mapping[str, object]) -> Iterator[str]:
    for name, value in values.items():
        key = _key(name)
        if value is None:
            continue
        line = f"{key} = {_value(value)}"
        if len(line) > _LINE_WIDTH and isinstance(value, tuple | list):
            yield from (f"{key} = [", *(f"    {_value(item)}," for item in value), "]")
        else:
            yield line


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: Any) -> str:
    if isinstance(value, Feeding):
        value = value._asdict()
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{_key(k)} = {_value(v)}' for k, v in value.items())} }}"
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    if isinstance(value, Iterable):
        return f"[{', '.join(map(_value, value))}]"
    return json.dumps(value if isinstance(value, int) else float(value))
