"""The steps of a diagnosis."""

from dataclasses import replace
from typing import Unpack

from threadpoolctl import threadpool_limits

from loopan import criteria
from loopan.diagnosis.blame import Blame, blame
from loopan.diagnosis.draws import Core, Stream
from loopan.diagnosis.remedies import remedies_for
from loopan.diagnosis.results import Diagnosis, Mode, loop_sign
from loopan.errors import LimitError, whole_number
from loopan.loading import ModelLike, load_directed
from loopan.model import Model
from loopan.parameters import option
from loopan.sampling.options import StrengthOptions, spelt_out
from loopan.sampling.plan import DRAWS, with_io
from loopan.sampling.shares import Share
from loopan.sampling.tally import checked_draws

LARGEST_BLOCK = 150

_MOST_MODES = 20
_DRAWS_PER_BLAMED = 3
_BLAME_EFFORT = 1e9


@spelt_out
def diagnose(
    model: ModelLike,
    *,
    draws: int | None = None,
    seed: int = 0,
    io: bool = False,
    rules: bool = True,
    remedies: bool = True,
    **options: Unpack[StrengthOptions],
) -> Diagnosis:
    """Say how often a model is stable, which loops are to blame, and what would help.

    Parameters
    ----------
    model : ModelLike
        Anything that `load` takes. At most 150 variables may be joined by loops in one block.
    draws : int, optional
        How many random sets of strengths give the stable share: 10,000 by default. They are
        the draws that `simulate` makes. The other steps make their own.
    seed, io, distribution, keep_strengths, uncertain, order
        As in `simulate`.
    rules : bool
        Search for up to five short inequalities that tell stable draws from unstable ones.
    remedies : bool
        Search for the links best removed and the self-limitation best strengthened. Without
        rules and remedies, a diagnosis takes a fraction of a second.

    Returns
    -------
    Diagnosis
        Estimates, each from draws that played no part in choosing what it describes.

    References
    ----------
    Kampmann and Oliva (2006), System Dynamics Review 22: 141–162, for the effect of a loop on an
    eigenvalue; Mason (1956), Proceedings of the IRE 44: 920–926, for loop gains.

    Examples
    --------
    >>> from loopan import load
    >>> result = diagnose(load("grass *-> hare; grass *-* moss", self_limit=True))
    >>> result.modes[0].loop, str(result.modes[0].kind)
    (('grass', 'moss'), 'runaway')
    >>> len(result.remedies[0].remove), result.remedies[0].stable.share
    (1, 1.0)
    """
    draws = DRAWS if draws is None else checked_draws(draws)
    seed = whole_number(seed, option("seed"), 0)
    model = load_directed(model)
    core = Core(with_io(model) if io else model, seed, **options)
    if (largest := max(map(len, core.blocks), default=0)) > LARGEST_BLOCK:
        raise LimitError(
            f"loops join {largest} variables in one block, past the limit of {LARGEST_BLOCK} for "
            "a diagnosis; group similar species, or take the stable share from simulate"
        )
    with threadpool_limits(1, "blas"):  # on matrices this small, threads only wait for each other
        return _diagnosed(core, draws, rules, remedies)


def _diagnosed(core: Core, draws: int, rules: bool, remedies: bool) -> Diagnosis:
    stable = Share(sum(int(core.stable(x).sum()) for x in core.as_simulated(draws)), draws)
    notes = (*core.model.notes, *core.prior.notes())
    result = Diagnosis(
        core.model, core.seed, core.prior.distribution, stable, notes, _proof(core, stable)
    )
    if stable.count == stable.total:
        return result
    blamed = _blamed(core, draws)
    growing, swinging = blamed.counts.total(), blamed.oscillations.total()
    result = replace(
        result,
        modes=_modes(core.model, blamed),
        runaway=Share(growing - swinging, blamed.draws),
        oscillation=Share(swinging, blamed.draws),
        neutral=Share(blamed.draws - growing, blamed.draws),
    )
    if rules and not stable.count:
        result = replace(result, omitted={"rules": "With no stable draw, no rule can be learnt."})
    elif rules:
        result = _with_rules(result, core, blamed)
    if remedies:
        result = replace(result, **remedies_for(core, blamed.push, draws)._asdict())
        if not result.remedies:
            why = "No removal of one, two or three links was found to help."
            result = replace(result, omitted={**result.omitted, "remedies": why})
    return result


def _proof(core: Core, stable: Share) -> str:
    """Why all draws are stable or none is, if the signs alone show it."""
    in_doubt = any(x.sign is None or x in core.sometimes_absent for x in core.links)
    if 0 < stable.count < stable.total or in_doubt:
        return ""
    own = [x for x in core.model.links if x.source == x.target]
    own = [x for x in own if core.model.index(x.source) in core.limited]
    known = criteria.certainty(core.model.replace(links=[*core.links, *own]))
    expected = criteria.Status.SIGN_STABLE if stable.count else criteria.Status.NEVER_STABLE
    return f"{known.reason} {known.advice}".strip() if known.status == expected else ""


def _blamed(core: Core, draws: int) -> Blame:
    """Blame about a third as many unstable draws as `draws`, as far as they can be found."""
    eigenvalue_cost = sum(20 * len(block) ** 3 + 200 * len(block) ** 2 for block in core.blocks)
    wanted = min(draws // _DRAWS_PER_BLAMED, int(_BLAME_EFFORT / eigenvalue_cost))
    most = max(draws, core.affordable(_BLAME_EFFORT * draws / DRAWS / 4, 30 * draws))
    _, unstable = core.gather(Stream.BLAME, 0, max(wanted, 60), most)
    return blame(core, unstable)


def _modes(model: Model, blamed: Blame) -> tuple[Mode, ...]:
    modes = []
    for cycle, count in blamed.counts.most_common(_MOST_MODES):
        loop, swings = tuple(model.nodes[i] for i in cycle), blamed.oscillations[cycle]
        shares = Share(count - swings, blamed.draws), Share(swings, blamed.draws)
        modes.append(Mode(loop, loop_sign(model, loop), *shares))
    return tuple(modes)


def _with_rules(result: Diagnosis, core: Core, blamed: Blame) -> Diagnosis:
    from loopan.diagnosis.rules import NoRulesError, rules_for  # loads networkx

    try:
        rules, accuracy = rules_for(
            core, [x for x, _ in blamed.counts.most_common()], result.stable
        )
    except NoRulesError as why:
        return replace(result, omitted={"rules": str(why)})
    return replace(result, rules=tuple(rules), accuracy=accuracy)
