"""A model as shapes: its variables in their places, and the lines between them."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from loopan.errors import LimitError, listing
from loopan.model import Link, Model
from loopan.model.annotations import Position
from loopan.render import labels
from loopan.render.digraph import notation, placement
from loopan.render.digraph.notation import End, KeyEntries
from loopan.render.digraph.placement import Plan
from loopan.render.digraph.routes import Line, Router
from loopan.render.digraph.scene import Box, Curve, Shape

MOST_VARIABLES, MOST_LINES = 100, 400

DEFAULT_PLAN = Plan()

_Pair = tuple[Link, Link | None]


class Diagram(NamedTuple):
    """Shapes, what their key must explain, and notes on their flaws."""

    shapes: list[Shape]
    key: KeyEntries
    notes: list[str]
    caption: str = ""
    as_drawn: bool = False
    """Whether the variables stand where the author put them."""


def variable_key(model: Model, name: str) -> str:
    """What the shapes of a variable are known by."""
    return f"v{model.index(name)}"


def link_key(model: Model, source: str, target: str) -> str:
    """What the shapes of a link are known by."""
    return f"{variable_key(model, source)}-{variable_key(model, target)}"


def loop_keys(model: Model, nodes: Sequence[str]) -> list[str]:
    """The keys of the variables and links of the loop through `nodes`."""
    steps = zip(nodes, [*nodes[1:], nodes[0]], strict=True)
    return [*(variable_key(model, x) for x in nodes), *(link_key(model, *x) for x in steps)]


def digraph(
    model: Model, plan: Plan = DEFAULT_PLAN, links: Sequence[Link] | None = None
) -> Diagram:
    """The signed digraph of `model`, or only some of its `links`."""
    links = model.links if links is None else links
    return Sheet(model, links, plan).finished(signs_key(links))


def signs_key(links: Sequence[Link]) -> KeyEntries:
    """The marks that `links` use."""
    key: KeyEntries = {}
    for sign, meaning in ((1, "positive effect"), (-1, "negative effect"), (None, "unknown sign")):
        if any(link.sign == sign for link in links):
            key[meaning] = notation.sample(sign)
    if any(link.uncertain for link in links):
        key["uncertain link"] = notation.sample(None, dashed=True)
    return key


class Hidden(NamedTuple):
    """The links that are drawn, and a sentence on the others if there are any."""

    shown: list[Link]
    said: list[str]


def hidden_self_effects(
    model: Model, self_effects: bool, needed: Collection[tuple[str, str]] = ()
) -> Hidden:
    """Unless `self_effects` are wanted, hide all that are not `needed`."""
    own = [x for x in model.links if x.source == x.target]
    hidden = {x for x in own if not self_effects and (x.source, x.target) not in needed}
    shown = [link for link in model.links if link not in hidden]
    if not hidden:
        return Hidden(shown, [])
    if len(hidden) == len(model) and all(x.sign == -1 and not x.uncertain for x in own):
        return Hidden(shown, ["Every variable limits itself (not drawn)."])
    return Hidden(
        shown, [f"Self-effects not drawn: those of {len(hidden)} of {len(model)} variables."]
    )


class Sheet:
    """The variables of a model in their places, and the lines laid among them so far."""

    def __init__(
        self, model: Model, links: Iterable[Link], plan: Plan, extra: Sequence[str] = ()
    ) -> None:
        """`extra` holds the source of each line that is yet to come."""
        self._model, self._as_drawn = model, bool(model.positions) and not plan.fresh
        pairs = _paired(links)
        _check_size(model, len(pairs) + len(extra))
        outlines = _outlines(model, pairs, plan, extra)
        sizes = [box.size for box in outlines]
        centres = placement.centres(model, sizes, plan)
        self.boxes = [box.moved(centre) for box, centre in zip(outlines, centres, strict=True)]
        shrunk = placement.shrinkage(np.array(centres), np.array(sizes), plan.room) < 1
        self.router = Router(self.boxes, confined=shrunk or self._as_drawn)
        self.traces: dict[tuple[frozenset[str], bool], np.ndarray] = {}
        """The course of each line, by its ends and whether it is uncertain."""
        self._shapes: list[Shape] = []
        self._blocked: list[str] = []
        stressed = set(map(frozenset, plan.stressed))
        first = [pair for pair in pairs if {pair[0].source, pair[0].target} in stressed]
        self._lay(first)
        self._lay([pair for pair in pairs if pair not in first])

    def _lay(self, pairs: list[_Pair]) -> None:
        index = self._model.index
        lines = [Line(index(link.source), index(link.target)) for link, _ in pairs]
        for (link, back), trace in zip(pairs, self.router.route(lines), strict=True):
            self.traces[frozenset((link.source, link.target)), link.uncertain] = trace
            hint = "; ".join(str(x) for x in (link, back) if x)
            marks = self._end(back) if back else None, self._end(link)
            self.add(notation.link(trace, *marks, dashed=link.uncertain, hint=hint), trace, hint)

    def _end(self, link: Link) -> End:
        return End(link.sign, link_key(self._model, link.source, link.target))

    def add(self, shapes: Iterable[Shape], trace: np.ndarray, meaning: str) -> None:
        """Add the shapes of a line that runs along `trace`."""
        self._shapes += shapes
        if self.router.blocked(trace):
            self._blocked.append(meaning)

    def finished(self, key: KeyEntries) -> Diagram:
        """Lines first, then their marks, then the variables."""
        model, boxes = self._model, dict(zip(self._model.nodes, self.boxes, strict=True))
        if model.cues:
            key["cue"] = notation.cue_sample()
        for group, colour in zip(model.groups, notation.group_colours(model), strict=True):
            boxes |= {name: notation.tinted(boxes[name], colour) for name in group.members}
            meaning = labels.shortened(group.name)
            if group.members:
                key[f"{meaning} (group)" if meaning in key else meaning] = notation.group_sample(
                    colour
                )
        shapes = sorted(self._shapes, key=lambda shape: not isinstance(shape, Curve))
        for name, box in boxes.items():
            shapes += notation.variable(box, name, variable_key(model, name))
        note = f"For lack of room, these links pass behind a variable: {listing(self._blocked)}."
        return Diagram(shapes, key, [note] if self._blocked else [], as_drawn=self._as_drawn)


def positions(
    model: Model, *, fresh_layout: bool = False, scaled: bool = False, room: complex | None = None
) -> dict[str, Position]:
    """The centre of every variable, with y growing downwards.

    Parameters
    ----------
    model : Model
        Of any size. One that is too large to draw gets a plain grid as its fresh layout.
    fresh_layout : bool
        Ignore the author's positions.
    scaled : bool
        Give the author's positions as `draw` does: in points, with no two boxes overlapping.
    room : complex, optional
        The width and height, in points, that a layout should try to fit.

    Returns
    -------
    dict
        The author's positions unchanged, and a free spot among them for a variable without one.
        If there are none, a fresh layout in points.

    Examples
    --------
    >>> positions(Model(["kelp", "urchin"], positions={"kelp": (3, 4)}))["kelp"]
    (3.0, 4.0)
    """
    pairs = _paired(model.links)
    sizes = [box.size for box in _outlines(model, pairs)]
    as_drawn = bool(model.positions) and not fresh_layout
    if as_drawn and not scaled:
        points = placement.completed(model, sizes)
    else:
        if as_drawn or _drawable(model, len(pairs)):
            points = placement.centres(model, sizes, Plan(fresh_layout, room or DEFAULT_PLAN.room))
        else:
            points = placement.in_rows(sizes)
        corner = complex(min(x.real for x in points), min(x.imag for x in points))
        points = np.round(np.array(points) - corner, 1).tolist()
    return {name: (x.real, x.imag) for name, x in zip(model.nodes, points, strict=True)}


def points_per_unit(model: Model, room: complex) -> tuple[float, float]:
    """The factors across and down on the author's positions that suit a view of this size."""
    sizes = [notation.box(name, 0, name in model.cues).size for name in model.nodes]
    return placement.unit(model, sizes, room)


