"""One source, two speeds: a kernel runs as plain Python or as machine code, with the same bits.

A kernel takes numbers, contiguous one-dimensional arrays and named tuples of those. It returns what
its annotation says: nothing, a number, or a tuple of numbers. It allocates nothing, never divides
by zero, never uses a negative index, and keeps to + − × ÷ and square roots, which IEEE 754 fixes to
the bit. A long kernel returns after a slice of work, and is called again. docs/compiling.md lists
the Python that it may use.
"""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")

Kernel = Callable[..., Any]

KERNELS: set[Kernel] = set()


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that may be compiled."""
    KERNELS.add(function)
    return function


def interpreted(function: Kernel, *args: object) -> Any:
    """Call a kernel as Python. Memory views index several times faster than arrays do."""
    return function(*map(_viewed, args))


def _viewed(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.data
    if isinstance(value, tuple):
        return value._make(map(_viewed, value))  # type: ignore[attr-defined]
    return value.item() if isinstance(value, np.generic) else value
