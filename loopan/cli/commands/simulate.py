"""``loopan simulate``."""

from typing import Annotated, Any

from typer import Option, Typer

from loopan.cli.reading import takes_models
from loopan.cli.simulation_options import Press, SaveDraws, takes_simulation_options
from loopan.cli.wiring import shows_result
from loopan.model import Model
from loopan.result import Result

Explain = Annotated[bool, Option("--explain", help="Rank the links that decide each outcome.")]
Responses = Annotated[
    bool, Option("--responses/--no-responses", help="Count the signs of responses to presses.")
]


@shows_result
@takes_models("model")
@takes_simulation_options
def simulate(
    model: Model,
    press: Press = None,
    explain: Explain = False,
    responses: Responses = True,
    save_draws: SaveDraws = None,
    **shared: Any,
) -> Result:
    """Estimate stability and responses at random link strengths.

    \b
    Examples:
      loopan simulate 1I-3-D --draws 10000 --seed 1
      loopan simulate 1I-3-D --press x1 --observe x3=+ --explain
    """
    from loopan import sampling

    return sampling.simulate(
        model,
        press=press or (),
        explain=explain,
        responses=responses,
        save_draws=save_draws,
        **shared,
    )


def register(app: Typer) -> None:
    app.command()(simulate)
