"""``loopan ode``."""

from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, Typer

import loopan
from loopan.cli import options
from loopan.cli.wiring import shows_result
from loopan.result import Result

if TYPE_CHECKING:
    from loopan.ode import System

Source = Annotated[
    str,
    Argument(metavar="SYSTEM", help="A system file, tritrophic, antipredator or two-phenotype."),
]
Preset = Annotated[
    str | None, Option("--preset", metavar="NAME", help="A named set of parameter values.")
]
Set = Annotated[
    list[str] | None, Option("--set", metavar="NAME=VALUE", help="A parameter's value. Repeatable.")
]
Start = Annotated[
    list[str] | None,
    Option("--start", metavar="NAME=VALUE", help="A value at time 0. Repeatable."),
]
Time = Annotated[
    float | None,
    Option("--time", metavar="T", help="How long to measure. Default: the system's time."),
]
_TRANSIENT = Option("--transient", metavar="T", help="How long to run before measuring.")
Transient = Annotated[float | None, _TRANSIENT]
Tolerance = Annotated[
    float, Option("--tolerance", metavar="E", help="The error allowed in each step.")
]
Integrator = Annotated[
    str,
    Option(
        "--integrator",
        metavar="NAME",
        help="compiled, or a method of scipy's solve_ivp: DOP853, RK45, LSODA, Radau or BDF.",
    ),
]
Samples = Annotated[int, Option("--samples", metavar="N", help="How many evenly spaced times.")]
Range = Annotated[
    list[str],
    Option("--vary", metavar="NAME=LOW:HIGH", help="A range; add :log for logarithmic steps."),
]
Grid = Annotated[
    list[str],
    Option(
        "--vary",
        metavar="NAME=LOW:HIGH[:POINTS][:log]",
        help="An axis of the grid, with 21 points by default, or NAME=A,B,C. Once or twice.",
    ),
]


def _system(source: str, preset: Preset, set: Set, start: Start) -> "System":
    """The system that a command's first options describe."""
    values, densities = options.assignments(set, "--set"), options.assignments(start, "--start")
    return loopan.ode.load(source, preset=preset, set=values, start=densities)


def info(system: Source, preset: Preset = None, set: Set = None, start: Start = None) -> Result:
    """Show a system's equations, parameters and presets.

    \b
    Example:
      loopan ode info tritrophic
    """
    return _system(system, preset, set, start)


def trajectory(
    system: Source,
    preset: Preset = None,
    set: Set = None,
    start: Start = None,
    time: Time = None,
    transient: Annotated[float, _TRANSIENT] = 0,
    samples: Samples = 1001,
    tolerance: Tolerance = 1e-10,
    integrator: Integrator = "compiled",
) -> Result:
    """Integrate the densities over time.

    \b
    Example:
      loopan ode trajectory antipredator --set nu=0.8 --time 100 --output cycle.csv
    """
    return loopan.ode.trajectory(
        _system(system, preset, set, start),
        time=time,
        transient=transient,
        samples=samples,
        tolerance=tolerance,
        integrator=integrator,
    )


def equilibria(
    system: Source,
    preset: Preset = None,
    set: Set = None,
    start: Start = None,
    guesses: Annotated[
        int, Option("--guesses", metavar="N", help="How many points to search from.")
    ] = 600,
) -> Result:
    """Find equilibria, their stability, and who can invade.

    \b
    Example:
      loopan ode equilibria tritrophic --preset biological --set E2=4.5
    """
    return loopan.ode.equilibria(_system(system, preset, set, start), guesses=guesses)


def lyapunov(
    system: Source,
    preset: Preset = None,
    set: Set = None,
    start: Start = None,
    time: Time = None,
    transient: Transient = None,
    tolerance: Tolerance = 1e-8,
    integrator: Integrator = "compiled",
) -> Result:
    """Estimate the largest Lyapunov exponent: is it chaos?

    \b
    Example:
      loopan ode lyapunov tritrophic --time 20000
    """
    return loopan.ode.lyapunov(
        _system(system, preset, set, start),
        time=time,
        transient=transient,
        tolerance=tolerance,
        integrator=integrator,
    )


