"""The search for a few short inequalities that all hold in stable draws, and in few others.

Each rule starts as the draft that best mends the errors of the others. Terms are then added,
dropped and exchanged, so long as every one earns its place. This is forward and backward stepwise
selection: Hastie, Tibshirani and Friedman (2009), The Elements of Statistical Learning, 3.3.
Where the drafts do about as well as they stand, they are kept, for they need no fitted weights.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from loopan.diagnosis.drafts import drafts
from loopan.diagnosis.fitting import Inequality, Target
from loopan.diagnosis.screening import promising_terms
from loopan.diagnosis.terms import MOST_TERMS, Factors, Product
from loopan.sampling.arrays import Flags, Floats

MOST_RULES = 5

_SHARPNESS = (5.0, 8.0)
"""How steep the smoothed step is in each pass. A gentle one sees further; a steep one is truer."""
_FINAL_SHARPNESS = (14.0, 20.0)
_WORTH_A_RULE = 0.001
_WORTH_FITTING = 0.003
_WORTH_A_TERM = 0.0002
_FURTHER_FACTOR = 0.5
_TIE_BREAK = 1e-6
_SHIFTS = np.array([-2.5, -1.5, -0.7, 0, 0.7, 1.5])
_SHORTLIST = 6
_DRAFT_DRAWS = 1200
_TERMS_ON_TRIAL = 2
_ALWAYS = np.array(np.inf)
"""The margin of a rule that always holds, which is no rule at all."""


def find_rules(factors: Factors, draws: Floats, stable: Flags) -> list[Inequality]:
    """At most `MOST_RULES` rules for `draws`, which must be of both kinds."""
    search = _Search(factors, draws, stable)
    plain = search.plain_rules()
    if not search.errors(plain):
        return plain
    search.redraft()
    for sharpness in _SHARPNESS:
        search.sharpness = sharpness
        search.redraft()
        search.lengthen()
    for sharpness in _FINAL_SHARPNESS:
        search.sharpness = sharpness
        search.refit()
    for r in range(len(search.rules)):
        search.rules[r] = _cancelled(factors, search.rules[r], search.logs)
        search.rules[r] = search.rounded(r)
    fitted = search.needed(search.rules)
    return fitted if search.errors(fitted) + _WORTH_FITTING < search.errors(plain) else plain


def _length(rule: Inequality) -> float:
    """The terms of a rule, and a little more for each factor beyond a term's first."""
    return sum(map(_term_length, rule.products))


@lru_cache(maxsize=4096)
def _term_length(product: Product) -> float:
    return 1 + _FURTHER_FACTOR * max(sum(abs(power) for _, power in product) - 1, 0)


def _balanced(stable: Flags) -> Floats:
    return np.where(stable, 0.5 / stable.sum(), 0.5 / (~stable).sum())


