"""A kernel's variables and expressions, as LLVM instructions."""

import ast
import builtins
from collections.abc import Callable, Iterable, Iterator
from inspect import ismodule
from typing import Any, TypeAlias

from llvmlite import ir

from bronfeld_cli.engine.runtime.compiler import arithmetic, memory
from bronfeld_cli.engine.runtime.compiler.arithmetic import Unsupported, Value, constant, truth
from bronfeld_cli.engine.runtime.frames import BOOL, Kind, result_kinds
from bronfeld_cli.engine.runtime.jit import KERNELS, Kernel

# A tuple exists only here: its members are taken apart before any code runs.
Values: TypeAlias = "Value | list[Values]"

# Gives the LLVM function of a kernel, for arguments of these kinds.
Callee = Callable[[Kernel, tuple[Kind, ...]], Any]


class Expressions:
    """Translates within one function.

    A variable has one kind throughout, the widest that it is given. `kinds` holds what is known of
    those, and if it changes, the function must be translated again.
    """

    def __init__(self, kernel: Kernel, function: Any, kinds: dict[object, Kind], callee: Callee):
        self.kernel, self.kinds, self.callee = kernel, kinds, callee
        self.code = ir.IRBuilder(function.append_basic_block())
        self.has_widened = False
        self._slots: dict[tuple[object, Kind], Any] = {}
        self._opening = self.code.block
        self.go_on(self.block())

    def block(self) -> Any:
        return self.code.append_basic_block()

    def go_on(self, block: Any) -> None:
        """End the current block with a jump to this one, and write there."""
        self.code.branch(block)
        self.code.position_at_end(block)

    def go_on_if(self, condition: Any, otherwise: Any) -> None:
        following = self.block()
        self.code.cbranch(condition, following, otherwise)
        self.code.position_at_end(following)

    def store(self, name: object, value: Value) -> None:
        """Set a variable. A hidden one is named by the node that needs it."""
        known = self.kinds.setdefault(name, value.kind)
        self.kinds[name] = kind = arithmetic.common_kind(known, value.kind)
        self.has_widened |= kind != known
        self.code.store(arithmetic.widened(self.code, value, kind), self._slot(name))

    def load(self, name: object) -> Value:
        if name not in self.kinds:
            raise Unsupported(f"{name} is read above its first assignment")
        kind = self.kinds[name]
        return Value(kind, self.code.load(self._slot(name), typ=memory.type_of(kind)))

    def values(self, node: ast.expr) -> Values:
        """An expression that may be a tuple."""
        match node:
            case ast.Tuple(members):
                return [self.values(member) for member in members]
            case ast.Call(function, arguments, keywords=[]):
                return self._call(self.outer(function), [self.value(each) for each in arguments])
            case ast.IfExp(test, chosen, other):
                otherwise, end = self.block(), self.block()
                self.go_on_if(self.condition(test), otherwise)
                self._keep((node,), self.values(chosen))
                self.code.branch(end)
                self.code.position_at_end(otherwise)
                names = self._keep((node,), self.values(other))
                self.go_on(end)
                return self._kept(names)
        return self._single(node)

    def value(self, node: ast.expr) -> Value:
        found = self.values(node)
        if isinstance(found, list):
            raise Unsupported("a tuple that is not unpacked at once")
        return found

    def condition(self, node: ast.expr) -> Any:
        """Whether an expression is true."""
        if isinstance(node, ast.BoolOp):
            tests = (Value(BOOL, self.condition(each)) for each in node.values)
            return self._short_circuit(node, tests, isinstance(node.op, ast.And)).llvm
        return truth(self.code, self.value(node))

    def outer(self, node: ast.expr) -> object:
        """What a name outside the kernel stands for. keys.py must find all that this does."""
        if isinstance(node, ast.Attribute) and ismodule(module := self.outer(node.value)):
            return vars(module)[node.attr]
        for names in (self.kernel.__globals__, vars(builtins)):
            if isinstance(node, ast.Name) and self._is_outer(node) and node.id in names:
                return names[node.id]
        raise Unsupported(f"{ast.unparse(node)} is not a module's name")

    def _single(self, node: ast.expr) -> Value:
        code = self.code
        match node:
            case ast.Constant(number):
                return constant(number)
            case ast.Name() | ast.Attribute() if self._is_outer(node):
                return constant(self.outer(node))
            case ast.Name(name):
                return self.load(name)
            case ast.Attribute(group, name):
                return memory.field(code, self.value(group), name)
            case ast.Subscript(array, index):
                return memory.item(code, self.value(array), self.value(index))
            case ast.BinOp(left, sign, right):
                return arithmetic.combined(code, type(sign), self.value(left), self.value(right))
            case ast.UnaryOp(ast.USub(), operand):
                return arithmetic.negated(code, self.value(operand))
            case ast.UnaryOp(ast.Not(), operand):
                return Value(BOOL, code.not_(self.condition(operand)))
            case ast.BoolOp(word, members):
                operands = map(self.value, members)
                return self._short_circuit(node, operands, isinstance(word, ast.And))
            case ast.Compare(_, [_]):
                return next(self._comparisons(node))
            case ast.Compare():
                return self._short_circuit(node, self._comparisons(node), True)
        raise Unsupported(f"no translation for {ast.unparse(node)}")

    def _comparisons(self, node: ast.Compare) -> Iterator[Value]:
        left = self.value(node.left)
        for sign, operand in zip(node.ops, node.comparators, strict=True):
            if type(sign) not in arithmetic.SIGNS:
                raise Unsupported(f"no translation for {ast.unparse(node)}")
            right = self.value(operand)
            llvm = arithmetic.compared(self.code, arithmetic.SIGNS[type(sign)], left, right)
            yield Value(BOOL, llvm)
            left = right

    def _short_circuit(self, node: ast.expr, operands: Iterable[Value], is_and: bool) -> Value:
        """`and` or `or`. Each operand is translated only when its turn comes."""
        end = self.block()
        for operand in operands:
            self.store(node, operand)
            is_true = truth(self.code, operand)
            self.go_on_if(is_true if is_and else self.code.not_(is_true), end)
        self.go_on(end)
        return self.load(node)

    def _call(self, function: Any, arguments: list[Value]) -> Values:
        code = self.code
        if function is len:
            return memory.length(code, *arguments)
        if function in arithmetic.FUNCTIONS:
            return arithmetic.FUNCTIONS[function](code, *arguments)
        if function not in KERNELS:
            raise Unsupported(f"{function!r} is no kernel")
        callee = self.callee(function, tuple(argument.kind for argument in arguments))
        returned = code.call(callee, [argument.llvm for argument in arguments])
        kinds = enumerate(result_kinds(function))
        results: list[Values] = [Value(kind, code.extract_value(returned, k)) for k, kind in kinds]
        return results[0] if len(results) == 1 else results

    def _keep(self, name: tuple[object, ...], values: Values) -> Any:
        """Store a value or a tuple in hidden variables, and return their names in its shape."""
        if isinstance(values, list):
            return [self._keep((*name, k), member) for k, member in enumerate(values)]
        self.store(name, values)
        return name

    def _kept(self, names: Any) -> Values:
        return list(map(self._kept, names)) if isinstance(names, list) else self.load(names)

    def _is_outer(self, node: ast.expr) -> bool:
        while isinstance(node, ast.Attribute):
            node = node.value
        return isinstance(node, ast.Name) and node.id not in self.kernel.__code__.co_varnames

    def _slot(self, name: object) -> Any:
        key = name, self.kinds[name]
        if key not in self._slots:
            with self.code.goto_block(self._opening):
                self._slots[key] = self.code.alloca(memory.type_of(self.kinds[name]))
            self._slots[key].type = memory.POINTER  # llvmlite 0.45 would write "ptr*"
        return self._slots[key]
