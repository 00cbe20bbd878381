"""Bifurcations in one parameter, and their curves in two."""

from collections.abc import Iterable
from typing import Any

from loopan.dynamics.axes import Axis
from loopan.dynamics.bifurcations import Bifurcations, Point
from loopan.dynamics.curves import Curve, Curves
from loopan.dynamics.integration import Run
from loopan.dynamics.statuses import Bifurcation, Effect, LocalStability
from loopan.errors import listing
from loopan.render.document import Block, Document, Paragraph, Table
from loopan.render.views import document, record
from loopan.render.views.ode.sweep import cells_record, cells_table
from loopan.render.views.ode.system import assigned, context, headings, setting, title


def _span(axis: Axis) -> str:
    return f"{axis.name} from {axis.low:g} to {axis.high:g}"


def _rows(number: int, columns: Iterable[Any]) -> list[tuple[Any, ...]]:
    return [(number, *row) for row in zip(*(column.tolist() for column in columns), strict=True)]


def _state(point: Point) -> dict[str, float]:
    return point.equilibrium.state | dict.fromkeys(point.species, 0.0)


def _meaning(point: Point) -> str:
    gained, species = point.effect == Effect.APPEARS, listing(point.species)
    if point.invades is not None:
        return f"{species} can {'now' if point.invades else 'no longer'} invade"
    if point.kind == Bifurcation.EXTINCTION and point.equilibrium.kind == LocalStability.UNSTABLE:
        return f"an unstable equilibrium {point.effect}, with no {species}"
    if point.kind == Bifurcation.EXTINCTION:
        return f"{species} {'can persist' if gained else 'is lost'}"
    if point.kind == Bifurcation.FOLD:
        return f"two equilibria {'appear' if gained else 'disappear'}"
    if point.effect == Effect.UNDECIDED:
        return "stability changes among the species present"
    return f"the equilibrium {point.effect}"


def _boundary_table(result: Bifurcations) -> Table:
    name = result.axis.name
    columns = headings(
        "kind", [name], "without", f"as {name} rises", result.system.variables, "frequency"
    )
    rows = [
        (
            x.kind,
            x.value,
            listing(x.equilibrium.absent),
            _meaning(x),
            *_state(x).values(),
            x.frequency,
        )
        for x in result.boundary_points
    ]
    caption = "Bifurcations of the equilibria that lack a species."
    return Table("boundary_points", columns, rows, caption=caption, shown=bool(rows))


@document.register
def _points_document(result: Bifurcations) -> Document:
    name, names, found = result.axis.name, result.system.variables, len(result.points)
    answer = f"{found or 'No'} bifurcation{'s were' if found > 1 else ' was'} found"
    if not result.branches:
        answer = "No equilibrium with every density positive was found"
    answer += f" for {_span(result.axis)}.{'' if found else _throughout(result)}"
    if lacking := len(result.boundary_points):
        answer += f" Equilibria that lack a species have {lacking}, listed apart."
    columns = headings("kind", [name], f"as {name} rises", names, "frequency")
    points = [
        (x.kind, x.value, _meaning(x), *_state(x).values(), x.frequency) for x in result.points
    ]
    branches = [
        row
        for i, branch in enumerate(result.branches, 1)
        for row in _rows(i, (branch.values, *branch.states.values(), branch.stable, branch.leading))
    ]
    blocks: list[Block] = [
        Paragraph(answer),
        Table("points", columns, points, shown=bool(points)),
        _boundary_table(result),
        *map(Paragraph, result.boundary_gaps),
        Table(
            "branches",
            headings("branch", [name, *names], "stable", "leading"),
            branches,
            shown=False,
        ),
    ]
    if result.extremes is not None:
        caption = "Least and greatest densities in the long run, estimated from one start."
        blocks.append(cells_table(result.extremes, "extremes", _extremes(result), caption))
    blocks.append(setting(result.system, _run(result), [name]))
    return Document(title("Bifurcations", result.system), [*blocks, Paragraph(result.search)])


def _throughout(result: Bifurcations) -> str:
    kinds = {bool(stable) for branch in result.branches for stable in branch.stable}
    if len(kinds) != 1:
        return ""
    which = "Every" if True in kinds else "No"
    return f" {which} equilibrium found is stable, of those with all species."


def _run(result: Bifurcations) -> Run | None:
    return result.extremes.run if result.extremes else None


def _extremes(result: Bifurcations) -> list[str]:
    return [f"{end}_{name}" for name in result.system.variables for end in ("min", "max")]


def _point_record(point: Point) -> dict[str, Any]:
    keys = ("kind", "value", "effect", "frequency", "species")
    return {key: getattr(point, key) for key in keys} | {"state": _state(point)}


@record.register
def _points_record(result: Bifurcations) -> dict[str, Any]:
    return {
        "parameter": result.axis.name,
        "points": [_point_record(x) for x in result.points],
        "boundary_points": [
            _point_record(x) | {"absent": x.equilibrium.absent, "invades": x.invades}
            for x in result.boundary_points
        ],
        "boundary_gaps": result.boundary_gaps,
        "branches": [vars(branch) for branch in result.branches],
        "extremes": result.extremes and cells_record(result.extremes, _extremes(result)),
        "search": result.search,
        **context(result.system, _run(result)),
    }


def _outline(number: int, curve: Curve) -> tuple[Any, ...]:
    kind = f"{curve.kind} of {listing(curve.species)}" if curve.species else curve.kind
    ends = (assigned({name: x[end] for name, x in curve.values.items()}) for end in (0, -1))
    stable = curve.borders_stable
    return number, kind, *ends, "yes" if stable.all() else "in part" if stable.any() else "no"


@document.register
def _curves_document(result: Curves) -> Document:
    varied, found = [axis.name for axis in result.axes], list(enumerate(result.curves, 1))
    answer = f"{len(found) or 'No'} curve{'s were' if found[1:] else ' was'} found"
    points: list[Any] = [
        (i, curve.kind, *row)
        for i, curve in found
        for _, *row in _rows(
            i, (*curve.values.values(), *curve.states.values(), curve.borders_stable)
        )
    ]
    columns = headings("curve", "kind", [*varied, *result.system.variables], "borders_stable")
    blocks: list[Block] = [
        Paragraph(f"{answer} for {listing(map(_span, result.axes))}."),
        Table("points", columns, points, shown=False),
        Table(
            "curves",
            ("curve", "kind", "from", "to", "borders stability"),
            [_outline(*pair) for pair in found],
            caption="Their ends; CSV and JSON hold every point.",
            shown=bool(found),
        ),
        setting(result.system, varied=varied),
        Paragraph(result.search),
    ]
    return Document(title("Bifurcation curves", result.system), blocks)


@record.register
def _curves_record(result: Curves) -> dict[str, Any]:
    curves = [vars(curve) for curve in result.curves]
    return {"curves": curves, "search": result.search, **context(result.system)}
