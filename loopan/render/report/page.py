"""The report: the answer first, beside a digraph that stays in view, and the analyses after."""

from base64 import b64encode
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from hashlib import sha256
from html import escape
from importlib.resources import files
from string import Template
from typing import NamedTuple, Unpack

from loopan import __version__
from loopan.errors import LimitError, listing
from loopan.files import PathLike, write_whole
from loopan.loading import ModelLike, load_directed, titled
from loopan.model import Model
from loopan.render.digraph import diagrams, draw, svg
from loopan.render.digraph.drawing import framed
from loopan.render.digraph.placement import Plan
from loopan.render.labels import shortened, visible
from loopan.render.report import responses, sections
from loopan.render.report.choices import Choices
from loopan.render.report.markup import left_out, listed
from loopan.render.report.parts import Findings, Question, analyse
from loopan.render.report.summary import first_screen
from loopan.render.views.words import counted
from loopan.sampling.alternatives import merged
from loopan.sampling.options import Settings, SimulationOptions, spelt_out
from loopan.sampling.scenario_sources import ScenariosLike

_WIDE_DIGRAPH = 560
_HINT = "Choose a scenario, a loop, a condition or a variable to light it up here."


@dataclass(frozen=True, repr=False)
class Report:
    """A complete HTML page about one model, as `report` returns it.

    Attributes
    ----------
    title : str
        The name of the model.
    html : str
        The page.
    notes : tuple of str
        What its analyses assumed, and what was too large for it.

    Examples
    --------
    >>> report("grass *-> hare; grass -* grass", draws=100)
    <Report: A model of grass and hare>
    """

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


@spelt_out
def report(
    model: ModelLike,
    *,
    press: Settings = (),
    scenario: ScenariosLike = (),
    variables: str | Iterable[str] = (),
    fresh_layout: bool = False,
    seconds: float | None = None,
    memory: float | None = None,
    **options: Unpack[SimulationOptions],
) -> Report:
    """One offline page: what happens under some scenarios, how sure that is, and why it can fail.

    The diagnosis, verdict, conditions, exact predictions and simulation follow, folded. A part
    that is too large is left out, with the reason.

    Parameters
    ----------
    model : ModelLike
        Anything that `load` takes.
    press : mapping, str or iterable of str
        Variables to press at once, as in `simulate`. They make the first scenario.
    scenario : str, path, mapping, data frame, or an iterable of these
        As in `scenarios`. Without this and `press`, the model's own scenarios are run; if it has
        none, each variable is pressed up in turn.
    variables : iterable of str
        The variables whose responses are shown, in this order. By default all.
    fresh_layout : bool
        Ignore the author's positions, as in `draw`.
    seconds, memory : float, optional
        The budget of each exact count, as in `stability`.
    draws : int, optional
        As in `simulate`. Without this, `until` and `store`, a model of which fewer than 100 in
        10,000 draws are kept gets up to 200,000.
    observe, until, seed, distribution, keep_strengths, uncertain, order, io, negligible
        As in `simulate`.
    workers, scheduler, store
        As in `simulate`.

    Returns
    -------
    Report

    Examples
    --------
    >>> page = report("1I-3-D", scenario="cull: x3=-", draws=100)
    >>> page.title, "Proved to rise:</b> x1, x2 and k." in page.html
    ('1I-3-D', True)
    """
    model = titled(load_directed(model), model)
    budget = {"seconds": seconds, "memory": memory}
    found = analyse(model, Question(press, scenario, variables), budget, options)
    digraph = _digraph(model, fresh_layout)
    scenarios, singles = responses.scenario_columns(found), responses.single_columns(found)
    drawn_notes = found.drawn.notes if found.drawn else ()
    assumed = [*dict.fromkeys([*(x for x in drawn_notes if x not in model.notes), *model.notes])]
    title = visible(model.title) or _title(model)
    page = _page(
        title=escape(title),
        size=f"{counted(len(model), 'variable')} and {counted(len(model.links), 'link')}",
        layout="wide" if digraph.width > _WIDE_DIGRAPH else "narrow" if digraph.width else "plain",
        digraph=digraph.html,
        width=f"{digraph.width:g}",
        hint=_HINT,
        answer=first_screen(found, scenarios or singles, assumed),
        responses="".join(_tables(found, scenarios, singles)),
        sections="\n".join([*_sections(found, assumed, digraph), _drawing(model, digraph)]),
    )
    return Report(title, page, tuple(dict.fromkeys([*_notes(found), *digraph.notes])))


class _Digraph(NamedTuple):
    html: str
    width: float
    """0 where the digraph is left out."""
    notes: Sequence[str]


def _digraph(model: Model, fresh_layout: bool) -> _Digraph:
    try:
        diagram = diagrams.digraph(model, Plan(fresh_layout))
    except LimitError as refusal:
        return _Digraph(left_out(str(refusal)), 0, [f"Left out: {refusal}."])
    scene = framed(diagram, model)
    return _Digraph(svg.write(scene, keys=True), scene.size.real, diagram.notes)


def _title(model: Model) -> str:
    """The name of a model that has none."""
    return f"A model of {listing((shortened(name, 30) for name in model.nodes), 4)}"


def _tables(
    found: Findings, scenarios: Sequence[responses.Column], singles: Sequence[responses.Column]
) -> Iterator[str]:
    """The responses that the answer tells of, and behind the user's scenarios each single press."""
    if not (singles and found.drawn):
        return
    each = responses.table(found.model, singles, found.drawn)
    yield '<section id="responses"><h2>Every response</h2>'
    if scenarios:
        yield responses.table(found.model, scenarios, found.drawn)
        each = f"<details><summary>Each variable pressed up alone</summary>{each}</details>"
    yield f"{each}</section>"


def _sections(found: Findings, assumed: Sequence[str], digraph: _Digraph) -> Iterator[str]:
    conditions = found.conditions.result
    choices = Choices(conditions) if digraph.width and conditions else None
    for part in found.parts:
        own = [note for note in getattr(part.result, "notes", ()) if note not in assumed]
        yield sections.section(part, own, choices if part is found.conditions else None)
    if choices:
        yield choices.targets()


def _drawing(model: Model, digraph: _Digraph) -> str:
    """The food web that the digraph was made from, and any flaws of the digraph itself."""
    content = listed(digraph.notes if digraph.width else ())
    if not (model.web and model.web.cues):
        return content
    try:
        picture = draw(model, view="assumptions")
        web = sections.image(picture.svg, "The food web and its modifications")
    except LimitError as refusal:
        web = left_out(str(refusal))
    return sections.fold("Assumptions", "The food web behind the digraph", web) + content


def _notes(found: Findings) -> Iterator[str]:
    """The notes of the draws; then those that hold for other sections alone, which they name."""
    common = (*found.model.notes, *(found.drawn.notes if found.drawn else ()))
    yield from common
    notes = {
        x.title: [y for y in x.result.notes if y not in common] for x in found.parts if x.result
    }
    yield from merged(notes)
    yield from (
        f"The section {x.title} is left out: {x.refusal}." for x in found.parts if x.refusal
    )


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
