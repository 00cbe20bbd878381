"""A model as shapes: its signed digraph, or the assumptions behind it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import mean
from typing import NamedTuple

from loopan.errors import InputError, LimitError, listing
from loopan.model import Feeding, FoodWeb, Link, Model
from loopan.render import style
from loopan.render.digraph import geometry, notation
from loopan.render.digraph.layout import layout
from loopan.render.digraph.notation import End
from loopan.render.digraph.routes import Line, Point, Router
from loopan.render.digraph.scene import Box, Curve, Shape

MOST_VARIABLES, MOST_LINES = 100, 400

KeyEntries = dict[str, list[Shape]]
"""The meanings that a key must explain, each with its sample."""


class Diagram(NamedTuple):
    """Shapes, what their key must explain, and notes on their flaws."""

    shapes: list[Shape]
    key: KeyEntries
    notes: list[str]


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


def digraph(model: Model) -> Diagram:
    """The signed digraph of `model`."""
    sheet = _Sheet(model, model.links)
    key: KeyEntries = {}
    for sign, meaning in ((1, "positive effect"), (-1, "negative effect"), (None, "unknown sign")):
        if any(link.sign == sign for link in model.links):
            key[meaning] = notation.sample(sign)
    if any(link.uncertain for link in model.links):
        key["uncertain link"] = notation.sample(None, dashed=True)
    return sheet.finished(key)


def assumptions(model: Model) -> Diagram:
    """Feeding, self-limitation and cues, with each modification pointing at its link."""
    web = model.web
    if web is None:
        raise InputError(
            "the assumptions view needs a model that says who eats whom, such as a file with "
            "an [eats] table or a catalogue id; this one is a plain digraph"
        )
    links = [Link(name, name, -1) for name in (*web.self_limited, *model.cues)]
    for predator, prey in web.eats:
        links += [Link(prey, predator, 1), Link(predator, prey, -1)]
    if web.timing == "delayed":
        links += [Link(releaser, cue.name, 1) for cue in web.cues for releaser in cue.releasers]
    changes = _modifications(web)
    sheet = _Sheet(model, links, extra=[x.source for xs in changes.values() for x in xs])
    sheet.modify(changes)
    key = {"prey to predator": notation.sample(1, both=True)}
    for change in sorted((x for xs in changes.values() for x in xs), key=lambda x: x.role):
        sample = notation.sample(change.sign)
        key[_ROLES[change.role]] = [_as_modification(shape, change.role) for shape in sample]
    return sheet.finished(key)


_ROLES = {"defends": "defence", "enhances": "enhances feeding", "suppresses": "suppresses feeding"}


class _Modification(NamedTuple):
    source: str
    role: str

    @property
    def sign(self) -> int:
        return 1 if self.role == "enhances" else -1


def _modifications(web: FoodWeb) -> dict[Feeding, list[_Modification]]:
    found = defaultdict(list)
    for cue in web.cues:
        for source in [cue.name] if web.timing == "delayed" else cue.releasers:
            for role in _ROLES:
                for link in getattr(cue, role):
                    found[link].append(_Modification(source, role))
    return found


def _as_modification(shape: Shape, role: str) -> Shape:
    """Modifications have a colour of their own, and a defence is heavier than a side effect."""
    if isinstance(shape, Curve):
        return replace(shape, stroke=style.GREEN, weight=2.4 if role == "defends" else 1.0)
    return replace(shape, fill=style.GREEN)


class _Sheet:
    """The variables of a model in their places, and the lines laid among them so far."""

    def __init__(self, model: Model, links: Iterable[Link], extra: Sequence[str] = ()) -> None:
        """`extra` holds the source of each line that is yet to come."""
        self._model = model
        pairs = _paired(links)
        _check_size(model, len(pairs) + len(extra))
        ends = Counter([*extra, *(name for x, _ in pairs for name in (x.source, x.target))])
        self._boxes = _placed(model, ends)
        self._router = Router(self._boxes)
        self._shapes: list[Shape] = []
        self._blocked: list[str] = []
        lines = [Line(model.index(x.source), model.index(x.target)) for x, _ in pairs]
        self._traces = {}
        for (link, back), trace in zip(pairs, self._router.route(lines), strict=True):
            self._traces[frozenset((link.source, link.target))] = trace
            hint = "; ".join(str(x) for x in (link, back) if x)
            marks = self._end(back) if back else None, self._end(link)
            self._shapes += notation.link(trace, *marks, dashed=link.uncertain, hint=hint)
            if self._router.blocked(trace):
                self._blocked.append(hint)

    def _end(self, link: Link) -> End:
        return End(link.sign, link_key(self._model, link.source, link.target))

    def modify(self, changes: dict[Feeding, list[_Modification]]) -> None:
        """Lay a line from the source of each modification to the link that it modifies."""
        lines, meanings = [], []
        for link, modifications in changes.items():
            trace = self._traces[frozenset(link)]
            sources = {x: self._model.index(x.source) for x in modifications}
            ordered = sorted(
                sources, key=lambda x: -abs(self._boxes[sources[x]].centre - trace[-1])
            )
            for number, change in enumerate(ordered, 1):
                share = 0.1 + 0.8 * number / (len(ordered) + 1)
                lines.append(Line(sources[change], Point(*geometry.point_along(trace, share))))
                meanings.append((change, f"{change.source} modifies {link}: {_ROLES[change.role]}"))
        traces = self._router.route(lines)
        for (change, hint), trace in zip(meanings, traces, strict=True):
            shapes = notation.link(trace, None, End(change.sign), hint=hint)
            self._shapes += [_as_modification(shape, change.role) for shape in shapes]
            if self._router.blocked(trace):
                self._blocked.append(hint)

    def finished(self, key: KeyEntries) -> Diagram:
        """Lines first, then their marks, then the variables."""
        shapes = sorted(self._shapes, key=lambda shape: not isinstance(shape, Curve))
        for name, box in zip(self._model.nodes, self._boxes, strict=True):
            shapes += notation.variable(box, name, variable_key(self._model, name))
        if self._model.cues:
            key["cue"] = notation.cue_sample()
        note = "For lack of room, these links pass behind a variable: "
        return Diagram(shapes, key, [f"{note}{listing(self._blocked)}."] if self._blocked else [])


def _paired(links: Iterable[Link]) -> list[tuple[Link, Link | None]]:
    """Each line's link, and the link back if that is as certain and so shares the line."""
    pairs: dict[tuple[frozenset[str], bool], tuple[Link, Link | None]] = {}
    for link in links:
        line = frozenset((link.source, link.target)), link.uncertain
        pairs[line] = (pairs[line][0], link) if line in pairs else (link, None)
    return list(pairs.values())


