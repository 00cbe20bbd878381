"""Refusing a file that is past a limit, at each stage before the dearer one that follows."""

import re
from collections.abc import Iterable
from itertools import islice

from loopan.formats import limits
from loopan.formats.draft import identity
from loopan.model import FoodWeb
from loopan.model.effects import link_tally

_STRING = r"""(?:"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')"""
_COMMENT = r"#[^\n]*+"
_SIGN = re.compile(r"(?:^|[{,])[ \t]*+sign[ \t]*+=", re.MULTILINE)
_END = re.compile(r'\n(?:from|to) = "([^"\n]*+)"')
_EATS = re.compile(r"^[ \t]*+\[eats\]", re.MULTILINE)
_NAMES = re.compile(r"^[ \t]*+(?:nodes|species)[ \t]*+=[ \t]*+\[", re.MULTILINE)
_LINKS = re.compile(r"^[ \t]*+links[ \t]*+=[ \t]*+\[", re.MULTILINE)
_IN_LIST = re.compile(rf"{_COMMENT}|(?P<item>{_STRING})|(?P<end>\])")
_IN_TABLE = re.compile(rf"{_COMMENT}|{_STRING}[ \t]*+=|(?P<item>{_STRING})|(?P<end>\n[ \t]*+\[)")


def check_variables(count: int) -> None:
    """Refuse too many variables."""
    limits.check(count, limits.VARIABLES, "variables")


def check_names(mentions: Iterable[str]) -> None:
    """Refuse too many variables, given each mention of one."""
    check_variables(len({identity(" ".join(name.split())) for name in set(mentions)}))


def check_text(text: str) -> None:
    """Count the entries of the long lists, for parsing many megabytes of TOML is slow."""
    check_variables(_items(text, _NAMES, _IN_LIST, limits.VARIABLES))
    limits.check(_items(text, _LINKS, _IN_LIST, limits.LINKS), limits.LINKS, "links")
    limits.check(2 * _items(text, _EATS, _IN_TABLE, limits.LINKS // 2), limits.LINKS, "links")
    if text.count("sign") > limits.LINKS:
        signs = islice(_SIGN.finditer(text), limits.LINKS + 1)
        limits.check(sum(1 for _ in signs), limits.LINKS, "links")
    if not _NAMES.search(text):
        check_names(_END.findall(text))


def _items(text: str, opening: re.Pattern[str], token: re.Pattern[str], most: int) -> int:
    """How many strings follow the `opening` of a list or table, counted to just past `most`."""
    count, start = 0, opening.search(text)
    for found in token.finditer(text, start.end()) if start else ():
        count += found.lastgroup == "item"
        if found.lastgroup == "end" or count > most:
            break
    return count


def check_web(web: FoodWeb) -> None:
    """Count the variables and links that `web` would compile to."""
    check_variables(len(web.variables))
    for count in link_tally(web):
        limits.check(count, limits.LINKS, "links")
