"""Every connected food web without feeding cycles, and every placement on it, up to isomorphism.

Species are numbered from 0, prey before their predators. The link on which p eats q has the number
p(p − 1)/2 + q, and a web is the integer with the bits of its links. Of all such numberings of
one web, the smallest integer stands for it.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from loopan.model import Feeding, FoodWeb
from loopan.progress import progress
from loopan.studies import contrasts

MOST_SPECIES = 7

ENDS = [(predator, prey) for predator in range(MOST_SPECIES) for prey in range(predator)]
"""The predator and the prey of each link, by its number."""

_NUMBERS = {ends: link for link, ends in enumerate(ENDS)}


class Placement(NamedTuple):
    """A defence on one link of a web, and a `change` of −1 or +1 to its link `side`.

    Without a side effect, `change` is 0 and `side` repeats `defence`.
    """

    web: int
    defence: int
    side: int
    change: int


def links(web: int) -> list[int]:
    """The numbers of the feeding links of `web`."""
    return [link for link in range(web.bit_length()) if web >> link & 1]


def webs(species: int) -> list[int]:
    """One web of each kind with exactly this many species, those with fewest links first.

    >>> [len(webs(species)) for species in (2, 3, 4, 5)]
    [1, 4, 24, 267]
    """
    seen = bytearray(1 << species * (species - 1) // 2)
    found = []
    with progress(f"Listing webs of {species} species", len(seen)) as meter:
        for web in range(len(seen)):
            if not seen[web]:
                twins = {twin for _, twin in _renumberings(species, web)}
                for twin in twins:
                    seen[twin] = True
                if _connected(species, web):
                    found.append(web)
                meter.advance(len(twins))
    return sorted(found, key=int.bit_count)


def _connected(species: int, web: int) -> bool:
    pairs = [1 << ENDS[link][0] | 1 << ENDS[link][1] for link in links(web)]
    reached = 1
    for _ in range(species - 1):
        for pair in pairs:
            if pair & reached:
                reached |= pair
    return reached.bit_count() == species


def _renumberings(species: int, web: int) -> list[tuple[tuple[int, ...], int]]:
    """Every order of the species with prey before predators, and the web numbered in that order."""
    diets = [web >> i * (i - 1) // 2 & (1 << i) - 1 for i in range(species)]
    partial: list[tuple[tuple[int, ...], int, int]] = [((), 0, 0)]
    for place in range(species):
        first = place * (place - 1) // 2
        partial = [
            ((*order, i), placed | 1 << i, twin | _renumbered(diet, order) << first)
            for order, placed, twin in partial
            for i, diet in enumerate(diets)
            if not (placed >> i & 1 or diet & ~placed)
        ]
    return [(order, twin) for order, _, twin in partial]


def _renumbered(diet: int, order: tuple[int, ...]) -> int:
    return diet and sum(1 << place for place, prey in enumerate(order) if diet >> prey & 1)


def _symmetries(species: int, web: int) -> list[dict[int, int]]:
    """Each renumbering of the species that keeps the web, as a renumbering of its links."""
    return [
        {link: _NUMBERS[order[ENDS[link][0]], order[ENDS[link][1]]] for link in links(web)}
        for order, twin in _renumberings(species, web)
        if twin == web
    ]


def placements(species: int, web: int) -> Iterator[Placement]:
    """One placement of each kind: each defence alone, followed by its side effects."""
    present, symmetries = links(web), _symmetries(species, web)
    for defence in present:
        if all(defence <= image[defence] for image in symmetries):
            yield Placement(web, defence, defence, 0)
            fixing = [image for image in symmetries if image[defence] == defence]
            for side in present:
                if side != defence and all(side <= image[side] for image in fixing):
                    yield Placement(web, defence, side, -1)
                    yield Placement(web, defence, side, +1)


def choices(species: int, web: int) -> list[list[tuple[int, ...]]]:
    """For each of `contrasts.COMPOUND`, one choice of its links of each kind.

    Two side effects are put only on links that share a species with the defended one, as in
    the paper. Elsewhere too, they would outnumber the rest of the census several times.
    """
    present, symmetries = links(web), _symmetries(species, web)

    def distinct(chosen: Iterable[tuple[int, ...]], ordered: bool = True) -> list[tuple[int, ...]]:
        arranged = list if ordered else sorted
        return [
            x
            for x in chosen
            if all(list(x) <= arranged([image[link] for link in x]) for image in symmetries)
        ]

    rivals = [(a, b) for a, b in permutations(present, 2) if ENDS[a][1] == ENDS[b][1]]
    triples = (
        (defence, *sides)
        for defence in present
        for sides in permutations([x for x in present if _touch(x, defence)], 2)
    )
    return [
        distinct(rivals if x.one_prey else triples, ordered=x.before != contrasts.SHARED)
        for x in contrasts.COMPOUND
    ]


def _touch(link: int, other: int) -> bool:
    return len({*ENDS[link], *ENDS[other]}) == 3


def assumptions(species: int, placement: Placement, timing: str, title: str = "") -> FoodWeb:
    """A placement as a user would write it, with species x1, x2, …"""
    design = (contrasts.SUPPRESSING, contrasts.ALONE, contrasts.ENHANCING)[placement.change + 1]
    return designed(species, placement[:3], design, timing, title)


def designed(
    species: int, row: Sequence[int], design: contrasts.Design, timing: str, title: str = ""
) -> FoodWeb:
    """The same for `design` on a `row` of a web and some of its links."""
    web, *chosen = row
    names = [f"x{i + 1}" for i in range(species)]
    eats = {link: Feeding(*(names[end] for end in ENDS[link])) for link in links(web)}
    cues = contrasts.cues(design, [eats[link] for link in chosen])
    return FoodWeb(eats.values(), cues, timing=timing, species=names, title=title)
