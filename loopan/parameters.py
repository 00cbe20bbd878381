"""Parameters as messages name them: as Python keywords, unless the caller spells them otherwise."""

import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Spelling = Callable[[str, object], str]
"""Writes a parameter with a value, or alone if the value is None."""


def _as_keyword(name: str, value: object) -> str:
    return name if value is None else f"{name}={value!r}"


def flag(name: str, value: object) -> str:
    """A parameter and its value as the command line spells them.

    >>> flag("up_to", 3), flag("self_limit", True), flag("responses", False)
    ('--up-to 3', '--self-limit', '--no-responses')
    """
    word = "type" if name == "types" else name.replace("_", "-")
    if value is None or isinstance(value, bool):
        negation = "no-" if value is False else ""
        return f"--{negation}{word}"
    return f"--{word} {shlex.quote(str(value))}"


_spellings: list[Spelling] = [_as_keyword]


def option(name: str, value: object = None) -> str:
    """The parameter `name`, set to `value` if given, as the caller would write it.

    Call it when the message is made, not on import.

    >>> option("up_to"), option("rows", "source"), option("self_limit", True)
    ('up_to', "rows='source'", 'self_limit=True')
    """
    return _spellings[-1](name, value)


@contextmanager
def spelt_by(spelling: Spelling) -> Iterator[None]:
    """Use `spelling` meanwhile, in every thread. The command line names its flags so."""
    _spellings.append(spelling)
    try:
        yield
    finally:
        _spellings.pop()
