"""Figs. 1–7 of Ramos-Jiliberto, Mena-Lorca, Flores and Morales-Álvarez (2008)."""

from collections.abc import Sequence
from functools import partial

from loopan.dynamics.trajectories import trajectory
from loopan.studies.papers.panels import Line, Panel
from loopan.studies.papers.paper import Part, Plan, Resolution
from loopan.studies.papers.settings import Setting, as_map

_RANGES = dict.fromkeys(("B1", "B2", "F2"), "0:0.95") | dict.fromkeys(
    ("E1", "E2", "M1", "M2"), "0:5"
)
MATHEMATICAL = Setting("tritrophic", _RANGES, "mathematical")
BIOLOGICAL = Setting("tritrophic", _RANGES, "biological")

ONE_PREY = ("B1 M1", "E1 M1", "B2 M2", "E2 M2", "B2 F2", "E2 F2")
_TWO_PREY = ("B1 B2", "E1 E2")
_MAPS = (
    "Largest Lyapunov exponent (an estimate) from one start, on ranges that are loopan's choice."
)


def _attractor(setting: Setting, time: float, resolution: Resolution) -> list[Panel]:
    system = setting.system
    path = trajectory(system, transient=system.transient, time=time, samples=20_001)
    x, y, z = path.series.values()
    part = slice(len(x) // 4)
    series = [Line(v, path.times[part], path[v][part], hue=i) for i, v in enumerate(path.series)]
    return [
        Panel("Attractor", system.variables, [Line("trajectory", x, y, "orbit", 0, z)]),
        Panel("Its first quarter over time", ("time", "density"), series),
    ]


def _plane(letter: str, setting: Setting, names: Sequence[str], fine: Resolution) -> list[Panel]:
    exponents = setting.sweep("lyapunov", names, fine.grid)
    grid = as_map(exponents, "exponent", "largest Lyapunov exponent", "exponent")
    return [setting.plane(letter, names, grid, fine.lines)]


def _one_prey(setting: Setting) -> list[Part]:
    panels = zip("ABCDEF", ONE_PREY, strict=True)
    return [partial(_plane, letter, setting, names.split()) for letter, names in panels]


def _two_prey(*rows: Setting) -> list[Part]:
    planes = [(setting, names.split()) for setting in rows for names in _TWO_PREY]
    letters = ("A", "B", "C", "D", "A as captioned", "B as captioned")
    return [partial(_plane, letter, *plane) for letter, plane in zip(letters, planes, strict=False)]


FIGURES: dict[int, Plan] = {
    1: Plan(
        "The chain without defences, mathematical parameters: 1000 units of time.",
        2,
        [partial(_attractor, MATHEMATICAL, 1000)],
    ),
    2: Plan(f"One defended prey, mathematical parameters. {_MAPS}", 2, _one_prey(MATHEMATICAL)),
    3: Plan(
        "The chain without defences, biological parameters: 3000 units of time.",
        2,
        [partial(_attractor, BIOLOGICAL, 3000)],
    ),
    4: Plan(f"One defended prey, biological parameters. {_MAPS}", 2, _one_prey(BIOLOGICAL)),
    5: Plan(
        "Two defended prey at low cost, mathematical parameters. For A and B the paper's text "
        f"gives costs of 0.5 and its caption 1.5; both are shown. {_MAPS}",
        2,
        _two_prey(
            MATHEMATICAL.at(M1=0.5, M2=0.5),
            MATHEMATICAL.at(M1=1.5, F2=0.6),
            MATHEMATICAL.at(M1=1.5, M2=1.5),
        ),
    ),
    6: Plan(
        f"Two defended prey at high cost, mathematical parameters. {_MAPS}",
        2,
        _two_prey(MATHEMATICAL.at(M1=5, M2=5), MATHEMATICAL.at(M1=5, F2=0.3)),
    ),
    7: Plan(
        "Two defended prey, biological parameters as in the paper's text; its caption says "
        f"mathematical. {_MAPS}",
        2,
        _two_prey(BIOLOGICAL.at(M1=1.5, M2=1.5), BIOLOGICAL.at(M1=5, M2=5)),
    ),
}
