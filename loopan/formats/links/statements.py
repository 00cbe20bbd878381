"""From text to single links: comments, separators, quotes, list marks and R's calls removed."""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from loopan.formats import qpress
from loopan.formats.draft import Draft, tidy
from loopan.parameters import option

STRING = r""""[^"]*+"|'[^']*+'|`[^`]*+`|“[^”]*+”|‘[^’]*+’"""
_OPENING = (
    r"(?:[\w.]++ ?(?:<-|=) ?)?"
    r"(?:(?:(?:QPress::)?(?:parse\.digraph|enforce\.limitation)|c) ?\( ?(?:lines ?= ?)?)++"
)
_QUOTED = re.compile(
    rf"(?:{_OPENING}|\[\d+\]|[\[+,])? ?(?P<strings>(?:(?:{STRING})[, ]*+)++)[)\], ]*+"
)
_SCAFFOLD = re.compile(
    rf"{_OPENING}|[)\], ]++|\[|@(?:start|end)uml|(?:library|require)\([\w\"'.]+\)"
    r"|[\w.]++ ?(?:<-|=) ?(?:enforce\.limitation\(|parse\.digraph\()++[\w.]+\)+"
)
_COMMENT = re.compile(r"(?:^| )(?://|%%).*")
_LABELS = re.compile(r"(?:^|, ?)labels ?= ?(?:c\([^()]*\)|[\w.]+)(?=\)|$)")  # only their order
_MINUS_IN_A_COMMENT = re.compile(r"(?:#|//) ?\(?(?:[-−–]1?|negative)\)? *$")
_BULLET = re.compile(r"[-*•>] ")
_NUMBER = re.compile(r"[(\[]?(\d{1,9})[.):\]]? ")
_MAY_BE_WRAPPED = re.compile(r"""[,"'`“‘()\[\]@/%]""")


class Statement(NamedTuple):
    """The text of one link, and where it stands."""

    place: str
    text: str


def separated(text: str, draft: Draft) -> Iterator[tuple[int, str]]:
    """What stands between line breaks and ``;``, with its line number and without comments."""
    for number, line in enumerate(text.splitlines(), 1):
        links, _, comment = line.partition("#")
        if links.strip() and comment[:1].isalnum() and (links[-1] != " " or comment[0].isdigit()):
            draft.remark("A # starts a comment, even in a name", repr(tidy(line)[:60]))
        if "->" in links and _MINUS_IN_A_COMMENT.search(line):
            draft.remark("A sign in a comment was not read", repr(tidy(line)[:60]))
        for statement in links.split(";"):
            if statement := tidy(statement):
                yield number, statement


def declared(statements: Iterable[Statement]) -> set[str]:
    """The names of lines such as ``a - a``, which are taken as they stand."""
    dashed = (statement.text for statement in statements if " - " in statement.text)
    return {text[: len(text) // 2 - 1] for text in dashed if is_declaration(text)}


def is_declaration(text: str) -> bool:
    """Whether `text` is one name twice, around a dash."""
    name = text[: len(text) // 2 - 1]
    return text == f"{name} - {name}" and not qpress.arrows_in(name)


def unwrapped(given: list[Statement], names: Collection[str], draft: Draft) -> list[Statement]:
    """The links in `given`. One that has just a declared name and a plain one has no wrapping."""
    found = []
    for place, text in _without_list_marks(given, names):
        if not _MAY_BE_WRAPPED.search(text) or _is_between(text, names):
            found.append(Statement(place, text))
            continue
        if "enforce.limitation(" in text:
            draft.remark(
                "R's enforce.limitation was not run",
                f"{option('self_limit', True)} adds the self-effects",
            )
        found += [Statement(place, link) for link in _links_in(text)]
    return found


def _is_between(text: str, names: Collection[str]) -> bool:
    if not names:
        return False
    runs = qpress.arrows_in(text)
    if len(runs) != 1:
        return is_declaration(text)
    ends = text[: runs[0].start()].strip(), text[runs[0].end() :].strip()
    return any(x in names for x in ends) and all(x in names or x.isidentifier() for x in ends)


def _without_list_marks(given: list[Statement], names: Collection[str]) -> list[Statement]:
    """A bullet or a running number is one only if every line has it."""
    if not given or _is_between(given[0].text, names):
        return given
    bullet = _BULLET.match(given[0].text)
    if bullet and all(text.startswith(bullet[0]) for _, text in given):
        return [Statement(place, text[2:]) for place, text in given]
    marks = [_NUMBER.match(text) for _, text in given] if _NUMBER.match(given[0].text) else [None]
    numbers = [mark for mark in marks if mark]
    if len(numbers) < len(marks) or [int(x[1]) for x in numbers] != list(range(1, len(marks) + 1)):
        return given
    rest = [
        Statement(x.place, x.text[mark.end() :]) for x, mark in zip(given, numbers, strict=True)
    ]
    numbered_names = any(re.search(r"[->*] ?" + _NUMBER.pattern, text) for _, text in rest)
    return given if numbered_names or (len(rest) == 1 and numbers[0][0] == "1 ") else rest


def _links_in(text: str) -> list[str]:
    text = _LABELS.sub("", _COMMENT.sub("", text)).strip()
    if not text or _SCAFFOLD.fullmatch(text):
        return []
    if quoted := _QUOTED.fullmatch(text):
        inner = [string[1:-1].strip() for string in re.findall(STRING, quoted["strings"])]
        if all(map(qpress.arrows_in, inner)):
            return inner
    parts = [part.strip() for part in text.strip(", ").split(",")]
    return parts if all(map(qpress.arrows_in, parts)) else [text.strip(", ")]


def is_pasted_from_r(lines: Iterable[str]) -> bool:
    """Whether `lines` are no more of R than a call that lists links."""
    listed = [link for line in lines for link in _links_in(line)]
    return bool(listed) and all(
        qpress.arrows_in(link) and not re.search(r"""<- ?[\w.:]+\(|[="$]""", link)
        for link in listed
    )
