"""Many small models at once: their matrices and their verdicts, as arrays over the models.

The tests hold these against `compile_web` and `criteria.stability`, which define them.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from loopan.criteria import levels
from loopan.studies.census.webs import ENDS
from loopan.studies.contrasts import Design

Array = NDArray[Any]

VERDICTS = ("S", "U_i", "U_ii", "U_i,ii")
"""By code: 1 for failing criterion i, plus 2 for failing criterion ii."""

PREDATOR, PREY = np.array(ENDS).T

_SAFE_COUNT = 2.0**62


def matrices(species: int, placements: Array, timing: str) -> Array:
    """The community matrix of each row of `placements`; a delayed model's cue comes last."""
    web, defence, side, change = placements.T
    cue = _Cue([defence], [(side, change)])
    return _community(species, web, [cue], timing)


def designed(species: int, rows: Array, design: Design, timing: str) -> tuple[Array, Array]:
    """The matrices of `design` on `rows` of a web and some links, and which have known signs.

    A sign is unknown where two side effects oppose each other, so that their order matters.
    """
    web, *links = rows.T

    def built(order: int) -> Array:
        cues = []
        for role in design:
            sides = [(links[i], -1) for i in role.suppresses]
            sides += [(links[i], +1) for i in role.enhances]
            cues.append(_Cue([links[i] for i in role.defends], sides[::order]))
        return _community(species, web, cues, timing)

    stack = built(+1)
    if all(len(role.suppresses + role.enhances) < 2 for role in design):
        return stack, np.ones(len(stack), bool)
    return stack, (stack == built(-1)).all(axis=(1, 2))


class _Cue(NamedTuple):
    """For each model: the defended links, and the other links with their changes."""

    defences: Sequence[Array]
    sides: Sequence[tuple[Array, Any]]


def _community(species: int, web: Array, cues: Sequence[_Cue], timing: str) -> Array:
    """Effects are written from the lowest precedence to the highest, each over the ones before."""
    delayed = timing == "delayed"
    size = species + delayed * len(cues)
    result, each = np.zeros((len(web), size, size), np.int8), np.arange(len(web))
    for variable, cue in enumerate(cues, species):
        releasers = [PREDATOR[link] for link in cue.defences]
        for source in [variable] if delayed else releasers:
            for link, change in (*cue.sides, *((link, -1) for link in cue.defences)):
                result[each, PREY[link], source] = -change
                result[each, PREDATOR[link], source] = change
        if delayed:
            result[:, variable, variable] = -1
            for releaser in releasers:
                result[each, variable, releaser] = 1
    basal = np.ones((len(web), species), bool)
    for bit, (predator, prey) in enumerate(ENDS[: species * (species - 1) // 2]):
        eats = web >> bit & 1 == 1
        result[eats, predator, prey], result[eats, prey, predator] = 1, -1
        basal[eats, predator] = False
    for i in range(species):
        result[basal[:, i], i, i] = -1
    return result


class Judged(NamedTuple):
    """For each model: its verdict's code, and how far it is from the two thresholds."""

    verdict: Array
    weight: Array
    """The largest wF_k; NaN where a level has no term."""
    ratio: Array
    """The least wΔ_k over the reference's, at levels 2 … n − 1; NaN where `weight` is."""


def judge(stack: Array) -> Judged:
    """Judge a stack of sign matrices of at most nine variables, in exact integers."""
    size = stack.shape[1]
    entries = np.ascontiguousarray(stack.transpose(1, 2, 0), np.int32)
    coefficients, counts = _polynomial(-entries, sign=-1), _polynomial(abs(entries), sign=1)
    complete = (counts > 0).all(axis=0)
    first = complete & (2 * coefficients >= counts).all(axis=0)
    weight = np.where(complete, (-coefficients / np.maximum(counts, 1)).max(axis=0), np.nan)

    second, ratio = np.empty(len(stack), bool), np.empty(len(stack))
    long = _leading(counts.astype(float), sign=1).max(axis=0) > _SAFE_COUNT
    for chosen, kind in (~long, np.int64), (long, object):
        if chosen.any():
            nets = _leading(coefficients[:, chosen].astype(kind), sign=-1)
            terms = _leading(counts[:, chosen].astype(kind), sign=1)
            second[chosen], ratio[chosen] = _against_reference(nets, terms)
    second &= counts[size] > 0
    return Judged(~first + 2 * ~second, weight, np.where(complete, ratio, np.nan))


def _against_reference(nets: Array, terms: Array) -> tuple[Array, Array]:
    chain = levels.determinants(levels.chain_feedback(len(nets)))
    passes, ratio = terms[-1] > 0, np.full(nets.shape[1], np.inf)
    for k in range(2, len(nets)):
        net, count = chain[k - 1].net, chain[k - 1].bounds[0]
        passes &= (terms[k] > 0) & (nets[k] >= -(-terms[k] // count) * net)
        weights = (nets[k] / np.maximum(terms[k], 1)).astype(float)
        ratio = np.minimum(ratio, weights * count / net)
    return passes, ratio


def _polynomial(entries: Array, sign: int) -> Array:
    """The coefficients of det(λI + A) if `sign` is −1, or of the permanent if it is 1.

    Rows are expanded in turn, with one polynomial for each set of columns used so far.
    """
    size, _, models = entries.shape
    table = {0: np.ones((1, models), np.int32)}
    for i in range(size):
        following: dict[int, Array] = {}
        columns = [j for j in range(size) if i == j or entries[i, j].any()]
        for used, polynomial in table.items():
            signed = polynomial, sign * polynomial
            for j in columns:
                if not used >> j & 1:
                    state, term = used | 1 << j, signed[(used >> j).bit_count() % 2]
                    if state not in following:
                        following[state] = np.zeros((i + 2, models), np.int32)
                    following[state][1:] += entries[i, j] * term
                    if i == j:
                        following[state][:-1] += term
        table = following
    return table[(1 << size) - 1]


def _leading(coefficients: Array, sign: int) -> Array:
    """Minors 0 … n − 1 of the Hurwitz matrix: determinants if `sign` is −1, permanents if 1."""
    size = len(coefficients) - 1
    table = {0: coefficients[0]}
    minors = [coefficients[0]]
    for i in range(size - 1):
        following: dict[int, Array] = {}
        for used, value in table.items():
            for j in range(size - 1):
                if not used >> j & 1 and 0 <= (k := 2 * j - i + 1) <= size:
                    term = sign ** (used >> j).bit_count() * coefficients[k] * value
                    following[used | 1 << j] = following.get(used | 1 << j, 0) + term
        table = following
        minors.append(table[(2 << i) - 1])
    return np.array(minors, coefficients.dtype)
