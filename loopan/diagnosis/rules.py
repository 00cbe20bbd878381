"""Rules as a reader gets them: rounded, written out, and scored on fresh draws."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from loopan.diagnosis.draws import Core, Stream
from loopan.diagnosis.fitting import Inequality
from loopan.diagnosis.results import Accuracy, Rule, Term
from loopan.diagnosis.rule_search import find_rules
from loopan.diagnosis.terms import Factors
from loopan.sampling.shares import Share
from loopan.symbolic.pushes import Cycle

FEWEST_OF_A_KIND = 30

_OF_EACH_KIND = 5000
_MOST_DRAWS = 1_000_000
_SEARCH_EFFORT = 3e9
_SCORE_EFFORT = 1.5e9


class NoRulesError(Exception):
    """Rules cannot be given. The message says why."""


def rules_for(core: Core, blamed: Sequence[Cycle], share: Share) -> tuple[list[Rule], Accuracy]:
    """The rules, and their accuracy. `share` is the stable share, as far as it is known."""
    rarer = "stable" if share.share < 0.5 else "unstable"
    too_few = NoRulesError(f"Too few draws are {rarer} to learn what sets them apart.")
    most = core.affordable(_SEARCH_EFFORT, _MOST_DRAWS)
    if not share.count or min(share.high, 1 - share.low) * most < FEWEST_OF_A_KIND:
        raise too_few
    stable, unstable = core.gather(Stream.RULE_SEARCH, _OF_EACH_KIND, _OF_EACH_KIND, most)
    if min(len(stable), len(unstable)) < FEWEST_OF_A_KIND:
        raise too_few
    factors, draws = Factors(core, blamed), np.vstack([stable, unstable])
    found = find_rules(factors, draws, np.arange(len(draws)) < len(stable))
    if not found:
        raise NoRulesError("No short rule in the strengths tells stable draws from unstable ones.")

    most = core.affordable(_SCORE_EFFORT, _MOST_DRAWS)
    fresh = core.gather(Stream.RULE_SCORE, _OF_EACH_KIND, _OF_EACH_KIND, most)
    if not all(map(len, fresh)):
        raise too_few
    when_stable, when_unstable = (
        np.array([rule.at(logs).margin > 0 for rule in found]) for logs in map(factors.logs, fresh)
    )
    rules = [
        _in_names(factors, rule, _share(met), _share(~held))
        for rule, met, held in zip(found, when_stable, when_unstable, strict=True)
    ]
    rules.sort(key=lambda rule: -rule.broken_when_unstable.count)
    return rules, Accuracy(_share(when_stable.all(axis=0)), _share(~when_unstable.all(axis=0)))


def _share(flags: ArrayLike) -> Share:
    return Share(int(np.count_nonzero(flags)), int(np.size(flags)))


def _in_names(factors: Factors, rule: Inequality, met: Share, broken: Share) -> Rule:
    """Terms are ordered by the part of their side that they make up where the rule is tight."""
    names = factors.core.model.nodes
    tightness = np.exp(-np.abs(rule.margin))
    parts = rule.parts @ tightness / tightness.sum()
    sides: dict[int, list[Term]] = {-1: [], 1: []}
    sway: defaultdict[tuple[str, ...], float] = defaultdict(float)
    for k in np.argsort(-parts, kind="stable"):
        powers = {tuple(names[i] for i in factors.loops[f]): power for f, power in rule.products[k]}
        sides[int(rule.sides[k])].append(Term(float(rule.weights[k]), powers))
        for loop, power in powers.items():
            sway[loop] += float(rule.sides[k] * power * parts[k])
    expression = _expression(factors, rule)
    return Rule(tuple(sides[-1]), tuple(sides[1]), expression, dict(sway), met, broken)


def _expression(factors: Factors, rule: Inequality) -> str:
    """The greater side less the lesser, multiplied through by the self-effects that divide it."""
    core, labels = factors.core, factors.core.model.labels
    powers = np.zeros((len(rule.products), len(core.links)), int)
    for row, product in zip(powers, rule.products, strict=True):
        for k, power in product:
            row += power * factors.powers[k].astype(int)
    powers -= np.minimum(powers.min(axis=0), 0)
    symbols = [f"a_{labels[i]}_{labels[j]}" for i, j in core.ends]
    terms = []
    for k in np.argsort(-rule.sides, kind="stable"):
        parts = [x if n == 1 else f"{x}**{n}" for x, n in zip(symbols, powers[k], strict=True) if n]
        if rule.weights[k] != 1 or not parts:
            parts.insert(0, f"{rule.weights[k]:g}")
        terms.append(f"{'+' if rule.sides[k] > 0 else '-'} {'*'.join(parts)}")
    return " ".join(terms).removeprefix("+ ")
