"""Between a system's formulas and sympy expressions."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import sympy
from sympy.printing.str import StrPrinter

from loopan.dynamics.arithmetic import NAME, Node, parse
from loopan.errors import InputError

if TYPE_CHECKING:
    from loopan.dynamics.system import System

OPERATIONS: dict[str, Callable[..., sympy.Expr]] = {
    "sum": sympy.Add,
    "product": sympy.Mul,
    "negative": lambda x: -x,
    "reciprocal": lambda x: 1 / x,
    "power": sympy.Pow,
    "abs": sympy.Abs,
    "max": sympy.Max,
    "min": sympy.Min,
    "logistic": lambda z: 1 / (1 + sympy.exp(-z)),
    "hill": lambda x, half, steepness: x**steepness / (x**steepness + half**steepness),
    **{name: getattr(sympy, name) for name in ("cos", "exp", "log", "sin", "sqrt", "tanh")},
}


def rates(system: "System") -> dict[sympy.Symbol, sympy.Expr]:
    """The right-hand sides in plain symbols. Whole numbers stay exact; others are floats."""
    names = ("t", *system.variables, *system.parameters)
    known = {"pi": sympy.pi} | {name: sympy.Symbol(name) for name in names}

    def build(node: Node) -> sympy.Expr:
        if node.kind == "name":
            return known[node.name]
        if node.value is None:
            return OPERATIONS[node.kind](*map(build, node.operands))
        whole = float(node.value).is_integer() and abs(node.value) <= 1000
        return sympy.Integer(int(node.value)) if whole else sympy.Float(node.value)

    for name in system.ordered_expressions():
        known[name] = build(parse(system.expressions[name]))
    return {known[name]: build(parse(text)) for name, text in system.equations.items()}


class _Printer(StrPrinter):
    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        if not NAME.fullmatch(symbol.name):
            raise InputError(f"{symbol.name!r} cannot be a name: use letters, digits and _")
        return symbol.name

    def _print(self, part: Any, **options: Any) -> str:
        if isinstance(part, sympy.Float | sympy.NumberSymbol):
            return repr(float(part))
        if isinstance(part, sympy.Abs | sympy.Max | sympy.Min):
            return f"{type(part).__name__.lower()}({self.stringify(part.args, ', ')})"
        if part is sympy.I:
            raise InputError("an equation holds the imaginary unit; use Symbol('I') for a name")
        return super()._print(part, **options)


def as_text(expression: sympy.Expr) -> str:
    """A sympy expression in the notation of system files."""
    return _Printer().doprint(expression)
