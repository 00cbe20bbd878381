"""From a list of typed links to a model."""

import re
from collections.abc import Iterable
from dataclasses import replace

from loopan.errors import InputError
from loopan.formats import limits, qpress
from loopan.formats.draft import Draft, identity
from loopan.formats.links import leftovers, signs, statements
from loopan.formats.links.statements import Statement
from loopan.formats.tabular.labels import rows_stated
from loopan.model import Model

_COMMENT = re.compile(r"#.*")
_ONE_WAY = re.compile(r"[-−–][>*]|[-−–]<>|[<*][-−–]|<>[-−–]|→|⊣")
_TWO_WAY = re.compile(r"[<>*][-−–]++[<>*]")
_PLAIN_LINK = re.compile(r"^ *+(\w++) *+[-<>*]{2,9}+ *+(\w++) *+$", re.MULTILINE)
_FOREIGN_LINK = re.compile(r"[^,;\t]+? =+> [^,;\t]+")
_WRITTEN = re.compile(r"[^ ] (?:<>|[<*])?--?(?:<>|[>*]) [^ ]")
_CELLS = re.compile(r"(?:[,\t;] ?[-+?\d.]*+){2}$")


def parse(text: str, *, mixed_as_unknown: bool = False) -> Model:
    """The model of links separated by line breaks or ``;``. A ``#`` starts a comment.

    >>> parse("grass *-> hare; grass -> grass : -").matrix
    ((-1, -1), (1, 0))
    """
    check_size(text)
    draft = Draft(blend=mixed_as_unknown)
    several_lines = len(text.strip().splitlines()) > 1
    found = statements.separated(text, draft)
    _add(draft, [Statement(f"line {n}" if several_lines else "links", x) for n, x in found])
    if not draft.names:
        raise InputError("no links are given; write them as in 'grass *-> hare'")
    return draft.model()


def add_all(draft: Draft, entries: Iterable[tuple[str, str]]) -> None:
    """Add the links of `entries`, each of which is a place and its text.

    They come from a TOML file, which every release must read, so an odd name is only noted.
    """
    _add(
        draft,
        [
            Statement(place, statement)
            for place, text in entries
            for _, statement in statements.separated(text, draft)
        ],
        strict=False,
    )


def check_size(text: str, others: int = 0) -> None:
    """Refuse too many links, beside so many `others`, or too many variables, by a quick count."""
    limits.check(text.count("\n") + text.count(";"), limits.LINES, "lines")
    distinct = "\n".join(set(_COMMENT.sub("", text).replace(";", "\n").splitlines()))
    effects = len(_ONE_WAY.findall(distinct)) + len(_TWO_WAY.findall(distinct))
    effects -= len(re.findall(r"[<>*][-−–]{2,}+[<>*]", distinct))  # both patterns count these twice
    limits.check(others + effects, limits.LINKS, "links")
    names = {name for ends in _PLAIN_LINK.finditer(distinct) for name in ends.groups()}
    limits.check(len(set(map(identity, names))), limits.VARIABLES, "variables")


def _add(draft: Draft, given: list[Statement], strict: bool = True) -> None:
    declared = {*draft.names, *statements.declared(given)}
    found = statements.unwrapped(given, declared, draft)
    parts = []
    for place, text in found:
        with draft.at(place):
            parts.append(signs.split(text, declared))
    parts = signs.with_end_labels(parts, declared)
    typed = signs.with_dashes_settled(parts, [statement.text for statement in found])
    if typed is not parts:
        draft.remark("Every link has a label and a long arrow, so none is uncertain", found[0].text)
    names = leftovers.Names(typed, declared, strict)
    for (place, text), link in zip(found, typed, strict=True):
        with draft.at(place):
            _add_link(draft, text, link, *names.checked(link, draft))
    labelled = [(x.text, link.label) for x, link in zip(found, typed, strict=True) if link.label]
    if labelled:
        draft.remark("Labels were read as signs or strengths, as in", signs.shown(labelled[0][0]))
    if labelled and all(label.strength in (None, 1) for _, label in labelled):
        draft.drop_unit_strengths()


def _add_link(draft: Draft, text: str, link: signs.Typed, left: str, right: str) -> None:
    left, right = draft.mention(left), draft.mention(right)
    effects = signs.signed(link).links(left, right)
    for effect in effects:
        stated = replace(effect, strength=link.label.strength) if link.label else effect
        draft.add(stated, together=(left, right))
    if not effects and left != right:
        draft.remark("Lines that state no effect were left out", text)


def is_as_written(text: str) -> bool:
    """Whether every line is as loopan writes one, whatever its names resemble."""
    lines = text.splitlines()
    return all(_WRITTEN.search(line) or statements.is_declaration(line) for line in lines)


def looks_like_links(sample: list[str]) -> bool:
    """Whether lines with arrows outnumber the rows of a table, and none of those comes first."""
    links = [line for line in sample if _is_link(line)]
    rows = [line for line in sample if line not in links and re.search("[,;\t]", line)]
    return len(links) > len(rows) and sample[0] not in rows


def _is_link(line: str) -> bool:
    """Whether `line` has an arrow between names, and is not a row of cells."""
    line = line[:1000].rstrip(",")
    corner, comma, _ = line.partition(",")
    if comma and rows_stated(corner) and not qpress.arrows_in(corner):
        return False
    if not (runs := qpress.arrows_in(line)):
        other = signs.has_arrow(line) and not re.search(r"^\||[,;\t].*[,;\t]|^[^ ]*[,;\t]", line)
        return other or statements.is_declaration(line) or bool(_FOREIGN_LINK.fullmatch(line))
    left, right = line[: runs[0].start()].strip(), line[runs[0].end() :].strip()
    in_cell = left.endswith((",", ";", ',"', ';"')) or "\t" in left
    return not (in_cell or _CELLS.search(right))
