"""From Python's expressions to assembly. What involves only constants is computed on the spot."""

import ast
import builtins
import linecache
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from types import FunctionType
from typing import Any

from loopan.lowlevel.assembly import Assembly
from loopan.lowlevel.instructions import PYTHONS, Instruction, converted, lane
from loopan.lowlevel.values import BOOL, Array, Kind, Value, is_constant, kind_of

_OPERATORS = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Div: "truediv",
    ast.FloorDiv: "floordiv",
    ast.Mod: "mod",
    ast.Pow: "pow",
    ast.LShift: "lshift",
    ast.RShift: "rshift",
    ast.BitAnd: "and_",
    ast.BitOr: "or_",
    ast.BitXor: "xor",
    ast.Eq: "eq",
    ast.NotEq: "ne",
    ast.Lt: "lt",
    ast.LtE: "le",
    ast.Gt: "gt",
    ast.GtE: "ge",
    ast.Is: "is_",
    ast.IsNot: "is_not",
}


@dataclass(frozen=True)
class Source:
    """The syntax of a function, and the global names that it sees."""

    tree: ast.FunctionDef
    names: Mapping[str, Any] = field(compare=False)


def generated(text: str, names: Mapping[str, Any]) -> Source:
    """The one function that `text` defines, for kernels to call. Python never runs it.

    Each result counts as another constant, so keep it rather than ask again.
    """
    (tree,) = ast.parse(text).body
    assert isinstance(tree, ast.FunctionDef)
    return Source(tree, names)


def source_of(function: Callable[..., Any] | Source) -> Source:
    """The source of a function that is defined at the top of a module."""
    if isinstance(function, Source):
        return function
    file, names = function.__code__.co_filename, function.__globals__
    return Source(_functions("".join(linecache.getlines(file, names)))[function.__name__], names)


@cache
def _functions(text: str) -> dict[str, ast.FunctionDef]:
    return {node.name: node for node in ast.parse(text).body if isinstance(node, ast.FunctionDef)}


@dataclass(frozen=True)
class Variable:
    """Where a number that may change is kept."""

    kind: Kind
    pointer: Value


