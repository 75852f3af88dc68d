"""A kernel's statements, as LLVM instructions."""

import ast
from typing import Any

from llvmlite import ir

from bronfeld_cli.engine.runtime.compiler import memory
from bronfeld_cli.engine.runtime.compiler.arithmetic import (
    Unsupported,
    Value,
    combined,
    compared,
    constant,
    widened,
)
from bronfeld_cli.engine.runtime.compiler.expressions import Expressions, Values
from bronfeld_cli.engine.runtime.frames import result_kinds

# Where `continue` and `break` lead.
Loop = tuple[Any, Any]


class Statements(Expressions):
    """Translates the body of one function."""

    def body(self, statements: list[ast.stmt], loop: Loop | None = None) -> None:
        for statement in statements:
            try:
                self._statement(statement, loop)
            except Unsupported as error:
                error.add_note(f"in {self.kernel.__name__}, line {statement.lineno}")
                raise

    def give_back(self, values: Values) -> None:
        """`return`. Every kernel returns a structure of numbers, which may be empty."""
        results = ir.Constant(self.code.function.ftype.return_type, None)
        for k, (value, kind) in enumerate(_paired(values, result_kinds(self.kernel))):
            results = self.code.insert_value(results, widened(self.code, value, kind), k)
        self.code.ret(results)

    def _statement(self, node: ast.stmt, loop: Loop | None) -> None:
        code = self.code
        match node:
            case ast.Pass() | ast.Expr(ast.Constant()):
                pass
            case ast.Expr(call):
                self.values(call)
            case ast.Assign(targets, source):
                values = self.values(source)
                for target in targets:
                    self._assign(target, values)
            case ast.AnnAssign(name, _, ast.expr() as source):
                self._assign(name, self.values(source))
            case ast.AugAssign(ast.Name(id=variable), sign, source):
                old = self.load(variable)
                self.store(variable, combined(code, type(sign), old, self.value(source)))
            case ast.AugAssign(ast.Subscript(array, index), sign, source):
                place = self.value(array), self.value(index)
                new = combined(code, type(sign), memory.item(code, *place), self.value(source))
                memory.set_item(code, *place, new)
            case ast.If(test, chosen, other):
                otherwise, end = self.block(), self.block()
                self.go_on_if(self.condition(test), otherwise)
                self.body(chosen, loop)
                self._jump(end, otherwise)
                self.body(other, loop)
                self.go_on(end)
            case ast.While(test, body, orelse=[]):
                top, end = self.block(), self.block()
                self.go_on(top)
                self.go_on_if(self.condition(test), end)
                self.body(body, (top, end))
                self._jump(top, end)
            case ast.For(_, ast.Call(function, bounds), orelse=[]) if self.outer(function) is range:
                self._count(node, [self.value(bound) for bound in bounds])
            case ast.For(target, ast.Tuple() as members, body, orelse=[]):
                end = self.block()
                for member in self.values(members):
                    following = self.block()
                    self._assign(target, member)
                    self.body(body, (following, end))
                    self.go_on(following)
                self.go_on(end)
            case ast.Continue() if loop:
                self._jump(loop[0], self.block())
            case ast.Break() if loop:
                self._jump(loop[1], self.block())
            case ast.Return(source):
                self.give_back(self.values(source) if source else [])
                code.position_at_end(self.block())
            case _:
                raise Unsupported(f"no translation for {ast.unparse(node).splitlines()[0]}")

    def _assign(self, target: ast.expr, values: Any) -> None:
        match target, values:
            case ast.Name(name), Value():
                self.store(name, values)
            case ast.Subscript(array, index), Value():
                memory.set_item(self.code, self.value(array), self.value(index), values)
            case ast.Tuple(members), Value(tuple(fields)):
                parts = [memory.field(self.code, values, name) for name, _ in fields]
                self._assign(target, parts)
            case ast.Tuple(members), list():
                for value, member in _paired(values, members):
                    self._assign(member, value)
            case _:
                raise Unsupported(f"no translation for assigning to {ast.unparse(target)}")

    def _count(self, node: ast.For, bounds: list[Value]) -> None:
        """A loop over a range."""
        code, top, following, end = self.code, self.block(), self.block(), self.block()
        bounds = [constant(0), *bounds] if len(bounds) == 1 else bounds
        first, stop, step = [*bounds, constant(1)][:3]
        self.store(node, first)
        self.go_on(top)
        turn = self.load(node)
        below, above = compared(code, "<", turn, stop), compared(code, ">", turn, stop)
        self.go_on_if(code.select(compared(code, ">", step, constant(0)), below, above), end)
        self._assign(node.target, turn)
        self.body(node.body, (following, end))
        self.go_on(following)
        self.store(node, combined(code, ast.Add, turn, step))
        self._jump(top, end)

    def _jump(self, target: Any, then: Any) -> None:
        """End the current block with a jump, and write on in another."""
        self.code.branch(target)
        self.code.position_at_end(then)


def _paired(values: Values, places: Any) -> list[tuple[Any, Any]]:
    members = values if isinstance(values, list) else [values]
    if len(members) != len(places):
        raise Unsupported(f"{len(members)} values for {len(places)} places")
    return list(zip(members, places, strict=True))
