"""How the time of loopan and of qmm-core grows with the size and the density of a food web."""

from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.counting import random_web
from benchmarks.qmm_sides import check, duration, measure, table
from loopan.render import style


class Series(NamedTuple):
    """Webs as (species, links). qmm-core gets the first `shared` of them."""

    title: str
    work: str
    by_size: bool
    webs: list[tuple[int, int]]
    shared: int


_SIZES = [(n, 3 * n // 2) for n in (6, 8, 10, 12, 14, 18, 24, 32, 44, 60)]
_DENSITIES = [(12, links) for links in (12, 20, 30, 42, 54, 66)]
SERIES = [
    Series("Verdict, 1.5 links a species", "stability", True, _SIZES, 5),
    Series("Verdict, 12 species", "stability", False, _DENSITIES, 6),
    Series("Press, 1.5 links a species", "press", True, _SIZES, 6),
    Series("Press, 12 species", "press", False, _DENSITIES, 6),
]


def growth(picture: Path) -> None:
    """Print the table of warm times, and draw it."""
    figure, grid = style.new_figure(2, 2, size=(8, 6), sharey=True)
    rows = []
    for series, axes in zip(SERIES, grid.flat, strict=True):
        matrices = [random_web(*web) for web in series.webs]
        ours = measure("loopan", series.work, matrices, 0.3)
        theirs = measure("qmm", series.work, matrices[: series.shared])
        for k, (web, timing) in enumerate(zip(series.webs, ours, strict=True)):
            peer = ["not run", ""]
            if k < len(theirs):
                check(series.work, timing, theirs[k])
                peer = [duration(theirs[k].warm), f"{theirs[k].warm / timing.warm:,.0f}"]
            rows.append([series.work, *web, duration(timing.warm), *peer])
        lines = _draw(axes, series, [x.warm for x in ours], [x.warm for x in theirs])
    table(["Work, warm", "Species", "Links", "loopan", "qmm", "Ratio"], rows)
    style.legend(figure, lines)
    style.save(figure, picture)


def _draw(axes: Any, series: Series, ours: list[float], theirs: list[float]) -> dict[str, Any]:
    xs = [species if series.by_size else links for species, links in series.webs]
    axes.set(yscale="log", xlabel="Species" if series.by_size else "Feeding links")
    axes.set_ylabel("Seconds, warm" if series.by_size else "")
    axes.set_title(series.title, size=10)
    axes.grid(axis="y", color=style.FAINT)
    return {
        "loopan": axes.plot(xs, ours, "o-")[0],
        "qmm-core": axes.plot(xs[: len(theirs)], theirs, "s--")[0],
    }
