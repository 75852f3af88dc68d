"""A kernel's arguments as machine code takes them: one frame of 8-byte words.

A number takes a word, and an array two: its address and its length. A named tuple is the words of
its fields in turn. Results come back in a frame of their own.
"""

import ctypes
import struct
from typing import Any, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from bronfeld_cli.engine.runtime.jit import Kernel

# A number's kind is one of these three. An array's is NumPy's code for its items, such as "<u4",
# and a named tuple's is the name and kind of each field.
BOOL, INT, FLOAT = NUMBERS = "bool", "int", "float"
Kind: TypeAlias = "str | tuple[tuple[str, Kind], ...]"

WORD = 8

_MOST_KEPT = 32

_ARRAY, _INT, _FLOAT = struct.Struct("Qq"), struct.Struct("q"), struct.Struct("d")
_RESULT_CODES = {BOOL: "?7x", INT: "q", FLOAT: "d"}


def packed(value: Any) -> tuple[Kind, bytes]:
    """A value's kind and its words. They hold while the value lives."""
    if isinstance(value, np.ndarray):
        if value.ndim != 1 or not value.flags.c_contiguous:
            raise TypeError("a kernel's arrays are contiguous and one-dimensional")
        return value.dtype.str, _ARRAY.pack(_address(value), len(value))
    if isinstance(value, tuple):
        kinds, words = zip(*map(packed, value), strict=True)
        return tuple(zip(value._fields, kinds, strict=True)), b"".join(words)  # type: ignore[attr-defined]
    if isinstance(value, float):
        return FLOAT, _FLOAT.pack(value)
    if isinstance(value, (bool, np.bool_)):
        return BOOL, _INT.pack(bool(value))
    return INT, _INT.pack(value)


class Packer:
    """Packs arguments. Short calls come in long series, so it keeps the latest named tuples."""

    def __init__(self) -> None:
        self._kept: dict[int, tuple[object, tuple[Kind, bytes]]] = {}

    def frame(self, args: tuple[object, ...]) -> tuple[tuple[Kind, ...], bytes]:
        """The kinds of the arguments, and their frame."""
        kinds, words = zip(*map(self._packed, args), strict=True)
        return kinds, b"".join(words)

    def forget(self) -> None:
        self._kept.clear()

    def _packed(self, value: object) -> tuple[Kind, bytes]:
        if not isinstance(value, tuple):
            return packed(value)
        if (kept := self._kept.get(id(value))) is None:
            if len(self._kept) >= _MOST_KEPT:
                self.forget()
            kept = self._kept[id(value)] = value, packed(value)
        return kept[1]


def _address(array: NDArray[Any]) -> int:
    if array.flags.writeable and len(array):  # much quicker, where it works
        return ctypes.addressof(ctypes.c_char.from_buffer(array.data))
    return array.ctypes.data


def words_in(kind: Kind) -> int:
    if isinstance(kind, tuple):
        return sum(words_in(field) for _, field in kind)
    return 1 if kind in NUMBERS else 2


def result_kinds(function: Kernel) -> tuple[str, ...]:
    """The kind of each number that a kernel returns."""
    returns = function.__annotations__["return"]
    return () if returns is None else tuple(t.__name__ for t in get_args(returns) or [returns])


def result_frame(function: Kernel) -> struct.Struct:
    return struct.Struct("".join(_RESULT_CODES[kind] for kind in result_kinds(function)))
