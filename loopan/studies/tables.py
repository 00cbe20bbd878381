"""Tables 1–3 of Garay-Narváez and Ramos-Jiliberto (2009), computed from the catalogue."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from loopan import criteria, library
from loopan.library import Place
from loopan.model import Cue, Feeding, FoodWeb, Model, compile_web
from loopan.result import Result
from loopan.studies import own_webs

if TYPE_CHECKING:
    from loopan.sampling import Share, Witnesses

INTRAGUILD_LINKS = {"2I": Feeding("x1", "x2"), "2II": Feeding("x3", "x4")}
"""The (predator, prey) pair that is added to each four-species web. The paper draws neither."""


@dataclass(frozen=True)
class Cell:
    """One model of the tables. `published` is None where no verdict is legible.

    With intraguild predation the paper says only ``S`` or ``U``, not which criterion fails.
    """

    place: Place
    stability: criteria.Stability
    published: str | None
    witnesses: "Witnesses | None" = None
    stable: "Share | None" = None

    @property
    def id(self) -> str:
        """Section, column and timing, as in ``1I-2-D``."""
        return str(self.place)

    @property
    def verdict(self) -> str:
        """The computed verdict."""
        return self.stability.verdict

    @property
    def agrees(self) -> bool | None:
        """Whether the computed verdict is the published one."""
        if self.published is None:
            return None
        return self.published in (self.verdict, self.verdict.partition("_")[0])


@dataclass(frozen=True, repr=False)
class Tables(Result):
    """The cells of the tables by id. A dash has none."""

    models: Mapping[str, Cell]
    intraguild: bool
    weights: bool
    notes: tuple[str, ...] = ()

    @property
    def conclusions(self) -> tuple[own_webs.Conclusion, ...]:
        """The paper's conclusions on pairs of these models. It draws none with intraguild links."""
        return () if self.intraguild else own_webs.conclusions(self.models)

    def __repr__(self) -> str:
        agree = sum(cell.agrees is True for cell in self.models.values())
        return f"<Tables: {len(self.models)} models, {agree} as published>"


@dataclass(frozen=True, repr=False)
class Catalogue(Result):
    """The 94 models by id."""

    models: Mapping[str, Model]
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"<Catalogue: {len(self.models)} models>"


def catalogue() -> Catalogue:
    """The 94 models of inducible defence, each with a plain description.

    Returns
    -------
    Catalogue
        Its ``models`` are keyed by id: section, column, and D (delayed) or I (instantaneous).

    References
    ----------
    Garay-Narváez and Ramos-Jiliberto (2009), Ecological Complexity 6: 383–391.

    Examples
    --------
    >>> catalogue().models["1I-2-D"].nodes
    ('x1', 'x2', 'x3', 'k')
    """
    return Catalogue({id: library.model(id) for id in library.ids()})


def tables(
    *,
    weights: bool = False,
    intraguild: bool = False,
    witnesses: bool = False,
    draws: int | None = None,
    seed: int = 0,
) -> Tables:
    """Judge every model of Tables 1–3, and compare the verdicts with the published ones.

    Parameters
    ----------
    weights : bool
        Show the counts and weights behind each cell.
    intraguild : bool
        Take the four-species webs with intraguild predation instead (the paper's section 4.5).
    witnesses : bool
        Add what is certain, with a stable and an unstable matrix where strengths decide.
    draws : int, optional
        Add the share of this many random sets of strengths that are stable.
    seed : int
        Fixes the random numbers.

    Returns
    -------
    Tables
        Its ``models`` hold each cell by id, and ``conclusions`` test the paper's on them.

    References
    ----------
    Garay-Narváez and Ramos-Jiliberto (2009), Ecological Complexity 6: 383–391.

    Examples
    --------
    >>> cell = tables().models["2I-6-D"]
    >>> cell.verdict, cell.published
    ('U_i', 'U_i,ii')
    """
    published = tomllib.loads((library.FOLDER / "published/verdicts.toml").read_text("utf-8"))
    cells = {}
    for place, model in _intraguild_models() if intraguild else _models():
        verdict = _published(published, str(place), intraguild)
        cells[str(place)] = Cell(place, criteria.stability(model), verdict)
    if witnesses or draws is not None:
        cells = {id: _tested(cell, witnesses, draws, seed) for id, cell in cells.items()}
    return Tables(cells, intraguild, weights)


def is_dash(web: FoodWeb) -> bool:
    """Whether, without a delay, all that `web` adds to its first defence changes no link."""
    first = web.cues[0]
    plain = Cue(first.releasers, first.defends[:1], name=first.name)
    instant = replace(web, timing="instantaneous")
    simplest = replace(instant, cues=(plain,))
    return instant != simplest and compile_web(instant) == compile_web(simplest)


def _models() -> Iterator[tuple[Place, Model]]:
    """Each row of delayed models, then the instantaneous ones that are not dashes."""
    for row in _delayed_rows().values():
        yield from row.items()
        for place, model in row.items():
            if model.web and not is_dash(model.web):
                below = place._replace(timing="I")
                yield below, library.model(str(below))


def _delayed_rows() -> dict[str, dict[Place, Model]]:
    rows: dict[str, dict[Place, Model]] = {}
    for place in map(Place.of, library.ids()):
        if place.timing == "D":
            rows.setdefault(place.section, {})[place] = library.model(str(place))
    return rows


def _intraguild_models() -> Iterator[tuple[Place, Model]]:
    for place, model in _models():
        if model.web and (link := INTRAGUILD_LINKS.get(place.section)):
            title = f"{place} with intraguild predation"
            yield place, compile_web(replace(model.web, eats=(*model.web.eats, link), title=title))


def _published(published: Mapping[str, Any], id: str, intraguild: bool) -> str | None:
    if intraguild:
        return "S" if id in published["intraguild"]["stable"] else "U"
    return published["tables"].get(id)


def _tested(cell: Cell, witnesses: bool, draws: int | None, seed: int) -> Cell:
    from loopan import sampling

    model = cell.stability.model
    if witnesses:
        cell = replace(cell, witnesses=sampling.witnesses(model, seed=seed))
    if draws is not None:
        cell = replace(cell, stable=sampling.stable_share(model.matrix, draws, seed))
    return cell
