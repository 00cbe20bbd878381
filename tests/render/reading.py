"""Reads a digraph back from its SVG by geometry alone, as a person would."""

import re
from itertools import pairwise
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from loopan.model import Link, Model

ODD_NAMES = ("R&D 50%", "$x$", "</script>", "kelp_bed", "Щука", "a\\b{c}^#", '"q" <b>', "L_{1}")


def odd_model():
    """A food chain of odd names, closed into one long positive loop."""
    steps = pairwise(ODD_NAMES[:5])
    links = [x for a, b in steps for x in (Link(a, b, 1), Link(b, a, -1))]
    links += [Link(ODD_NAMES[2], ODD_NAMES[0], 1)]
    links += [Link(name, name, -1) for name in ODD_NAMES]
    links += [Link(ODD_NAMES[0], name, 1) for name in ODD_NAMES[5:]]
    return Model(ODD_NAMES, links, title="</title> $a$ & <i>")


class Outline(NamedTuple):
    centre: complex
    half: complex
    radius: float
    fill: str

    def gap(self, points):
        offsets = np.asarray(points) - self.centre
        x = abs(offsets.real) - self.half.real + self.radius
        y = abs(offsets.imag) - self.half.imag + self.radius
        return np.hypot(x.clip(0), y.clip(0)) + np.minimum(np.maximum(x, y), 0) - self.radius


class Mark(NamedTuple):
    sign: int | None
    centre: complex
    tip: complex | None
    fill: str


class Line(NamedTuple):
    points: np.ndarray
    dashed: bool
    stroke: str
    width: float


def _points(text):
    return [complex(float(x), float(y)) for x, y in re.findall(r"(-?[\d.]+),(-?[\d.]+)", text)]


class Reading:
    """The variables, lines and marks of a picture that was drawn without its key."""

    def __init__(self, svg):
        root = ElementTree.fromstring(svg)
        self.size = complex(*map(float, root.get("viewBox").split()[2:]))
        self.boxes, self.lines, self.marks, self.texts = {}, [], [], []
        for element in list(root)[2:]:
            getattr(self, "_" + element.tag.partition("}")[2])(element, element.attrib)

    def _text(self, element, values):
        self.texts.append((element.text, complex(float(values["x"]), float(values["y"]))))

    def _rect(self, element, values):
        x, y, width, height, radius = (float(values[k]) for k in "x y width height rx".split())
        half = complex(width, height) / 2
        self.boxes[element[0].text] = Outline(complex(x, y) + half, half, radius, values["fill"])

    def _circle(self, element, values):
        centre, radius = complex(float(values["cx"]), float(values["cy"])), float(values["r"])
        if len(element):
            self.boxes[element[0].text] = Outline(centre, radius * (1 + 1j), radius, values["fill"])
        else:
            self.marks.append(Mark(-1, centre, None, values["fill"]))

    def _polygon(self, element, values):
        points = _points(values["points"])
        sign = None if "stroke" in values else 1
        self.marks.append(Mark(sign, np.mean(points), points[0], values["fill"]))

    def _path(self, element, values):
        p, t = _points(values["d"]), np.linspace(0, 1, 200)
        pieces = [
            (1 - t) ** 3 * a + 3 * t * (1 - t) ** 2 * b + 3 * t**2 * (1 - t) * c + t**3 * d
            for a, b, c, d in (p[i : i + 4] for i in range(0, len(p) - 1, 3))
        ]
        look = "stroke-dasharray" in values, values["stroke"], float(values["stroke-width"])
        self.lines.append(Line(np.concatenate(pieces), *look))

    def box_at(self, point):
        name = min(self.boxes, key=lambda name: self.boxes[name].gap(point))
        return name if self.boxes[name].gap(point) < 9 else None

    def mark_at(self, point):
        mark = min(self.marks, key=lambda mark: abs(mark.centre - point))
        return mark if abs(mark.centre - point) < 3.2 else None

    def links(self):
        """(source, target, sign, dashed) for every mark that ends a line between variables."""
        found = []
        for line in self.lines:
            for start, end in (line.points[[0, -1]], line.points[[-1, 0]]):
                if (mark := self.mark_at(end)) and (target := self.box_at(end)):
                    found.append((self.box_at(start), target, mark.sign, line.dashed))
        return sorted(found, key=str)

    def flaws(self):
        """Lines within boxes, boxes that overlap, and anything off the page."""
        points = np.concatenate([[self.size / 2], *(line.points for line in self.lines)])
        flaws = [name for name, box in self.boxes.items() if (box.gap(points[1:]) < -1).any()]
        for name, box in self.boxes.items():
            points = np.append(points, [box.centre - box.half, box.centre + box.half])
            for other in self.boxes.values():
                apart, reach = box.centre - other.centre, box.half + other.half
                if (
                    other is not box
                    and abs(apart.real) < reach.real
                    and abs(apart.imag) < reach.imag
                ):
                    flaws.append(f"{name} overlaps")
        beyond = np.concatenate([points, self.size - points])
        return flaws + ["off the page"] * bool(min(beyond.real.min(), beyond.imag.min()) < 0)


def stated(model):
    """What `Reading.links` should find."""
    return sorted(((x.source, x.target, x.sign, x.uncertain) for x in model.links), key=str)
