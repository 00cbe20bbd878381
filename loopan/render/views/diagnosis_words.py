"""Loops and shares, as a diagnosis words them."""

from string import ascii_uppercase

from loopan.diagnosis.results import Diagnosis
from loopan.render.views.words import decimals
from loopan.sampling.shares import Share


def letters(result: Diagnosis) -> dict[tuple[str, ...], str]:
    """The letters by which the leading loops are known."""
    return {x.loop: ascii_uppercase[k] for k, x in enumerate(result.leading)}


def with_interval(share: float, low: float, high: float, lead: str = "") -> str:
    """A percentage and its interval, with enough digits to tell them apart.

    >>> with_interval(0.408, 0.398, 0.418), with_interval(0.739, 0.735, 0.743)
    ('41% (40–42%)', '73.9% (73.5–74.3%)')
    """
    digits = max(decimals((high - low) / 1.5), decimals(1 - share), decimals(share / 10))
    value, first, last = (
        f"{100 * x:.{digits if 0 < x < 1 else 0}f}" for x in (share, max(low, 0), min(high, 1))
    )
    return f"{value}% ({lead}{first}–{last}%)"


def share_words(share: Share, lead: str = "") -> str:
    """A share and its 95% interval, in per cent."""
    return with_interval(share.share, share.low, share.high, lead)
