"""Loops and shares, as a diagnosis words them."""

import math

from loopan.sampling.shares import Share

SIGNS = {1: "positive", -1: "negative", None: "unknown"}


def loop_words(loop: tuple[str, ...]) -> str:
    """A loop in its variables' names.

    >>> loop_words(("a",)), loop_words(("a", "b")), loop_words(("a", "b", "c"))
    ('a → a', 'a ↔ b', 'a → b → c → a')
    """
    return " ↔ ".join(loop) if len(loop) == 2 else " → ".join([*loop, loop[0]])


def percent(share: float) -> str:
    """A whole percentage, with more digits where it would otherwise seem to be none or all.

    >>> [percent(x) for x in (0, 0.00234, 0.034, 0.404, 0.954, 0.99981, 1)]
    ['0%', '0.23%', '3.4%', '40%', '95.4%', '99.981%', '100%']
    """
    nearest = 100 * min(share, 1 - share)
    digits = max(0, 1 - math.floor(math.log10(nearest))) if nearest > 1e-9 else 0
    return f"{round(100 * share, digits):.10g}%"


def span(share: Share) -> str:
    """The 95% interval of a share, in percent."""
    return f"{percent(share.low)[:-1]}–{percent(share.high)}"
