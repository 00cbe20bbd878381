"""The wording of the cross-check of food webs."""

from collections.abc import Iterator
from typing import Any

from loopan.criteria import Status
from loopan.errors import listing
from loopan.render.document import Block, Document, Heading, Items, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.crosscheck_system import VERDICTS
from loopan.studies.crosscheck import equations, nudging
from loopan.studies.crosscheck.webs import WebCheck, WebCrossCheck

_ANSWERS = {
    True: "The numbers bear out the digraph and its symbolic conditions.",
    False: "The numbers and the qualitative analysis DISAGREE; see below.",
    None: "No draw met the paper's assumptions, so nothing was checked; try more draws.",
}
_SHARES = "Shares are estimates for these ranges."


@document.register
def _document(result: WebCrossCheck) -> Document:
    web, *others = result.webs
    blocks: list[Block] = [Paragraph(_ANSWERS[result.agrees])]
    if result.agrees is not None:
        blocks.append(Items(list(_findings(result))))
    blocks += [Paragraph(_method(result)), _table(result)]
    if others:
        return Document(f"Cross-check of {len(result.webs)} food webs", blocks)
    return Document(f"Cross-check of {web.model.title or web.name}", [*blocks, *_example(web)])


def _findings(result: WebCrossCheck) -> Iterator[str]:
    total = result.total
    yield (
        f"The paper's assumptions hold in {total('assumed'):,} of {total('draws'):,} draws. "
        f"The Jacobian has the digraph's signs in {total('same_signs'):,} of those."
    )
    for web in result.webs:
        if web.differences:
            found = listing(f"{link} in {count:,}" for link, count in web.differences.items())
            yield (
                f"Other signs in {web.name}: {found}. Where effects oppose each other and the "
                "paper assumes nothing, the digraph's sign is a convention that numbers can break."
            )
    yield (
        f"The symbolic conditions give the same answer as the eigenvalues in "
        f"{total('eigenvalues_agree'):,}."
    )
    yield (
        f"A nudged trajectory does what the conditions say in {total('confirmed'):,}, moves too "
        f"slowly to tell in {total('too_slow'):,}, and contradicts them in "
        f"{total('contradicted'):,}."
    )
    groups: dict[str, list[WebCheck]] = {}
    for web in result.webs:
        judged = f"dependent on strengths and judged {web.verdict} by rule of thumb"
        groups.setdefault(judged if web.status == Status.DEPENDENT else web.status, []).append(web)
    for kind, webs in sorted(groups.items()):
        stable, assumed = sum(x.stable for x in webs), sum(x.assumed for x in webs)
        if assumed:
            share = f"{stable:,} of {assumed:,} ({stable / assumed:.0%})"
            yield f"Stable where the digraph is {kind}: {share}."
    if any(web.status == Status.DEPENDENT for web in result.webs):
        yield VERDICTS


def _method(result: WebCrossCheck) -> str:
    densities, rates, changes = (
        f"{low:g} to {high:g}"
        for low, high in (equations.DENSITIES, equations.RATES, equations.MODIFICATIONS)
    )
    return (
        "Numbers go into equations 1–3 of Garay-Narváez and Ramos-Jiliberto (2009), drawn "
        f"uniformly (seed {result.seed}): densities from {densities}, rates from {rates}, and each "
        f"modification changes its link by a share of {changes}. The growth rates r make that an "
        f"equilibrium. Densities are nudged by a share of {nudging.NUDGE:g} and followed for up to "
        f"{nudging.HORIZON:,.0f} units of time. {_SHARES}"
    )


def _table(result: WebCrossCheck) -> Table:
    counts = ("assumed", "same_signs", "stable", "confirmed", "too_slow", "contradicted")
    columns = ("model", "verdict", "certain status", *(x.replace("_", " ") for x in counts))
    rows = [
        (web.name, web.verdict, web.status, *(getattr(web, count) for count in counts))
        for web in result.webs
    ]
    caption = "Draws that meet the assumptions, and what became of them."
    return Table("webs", columns, rows, caption=caption, shown=len(rows) > 1)


def _example(web: WebCheck) -> list[Block]:
    if (system := web.example) is None:
        return []
    rows = [(x, name, system.start[x], system.equations[x]) for name, x in web.variables.items()]
    return [
        Heading("The first draw that meets the assumptions"),
        Table("equations", ("variable", "stands for", "equilibrium", "rate of change"), rows),
        Table("parameters", ("parameter", "value"), list(system.parameters.items())),
    ]


@record.register
def _record(result: WebCrossCheck) -> dict[str, Any]:
    return {
        "agrees": result.agrees,
        "seed": result.seed,
        "verdict_basis": "rule of thumb",
        "share_basis": _SHARES,
        "webs": [_web_record(web) for web in result.webs],
    }


def _web_record(web: WebCheck) -> dict[str, Any]:
    counts = {key: value for key, value in vars(web).items() if key not in ("model", "example")}
    system = web.example
    example = system and {
        "equations": system.equations,
        "parameters": system.parameters,
        "equilibrium": system.start,
    }
    return counts | {"example": example}
