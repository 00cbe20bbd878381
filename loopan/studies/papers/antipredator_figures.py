"""Figs. 4–10 of Ramos-Jiliberto (2003)."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from loopan.studies.papers.panels import Line, Panel
from loopan.studies.papers.paper import Part, Plan, Resolution
from loopan.studies.papers.settings import Setting, as_map, branch_lines

_RANGES = {"nu": "0.2:1", "CF": "0:1", "CM": "0:3"}
_COMPETITION = {"bX": "0:0.01", "bY": "0:0.01", "sX": "0:3", "sY": "0:0.6"}

COSTLY = Setting("antipredator", _RANGES | _COMPETITION)
FREE = COSTLY.at(CF=0, CM=0)
UNCROWDED = COSTLY.at(bX=0, bY=0).over(sX="0:10", sY="0:3")
MODERATE = 0.65
"""The value of nu in Figs. 8–10."""

LEVELS = [x.at(sX=level) for level in (0, 1, 2) for x in (COSTLY.at(CF=1, CM=1), FREE)]
"""The settings of Fig. 4."""
CROWDED_PREY = COSTLY.at(nu=MODERATE, bY=0.0019)
HUNGRY_PREY = UNCROWDED.at(nu=MODERATE, sX=4.53)
HUNGRY_PREDATORS = COSTLY.at(nu=MODERATE, bX=0.0005, bY=0.0005)

_RANGES_NOTE = "The ranges are loopan's choice."
_FOOD_PANELS = (
    "The paper does not state bX and bY for the lower panels. The ranges are loopan's choice, "
    "and narrow where the cost moves the boundary little."
)


def _diagram(setting: Setting, name: str, resolution: Resolution) -> list[Panel]:
    # Costs barely move the eigenvalues, so cycles along them take very long to settle.
    found = setting.along(name, resolution.points, transient=2e4 if name == "nu" else 2e5)
    lines = [line for branch in found.branches for line in branch_lines(branch, "X")]
    assert found.extremes is not None
    cycling = found.extremes.status == "fluctuating"
    values = np.array(found.extremes.axes[0].values)[cycling]
    for end in ("min", "max") if cycling.any() else ():
        lines.append(Line("cycle extremes", values, found.extremes[f"{end}_X"][cycling], "dots"))
    for point in (x for x in found.points if x.kind == "hopf"):
        lines.append(Line("Hopf point", [point.value], [point.equilibrium.state["X"]], "point"))
    return [Panel(setting.titled(f"Along {name}"), (name, "prey X"), lines, notes=found.notes)]


def _plane(setting: Setting, names: Sequence[str], fine: Resolution) -> list[Panel]:
    found = setting.sweep("equilibria", names, fine.grid)
    grid = as_map(found, "leading", "largest real part of the eigenvalues", "stability")
    return [setting.plane(" × ".join(names), names, grid, fine.lines)]


def _against(setting: Setting, name: str, others: Sequence[str]) -> list[Part]:
    return [partial(_plane, setting, (name, other)) for other in others]


def _cost_planes(cost: str, **ranges: str) -> list[Part]:
    usual = COSTLY.at(nu=MODERATE)
    settings = usual, usual, UNCROWDED.at(nu=MODERATE), HUNGRY_PREDATORS
    planes = zip(settings, ranges, strict=True)
    return [partial(_plane, setting.over(**ranges), (cost, name)) for setting, name in planes]


FIGURES: dict[int, Plan] = {
    4: Plan(
        "Prey density against the vulnerability nu of defended prey, with costs (left) and "
        "without. The paper does not state its three levels of competition for food.",
        2,
        [partial(_diagram, setting, "nu") for setting in LEVELS],
    ),
    5: Plan(
        f"Vulnerability nu against competition, without costs. {_RANGES_NOTE}",
        2,
        _against(FREE, "nu", list(_COMPETITION)),
    ),
    6: Plan(
        f"Vulnerability nu against competition, with costs CF = CM = 1. {_RANGES_NOTE}",
        2,
        _against(COSTLY, "nu", list(_COMPETITION)),
    ),
    7: Plan(
        f"Vulnerability nu against competition for food alone, with costs. {_RANGES_NOTE}",
        2,
        _against(UNCROWDED, "nu", ("sX", "sY")),
    ),
    8: Plan(
        f"Metabolic cost CM against competition. {_FOOD_PANELS}",
        2,
        _cost_planes("CM", bX="0:0.005", bY="0:0.005", sX="0:8", sY="0.83:0.86"),
    ),
    9: Plan(
        f"Feeding cost CF against competition. {_FOOD_PANELS}",
        2,
        _cost_planes("CF", bX="0.0026:0.0031", bY="0.0017:0.002", sX="4.5:4.56", sY="0.84:0.855"),
    ),
    10: Plan(
        "Prey density against the feeding cost CF and the metabolic cost CM. The paper does not "
        "state the competition; these values show the effects that it describes. Right "
        "beside a Hopf point, oscillations may not have settled.",
        2,
        [partial(_diagram, x, cost) for cost in ("CF", "CM") for x in (CROWDED_PREY, HUNGRY_PREY)],
    ),
}
