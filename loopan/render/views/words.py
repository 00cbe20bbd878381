"""Loops and shares, in the words that conditions and diagnoses have in common."""

import math

SIGNS = {1: "positive", -1: "negative", None: "unknown"}


def loop_words(loop: tuple[str, ...]) -> str:
    """A loop in its variables' names.

    >>> loop_words(("a",)), loop_words(("a", "b")), loop_words(("a", "b", "c"))
    ('a → a', 'a ↔ b', 'a → b → c → a')
    """
    return " ↔ ".join(loop) if len(loop) == 2 else " → ".join([*loop, loop[0]])


def percent(share: float) -> str:
    """A whole percentage, with more digits where it would otherwise seem to be none or all.

    >>> [percent(x) for x in (0, 0.00234, 0.034, 0.404, 0.99981, 1)]
    ['0%', '0.2%', '3%', '40%', '99.98%', '100%']
    """
    return f"{100 * share:.{decimals(min(share, 1 - share))}f}%"


def decimals(size: float) -> int:
    """The decimals of a percentage that show the first digit of `size`."""
    return max(0, -math.floor(math.log10(100 * size))) if size > 1e-11 else 0


def counted(number: int, noun: str) -> str:
    """A number with its noun: ``1 link``, ``2 links``."""
    return f"{number:,} {noun}{'s' * (number != 1)}"
