"""The optimum of a plan without its discrete rules, from which a search under them starts."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan

# A lower bound on the loss, and the prices that prove it: of needs, machines and shared resources.
_Proof = tuple[float, tuple[Floats, Floats, Floats]]


class Relaxed(NamedTuple):
    """The continuous optimum, which keeps the shared limits. Prices are as in a `Solution`."""

    runs: Allocation
    bound: float  # on the objective
    need_prices: Floats | None = None
    machine_prices: Floats | None = None
    known: Allocation | None = None  # a plan that keeps the rules, and may meet the goal
    limit_prices: Floats | None = None
    max_time_prices: Floats | None = None

    @classmethod
    def of(cls, plan: Plan, goal: Goal, runs: Allocation, proof: _Proof) -> "Relaxed":
        lower_bound, (need, machine, shared) = proof
        if goal.kind.lowers_peak:  # time is worth as much as the share of it that may be used
            machine = machine * max(lower_bound, 0.0)
        timed, of_max_time = np.flatnonzero(plan.rules.max_time), np.zeros(len(need))
        of_max_time[timed] = shared[: len(timed)]
        bound = goal.sign * lower_bound + 0.0
        return cls(runs, bound, need + 0.0, machine, None, shared[len(timed) :], of_max_time)


# Finds that optimum. None means that no plan meets the goal, unless time has run out.
Relax = Callable[[Plan, Goal, SolveContext], Relaxed | None]
