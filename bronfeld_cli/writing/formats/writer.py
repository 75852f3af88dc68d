"""What every format can do."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from bronfeld_cli.writing.report import Fact, Report, Table
from bronfeld_cli.writing.targets import Target


class Outline(NamedTuple):
    """The shape of a trace, known before it starts. Its tables have no rows."""

    iterations: Table
    steps: Table | None  # None unless the trace is verbose
    legend: Sequence[Fact]


class Steps(NamedTuple):
    """Some steps of one iteration, as a flat table and as nested objects that can be read once."""

    table: Table
    objects: Iterable[Mapping[str, object]]


class Writer(ABC):
    """Writes either one report, or one trace.

    A trace is `open_trace`; for each iteration `open_iteration`, any number of `add_steps` and
    `close_iteration`; and `close_trace`. A format overrides the calls that it needs.
    """

    prints_iterations = True  # as they happen, rather than at the end

    def __init__(self, target: Target) -> None:
        self.target = target
        self.verbose = False
        self.legend: Sequence[Fact] = ()

    @abstractmethod
    def write(self, report: Report) -> None:
        """Write a whole report."""

    def open_trace(self, outline: Outline) -> None:
        self.verbose, self.legend = outline.steps is not None, outline.legend

    def open_iteration(self, t: int, title: str) -> None:
        """Iteration `t` starts. `title` says what it tries, for people."""
        return

    @abstractmethod
    def add_steps(self, steps: Steps) -> None:
        """Write steps at once, or put them by outside memory."""

    def close_iteration(self, row: Table) -> None:
        """`row` is this iteration's row of the iterations' table."""
        return

    def close_trace(self, report: Report) -> None:
        self.write(report)
