"""Talking to HiGHS in its own process."""

import math
import pickle
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.highs.blocks import Model
from bronfeld_cli.model.arrays import Floats

# The child finds its modules where we do, be that a folder or a zip file.
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__package__}.child import main; main()"

# HiGHS prunes by an absolute tolerance, which an objective of about this size makes harmless.
_OBJECTIVE = 1e3

# An objective counts as at least this share of the greatest cost, so that no cost becomes huge.
_LEAST_OBJECTIVE = 1e-6


class News(NamedTuple):
    """A bound on the objective, infinite if the model has no solution, and perhaps a solution."""

    finished: bool = False
    bound: float = -math.inf
    values: Floats | None = None
    failure: str | None = None  # why HiGHS stopped without finishing


class Highs:
    """A running solve of a model, from `first` if that is given. `size` is about its optimum."""

    def __init__(
        self, model: Model, first: Floats | None, size: float, options: Mapping[str, float]
    ) -> None:
        self._unit, task = _scaled(model, first)
        cost = np.where(model.upper > 0, model.cost * self._unit, 0.0)
        self._factor = _objective_factor(cost, size)
        task |= {"cost": cost * self._factor, "options": dict(options)}
        self._news: SimpleQueue[News] = SimpleQueue()
        self._process: subprocess.Popen[bytes] | None = None
        self._start(task)

    def _start(self, task: dict[str, object]) -> None:
        command = [sys.executable, "-c", _START, *sys.path]
        pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
        try:
            # In a group of its own, it is spared the Ctrl-C that a terminal sends to ours.
            self._process = subprocess.Popen(
                command,
                stdin=pipe,
                stdout=pipe,
                stderr=nowhere,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            self._news.put(News(failure=f"its process could not start ({error.strerror})"))
            return
        self._talk = threading.Thread(target=self._converse, args=(task,), daemon=True)
        self._talk.start()

    @property
    def has_news(self) -> bool:
        return not self._news.empty()

    def news(self, seconds: float) -> News:
        """The next report, or an empty one if none comes in time."""
        try:
            return self._news.get(timeout=max(seconds, 0.0))
        except Empty:
            return News()

    def stop(self) -> None:
        if self._process:
            self._process.kill()
            self._talk.join()
            with suppress(OSError):
                self._process.communicate()

    def _converse(self, task: dict[str, object]) -> None:
        assert self._process and self._process.stdin and self._process.stdout
        with suppress(OSError):
            pickle.dump(task, self._process.stdin)
            self._process.stdin.flush()
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            while True:
                self._hear(*pickle.load(self._process.stdout))
        code = self._process.wait()
        self._news.put(News(failure=f"its process crashed or was ended, with exit code {code}"))

    def _hear(
        self, finished: bool, bound: float, values: Floats | None, failure: str | None
    ) -> None:
        values = None if values is None else values * self._unit
        self._news.put(News(finished, bound / self._factor, values, failure))


def _objective_factor(cost: Floats, size: float) -> float:
    """A power of two, so that HiGHS can still tell if all costs are whole numbers."""
    greatest = float(np.abs(cost).max(initial=0.0)) or 1.0
    size = max(abs(size), _LEAST_OBJECTIVE * greatest) if 0 < abs(size) < math.inf else greatest
    factor = 2.0 ** round(math.log2(_OBJECTIVE / size))
    return 1.0 if 1 / _OBJECTIVE < factor < 1 else factor


def _scaled(model: Model, first: Floats | None) -> tuple[Floats, dict[str, object]]:
    """Each column's unit, and the task in those units: HiGHS's tolerances are absolute.

    A continuous column runs from 0 to 1, and a row with such a column has 1 as its greatest entry.
    """
    unit = np.where(model.integer | (model.upper == 0) | np.isinf(model.upper), 1.0, model.upper)
    column = np.repeat(np.arange(len(unit)), np.diff(model.start))
    value = np.where(model.upper[column] > 0, model.value * unit[column], 0.0)
    scale = np.zeros(len(model.row_lower))
    np.maximum.at(scale, model.row, np.where(model.integer[column], 0.0, np.abs(value)))
    scale[scale == 0] = 1.0
    return unit, {
        "start": model.start.astype(np.int32),
        "row": model.row.astype(np.int32),
        "value": value / scale[model.row],
        "row_lower": model.row_lower / scale,
        "row_upper": model.row_upper / scale,
        "upper": model.upper / unit,
        "integer": model.integer.astype(np.int32),
        "first": None if first is None else first / unit,
    }
