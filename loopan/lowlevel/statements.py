"""From Python's statements to assembly. Each call is written out, so a kernel is one function."""

import ast
from collections import Counter
from functools import cache
from typing import Any

from loopan.lowlevel.assembly import Assembly
from loopan.lowlevel.expressions import Expressions, Source, Variable
from loopan.lowlevel.values import I64, Array, Value, common_kind, kind_of

_RESULT = ast.Name("the result")


def translate(code: Assembly, source: Source, arguments: list[Any], keywords: Any) -> Any:
    """Write out a call of `source`, and return its result."""
    return _Call(code, source).run(arguments, keywords)


@cache
def _assignments(tree: ast.FunctionDef) -> Counter[str]:
    """How often each name is given a value. ``+=`` counts twice, and loops alone not at all."""
    counts = Counter(parameter.arg for parameter in [*tree.args.args, *tree.args.kwonlyargs])
    counts[_RESULT.id] = 2
    statements = list(tree.body)
    for node in statements:
        statements += [*getattr(node, "body", ()), *getattr(node, "orelse", ())]
        if isinstance(node, ast.Assign):
            counts.update(name for target in node.targets for name in _names(target))
        elif isinstance(node, ast.AnnAssign | ast.AugAssign):
            counts.update(_names(node.target) * (1 + isinstance(node, ast.AugAssign)))
    for loop in (node for node in statements if isinstance(node, ast.For)):
        counts.update(name for name in _names(loop.target) if counts[name])
    return counts


def _names(target: ast.expr) -> list[str]:
    if isinstance(target, ast.Tuple):
        return [name for part in target.elts for name in _names(part)]
    return [target.id] if isinstance(target, ast.Name) else []


