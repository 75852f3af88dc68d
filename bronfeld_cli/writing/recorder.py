"""Passes a run from the engine to the writers of its trace, keeping no steps."""

from collections.abc import Callable, Sequence

from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.trace import Iteration, Phase, Step, TraceSink
from bronfeld_cli.writing.formats.writer import Steps, Writer
from bronfeld_cli.writing.reports import trace
from bronfeld_cli.writing.targets import ReaderLeft

_BATCH_CHANGES = 1000  # steps wait until they hold this many changes


class Recorder(TraceSink):
    """Nothing is written until the first iteration begins, so a refused solve prints nothing.

    A writer whose reader has left is dropped. With the last one, `ReaderLeft` ends the run,
    unless `must_finish`.
    """

    def __init__(
        self,
        plan: Plan,
        writers: Sequence[Writer],
        verbose: bool,
        must_finish: bool,
        method: str = "exchange",
    ) -> None:
        self.verbose = verbose
        self.iterations: list[Iteration] = []
        self._plan, self._method = plan, method
        self._writers = list(writers)
        self._must_finish = must_finish
        self._opened = False
        self._t = 0
        self._waiting: list[Step] = []
        self._waiting_changes = 0

    def open(self) -> None:
        """Start the trace, if no iteration has."""
        if not self._opened:
            self._opened = True
            outline = trace.outline(self._plan, self._method, self.verbose)
            self._tell(lambda writer: writer.open_trace(outline))

    def begin(self, t: int, phase: Phase, mu: float) -> None:
        self.open()
        self._t = t
        self._tell(lambda writer: writer.open_iteration(t, trace.iteration_title(t, phase, mu)))

    def step(self, step: Step) -> None:
        self._waiting.append(step)
        self._waiting_changes += len(step.changes) or 1
        if self._waiting_changes >= _BATCH_CHANGES:
            self._flush()

    def end(self, iteration: Iteration) -> None:
        self._flush()
        self.iterations.append(iteration)
        row = trace.iteration_table(self._plan, [iteration])
        self._tell(lambda writer: writer.close_iteration(row))

    def _flush(self) -> None:
        plan, steps = self._plan, self._waiting
        self._waiting, self._waiting_changes = [], 0
        if steps:
            table = trace.step_table(plan, self._t, steps)
            self._tell(
                lambda w: w.add_steps(Steps(table, (trace.step_object(plan, s) for s in steps)))
            )

    def _tell(self, call: Callable[[Writer], None]) -> None:
        for writer in tuple(self._writers):
            try:
                call(writer)
            except ReaderLeft:
                self._writers.remove(writer)
                if not (self._writers or self._must_finish):
                    raise
