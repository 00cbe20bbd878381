"""The conditions that fit in a paper: the answer, the digraph, the loops, the inequalities."""

from collections.abc import Iterable, Iterator, Sequence

import sympy

from loopan.criteria import Status
from loopan.errors import listing
from loopan.render.document import Block, Heading, Inline, Math, Paragraph, Table
from loopan.render.formulas import formula, math, quotient, sign
from loopan.render.views.conditions_answer import answer, deciding_loops, figure
from loopan.render.views.conditions_block import BlockText
from loopan.render.views.conditions_levels import sides, story
from loopan.render.views.conditions_words import Detail, Ledger, joined
from loopan.render.views.words import loop_words
from loopan.symbolic.blocks import SMALL_BLOCK
from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.gains import gain_symbol, is_self_limitation, self_limited
from loopan.symbolic.groups import LONGEST_IN_A_GROUP, Group
from loopan.symbolic.results import BlockConditions, Conditions, Kind

DETAILS = (
    Detail(blocks=12, symbols=48, loops=4, simpler=True),
    Detail(blocks=8, symbols=30, loops=4, simpler=False),
    Detail(blocks=6, symbols=12, loops=3, simpler=False),
    Detail(blocks=4, symbols=12, loops=3, simpler=False),
    Detail(blocks=2, symbols=6, loops=2, simpler=False),
    Detail(blocks=1, symbols=3, loops=1, simpler=False),
)
"""From the fullest to the shortest."""

_FEW_LOOPS = 14
_K = Math("k", "k")
_LINKS = (
    (Math("a(i,j)", "a_{i,j}"), " is the strength of the effect of variable ", Math("j", "j")),
    (" on variable ", Math("i", "i"), ", and a loop's strength ", Math("L", "L")),
    " is the product of those of its links. Both are positive numbers.",
)
_LEVELS = (
    ("The feedback ", Math("F_k", "F_k"), " at level ", _K, " has a term for each set of "),
    (
        "loops that share no variable and cover ",
        _K,
        " variables. The term is the product of their ",
    ),
    "strengths, and is negative unless an odd number of them are positive loops. The Hurwitz ",
    ("determinant ", Math("Δ_k", r"\Delta_k"), " weighs the levels against one another. It is "),
    Math("det(−F(2j−i)) for i, j = 1…k", r"\det(-F_{2j-i})_{i,j=1,\dots,k}"),
    (", where ", Math("F0 = −1", "F_0 = -1"), " and a level that does not exist counts as 0."),
)