class _Call(Expressions):
    """One call of a function.

    A region is a body that may run once, often or not at all. A name can come to stand for a
    different kind of thing only in the region where it got its first value.
    """

    def __init__(self, code: Assembly, source: Source) -> None:
        super().__init__(code, source.names)
        self._tree, self._end = source.tree, code.label()
        self._loops: list[tuple[str, str]] = []  # where continue and break lead
        self._regions: list[object] = [self._tree]
        self._homes: dict[str, object] = {}
        self._returned = False

    def inline(self, source: Source, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        return translate(self.code, source, arguments, keywords)

    def run(self, arguments: list[Any], keywords: dict[str, Any]) -> Any:
        """Write out the body."""
        names = [
            parameter.arg for parameter in [*self._tree.args.args, *self._tree.args.kwonlyargs]
        ]
        given = dict(zip(names, arguments, strict=False)) | keywords
        if given.keys() != set(names) or len(arguments) + len(keywords) != len(names):
            raise TypeError(f"{self._tree.name} takes exactly: {', '.join(names)}")
        for name in names:
            self._set(name, given[name])
        self._body(self._tree.body)
        self.code.enter(self._end)
        return self.read(self.scope.get(_RESULT.id))

    def _body(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            if self._returned:
                return
            try:
                self.visit(statement)
            except Exception as error:
                error.add_note(f"in {self._tree.name}, line {statement.lineno}")
                raise

    def _region(self, statements: list[ast.stmt], loop: bool = False) -> None:
        """Names that a region brings in end with it, but for the numbers that a branch sets."""
        outside = {*self.scope, _RESULT.id}
        self._regions.append(object())
        self._body(statements)
        self._regions.pop()
        for name in self.scope.keys() - outside:
            if loop or not isinstance(self.scope[name], Variable):
                del self.scope[name]

    def _set(self, name: str, thing: Any) -> None:
        held, here = self.scope.get(name), self._regions[-1]
        changes = _assignments(self._tree)[name] > 1
        if changes and name in self.scope and self._homes.get(name) is not here:
            if not (isinstance(held, Variable) and _fits(thing, held)):
                raise TypeError(f"{name} cannot come to hold another kind of thing here")
            self.code.store(thing, held.kind, held.pointer)
            return
        if isinstance(thing, Value) or (changes and isinstance(thing, int | float)):
            number, kind = thing, kind_of(thing)
            thing = Variable(kind, self.code.reserve(kind))
            self.code.store(number, kind, thing.pointer)
        self.scope[name], self._homes[name] = thing, here

    def _assign(self, target: ast.expr, thing: Any) -> None:
        if isinstance(target, ast.Name):
            self._set(target.id, thing)
        elif isinstance(target, ast.Tuple):
            for part, item in zip(target.elts, thing, strict=True):
                self._assign(part, item)
        else:
            element = self._element(target)
            self.code.store(thing, element.kind, element.start)

    def _element(self, target: ast.expr) -> Array:
        if isinstance(target, ast.Subscript) and isinstance(
            whole := self.visit(target.value), Array
        ):
            element = self.part(whole, self.visit(target.slice))
            if not element.shape:
                return element
        raise TypeError("only a name or one element of an array can be assigned to")

    def visit_Assign(self, node: ast.Assign) -> None:
        thing = self.visit(node.value)
        for target in node.targets:
            self._assign(target, thing)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> None:
        if node.value:
            self._assign(node.target, self.visit(node.value))

    def visit_AugAssign(self, node: ast.AugAssign) -> None:
        if isinstance(node.target, ast.Name):
            result = self.operate(node.op, self.visit(node.target), self.visit(node.value))
            self._set(node.target.id, result)
        else:
            element = self._element(node.target)
            old = self.code.load(element.kind, element.start)
            result = self.operate(node.op, old, self.visit(node.value))
            self.code.store(result, element.kind, element.start)

    def visit_Expr(self, node: ast.Expr) -> None:
        self.visit(node.value)

    def visit_Pass(self, node: ast.Pass) -> None:
        pass

    def visit_Return(self, node: ast.Return) -> None:
        result = node.value and self.visit(node.value)
        self._returned = len(self._regions) == 1
        if self._returned and _RESULT.id not in self.scope:
            self.scope[_RESULT.id] = result
        elif result is not None:
            kind_of(result)  # a return from a branch or a loop gives one number
            self._regions.append(object())
            self._assign(_RESULT, result)
            self._regions.pop()
        self.code.jump(self._end)

    def visit_If(self, node: ast.If) -> None:
        condition = self.visit(node.test)
        if not isinstance(condition, Value):
            self._body(node.body if condition else node.orelse)
            return
        otherwise, end = self.code.label(), self.code.label()
        self.code.jump_unless(condition, otherwise)
        self._region(node.body)
        self.code.jump(end)
        self.code.enter(otherwise)
        self._region(node.orelse)
        self.code.enter(end)

    def visit_While(self, node: ast.While) -> None:
        start, end = self.code.label(), self.code.label()
        self.code.enter(start)
        self.code.jump_unless(self.visit(node.test), end)
        self._loop_body(node, start, end)
        self.code.jump(start)
        self.code.enter(end)

    def visit_For(self, node: ast.For) -> None:
        if isinstance(node.iter, ast.Call) and self.visit(node.iter.func) is range:
            self._count(node, *(self.visit(limit) for limit in node.iter.args))
            return
        outside, self._loops = self._loops, []
        for item in self.visit(node.iter):
            self.bind(node.target, item)
            self._body(node.body)
        self._loops = outside

    def _count(self, node: ast.For, first: Any, stop: Any = None, step: Any = 1) -> None:
        """A loop over a range. A step that is not a constant must be positive."""
        code, name = self.code, ast.unparse(node.target)
        first, stop = (0, first) if stop is None else (first, stop)
        backwards = not isinstance(step, Value) and step < 0
        counter, (start, onward, end) = code.reserve(I64), (code.label() for _ in range(3))
        code.store(first, I64, counter)
        code.enter(start)
        index = code.load(I64, counter)
        code.jump_unless(
            code.operate("gt" if backwards else "lt", index, code.convert(stop, I64)), end
        )
        self.scope.pop(name, None)
        self._set(name, index)
        self._loop_body(node, onward, end)
        self.scope.pop(name, None)
        code.enter(onward)
        code.store(code.emit(I64, f"add nsw {index}, {code.convert(step, I64).name}"), I64, counter)
        code.jump(start)
        code.enter(end)

    def _loop_body(self, node: ast.For | ast.While, onward: str, end: str) -> None:
        if node.orelse:
            raise TypeError("a kernel's loops have no else")
        self._loops.append((onward, end))
        self._region(node.body, loop=True)
        self._loops.pop()

    def visit_Continue(self, node: ast.Continue | ast.Break) -> None:
        if not self._loops:
            raise TypeError("a loop that is written out has no break or continue")
        self.code.jump(self._loops[-1][isinstance(node, ast.Break)])

    visit_Break = visit_Continue


def _fits(thing: Any, variable: Variable) -> bool:
    """Whether `variable` can hold `thing` without loss."""
    if not isinstance(thing, Value | int | float):
        return False
    if kind_of(thing).lanes not in (0, variable.kind.lanes):
        return False
    return common_kind(thing, Value(variable.kind, "")) == variable.kind
