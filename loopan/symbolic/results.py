"""What `conditions` returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import sympy

from loopan.criteria import Certainty
from loopan.model import Model
from loopan.result import Result
from loopan.symbolic.feedback_loops import Loop
from loopan.symbolic.groups import Group
from loopan.symbolic.inequalities import Inequality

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


@dataclass(frozen=True, repr=False)
class Conditions(Result):
    """The symbolic stability conditions of `model`.

    `feedback` and `determinants` run from level 1. `opponents` gives, by the name of a positive
    loop, the negative loops that are set against it at its own level.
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

    def in_links(self, expression: sympy.Basic) -> sympy.Basic:
        """`expression` with its loops, groups and F_k replaced by the magnitudes of links."""
        used = expression.free_symbols
        meanings = {x.symbol: x.strength(self.model) for x in self.loops if x.symbol in used}
        meanings |= {x.symbol: x.expression for x in self.groups}
        meanings |= {x.symbol: x.expression for x in self.feedback if x.symbol in used}
        return expression.xreplace(meanings)

    def __repr__(self) -> str:
        return f"<Conditions: {len(self.conditions)}, in {len(self.loops)} loops>"
