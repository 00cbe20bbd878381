"""Scenes as SVG. It holds no ids, styles or scripts, so any number can share an HTML page."""

from html import escape

from loopan.render import style
from loopan.render.digraph.scene import DASHES, Box, Curve, Scene, Shape, Text, number
from loopan.render.labels import visible

_FONTS = "'Helvetica Neue', Arial, 'DejaVu Sans', sans-serif"


def write(scene: Scene, *, keys: bool = False) -> str:
    """`scene` on a white card, which reads on any page. `keys` lets a script find its parts."""
    width, height = number(scene.size.real), number(scene.size.imag)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
        f'viewBox="0 0 {width} {height}" role="img" font-family="{_FONTS}" '
        'class="tex2jax_ignore mathjax_ignore">',
        f"<title>{_text(scene.title)}</title>",
        f'<rect width="{width}" height="{height}" rx="8" fill="{style.PAPER}"/>',
        *(_element(shape, keys) for shape in scene.shapes),
        "</svg>\n",
    ]
    return "\n".join(lines)


def _text(text: str) -> str:
    return escape(visible(text), quote=False)


def _element(shape: Shape, keys: bool) -> str:
    tag, attributes = _outline(shape)
    attributes["fill"] = shape.fill or "none"
    if shape.stroke:
        attributes |= {"stroke": shape.stroke, "stroke-width": shape.weight}
    if shape.dashed:
        attributes["stroke-dasharray"] = " ".join(map(number, DASHES))
    if keys and any(shape.keys):
        attributes["data-keys"] = " ".join(shape.keys)
    written = (f'{k}="{v if isinstance(v, str) else number(v)}"' for k, v in attributes.items())
    opening = f"<{tag} {' '.join(written)}"
    if isinstance(shape, Text):
        return f"{opening}>{_text(shape.text)}</{tag}>"
    return f"{opening}><title>{_text(shape.hint)}</title></{tag}>" if shape.hint else f"{opening}/>"


def _outline(shape: Shape) -> tuple[str, dict[str, str | float]]:
    first = shape.points[0]
    corner = {"x": first.real, "y": first.imag}
    points = [f"{number(point.real)},{number(point.imag)}" for point in shape.points]
    match shape:
        case Text():
            anchor = "middle" if shape.centred else "start"
            return "text", {**corner, "font-size": shape.size, "text-anchor": anchor}
        case Box() if shape.is_circle:
            return "circle", {"cx": shape.centre.real, "cy": shape.centre.imag, "r": shape.radius}
        case Box():
            size = {"width": shape.size.real, "height": shape.size.imag}
            return "rect", {**corner, **size, "rx": shape.radius}
        case Curve():
            return "path", {"d": f"M{points[0]}C{' '.join(points[1:])}"}
    return "polygon", {"points": " ".join(points)}
