"""What one call of `solve` carries along: its clock, its trace, and the way kernels are run."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Literal, ParamSpec, TypeVar

import numpy as np

from bronfeld_cli.engine.runtime.bracket import Bracket
from bronfeld_cli.engine.runtime.jit import Kernel
from bronfeld_cli.engine.runtime.runner import Runner
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Milestone
from bronfeld_cli.model.trace import (
    Change,
    Iteration,
    Outcome,
    Phase,
    Progress,
    Shortage,
    Step,
    TraceSink,
)

P = ParamSpec("P")
R = TypeVar("R")

_COUNTED = ("A", "B", "C", "D", "exchange", "undo")

# Closing the gap under shop-floor rules can take for ever, so they have a time limit by default.
RULES_SECONDS = 60.0

# Unless the user says when to stop, a gap under this share ends that search after so many seconds.
DEFAULT_GAP, DEFAULT_GAP_SECONDS = 1e-4, 5.0


class SolveContext:
    """The clock, the bracket on the optimum, and the record of iterations."""

    def __init__(
        self,
        time_limit: float | None = None,
        trace: TraceSink | None = None,
        progress: Callable[[Progress], None] | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> None:
        self._runner = Runner()
        self.trace = trace
        self.bracket = Bracket()
        self.highs_ran = False
        self.was_stopped = False
        self._stop = stop
        self._shown: Allocation | None = None  # the last feasible iteration's allocation
        self.bounds: list[Milestone] = []
        self.counts = dict.fromkeys(_COUNTED, 0)
        self._deadline = math.inf if time_limit is None else monotonic() + time_limit
        self._default_gap_from = math.inf  # the moment from which DEFAULT_GAP is close enough
        self._shares: tuple[tuple[float, Callable[[], bool] | None], ...] = ()
        self._progress = progress
        self._parent: SolveContext | None = None
        self._said_compiling = False
        self._phase: Phase = "search"
        self._mu = self._alpha = 0.0
        self._steps = 0
        self._origin, self._by_highs = "", False

    @classmethod
    def for_plan(
        cls,
        plan: Plan,
        time_limit: float | None,
        epsilon: float | None,
        trace: TraceSink | None = None,
        progress: Callable[[Progress], None] | None = None,
        stop: Callable[[], bool] | None = None,
    ) -> "SolveContext":
        """A context for the user's options, with the default ways to stop under rules."""
        if time_limit is not None or not plan.discrete_rules:
            return cls(time_limit, trace, progress, stop)
        context = cls(RULES_SECONDS, trace, progress, stop)
        if epsilon is None:
            context._default_gap_from = monotonic() + DEFAULT_GAP_SECONDS
        return context

    def call(self, function: Callable[P, R], *args: P.args, **kwargs: P.kwargs) -> R:
        """Run a kernel, as plain Python or compiled. Compiling counts against the time limit."""
        result: R = self._runner.call(function, args, self)
        return result

    def is_compiled(self, function: Kernel) -> bool:
        """Whether this kernel's next call will be fast. It may size a slice, and nothing else."""
        return self._runner.is_compiled(function)

    @property
    def lower(self) -> float:
        return self.bracket.lower

    @property
    def upper(self) -> float:
        return self.bracket.upper

    @property
    def time_left(self) -> float:
        """Seconds until the time limit; negative once it has passed, or the user said stop."""
        if self._stop and not self.was_stopped and self._stop():
            self.was_stopped, self._deadline = True, min(self._deadline, monotonic())
        now, deadline = monotonic(), self._deadline
        for end, unless in self._shares:
            if unless is None or (now >= end and not unless()):
                deadline = min(deadline, end)
        return deadline - now

    def allowed_gap(self, objective: float, epsilon: float = 0.0) -> float:
        """How far from its bound an objective may now be, for the search to end within epsilon."""
        return DEFAULT_GAP * abs(objective) if monotonic() >= self._default_gap_from else epsilon

    @property
    def verbose(self) -> bool:
        """Whether every step is wanted."""
        return self.trace is not None and self.trace.verbose

    @property
    def is_watched(self) -> bool:
        """Whether anyone is told of progress."""
        return self._progress is not None

    def report(
        self,
        stage: Phase | Literal["pricing", "sensitivity"] | None = None,
        lower: float = 0.0,
        upper: float = math.inf,
    ) -> None:
        """Tell whoever is waiting where the solve stands: by default, in the open iteration."""
        if self._progress:
            lower = 0.0 if self.bracket.is_relaxed else max(lower, self.lower)
            t, upper = len(self.bounds) + 1, min(upper, self.upper)
            progress = Progress(stage or self._phase, t, lower, upper)
            progress.objective = self.bracket.objective
            progress.objective_bound = self.bracket.objective_bound
            self._progress(progress)

    def begin(self, phase: Phase, mu: float, origin: str = "", by_highs: bool = False) -> None:
        """Open an iteration that asks for `mu` sets. `origin` says where that μ came from."""
        self._origin, self._by_highs = origin, by_highs
        self._alpha = mu - self._mu if self.bounds else 0.0
        self._phase, self._mu, self._steps = phase, mu, 0
        self.counts = dict.fromkeys(_COUNTED, 0)
        self.report()
        if self.trace:
            self.trace.begin(len(self.bounds) + 1, phase, mu)

    def fixed(self, change: Change, kind: str, estimate: float, p: float, q: float) -> None:
        """Record a fixing of the class `kind`."""
        self.counts[kind] += 1
        self._step(Step(self._steps + 1, "fix", (change,), kind, estimate, p, q))

    def changed(self, kind: Literal["exchange", "undo"], changes: Iterable[Change]) -> None:
        """Record a step other than a fixing."""
        self.counts[kind] += 1
        if self.verbose:
            self._step(Step(self._steps + 1, kind, tuple(changes)))

    def assigned(self, runs: Allocation) -> None:
        """Record, as one exchange, runs that were settled together."""
        if len(runs.time):
            self.changed("exchange", map(Change, *(column.data for column in runs)))

    def end(
        self, outcome: Outcome, runs: Allocation, reason: str = "", shortage: Shortage | None = None
    ) -> None:
        """Close the iteration with the bracket as it now stands. If feasible, it made `runs`."""
        t, lower = len(self.bounds) + 1, self.bracket.shown_lower
        upper = max(self.lower, self.upper)
        if outcome == "feasible":
            self._shown = runs
        self.bounds.append(Milestone(t, lower, upper, self._phase, self._by_highs))
        if self.trace:
            figures = self._mu, self._alpha, outcome, lower, upper, self.counts
            iteration = Iteration(t, self._phase, *figures)
            iteration.origin, iteration.reason, iteration.shortage = self._origin, reason, shortage
            iteration.objective = self.bracket.objective
            iteration.objective_bound = self.bracket.objective_bound
            self.trace.end(iteration)

    def record(self, phase: Phase, mu: float, runs: Allocation, origin: str = "") -> None:
        """Record a plan that was made whole, as an iteration of one step."""
        self.begin(phase, mu, origin)
        self.assigned(runs)
        self.end("feasible", runs)

    def ended_with(self, runs: Allocation) -> bool:
        """Whether replaying the last feasible iteration gives these runs."""
        return self._shown is not None and all(map(np.array_equal, self._shown, runs))

    @contextmanager
    def aside(self) -> Iterator["SolveContext"]:
        """A context for a side question: it shares the clock, and leaves no record."""
        side = SolveContext(stop=self._stop)
        side._deadline, side._runner = self._deadline, self._runner
        side._shares, side._parent = self._shares, self
        side._default_gap_from = self._default_gap_from
        yield side
        self._deadline = min(self._deadline, side._deadline)  # either may have been stopped
        self.highs_ran |= side.highs_ran
        self.was_stopped |= side.was_stopped

    @contextmanager
    def sharing(self, share: float, unless: Callable[[], bool] | None = None) -> Iterator[None]:
        """Time is up after this share of what is left, `unless` something has been achieved."""
        before, end = self._shares, monotonic() + share * max(self.time_left, 0.0)
        self._shares = (*before, (end, unless)) if share < 1 else before
        try:
            yield
        finally:
            self._shares = before

    def _step(self, step: Step) -> None:
        self._steps += 1
        if self.trace and self.trace.verbose:
            self.trace.step(step)

    def say_compiling(self) -> None:
        """Tell whoever is waiting, the first time."""
        if self._parent:
            self._parent.say_compiling()
        elif self._progress and not self._said_compiling:
            self._said_compiling = True
            self._progress(Progress("compiling", 0, self.bracket.shown_lower, self.upper))
