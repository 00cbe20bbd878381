"""Where the search for rules starts: exact conditions for a few variables, taken alone.

Their overall feedback must be negative, or they run away; and their Hurwitz determinants must
be positive, or they oscillate. Levins (1974), Annals of the New York Academy of Sciences 231:
123–138.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, islice

from loopan.diagnosis.terms import Factors, Polynomial, Product, times

_MOST_BLAMED = 30
_MOST_SUBSYSTEMS = 300
_LONGEST_FEEDBACK = 40
_MOST_HURWITZ = 16
_LARGEST_FOR_HURWITZ = 5
_LONGEST_HURWITZ = 2000


def drafts(factors: Factors) -> Iterator[Polynomial]:
    """Polynomials that tend to be positive in stable draws. Each has terms of both signs."""
    blamed = factors.blamed[:_MOST_BLAMED]
    gains = [((factors.place[loop], 1),) for loop in blamed]
    yield from ({(): 1.0, gain: -1.0} for gain in gains if not factors.degree(gain))
    starts = list(dict.fromkeys(map(frozenset, [*blamed, *factors.core.blocks])))
    small = [x for x in dict.fromkeys([*starts[-1:], *starts]) if len(x) <= _LARGEST_FOR_HURWITZ]
    conditions = [x for variables in small[:_MOST_HURWITZ] for x in _hurwitz(factors, variables)]
    for polynomial in (*_feedbacks(factors, starts), *conditions):
        if polynomial and min(polynomial.values()) < 0 < max(polynomial.values()):
            yield polynomial


def _feedbacks(factors: Factors, starts: list[frozenset[int]]) -> Iterator[Polynomial]:
    """The overall feedback of each start, and of the subsystems that grow from it loop by loop."""
    queue, seen = starts.copy(), set(starts)
    for variables in islice(queue, _MOST_SUBSYSTEMS):  # the queue grows as it is read
        feedback: Polynomial = dict(islice(factors.feedback(variables), _LONGEST_FEEDBACK + 1))
        if len(feedback) > _LONGEST_FEEDBACK:
            continue
        yield feedback
        for larger in (variables | factors.members[k] for k in factors.touching(variables)):
            if larger not in seen and len(larger) <= len(variables) + 2:
                seen.add(larger)
                queue.append(larger)


def _hurwitz(factors: Factors, variables: frozenset[int]) -> Iterator[Polynomial]:
    """The lower coefficients of the characteristic polynomial, and its Hurwitz determinants."""
    size = len(variables)
    c = [_coefficient(factors, variables, level) for level in range(_LARGEST_FOR_HURWITZ + 1)]
    yield from c[1:size]
    if size >= 3:
        yield (second := _cross(c[1], c[2], c[0], c[3]))
    if size >= 4 and len(second) * len(c[3]) <= _LONGEST_HURWITZ:
        other = _cross(c[1], c[4], c[0], c[5])
        yield _cross(second, c[3], other, c[1])
        if size == 5 and len(second) * len(c[3]) * len(c[4]) <= _LONGEST_HURWITZ:
            yield _cross(second, _cross(c[3], c[4], c[2], c[5]), other, other)


def _coefficient(factors: Factors, variables: frozenset[int], level: int) -> Polynomial:
    """Minus the feedback at `level`: the sum of det(−A) over every set of that many variables."""
    terms = []
    for some in combinations(sorted(variables), level):
        limitation = tuple((factors.divisors[i], 1) for i in some if i in factors.divisors)
        terms += [(times(x, limitation), sign) for x, sign in factors.feedback(frozenset(some))]
    return _collected(terms)


def _cross(a: Polynomial, b: Polynomial, c: Polynomial, d: Polynomial) -> Polynomial:
    """a b − c d."""
    return _collected(
        (times(x, y), sign * first[x] * second[y])
        for first, second, sign in ((a, b, 1), (c, d, -1))
        for x in first
        for y in second
    )


def _collected(terms: Iterable[tuple[Product, float]]) -> Polynomial:
    total: defaultdict[Product, float] = defaultdict(float)
    for product, coefficient in terms:
        total[product] += coefficient
    return {product: coefficient for product, coefficient in total.items() if coefficient}
