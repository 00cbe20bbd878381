"""Inducible defences in food chains, and the claims made of them.

Ramos-Jiliberto and Garay-Narváez (2007), Ecological Complexity 4: 58–70. Only its abstract and
methods were available, so the chains are built by the rules of the authors' 2009 paper.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product

from loopan import response, sampling
from loopan.criteria import Status
from loopan.model import Cue, FoodWeb, Model, compile_web
from loopan.model.web import TIMINGS
from loopan.result import Result
from loopan.sampling.shares import difference

LENGTHS = (2, 3, 4)
READINGS = tuple(product(TIMINGS, ("basal", "all")))
"""What the available text leaves open: the timing, and which species limit themselves."""

_NOTES = (
    "The paper's digraphs were not available. These follow the rules of Garay-Narváez and "
    "Ramos-Jiliberto (2009), who credit the cue variable of a delayed defence to it.",
    "A basal species eats nothing, so its defence has no feeding cost.",
)


@dataclass(frozen=True)
class Chain:
    """A chain x1, x2, … whose species at level `defended` resists the one above it."""

    timing: str
    self_limited: str
    length: int
    defended: int
    cost: bool
    """Whether the defended species also feeds less."""
    comparison: response.Comparison
    """From the undefended chain to this one."""
    stable: sampling.Share
    """An estimate, at strengths uniform on (0, 1)."""

    @property
    def model(self) -> Model:
        """The signed digraph."""
        return self.comparison.stability[1].model

    @property
    def verdict(self) -> str:
        """The rule-of-thumb verdict."""
        return self.comparison.stability[1].verdict

    @property
    def status(self) -> str:
        """What is certain about its stability."""
        return self.comparison.stability[1].status


@dataclass(frozen=True)
class Claim:
    """One claim of the abstract in one reading: what it `predicts`, and what the cases show."""

    name: str
    timing: str
    self_limited: str
    predicts: str
    outcomes: dict[str, int]

    @property
    def support(self) -> tuple[int, int]:
        """How many cases agree with the claim, and how many there are."""
        return self.outcomes.get(self.predicts, 0), sum(self.outcomes.values())

    @property
    def finding(self) -> str:
        """Whether all cases agree with the claim, over half, some, or none."""
        agree, cases = self.support
        if not cases:
            return "cannot be checked"
        if agree in (0, cases):
            return "holds" if agree else "fails"
        return "mostly holds" if 2 * agree > cases else "sometimes holds"


@dataclass(frozen=True, repr=False)
class Chains(Result):
    """Every defended chain, and the abstract's claims put to them."""

    chains: tuple[Chain, ...]
    claims: tuple[Claim, ...]
    draws: int
    seed: int
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"<Chains: {len(self.chains)} chains, {len(self.claims)} findings>"


def chains(*, draws: int = 100_000, seed: int = 0) -> Chains:
    """Defend each level of chains of two to four, with and without a feeding cost.

    Each is compared with the undefended chain and simulated at `draws` random strengths, in four
    readings: delayed or instantaneous, with the basal species or all species self-limited.

    Parameters
    ----------
    draws : int
        How many random sets of strengths to try on each chain.
    seed : int
        Fixes the random numbers.

    Returns
    -------
    Chains
        The ``chains``, and how the ``claims`` of the paper's abstract fare on them.

    References
    ----------
    Ramos-Jiliberto and Garay-Narváez (2007), Ecological Complexity,
    doi:10.1016/j.ecocom.2007.03.001.

    Examples
    --------
    >>> study = chains(draws=1000)
    >>> [chain.verdict for chain in study.chains if chain.length == 2]
    ['U_i', 'S', 'S', 'S']
    """
    built = {reading: list(_defended(*reading, draws, seed)) for reading in READINGS}
    claims = (
        Claim(name, *reading, predicts, dict(Counter(cases(built[reading])).most_common()))
        for name, (predicts, cases) in _CLAIMS.items()
        for reading in READINGS
    )
    every = (chain for reading in READINGS for chain in built[reading])
    return Chains(tuple(every), tuple(claims), draws, seed, _NOTES)


