"""Refusing a name that holds what looks like syntax, which would give another model."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from loopan.errors import InputError
from loopan.formats.draft import Draft, identity
from loopan.formats.link_types import polarity
from loopan.formats.links.signs import Typed, is_quoted, shown

_PLAIN = re.compile(r"[^\W\d]\w*")
_SYNTAX = re.compile(
    r"""(?<![<>])=|[|{}"`“”→⊣]|/\*|\*/|<!|<br|\w\[(?!\d+\])| :"""  # anywhere
    r"|[(\[<] ?[-+−?] ?[)\]>]| --| -[^ ]*$"  # a sign, or the start of an arrow with a label
    r"|^['‘*+−,:•!~¬-]|^[<>?] "  # at the start
    r"|[:,\\]$| [-+−*<>?&/@!]$"  # at the end
)
_SYNTAX_AFTER_A_LINK = re.compile(
    r". ?\[.*\]$"  # attributes
    r"|[ (][-+−]?\d*\.\d+\)?$"  # a weight
    r"|\( ?[-+−?][^)]{0,20}\)| \+{2,3}$"  # a sign, and more
    r"| % "  # a comment
)
_NUMBERED = re.compile(r"[(\[]?\d+[.):\]] ")
_SIGN_WORD = r" (?:positive|negative|same|opposite)$"
_REMARK = re.compile(rf" ?[(\[:!=]|\.$|[-+−?]$| [-–—+] |{_SIGN_WORD}")
"""Where a name may end, if what stands before it is a variable too."""
_DOUBTFUL = re.compile(rf": | [-+] |{_SIGN_WORD}")
_HEADING = re.compile(r"[^:]{1,40}: ")
_QUALIFIED = re.compile(
    r"(.{0,200}?[^ ]) ?(\([\w .%/°]+\)|\[[\w .%/°]+\]|= ?\d[\d.]*|(?<= )\d+\.\d+|, \w[\w ]*)"
)
"""A stem and what may tell it from its namesakes, as in ``Fish [adult]`` or ``PM 2.5``."""
_ABOUT_A_LINK = re.compile(
    r"(?i)\b(?:weak|strong|delay|lag|uncertain|dash|dott|eat|pos|neg|inhib|(?:in|de)creas)"
)


class Names:
    """The names of a list of links, each judged by how the others use it."""

    def __init__(self, links: Sequence[Typed], declared: Collection[str], strict: bool) -> None:
        lefts, rights = {x.left for x in links}, {x.right for x in links}
        self._sure = {*declared, *(lefts & rights)}
        self._known = {identity(unquoted(name)) for name in (*lefts, *rights, *declared)}
        self._uses = Counter(name for link in links for name in (link.left, link.right))
        self._numbered = any(map(_NUMBERED.match, rights))
        self._declared, self._strict = declared, strict
        self._ends = {(link.left, link.right) for link in links}
        self._parts = {part for name in lefts for part in _qualified(name)}
        unusual = [name for name in rights - self._sure if _SYNTAX_AFTER_A_LINK.search(name[-200:])]
        self._mostly_plain = len(unusual) <= max(1, len(rights) // 2)

    def checked(self, link: Typed, draft: Draft) -> tuple[str, str]:
        """The two names of `link`, without their quotes."""
        for name, is_right in ((link.left, False), (link.right, True)):
            if name in self._sure or _PLAIN.fullmatch(name) or is_quoted(name):
                continue
            other = link.left if is_right else link.right
            odd = self._holds_syntax(name, is_right, other)
            if odd and self._strict and not self._is_qualified(name, is_right, other):
                raise InputError(
                    f"{shown(name)} looks like more than a name. Write one link, with any sign "
                    "as in 'a -> b : -' and any remark after a #; or put the name in double quotes"
                )
            if odd or "," in name or (is_right and _DOUBTFUL.search(name)):
                draft.remark("Taken as one name", repr(name))
        left, right = (x if x in self._declared else unquoted(x) for x in (link.left, link.right))
        if not (left and right):
            raise InputError("a name is blank")
        return left, right

    def _holds_syntax(self, name: str, is_right: bool, other: str) -> bool:
        if _SYNTAX.search(name) or any(name.count(a) != name.count(b) for a, b in ("()", "[]")):
            return not (self._numbered and _NUMBERED.match(name))
        if re.search(r"(?<!\d),|,(?!\d)", name):
            return is_right or self._uses[name] == 1 or any(map(self._is_variable, name.split(",")))
        if len(parts := re.split(" (?:&|and|[+]) ", name)) > 1 and all(
            map(self._is_variable, parts)
        ):
            return True
        if self._is_sign_beside_variable(name):
            return True
        if not is_right:
            heading = _HEADING.match(name)
            if heading and self._is_variable(name[heading.end() :]):
                return True
            return bool(_NUMBERED.match(name)) and not self._numbered
        stems = (name[: found.start()] for found in _REMARK.finditer(name[:200]))
        remarked = any(stem != other and self._is_variable(stem) for stem in stems)
        return remarked or bool(_SYNTAX_AFTER_A_LINK.search(name[-200:]))

    def _is_sign_beside_variable(self, name: str) -> bool:
        """Whether `name` is like ``inhibits kelp`` or ``kelp ↓``, and kelp is a variable."""
        first, _, after = name.partition(" ")
        before, _, last = name.rpartition(" ")
        return any(
            self._is_variable(rest) and (word in ("↑", "↓", "o", "NOT") or _is_sign_word(word))
            for word, rest in ((first, after), (last, before))
        )

    def _is_qualified(self, name: str, is_right: bool, other: str) -> bool:
        """Whether the other links show that the ending of `name` is part of it."""
        if not (parts := _qualified(name)):
            return False
        stem, ending = parts
        if _SYNTAX.search(stem) or stem.endswith((")", "]")):
            return False
        if _ABOUT_A_LINK.search(ending) or _is_sign_word(ending):
            return False
        if is_right and {stem, ending} & self._parts:  # a source is named in the same way
            return True
        if ending[0] == ",":  # the items of a list would all have capitals, or none
            listed = any(map(self._is_variable, name.split(",")))
            return not listed and bool(re.fullmatch("[A-Z][a-z ]{2,}, [a-z].*", name))
        if is_right and (other, stem) in self._ends:  # which would be the same link again
            return True
        like_a_weight = ending.lstrip("([= ").startswith(("0.", "."))
        if like_a_weight or self._is_variable(stem):
            return False
        return self._mostly_plain if is_right else ending[0] == "="

    def _is_variable(self, text: str) -> bool:
        return identity(text.strip()) in self._known


def _qualified(name: str) -> tuple[str, ...]:
    return found.groups() if (found := _QUALIFIED.fullmatch(name)) else ()


def _is_sign_word(word: str) -> bool:
    """Whether `word` is a sign that no name would hold, as it may a letter, number or "unknown"."""
    if re.search(r"(?i)\d|\b\w\b|unknown|(?:ion|plus|minus|se)\b", word):
        return False
    return polarity(word) is not None


def unquoted(name: str) -> str:
    """`name` without the quotes around it."""
    return name[1:-1].strip() if is_quoted(name) else name