class Brief:
    """The `blocks` of the short account, and the parts that follow where there is room."""

    def __init__(self, result: Conditions, detail: Detail) -> None:
        self._result, self._model, self._detail = result, result.model, detail
        self._ledger = ledger = Ledger()
        self._undecided = [block for block in result.blocks if block.draws]
        stated, several = self._undecided[: detail.blocks], len(self._undecided) > 1
        possible = result.certainty.status != Status.NEVER_STABLE
        is_model = possible and not several and result.block is None
        self._texts = [
            BlockText(block, is_model, f"block {number}" * several, ledger, detail)
            for number, block in enumerate(stated, 1)
        ]
        self._groups = self._explained_groups()
        # The inequalities are worded first, to learn which loops the table must hold.
        inequalities = [*self._inequalities(), *self._defence()]
        marked = deciding_loops(stated, detail.loops)
        self._listed = {*ledger.strengths, *ledger.gains, *ledger.mentioned, *marked}
        if len(result.loops) <= _FEW_LOOPS and detail.simpler:
            self._listed.update(x for x in result.loops if len(x.nodes) > 1 or self._in_strengths)
        opening: list[Block] = [
            answer(result, self._undecided, len(stated)),
            *figure(self._model, marked),
        ]
        self.blocks: list[Block] = [
            *opening,
            *self._loops(),
            *inequalities,
            *self._levels_explained(),
        ]

    @property
    def _in_strengths(self) -> bool:
        return bool(self._ledger.strengths) or any(text.cites_levels for text in self._texts)

    def _loops(self) -> Iterator[Block]:
        if not self._listed:
            return
        yield Heading("The loops")
        yield self._table("deciding", self._listed, gains=bool(self._ledger.gains))
        if notation := [*self._notation(), *self._variables(self._listed)]:
            yield Paragraph(joined(notation, " ", " "))

    def _table(self, name: str, loops: Iterable[Loop], *, gains: bool) -> Table:
        """Loops in the names of their variables, with the symbols that stand for them."""
        model, ordered = self._model, sorted(loops, key=_number)
        columns: dict[str, list[Inline]] = {
            "Loop": [math(x.symbol) for x in ordered],
            "Sign": [sign(x.sign) for x in ordered],
            "Path": list(map(_path, ordered)),
        }
        if self._in_strengths:
            columns["Strength"] = [math(x.strength(model)) for x in ordered]
        if gains:
            symbols = (math(gain_symbol(model, x.nodes)) for x in ordered)
            pairs = zip(ordered, symbols, strict=True)
            columns["Gain"] = [None if is_self_limitation(x) else symbol for x, symbol in pairs]
        return Table(name, list(columns), list(zip(*columns.values(), strict=True)))

    def _notation(self) -> Iterator[Inline]:
        model = self._model
        if self._in_strengths or self._ledger.gains:
            yield _LINKS
        if long := [loop for loop in self._ledger.gains if len(loop.nodes) > 1]:
            first = min(long, key=_number)
            divisors = sympy.Mul(*(model.symbol(x, x) for x in self_limited(model, first.nodes)))
            gain, value = math(gain_symbol(model, first.nodes)), quotient(first.symbol, divisors)
            example = Math(f"{gain.text} = {value.text}", f"{gain.latex} = {value.latex}")
            meaning = (
                "A loop's gain is its strength over the self-limitation of the variables on it"
            )
            yield (f"{meaning}, as in ", example, ".")
        if any(link.uncertain for link in model.links):
            yield (
                "Uncertain links are taken as present. A loop through one is marked *: "
                "without the link, its strength is 0."
            )

    def _variables(self, loops: Iterable[Loop]) -> Iterator[str]:
        """The number of each variable, if a symbol holds it and its name does not."""
        used = {name for loop in loops for name in loop.nodes}
        pairs = [x for x in zip(self._model.labels, self._model.nodes, strict=True) if x[1] in used]
        symbols = self._in_strengths or self._ledger.gains
        if symbols and any(name not in (label, f"x{label}") for label, name in pairs):
            yield f"In subscripts, {'; '.join(map(' = '.join, pairs))}."

    def _inequalities(self) -> Iterator[Block]:
        for number, text in enumerate(self._texts, 1):
            if len(self._undecided) == 1:
                yield Heading("The conditions")
            else:
                yield Heading(f"Block {number}: {listing(text.block.variables, 3)}")
            if _has_estimates(text.block):
                yield Paragraph(
                    "The inequalities are exact. Percentages and blame are estimates, from "
                    f"{text.block.draws:,} random draws of strengths between 0 and 1, of which "
                    f"{text.block.stable:,} {'was' if text.block.stable == 1 else 'were'} stable."
                )
            yield from text.blocks(self._groups)
        if left := len(self._undecided) - len(self._texts):
            blocks = "One more block has" if left == 1 else f"{left} more blocks have"
            yield Paragraph(f"{blocks} conditions to meet, for which there is no room here.")

    def _explained_groups(self) -> list[Group]:
        """Those of a declared cue or a small block. Elsewhere their signs may be a coincidence."""
        small = (x.variables for x in self._result.blocks if len(x.variables) <= SMALL_BLOCK)
        cues = set(self._model.cues).union(*small)
        return [x for x in self._result.groups if x.roles["cue"] in cues][: self._detail.loops]

    def _defence(self) -> Iterator[Block]:
        if not self._groups:
            return
        yield Heading("The loops of the defence")
        short = {x.symbol: x for x in self._result.loops if len(x.nodes) <= LONGEST_IN_A_GROUP}
        for number, group in enumerate(self._groups, 1):
            self._ledger.strengths.update(short[x] for x in group.in_loops.free_symbols)
            shown = formula(group.symbol, "=", group.in_loops, "=", group.expression)
            yield Paragraph(f"{story(group)} The difference stabilises if it is negative:")
            yield self._ledger.equation(f"group {number}", shown)[0]

    def _levels_explained(self) -> Iterator[Block]:
        stated = (x for text in self._texts for x in text.cited)
        by_level = any(x.kind in (Kind.FEEDBACK, Kind.DETERMINANT) for x in stated)
        unsettled = any(
            not any(x.sufficient for x in text.cited if x.necessary) for text in self._texts
        )
        if by_level or unsettled or (self._groups and self._texts):
            yield Heading("Levels of feedback")
            whole = len(self._undecided[0].variables) == len(self._model)
            yield Paragraph((_LEVELS, "" if whole else " Each block is taken alone."))

    def levels(self, *, every: bool) -> list[Block]:
        """The lowest F_k with each Ω and η in it; or `every` F_k, if inequalities cite them."""
        blocks: list[Block] = []
        explained = {group.symbol for group in self._groups}
        for text in self._texts:
            levels = text.block.levels
            groups = {group.symbol for group in levels.groups} if levels else set()
            if not levels:
                continue
            grouped = {x.level: x.compact for x in levels.feedback if x.compact is not None}
            lowest = {next((k for k, x in grouped.items() if x.has(y)), 0) for y in groups}
            shown = dict(enumerate(text.block.feedback, 1)) if every and text.cites_levels else {}
            shown |= {k: x for k, x in grouped.items() if k in lowest and groups <= explained}
            used = {symbol for value in shown.values() for symbol in value.free_symbols}
            blocks += [Paragraph(f"In {text.key}:")] * bool(text.key and shown)
            blocks += self._further([x for x in text.block.loops if x.symbol in used], gains=False)
            blocks += (formula(levels.feedback[k - 1].symbol, "=", x) for k, x in shown.items())
        return blocks

    def in_full(self) -> list[Block]:
        """Each overall feedback that was abridged, if it is readable or was asked for."""
        blocks: list[Block] = []
        for text in (text for text in self._texts if text.abridged):
            block, found = text.block, next(x for x in text.cited if x.kind == Kind.OVERALL)
            shown: Block
            if found.inequality:
                loops, whole = found.inequality.loops, formula(*sides(found.inequality))
                shown, _ = self._ledger.equation(f"{text.key} in full", whole)
            elif self._result.expand and block.overall is not None:
                loops, shown = block.loops, formula(sympy.S.Zero, "<", block.overall)
            else:
                continue
            blocks.append(
                Heading(f"The overall feedback{f' of {text.key}' * bool(text.key)} in full")
            )
            blocks += self._further(loops, gains=True)
            lead = ("Written out, the necessary condition ", text.cited[found], " is")
            blocks += [Paragraph(lead), shown]
        return blocks

    def _further(self, loops: Sequence[Loop], *, gains: bool) -> Iterator[Block]:
        """A table of those of `loops` that the first table lacks."""
        new = [x for x in loops if x not in self._listed and not (gains and is_self_limitation(x))]
        if new:
            yield self._table(f"further-{new[0].name}", new, gains=gains)
        if {x for loop in new for x in loop.nodes} - {x for y in self._listed for x in y.nodes}:
            yield from map(Paragraph, self._variables(new))


def _number(loop: Loop) -> int:
    return int(loop.name.removeprefix("L"))


def _path(loop: Loop) -> str:
    path = loop_words(loop.nodes) if len(loop.nodes) > 1 else f"{loop.nodes[0]} on itself"
    return path + " *" * any(link.uncertain for link in loop.links)


def _has_estimates(block: BlockConditions) -> bool:
    shares = (x.share for x in block.requirements if not (x.necessary and x.sufficient))
    blamed = block.oscillation.loops or (block.runaway.loops and not block.levels)
    return bool(blamed) or any(share is not None for share in shares)
