"""The conclusions of Garay-Narváez and Ramos-Jiliberto (2009), as contrasts between defences.

A *design* says what cues do to some feeding links, which it names by position. The first link
is always the defended one.
"""

from collections.abc import Sequence
from typing import NamedTuple

from loopan.model import Cue, Feeding


class Role(NamedTuple):
    """One cue of a design. The predators of the links that it `defends` release it."""

    defends: tuple[int, ...]
    suppresses: tuple[int, ...] = ()
    enhances: tuple[int, ...] = ()


Design = tuple[Role, ...]

ALONE: Design = (Role((0,)),)
SUPPRESSING: Design = (Role((0,), suppresses=(1,)),)
ENHANCING: Design = (Role((0,), enhances=(1,)),)
MIXED: Design = (Role((0,), suppresses=(1,), enhances=(2,)),)
SHARED: Design = (Role((0, 1)),)
"""One cue and one defence for two predators (the paper's Fig. 2L)."""
OVERLAPPING: Design = (*SUPPRESSING, Role((1,)))
"""A cue for each predator, of which the first also wards off the other (Fig. 2K)."""
SEPARATE: Design = (*ALONE, Role((1,)))
"""A cue and a defence for each predator (Fig. 2M)."""

DESIGNS = (ALONE, SUPPRESSING, ENHANCING, MIXED, SHARED, OVERLAPPING, SEPARATE)


class Contrast(NamedTuple):
    """A change of design, and what the paper `expects` of stability: +1, −1 or 0 for no change."""

    conclusion: str
    before: Design
    after: Design
    expects: int
    one_prey: bool = False
    """Whether the links are those of two predators on one prey."""

    @property
    def links(self) -> int:
        """How many feeding links the two designs involve."""
        return max(links_used(self.before), links_used(self.after))


SIDE_EFFECTS = (
    Contrast("suppression", ALONE, SUPPRESSING, -1),
    Contrast("enhancement", ALONE, ENHANCING, +1),
)
COMPOUND = (
    Contrast("both", ALONE, MIXED, 0),
    Contrast("specific-cue", SHARED, SEPARATE, +1, one_prey=True),
    Contrast("specific-cue", SUPPRESSING, OVERLAPPING, +1, one_prey=True),
    Contrast("specific-effect", SUPPRESSING, ALONE, +1, one_prey=True),
    Contrast("specific-effect", OVERLAPPING, SEPARATE, +1, one_prey=True),
)
"""The contrasts that go beyond one defence with one side effect."""


def links_used(design: Design) -> int:
    """How many feeding links `design` modifies."""
    return len({position for role in design for positions in role for position in positions})


def cues(design: Design, links: Sequence[Feeding]) -> list[Cue]:
    """The cues of `design` on these `links`."""
    return [
        Cue(
            [links[i].predator for i in role.defends],
            [links[i] for i in role.defends],
            suppresses=[links[i] for i in role.suppresses],
            enhances=[links[i] for i in role.enhances],
        )
        for role in design
    ]
