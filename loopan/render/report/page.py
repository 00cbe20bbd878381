"""The report: a digraph that stays in view, beside everything that is known about it."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from hashlib import sha256
from html import escape
from importlib.resources import files
from string import Template
from typing import NamedTuple

from loopan import __version__
from loopan.errors import LimitError
from loopan.files import PathLike, write_whole
from loopan.loading import ModelLike, load_directed
from loopan.model import Model
from loopan.render.digraph import diagrams, draw, svg
from loopan.render.digraph.drawing import framed
from loopan.render.labels import visible
from loopan.render.report import sections
from loopan.render.report.choices import Choices
from loopan.render.report.parts import analyse
from loopan.render.report.summary import answers
from loopan.sampling.simulation import DRAWS

_WIDE_DIGRAPH = 560
_HINT = (
    "Choose a loop, a condition or a variable to light it up here. "
    "In formulas, positive loops are blue and negative ones orange."
)


@dataclass(frozen=True, repr=False)
class Report:
    """A complete HTML page, and the notes of the analyses in it."""

    title: str
    html: str
    notes: tuple[str, ...]

    def save(self, path: PathLike) -> None:
        """Write the page whole."""
        write_whole(path, self.html)

    def __repr__(self) -> str:
        return f"<Report: {self.title}>"

    def _repr_html_(self) -> str:
        frame = 'sandbox="allow-scripts" style="width:100%;height:44em;border:0"'
        return (
            f'<iframe title="{escape(self.title)}" {frame} srcdoc="{escape(self.html)}"></iframe>'
        )


def report(
    model: ModelLike,
    *,
    draws: int = DRAWS,
    seed: int = 0,
    seconds: float | None = None,
    memory: float | None = None,
) -> Report:
    """A page that works offline: the digraph, stability, conditions, predictions and simulation.

    Choosing a loop or a condition lights it up in the digraph. A part that is too large is left
    out, with the reason. `draws` and `seed` go to `simulate`; `seconds` and `memory` (GB) are the
    budget of each exact count.

    >>> "Verdict: U_ii" in report("1I-3-D", draws=100).html
    True
    """
    model = load_directed(model)
    stability, conditions, _, simulation = parts = analyse(model, draws, seed, seconds, memory)
    digraph = _digraph(model)
    choices = Choices(conditions.result) if digraph.width and conditions.result else None
    notes = [*model.notes, *digraph.notes]
    assumptions, body = _assumptions(model, notes if digraph.width else model.notes), []
    for part in parts:
        new = [note for note in getattr(part.result, "notes", ()) if note not in notes]
        body.append(sections.section(part, new, choices if part is conditions else None))
        notes += new
    body.insert(1, assumptions)
    title = visible(model.title) or "Loop analysis"
    page = _page(
        title=escape(title),
        size=f"{_counted(model.nodes, 'variable')}, {_counted(model.links, 'link')}",
        layout="wide" if digraph.width > _WIDE_DIGRAPH else "narrow" if digraph.width else "plain",
        digraph=digraph.html,
        width=f"{digraph.width:g}",
        hint=_HINT if choices else "",
        answers="".join(answers(model, stability, simulation)),
        sections="\n".join([*body, choices.targets() if choices else ""]),
    )
    notes += (
        f"The section {part.title} is {'cut short' if part.result else 'left out'}: {part.refusal}."
        for part in parts
        if part.refusal
    )
    return Report(title, page, tuple(notes))


class _Digraph(NamedTuple):
    html: str
    width: float
    """0 where the digraph is left out."""
    notes: Sequence[str]


def _digraph(model: Model) -> _Digraph:
    try:
        diagram = diagrams.digraph(model)
    except LimitError as refusal:
        return _Digraph(sections.left_out(str(refusal)), 0, [f"Left out: {refusal}."])
    scene = framed(diagram, model)
    return _Digraph(svg.write(scene, keys=True), scene.size.real, diagram.notes)


def _counted(items: Sequence[object], noun: str) -> str:
    return f"{len(items):,} {noun}{'s' * (len(items) != 1)}"


def _page(**slots: str) -> str:
    """The template, filled. Its policy lets the page load nothing, and run only its own script."""
    template, style, script = (
        files(__package__).joinpath(f"page.{suffix}").read_text(encoding="utf-8")
        for suffix in ("html", "css", "js")
    )
    digest = b64encode(sha256(script.encode()).digest()).decode()
    filled = Template(template).substitute(
        slots, style=style, script=script, digest=digest, version=__version__
    )
    return filled.encode(errors="backslashreplace").decode()


def _assumptions(model: Model, notes: Iterable[str]) -> str:
    """What the digraph was made from, and what was assumed or ignored on the way."""
    content = sections.listed(notes)
    if model.web and model.web.cues:
        try:
            picture = draw(model, view="assumptions")
            content = sections.image(picture.svg, "The food web and its modifications") + content
        except LimitError as refusal:
            content += sections.left_out(str(refusal), partly=True)
    heading = "<header><h2>Assumptions</h2></header>"
    return f'<section id="assumptions">{heading}{content}</section>' if content else ""
