"""One direct effect of a variable on another, or on itself."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Self

from loopan.errors import InputError


@dataclass(frozen=True)
class Link:
    """The direct effect of `source` on `target`.

    Parameters
    ----------
    source, target : str
        The variable that acts, and the one acted on. They are the same for a self-effect.
    sign : {1, -1, None}
        None where the sign is unknown.
    uncertain : bool
        Whether the link may be absent.
    pair : int, optional
        Uncertain links with one number come and go together.
    inclusion : float, optional
        The chance that an uncertain link is present.
    strength : float, optional
        A given magnitude.
    range : (float, float), optional
        The least and greatest magnitude to draw.
    distribution : str, optional
        The distribution from which to draw a magnitude.

    Examples
    --------
    >>> print(Link("lynx", "hare", -1, uncertain=True))
    lynx --* hare
    """

    source: str
    target: str
    sign: int | None
    _: KW_ONLY
    uncertain: bool = False
    pair: int | None = None
    inclusion: float | None = None
    strength: float | None = None
    range: tuple[float, float] | None = None
    distribution: str | None = None

    def __post_init__(self) -> None:
        if self.sign not in (1, -1, None):
            raise InputError(f"link {self}: the sign must be 1, -1 or None, not {self.sign!r}")
        if self.sign is not None:
            object.__setattr__(self, "sign", int(self.sign))
        if self.strength is not None and not 0 < self.strength < math.inf:
            raise InputError(f"link {self}: a strength must be positive, not {self.strength}")
        if self.inclusion is not None and not 0 <= self.inclusion <= 1:
            raise InputError(f"link {self}: inclusion must lie in [0, 1], not {self.inclusion}")
        if self.range is not None:
            object.__setattr__(self, "range", tuple(self.range))
            if len(self.range) != 2 or not 0 <= self.range[0] <= self.range[1] < math.inf:
                raise InputError(f"link {self}: a range needs 0 <= low <= high, not {self.range}")

    def __str__(self) -> str:
        head = ">" if self.sign == 1 else "*" if self.sign == -1 else "<>"
        return f"{self.source} {'--' if self.uncertain else '-'}{head} {self.target}"

    def renamed(self, new: Mapping[str, str]) -> Self:
        """The same link between the `new` names of its ends."""
        return replace(self, source=new[self.source], target=new[self.target])
