"""Whether a solve runs as plain Python or compiled. benchmarks/crossover.py measures both."""

from bronfeld_cli.engine.runtime import jit
from bronfeld_cli.plan import Plan

# Work is counted in rates. In plain Python a machine or a product costs as much as this many.
_PER_NODE = 50

# The work that takes plain Python as long as loading Numba and the cached kernels does.
_LOADING = 60_000

# With no cache on disk, every process has to compile, which takes this many times longer.
_COMPILING = 25

# A plan with less work than this never brings in the compiler, however often it is solved.
_SMALL = 6_000

_work_so_far = 0


def is_worth_compiling(plan: Plan, method: str, spare: str, sensitivity: bool) -> bool:
    """Whether to compile. A process that solves many middling plans counts their work together."""
    global _work_so_far
    nodes, rates = len(plan.time) + len(plan.demand), len(plan.rate)
    if method == "paper" or sensitivity:
        return (rates + 10 * nodes) * nodes > 50_000
    if plan.discrete_rules:
        return nodes > 50
    work = (rates + _PER_NODE * nodes) * (3 if spare == "balance" else 1)
    if work <= _SMALL:
        return False
    _work_so_far += work
    return _work_so_far > _LOADING and (_work_so_far > _COMPILING * _LOADING or jit.has_cache())
