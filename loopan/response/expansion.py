"""Predictions written out in the strengths of the links."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from flint import fmpz_mpoly

from loopan.criteria.sign_stability import bottleneck
from loopan.errors import LimitError
from loopan.parameters import option
from loopan.response.counts import Grid
from loopan.response.life import READ_FROM
from loopan.response.system import System
from loopan.response.terms import Terms
from loopan.symbolic.polynomials import LinkRing

if TYPE_CHECKING:
    import sympy

MOST_FACTORS = 1_000_000
"""The largest expansion, as its terms times the variables of the model."""
MOST_FORMULAS = 2_000
MOST_VARIABLES = 100


class Minors:
    """Determinants within the symbolic −A. Those that many share are expanded once.

    Sets of rows and of columns are held as bits.
    """

    def __init__(self, system: System) -> None:
        self.ring = LinkRing(system.model)
        self.one = self.ring.context.constant(1)
        self.entries = self.ring.matrix()
        """A itself."""
        for i in map(system.model.index, (*system.inputs, *system.outputs)):
            self.entries[i][i] = -self.one
        self._signs = system.settled.matrix
        self._in_row = list(map(_bits, self._signs))
        self._in_column = list(map(_bits, zip(*self._signs, strict=True)))
        self._every = (1 << len(self._signs)) - 1
        self._known = {(0, 0): self.one}

    def feedback(self, without: Iterable[int] = ()) -> fmpz_mpoly:
        """The highest-level feedback of all the variables but some; −1 if none is left."""
        left = self._every - sum(1 << i for i in without)
        return -self._determinant(left, left)

    def adjoint(self, i: int, j: int) -> fmpz_mpoly:
        """adj(−A)[i][j]."""
        return (-1) ** (i + j) * self._determinant(self._every ^ 1 << j, self._every ^ 1 << i)

    def _determinant(self, rows: int, columns: int) -> fmpz_mpoly:
        """Laplace's expansion along the emptiest line, never branching in a minor without terms."""
        if (rows, columns) not in self._known:
            line = self._emptiest(rows, columns)
            value = 0 * self.one
            if len(line) < 2 or self._has_terms(rows, columns):
                for i, j in line:
                    before = (rows % (1 << i)).bit_count() + (columns % (1 << j)).bit_count()
                    term = self.entries[i][j] * self._determinant(rows ^ 1 << i, columns ^ 1 << j)
                    value = value + term if before % 2 else value - term
            self._known[rows, columns] = value
        return self._known[rows, columns]

    def _emptiest(self, rows: int, columns: int) -> list[tuple[int, int]]:
        """The places of the entries in a row or column that has fewest, or only one."""
        lines: list[list[tuple[int, int]]] = []
        for i, j in zip(_members(rows), _members(columns), strict=True):
            lines.append([(i, k) for k in _members(self._in_row[i] & columns)])
            lines.append([(k, j) for k in _members(self._in_column[j] & rows)])
            if min(map(len, lines[-2:])) < 2:
                break
        return min(lines, key=len)

    def _has_terms(self, rows: int, columns: int) -> bool:
        kept = list(_members(columns))
        return not bottleneck([[self._signs[i][j] for j in kept] for i in _members(rows)])


def _bits(line: Iterable[int]) -> int:
    return sum(1 << k for k, entry in enumerate(line) if entry)


def _members(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1


def check_size(system: System, parts: Iterable[Terms], instead: str) -> None:
    """Refuse, before any is expanded, polynomials too large to hold."""
    size = len(system.model)
    counts = [part.absolute for part in parts]
    terms = sum(filter(None, counts))
    if size > MOST_VARIABLES:
        problem = f"formulas are limited to {MOST_VARIABLES} variables, and the model has {size}"
        instead = ""
    elif None in counts:
        problem = "the formulas have too many terms even to count within the budget"
    elif terms * size > MOST_FACTORS:
        problem = (
            f"the formulas would have {terms:,} terms, and for {size} variables at most "
            f"{MOST_FACTORS // size:,} are expanded"
        )
    elif (formulas := sum(map(bool, counts))) > MOST_FORMULAS:
        problem = f"there would be {formulas:,} formulas, and at most {MOST_FORMULAS:,} are written"
    else:
        return
    raise LimitError(f"{problem}. Leave out {option('symbolic')} for the counts{instead}")


def expand_prediction(
    system: System, adjoint: Grid, overall: Terms, press: Mapping[str, int], life: str | None
) -> tuple["sympy.ImmutableMatrix", "sympy.Expr"]:
    """The matrix of predictions, or with `press` their one combined column, and F_n."""
    import sympy

    model, every = system.model, range(len(adjoint))
    pressed = [model.index(name) for name in press] or every
    sources = [
        [k for k in every if row[k] == READ_FROM[life]] if life else [i]
        for i, row in enumerate(model.matrix)
    ]
    needed = (adjoint[k][j] for i in every for k in sources[i] for j in pressed)
    less = "response with `loopan paths`" if len(pressed) == 1 else f"{option('press')} at a time"
    check_size(system, [overall, *needed], f", or ask for one {less}")
    minors = Minors(system)

    def entry(i: int, j: int, sign: int = 1) -> "sympy.Expr":
        value = 0 * minors.one
        for k in sources[i]:
            if adjoint[k][j].absolute:
                link = -READ_FROM[life] * minors.entries[i][k] if life else 1
                value += link * minors.adjoint(k, j)
        return minors.ring.to_sympy(sign * value) if value else sympy.S.Zero

    if press:
        sizes = sympy.symbols(f"p_1:{len(press) + 1}", positive=True) if len(press) > 1 else [1]
        presses = list(zip(sizes, pressed, press.values(), strict=True))
        rows = [[sympy.Add(*(p * entry(i, j, sign) for p, j, sign in presses))] for i in every]
    else:
        rows = [[entry(i, j) for j in every] for i in every]
    return sympy.ImmutableMatrix(rows), minors.ring.to_sympy(minors.feedback())
