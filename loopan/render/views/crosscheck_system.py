"""The wording of the cross-check of an ODE system."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from loopan.criteria import Status
from loopan.dynamics.statuses import Bifurcation
from loopan.errors import listing
from loopan.parameters import option
from loopan.render.document import Block, Document, Heading, Inline, Items, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.ode.system import title
from loopan.studies.crosscheck.crossings import SADDLE, Crossing
from loopan.studies.crosscheck.systems import Digraph, SystemCrossCheck

_ANSWERS = {
    True: "The numbers bear out everything that the qualitative analysis states exactly.",
    False: "The numbers and the qualitative analysis DISAGREE; see below.",
    None: "No interior equilibrium was found, so there is nothing to check.",
}
_SHARES = "Shares are estimates from these settings, and change with the ranges."
VERDICTS = (
    "By rule of thumb, S is stable, U_i prone to run away, U_ii to oscillate, and U_i,ii both."
)


@document.register
def _document(result: SystemCrossCheck) -> Document:
    blocks: list[Block] = [Paragraph(_ANSWERS[result.agrees])]
    if result.agrees is not None:
        blocks.append(Items([*_digraph_findings(result.digraphs), *_crossing_findings(result)]))
    blocks += [Paragraph(_method(result)), _digraphs(result), _crossings(result)]
    if any(x.self_enhancing for x in result.digraphs):
        blocks += [Heading("Positive self-effects"), *_self_effects(result.digraphs)]
    return Document(title("Cross-check", result.system), blocks)


def _total(digraphs: Iterable[Digraph], count: str = "equilibria") -> int:
    return sum(getattr(x, count) for x in digraphs)


def _share(digraphs: Sequence[Digraph], count: str = "stable") -> str:
    part, whole = _total(digraphs, count), _total(digraphs)
    return f"{part:,} of {whole:,} ({part / whole:.0%})"


def _digraph_findings(digraphs: Sequence[Digraph]) -> Iterator[str]:
    if not digraphs:
        return
    yield (
        "The symbolic conditions give the same answer as the eigenvalues at "
        f"{_total(digraphs, 'conditions_agree'):,} of {_total(digraphs):,} equilibria. "
        f"Different signed digraphs among these: {len({x.model for x in digraphs})}."
    )
    groups = {
        "sign stable, so that all must be": [x for x in digraphs if x.status == Status.SIGN_STABLE],
        "never stable, so that none may be": [
            x for x in digraphs if x.status == Status.NEVER_STABLE
        ],
    }
    dependent = [x for x in digraphs if x.status == Status.DEPENDENT]
    for verdict in sorted({x.verdict for x in dependent}):
        judged = [x for x in dependent if x.verdict == verdict]
        groups[f"dependent on strengths and judged {verdict} by rule of thumb"] = judged
    for kind, group in groups.items():
        if group:
            yield f"Stable where the digraph is {kind}: {_share(group)}."
    if dependent:
        yield VERDICTS


def _gap(crossing: Crossing) -> float | None:
    if crossing.value is None or crossing.root is None:
        return None
    return float(f"{abs(crossing.value - crossing.root):.0e}")


def _crossing_findings(result: SystemCrossCheck) -> Iterator[str]:
    names = {
        Bifurcation.HOPF: "Hopf points",
        Bifurcation.FOLD: "folds",
        Bifurcation.BRANCH: "branch points",
    }
    for kind, name in names.items():
        points = [x for x in result.crossings if x.kind == kind]
        gaps = [gap for gap in map(_gap, points) if gap is not None]
        if points:
            guards = "oscillation" if kind == Bifurcation.HOPF else "running away"
            within = f", to within {max(gaps):.0e} in the parameter" if gaps else ""
            yield (
                f"The condition against {guards}, {points[0].condition}, changes sign at "
                f"{len(gaps)} of {len(points)} {name}{within}."
            )
    kinds = Counter(x.kind for x in result.crossings)
    if kinds[SADDLE]:
        yield (
            f"Changes of sign at neutral saddles: {kinds[SADDLE]}. There two real eigenvalues are "
            "opposite, and the equilibrium is unstable on both sides."
        )
    if result.crossings:
        yield f"Changes of sign anywhere else: {kinds['unexplained'] or 'none'}."
    elif result.axes:
        yield "No Hopf point, fold or change of sign was found along any one parameter."


def _method(result: SystemCrossCheck) -> str:
    fixed = {name: x for name, x in result.system.changes.items() if name}
    presets = [x for x in result.presets if x]
    base = f"preset{'s' * (len(presets) > 1)} {listing(presets)}" if presets else "the system's own"
    text = f"Parameters: {base}{f', with {_assigned(fixed)}' if fixed else ''}. "
    if not result.axes:
        ranges = option("vary", "NAME=LOW:HIGH")
        return f"{text}Add {ranges} to try other settings and to follow bifurcations."
    ranges = listing(f"{x.name} from {x.low:g} to {x.high:g}" for x in result.axes)
    return (
        f"{text}Settings tried: {result.settings:,} (seed {result.seed}), each moving a random "
        f"subset of {ranges}; {result.barren:,} of them gave no interior equilibrium. {_SHARES}"
    )


def _assigned(values: dict[str, float]) -> str:
    return ", ".join(f"{name} = {value:.3g}" for name, value in values.items())


def _signs(digraph: Digraph) -> str:
    return " / ".join("".join("0+−"[sign] for sign in row) for row in digraph.model.matrix)


def _by_preset(
    result: SystemCrossCheck,
    name: str,
    columns: str,
    rows: Sequence[Sequence[Inline]],
    caption: str,
) -> Table:
    """A table whose rows start with the preset, which is left out if there is only one."""
    first = int(len(result.presets) == 1)
    headings, cells = ["preset", *columns.split(", ")][first:], [row[first:] for row in rows]
    return Table(name, headings, cells, caption=caption, index=2 - first, shown=bool(rows))


def _digraphs(result: SystemCrossCheck) -> Table:
    rows = [
        (
            *(x.preset, _signs(x), x.verdict, x.status),
            *(x.equilibria, x.stable, round(x.stable / x.equilibria, 2)),
        )
        for x in result.digraphs
    ]
    caption = (
        f"Signs of the Jacobian, row by row: the effects on {listing(result.system.variables)}. "
        "The verdict is a rule of thumb; stable counts equilibria by their eigenvalues."
    )
    columns = "signs, verdict, certain status, equilibria, stable, share"
    return _by_preset(result, "digraphs", columns, rows, caption)


def _crossings(result: SystemCrossCheck) -> Table:
    rows = [(*x, _gap(x)) for x in result.crossings]
    columns = "parameter, kind, condition, by eigenvalues, by condition, gap"
    caption = "Along each parameter alone: bifurcations, and where the conditions change sign."
    return _by_preset(result, "crossings", columns, rows, caption)


def _self_effects(digraphs: Sequence[Digraph]) -> list[Block]:
    enhancing = [x for x in digraphs if x.self_enhancing]
    others = [x for x in digraphs if not x.self_enhancing]
    counts = Counter[str]()
    for digraph in enhancing:
        counts.update(dict.fromkeys(digraph.self_enhancing, digraph.equilibria))
    certain = _total(x for x in enhancing if x.status_without == Status.SIGN_STABLE)
    findings = [
        f"Equilibria with one: {_total(enhancing):,} of {_total(digraphs):,} "
        f"({listing(f'{count:,} on {name}' for name, count in counts.most_common())}).",
        f"Stable among those: {_share(enhancing)}."
        + (f" Stable among the others: {_share(others)}." if others else ""),
        "Stable among those once the positive self-effects are set to zero, all else unchanged: "
        f"{_share(enhancing, 'stable_without')}. The digraph is then sign stable for {certain:,}.",
    ]
    explanation = (
        "The usual cause is saturating feeding: each prey is safer among many, and unless its own "
        "crowding outweighs that, the prey has a positive effect on itself. The catalogue's chains "
        "feed linearly and have no such effect. One positive self-effect rules out sign stability: "
        "it sets positive terms against the negative ones in the feedback, so that strengths "
        "decide, and a plain chain can cycle. A defence can then stabilise the system by turning "
        "that sign negative, which a digraph with fixed signs cannot show."
    )
    return [Items(findings), Paragraph(explanation)]


@record.register
def _record(result: SystemCrossCheck) -> dict[str, Any]:
    return {
        "agrees": result.agrees,
        "title": result.system.title,
        "variables": result.system.variables,
        "presets": result.presets,
        "vary": [{"name": x.name, "low": x.low, "high": x.high, "log": x.log} for x in result.axes],
        "seed": result.seed,
        "settings": result.settings,
        "barren": result.barren,
        "verdict_basis": "rule of thumb",
        "share_basis": _SHARES,
        "digraphs": [_digraph_record(x) for x in result.digraphs],
        "crossings": [x._asdict() | {"agrees": x.agrees} for x in result.crossings],
    }


def _digraph_record(digraph: Digraph) -> dict[str, Any]:
    counts = {key: value for key, value in vars(digraph).items() if key != "model"}
    share = digraph.stable / digraph.equilibria
    return {"matrix": digraph.model.matrix, **counts, "share": share, "agrees": digraph.agrees}
