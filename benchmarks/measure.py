"""Timing one solver on one plan, in a process of its own that is ended at a cap."""

import multiprocessing
import os
import re
import statistics
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.families import Arrays, make

# A short solve is repeated, and its median taken.
_MOST_RUNS, _ENOUGH_SECONDS = 5, 3.0


class Result(NamedTuple):
    """`memory` is the peak in bytes above the warmed-up process, with the input arrays."""

    seconds: float
    memory: float = np.nan
    mu: float = np.nan
    trouble: str = ""  # "cap", or the solver's own word for a failure


def measure(solver: Callable[[Arrays], float], arrays: Arrays, cap: float) -> Result:
    """A solver that is capped or fails counts as taking `cap` seconds."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_work, args=(solver, theirs))
    process.start()
    theirs.close()
    try:
        for array in arrays:
            ours.send(array)
        baseline = ours.recv()
        results: list[tuple[float, float] | str] = []
        while ours.poll(cap):
            results.append(ours.recv())
            if isinstance(last := results[-1], str):
                return Result(cap, trouble=last)
            if len(results) == 1:
                memory = _kernel_figure(process.pid, "VmHWM") - baseline
            times = [float(result[0]) for result in results]
            if len(times) == _MOST_RUNS or sum(times) > _ENOUGH_SECONDS:
                return Result(statistics.median(times), memory, last[1])
            ours.send("again")
        return Result(cap, _kernel_figure(process.pid, "VmHWM") - baseline, trouble="cap")
    except EOFError:
        return Result(cap, trouble="crashed")
    finally:
        process.kill()
        process.join()


def _work(solver: Callable[[Arrays], float], pipe: Connection) -> None:
    os.environ["BRONFELD_COMPILE"] = "always"
    solver(make("uniform", "sparse", 700, 700))  # loads libraries and compiled kernels
    baseline = _kernel_figure("self", "VmRSS")
    arrays = Arrays(*(pipe.recv() for _ in Arrays._fields))
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")  # the peak starts again from here
    pipe.send(baseline)
    while True:
        try:
            start = time.perf_counter()
            mu = solver(arrays)
            pipe.send((time.perf_counter() - start, mu))
        except RuntimeError as error:
            pipe.send(str(error))
        pipe.recv()


def _kernel_figure(process: object, name: str) -> float:
    """A memory figure in bytes. Only Linux gives them; elsewhere they are NaN."""
    with suppress(OSError):
        if found := re.search(rf"{name}:\s*(\d+) kB", Path(f"/proc/{process}/status").read_text()):
            return 1024.0 * int(found[1])
    return np.nan


def print_row(cells: Iterable[object]) -> None:
    """A row of a Markdown table."""
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_head(*titles: str) -> None:
    """The head of a Markdown table whose columns after the first hold figures."""
    print()
    print_row(titles)
    print("|---|" + "--:|" * (len(titles) - 1))
