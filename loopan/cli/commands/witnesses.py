"""``loopan witnesses``."""

from typer import Typer

from loopan.cli import options
from loopan.cli.reading import takes_models
from loopan.cli.wiring import shows_result
from loopan.model import Model
from loopan.result import Result


@shows_result
@takes_models("model", by_file=True)
def witnesses(model: Model, seed: options.Seed = 0) -> Result:
    """Prove by example that strengths decide stability.

    \b
    Example:
      loopan witnesses 1I-2-D
    """
    from loopan import sampling

    return sampling.witnesses(model, seed=seed)


def register(app: Typer) -> None:
    app.command()(witnesses)
