"""The list of commands in ``loopan --help``, grouped by what a user wants."""

from typing import Any

from typer.core import TyperGroup

GROUPS = {
    "Build a model": ("edit", "info", "convert"),
    "Judge its stability": (
        *("stability", "diagnose", "conditions", "loops", "sensitivity", "witnesses"),
    ),
    "Predict its responses": (
        *("scenarios", "press", "outcomes", "simulate", "paths", "weigh", "compare"),
    ),
    "Show it": ("report", "draw", "plot"),
    "Check it with differential equations": ("ode", "crosscheck"),
    "Redo the papers": ("tables", "catalogue", "gallery", "chains", "census", "reproduce"),
}


class GroupedCommands(TyperGroup):
    """Lists its commands under the headings of `GROUPS`."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        room = formatter.width - width - 4
        formatter.write("\nCommands:\n")
        for heading, names in GROUPS.items():
            formatter.write(f"\n {heading}\n")
            for name in filter(self.commands.__contains__, names):
                summary = self.commands[name].get_short_help_str(room)
                formatter.write(f"  {name:{width}}  {summary}\n")
