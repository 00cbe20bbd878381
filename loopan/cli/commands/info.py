"""``loopan info``."""

from typer import Typer

from loopan.cli.reading import takes_models
from loopan.cli.wiring import shows_result
from loopan.model import Model
from loopan.result import Result


@shows_result
@takes_models("model")
def info(model: Model) -> Result:
    """Show what was understood of a model.

    Its tables are matrix, variables, links and blocks; and groups and scenarios, if it has any.

    \b
    Example:
      loopan info 'grass *-> hare; hare *-> lynx; grass -* grass'
    """
    return model


def register(app: Typer) -> None:
    app.command()(info)
