"""What every result can do: print, export, become a table and show itself in a notebook."""

from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def rendering() -> ModuleType:
    """The rendering layer, loaded on use: the only import that points up the layers."""
    from loopan import render

    return render


class Result:
    """Base of all results. They hold data; ``loopan.render.views`` holds their wording."""

    def render(
        self, format: str = "text", *, table: str | None = None, standalone: bool = False
    ) -> str:
        """The result as ``text``, ``markdown``, ``csv``, ``json``, ``latex`` or ``html``.

        `table` picks one table by name; CSV holds the first by default.
        `standalone` makes LaTeX a complete document.
        """
        return rendering().render(self, format, table=table, standalone=standalone)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data, with the keys of ``--format json``."""
        return rendering().to_dict(self)

    def to_pandas(self, table: str | None = None) -> "pd.DataFrame":
        """The first table, or the one named, as a labelled frame."""
        return rendering().to_pandas(self, table)

    def __str__(self) -> str:
        return rendering().shown(self, "text")

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))

    def _repr_html_(self) -> str:
        return rendering().shown(self, "html")
