"""The record of a run: its iterations and their steps, and who gets told about them."""

from typing import Literal, NamedTuple

Outcome = Literal["feasible", "infeasible", "undecided"]

# Which part of the solver ran an iteration:
#   search   the search on μ for the continuous plan, or the whole of the paper's method
#   rules    our own search under shop-floor rules
#   highs    HiGHS's MIP solver, started from our plan
#   spare    sharing out the time that μ does not need (`fill` and `balance`)
#   limits   HiGHS's LP solver on a shortlist of pairs, for the most sets within shared limits
#   goal     the same for the time, the cost, the profit, or the extra time that would be enough
#   level    the search on μ again, on the machines that are left
Phase = Literal["search", "rules", "highs", "spare", "limits", "goal", "level"]


class _NewTime(NamedTuple):
    machine: int
    product: int
    time: float


class Change(_NewTime):
    """The new time of one pair. The machine and the product are positions in the plan.

    With operations, `product` counts every product and operation. A `machine` past the plan's
    last is a product's stock, and its `time` is the amount taken.
    """

    # With periods: the position of the run's, or of the one that the stock serves. It is no part
    # of the tuple, which programs may unpack.
    period: int | None = None


class Step(NamedTuple):
    """One step, numbered v from 1 in its iteration.

    Only a fixing has the last four fields. They describe the state just before it, in sets:
    its class (A, B, C or D), its estimate, the bound P and the least Q_j.
    """

    v: int
    kind: Literal["fix", "exchange", "undo"]
    changes: tuple[Change, ...]
    estimate_class: str | None = None
    estimate: float | None = None
    p: float | None = None
    q: float | None = None


class Shortage(NamedTuple):
    """Why a μ cannot be made: all the time of `machines` gives `needs` at most `bound` sets.

    No other machine can serve those needs. Both are positions, as in a `Change`.
    """

    needs: tuple[int, ...]
    machines: tuple[int, ...]
    bound: float


class _Figures(NamedTuple):
    t: int
    phase: Phase
    mu: float
    alpha: float
    outcome: Outcome
    lower: float
    upper: float
    counts: dict[str, int]


class Iteration(_Figures):
    """One question, "can `mu` sets be made?", and its answer.

    `alpha` is the move from the previous μ (0 for the first). `lower` and `upper` bracket the
    most sets afterwards. `counts` has the keys A, B, C, D, exchange and undo.

    The fields below are no part of the tuple, which programs may unpack.
    """

    origin = ""  # where `mu` came from, and in the first iteration the bounds too, in sentences
    reason = ""  # how an infeasible or undecided iteration ended, in a sentence
    shortage: Shortage | None = None
    objective: float | None = None  # under another goal: its best figure so far, and its bound
    objective_bound: float | None = None


class TraceSink:
    """Receives a run as it happens: `begin`, the steps, then `end`, for each iteration."""

    verbose = True  # when false, `step` is never called

    def begin(self, t: int, phase: Phase, mu: float) -> None:
        """An iteration starts, from an empty allocation."""

    def step(self, step: Step) -> None:
        """A step was made."""

    def end(self, iteration: Iteration) -> None:
        """The iteration is over."""


class Trace(TraceSink):
    """A trace kept in memory: `steps[k]` are the steps of `iterations[k]`."""

    def __init__(self, verbose: bool = True) -> None:
        self.verbose = verbose
        self.iterations: list[Iteration] = []
        self.steps: list[list[Step]] = []

    def begin(self, t: int, phase: Phase, mu: float) -> None:
        self.steps.append([])

    def step(self, step: Step) -> None:
        self.steps[-1].append(step)

    def end(self, iteration: Iteration) -> None:
        self.iterations.append(iteration)


class ByPeriod(TraceSink):
    """Passes on the trace of a plan that was unrolled, in the positions of the plan itself.

    There, machine i in period t is t·machines + i, and need j is t·needs + j. The stocks follow
    the last period's machines.
    """

    def __init__(self, sink: TraceSink, machines: int, needs: int, periods: int) -> None:
        self.verbose, self._sink = sink.verbose, sink
        self._machines, self._needs, self._periods = machines, needs, periods

    def begin(self, t: int, phase: Phase, mu: float) -> None:
        self._sink.begin(t, phase, mu)

    def step(self, step: Step) -> None:
        self._sink.step(step._replace(changes=tuple(map(self._change, step.changes))))

    def end(self, iteration: Iteration) -> None:
        if shortage := iteration.shortage:
            needs = sorted({need % self._needs for need in shortage.needs})
            machines = sorted(set(map(self._machine, shortage.machines)))
            iteration.shortage = Shortage(tuple(needs), tuple(machines), shortage.bound)
        self._sink.end(iteration)

    def _change(self, unrolled: Change) -> Change:
        period, need = divmod(unrolled.product, self._needs)
        change = Change(self._machine(unrolled.machine), need, unrolled.time)
        change.period = period
        return change

    def _machine(self, unrolled: int) -> int:
        return unrolled - self._machines * min(unrolled // self._machines, self._periods - 1)


class _Standing(NamedTuple):
    stage: Phase | Literal["compiling", "pricing", "sensitivity"]
    iteration: int
    lower: float
    upper: float  # infinite until there is a bound


class Progress(_Standing):
    """Where a solve stands. "compiling" is sent once, before the first compilation starts."""

    objective: float | None = None  # as in an `Iteration`
    objective_bound: float | None = None
