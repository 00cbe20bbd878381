"""What a drawn line means, from its arrowheads and its label, in DOT, Mermaid and yEd alike."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from loopan.errors import InputError
from loopan.formats import limits, link_types
from loopan.formats.draft import Draft, tidy
from loopan.formats.options import Options
from loopan.formats.qpress import Arrow
from loopan.parameters import option

_ENDS = re.compile(r"^[ \t]*+(\w++) *+--?> *+(?:\|[^|\n]*+\| *+)?(\w++)", re.MULTILINE)
_SIGN_AND_WORDS = re.compile(
    r"[(|\\]?([-+−–➕➖])[)|]?(?:[:,;]? (?![-+\d.])[^+]*)?|.*\(([-+−–])\)|[^-+]*[^\W\d] ([-+−–])"
)


class Line(NamedTuple):
    """A line as it is drawn. The marks of its `arrow` stand for its heads."""

    place: str
    source: str
    target: str
    arrow: Arrow
    label: str = ""
    colour: str = ""
    amount: float | None = None

    @property
    def has_signed_head(self) -> bool:
        """Whether a head is other than the ordinary arrow, which every program draws unasked."""
        return bool({self.arrow.tail, self.arrow.head} & {"*", "<>"})

    @property
    def is_signed(self) -> bool:
        """Whether the author gave the line a sign."""
        stated = link_types.polarity(self.label)
        return self.has_signed_head or bool(stated and not stated.is_magnitude)


def label_of(text: str) -> str:
    """A label, or the sign alone of one such as ``+ feeds`` or ``eats (-)``."""
    found = _SIGN_AND_WORDS.fullmatch(text := tidy(text))
    return found[found.lastindex or 0] if found else text


def check_size(text: str, heads: Sequence[str]) -> None:
    """Count the arrows of DOT or Mermaid, and the plain names at their ends, before parsing."""
    limits.check(sum(map(text.count, heads)), limits.LINKS, "links")
    names = {name for ends in _ENDS.finditer(text) for name in ends.groups()}
    limits.check(len(names), limits.VARIABLES, "variables")


def add_all(draft: Draft, lines: Sequence[Line], options: Options) -> None:
    """Add the links of `lines`. A label that is a sign or a type overrules an ordinary head."""
    limits.check(sum(line.arrow.effects for line in lines), limits.LINKS, "links")
    if options.feeding:
        _add_feeding(draft, lines, options)
        return
    signed = any(line.is_signed for line in lines)
    worded = any(line.label and not link_types.polarity(line.label) for line in lines)
    if not (signed or worded) and len({line.colour for line in lines}) > 1:
        lines = list(map(_typed_by_colour, lines))
    meanings = _meanings(lines, options)
    for line in lines:
        with draft.at(line.place):
            _add(draft, line, meanings.get(line.label))
    draft.drop_unit_strengths()
    if not (signed or meanings) and len(lines) > 1:
        draft.remark(
            "No line has a sign, so every arrow was taken as a positive effect",
            f"if they lead from prey to predator, give {option('feeding', True)}",
        )
    elif any(link_types.polarity(line.label) == link_types.Polarity(">") for line in lines):
        for line in lines:
            if not (line.label or line.has_signed_head):
                ends = f"{line.source} to {line.target}"
                draft.remark("Arrows without a sign were taken as positive", ends)


def _typed_by_colour(line: Line) -> Line:
    stated = link_types.polarity(line.label)
    return line._replace(label=line.colour or "black", amount=stated.strength if stated else None)


def _add_feeding(draft: Draft, lines: Sequence[Line], options: Options) -> None:
    if any(line.is_signed for line in lines):
        raise link_types.signed_feeding()
    meals = [(line.source, line.target) for line in lines]
    draft.add_meals(meals, options.predators_first, "the arrows start at")


def _meanings(lines: Sequence[Line], options: Options) -> dict[str, Arrow]:
    """The arrow of each label that names a type. Other words need the heads to hold the signs."""
    own = link_types.own(options.types)
    heads_are_signs = any(line.has_signed_head for line in lines)
    meanings, unknown = {}, dict[str, str]()
    for line in lines:
        if arrow := own.get(link_types.key(line.label)):
            meanings[line.label] = arrow
        elif line.label and not heads_are_signs and link_types.polarity(line.label) is None:
            if link_types.is_interaction(line.label) and (arrow := link_types.built_in(line.label)):
                meanings[line.label] = arrow
            else:
                unknown.setdefault(line.label, line.place)
    if unknown:
        raise link_types.unknown_types(unknown)
    return meanings


def _add(draft: Draft, line: Line, meaning: Arrow | None) -> None:
    arrow, strength = line.arrow, line.amount
    if meaning is not None:
        arrow = meaning._replace(uncertain=meaning.uncertain or arrow.uncertain)
    elif (stated := link_types.polarity(line.label)) is not None:
        arrow, strength = _labelled(line, stated), stated.strength
    elif line.label:
        draft.remark("Labels that are not signs were ignored", repr(line.label[:40]))
    links = arrow.links(line.source, line.target)
    for link in dict.fromkeys(links):
        draft.add(replace(link, strength=strength), together=line)
    if not links:
        ends = f"{line.source} to {line.target}"
        draft.remark("Lines that state no effect were left out", ends)


def _labelled(line: Line, stated: link_types.Polarity) -> Arrow:
    tail, head, uncertain = line.arrow
    if stated.is_magnitude and line.has_signed_head:
        return line.arrow
    if not (tail or head):
        raise InputError(
            "the line has a sign but no arrowhead, so it does not say who affects whom"
        )
    if line.has_signed_head and not {tail, head} <= {"", stated.mark}:
        raise InputError(f"the label {line.label!r} contradicts the arrowhead")
    return Arrow(tail and stated.mark, head and stated.mark, uncertain)