def statistics(
    system: Source,
    preset: Preset = None,
    set: Set = None,
    start: Start = None,
    time: Time = None,
    transient: Transient = None,
    samples: Samples = 10_001,
    tolerance: Tolerance = 1e-8,
    integrator: Integrator = "compiled",
) -> Result:
    """Measure means, coefficients of variation and synchrony.

    \b
    Example:
      loopan ode statistics two-phenotype --set chi=0.005
    """
    return loopan.ode.statistics(
        _system(system, preset, set, start),
        time=time,
        transient=transient,
        samples=samples,
        tolerance=tolerance,
        integrator=integrator,
    )


def cycle(
    system: Source,
    preset: Preset = None,
    set: Set = None,
    start: Start = None,
    time: Time = None,
    transient: Transient = None,
    tolerance: Tolerance = 1e-10,
    integrator: Integrator = "compiled",
) -> Result:
    """Find a cycle's period, extremes and stability.

    \b
    Example:
      loopan ode cycle tritrophic --preset biological
    """
    return loopan.ode.cycle(
        _system(system, preset, set, start),
        time=time,
        transient=transient,
        tolerance=tolerance,
        integrator=integrator,
    )


def floquet(
    system: Source,
    vary: Range,
    preset: Preset = None,
    set: Set = None,
    start: Start = None,
    time: Time = None,
    transient: Transient = None,
    tolerance: Tolerance = 1e-10,
    integrator: Integrator = "compiled",
) -> Result:
    """Find where a cycle gains or loses stability.

    The cycle is the one reached at HIGH, or else at LOW.

    \b
    Example:
      loopan ode floquet two-phenotype --vary chi=0.02:0.5
    """
    return loopan.ode.floquet(
        _system(system, preset, set, start),
        vary=vary,
        time=time,
        transient=transient,
        tolerance=tolerance,
        integrator=integrator,
    )


def bifurcations(
    system: Source,
    vary: Range,
    preset: Preset = None,
    set: Set = None,
    start: Start = None,
    extremes: Annotated[
        int,
        Option("--extremes", metavar="N", help="At how many values to measure cycles; 0 for none."),
    ] = 21,
    time: Time = None,
    transient: Transient = None,
    tolerance: Tolerance = 1e-8,
    integrator: Integrator = "compiled",
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    store: options.Store = None,
) -> Result:
    """Find Hopf points, folds, extinctions and invasions.

    \b
    Example:
      loopan ode bifurcations tritrophic --vary E2=0:5
    """
    return loopan.ode.bifurcations(
        _system(system, preset, set, start),
        vary=vary,
        extremes=extremes,
        time=time,
        transient=transient,
        tolerance=tolerance,
        integrator=integrator,
        workers=workers,
        scheduler=scheduler,
        store=store,
    )


def curves(
    system: Source,
    vary: Range,
    preset: Preset = None,
    set: Set = None,
    start: Start = None,
    lines: Annotated[
        int, Option("--lines", metavar="N", help="How many lines to search in each direction.")
    ] = 5,
) -> Result:
    """Trace Hopf, fold and extinction curves in two parameters.

    \b
    Example:
      loopan ode curves tritrophic --vary B1=0:1 --vary M1=0:5
    """
    return loopan.ode.curves(_system(system, preset, set, start), vary=vary, lines=lines)


def sweep(
    system: Source,
    vary: Grid,
    measure: Annotated[
        str, Option("--measure", metavar="NAME", help="lyapunov, statistics or equilibria.")
    ] = "lyapunov",
    preset: Preset = None,
    set: Set = None,
    start: Start = None,
    time: Time = None,
    transient: Transient = None,
    tolerance: Tolerance = 1e-8,
    integrator: Integrator = "compiled",
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    store: options.Store = None,
) -> Result:
    """Map a measure over one or two parameters, on all cores.

    \b
    Example:
      loopan ode sweep tritrophic --vary B1=0:0.95:41 --vary M1=0:5:41 --output map.csv
    """
    return loopan.ode.sweep(
        _system(system, preset, set, start),
        vary=vary,
        measure=measure,
        time=time,
        transient=transient,
        tolerance=tolerance,
        integrator=integrator,
        workers=workers,
        scheduler=scheduler,
        store=store,
    )


def register(app: Typer) -> None:
    group = Typer(
        no_args_is_help=True,
        help="Analyse differential equations numerically.\n\n"
        "\b\nExample:\n  loopan ode equilibria tritrophic --set B1=0.6",
    )
    at_one_setting = (info, trajectory, equilibria, lyapunov, statistics, cycle)
    for command in (*at_one_setting, bifurcations, curves, floquet, sweep):
        group.command()(shows_result(command))
    app.add_typer(group, name="ode")
