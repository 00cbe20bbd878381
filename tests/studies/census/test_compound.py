"""Two side effects and specific defences, against models built one at a time."""

from collections import Counter
from functools import cache
from itertools import permutations

from loopan import Cue, FoodWeb, criteria
from loopan.model import compile_web
from loopan.model.web import TIMINGS
from loopan.studies.census import census, webs


def cases(eats):
    """(conclusion, links that identify the case, cues before, cues after, simpler cues)."""
    for a, b in permutations(eats, 2):
        if a[1] == b[1]:
            narrow, broad = Cue(a[0], [a]), Cue(a[0], [a], suppresses=[b])
            second = Cue(b[0], [b])
            shared = Cue([a[0], b[0]], [a, b])
            yield "specific-cue", ("shared", {a, b}), [shared], [narrow, second], []
            yield "specific-cue", ("broad", a, b), [broad], [broad, second], []
            yield "specific-effect", ("broad", a, b), [broad], [narrow], []
            yield "specific-effect", ("two", a, b), [broad, second], [narrow, second], []
    for a, b, c in permutations(eats, 3):
        if set(a) & set(b) and set(a) & set(c):
            halves = [[Cue(a[0], [a], suppresses=[b])], [Cue(a[0], [a], enhances=[c])]]
            both = Cue(a[0], [a], suppresses=[b], enhances=[c])
            yield "both", ("mixed", a, b, c), [Cue(a[0], [a])], [both], halves


def renamed(part, names):
    if isinstance(part, str):
        return names.get(part, part)
    kind = frozenset if isinstance(part, set) else tuple
    return kind(renamed(x, names) for x in part)


def test_findings_equal_a_plain_count():
    stable = cache(lambda matrix: criteria.verdict(matrix) == "S")
    expected, seen = Counter(), set()
    for size in 3, 4:
        for number in webs.webs(size):
            web = webs.assumptions(size, next(webs.placements(size, number)), "delayed")
            for name, case, *designs, simpler in cases(web.eats):
                orders = (dict(zip(web.species, x, strict=True)) for x in permutations(web.species))
                kind = frozenset(renamed((name, set(web.eats), case), x) for x in orders)
                for timing in TIMINGS if kind not in seen else ():
                    before, after, *others = (
                        compile_web(FoodWeb(web.eats, cues, timing=timing, species=web.species))
                        for cues in (*designs, *simpler)
                    )
                    if after not in (before, *others) and all(x.sign for x in after.links):
                        expected[
                            f"{name}-{timing}", stable(before.matrix), stable(after.matrix)
                        ] += 1
                seen.add(kind)
    found = {x.conclusion: x for x in census(4).findings if x.scope == "all"}
    names = {key[0] for key in expected}
    assert len(names) == 6
    for name in names:
        x, gained, lost = found[name], expected[name, False, True], expected[name, True, False]
        assert (x.both_s, x.both_u) == (expected[name, True, True], expected[name, False, False])
        unaltered = name.startswith("both")
        assert (x.agree, x.contradict) == (
            (x.both_s, gained + lost) if unaltered else (gained, lost)
        )
