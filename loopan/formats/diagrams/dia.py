"""Dia diagrams, read as QPress reads them."""

from xml.etree.ElementTree import Element

from loopan.errors import InputError
from loopan.formats.diagrams.sketch import Sketch
from loopan.formats.draft import Draft, tidy
from loopan.formats.options import Options
from loopan.formats.qpress import Arrow
from loopan.model import Model

_NODES = ("Flowchart - Ellipse", "Flowchart - Box", "Flowchart - Terminal")
_LINES = ("Standard - Line", "Standard - Arc", "Standard - ZigZagLine")
_BENT_LINES = ("Standard - PolyLine", "Standard - BezierLine")
_MARKS = {
    "0": "",
    **dict.fromkeys(("8", "9", "13", "15"), "*"),
    **dict.fromkeys(("1", "2", "3", "6", "10", "11", "12", "22", "23"), ">"),
    **dict.fromkeys(("4", "5"), "<>"),
}


def parse(root: Element, options: Options) -> Model:
    """The model of a diagram: flowchart shapes are variables, and the lines between them links."""
    draft, sketch = Draft(blend=options.mixed_as_unknown), Sketch()
    names: dict[str | None, str] = {}
    lines = []
    for item in root.iter("object"):
        kind = item.get("type", "")
        if kind in _NODES:
            names[item.get("id")] = name = _variable(draft, item)
            _keep_drawing(sketch, name, item)
        elif kind in (*_LINES, *_BENT_LINES):
            lines.append(item)
        elif kind == "Standard - Text":
            if text := _label(item):
                draft.remark("Free text was ignored", repr(text[:40]))
        else:
            draft.remark("Shapes of other kinds were ignored", f"{kind} {_label(item)}".strip())
    if not names:
        raise InputError(
            "the diagram has no variables; draw each as a flowchart ellipse, box or terminal"
        )
    for line in lines:
        _add_line(draft, line, names)
    return draft.model(**sketch.fields())


def _label(item: Element) -> str:
    text = item.findtext("attribute[@name='text']//string", "").strip()
    return tidy(text.removeprefix("#").removesuffix("#").replace(",", " "))


def _variable(draft: Draft, shape: Element) -> str:
    name = _label(shape)
    if not name:
        name = draft.declare(f"unnamed {shape.get('id')}")
        draft.remark("Shapes without a label were named", name)
    elif name in draft.names:
        draft.remark("Shapes with the same label are one variable", name)
    else:
        draft.declare(name)
    return name


def _keep_drawing(sketch: Sketch, name: str, shape: Element) -> None:
    """The centre of a shape, in centimetres, and its colour, by which QPress groups variables."""
    x, _, y = (_setting(shape, "elem_corner", "") or _setting(shape, "obj_pos", "")).partition(",")
    sketch.place(name, x, y, _setting(shape, "elem_width"), _setting(shape, "elem_height"))
    sketch.paint(name, _setting(shape, "inner_color", ""))


def _setting(item: Element, name: str, default: str = "0") -> str:
    value = item.find(f"attribute[@name='{name}']/*")
    return default if value is None else value.get("val", default).strip()


def _add_line(draft: Draft, line: Element, names: dict[str | None, str]) -> None:
    handles = {x.get("handle"): x.get("to") for x in line.iterfind("connections/connection")}
    start, end = names.get(handles.get("0")), names.get(handles.get(_last_handle(line)))
    if start is None or end is None:
        where = f"{line.get('id')} at {start or end}" if start or end else line.get("id")
        draft.remark("Lines that are not attached to a variable at both ends were left out", where)
        return
    with draft.at(f"the line from {start} to {end}"):
        tail, head = _mark(line, "start_arrow"), _mark(line, "end_arrow")
        links = Arrow(tail, head, _setting(line, "line_style") != "0").links(start, end)
        for link in links:
            draft.add(link, together=line)
    if not links:
        draft.remark("Lines without an arrowhead were left out", f"{start} to {end}")


def _last_handle(line: Element) -> str:
    """Lines of many points number their handles from start to end; the others end at 1."""
    points = line.findall("attribute[@name='poly_points']/*") or line.findall(
        "attribute[@name='bez_points']/*"
    )
    return str(len(points) - 1) if points else "1"


def _mark(line: Element, end: str) -> str:
    code = _setting(line, end)
    if code not in _MARKS:
        raise InputError(
            f"unknown arrow type {code}; draw an arrowhead for a positive effect, "
            "a circle for a negative one and a diamond for an unknown sign"
        )
    return _MARKS[code]
