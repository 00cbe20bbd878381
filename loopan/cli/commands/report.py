"""``loopan report``."""

from typer import Typer

from loopan.cli import options
from loopan.cli.reading import takes_models
from loopan.cli.wiring import show_notes, write
from loopan.errors import InputError
from loopan.model import Model


@takes_models("model")
def report(
    model: Model,
    draws: options.Draws = 10_000,
    seed: options.Seed = 0,
    seconds: options.Seconds = None,
    memory: options.Memory = None,
    output: options.Output = None,
) -> None:
    """Put the digraph and all analyses on one HTML page.

    \b
    Example:
      loopan report 1I-3-D --output report.html
    """
    from loopan.render import report as pages

    if output and output.suffix.lower() not in ("", ".html", ".htm"):
        raise InputError(f"cannot write {output}: a report is a web page, so end the name in .html")
    page = pages.report(model, draws=draws, seed=seed, seconds=seconds, memory=memory)
    show_notes(page.notes)
    write(page.html, output)


def register(app: Typer) -> None:
    app.command()(report)
