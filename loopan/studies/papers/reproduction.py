"""Recomputing a paper: every panel and every claim is one task of a single run."""

from collections.abc import Generator, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from loopan import __version__, running
from loopan.errors import InputError, listing, unknown
from loopan.parameters import option
from loopan.result import Result
from loopan.studies.papers import (
    antipredator_claims,
    antipredator_figures,
    phenotype_claims,
    phenotype_figures,
    tritrophic_claims,
    tritrophic_figures,
)
from loopan.studies.papers.panels import Figure, Panel
from loopan.studies.papers.paper import FULL, QUICK, Check, Claim, Paper, Plan

PAPERS = {
    "2008": Paper(
        "Ramos-Jiliberto et al. (2008)", tritrophic_figures.FIGURES, tritrophic_claims.CHECKS
    ),
    "2003": Paper(
        "Ramos-Jiliberto (2003)", antipredator_figures.FIGURES, antipredator_claims.CHECKS
    ),
    "2018": Paper("van Velzen et al. (2018)", phenotype_figures.FIGURES, phenotype_claims.CHECKS),
}
_BY_SYSTEM = {"tritrophic": "2008", "antipredator": "2003", "two-phenotype": "2018"}
_ELSEWHERE = {"2009": "loopan tables", "2007": "loopan chains"}


@dataclass(frozen=True, repr=False)
class Reproduction(Result):
    """A paper's claims with computed values, its figures as numbers, and the files written."""

    paper: str
    citation: str
    claims: tuple[Claim, ...]
    figures: tuple[Figure, ...]
    files: tuple[Path, ...]
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Reproduction of {self.citation}: {len(self.claims)} claims>"


class Request(NamedTuple):
    """Which of a paper's figures and claims to compute."""

    paper: str
    drawn: tuple[int, ...]
    """The figures to compute."""
    judged: tuple[int, ...]
    """The figures whose claims to check."""
    quick: bool


def request(paper: object, figure: Iterable[int] | int | None, draw: bool, quick: bool) -> Request:
    """The checked request for some figures of a paper, by default all."""
    key = _BY_SYSTEM.get(str(paper), str(paper))
    if key in _ELSEWHERE:
        raise InputError(f"the {key} paper has no ODE figures; `{_ELSEWHERE[key]}` recomputes it")
    if key not in PAPERS:
        raise InputError(f"{unknown('paper', key, [])}; choose from {listing(PAPERS)}")
    known = PAPERS[key].figures
    asked = list(figure) if isinstance(figure, Iterable) else [] if figure is None else [figure]
    for number in asked:
        if number not in known:
            raise InputError(
                f"{option('figure', number)}: the result figures of the {key} paper are "
                f"{listing(known)}"
            )
    numbers = tuple(number for number in known if number in asked or not asked)
    return Request(key, numbers if draw else (), numbers, quick)


def computed(asked: Request, **where: Any) -> Iterator[Figure | Claim]:
    """The figures, each as soon as it is complete, and then the claims."""
    paper = PAPERS[asked.paper]
    plans = {number: paper.figures[number] for number in asked.drawn}
    checks = {i: check for i, check in enumerate(paper.checks) if check.figure in asked.judged}
    tasks = [(number, i) for number, plan in plans.items() for i in range(len(plan.parts))]
    identity = {"work": "reproduce", "loopan": __version__, "paper": asked.paper}
    results = running.run(
        partial(_task, asked),
        [*tasks, *((None, i) for i in checks)],
        label=f"Recomputing {paper.citation}",
        identity=identity | {"figures": (asked.drawn, asked.judged), "quick": asked.quick},
        **where,
    )
    return _assembled(results, plans, checks.values())


def _assembled(
    results: Generator[Any, None, None], plans: Mapping[int, Plan], checks: Iterable[Check]
) -> Iterator[Figure | Claim]:
    with closing(results):
        for number, plan in plans.items():
            panels = (Panel.from_record(x) for _ in plan.parts for x in next(results))
            yield Figure(number, plan.caption, plan.columns, tuple(panels))
        for check, finding in zip(checks, results, strict=True):
            yield Claim(check.figure, check.statement, *finding)


def _task(asked: Request, task: tuple[int | None, int]) -> Any:
    """One part of a figure or, with no figure, one claim."""
    paper, (figure, i) = PAPERS[asked.paper], task
    if figure is None:
        return paper.checks[i].judge()
    return [asdict(x) for x in paper.figures[figure].parts[i](QUICK if asked.quick else FULL)]
