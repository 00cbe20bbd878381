"""``loopan report``."""

from typing import Any

from typer import Typer

from loopan.cli import options
from loopan.cli.commands.draw import FreshLayout
from loopan.cli.reading import takes_models
from loopan.cli.simulation_options import Press, Scenario, Variables, takes_simulation_options
from loopan.cli.wiring import _check_output, show_notes, write
from loopan.errors import InputError
from loopan.model import Model


@takes_models("model", by_file=True)
@takes_simulation_options
def report(
    model: Model,
    press: Press = None,
    scenario: Scenario = None,
    variables: Variables = None,
    fresh_layout: FreshLayout = False,
    seconds: options.Seconds = None,
    memory: options.Memory = None,
    output: options.Output = None,
    **shared: Any,
) -> None:
    """Put the answer, the digraph and the analyses on one HTML page.

    \b
    Examples:
      loopan report 1I-3-D --output report.html
      loopan report 1I-3-D --scenario 'cull: x2=- and x3=-' --until 1000 --output cull.html
    """
    from loopan.render import report as pages

    if output and output.suffix.lower() not in ("", ".html", ".htm"):
        raise InputError(f"cannot write {output}: a report is a web page, so end the name in .html")
    if output:
        _check_output(output, shared)
    page = pages.report(
        model,
        press=press or (),
        scenario=scenario or (),
        variables=variables or (),
        fresh_layout=fresh_layout,
        seconds=seconds,
        memory=memory,
        **shared,
    )
    show_notes(page.notes)
    write(page.html, output)


def register(app: Typer) -> None:
    app.command()(report)
