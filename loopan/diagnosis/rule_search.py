"""The search for a few short inequalities that all hold in stable draws, and in few others.

Rules are added one at a time, each starting from the best of `Factors.drafts`. Terms are then
added to each in turn, and dropped again, so long as every one earns its place. This is forward
and backward stepwise selection: Hastie, Tibshirani and Friedman (2009), The Elements of
Statistical Learning, section 3.3.
"""

from collections.abc import Iterator

import numpy as np

from loopan.diagnosis.fitting import Inequality, Target, log_of
from loopan.diagnosis.terms import MOST_TERMS, Factors, times
from loopan.sampling.arrays import Flags, Floats

MOST_RULES = 5

_SHARPNESS = 4
_FINAL_SHARPNESS = 12.0
_WORTH_A_TERM = 0.0003
_SHIFTS = np.array([-2.5, -1.5, -0.7, 0, 0.7, 1.5])
_SCREENED_DRAWS = 1600
_SHORTLIST = 4


def find_rules(factors: Factors, draws: Floats, stable: Flags) -> list[Inequality]:
    """At most `MOST_RULES` rules for `draws`, which must be of both kinds."""
    search = _Search(factors, draws, stable)
    while len(search.rules) < MOST_RULES and search.add_rule():
        for _ in range(3):
            search.add_term(len(search.rules) - 1)
        search.refit()
    growing = list(range(len(search.rules)))
    for _ in range(MOST_TERMS):
        growing = [r for r in growing if search.add_term(r)]
    search.sharpness = _FINAL_SHARPNESS
    search.refit()
    search.refit()
    for r in range(len(search.rules)):
        search.round_weights(r)
    return search.rules


