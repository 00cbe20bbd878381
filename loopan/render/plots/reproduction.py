"""A paper's figures, their numbers and its claims as files in a folder."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from loopan.errors import InputError, unknown
from loopan.files import PathLike, write_whole
from loopan.parameters import option
from loopan.render import style
from loopan.render.document import Table
from loopan.render.plots.paper_figures import drawn
from loopan.render.writers.data import csv_text
from loopan.studies.papers.panels import COLUMNS, Figure
from loopan.studies.papers.reproduction import PAPERS, Reproduction, computed, request

_QUICK_NOTE = "Figures are at the quick resolution. The claims do not depend on it."


def reproduce(
    paper: str | int,
    *,
    output: PathLike | None = None,
    figure: Iterable[int] | int | None = None,
    pictures: str = "png",
    quick: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    store: PathLike | None = None,
) -> Reproduction:
    """Check the claims of an ODE paper, and redraw its result figures into the folder `output`.

    Parameters
    ----------
    paper : {2008, 2003, 2018}
        Ramos-Jiliberto et al. (2008), Ramos-Jiliberto (2003) or van Velzen et al. (2018).
    output : path, optional
        The folder for the figures and their numbers. Without it, only the claims are computed.
    figure : int or iterable of int, optional
        Only these figures, and their claims.
    pictures : {"png", "svg", "pdf"}
        The format of the figures.
    quick : bool
        Compute the figures on coarse grids. The claims do not change.
    workers, scheduler, store
        Where the work runs and is kept, as for `simulate`.

    Returns
    -------
    Reproduction
        Each of the paper's ``claims`` with a verdict and evidence, and the ``files`` written.

    Examples
    --------
    >>> (claim,) = reproduce(2003, figure=8).claims
    >>> claim.verdict, round(claim.values["onset"], 4)
    ('reproduced', 0.4571)
    """
    asked = request(paper, figure, output is not None, quick)
    if pictures not in style.FIGURE_FORMATS:
        raise unknown("picture format", pictures, style.FIGURE_FORMATS)
    citation, folder = PAPERS[asked.paper].citation, Path(output or ".")
    items = computed(asked, workers=workers, scheduler=scheduler, store=store)
    if output is not None:
        _prepare(folder)
    figures, claims, files = [], [], []
    for item in items:
        if isinstance(item, Figure):
            figures.append(item)
            files += _write(item, citation, folder / f"{asked.paper}-fig{item.number}.{pictures}")
        else:
            claims.append(item)
    panels = [(f"Fig. {x.number}, {panel.title}", panel) for x in figures for panel in x.panels]
    notes = tuple(f"{place}. {note}" for place, panel in panels for note in panel.notes)
    notes += (_QUICK_NOTE,) if quick and figures else ()
    result = Reproduction(asked.paper, citation, tuple(claims), tuple(figures), (), notes)
    if output is not None and not figure:  # a choice of figures must not shorten the whole list
        files.append(folder / f"{asked.paper}-claims.csv")
        write_whole(files[-1], result.render("csv"))
    return replace(result, files=tuple(files))


def _prepare(folder: Path) -> None:
    """Make the folder now, so that long work is not lost to a wrong name."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError as error:
        raise InputError(
            f"{folder} is a file; {option('output')} names a folder for the figures"
        ) from error
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from error
    if not os.access(folder, os.W_OK):
        raise InputError(f"cannot write in the folder {folder}")


def _write(figure: Figure, citation: str, picture: Path) -> list[Path]:
    numbers = picture.with_suffix(".csv")
    rows = [row for panel in figure.panels for row in panel.rows()]
    write_whole(numbers, csv_text(Table("numbers", COLUMNS, rows)))
    style.save(drawn(figure, citation), picture)
    return [picture, numbers]
