"""The formats that loopan writes, and what each of them cannot hold."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from loopan.errors import listing
from loopan.formats import links, native, qpress
from loopan.formats.diagrams import builder, dot, graphml
from loopan.formats.draft import identity, tidy
from loopan.formats.tabular import edge_list, matrix
from loopan.model import Link, Model


class Target(NamedTuple):
    """A format: its writer, the `_LOSSES` that it suffers, and how it must spell names."""

    label: str
    suffixes: tuple[str, ...]
    write: Callable[[Model], str]
    losses: tuple[str, ...] = ()
    spell: Callable[[str], str] = tidy
    identity: Callable[[str], str] = str


_PRIORS = ("inclusion", "range", "distribution")
_ASSUMPTIONS = ("web", "scenarios")
_UNNAMED = ("title", *_ASSUMPTIONS, "cues", "positions", "groups")
_DRAWN = (*_ASSUMPTIONS, "empty groups")

TARGETS = {
    "toml": Target("TOML", (".toml",), native.write, spell=str),
    "qpress": Target(
        "QPress text",
        (".txt",),
        links.write,
        (*_UNNAMED, "order", "group", "strength", *_PRIORS),
        qpress.spell,
        identity,
    ),
    "builder": Target(
        "Digraph Builder JSON",
        (".json",),
        builder.write,
        (*_DRAWN, "cues", "unknown", "group", "unpaired", "fixed", "certain inclusion"),
    ),
    "matrix": Target(
        "A matrix", (), matrix.write, (*_UNNAMED, "uncertain", "pair", "entry", "unit", *_PRIORS)
    ),
    "edges": Target(
        "An edge list", (".csv",), edge_list.write, (*_UNNAMED, "order"), edge_list.spell, identity
    ),
    "graphml": Target("GraphML", (".graphml",), graphml.write, _DRAWN, graphml.spell),
    "dot": Target(
        "DOT", (".dot", ".gv"), dot.write, (*_DRAWN, "pair", "strength", *_PRIORS), graphml.spell
    ),
}


def write(model: Model, format: str) -> tuple[str, list[str]]:
    """`model` in one of the `TARGETS`, and a note on each thing that it cannot hold."""
    target = TARGETS[format]
    notes = []
    for loss in target.losses:
        what, find = _LOSSES[loss]
        if found := find(model):
            cases = f": {listing(found, 6)}" if isinstance(found, list) else ""
            notes.append(f"{target.label} cannot hold {what}{cases}.")
    names = dict(_spellings(model, target))
    if changed := [f"{old!r} as {new!r}" for old, new in names.items() if old != new]:
        notes.append(f"{target.label} cannot hold some names, and has {listing(changed)}.")
        model = model.replace(assumptions=None, web=None).renamed(names)
    if format == "qpress" and (marked := [x for x in model.nodes if {*x} & {*"*<>-"}]):
        notes.append(
            "QPress's own reader drops every link of a name that holds *, <, > or -, though "
            f"loopan reads them. Rename {listing(map(repr, marked), len(marked))}."
        )
    return target.write(model), notes


def _spellings(model: Model, target: Target) -> Iterator[tuple[str, str]]:
    """Each name, and its distinct spelling in the target."""
    taken = set()
    for name in model.nodes:
        base = spelt = target.spell(name) or "unnamed"
        number = 1
        while target.identity(spelt) in taken:
            number += 1
            spelt = f"{base} ({number})"
        taken.add(target.identity(spelt))
        yield name, spelt


def _links(test: Callable[[Link], object]) -> Callable[[Model], list[Link]]:
    return lambda model: list(filter(test, model.links))


def _reordered(model: Model) -> bool:
    """Whether listing the links mentions the variables in another order."""
    ends = (end for link in model.links for end in (link.source, link.target))
    return tuple(dict.fromkeys((*ends, *model.nodes))) != model.nodes


def _two_way_uncertain(model: Model) -> list[tuple[Link, Link]]:
    both = ((link, model.link(link.target, link.source)) for link in model.links)
    return [(x, back) for x, back in both if back and back != x and x.uncertain and back.uncertain]


def _groups(model: Model) -> list[Link]:
    """Links that come and go together, other than the two directions of one interaction."""
    sizes = Counter(link.pair for link in model.links)
    plain = {
        x for x, back in _two_way_uncertain(model) if x.pair == back.pair and sizes[x.pair] == 2
    }
    return [link for link in model.links if link.pair is not None and link not in plain]


def _unpaired(model: Model) -> list[Link]:
    return [x for x, back in _two_way_uncertain(model) if x.pair is None or x.pair != back.pair]


def _weighted(model: Model) -> bool:
    return any(link.sign and link.strength not in (None, 1) for link in model.links)


def _unwritten_strengths(model: Model) -> list[Link]:
    weighted = _weighted(model)
    return [link for link in model.links if link.strength and not (link.sign and weighted)]


_LOSSES: dict[str, tuple[str, Callable[[Model], object]]] = {
    "title": ("the title", lambda model: bool(model.title)),
    "web": (
        "the food web's assumptions, only the links they give",
        lambda model: bool(model.assumptions),
    ),
    "scenarios": ("scenarios", lambda model: list(model.scenarios)),
    "positions": ("the positions of the variables", lambda model: bool(model.positions)),
    "groups": ("groups", lambda model: [group.name for group in model.groups]),
    "empty groups": ("empty groups", lambda m: [x.name for x in m.groups if not x.members]),
    "cues": ("which variables are cues", lambda model: list(model.cues)),
    "order": ("the order of the variables", _reordered),
    "unknown": ("links of unknown sign, which are left out", _links(lambda x: x.sign is None)),
    "uncertain": ("that a link is uncertain", _links(lambda x: x.uncertain)),
    "pair": ("which links come and go together", _links(lambda x: x.pair is not None)),
    "group": ("pairs other than the two directions of one uncertain link", _groups),
    "unpaired": ("uncertain links in both directions that are not a pair", _unpaired),
    "strength": ("strengths", _links(lambda x: x.strength)),
    "fixed": ("strengths, except as a range of one value", _links(lambda x: x.strength)),
    "entry": (
        "a strength without a sign, nor strengths that are all 1",
        _unwritten_strengths,
    ),
    "unit": (
        "links without a strength beside links with one, and gives them 1",
        lambda m: _weighted(m) and [x for x in m.links if x.sign and not x.strength],
    ),
    "inclusion": ("chances of inclusion", _links(lambda x: x.inclusion is not None)),
    "certain inclusion": (
        "a chance of inclusion on a certain link",
        _links(lambda x: x.inclusion is not None and not x.uncertain),
    ),
    "range": ("ranges of strength", _links(lambda x: x.range)),
    "distribution": ("distributions of strength", _links(lambda x: x.distribution)),
}
