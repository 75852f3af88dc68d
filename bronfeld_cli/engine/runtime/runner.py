"""The choice, call by call, between plain Python and machine code.

Machine code has two prices: loading LLVM, and compiling a kernel that the cache lacks. Each is paid
once plain Python looks set to lose as much time. Results never depend on the choice.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter, thread_time
from typing import Any, Protocol

import numpy as np

from bronfeld_cli.engine.runtime import jit, library
from bronfeld_cli.engine.runtime.frames import Kind, Packer
from bronfeld_cli.engine.runtime.jit import Kernel
from bronfeld_cli.model.errors import InputError

_MODE = "BRONFELD_COMPILE"
_FAILURE = (
    "The compiled engine cannot run here (%s). Plain Python gives the same answer, more slowly."
)

# The seconds to load LLVM, and to load it with the compiler.
_LOADING_SECONDS, _STARTING_SECONDS = 0.03, 0.06

# A kernel that has lost some time will lose as much again.
_LOSS_WEIGHT = 2

# For each item of a kernel's longest array, plain Python takes about this many seconds in that
# kernel, and this many in the whole solve.
_KERNEL_PER_ITEM, _SOLVE_PER_ITEM = 4e-6, 1.5e-5

# Nothing is compiled for the sake of later solves when the time limit is nearer than this.
_SECONDS_TO_SPARE = 3.0

# After a longer call than this, packing afresh costs little, and the arrays may be worth freeing.
_SHORT_CALL_SECONDS = 5e-4


class Caller(Protocol):
    """What a runner needs of the solve."""

    @property
    def time_left(self) -> float: ...

    def say_compiling(self) -> None: ...


class Runner:
    """Runs the kernels of one solve."""

    def __init__(self) -> None:
        self._library = library.current
        self._mode = "always" if self._library.is_eager else os.environ.get(_MODE) or "auto"
        if self._mode not in ("auto", "always", "never"):
            raise InputError(f"{_MODE} is {self._mode!r}: set it to auto, always or never")
        self._lost, self._is_slow = 0.0, False
        self._items: dict[Kernel, int] = {}
        self._packer = Packer()

    def is_compiled(self, kernel: Kernel) -> bool:
        return kernel in self._library.routines and self._mode != "never"

    def call(self, kernel: Kernel, args: tuple[object, ...], caller: Caller) -> Any:
        if self.is_compiled(kernel) or self._is_worth_a_look(kernel, args, caller):
            kinds, frame = self._packer.frame(args)
            if routine := self._library.loaded(kernel, kinds) or self._fetch(kernel, kinds, caller):
                start = perf_counter()
                result = routine(frame)
                if perf_counter() - start > _SHORT_CALL_SECONDS:
                    self._packer.forget()
                return result
        start = thread_time()
        result = jit.interpreted(kernel, *args)
        seconds = thread_time() - start
        self._lost += seconds
        self._library.lost[kernel] += seconds
        return result

    def _is_worth_a_look(self, kernel: Kernel, args: tuple[object, ...], caller: Caller) -> bool:
        """Whether to look in the cache: once if LLVM is worth loading, and again to compile."""
        shared = self._library
        if self._mode != "auto" or shared.has_failed:
            return self._mode == "always"
        if kernel not in self._items:
            self._items[kernel] = _longest(args)
        expected = self._lost + _SOLVE_PER_ITEM * self._items[kernel]
        if expected > _LOADING_SECONDS and not self._is_slow:
            self._is_slow = True
            shared.slow_solves += 1
        if kernel in shared.prices:
            return self._is_worth_compiling(kernel, caller)
        return self._is_slow or bool(shared.routines) or shared.lost[kernel] > _LOADING_SECONDS

    def _is_worth_compiling(self, kernel: Kernel, caller: Caller) -> bool:
        shared = self._library
        if self._mode == "always" or shared.has_failed:
            return self._mode == "always"
        if kernel in shared.routines:  # for other arguments, and its slices are sized for speed
            return True
        if self._is_slow and shared.expects_more and caller.time_left > _SECONDS_TO_SPARE:
            return True
        at_stake = _LOSS_WEIGHT * shared.lost[kernel] + _KERNEL_PER_ITEM * self._items[kernel]
        return at_stake > shared.prices[kernel] + (0 if shared.routines else _STARTING_SECONDS)

    def _fetch(self, kernel: Kernel, kinds: tuple[Kind, ...], caller: Caller) -> Any:
        """The kernel's machine code, if the cache has it or it is worth compiling."""
        routine = None
        with self._tolerating_failure():
            routine = self._library.load(kernel, kinds)
        if not routine and self._is_worth_compiling(kernel, caller):
            caller.say_compiling()
            with self._tolerating_failure():
                routine = self._library.compile(kernel, kinds)
        return routine

    @contextmanager
    def _tolerating_failure(self) -> Iterator[None]:
        """Where machine code cannot be had, say so once, and go on without."""
        try:
            yield
        except Exception as error:
            if self._mode == "always":
                raise
            if not self._library.has_failed:
                import logging

                self._library.has_failed = True
                logging.getLogger("bronfeld_cli").warning(_FAILURE, error)


def _longest(value: object) -> int:
    if isinstance(value, tuple):
        return max(map(_longest, value))
    return len(value) if isinstance(value, np.ndarray) else 0
