"""Scenes as matplotlib figures, for PNG and PDF."""

from typing import Any

from matplotlib import patches
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from loopan.render import style
from loopan.render.digraph import geometry
from loopan.render.digraph.scene import DASHES, Box, Curve, Scene, Shape, Text

_POINTS_PER_INCH = 72


def figure(scene: Scene) -> Figure:
    """`scene` at its natural size."""
    width, height = scene.size.real, scene.size.imag
    page = Figure((width / _POINTS_PER_INCH, height / _POINTS_PER_INCH), facecolor=style.PAPER)
    downwards = Affine2D().scale(1 / width, -1 / height).translate(0, 1) + page.transFigure
    for order, shape in enumerate(scene.shapes):
        placing: dict[str, Any] = {"transform": downwards, "zorder": order}
        if isinstance(shape, Text):
            at, side = shape.points[0], "center" if shape.centred else "left"
            look: dict[str, Any] = {"size": shape.size, "color": shape.fill, "ha": side}
            page.text(at.real, at.imag, style.literal(shape.text), **look, **placing)
        else:
            patch = _patch(shape)
            patch.set(facecolor=shape.fill or "none", edgecolor=shape.stroke or "none", **placing)
            patch.set(linewidth=shape.weight, snap=False)
            if shape.dashed:
                patch.set_linestyle((0, [length / shape.weight for length in DASHES]))
            page.add_artist(patch)
    return page


def _patch(shape: Shape) -> patches.Patch:
    points = [(point.real, point.imag) for point in shape.points]
    match shape:
        case Box() if shape.is_circle:
            return patches.Circle((shape.centre.real, shape.centre.imag), shape.radius)
        case Box():
            points = [(x.real, x.imag) for x in shape.centre + geometry.outline(shape).points]
        case Curve():
            return patches.PathPatch(Path(points, [Path.MOVETO, *[Path.CURVE4] * len(points[1:])]))
    return patches.Polygon(points)
