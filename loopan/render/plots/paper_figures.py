"""Drawing a figure's panels with matplotlib."""

from collections.abc import Sequence
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, ListedColormap, TwoSlopeNorm
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from loopan.render import style
from loopan.render.style import BLUE, COLOURS, FAINT, GREY, INK, PAPER, VERMILION
from loopan.studies.papers.panels import Figure, Line, Map, Panel

_WIDTH, _ROW, _STRIP, _MARGINS = 9.0, 3.0, 2.0, 1.2  # inches
_CAPTION_LETTERS = 125
_DIVERGING = LinearSegmentedColormap.from_list("", [BLUE, PAPER, VERMILION]).with_extremes(bad=GREY)
_REGIONS = {"stable": "#cde6f5", "not stable": PAPER, "no equilibrium": FAINT}

_MARKER: dict[str, Any] = {"linestyle": "none", "marker": "o", "clip_on": False}
_STYLES: dict[str, dict[str, Any]] = {
    "series": {"linewidth": 1.2},
    "dashed": {"linewidth": 1.2, "linestyle": "--"},
    "orbit": {"linewidth": 0.4},
    "hopf": {"linewidth": 1.6},
    "extinction": {"linewidth": 1.6, "linestyle": "--"},
    "fold": {"linewidth": 1.0, "linestyle": ":"},
    "hidden hopf": {"linewidth": 0.8, "linestyle": "-."},
    "stable": {"linewidth": 2.6, "color": BLUE},
    "unstable": {"linewidth": 1.0, "color": BLUE},
    "dots": _MARKER | {"markersize": 2.5, "color": VERMILION},
    "point": _MARKER | {"markersize": 5},
    "mark": _MARKER | {"markersize": 5, "markerfacecolor": PAPER},
    "margin": _MARKER | {"markersize": 5},
    "open margin": _MARKER | {"markersize": 5, "markerfacecolor": PAPER},
    "vertical": {"linewidth": 0.9, "linestyle": ":"},
    "dashed vertical": {"linewidth": 0.7, "linestyle": "--"},
}


def drawn(figure: Figure, citation: str) -> Canvas:
    """`figure` under its caption, with one legend for all panels."""
    rows = len(figure.panels) // figure.columns
    height = _MARGINS + rows * (_ROW if figure.columns > 1 else _STRIP)
    canvas, grid = style.new_figure(rows, figure.columns, size=(_WIDTH, height), squeeze=False)
    legend: dict[str, Any] = {}
    for panel, axes in zip(figure.panels, grid.flat, strict=True):
        if len(panel.axes) == 3:
            place = axes.get_subplotspec()
            axes.remove()
            axes = canvas.add_subplot(place, projection="3d")
        legend |= _panel(axes, panel, figure.panels)
    exponents = [mesh for axes in canvas.axes for mesh in axes.collections if mesh.get_gid()]
    if exponents:
        _exponent_bar(exponents[0], grid)
    caption = f"After {citation}, Fig. {figure.number}. {figure.caption}"
    canvas.suptitle(fill(caption, _CAPTION_LETTERS), x=0.01, ha="left", fontsize=9.5, color=INK)
    if legend:
        place = {"loc": "outside lower center", "ncols": min(len(legend), 5)}
        canvas.legend(legend.values(), legend, frameon=False, fontsize=9, **place)
    return canvas


def _panel(axes: Any, panel: Panel, panels: Sequence[Panel]) -> dict[str, Any]:
    """Draw a panel, and return its entries for the legend."""
    axes.set_title(panel.title, loc="left", fontsize=9.5, color=INK)
    for letter, name in zip("xyz", panel.axes, strict=False):
        getattr(axes, f"set_{letter}label")(name, fontsize=9, color=INK)
        if letter in panel.log:
            axes.set(**{f"{letter}scale": "log"})
    axes.tick_params(labelsize=8)
    legend = {}
    for line in panel.lines:
        artist = _line(axes, line)
        if line.style not in ("mark", "orbit", "margin", "open margin"):
            legend[line.label.partition(":")[0]] = artist
    if panel.map:
        legend |= _map(axes, panel.map, [x.map for x in panels if x.map])
        axes.set(xlim=(panel.map.x[0], panel.map.x[-1]), ylim=(panel.map.y[0], panel.map.y[-1]))
    elif len(panel.axes) == 2:
        axes.margins(x=0.05 if panel.log else 0)
        axes.set_ylim(bottom=0)
    return legend


