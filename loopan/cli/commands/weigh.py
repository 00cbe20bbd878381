"""``loopan weigh``."""

from typing import Annotated

from typer import Argument, Typer

from loopan.cli import options, reading
from loopan.cli.simulation_options import (
    Distribution,
    Io,
    KeepStrengths,
    Observe,
    Order,
    Press,
    Uncertain,
)
from loopan.cli.wiring import shows_result
from loopan.result import Result

Models = Annotated[
    list[str],
    Argument(metavar="MODEL...", help="Several models, or one with uncertain links."),
]


@shows_result
def weigh(
    models: Models,
    press: Press = None,
    observe: Observe = None,
    draws: options.Draws = 10_000,
    seed: options.Seed = 0,
    distribution: Distribution = "uniform",
    keep_strengths: KeepStrengths = False,
    uncertain: Uncertain = "sample",
    order: Order = None,
    io: Io = False,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    store: options.Store = None,
    rows: reading.Rows = None,
    self_limit: reading.SelfLimit = False,
    types: reading.Types = None,
    sheet: reading.Sheet = None,
) -> Result:
    """Weigh alternative models against observations.

    \b
    Example:
      loopan weigh 1I-2-D 1I-3-D 1I-4-D --press x2 --observe x1=-
    """
    from loopan import sampling
    from loopan.loading import load

    arrows = options.assignments(types, "--type") or None
    return sampling.weigh(
        *(load(x, rows=rows, self_limit=self_limit, types=arrows, sheet=sheet) for x in models),
        press=press or (),
        observe=observe or (),
        draws=draws,
        seed=seed,
        distribution=distribution,
        keep_strengths=keep_strengths,
        uncertain=uncertain,
        order=order or (),
        io=io,
        workers=workers,
        scheduler=scheduler,
        store=store,
    )


def register(app: Typer) -> None:
    app.command()(weigh)