class _Search:
    """The rules so far. Their cost is their loss, and a price for each term."""

    def __init__(self, factors: Factors, draws: Floats, stable: Flags) -> None:
        self.factors, self.logs, self.stable = factors, factors.logs(draws), stable
        self.importance = _balanced(stable)
        self.price = max(_WORTH_A_TERM, 1.5 * float(np.square(self.importance).sum()))
        """What a term must take from the loss. With few draws, chance alone takes more."""
        self.sharpness = _SHARPNESS[0]
        self.rules: list[Inequality] = []
        self._few = np.concatenate([np.flatnonzero(x)[:_DRAFT_DRAWS] for x in (stable, ~stable)])
        logs = self.logs[:, self._few]
        shortened = (_shortened(Inequality.of(draft, logs)) for draft in drafts(factors))
        self._drafts = [_cancelled(factors, draft, logs) for draft in shortened]
        self._draft_margins = np.array([draft.margin for draft in self._drafts], np.float32)

    def errors(self, rules: list[Inequality]) -> float:
        """One less the balanced accuracy of `rules`."""
        predicted = np.all([rule.margin > 0 for rule in rules], axis=0)
        return float((predicted != self.stable) @ self.importance)

    def needed(self, rules: list[Inequality]) -> list[Inequality]:
        """`rules` without those whose work the others do. The longest are tried first."""
        for rule in sorted(rules, key=_length, reverse=True):
            others = [x for x in rules if x is not rule]
            if self.errors(others) < self.errors(rules) + _WORTH_A_RULE:
                rules = others
        return rules

    def plain_rules(self) -> list[Inequality]:
        """The best drafts as they stand, chosen one by one. For a small model they are exact."""
        stable, holds = self.stable[self._few], self._draft_margins > 0
        lengths = np.array([_length(draft) for draft in self._drafts])
        rules: list[Inequality] = []
        predicted = np.ones_like(stable)
        for _ in range(min(MOST_RULES, len(holds))):
            errors = ((holds & predicted) != stable) @ _balanced(stable)
            best = (errors + _TIE_BREAK * lengths).argmin()
            predicted &= holds[best]
            rules.append(self._drafts[best].at(self.logs))
        return self.needed(rules)

    def target(self, r: int) -> Target:
        """What rule `r` must fit, given the others."""
        target = Target(self.stable, self.importance, np.ones(len(self.stable)), self.sharpness)
        for other in self.rules[:r] + self.rules[r + 1 :]:
            target.others[:] *= target.holds(other.margin)
        return target

    def cost(self, target: Target, rule: Inequality) -> float:
        return float(target.loss(rule.margin)) + self.price * _length(rule)

    def refit(self) -> None:
        for r, rule in enumerate(self.rules):
            self.rules[r] = self.target(r).fit(rule, 3)

    def redraft(self) -> None:
        """Start each rule afresh, or for the first time, if that lowers the cost."""
        for r in range(MOST_RULES):
            if r <= len(self.rules) and self._drafts:
                self._redraft(r)
                self.refit()

    def _redraft(self, r: int) -> None:
        target = self.target(r)
        fitted = [target.fit(draft, 4) for draft in self._promising_drafts(target)]
        rule = self._pruned(target, min(fitted, key=lambda x: self.cost(target, x)))
        for _ in range(_TERMS_ON_TRIAL):
            rule = self._longer(target, rule)
        new = r == len(self.rules)
        before = target.loss(_ALWAYS) if new else self.cost(target, self.rules[r])
        if self.cost(target, rule) < before:
            self.rules[r : r + 1] = [rule]

    def _promising_drafts(self, target: Target) -> list[Inequality]:
        stable = self.stable[self._few]
        few = Target(stable, _balanced(stable), target.others[self._few], self.sharpness)
        losses = np.array([few.loss(self._draft_margins - x) for x in _SHIFTS.tolist()])
        prices = self.price * np.array([_length(draft) for draft in self._drafts])
        best = np.argsort(losses.min(axis=0) + prices, kind="stable")[:_SHORTLIST]
        shifts = _SHIFTS[losses.argmin(axis=0)]
        return [self._drafts[d].at(self.logs).stricter(shifts[d]) for d in best]

    def lengthen(self) -> None:
        """Add terms to the rules in turn, or exchange them, while that lowers the cost."""
        growing = list(range(len(self.rules)))
        for _ in range(MOST_TERMS):
            growing = [r for r in growing if self._lengthen(r)]

    def _lengthen(self, r: int) -> bool:
        target = self.target(r)
        rule = target.fit(self.rules[r], 1)
        self.rules[r] = self._longer(target, rule)
        return self.rules[r] is not rule

    def _longer(self, target: Target, rule: Inequality) -> Inequality:
        terms = promising_terms(self.factors, self.logs, target, rule)
        fitted = [target.fit(rule.plus(term), 2) for term in terms]
        longer = min(fitted, key=lambda x: self.cost(target, x), default=rule)
        longer = self._pruned(target, target.fit(longer, 2))
        saved = self.cost(target, rule) - self.cost(target, longer)
        return longer if saved > self.price / 4 else rule

    def _pruned(self, target: Target, rule: Inequality) -> Inequality:
        """`rule` without the terms that do not earn their place, or for which it has no room."""
        while len(rule.products) > 2:
            spare = [k for k, side in enumerate(rule.sides) if (rule.sides == side).sum() > 1]
            shorter = min(map(rule.without, spare), key=lambda x: self.cost(target, x))
            shorter = target.fit(shorter, 2)
            fits = len(rule.products) <= MOST_TERMS
            if fits and self.cost(target, shorter) > self.cost(target, rule):
                break
            rule = shorter
        return rule

    def rounded(self, r: int) -> Inequality:
        """Rule `r` with the plainest weights that do about as well: 1, or one digit, or two."""
        target, rule = self.target(r), self.rules[r]
        allowed = self.cost(target, rule) + self.price
        if self.cost(target, plain := rule.weighted(np.ones_like(rule.weights))) <= allowed:
            return plain
        unit = min(np.flatnonzero(rule.sides > 0), key=lambda k: len(rule.products[k]))
        rule = rule.weighted(np.array([_digits(x, 2) for x in rule.weights / rule.weights[unit]]))
        for k, weight in enumerate(rule.weights):
            most = min(allowed, self.cost(target, rule) + self.price / 3)
            others = np.arange(len(rule.weights)) != k
            trials = (
                rule.weighted(np.where(others, rule.weights, x)) for x in (1, _digits(weight, 1))
            )
            rule = next((x for x in trials if self.cost(target, x) <= most), rule)
        return rule


def _shortened(draft: Inequality) -> Inequality:
    """`draft` with only its weightiest terms, and at least one on each side."""
    order = np.argsort(-draft.parts.mean(axis=1), kind="stable").tolist()
    firsts = [next(k for k in order if draft.sides[k] == side) for side in (1, -1)]
    return draft.only(list(dict.fromkeys(firsts + order))[:MOST_TERMS])


def _cancelled(factors: Factors, rule: Inequality, logs: Floats) -> Inequality:
    """The same rule with fewer factors."""
    products = tuple(factors.cancelled(rule.products))
    return rule if products == rule.products else replace(rule, products=products).at(logs)


def _digits(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
