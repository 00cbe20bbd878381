"""Scenes as TikZ, for papers."""

from loopan.render import style
from loopan.render.digraph.scene import DASHES, Box, Curve, Scene, Shape, Text, number
from loopan.render.labels import text_width
from loopan.render.writers import latex_text
from loopan.render.writers.latex import PREAMBLE, escape


def write(scene: Scene) -> str:
    """`scene` as a ``tikzpicture`` with its colours, which stay local to it."""
    used = dict.fromkeys(x for shape in scene.shapes for x in (shape.stroke, shape.fill) if x)
    lines = [
        r"% Needs \usepackage[T1]{fontenc} and \usepackage{tikz}.",
        r"\begin{tikzpicture}[x=1pt, y=-1pt, inner sep=0pt]",
        *(rf"\definecolor{{{_colour(x)}}}{{HTML}}{{{x[1:].upper()}}}" for x in used),
        rf"\useasboundingbox (0,0) rectangle {_point(scene.size)};",
        *map(_command, scene.shapes),
        "\\end{tikzpicture}\n",
    ]
    return "\n".join(lines)


def write_standalone(scene: Scene) -> str:
    """`scene` as a complete file for pdflatex, on a page of its own size."""
    paper = f"papersize={{{number(scene.size.real + 2)}pt,{number(scene.size.imag + 2)}pt}}"
    return (
        f"\\documentclass{{article}}\n{PREAMBLE}\\usepackage{{tikz}}\n"
        f"\\usepackage[{paper},margin=0pt]{{geometry}}\n\\pagestyle{{empty}}\n"
        f"\\begin{{document}}\n\\noindent\n{write(scene)}\\end{{document}}\n"
    )


def lacking(text: str) -> list[str]:
    """The characters of `text` that neither pdflatex nor any installed font has."""
    foreign = _foreign(text)
    if not foreign:
        return []
    from loopan.render import fonts

    return fonts.search(foreign)[1]


def _foreign(text: str) -> str:
    return "".join(character for character in text if "[U+" in escape(character))


def _colour(code: str) -> str:
    return f"loopan{code[1:]}"


def _point(point: complex) -> str:
    return f"({number(point.real)},{number(point.imag)})"


def _command(shape: Shape) -> str:
    if isinstance(shape, Text):
        return _traced(shape) if _foreign(shape.text) and not lacking(shape.text) else _node(shape)
    options = [f"fill={_colour(shape.fill)}"] if shape.fill else []
    if shape.stroke:
        options += [f"draw={_colour(shape.stroke)}", f"line width={number(shape.weight)}pt"]
    if shape.dashed:
        options.append("dash pattern=on {}pt off {}pt".format(*map(number, DASHES)))
    return rf"\path[{', '.join(options)}] {_path(shape)};"


def _path(shape: Shape) -> str:
    points = list(map(_point, shape.points))
    match shape:
        case Box() if shape.is_circle:
            return f"{_point(shape.centre)} circle[radius={number(shape.radius)}pt]"
        case Box():
            return f"[rounded corners={number(shape.radius)}pt] {points[0]} rectangle {points[1]}"
        case Curve():
            pieces = (map(_point, piece[1:]) for piece in shape.pieces())
            return points[0] + "".join(" .. controls {} and {} .. {}".format(*x) for x in pieces)
    return " -- ".join([*points, "cycle"])


def _node(text: Text) -> str:
    size = number(text.size)
    options = [
        "anchor=base" if text.centred else "anchor=base west",
        f"text={_colour(text.fill or style.INK)}",
        rf"font=\sffamily\fontsize{{{size}}}{{{size}}}\selectfont",
    ]
    if _foreign(text.text):  # code points are wider than what they stand for
        options.append(f"scale={text_width(text.text, 1) / latex_text.width(text.text):.2f}")
    return rf"\node[{', '.join(options)}] at {_point(text.points[0])} {{{escape(text.text)}}};"


def _traced(text: Text) -> str:
    """Letters that pdflatex does not have, such as Cyrillic ones, as filled outlines."""
    from loopan.render import fonts

    contours = [[text.size * point for point in contour] for contour in fonts.contours(text.text)]
    width = max((point.real for contour in contours for point in contour), default=0)
    start = text.points[0] - (width / 2 if text.centred else 0)
    paths = (
        " -- ".join([*(f"({x.real:.2f},{x.imag:.2f})" for x in contour), "cycle"])
        for contour in contours
    )
    options = f"fill={_colour(text.fill or style.INK)}, shift={{{_point(start)}}}"
    return "\n".join([f"% {escape(text.text)}", rf"\path[{options}]", *paths]) + ";"
