"""The cross-check of food webs: give them numbers, and see whether they do as their signs say."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from loopan import criteria, running
from loopan.criteria import Status
from loopan.dynamics.equilibria import Equilibrium
from loopan.dynamics.field import Field
from loopan.dynamics.statuses import LocalStability
from loopan.dynamics.system import System
from loopan.errors import InputError
from loopan.formats import native
from loopan.model import Link, Model
from loopan.result import Result
from loopan.studies.crosscheck.equations import WebEquations
from loopan.studies.crosscheck.nudging import Motion, nudged
from loopan.studies.crosscheck.substitution import check_size, signs_of, substitute

_DRAWS_PER_TASK = 50
_CONTRADICTING = {
    (LocalStability.STABLE, Motion.LEAVES),
    (LocalStability.UNSTABLE, Motion.RETURNS),
    (LocalStability.NEUTRAL, Motion.RETURNS),
}


@dataclass(frozen=True)
class WebCheck:
    """How one web behaved. Every count after `assumed` is among those draws."""

    name: str
    model: Model
    verdict: str
    status: Status
    draws: int
    assumed: int
    """Draws that meet the paper's assumptions on the signs of a defence's effects."""
    same_signs: int
    """Draws whose Jacobian has the digraph's signs."""
    differences: dict[str, int]
    """How often each effect had another sign than in the digraph."""
    stable: int
    """Draws that meet the symbolic conditions."""
    eigenvalues_agree: int
    confirmed: int
    """Trajectories that returned where stable, left where unstable, or stayed out where neutral."""
    too_slow: int
    contradicted: int
    example: System | None
    """The first draw that meets the assumptions, started at its equilibrium."""
    variables: dict[str, str]
    """The variable of `example` for each species and cue."""


@dataclass(frozen=True, eq=False, repr=False)
class WebCrossCheck(Result):
    """Food webs with random numbers, held against their digraphs and symbolic conditions."""

    webs: tuple[WebCheck, ...]
    seed: int
    notes: tuple[str, ...]

    def total(self, count: str) -> int:
        """One of the counts of `WebCheck`, summed over the webs."""
        return sum(getattr(web, count) for web in self.webs)

    @property
    def agrees(self) -> bool | None:
        """Whether signs, eigenvalues and trajectories bear the analysis out; None if untested."""
        if not (assumed := self.total("assumed")):
            return None
        same = self.total("same_signs") == self.total("eigenvalues_agree") == assumed
        return same and not self.total("contradicted")

    def __repr__(self) -> str:
        return f"<WebCrossCheck: {self.total('assumed')} equilibria, agrees={self.agrees}>"


def check_webs(models: dict[str, Model], draws: int, seed: int, **where: Any) -> WebCrossCheck:
    """Cross-check each of `models`, by name, at `draws` random sets of numbers."""
    equations = {name: _equations(model) for name, model in models.items()}
    chunks = [range(i, min(i + _DRAWS_PER_TASK, draws)) for i in range(0, draws, _DRAWS_PER_TASK)]
    tasks = [(model, chunk) for model in models.values() for chunk in chunks]
    identity = {"work": "crosscheck of webs", "draws": draws, "seed": seed}
    identity["models"] = [native.write(model) for model in models.values()]
    results = running.run(
        partial(_try_draws, seed), tasks, label="Cross-checking", identity=identity, **where
    )
    found: dict[str, list[dict[str, Any]]] = {name: [] for name in models}
    for name, trials in zip((name for name in models for _ in chunks), results, strict=True):
        found[name] += trials
    webs = [_summary(x, models[x], equations[x], found[x], draws, seed) for x in models]
    notes = next(iter(models.values())).notes if len(models) == 1 else ()
    if any(cue.uncertain for x in equations.values() for cue in x.web.cues):
        notes += ("Uncertain cues are taken as present.",)
    return WebCrossCheck(tuple(webs), seed, notes)


def _equations(model: Model) -> WebEquations:
    instead = "write the equations as an ODE system, or let simulate draw random strengths"
    web = model.web or model.assumptions
    if web is not None and web.drivers:
        raise InputError(
            "the cross-check has equations for species and cues, but none for a driver such as "
            f"{web.drivers[0].name!r}; leave out the drivers, {instead}"
        )
    if web is not None and model.web is None:
        raise InputError(
            "the cross-check has equations for feeding and cues, but none for a further link such "
            f"as {model.further_links[0]}; leave out those links, {instead}"
        )
    if model.web is None:
        raise InputError(
            "this model is a bare signed digraph, and the cross-check needs a food web (a file "
            "with [eats], or a catalogue id) or an ODE system; `loopan simulate` gives any "
            "digraph random strengths"
        )
    check_size(len(model))
    return WebEquations(model, model.web)


def _try_draws(seed: int, task: tuple[Model, range]) -> list[dict[str, Any]]:
    """What happens at each of some draws that meets the paper's assumptions."""
    model, draws = task
    equations, trials = _equations(model), []
    assumptions = [(model.index(i), model.index(j), sign) for i, j, sign in equations.assumptions()]
    for draw in draws:
        rng = np.random.default_rng([seed, draw])
        field = Field.of(equations.draw(rng))
        y = np.log(list(field.system.start.values()))
        equilibrium = Equilibrium.at(field, y)
        signs = signs_of(equilibrium.jacobian)
        if all(signs[i][j] == sign for i, j, sign in assumptions):
            trials.append(
                {
                    "draw": draw,
                    "differences": _differences(model, signs),
                    "conditions": substitute(equilibrium.jacobian).says,
                    "eigenvalues": equilibrium.kind,
                    "trajectory": nudged(field, y, rng),
                }
            )
    return trials


def _differences(model: Model, signs: Sequence[Sequence[int]]) -> list[str]:
    """The effects whose sign is not the digraph's. A link of unknown sign may have any."""
    found = []
    for target, row in zip(model.nodes, signs, strict=True):
        for source, sign in zip(model.nodes, row, strict=True):
            link = model.link(source, target)
            if (link.sign if link else 0) not in (sign, None):
                found.append(str(Link(source, target, sign)) if sign else f"no {link}")
    return found


def _summary(
    name: str,
    model: Model,
    equations: WebEquations,
    trials: Sequence[dict[str, Any]],
    draws: int,
    seed: int,
) -> WebCheck:
    judged = criteria.stability(model)
    outcomes = [(x["conditions"], x["trajectory"]) for x in trials]
    contradicted = sum(x in _CONTRADICTING for x in outcomes)
    too_slow = sum(
        says != LocalStability.NEUTRAL and fate == Motion.LINGERS for says, fate in outcomes
    )
    first = np.random.default_rng([seed, trials[0]["draw"]]) if trials else None
    return WebCheck(
        name,
        model,
        judged.verdict,
        judged.status,
        draws,
        assumed=len(trials),
        same_signs=sum(not x["differences"] for x in trials),
        differences=dict(Counter(link for x in trials for link in x["differences"])),
        stable=sum(x["conditions"] == LocalStability.STABLE for x in trials),
        eigenvalues_agree=sum(
            (x["conditions"] == LocalStability.STABLE)
            == (x["eigenvalues"] == LocalStability.STABLE)
            for x in trials
        ),
        confirmed=len(trials) - too_slow - contradicted,
        too_slow=too_slow,
        contradicted=contradicted,
        example=equations.draw(first) if first else None,
        variables=equations.names,
    )
