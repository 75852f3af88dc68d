"""One source, two speeds: kernels run as plain Python, or compiled by Numba.

A kernel takes numbers, one-dimensional arrays and named tuples of those. It allocates nothing,
never divides by zero, and keeps to + − × ÷ and square roots, which IEEE 754 fixes to the bit, so
both ways give the same answer. A long kernel returns after a slice of work, and is called again.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, ParamSpec, TypeVar

import numpy as np

from bronfeld_cli import tolerances

P = ParamSpec("P")
R = TypeVar("R")

# Kernels allocate nothing, so Numba need not count references to their arrays.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}

_unregistered: list[Callable[..., Any]] = []


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that compiled code may call."""
    _unregistered.append(function)
    return function


def interpreted(function: Callable[P, R], *args: P.args, **kwargs: P.kwargs) -> R:
    """Call a kernel as Python. Memory views index several times faster than arrays do."""
    return function(*map(_viewed, args), **kwargs)


def _viewed(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.data
    if isinstance(value, tuple):
        return value._make(map(_viewed, value))  # type: ignore[attr-defined]
    return value


@cache
def compiled(function: Callable[..., Any]) -> Any:
    """Numba's dispatcher for a kernel, cached on disk if there is anywhere to write."""
    from numba import njit
    from numba.extending import register_jitable

    while _unregistered:
        register_jitable(**_OPTIONS)(_unregistered.pop())
    # Numba notices a change in a function's own file only, not in those of the kernels it calls.
    twin = FunctionType(function.__code__, function.__globals__)
    twin.__qualname__ = f"{function.__name__}_{_source_digest()}"
    return njit(cache=has_cache(), nogil=True, **_OPTIONS)(twin)


@cache
def has_cache() -> bool:
    """Whether Numba has a folder in which it can keep compiled kernels."""
    from numba import njit

    try:
        njit(cache=True)(_viewed)
    except RuntimeError:
        return False
    return True


def prepare(dispatcher: Any, args: tuple[object, ...], on_compile: Callable[[], None]) -> float:
    """Load a kernel from the cache, or else compile it. Returns the seconds spent compiling."""
    from numba import typeof
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            on_compile()

        def on_end(self, _: object) -> None:
            pass

    seconds: list[float] = []
    with (
        event.install_listener("numba:compile", Announcer()),
        event.install_timer("numba:compile", seconds.append),
    ):
        dispatcher.compile(tuple(map(typeof, args)))
    return sum(seconds)


@cache
def _source_digest() -> str:
    files = [*sorted(Path(__file__).parents[1].rglob("*.py")), Path(tolerances.__file__)]
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:10]
