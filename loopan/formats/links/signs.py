"""The parts of a typed link: two names, an arrow, and perhaps a label that gives its sign."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from loopan.errors import InputError
from loopan.formats import qpress
from loopan.formats.link_types import Polarity, polarity
from loopan.formats.links.statements import STRING, is_declaration
from loopan.formats.qpress import Arrow

LEGEND = "write -> for a positive effect, -* for a negative one, *-> for 'is eaten by'"

_BRACKETED = r"\([^()]{1,40}\)|\[[^\[\]]{1,40}\]|\{[^{}]{1,40}\}"
_ON_THE_ARROW = re.compile(
    rf"--? ?({_BRACKETED}|\+) ?-{{0,2}}>"  # a -(+)-> b
    r"| -- (\S{1,40}) --> "
    r"|--?> ?\|([^|]{1,40})\|"
    r"|(?<![-<*])->([-+]) "
)
_AFTER_THE_ARROW = re.compile(rf"({_BRACKETED}|[-+−](?= )) ?(?=\S)")
_AFTER_THE_NAME = (
    re.compile(rf"(?P<gap>[ :,]{{0,3}})(?P<label>{_BRACKETED})$"),
    re.compile(r"(?P<gap>[ :,]{1,3})(?P<label>\w{1,9} ?= ?[^ ]{1,40})$"),
    re.compile(r"(?P<gap> ?[:,=|] ?)(?P<label>[^:,=|]{1,40})$"),
    re.compile(r"(?P<gap> )(?P<label>[^ ]{1,40})$"),
)
_ATTRIBUTE = re.compile(
    r"(?i)(sign|polarity|label|w|weight|strength|effect|type|value|arrowhead) ?[=:] ?(.+)"
)
_DOT_HEADS = {"normal": "+", "dot": "-", "odot": "-", "tee": "-"}
_OTHER_ARROWS = re.compile(r"→|⟶|⊣|⊸|(?<= )--?[|o](?= )|(?<=[\w ])--?\|(?=[\w ][^|]*$)")
_FOREIGN_HEAD = re.compile(r"\s[o|+]-+[<>*]+\s|\s[<>*]+-+[o|+]\s")
_PLUS_IN_THE_SHAFT = re.compile(r"-\+-*>")
_QUOTED_NAME = re.compile(STRING)
_WORD = re.compile(r"\w+")


class Typed(NamedTuple):
    """A link as it was typed."""

    left: str
    arrow: Arrow
    right: str
    label: Polarity | None = None


def shown(text: str) -> str:
    """`text`, to quote in a message."""
    return repr(text if len(text) < 80 else text[:77] + "...")


def is_quoted(name: str) -> bool:
    """Whether `name` stands in quotes, and so holds no syntax."""
    return bool(_QUOTED_NAME.fullmatch(name))


def has_arrow(text: str) -> bool:
    """Whether `text` holds an arrow in another notation than QPress's."""
    return bool(_ON_THE_ARROW.search(text) or _OTHER_ARROWS.search(text))


