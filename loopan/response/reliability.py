"""How far each predicted sign can be relied on, given what the model leaves open."""

from collections.abc import Mapping
from typing import NamedTuple

from loopan.model import Link
from loopan.response.certain_signs import CertainSigns
from loopan.response.counts import Counter, Grid
from loopan.response.doubts import Doubts
from loopan.response.system import System
from loopan.response.terms import MARKS, Terms


class Conditional(NamedTuple):
    """A sign that would be certain, were it not for doubtful links."""

    sign: int
    """The sign with uncertain links present, and those of unknown sign left out."""
    possible: tuple[int, ...]
    """The signs that are not ruled out, whichever way those links turn out."""
    links: tuple[Link, ...]
    """The doubtful links on the way from the press to the response."""

    @property
    def mark(self) -> str:
        """A sign in brackets if the response can only vanish, and ``?`` if it may reverse."""
        return f"({MARKS[self.sign]})" if self.sign and len(self.possible) == 2 else "?"


class Reliability:
    """Judges responses twice: in the matrix that was counted, and over all that is left open."""

    def __init__(
        self, system: System, adjoint: Grid, counter: Counter, meaningful: bool, life: bool = False
    ) -> None:
        """Only abundances, in a model that may be stable, can be followed block by block."""
        model = system.settled
        self._doubts, self._meaningful = Doubts(model), meaningful
        self._counted = self._open = None
        if meaningful and not life:
            signed = model.replace(links=[link for link in model.links if link.sign])
            present = Doubts(signed, all_present=True)
            self._counted = self._open = CertainSigns(present, counter, adjoint)
            if self._doubts.links:
                self._open = CertainSigns(self._doubts, counter, adjoint)

    def judge(
        self, affected: str, press: Mapping[str, int], terms: Terms
    ) -> int | Conditional | None:
        """The certain sign of the response with these `terms`, or on what it depends, or None."""
        sign = terms.certain
        if sign is None and self._counted is not None:
            sign = self._counted.sign(affected, press)
        if sign is None:
            return None
        # Where the counted matrix is never stable, any doubtful link may be what is missing.
        links = self._doubts.between(press, affected) if self._meaningful else self._doubts.links
        if not links:
            return sign
        unknown = tuple(link for link in links if link.sign is None)
        if self._open is not None:
            possible = self._open.possible(affected, press)
        else:
            possible = {-1, 0, 1} if unknown else {sign, 0}
        if possible == {sign}:
            return sign
        may_reverse = bool(unknown and possible - {sign, 0})
        return Conditional(sign, tuple(sorted(possible)), unknown if may_reverse else links)
