"""Reading the frame of arguments, and the items of its arrays."""

from typing import Any

import numpy as np
from llvmlite import ir

from bronfeld_cli.engine.runtime.compiler.arithmetic import (
    TYPES,
    Unsupported,
    Value,
    constant,
    truth,
    widened,
)
from bronfeld_cli.engine.runtime.frames import BOOL, FLOAT, INT, NUMBERS, Kind, words_in

POINTER = ir.PointerType()


def type_of(kind: Kind) -> Any:
    return TYPES.get(kind, POINTER)


def word(code: Any, frame: Any, place: int) -> Any:
    """The address of a frame's word."""
    return _address(code, frame, TYPES[INT], constant(place).llvm)


def field(code: Any, group: Value, name: str) -> Value:
    """A field of a named tuple."""
    place = 0
    for own_name, kind in group.kind if isinstance(group.kind, tuple) else ():
        if own_name == name:
            if kind not in NUMBERS:
                return Value(kind, word(code, group.llvm, place))
            if kind == BOOL:
                return Value(BOOL, truth(code, Value(INT, _read(code, group, place, TYPES[INT]))))
            return Value(kind, _read(code, group, place, TYPES[kind]))
        place += words_in(kind)
    raise Unsupported(f"no field {name!r}")


def length(code: Any, array: Value) -> Value:
    _items_of(array)
    return Value(INT, _read(code, array, 1, TYPES[INT]))


def item(code: Any, array: Value, index: Value) -> Value:
    """`array[index]`."""
    dtype, stored = _items_of(array)
    loaded = _tagged(code.load(_item_address(code, array, index), typ=stored), stored)
    if dtype.kind == "f":
        return Value(FLOAT, loaded)
    whole = Value(INT, (code.sext if dtype.kind == "i" else code.zext)(loaded, TYPES[INT]))
    return Value(BOOL, truth(code, whole)) if dtype.kind == "b" else whole


def set_item(code: Any, array: Value, index: Value, value: Value) -> None:
    """`array[index] = value`."""
    dtype, stored = _items_of(array)
    if dtype.kind == "f":
        new = widened(code, value, FLOAT)
    else:
        value = Value(BOOL, truth(code, value)) if dtype.kind == "b" else value
        new = code.trunc(widened(code, value, INT), stored)
    _tagged(code.store(new, _item_address(code, array, index)), stored)


def _items_of(array: Value) -> tuple[np.dtype[Any], Any]:
    """The type of an array's items, for NumPy and for LLVM."""
    if isinstance(array.kind, tuple) or array.kind in NUMBERS:
        raise Unsupported("not an array")
    dtype = np.dtype(array.kind)
    if dtype == np.float64:
        return dtype, TYPES[FLOAT]
    if dtype.kind in "biu" and dtype.isnative and dtype != np.uint64:
        return dtype, ir.IntType(8 * dtype.itemsize)
    raise Unsupported(f"an array of {dtype}")


def _item_address(code: Any, array: Value, index: Value) -> Any:
    at = widened(code, index, INT)
    if isinstance(at, ir.Constant) and at.constant < 0:
        raise Unsupported("a negative index")
    return _address(code, _read(code, array, 0, POINTER), _items_of(array)[1], at)


def _address(code: Any, start: Any, stored: Any, index: Any) -> Any:
    return code.gep(start, [index], inbounds=True, source_etype=stored)


def _read(code: Any, owner: Value, place: int, stored: Any) -> Any:
    """A word of the frame. It never changes, so LLVM may take the reading out of loops."""
    load = code.load(word(code, owner.llvm, place), typ=stored)
    load.set_metadata("invariant.load", code.module.add_metadata([]))
    return load


def _tagged(access: Any, stored: Any) -> Any:
    """Tell LLVM that arrays with different sorts of item do not overlap."""
    node, zero = access.module.add_metadata, constant(0).llvm
    sort = node([str(stored), node(["items"]), zero])
    access.set_metadata("tbaa", node([sort, sort, zero]))
    return access
