"""Checks of the arguments that several analyses of responses take."""

from typing import Any

from loopan.errors import InputError


def two_names(key: Any) -> tuple[str, str]:
    """`key`, if it is a pair. A name of two letters is not."""
    if not isinstance(key, tuple) or len(key) != 2:
        raise InputError(f"an entry needs two variables, as in ['hare', 'lynx'], not {key!r}")
    return key
