"""The exceptions that loopan raises on purpose, and the checks and wording they share."""

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral
from typing import Any


class LoopanError(Exception):
    """A failure whose message is meant for the user."""


class InputError(LoopanError, ValueError):
    """Bad input. The message names the cause and the place."""


class LimitError(LoopanError, RuntimeError):
    """Work past a stated limit. The message says what to do instead."""


def unknown(kind: str, name: object, known: Iterable[str], place: str = "") -> InputError:
    """The error for a name that is not among `known`, with the nearest ones as a hint."""
    choices = list(known)
    folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(str(name).casefold(), folded, n=1)
    if close:
        hint = f"; did you mean {folded[close[0]]!r}?"
    else:
        hint = f"; choose from {listing(choices)}" if choices else ""
    return InputError(f"{place + ': ' if place else ''}unknown {kind} {name!r}{hint}")


def whole_number(value: Any, what: str, least: int, most: int | None = None) -> int:
    """`value`, if it is a whole number from `least` to `most`. numpy's count; `True` does not."""
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not whole or value < least or (most is not None and value > most):
        span = f", {least} or more" if most is None else f" from {least} to {most:,}"
        raise InputError(f"{what} must be a whole number{span}, not {value!r}")
    return int(value)


def listing(items: Iterable[object], most: int = 12) -> str:
    """Items as prose: ``a, b and c``, or the first `most` and how many more there are."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