def _defended(timing: str, self_limited: str, draws: int, seed: int) -> Iterator[Chain]:
    for length in LENGTHS:
        species = [f"x{level}" for level in range(1, length + 1)]
        eats = list(zip(species[1:], species, strict=False))
        limited = species if self_limited == "all" else None
        plain = FoodWeb(eats, self_limited=limited)
        for level, (predator, prey) in enumerate(eats, 1):
            for cost in (False, True) if level > 1 else (False,):
                cue = Cue(predator, prey, suppresses=[eats[level - 2]] if cost else [])
                model = compile_web(FoodWeb(eats, [cue], timing=timing, self_limited=limited))
                share = sampling.stable_share(model.matrix, draws, seed)
                change = response.compare(plain, model)
                yield Chain(timing, self_limited, length, level, cost, change, share)


Cases = Callable[[Sequence[Chain]], Iterable[str]]


def _stability(chains: Sequence[Chain]) -> Iterator[str]:
    """An undefended chain is sign stable, so any unstable strengths are the defence's doing."""
    return (x.status if x.status == Status.SIGN_STABLE else "can be unstable" for x in chains)


def _levels(chains: Sequence[Chain]) -> Iterator[tuple[Chain, Chain]]:
    """The pairs that differ only in the defended level, the lower first."""
    return ((a, b) for a, b in combinations(chains, 2) if (a.length, a.cost) == (b.length, b.cost))


def _lower_by_verdict(chains: Sequence[Chain]) -> Iterator[str]:
    for pair in _levels(chains):
        lower, higher = (x.verdict == "S" for x in pair)
        yield "alike" if lower == higher else "lower is worse" if higher else "higher is worse"


def _lower_by_simulation(chains: Sequence[Chain]) -> Iterator[str]:
    for lower, higher in _levels(chains):
        _, least, most = difference(lower.stable, higher.stable)
        yield "lower is worse" if most < 0 else "higher is worse" if least > 0 else "alike"


def _modified(comparison: response.Comparison) -> str:
    return "modified" if any(x.kind != "unchanged" for x in comparison.changes) else "unchanged"


def _by_defence(chains: Sequence[Chain]) -> Iterator[str]:
    return (_modified(x.comparison) for x in chains if not x.cost)


def _by_cost(chains: Sequence[Chain]) -> Iterator[str]:
    for free, costly in combinations(chains, 2):
        if (free.length, free.defended) == (costly.length, costly.defended):
            yield _modified(response.compare(free.model, costly.model))


def _responses(chosen: Callable[[int, int], bool]) -> Cases:
    """The changes in the predictions whose pressed and affected levels are `chosen`."""

    def cases(chains: Sequence[Chain]) -> Iterator[str]:
        for chain in chains:
            for change in chain.comparison.changes:
                levels = (chain.model.index(x) + 1 for x in (change.pressed, change.affected))
                if chosen(*levels):
                    yield change.kind

    return cases


_CLAIMS: dict[str, tuple[str, Cases]] = {
    "destabilises": ("can be unstable", _stability),
    "lower levels by verdict": ("lower is worse", _lower_by_verdict),
    "lower levels by simulation": ("lower is worse", _lower_by_simulation),
    "defence modifies": ("modified", _by_defence),
    "cost modifies": ("modified", _by_cost),
    "direct": ("reinforced", _responses(lambda pressed, affected: abs(pressed - affected) == 1)),
    "top-down": ("weakened", _responses(lambda pressed, affected: pressed - affected > 1)),
    "from basal": (
        "unchanged",
        _responses(lambda pressed, affected: pressed == 1 and affected > 2),
    ),
    "conditions": ("", lambda chains: ()),
    "parameter space": ("", lambda chains: ()),
}
