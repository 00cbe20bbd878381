"""The inequalities of one block, each with its standing and a sentence of ecology."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import sympy

from loopan.render.document import Block, Bold, Formula, Inline, Paragraph, Reference
from loopan.render.formulas import formula, math, row
from loopan.render.views.conditions_levels import in_feedback, named, sides
from loopan.render.views.conditions_words import Detail, Ledger, joined
from loopan.render.views.words import percent
from loopan.symbolic.gains import gain_symbol, self_limited
from loopan.symbolic.groups import Group
from loopan.symbolic.hurwitz import feedback_symbol
from loopan.symbolic.inequalities import Inequality
from loopan.symbolic.results import BlockConditions, Culprits, Kind, Requirement

_ZERO = sympy.S.Zero
_LONGEST_FEEDBACK, _LONGEST_DETERMINANT = 60, 16
_MOST_TERMS_IN_FEEDBACK = 8
_LONGEST_COUNT = 10**15
_LEAST_SHARE = 0.05
"""A sufficient condition that fewer of the stable draws meet is not worth its room."""


class BlockText:
    """The wording of one block.

    It `is_model` if its stability is that of the model. `key` sets its labels apart.
    """

    def __init__(
        self, block: BlockConditions, is_model: bool, key: str, ledger: Ledger, detail: Detail
    ) -> None:
        self.block, self.key = block, key
        self._is_model, self._ledger, self._detail = is_model, ledger, detail
        self.cited: dict[Requirement, Reference] = {}
        """The inequalities that have been stated."""
        self.abridged = False
        """Whether the overall feedback was too long to write out."""
        self.cites_levels = False
        """Whether an inequality is left in terms of the F_k."""

    def blocks(self, groups: Sequence[Group]) -> Iterator[Block]:
        """What is necessary, the most telling first; when that is enough; what is sufficient."""
        needed = [x for x in self.block.requirements if x.necessary]
        needed.sort(key=lambda x: (x.kind == Kind.DETERMINANT, -(x.share or 0)))
        for found in needed:
            yield from self._stated(found)
        if not any(x.sufficient for x in needed):
            yield from self._together(needed) if self.block.levels else self._all_levels()
        for found in self.block.requirements:
            too_strict = found.share is not None and found.share < _LEAST_SHARE
            if not (found.necessary or too_strict) and _fits(
                found.inequality, self._detail.symbols
            ):
                yield from self._stated(found)
        if self._detail.simpler:
            yield from self._simpler(needed, groups)

    def _stated(self, found: Requirement) -> Iterator[Block]:
        after: list[Block] = []
        match found.kind:
            case Kind.OVERALL:
                sentence = self._contest(found, "the overall negative feedback")
                shown, after = self._overall(found)
            case Kind.FEEDBACK:
                sentence = self._contest(found, f"the negative feedback at level {found.level}")
                shown = self._feedback(found)
            case Kind.DETERMINANT:
                again = any(x.kind == Kind.DETERMINANT for x in self.cited)
                sentence = f"Likewise at level {found.level}." if again else self._oscillation()
                shown = self._determinant(found)
            case Kind.WEAK_LOOPS:
                sentence = "Self-limitation outweighs these loops together, whatever their signs."
                shown = self._in_gains(found)
                counted = len(found.inequality.loops) if found.inequality else 0
                if counted < sum(len(loop.nodes) > 1 for loop in self.block.loops):
                    sentence = (sentence, " The other loops may have any strength.")
        label = f"{self.key} {found.kind} {found.level}"
        equation, self.cited[found] = self._ledger.equation(label, shown)
        standing = self._standing(found.necessary, found.sufficient)
        yield from (Paragraph((standing, " ", sentence, _estimate(found))), equation, *after)

    def _standing(self, necessary: bool, sufficient: bool) -> Inline:
        words = " and ".join(["necessary"] * necessary + ["sufficient"] * sufficient).capitalize()
        return Bold(f"{words}{' for this block' * (sufficient and not self._is_model)}.")

    def _contest(self, found: Requirement, against: str) -> Inline:
        """That the positive loops of `found` must not outweigh something, and their opponent."""
        ledger, positive = self._ledger, found.destabilising
        if not positive:
            rule = f"The positive loops must not outweigh {against}, or a disturbance runs away."
            return (rule, self._blamed(self.block.runaway, "runaways", check=True))
        if any(
            set(positive) <= set(x.destabilising) and x.opponent == found.opponent
            for x in self.cited
        ):
            loops = joined(math(x.symbol) for x in positive[: self._detail.loops])
            more = " and the others" * (len(positive) > self._detail.loops)
            ledger.mentioned.update(positive[: self._detail.loops])
            return ("Nor may ", loops, f"{more} outweigh {against}.")
        loops = ledger.positive(positive, self._detail.loops)
        whose = "Its closest opponent" if len(positive) == 1 else "The first one's closest opponent"
        rival = ledger.product(found.opponent)
        return (loops, f" must not outweigh {against}. {whose} is {rival}.")

    def _oscillation(self) -> Inline:
        rule = (
            "Positive or slow feedback must not outweigh the quick negative feedback of short "
            "loops, or a disturbance swings ever wider."
        )
        return (rule, self._blamed(self.block.oscillation, "oscillations", check=False))

    def _blamed(self, culprits: Culprits, failures: str, *, check: bool) -> Inline:
        if not (loops := culprits.loops[: self._detail.loops]) or culprits.share is None:
            return ""
        words = self._ledger.words(loops, len(loops))
        sentence: Inline = (f" The blame for {failures} falls most on ", words)
        if loops == culprits.loops:
            sentence = (sentence, f", in {percent(culprits.share)} of them")
        sentence = (sentence, ".")
        if check and culprits.check:
            subject = "It" if len(loops) == 1 else "The first"
            rival = self._ledger.word(culprits.check)
            sentence = (sentence, f" {subject} is held back most by ", rival, ".")
        return sentence

    def _in_gains(self, found: Requirement) -> Formula:
        assert found.inequality
        self._ledger.gains.update(found.inequality.loops)
        return formula(*sides(found.inequality))

    def _overall(self, found: Requirement) -> tuple[Formula, list[Block]]:
        """The inequality in gains or, if that is long, its terms gathered by the deciding loops."""
        if _fits(found.inequality, self._detail.symbols):
            return self._in_gains(found), []
        self.abridged, block = True, self.block
        positive = [loop for loop in block.loops if loop.sign > 0]
        drawn_out = (found.destabilising or block.runaway.loops or positive)[: self._detail.loops]
        self._ledger.gains.update(drawn_out)
        rest, *weights = (sympy.Symbol(f"W_{{{i}}}") for i in range(len(drawn_out) + 1))
        products = [
            row([formula(gain_symbol(block.model, loop.nodes)), formula(weight)], " ", r"\,")
            for loop, weight in zip(drawn_out, weights, strict=True)
        ]
        left = row(products, " + ", r" \allowbreak + ") if products else formula(_ZERO)
        shown = row([left, formula(rest)], " < ", r" \allowbreak < ")
        return shown, [Paragraph(self._weights(rest, weights))]

    def _weights(self, rest: sympy.Symbol, weights: Sequence[sympy.Symbol]) -> Inline:
        block = self.block
        counted = block.size is not None and block.size < _LONGEST_COUNT
        count = f"{block.size:,} terms" if counted else "very many terms"
        limited = len(self_limited(block.model, block.variables)) == len(block.variables)
        cover = "" if limited else " and leave out only variables that limit themselves"
        definition = (
            f"In full this has {count}, one for each set of loops that share no variable{cover}. "
            "Self-limitation counts as no loop here. A term is the product of the gains, with a "
            "minus sign for each positive loop"
            f"{'; the empty set gives 1' * limited}. "
        )
        if not weights:
            return (definition, math(rest), " is their sum.")
        return (
            (
                definition,
                math(rest),
                " is the sum of the terms with none of the loops on the left. ",
            ),
            (math(weights[0]), " is the like sum for the variables that are not on the first loop"),
            "; and so on, each without the loops before it." if len(weights) > 1 else ".",
        )

    def _feedback(self, found: Requirement) -> Formula:
        negative = formula(feedback_symbol(found.level), "<", _ZERO)
        if found.inequality and _fits(
            found.inequality, min(2 * self._detail.symbols, _LONGEST_FEEDBACK)
        ):
            return self._in_strengths(negative, found.inequality)
        self.cites_levels = True
        return negative

    def _determinant(self, found: Requirement) -> Formula:
        assert self.block.levels
        level = self.block.levels.determinants[found.level - 1]
        positive = formula(level.symbol, ">", _ZERO)
        if found.inequality and _fits(found.inequality, _LONGEST_DETERMINANT):
            return self._in_strengths(positive, found.inequality)
        self.cites_levels = True
        short = len(sympy.Add.make_args(level.compact)) <= _MOST_TERMS_IN_FEEDBACK
        return in_feedback(level, ">", _ZERO) if short else positive

    def _in_strengths(self, brief: Formula, inequality: Inequality) -> Formula:
        self._ledger.strengths.update(inequality.loops)
        return row([brief, formula(*sides(inequality))], ":  ", r"\colon\quad ")

    def _together(self, needed: Sequence[Requirement]) -> Iterator[Block]:
        cited = joined(self.cited[x] for x in needed)
        subject = "The model" if self._is_model else "This block"
        standing = Bold("Together, necessary and sufficient.")
        yield Paragraph((standing, f" {subject} is stable exactly when ", cited, " hold."))

    def _all_levels(self) -> Iterator[Block]:
        size = len(self.block.variables)
        shown = Formula(
            f"F_k < 0 and Δ_k > 0 for k = 1…{size}",
            rf"F_k < 0 \quad\text{{and}}\quad \Delta_k > 0 \qquad\text{{for }} k = 1,\dots,{size}",
        )
        first = " Feedback must be negative at every level, and the levels must be in balance. "
        yield Paragraph((self._standing(True, True), first, self._oscillation()))
        yield self._ledger.equation(f"{self.key} routh hurwitz", shown)[0]

    def _simpler(self, needed: Sequence[Requirement], groups: Sequence[Group]) -> Iterator[Block]:
        """What implies each inequality. A set stands for those within it, but for Ω < 0 alone."""
        short = [x for x in needed if 0 < sum(map(_length, x.simpler)) <= self._detail.symbols]
        short = [x for x in short if not self._repeats_weak_loops(x.simpler)]
        definitions = {group.in_loops for group in groups}
        implied = defaultdict(list)
        for found in short:
            first, *others = own = found.simpler
            if found.sufficient or (not others and first.weaker - first.stronger in definitions):
                implied[own].append(found)
            else:
                wider = (x.simpler for x in short if set(own) <= set(x.simpler))
                implied[max(wider, key=len)].append(found)
        for number, (inequalities, targets) in enumerate(implied.items(), 1):
            self._ledger.strengths.update(loop for x in inequalities for loop in x.loops)
            shown = row((named(groups, x) for x in inequalities), ";  ", r";\allowbreak \qquad ")
            cited = joined(self.cited[x] for x in targets)
            why = " Whatever destabilises there is outweighed by its closest opponent alone."
            if any(x.sufficient for x in targets):
                yield Paragraph((self._standing(False, True), " This implies ", cited, ".", why))
            else:
                standing = Bold(("Sufficient for ", cited, "."))
                yield Paragraph((standing, why, " Stability may need more."))
            yield self._ledger.equation(f"{self.key} simpler {number}", shown)[0]

    def _repeats_weak_loops(self, inequalities: Sequence[Inequality]) -> bool:
        """Whether `inequalities` only set the weak loops against self-limitation once more."""
        loops = {loop for x in inequalities for loop in x.loops if len(loop.nodes) > 1}
        weak = (x.inequality for x in self.cited if x.kind == Kind.WEAK_LOOPS)
        return any(x and loops == set(x.loops) for x in weak)


def _length(inequality: Inequality) -> int:
    """How many symbols are printed for `inequality`."""
    both = (inequality.weaker, inequality.stronger)
    return sum(x.is_Symbol for side in both for x in sympy.preorder_traversal(side))


def _fits(inequality: Inequality | None, symbols: int) -> bool:
    return inequality is not None and _length(inequality) <= symbols


def _estimate(found: Requirement) -> str:
    if found.share is None or (found.necessary and found.sufficient):
        return ""
    if found.necessary:
        return f" This condition fails in {percent(found.share)} of the unstable draws."
    return f" This condition holds in {percent(found.share)} of the stable draws."