def _line(axes: Any, line: Line) -> Any:
    look = {"color": INK if line.hue is None else COLOURS[line.hue]} | _STYLES[line.style]
    if line.style.endswith("vertical"):
        return axes.axvline(line.x[0], **look)
    if line.style.endswith("margin"):  # x is 0, which a logarithmic axis cannot hold
        return axes.plot([0.015], line.y, transform=axes.get_yaxis_transform(), **look)[0]
    if line.style == "mark":
        box = {"facecolor": PAPER, "edgecolor": "none", "pad": 1, "alpha": 0.8}
        at = {"xytext": (-6, -13), "textcoords": "offset points"}
        axes.annotate(line.label, (line.x[0], line.y[0]), fontsize=8, bbox=box, **at)
    return axes.plot(line.x, line.y, *([line.z] if line.z else []), **look)[0]


def _map(axes: Any, grid: Map, all_maps: Sequence[Map]) -> dict[str, Any]:
    values = np.array(grid.values, dtype=float).T
    if grid.scale == "stability":
        return _regions(axes, grid, values)
    if grid.scale == "exponent":  # one scale for the whole figure, white at 0
        everything = np.array([x.values for x in all_maps], dtype=float)
        ends = min(np.nanmin(everything), -0.01), max(np.nanmax(everything), 0.05)
        colours = {"cmap": _DIVERGING, "norm": TwoSlopeNorm(0, *ends), "gid": "exponent"}
    elif grid.scale == "correlation":
        colours = {"cmap": _DIVERGING, "vmin": -1, "vmax": 1}
    else:
        colours = {"cmap": "viridis"}
    mesh = _cells(axes, grid, values, **colours)
    if grid.scale != "exponent":
        _colour_bar(mesh, axes, "")
    return {"no number": Patch(color=GREY)} if np.isnan(values).any() else {}


def _cells(axes: Any, grid: Map, values: Any, **colours: Any) -> Any:
    """Cells centred on their grid points, on logarithmic axes too."""
    edges = []
    for centres, axis in ((grid.x, axes.xaxis), (grid.y, axes.yaxis)):
        scale = axis.get_transform()
        even = scale.transform(np.array(centres))
        half = (even[1] - even[0]) / 2
        edges.append(scale.inverted().transform(np.append(even - half, even[-1] + half)))
    return axes.pcolormesh(*edges, values, rasterized=True, zorder=0, **colours)


def _regions(axes: Any, grid: Map, values: Any) -> dict[str, Any]:
    """Shade where an equilibrium is stable, interpolating the edge between grid points."""
    stable, unstable, none = _REGIONS.values()
    regions = np.where(np.isnan(values), 2, values >= 0)
    _cells(axes, grid, regions, cmap=ListedColormap([stable, unstable, none]), vmin=0, vmax=2)
    axes.contourf(grid.x, grid.y, values, [-1e9, 0, 1e9], colors=[stable, unstable])
    shown = [name for i, name in enumerate(_REGIONS) if (regions == i).any()]
    return {name: Patch(facecolor=_REGIONS[name], edgecolor=GREY) for name in shown}


def _exponent_bar(mesh: Any, grid: Any) -> None:
    """A bar beside all panels. Its two halves have their own scales, and so their own ticks."""
    halves = (mesh.norm.vmin, 0), (0, mesh.norm.vmax)
    ticks = np.unique([tick for half in halves for tick in MaxNLocator(4).tick_values(*half)])
    options = {"ticks": ticks, "aspect": 15 * len(grid)}
    _colour_bar(mesh, list(grid.flat), "largest Lyapunov exponent", **options)


def _colour_bar(mesh: Any, axes: Any, label: str, **options: Any) -> None:
    bar = mesh.figure.colorbar(mesh, ax=axes, **options)
    bar.set_label(label, fontsize=9, color=INK)
    bar.ax.tick_params(labelsize=8)
    bar.outline.set_edgecolor(GREY)