def _check_size(model: Model, lines: int) -> None:
    if len(model) > MOST_VARIABLES or lines > MOST_LINES:
        raise LimitError(
            f"the digraph is too large to draw legibly: {len(model):,} variables and {lines:,} "
            f"lines, where the limits are {MOST_VARIABLES} and {MOST_LINES}. Merge some variables, "
            "or take the model to a graph viewer with `loopan convert`"
        )


def _placed(model: Model, ends: Counter[str]) -> list[Box]:
    """The outline of each variable on the page. Busy models get wider gaps for their lines."""
    boxes = [notation.box(name, ends[name], name in model.cues) for name in model.nodes]
    widths, heights = [box.size.real for box in boxes], [box.size.imag for box in boxes]
    between = sum(link.source != link.target for link in model.links)
    gap = (60 if model.web else 50) + 2 * between**0.5 * min(between / len(model) / 3, 1)
    column = max(mean(widths) + gap, max(widths) + gap / 2)
    row = max(mean(heights) + gap, max(heights) + gap / 2)
    places = layout(model, round(column / row, 1))
    # Long links between a few wide rows would lie nearly flat, and on top of each other.
    across, up = (max(x) - min(x) for x in zip(*((p.real, p.imag) for p in places), strict=True))
    row *= min(max(0.55 * across * column / (max(up, 2) * row), 1), 1.8)
    return [
        box.moved(complex(column * place.real, -row * place.imag))
        for box, place in zip(boxes, places, strict=True)
    ]
