"""Everything that a kernel's machine code depends on, as the key of its place in the cache.

The hash is the one by which Python knows stale bytecode. Unlike hashlib, it needs no loading.
"""

import platform
import sys
from collections.abc import Iterator
from functools import cache
from importlib.util import source_hash
from pathlib import Path
from types import BuiltinFunctionType, FunctionType, ModuleType
from typing import Any

import llvmlite

from bronfeld_cli.engine.runtime.frames import Kind
from bronfeld_cli.engine.runtime.jit import KERNELS, Kernel


def key_of(kernel: Kernel, kinds: tuple[Kind, ...]) -> str:
    """The key for arguments of these kinds. An edit to any other code leaves it the same."""
    meanings = [_meaning(each) for each in reached_from(kernel)]
    return source_hash(repr((_compiler(), kinds, meanings)).encode()).hex()


@cache
def reached_from(kernel: Kernel) -> list[Kernel]:
    """The kernel, and those that it calls, directly or not."""
    reached = [kernel]
    for caller in reached:
        for _, used in _outer_names(caller):
            if used in KERNELS and used not in reached:
                reached.append(used)
    return reached


def _meaning(kernel: Kernel) -> object:
    code, returns = kernel.__code__, kernel.__annotations__["return"]
    outer = [
        (name, (used.__module__, used.__name__) if callable(used) else used)
        for name, used in _outer_names(kernel)
    ]
    body = code.co_code, code.co_consts, code.co_names
    return kernel.__module__, kernel.__name__, body, returns, outer


def _outer_names(kernel: Kernel) -> Iterator[tuple[str, Any]]:
    """The numbers and functions that a kernel may mean by its names, also within modules."""
    spaces = [kernel.__globals__]
    for space in spaces:
        for name in kernel.__code__.co_names:
            used = space.get(name)
            if isinstance(used, ModuleType):
                if not any(vars(used) is known for known in spaces):
                    spaces.append(vars(used))
            elif isinstance(used, (int, float, type, FunctionType, BuiltinFunctionType)):
                yield name, used


@cache
def _compiler() -> object:
    here = Path(__file__).parent
    files = [here / "frames.py", here / "native.py", *sorted(here.glob("compiler/*.py"))]
    source = source_hash(b"".join(file.read_bytes() for file in files))
    return source, llvmlite.__version__, sys.version, sys.platform, platform.machine()
