"""Python's operations on numbers, as LLVM instructions. An int has 64 bits."""

import ast
import math
from collections.abc import Callable
from functools import partial, reduce
from typing import Any, NamedTuple

from llvmlite import ir

from bronfeld_cli.engine.runtime.frames import BOOL, FLOAT, INT, NUMBERS, Kind

TYPES: dict[Kind, Any] = {BOOL: ir.IntType(1), INT: ir.IntType(64), FLOAT: ir.DoubleType()}

_ON_FLOATS = {ast.Add: "fadd", ast.Sub: "fsub", ast.Mult: "fmul", ast.Div: "fdiv"}
_ON_INTS = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.BitAnd: "and_",
    ast.BitOr: "or_",
    ast.BitXor: "xor",
    ast.LShift: "shl",
    ast.RShift: "ashr",
}
SIGNS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}


class Unsupported(Exception):
    """A kernel does something that has no translation."""


class Value(NamedTuple):
    """A number, or else the address of an array's or a named tuple's words in the frame."""

    kind: Kind
    llvm: Any


def constant(number: object) -> Value:
    for python, kind in ((bool, BOOL), (int, INT), (float, FLOAT)):
        if isinstance(number, python):
            return Value(kind, ir.Constant(TYPES[kind], python(number)))
    raise Unsupported(f"{number!r} is no number")


def common_kind(*kinds: Kind) -> Kind:
    """The kind that can hold all of these."""
    if all(kind in NUMBERS for kind in kinds):
        return max(kinds, key=NUMBERS.index)
    if len(set(kinds)) > 1:
        raise Unsupported(f"values of different kinds meet: {kinds}")
    return kinds[0]


def widened(code: Any, value: Value, kind: Kind) -> Any:
    """A value as one of a kind that is at least as wide."""
    if value.kind == kind:
        return value.llvm
    if common_kind(value.kind, kind) != kind:
        raise Unsupported(f"{value.kind} where {kind} is needed")
    whole = code.zext(value.llvm, TYPES[INT]) if value.kind == BOOL else value.llvm
    return code.sitofp(whole, TYPES[FLOAT]) if kind == FLOAT else whole


def compared(code: Any, sign: str, left: Value, right: Value) -> Any:
    kind = common_kind(left.kind, right.kind, INT)
    on_floats = code.fcmp_unordered if sign == "!=" else code.fcmp_ordered
    compare = on_floats if kind == FLOAT else code.icmp_signed
    return compare(sign, widened(code, left, kind), widened(code, right, kind))


def truth(code: Any, value: Value) -> Any:
    return value.llvm if value.kind == BOOL else compared(code, "!=", value, constant(0))


def combined(code: Any, operator: type[ast.operator], left: Value, right: Value) -> Value:
    kind = common_kind(left.kind, right.kind, FLOAT if operator is ast.Div else INT)
    a, b = widened(code, left, kind), widened(code, right, kind)
    if kind == INT and operator in (ast.FloorDiv, ast.Mod):
        # LLVM rounds a quotient towards 0, and Python down.
        rest, zero = code.srem(a, b), constant(0).llvm
        signs_differ = code.icmp_signed("<", code.xor(rest, b), zero)
        is_over = code.and_(code.icmp_signed("!=", rest, zero), signs_differ)
        if operator is ast.Mod:
            return Value(INT, code.select(is_over, code.add(rest, b), rest))
        return Value(INT, code.sub(code.sdiv(a, b), code.zext(is_over, TYPES[INT])))
    instruction = (_ON_FLOATS if kind == FLOAT else _ON_INTS).get(operator)
    if instruction is None:
        raise Unsupported(f"{operator.__name__} on {kind}s")
    never_wraps = ["nsw"] if instruction in ("add", "sub") else []
    return Value(kind, getattr(code, instruction)(a, b, flags=never_wraps))


def negated(code: Any, value: Value) -> Value:
    if isinstance(value.llvm, ir.Constant):
        return constant(-value.llvm.constant)
    if value.kind == FLOAT:
        return Value(FLOAT, code.fneg(value.llvm))
    return combined(code, ast.Sub, constant(0), value)


def _extreme(sign: str, code: Any, *values: Value) -> Value:
    """`min` or `max`. As in Python, the first of equals stays."""
    kind = common_kind(*(value.kind for value in values))

    def better(best: Value, other: Value) -> Value:
        choices = widened(code, other, kind), widened(code, best, kind)
        return Value(kind, code.select(compared(code, sign, other, best), *choices))

    if len(values) < 2:
        raise Unsupported("min or max of a sequence")
    return reduce(better, values)


def _intrinsic(name: str, code: Any, value: Value) -> Value:
    function = code.module.declare_intrinsic(f"llvm.{name}", [TYPES[FLOAT]])
    return Value(FLOAT, code.call(function, [widened(code, value, FLOAT)]))


def _abs(code: Any, value: Value) -> Value:
    if value.kind == FLOAT:
        return _intrinsic("fabs", code, value)
    return _extreme(">", code, value, negated(code, value))


def _int(code: Any, value: Value) -> Value:
    if value.kind == FLOAT:
        return Value(INT, code.fptosi(value.llvm, TYPES[INT]))
    return Value(INT, widened(code, value, INT))


def _rounded(sign: str, step: type[ast.operator], code: Any, value: Value) -> Value:
    """`floor` or `ceil`, without the C library."""
    whole = _int(code, value)
    return combined(code, step, whole, Value(BOOL, compared(code, sign, whole, value)))


FUNCTIONS: dict[object, Callable[..., Value]] = {
    abs: _abs,
    bool: lambda code, value: Value(BOOL, truth(code, value)),
    float: lambda code, value: Value(FLOAT, widened(code, value, FLOAT)),
    int: _int,
    max: partial(_extreme, ">"),
    min: partial(_extreme, "<"),
    math.ceil: partial(_rounded, "<", ast.Add),
    math.floor: partial(_rounded, ">", ast.Sub),
    math.sqrt: partial(_intrinsic, "sqrt"),
}
