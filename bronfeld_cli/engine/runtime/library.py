"""The machine code that a process has, and the time that it has lost for want of more."""

import os
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from bronfeld_cli.engine.runtime.frames import Kind
from bronfeld_cli.engine.runtime.jit import Kernel

if TYPE_CHECKING:
    from bronfeld_cli.engine.runtime.native import Linker, Routine

# Compiling takes about this many seconds for each byte of a kernel's bytecode.
_SECONDS_PER_BYTE = 4e-5

# One thread at a time imports or uses LLVM. A fork waits its turn too: the child has no other
# thread, so a lock that one of them held, ours or LLVM's, would never be released there.
_llvm_lock = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_llvm_lock.acquire,
        after_in_parent=_llvm_lock.release,
        after_in_child=_llvm_lock.release,
    )


class Library:
    """Shared by all solves and threads. Its methods import LLVM only when they have use for it."""

    def __init__(self, is_eager: bool = False) -> None:
        self.is_eager = is_eager
        self.routines: dict[Kernel, dict[tuple[Kind, ...], Routine]] = {}
        self.lost: dict[Kernel, float] = defaultdict(float)  # seconds spent as plain Python
        self.prices: dict[Kernel, float] = {}  # seconds to compile each that the cache lacks
        self.slow_solves = 0
        self.has_failed = False
        self.folders: set[Path | None] = set()  # where the code is kept; None for nowhere
        self._is_cache_lasting: bool | None = None
        self._linker: Linker | None = None

    @property
    def expects_more(self) -> bool:
        """Whether slow solves recur. A second one, in this process or on this cache, says so."""
        from bronfeld_cli.engine.runtime import cache

        if self._is_cache_lasting is None:
            self._is_cache_lasting = cache.visit()
        return self._is_cache_lasting or self.slow_solves > 1

    def loaded(self, kernel: Kernel, kinds: tuple[Kind, ...]) -> "Routine | None":
        return self.routines.get(kernel, {}).get(kinds)

    def load(self, kernel: Kernel, kinds: tuple[Kind, ...]) -> "Routine | None":
        """The kernel from the cache. If it is not there, note the price of compiling it."""
        with _llvm_lock:
            from bronfeld_cli.engine.runtime import cache, keys

            if routine := self.loaded(kernel, kinds):  # by another thread
                return routine
            key = keys.key_of(kernel, kinds)
            if found := cache.read(kernel.__name__, key):
                return self._add(kernel, kinds, key, *found)
            size = sum(len(each.__code__.co_code) for each in keys.reached_from(kernel))
            self.prices[kernel] = _SECONDS_PER_BYTE * size
            return None

    def compile(self, kernel: Kernel, kinds: tuple[Kind, ...]) -> "Routine":
        """Compile the kernel, and keep it in the cache if that can be written."""
        with _llvm_lock:
            from bronfeld_cli.engine.runtime import cache, keys
            from bronfeld_cli.engine.runtime.compiler.module import machine_code

            if routine := self.loaded(kernel, kinds):
                return routine
            key = keys.key_of(kernel, kinds)
            code = machine_code(kernel, kinds, symbol=key)
            return self._add(kernel, kinds, key, code, cache.write(kernel.__name__, key, code))

    def _add(
        self, kernel: Kernel, kinds: tuple[Kind, ...], key: str, code: bytes, folder: Path | None
    ) -> "Routine":
        from bronfeld_cli.engine.runtime.native import Linker, Routine

        self._linker = self._linker or Linker()
        routine = Routine(kernel, key, code, self._linker)
        self.routines.setdefault(kernel, {})[kinds] = routine
        self.folders.add(folder)
        return routine


current = Library()


@contextmanager
def eager() -> Iterator[Library]:
    """Within, solves start from the cache alone, and compile every kernel that it lacks."""
    global current
    earlier, current = current, Library(is_eager=True)
    try:
        yield current
    finally:
        current = earlier