class _Search:
    def __init__(self, factors: Factors, draws: Floats, stable: Flags) -> None:
        self.factors, self.logs, self.stable = factors, factors.logs(draws), stable
        self.importance = np.where(stable, 0.5 / stable.sum(), 0.5 / (~stable).sum())
        self.price = max(_WORTH_A_TERM, 1.5 * np.square(self.importance).sum())
        """What a term must take from the loss. With few draws, chance alone takes more."""
        self.sharpness = _SHARPNESS
        self.rules: list[Inequality] = []
        self.drafts = list(factors.drafts())
        self.draft_margins = np.array(
            [Inequality.of(draft, self.logs).margin for draft in self.drafts], np.float32
        )

    def target(self, r: int) -> Target:
        """What rule `r` must fit, given the others."""
        target = Target(self.stable, self.importance, np.ones(len(self.stable)), self.sharpness)
        for other in self.rules[:r] + self.rules[r + 1 :]:
            target.others[:] *= target.holds(other.margin)
        return target

    def refit(self) -> None:
        for r, rule in enumerate(self.rules):
            self.rules[r] = self.target(r).fit(rule, 3)[1]

    def add_rule(self) -> bool:
        if not self.drafts:
            return False
        target = self.target(len(self.rules))
        losses = np.array([target.loss(self.draft_margins - np.float32(x)) for x in _SHIFTS])
        prices = self.price * np.array([len(draft) for draft in self.drafts])
        fitted = []
        for d in np.argsort(losses.min(axis=0) + prices)[:_SHORTLIST]:
            rule = Inequality.of(self.drafts[d], self.logs)
            fitted.append(target.fit(rule.stricter(_SHIFTS[losses[:, d].argmin()]), 4))
        loss, rule = min(fitted, key=lambda x: x[0] + self.price * len(x[1].products))
        if loss + self.price > target.loss(np.array(np.inf)):
            return False
        self.rules.append(self._pruned(target, rule))
        return True

    def add_term(self, r: int) -> bool:
        target = self.target(r)
        before, rule = target.fit(self.rules[r], 1)
        fitted = [target.fit(rule.plus(term), 3) for term in self._promising(target, rule)]
        loss, longer = min(fitted, key=lambda x: x[0], default=(before, rule))
        if loss + self.price > before:
            return False
        longer = self._pruned(target, longer)
        if target.loss(longer.margin) + self.price / 4 > before:
            return False
        self.rules[r] = longer
        return True

    def round_weights(self, r: int) -> None:
        """Give rule `r` the plainest weights that do about as well: 1, or one digit, or two."""
        target, rule = self.target(r), self.rules[r]
        allowed = target.loss(rule.margin) + self.price
        plain = rule.weighted(np.ones_like(rule.weights))
        if target.loss(plain.margin) > allowed:
            unit = min(np.flatnonzero(rule.sides > 0), key=lambda k: len(rule.products[k]))
            plain = rule.weighted(
                np.array([_digits(x, 2) for x in rule.weights / rule.weights[unit]])
            )
            for k, weight in enumerate(plain.weights):
                for simpler in (1.0, _digits(weight, 1)):
                    trial = plain.weighted(
                        np.where(np.arange(len(rule.weights)) == k, simpler, plain.weights)
                    )
                    if target.loss(trial.margin) <= min(
                        allowed, target.loss(plain.margin) + self.price / 3
                    ):
                        plain = trial
                        break
        self.rules[r] = plain

    def _pruned(self, target: Target, rule: Inequality) -> Inequality:
        """`rule` without the terms that do not earn their place, or for which it has no room."""
        while len(rule.products) > 2:
            spare = [k for k, side in enumerate(rule.sides) if (rule.sides == side).sum() > 1]
            shorter = min(map(rule.without, spare), key=lambda x: float(target.loss(x.margin)))
            loss, shorter = target.fit(shorter, 2)
            if len(rule.products) <= MOST_TERMS and loss > target.loss(rule.margin) + self.price:
                break
            rule = shorter
        return rule

    def _promising(self, target: Target, rule: Inequality) -> Iterator[Inequality]:
        """The few terms for each side that would best turn the draws that are judged wrongly."""
        steps = self.factors.steps(rule.products)
        bases = list(dict.fromkeys([(), *rule.products]))
        predicted = target.others * target.holds(rule.margin)
        for side in (1, -1):
            change = (target.others if side > 0 else 0) - predicted  # of a draw that is turned
            at_stake = self.importance * change**2
            # Draws in proportion to what is at stake in them, by systematic sampling.
            marks = (np.arange(_SCREENED_DRAWS) + 0.5) / _SCREENED_DRAWS * at_stake.sum()
            chosen = np.searchsorted(at_stake.cumsum(), marks)
            gap = np.maximum(-side * (rule.sums[0] - rule.sums[1]), 0) + rule.sums.max(axis=0) * 0.2
            logs = self.logs[:, chosen]
            base_logs, step_logs = (
                np.float32([log_of(x, logs) for x in y]) for y in (bases, steps)
            )
            reach = (base_logs - np.float32(np.log(gap[chosen])))[:, None] + step_logs
            reach = reach.reshape(-1, _SCREENED_DRAWS)
            wrong = (self.stable - predicted)[chosen] / (change[chosen] + 1e-30)
            wrong = np.float32(np.clip(wrong, -3, 3) - np.clip(wrong, -3, 3).mean())
            shares = np.array([0.02, 0.06, 0.15, 0.35])
            coarse = np.sort(reach[:, ::8], axis=1)
            levels = coarse[:, (-1 - shares * coarse.shape[1]).astype(int)].T
            scores = []
            for level in levels:
                turned = (reach > level[:, None]).astype(np.float32)
                count, gain = (turned @ np.float32([np.ones_like(wrong), wrong]).T).T
                scores.append(gain / np.sqrt(count * (1 - count / len(wrong)) + 5))
            scores = np.array(scores)
            seen = set(rule.products)
            for k in np.argsort(-scores.max(axis=0)):
                product = times(bases[k // len(steps)], steps[k % len(steps)])
                if product not in seen:
                    seen.add(product)
                    term = Inequality.of({product: side}, self.logs)
                    level = np.clip(levels[scores[:, k].argmax(), k], -100, 100)
                    terms = [term.weighted(np.exp([x - float(level)])) for x in (-2, -1, 0)]
                    yield min(terms, key=lambda t: target.loss(rule.plus(t).margin))
                if len(seen) == len(rule.products) + _SHORTLIST:
                    break


def _digits(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
