"""The assumptions behind a digraph: a food web, with each modification pointing at its link."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from loopan.errors import InputError
from loopan.model import Feeding, FoodWeb, Link, Model
from loopan.model.effects import structure
from loopan.render import style
from loopan.render.digraph import geometry, notation
from loopan.render.digraph.diagrams import DEFAULT_PLAN, Diagram, Sheet, signs_key
from loopan.render.digraph.notation import End
from loopan.render.digraph.placement import Plan
from loopan.render.digraph.routes import Line, Point
from loopan.render.digraph.scene import Curve, Shape


def assumptions(
    model: Model, plan: Plan = DEFAULT_PLAN, links: Sequence[Link] | None = None
) -> Diagram:
    """Feeding, self-limitation, drivers, cues and further links, as far as they are in `links`."""
    web = model.assumptions
    if web is None:
        raise InputError(
            "the assumptions view needs a model that says who eats whom, such as a file with "
            "an [eats] table or a catalogue id; this one is a plain digraph"
        )
    further = model.further_links
    direct = {(x.source, x.target) for x in structure(web)} | {
        (x.source, x.target) for x in further
    }
    shown = [x for x in (model.links if links is None else links) if (x.source, x.target) in direct]
    changes = _modifications(web)
    sheet = Sheet(model, shown, plan, extra=[x.source for xs in changes.values() for x in xs])
    _modify(sheet, model, changes)
    key = {"prey to predator": notation.sample(1, both=True)}
    drivers = {driver.name for driver in web.drivers}
    key |= signs_key([x for x in shown if x in further or x.source in drivers])
    for change in sorted((x for xs in changes.values() for x in xs), key=lambda x: x.role):
        sample = notation.sample(change.sign)
        key[_ROLES[change.role]] = [_as_modification(shape, change.role) for shape in sample]
    if any(cue.uncertain for cue in web.cues):
        key["uncertain link"] = notation.sample(None, dashed=True)
    return sheet.finished(key)


_ROLES = {"defends": "defence", "enhances": "enhances feeding", "suppresses": "suppresses feeding"}


class _Modification(NamedTuple):
    source: str
    role: str
    uncertain: bool

    @property
    def sign(self) -> int:
        return 1 if self.role == "enhances" else -1


def _modifications(web: FoodWeb) -> dict[Feeding, list[_Modification]]:
    found = defaultdict(list)
    for cue in web.cues:
        for source in [cue.name] if web.timing == "delayed" else cue.releasers:
            for role in _ROLES:
                for link in getattr(cue, role):
                    found[link].append(_Modification(source, role, cue.uncertain))
    return found


def _as_modification(shape: Shape, role: str) -> Shape:
    """Modifications have a colour of their own, and a defence is heavier than a side effect."""
    if isinstance(shape, Curve):
        return replace(shape, stroke=style.GREEN, weight=2.4 if role == "defends" else 1.0)
    return replace(shape, fill=style.GREEN)


def _modify(sheet: Sheet, model: Model, changes: dict[Feeding, list[_Modification]]) -> None:
    """Lay a line from the source of each modification to the link that it modifies."""
    lines, meanings = [], []
    for link, modifications in changes.items():
        trace = sheet.traces[frozenset(link), False]
        sources = {x: model.index(x.source) for x in modifications}
        ordered = sorted(sources, key=lambda x: -abs(sheet.boxes[sources[x]].centre - trace[-1]))
        for number, change in enumerate(ordered, 1):
            share = 0.1 + 0.8 * number / (len(ordered) + 1)
            lines.append(Line(sources[change], Point(*geometry.point_along(trace, share))))
            meanings.append((change, f"{change.source} modifies {link}: {_ROLES[change.role]}"))
    for (change, hint), trace in zip(meanings, sheet.router.route(lines), strict=True):
        shapes = notation.link(trace, None, End(change.sign), dashed=change.uncertain, hint=hint)
        sheet.add((_as_modification(shape, change.role) for shape in shapes), trace, hint)
