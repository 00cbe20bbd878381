"""Figs. 3–8 of van Velzen, Thieser, Berendonk, Weitere and Gaedke (2018)."""

import math
from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from loopan.dynamics.cycles import floquet
from loopan.dynamics.statistics import Statistics, statistics
from loopan.dynamics.sweeps import Sweep
from loopan.dynamics.trajectories import trajectory
from loopan.studies.papers.panels import Line, Panel
from loopan.studies.papers.paper import Plan, Resolution
from loopan.studies.papers.settings import Setting, as_map

_RANGES = {"chi": "0.001:1:log", "K": "1:4", "alpha": "1:100:log", "theta": "0.1:10:log"}
BASE = Setting("two-phenotype", _RANGES)

SIMPLE = {"a": BASE.at(chi=0.005), "b": BASE.at(chi=0.05), "c": BASE.at(chi=0.5)}
"""The runs of Fig. 3."""
COMPLEX = {
    "a": BASE.at(chi=0.04, alpha=45),
    "b": BASE.at(chi=0.2, alpha=45),
    "c": BASE.at(chi=0.5, theta=5),
}
"""The runs of Fig. 8. The paper gives no steepness; these values fit its description."""

_HUES = {"P1": 0, "P2": 5, "C1": 1, "C2": 3, "prey": 2, "predators": 4}
_MAPS = (
    "Synchrony is the correlation of per-capita growth rates, leaving exchange out for prey. "
    "Each panel has its own colour scale."
)


def end_of_antiphase() -> float:
    """The last chi, in steps of 0.001, up to which both phenotypes peak alike within 1%."""
    found = BASE.over(chi="0.01:0.03").sweep("statistics", ["chi"], 21)
    uneven = np.flatnonzero(np.abs(found["max_P1"] / found["max_P2"] - 1) > 0.01)
    return found.axes[0].values[uneven[0] - 1] if len(uneven) and uneven[0] else math.nan


def onset_of_synchrony(setting: Setting) -> float:
    """The chi above which the synchronous cycle is stable, by its Floquet multipliers."""
    points = floquet(setting.system, vary="chi=0.03:1:log").points
    return points[-1].value if points else math.nan


def _series(letter: str, setting: Setting, time: int, resolution: Resolution) -> list[Panel]:
    system = setting.system
    path = trajectory(system, transient=system.transient, time=time, samples=2 * time + 1)
    lines = [
        Line(name, path.times, path[name], "dashed" if name[-1] == "2" else "series", _HUES[name])
        for name in system.variables
    ]
    return [Panel(setting.titled(letter), ("time", "biomass"), lines)]


def _along_exchange(resolution: Resolution) -> list[Panel]:
    found = BASE.sweep("statistics", ["chi"], resolution.points)
    fixed = statistics(BASE.at(chi=0).system)
    regions = [
        Line("end of region I", [end_of_antiphase()], [math.nan], "vertical"),
        Line("start of region III", [onset_of_synchrony(BASE)], [math.nan], "dashed vertical"),
    ]
    rows = {
        "extremes": {"min": "series", "max": "series"},
        "mean (dashed) and SD": {"mean": "dashed", "sd": "series"},
        "coefficient of variation": {"cv": "series"},
    }
    groups = {"Single populations": fixed.system.variables, "Totals": fixed.system.outputs}
    return [
        Panel(
            f"{group}: {quantity}",
            ("chi", "CV" if "cv" in styles else "biomass"),
            [*(x for name in names for x in _summaries(found, fixed, name, styles)), *regions],
            log="x",
        )
        for quantity, styles in rows.items()
        for group, names in groups.items()
    ]


def _summaries(
    found: Sweep, fixed: Statistics, name: str, styles: Mapping[str, str]
) -> Iterator[Line]:
    for part, style in styles.items():
        label, hue = f"{name}: {part}", _HUES[name]
        yield Line(label, found.axes[0].values, found[f"{part}_{name}"], style, hue)
        without = getattr(fixed.series[name], part)
        yield Line(label, [0], [without], "open margin" if style == "dashed" else "margin", hue)


def _maps(name: str, marked: Mapping[str, Setting], resolution: Resolution) -> list[Panel]:
    found = BASE.sweep("statistics", ("chi", name), resolution.grid)
    places = {label: setting.system.parameters for label, setting in marked.items()}
    marks = [Line(label, [at["chi"]], [at[name]], "mark") for label, at in places.items()]
    rows = {"mean": "mean biomass", "cv": "coefficient of variation", "synchrony": "synchrony"}
    return [
        Panel(
            f"{level.capitalize()}: {quantity}",
            ("chi", name),
            marks,
            as_map(
                found, f"{key}_{level}", quantity, "amount" if key != quantity else "correlation"
            ),
            log="xy" if found.axes[1].log else "x",
            notes=found.notes if (key, level) == ("mean", "prey") else (),
        )
        for key, quantity in rows.items()
        for level in ("prey", "predators")
    ]


FIGURES: dict[int, Plan] = {
    3: Plan(
        "Non-adaptive exchange: antiphase (a), asymmetric (b) and synchronous (c) cycles.",
        1,
        [partial(_series, letter, setting, 500) for letter, setting in SIMPLE.items()],
    ),
    4: Plan(
        "Non-adaptive exchange at K = 1.5. Markers at the left edge are for chi = 0.",
        2,
        [_along_exchange],
    ),
    5: Plan(
        f"Non-adaptive exchange against the carrying capacity K. {_MAPS}",
        2,
        [partial(_maps, "K", {f"3{letter}": x for letter, x in SIMPLE.items()})],
    ),
    6: Plan(
        f"Predator-avoidant exchange against its steepness alpha. {_MAPS}",
        2,
        [partial(_maps, "alpha", {"8a": COMPLEX["a"], "8b": COMPLEX["b"]})],
    ),
    7: Plan(
        f"Fitness-dependent exchange against its steepness theta. {_MAPS}",
        2,
        [partial(_maps, "theta", {"8c": COMPLEX["c"]})],
    ),
    8: Plan(
        "Predator-avoidant (a, b) and fitness-dependent (c) exchange. The paper gives no alpha or "
        "theta; these values fit its description.",
        1,
        [partial(_series, letter, setting, 1000) for letter, setting in COMPLEX.items()],
    ),
}