class Expressions(ast.NodeVisitor):
    """``visit(node)`` writes the code of an expression, and returns what it stands for."""

    def __init__(self, code: Assembly, names: Mapping[str, Any]) -> None:
        self.code, self._names = code, names
        self.scope: dict[str, Any] = {}

    def inline(self, source: Source, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        """Write out a call."""
        raise NotImplementedError

    def generic_visit(self, node: ast.AST) -> Any:
        raise TypeError(f"kernels have no {type(node).__name__}")

    def read(self, held: Any) -> Any:
        """What a name holds at this point."""
        return self.code.load(held.kind, held.pointer) if isinstance(held, Variable) else held

    def visit_Constant(self, node: ast.Constant) -> Any:
        return node.value

    def visit_Name(self, node: ast.Name) -> Any:
        for names in (self.scope, self._names, vars(builtins)):
            if node.id in names:
                return self.read(names[node.id])
        raise TypeError(f"{node.id} is not defined")

    def visit_Attribute(self, node: ast.Attribute) -> Any:
        return getattr(self.visit(node.value), node.attr)

    def visit_Tuple(self, node: ast.Tuple | ast.List) -> tuple[Any, ...]:
        return tuple(self._each(node.elts))

    visit_List = visit_Tuple

    def _each(self, nodes: list[ast.expr]) -> list[Any]:
        items: list[Any] = []
        for node in nodes:
            items += self.visit(node.value) if isinstance(node, ast.Starred) else [self.visit(node)]
        return items

    def visit_ListComp(self, node: ast.ListComp) -> tuple[Any, ...]:
        (loop,) = node.generators
        outside, items = dict(self.scope), []
        for item in self.visit(loop.iter):
            self.bind(loop.target, item)
            if all(map(self.visit, loop.ifs)):
                items.append(self.visit(node.elt))
        self.scope = outside
        return tuple(items)

    def bind(self, target: ast.expr, item: Any) -> None:
        """Let the names of a loop that is written out stand for `item`."""
        if isinstance(target, ast.Name):
            self.scope[target.id] = item
        else:
            assert isinstance(target, ast.Tuple)
            for name, part in zip(target.elts, item, strict=True):
                self.bind(name, part)

    def visit_Slice(self, node: ast.Slice) -> slice:
        return slice(*(part and self.visit(part) for part in (node.lower, node.upper, node.step)))

    def visit_Subscript(self, node: ast.Subscript) -> Any:
        whole, index = self.visit(node.value), self.visit(node.slice)
        if isinstance(whole, Array):
            part = self.part(whole, index)
            return part if part.shape else self.code.load(part.kind, part.start)
        return lane(self.code, whole, index) if isinstance(whole, Value) else whole[index]

    def part(self, array: Array, index: Any) -> Array:
        """``array[index]``, not yet read."""
        return self.code.part(array, index if isinstance(index, tuple) else [index])

    def operate(self, symbol: ast.AST, left: Any, right: Any) -> Any:
        """``left symbol right``."""
        name = _OPERATORS[type(symbol)]
        if name.startswith("is_") or not (isinstance(left, Value) or isinstance(right, Value)):
            return getattr(operator, name)(left, right)
        return self.code.operate(name, left, right)

    def visit_BinOp(self, node: ast.BinOp) -> Any:
        return self.operate(node.op, self.visit(node.left), self.visit(node.right))

    def visit_Compare(self, node: ast.Compare) -> Any:
        sides = self._each([node.left, *node.comparators])
        result, *others = map(self.operate, node.ops, sides, sides[1:])
        for other in others:
            result = self.operate(ast.BitAnd(), result, other)
        return result

    def visit_UnaryOp(self, node: ast.UnaryOp) -> Any:
        value = self.visit(node.operand)
        if isinstance(node.op, ast.Not):
            return self.code.operate("eq", value, False) if isinstance(value, Value) else not value
        if isinstance(node.op, ast.Invert):
            return self.operate(ast.BitXor(), value, True if kind_of(value).bits == 1 else -1)
        if isinstance(node.op, ast.UAdd):
            return value
        return self.operate(ast.Sub(), -0.0 if kind_of(value).family == "f" else 0, value)

    def visit_BoolOp(self, node: ast.BoolOp) -> Any:
        """``and`` and ``or`` stop early, and give a truth value."""
        decisive, code = isinstance(node.op, ast.Or), self.code
        result, end, known = code.reserve(BOOL), code.label(), True
        for part in node.values:
            value = self.visit(part)
            code.store(value if isinstance(value, Value) else bool(value), BOOL, result)
            if isinstance(value, Value):
                known = False
                code.jump_unless(code.operate("ne", code.load(BOOL, result), decisive), end)
            elif bool(value) == decisive:
                break
        code.enter(end)
        return value if known else code.load(BOOL, result)

    def visit_IfExp(self, node: ast.IfExp) -> Any:
        return self.visit(node.body if self.visit(node.test) else node.orelse)

    def visit_Call(self, node: ast.Call) -> Any:
        function, arguments = self.visit(node.func), self._each(node.args)
        keywords = {str(keyword.arg): self.visit(keyword.value) for keyword in node.keywords}
        function = getattr(function, "__wrapped__", function)  # one kernel may call another
        if isinstance(function, Instruction):
            return function.write(self.code, *arguments, **keywords)
        if isinstance(function, Kind):
            return converted(function, self.code, *arguments)
        if isinstance(function, FunctionType | Source):
            return self.inline(source_of(function), arguments, keywords)
        if function in PYTHONS and not is_constant(arguments):
            return PYTHONS[function](self.code, *arguments)
        return function(*arguments, **keywords)
