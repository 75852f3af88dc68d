"""Talking to HiGHS in its own process."""

import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, NamedTuple

import numpy as np

from bronfeld_cli.arrays import Floats
from bronfeld_cli.engine.highs.blocks import Model


class News(NamedTuple):
    """A bound on column 0, and perhaps better values for all columns."""

    finished: bool = False
    bound: float = np.inf
    values: Floats | None = None
    failure: str | None = None  # why HiGHS stopped without finishing


class Highs:
    """A running solve."""

    def __init__(
        self, model: Model, first: Floats | None, options: dict[str, float], errors: IO[bytes]
    ) -> None:
        self._unit, task = _scaled(model, first)
        task["options"] = options
        self._news: SimpleQueue[News] = SimpleQueue()
        command = [sys.executable, "-P", str(Path(__file__).with_name("child.py"))]
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=errors)
        self._talk = threading.Thread(target=self._converse, args=(task, errors), daemon=True)
        self._talk.start()

    def news(self, seconds: float) -> News:
        """The next report, or an empty one if none comes in time."""
        try:
            return self._news.get(timeout=max(seconds, 0.0))
        except Empty:
            return News()

    def stop(self) -> None:
        self._process.kill()
        self._talk.join()
        with suppress(OSError):
            self._process.communicate()

    def _converse(self, task: dict[str, object], errors: IO[bytes]) -> None:
        to_it, from_it = self._process.stdin, self._process.stdout
        assert to_it is not None and from_it is not None
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(task, to_it)
            to_it.flush()
            while True:
                finished, bound, values = pickle.load(from_it)
                values = None if values is None else values * self._unit
                self._news.put(News(finished, bound * self._unit[0], values))
        code = self._process.wait()
        errors.seek(0)
        said = errors.read().decode(errors="replace").strip().rpartition("\n")[2]
        self._news.put(News(failure=said or f"exit code {code}"))


@contextmanager
def running_highs(model: Model, first: Floats | None, **options: float) -> Iterator[Highs]:
    """Start HiGHS on a model whose columns are all bounded, from `first` if that is given."""
    with tempfile.TemporaryFile() as errors:
        highs = Highs(model, first, options, errors)
        try:
            yield highs
        finally:
            highs.stop()


def _scaled(model: Model, first: Floats | None) -> tuple[Floats, dict[str, object]]:
    """Each column's unit, and the task in those units: HiGHS's tolerances are absolute.

    A continuous column runs from 0 to 1, and a row with such a column has 1 as its greatest entry.
    """
    unit = np.where(model.integer | (model.upper == 0), 1.0, model.upper)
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
