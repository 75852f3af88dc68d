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


class Change(NamedTuple):
    """The new time of one pair. The machine and the product are positions in the plan.

    With operations, `product` counts every product and operation. A `machine` past the plan's
    last is a product's stock, and its `time` is the amount taken.
    """

    machine: int
    product: int
    time: float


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


class _Standing(NamedTuple):
    stage: Phase | Literal["compiling", "pricing", "sensitivity"]
    iteration: int
    lower: float
    upper: float  # infinite until there is a bound


class Progress(_Standing):
    """Where a solve stands. "compiling" is sent once, before the first compilation starts."""

    objective: float | None = None  # as in an `Iteration`
    objective_bound: float | None = None
