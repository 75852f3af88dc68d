"""How much work our searches do at a time, and when they stop."""

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.runtime.jit import Kernel
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.model.plan import Plan

# A plan with no more machines and needs than this, or no more pairs, gets too little work to be
# worth compiling: HiGHS soon solves it.
_SMALL_NODES, _SMALL_PAIRS = 50, 400

# The links tried between looks at the clock: under a tenth of a second either way.
_SLICE_COMPILED, _SLICE_INTERPRETED = 1_000_000, 10_000

# A search that has no plan yet goes on for these seconds beyond the time limit.
_GRACE = 0.3

# Why an iteration that ran out of work or time proves nothing.
UNDECIDED = "No chain of exchanges was found that would do it."


def is_small(plan: Plan) -> bool:
    return len(plan.time) + len(plan.demand) <= _SMALL_NODES or len(plan.rate) <= _SMALL_PAIRS


def slice_of(context: SolveContext, function: Kernel) -> int:
    """The work for a kernel's next call."""
    return _SLICE_COMPILED if context.is_compiled(function) else _SLICE_INTERPRETED


def has_time(best: Best) -> bool:
    return best.context.time_left > (0.0 if best.has_plan else -_GRACE)