def _paired(links: Iterable[Link]) -> list[_Pair]:
    """Each line's link, and the link back if that is as certain and so shares the line."""
    pairs: dict[tuple[frozenset[str], bool], _Pair] = {}
    for link in links:
        line = frozenset((link.source, link.target)), link.uncertain
        pairs[line] = (pairs[line][0], link) if line in pairs else (link, None)
    return list(pairs.values())


def _drawable(model: Model, lines: int) -> bool:
    return len(model) <= MOST_VARIABLES and lines <= MOST_LINES


def _check_size(model: Model, lines: int) -> None:
    if not _drawable(model, lines):
        raise LimitError(
            f"the digraph is too large to draw legibly: {len(model):,} variables and {lines:,} "
            f"lines, where the limits are {MOST_VARIABLES} and {MOST_LINES}. Merge some variables, "
            "or take the model to a graph viewer with `loopan convert`"
        )


def _outlines(
    model: Model, pairs: list[_Pair], plan: Plan = DEFAULT_PLAN, extra: Sequence[str] = ()
) -> list[Box]:
    ends = Counter([*extra, *(name for x, _ in pairs for name in (x.source, x.target))])
    boxes = [notation.box(name, ends[name], name in model.cues) for name in model.nodes]
    if plan.is_tight([box.size for box in boxes]):
        return [notation.box(x, ends[x], x in model.cues, snug=True) for x in model.nodes]
    return boxes
