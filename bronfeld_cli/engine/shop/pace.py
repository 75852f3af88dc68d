"""How much work our searches do at a time."""

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.runtime.jit import Kernel
from bronfeld_cli.plan import Plan

# A plan with no more machines and needs than this gets little work: HiGHS soon solves it.
_SMALL = 50

# The links tried between looks at the clock: under a tenth of a second either way.
_SLICE_COMPILED, _SLICE_INTERPRETED = 1_000_000, 10_000


def is_small(plan: Plan) -> bool:
    return len(plan.time) + len(plan.demand) <= _SMALL


def slice_of(context: SolveContext, function: Kernel) -> int:
    """The work for a kernel's next call."""
    return _SLICE_COMPILED if context.is_compiled(function) else _SLICE_INTERPRETED
