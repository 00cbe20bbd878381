"""``loopan weigh``."""

import os
from typing import Annotated, Any

from typer import Context, Option, Typer

from loopan.cli.reading import takes_models
from loopan.cli.simulation_options import Press, takes_simulation_options
from loopan.cli.wiring import shows_result
from loopan.model import Model
from loopan.result import Result

Prior = Annotated[
    list[str] | None,
    Option(
        "--prior",
        metavar="WEIGHTS",
        help="How probable each model is beforehand: in order, as in 3,3,5, or as NAME=WEIGHT "
        "for each. Default: equal.",
    ),
]
Likelihood = Annotated[
    str,
    Option(
        "--likelihood",
        metavar="stable|all",
        help="Count matches among the stable draws, or among all draws as QPress does.",
    ),
]


@shows_result
@takes_models("models")
@takes_simulation_options
def weigh(
    context: Context,
    models: list[Model],
    press: Press = None,
    prior: Prior = None,
    likelihood: Likelihood = "stable",
    **shared: Any,
) -> Result:
    """Weigh alternative models against observations.

    Give several models, or one whose uncertain links are tried in every combination.

    \b
    Example:
      loopan weigh 1I-2-D 1I-3-D 1I-4-D --press x2 --observe x1=-
    """
    from loopan import sampling

    if len(models) > 1:
        models = list(map(_with_origin, models, context.params["models"]))
    return sampling.weigh(
        *models, press=press or (), prior=prior or (), likelihood=likelihood, **shared
    )


def _with_origin(model: Model, source: str) -> Model:
    """A model without a title goes by its number, so a note says which file that is."""
    if model.title or not os.path.isfile(source):
        return model
    return model.replace(notes=(f"Read from {os.path.basename(source)}.", *model.notes))


def register(app: Typer) -> None:
    app.command()(weigh)
