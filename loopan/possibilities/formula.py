"""A formula of logic, built gate by gate inside a SAT solver.

A literal is a whole number, and its negative is its negation. A gate is a new literal that clauses
tie to its inputs (Tseitin 1968). The solver is MiniSat (Eén and Sörensson 2003), through PySAT.
"""

from collections.abc import Iterable, Sequence
from itertools import combinations, count

from pysat.solvers import Minisat22

TRUE, FALSE = 1, -1
BRIEF, USUAL, LONG = 40, 1000, 10_000
"""How many dead ends, or conflicts, the solver may meet before it gives up on a question."""


class Formula:
    """Clauses that must all hold. It can be asked many times, and grow in between."""

    def __init__(self) -> None:
        self._solver = Minisat22([[TRUE]])
        self._numbers = count(TRUE + 1)
        self._gates: dict[frozenset[int], int] = {}

    def new(self) -> int:
        """A literal that nothing constrains yet."""
        return next(self._numbers)

    def require(self, *literals: int) -> None:
        """At least one of `literals` holds."""
        if TRUE not in literals:
            self._solver.add_clause(literals)

    def require_one(self, literals: Sequence[int], given: int) -> None:
        """Exactly one of `literals` holds, if `given` does."""
        self.require(-given, *literals)
        for first, second in combinations(literals, 2):
            self.require(-first, -second)

    def any(self, literals: Iterable[int]) -> int:
        """A literal that holds exactly when one of `literals` does."""
        inputs = frozenset(literals) - {FALSE}
        if TRUE in inputs:
            return TRUE
        if len(inputs) < 2:
            return next(iter(inputs), FALSE)
        if inputs not in self._gates:
            gate = self._gates[inputs] = self.new()
            self.require(-gate, *inputs)
            for literal in inputs:
                self.require(gate, -literal)
        return self._gates[inputs]

    def all(self, *literals: int) -> int:
        """A literal that holds exactly when all of `literals` do."""
        return -self.any(-literal for literal in literals)

    def differ(self, first: int, second: int) -> int:
        """A literal that holds exactly when one of the two does, and not the other."""
        return self.any([self.all(first, -second), self.all(-first, second)])

    def allows(self, assumed: Sequence[int], conflicts: int = LONG) -> bool | None:
        """Whether the clauses can hold with `assumed`. None if that takes too many `conflicts`."""
        self._solver.conf_budget(conflicts)
        return self._solver.solve_limited(assumed)

    def solution(self) -> set[int]:
        """The literals that hold, just after `allows` gave True."""
        return set(self._solver.get_model())

    def clash(self) -> set[int]:
        """Some of the assumed literals that cannot all hold, just after `allows` gave False."""
        return set(self._solver.get_core() or ())

    def needed(self, fixed: Sequence[int], premises: Sequence[int], patience: int) -> list[int]:
        """Some of `premises` that still refute `fixed`, as all of them do.

        It tries to drop one after another, until it has failed `patience` times.
        """
        kept = self._refuting(fixed, premises)
        kept = list(premises) if kept is None else kept
        for premise in premises:
            if patience and premise in kept:
                fewer = self._refuting(fixed, [other for other in kept if other != premise])
                kept, patience = (kept, patience - 1) if fewer is None else (fewer, patience)
        return kept

    def _refuting(self, fixed: Sequence[int], premises: Sequence[int]) -> list[int] | None:
        if self.allows([*fixed, *reversed(premises)], USUAL) is not False:
            return None
        clash = self.clash()
        return [premise for premise in premises if premise in clash]
