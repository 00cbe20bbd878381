"""A system of differential equations as data."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import KW_ONLY, dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, Any, Self

from loopan.dynamics.arithmetic import NAME, parse
from loopan.dynamics.checks import located, number
from loopan.errors import InputError, LimitError, unknown
from loopan.parameters import option
from loopan.result import Result

if TYPE_CHECKING:
    import sympy

MOST_VARIABLES = 50
MOST_TERMS = 10_000
LARGEST_DENSITY = 1e100
LONGEST_TIME = 1e12


@dataclass(frozen=True, repr=False)
class System(Result):
    """Differential equations for densities, with parameter values and a start.

    Names may be sympy symbols, and formulas sympy expressions. Unless the system defines them,
    ``t`` is the time and ``pi`` is π.

    Parameters
    ----------
    equations : mapping of name to formula
        Each variable's rate of change.
    parameters : mapping of name to float
        The values of the parameters.
    start : mapping of name to float
        The values of the variables at time 0; 1 by default.
    signed : sequence of name
        The variables that take either sign, such as a trait. The others are densities.
    expressions : mapping of name to formula
        Named parts of the equations, in any order.
    limits : mapping of name to (float, float)
        The least and greatest value that a parameter may be given.
    presets : mapping of str to mapping
        Named sets of parameter values.
    outputs : mapping of name to formula
        Further quantities to report.
    synchrony : mapping of str to (formula, formula)
        Pairs of quantities to correlate.
    transient, time : float
        How long analyses run before they measure, and while they do.
    title, reference : str
        What results call the system, and where it was published.
    notes : tuple of str
        What every result should mention.

    Examples
    --------
    >>> hares = System({"N": "r*N*(1 - N/K)"}, {"r": 0.5, "K": 100})
    >>> hares.using(set={"K": 80}).parameters
    {'r': 0.5, 'K': 80.0}
    """

    equations: Mapping[Any, Any]
    parameters: Mapping[Any, float] = field(default_factory=dict)
    start: Mapping[Any, float] = field(default_factory=dict)
    _: KW_ONLY
    signed: Sequence[Any] = ()
    expressions: Mapping[Any, Any] = field(default_factory=dict)
    limits: Mapping[Any, tuple[float, float]] = field(default_factory=dict)
    presets: Mapping[str, Mapping[Any, float]] = field(default_factory=dict)
    outputs: Mapping[Any, Any] = field(default_factory=dict)
    synchrony: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    transient: float = 1000
    time: float = 2000
    title: str = ""
    reference: str = ""
    notes: tuple[str, ...] = field(default=(), compare=False)
    preset: str | None = field(default=None, init=False, compare=False)
    """The preset that `using` last applied."""
    changes: Mapping[str, float] = field(default_factory=dict, init=False, compare=False)
    """The values that `using` has set besides."""

    def __post_init__(self) -> None:
        set_field = vars(self).update
        for part in ("equations", "expressions", "outputs"):
            texts = _by_name(getattr(self, part), part)
            set_field({part: {name: _text(x, f"{part}.{name}") for name, x in texts.items()}})
        set_field(parameters=_by_name(self.parameters, "parameters"))
        pairs = _by_name(self.synchrony, "synchrony")
        set_field(synchrony={name: _pair(x, name) for name, x in pairs.items()})
        self._check_names()
        self._check_formulas()
        set_field(signed=self._signed(self.signed))
        limits = _by_name(self.limits, "limits")
        set_field(limits={name: self._limit(name, x) for name, x in limits.items()})
        set_field(parameters=self._values(self.parameters))
        set_field(start=dict.fromkeys(self.equations, 1.0) | self._densities(self.start))
        presets = {}
        for name, values in _by_name(self.presets, "presets").items():
            with located(f"presets.{name}"):
                presets[name] = self._values(values)
        set_field(presets=presets, transient=number(self.transient, "transient", 0, LONGEST_TIME))
        set_field(time=number(self.time, "time", 1 / LONGEST_TIME, LONGEST_TIME))

    def __repr__(self) -> str:
        size = f"{len(self.variables)} variables, {len(self.parameters)} parameters"
        return f"<System{f' {self.title!r}' if self.title else ''}: {size}>"

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of all vectors and matrices."""
        return tuple(self.equations)

    def using(
        self,
        preset: str | None = None,
        set: Mapping[Any, Any] | None = None,
        start: Mapping[Any, Any] | None = None,
    ) -> Self:
        """A copy with the values of `preset`, then those in `set`, and other starting densities."""
        if preset is not None and not (isinstance(preset, str) and preset in self.presets):
            raise unknown("preset", preset, self.presets)
        chosen = self.presets[preset] if preset is not None else {}
        values = self._values({} if set is None else set)
        kept = {name: x for name, x in self.changes.items() if name not in chosen}
        changed = copy(self)
        vars(changed).update(
            parameters={**self.parameters, **chosen, **values},
            start={**self.start, **self._densities({} if start is None else start)},
            preset=preset or self.preset,
            changes=kept | values,
        )
        return changed

    def to_sympy(self) -> dict["sympy.Symbol", "sympy.Expr"]:
        """Each variable's rate of change, with the named expressions written out."""
        from loopan.dynamics.symbolic import rates

        return rates(self)

    def ordered_expressions(self) -> list[str]:
        """The names of the expressions, each after those that it uses."""
        uses = {
            name: [node.name for node in parse(text).walk() if node.name in self.expressions]
            for name, text in self.expressions.items()
        }
        try:
            return list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            circle = " uses ".join(reversed(error.args[1]))
            raise InputError(f"the expressions are circular: {circle}") from None

    def formulas(self) -> Iterator[tuple[str, str, str]]:
        """Every formula, as (part of the system, name, text)."""
        for part in ("expressions", "equations", "outputs"):
            yield from ((part, name, text) for name, text in getattr(self, part).items())
        for name, pair in self.synchrony.items():
            yield from (("synchrony", name, text) for text in pair)

    def _check_names(self) -> None:
        if not self.equations:
            raise InputError("a system needs at least one equation")
        if len(self.equations) > MOST_VARIABLES:
            raise LimitError(f"more than the limit of {MOST_VARIABLES} variables; lump some")
        names = Counter([*self.equations, *self.parameters, *self.expressions, *self.outputs])
        for name, uses in names.items():
            if not NAME.fullmatch(name):
                raise InputError(
                    f"{name!r} cannot be a name: use letters, digits and _, with no digit first"
                )
            if uses > 1:
                raise InputError(
                    f"{name!r} is more than one of variable, parameter, expression and output"
                )

    def _check_formulas(self) -> None:
        known = {*self.equations, *self.parameters, *self.expressions, "t", "pi"}
        terms = len(self.parameters)
        for part, name, text in self.formulas():
            with located(f"{part}.{name}"):
                for node in parse(text).walk():
                    terms += 1
                    if node.kind == "growth" and part not in ("outputs", "synchrony"):
                        raise InputError("growth() belongs in outputs and synchrony only")
                    if node.kind == "growth" and node.name not in self.equations:
                        raise unknown("variable", node.name, self.equations)
                    if node.name == "time" and "time" not in known:
                        raise InputError("unknown name 'time'; the time is written t")
                    if node.name and node.name not in known:
                        raise unknown("name", node.name, sorted(known))
            if terms > MOST_TERMS:
                raise LimitError(
                    f"more than the limit of {MOST_TERMS:,} names, numbers and operations; "
                    "name repeated parts as expressions"
                )
        self.ordered_expressions()

    def _signed(self, given: Any) -> tuple[str, ...]:
        listed = given if isinstance(given, list | tuple | set | frozenset) else [given]
        names = [str(name) for name in listed]
        for name in names:
            if name not in self.equations:
                raise unknown("variable", name, self.equations, "signed")
        return tuple(name for name in self.equations if name in names)

    def _limit(self, name: str, ends: Sequence[float]) -> tuple[float, float]:
        if name not in self.parameters:
            raise unknown("parameter", name, self.parameters, "limits")
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise InputError(f"limits.{name} must be a pair (min, max), not {ends!r:.60}")
        low, high = (
            x if x in (-math.inf, math.inf) else number(x, f"{name}'s limit") for x in ends
        )
        if low > high:
            raise InputError(f"the parameter {name} has min {low:g} above max {high:g}")
        return low, high

    def _values(self, given: Mapping[Any, Any]) -> dict[str, float]:
        values = _by_name(given, "parameter values")
        for name, value in values.items():
            if name in self.equations:
                raise InputError(
                    f"{name!r} is a variable, not a parameter; {option('start')} sets it"
                )
            if name not in self.parameters:
                raise unknown("parameter", name, self.parameters)
            values[name] = number(value, f"the parameter {name}", *self.limits.get(name, ()))
        return values

    def _densities(self, given: Mapping[Any, Any]) -> dict[str, float]:
        values = _by_name(given, "starting densities")
        for name, value in values.items():
            if name not in self.equations:
                raise unknown("variable", name, self.equations)
            if name in self.signed:
                what = f"the starting value of {name}"
                values[name] = number(value, what, -LARGEST_DENSITY, LARGEST_DENSITY)
                continue
            what = f"the starting density of {name}"
            values[name] = number(value, what, high=LARGEST_DENSITY)
            if values[name] < 0:
                raise InputError(f"{what} cannot be negative, but is {values[name]:g}")
        return values


def _by_name(given: Mapping[Any, Any], what: str) -> dict[str, Any]:
    if not hasattr(given, "items"):
        raise InputError(f"{what} must be given by name, not as {given!r:.60}")
    named = {str(name): value for name, value in given.items()}
    if len(named) < len(given):
        raise InputError(f"a name occurs twice among the {what}")
    return named


def _text(formula: Any, place: str) -> str:
    if isinstance(formula, str):
        return formula
    if hasattr(formula, "free_symbols"):
        from loopan.dynamics.symbolic import as_text

        return as_text(formula)
    if isinstance(formula, int | float):
        return repr(number(formula, place))
    raise InputError(f"{place} must be a formula, not {formula!r:.60}")


def _pair(formulas: Any, name: str) -> tuple[str, ...]:
    if not isinstance(formulas, list | tuple) or len(formulas) != 2:
        raise InputError(f"synchrony.{name} must be a list of two formulas")
    return tuple(_text(formula, f"synchrony.{name}") for formula in formulas)
