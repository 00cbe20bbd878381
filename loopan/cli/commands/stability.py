"""``loopan stability``."""

from typer import Typer

from loopan.cli import options
from loopan.cli.reading import takes_models
from loopan.cli.wiring import shows_result
from loopan.model import Model
from loopan.result import Result


@shows_result
@takes_models("model", by_file=True)
def stability(
    model: Model, seconds: options.Seconds = None, memory: options.Memory = None
) -> Result:
    """Judge a model: feedback, Hurwitz determinants, verdict.

    \b
    Example:
      loopan stability 'grass *-> hare; hare *-> lynx; grass -* grass'
    """
    from loopan import criteria

    return criteria.stability(model, seconds=seconds, memory=memory)


def register(app: Typer) -> None:
    app.command()(stability)