def split(text: str, names: Collection[str]) -> Typed:
    """The sides of the arrow in `text`, and any label on it. Declared `names` hold no label."""
    runs = qpress.arrows_in(text)
    if len(runs) == 1 and (marks := qpress.arrow(runs[0][0])):
        left, right = text[: runs[0].start()].strip(), text[runs[0].end() :].strip()
        if all(name in names or _WORD.fullmatch(name) for name in (left, right)):
            return Typed(left, marks, right)
    if is_declaration(text):
        return Typed(name := text[: len(text) // 2 - 1], Arrow("", ""), name)
    found = _ON_THE_ARROW.search(text)
    if found and (label := polarity(found[found.lastindex or 0])):
        return _around(text, found, Arrow("", ">"))._replace(label=label)
    link = _around(text, *_arrow(text, runs))
    found = _AFTER_THE_ARROW.match(link.right)
    if found and link.right not in names and (label := polarity(found[1])):
        return (
            link
            if label.is_magnitude
            else link._replace(right=link.right[found.end() :], label=label)
        )
    return link


def _arrow(text: str, runs: list[re.Match[str]]) -> tuple[re.Match[str], Arrow]:
    others = [] if runs else list(_OTHER_ARROWS.finditer(text))
    found = runs or others or list(qpress.BARE_LINE.finditer(text))
    if not found:
        raise InputError(f"no arrow in {shown(text)}; {LEGEND}")
    if len(found) > 1:
        raise _several(text)
    if others:
        spelt = found[0][0]
        return found[0], Arrow("", ">" if spelt in "→⟶" else "*", spelt.startswith("--"))
    run = _FOREIGN_HEAD.search(text) or found[0]
    if (marks := qpress.arrow(run[0])) is None:
        raise InputError(f"unknown arrow {run[0].strip()!r} in {shown(text)}; {LEGEND}")
    return run, marks


def _several(text: str) -> InputError:
    return InputError(
        f"more than one arrow in {shown(text)}; separate links with ';' or a new line"
    )


def _around(text: str, run: re.Match[str], marks: Arrow) -> Typed:
    left, right = text[: run.start()].strip(), text[run.end() :].strip()
    if not (left and right):
        raise InputError(f"{shown(text)} needs a name on each side of the arrow")
    if qpress.arrows_in(left) or qpress.arrows_in(right):
        raise _several(text)
    return Typed(left, marks, right)


class _Ending(NamedTuple):
    """A name, and the label that may follow it. Unless `certain`, both could be one name."""

    name: str
    label: Polarity
    certain: bool


def with_end_labels(links: Sequence[Typed], names: Collection[str]) -> list[Typed]:
    """`links` with each label that follows the second name taken off it.

    Text that also stands before an arrow, or is among the declared `names`, is all name. An
    ending such as that of ``age 2`` is a label only if every link has one and they look alike.
    """
    lefts = {link.left for link in links}
    rights = {x.right for x in links if x.right not in lefts and x.right not in names}
    endings = {text: found for text in rights if (found := _ending(text))}
    doubtful = {text: ending for text, ending in endings.items() if not ending.certain}
    if doubtful and not _all_labelled(links, endings, {*lefts, *names}):
        endings = {text: endings[text] for text in endings.keys() - doubtful.keys()}
    return [
        link._replace(right=ending.name, label=ending.label)
        if link.label is None and (ending := endings.get(link.right))
        else link
        for link in links
    ]


def _all_labelled(links: Sequence[Typed], endings: dict[str, _Ending], known: set[str]) -> bool:
    if not all(link.right in endings for link in links):
        return False
    kinds = {x.label.strength is None for x in endings.values() if not x.certain}
    if kinds <= {x.label.strength is None for x in endings.values() if x.certain}:
        return True
    stems = {(x.left, endings[x.right].name) for x in links if not endings[x.right].certain}
    return any(stem in known and stem != left for left, stem in stems)


def _ending(text: str) -> _Ending | None:
    if is_quoted(text):
        return None
    for pattern in _AFTER_THE_NAME:
        found = pattern.search(text, max(1, len(text) - 60))
        if not found or not (name := text[: found.start()].strip()):
            continue
        spelt = found["label"].strip("()[]{} ")
        if attribute := _ATTRIBUTE.fullmatch(spelt):
            spelt = attribute[2].strip("\"'")
            spelt = _DOT_HEADS.get(spelt, "") if attribute[1].lower() == "arrowhead" else spelt
        if label := polarity(spelt):
            return _Ending(name, label, bool(attribute) or is_quoted(name) or _is_set_off(found))
    return None


def _is_set_off(found: re.Match[str]) -> bool:
    """Whether no name would end so: in a sign, or in a word or number that punctuation parts."""
    gap, label = found["gap"], found["label"]
    inner = label.strip("()[]{}\"' ")
    if not (inner[0].isalnum() or inner[0] == "."):
        return True
    if inner[0].isdigit() and (gap.strip() == "=" or (label[0] == "[" and inner.isdigit())):
        return False  # as in pH = 7 and x[2]
    if gap.strip() in (",", "=", "|") or gap.startswith(" :") or label[0] in "[{":
        return gap != "," or not inner[0].isdigit()
    is_sign_word = len(inner) > 1 and not re.search(r"(?i)\d|^unknown$", inner)
    return (gap.strip() == ":" or label[0] == "(") and is_sign_word


def with_dashes_settled(links: Sequence[Typed], texts: Sequence[str]) -> Sequence[Typed]:
    """`links`, where a second dash may not mean doubt, for their notation is not QPress's."""
    long = [text for x, text in zip(links, texts, strict=True) if x.arrow.uncertain and not x.label]
    if long and (plus := next(filter(_PLUS_IN_THE_SHAFT.search, texts), None)):
        raise InputError(
            f"beside {shown(plus)}, {shown(long[0])} may be negative or uncertain; {LEGEND}"
        )
    if len(links) > 1 and all(x.label and x.arrow.uncertain for x in links):
        return [x._replace(arrow=x.arrow._replace(uncertain=False)) for x in links]
    return links


def signed(link: Typed) -> Arrow:
    """The arrow of `link`, with the sign that its label gives."""
    (tail, head, uncertain), label = link.arrow, link.label
    if label is None or (label.is_magnitude and link.arrow.effects):
        return link.arrow
    if not {tail, head} - {""} <= {label.mark} and {tail, head} - {""} - {"<", ">"}:
        raise InputError("the arrow and the label give different signs; keep one of them")
    if link.arrow.effects != 1 and label.mark != head:
        raise InputError("a label gives the sign of one effect; write a link for each direction")
    return Arrow(tail and label.mark, head and label.mark, uncertain)
