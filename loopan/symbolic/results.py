"""What `conditions` returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import sympy

from loopan.criteria import Certainty
from loopan.model import Model
from loopan.result import Result
from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.gains import gain, gain_symbol
from loopan.symbolic.groups import Group
from loopan.symbolic.inequalities import Inequality
from loopan.symbolic.polynomials import Monomial, to_sympy

ALWAYS, NEVER, DEPENDS = "always", "never", "depends"


@dataclass(frozen=True)
class Level:
    """One F_k or Δ_k.

    `holds` says when it has the sign that stability needs: ``always`` or ``never`` where that is
    proved, else ``depends``. `terms` is None for a determinant that was too large to expand.
    """

    level: int
    symbol: sympy.Symbol
    holds: str
    terms: int | None
    _build: Callable[[], sympy.Expr] = field(repr=False, compare=False)
    compact: sympy.Expr | None = None
    """F_k with Ω and η in it, if it holds any; Δ_k in the F_k."""

    @cached_property
    def expression(self) -> sympy.Expr:
        """The polynomial in the magnitudes of links; for a large determinant, `compact`."""
        return self._build()

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"expression": self.expression, "_build": None}


@dataclass(frozen=True)
class Condition:
    """That F_k < 0 (criterion ``i``) or Δ_k > 0 (``ii``), where this does not always hold.

    `exact` is equivalent to it, and is None where it has too many terms to read or never holds.
    The inequalities of `sufficient` together imply it, but it can hold without them.
    """

    criterion: str
    level: int
    holds: str
    exact: Inequality | None = None
    sufficient: tuple[Inequality, ...] = ()

    @property
    def loops(self) -> tuple[Loop, ...]:
        """The loops in the exact inequality."""
        return self.exact.loops if self.exact else ()


class Levels(NamedTuple):
    """What `Conditions` holds under the same names, for a model or for one block of it."""

    conditions: tuple[Condition, ...]
    feedback: tuple[Level, ...]
    determinants: tuple[Level, ...]
    groups: tuple[Group, ...]
    opponents: Mapping[str, tuple[Loop, ...]]


class Kind(StrEnum):
    """What a `Requirement` asks."""

    OVERALL = "overall"
    """That the overall feedback is negative, in gains."""
    FEEDBACK = "feedback"
    """That F_k < 0 at a lower level."""
    DETERMINANT = "determinant"
    """That Δ_k > 0."""
    WEAK_LOOPS = "weak loops"
    """That the gains of some loops add up to less than 1."""


@dataclass(frozen=True)
class Requirement:
    """An inequality that bears on the stability of one block.

    If it is `necessary`, the block is unstable without it; if `sufficient`, stable with it. Both
    flags are proved where true; false makes no claim.
    """

    kind: Kind
    level: int
    necessary: bool
    sufficient: bool
    inequality: Inequality | None = None
    """None where it is too long to write out."""
    destabilising: tuple[Loop, ...] = ()
    """In a block with `levels`, the positive loops of an F_k, those most to blame first."""
    opponent: tuple[Loop, ...] = ()
    """The product of loops most like the first of them."""
    simpler: tuple[Inequality, ...] = ()
    """Inequalities that together imply this one."""
    share: float | None = None
    """An estimate: of the unstable draws, the share that break a necessary requirement; of the
    stable ones, the share that meet any other. None if there were too few."""


class Culprits(NamedTuple):
    """The loops most often to blame for one kind of failure, as estimated from random draws."""

    loops: tuple[Loop, ...] = ()
    check: Loop | None = None
    """The negative loop that does most to hold back the first."""
    share: float | None = None
    """Of the draws that fail in this way, the share in which one of `loops` is to blame."""
    draws: int = 0
    """How many draws fail in this way."""


@dataclass(frozen=True, repr=False)
class BlockConditions:
    """The conditions of one strongly connected block, in the symbols of the whole `model`."""

    model: Model
    variables: tuple[str, ...]
    certainty: Certainty
    """What is proved of the block alone."""
    loops: tuple[Loop, ...]
    """Its loops of up to `longest` variables: all of them, unless they are very many."""
    longest: int
    size: int | None
    """The number of terms of the overall feedback; None if they are too many to count."""
    terms: Mapping[Monomial, int] | None
    """Those terms by their places in `loops`, with their signs; None if they are too many."""
    levels: Levels | None = None
    """F_k and Δ_k of a small block that is stable at some strengths only."""
    feedback: tuple[sympy.Expr, ...] = ()
    """If there are `levels`, each F_k in the strengths of loops."""
    requirements: tuple[Requirement, ...] = ()
    """If there are `levels`, the necessary ones are together sufficient."""
    runaway: Culprits = field(default_factory=Culprits)
    oscillation: Culprits = field(default_factory=Culprits)
    draws: int = 0
    """How many random strengths lie behind the estimates: 0 if it is always or never stable."""
    stable: int = 0
    """How many of them are stable."""

    @cached_property
    def gains(self) -> Mapping[sympy.Symbol, sympy.Expr]:
        """The gain of each loop of two or more variables, in the strengths of links."""
        long = (loop for loop in self.loops if len(loop.nodes) > 1)
        return {gain_symbol(self.model, loop.nodes): gain(self.model, loop) for loop in long}

    @cached_property
    def overall(self) -> sympy.Expr | None:
        """det(−A) over the self-limitation, in `gains`: positive if the block is stable."""
        if self.terms is None:
            return None
        return to_sympy(self.terms.items(), [gain_symbol(self.model, x.nodes) for x in self.loops])

    def __repr__(self) -> str:
        return f"<BlockConditions: {len(self.variables)} variables, {self.certainty.status}>"


@dataclass(frozen=True, repr=False)
class Conditions(Result):
    """The symbolic stability conditions of `model`.

    Attributes
    ----------
    blocks : tuple of BlockConditions
        One for each strongly connected block of two or more variables, the largest first.
    feedback, determinants : tuple of Level
        F_k and Δ_k of the whole model from level 1: at every level if the result is `complete`.
    conditions : tuple of Condition
        Those of the levels that do not always have the right sign.
    groups : tuple of Group
        Each Ω and η.
    loops : tuple of Loop
        Shortest first. Of a block with very many, only the short ones.
    opponents : mapping
        By the name of a positive loop, the negative loops set against it at its own level.
    """

    model: Model
    certainty: Certainty
    conditions: tuple[Condition, ...]
    feedback: tuple[Level, ...]
    determinants: tuple[Level, ...]
    groups: tuple[Group, ...]
    loops: tuple[Loop, ...]
    opponents: Mapping[str, tuple[Loop, ...]]
    expand: bool
    block: str | None
    """The variable whose block `model` is, if only one block was asked for."""
    notes: tuple[str, ...]
    blocks: tuple[BlockConditions, ...] = ()
    up_to: int | None = None
    """The highest level, if one was asked for."""

    @property
    def complete(self) -> bool:
        """Whether `feedback`, `determinants` and `conditions` reach the highest level."""
        return len(self.feedback) == len(self.model)

    def in_links(self, expression: sympy.Basic) -> sympy.Basic:
        """`expression` with its loops, gains, groups and the model's F_k written in links."""
        used, model = expression.free_symbols, self.model
        loops = {*self.loops, *(loop for block in self.blocks for loop in block.loops)}
        meanings = {x.symbol: x.strength(model) for x in loops if x.symbol in used}
        gains = {gain_symbol(model, x.nodes): x for x in loops if len(x.nodes) > 1}
        meanings |= {symbol: gain(model, x) for symbol, x in gains.items() if symbol in used}
        meanings |= {x.symbol: x.expression for x in self.groups}
        meanings |= {x.symbol: x.expression for x in self.feedback if x.symbol in used}
        return expression.xreplace(meanings)

    def __repr__(self) -> str:
        return f"<Conditions: {len(self.conditions)}, in {len(self.loops)} loops>"
