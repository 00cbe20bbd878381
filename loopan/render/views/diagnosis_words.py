"""Loops and shares, as a diagnosis words them."""

import math
from string import ascii_uppercase

from loopan.diagnosis.results import LEADING_LOOPS, Diagnosis
from loopan.sampling.shares import Share

SIGNS = {1: "positive", -1: "negative", None: "unknown"}


def loop_words(loop: tuple[str, ...]) -> str:
    """A loop in its variables' names.

    >>> loop_words(("a",)), loop_words(("a", "b")), loop_words(("a", "b", "c"))
    ('a → a', 'a ↔ b', 'a → b → c → a')
    """
    return " ↔ ".join(loop) if len(loop) == 2 else " → ".join([*loop, loop[0]])


def letters(result: Diagnosis) -> dict[tuple[str, ...], str]:
    """The letters by which the leading loops are known."""
    return {x.loop: ascii_uppercase[k] for k, x in enumerate(result.modes[:LEADING_LOOPS])}


def percent(share: float) -> str:
    """A whole percentage, with more digits where it would otherwise seem to be none or all.

    >>> [percent(x) for x in (0, 0.00234, 0.034, 0.404, 0.99981, 1)]
    ['0%', '0.2%', '3%', '40%', '99.98%', '100%']
    """
    return f"{100 * share:.{_digits(min(share, 1 - share))}f}%"


def with_interval(share: float, low: float, high: float, lead: str = "") -> str:
    """A percentage and its interval, with enough digits to tell them apart.

    >>> with_interval(0.408, 0.398, 0.418), with_interval(0.739, 0.735, 0.743)
    ('41% (40–42%)', '73.9% (73.5–74.3%)')
    """
    digits = max(_digits((high - low) / 1.5), _digits(1 - share), _digits(share / 10))
    value, first, last = (
        f"{100 * x:.{digits if 0 < x < 1 else 0}f}" for x in (share, max(low, 0), min(high, 1))
    )
    return f"{value}% ({lead}{first}–{last}%)"


def share_words(share: Share, lead: str = "") -> str:
    """A share and its 95% interval, in per cent."""
    return with_interval(share.share, share.low, share.high, lead)


def _digits(size: float) -> int:
    """The decimals of a percentage that show the first digit of `size`."""
    return max(0, -math.floor(math.log10(100 * size))) if size > 1e-11 else 0
