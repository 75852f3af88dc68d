"""Solving under shop-floor rules: our own search first, then HiGHS to close the gap."""

import math
from typing import NamedTuple

from bronfeld_cli.engine.obstacles import ruled_out_products
from bronfeld_cli.engine.relaxed import Relax, Relaxed
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.ejection.search import EjectionSearch
from bronfeld_cli.engine.shop.relaxing import tightened
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan

# With less time than this, HiGHS could not even load the model, so our search keeps the time.
_HIGHS_SECONDS_PER_PAIR = 5e-6


class Ruled(NamedTuple):
    """The best plan found under the rules. Where nothing has to be made, there always is one."""

    runs: Allocation | None
    bound: float  # on the objective
    is_impossible: bool  # proved: no plan makes what the goal requires
    warnings: list[str]


def solve_under_rules(
    plan: Plan, goal: Goal, context: SolveContext, relaxed: Relaxed, epsilon: float, relax: Relax
) -> Ruled:
    """`goal.sets` is finite. The search ends within `epsilon` of the bound, in the goal's unit."""
    best = Best(plan, goal, context, epsilon)
    best.bounded(goal.sign * relaxed.bound)
    if goal.kind.counts_sets or goal.kind.may_fall_short:
        best.offer(Allocation.empty())
    for runs in (relaxed.known, relaxed.runs):
        if runs is not None:
            best.offer(runs)
    is_open = goal.kind.counts_sets and not best.is_settled
    if warnings := ruled_out_products(plan, context) if is_open else []:
        best.bounded(0.0)
    relaxed = tightened(best, relaxed, relax)
    search = None if best.is_good_enough else _searched(best, relaxed)
    if best.runs is not None and not context.ended_with(best.runs):
        best.record("rules", "The best plan so far that keeps the rules.")
    if search and not best.is_settled:
        from bronfeld_cli.engine.shop.closing import close_gap

        warnings = close_gap(best, search)
    bound = goal.sign * best.lower_bound + 0.0
    return Ruled(best.runs, bound, best.lower_bound == math.inf, warnings)


def _searched(best: Best, relaxed: Relaxed) -> EjectionSearch:
    """Search until it is HiGHS's turn."""
    search = EjectionSearch(best, relaxed)
    search.open(best)
    too_little = _HIGHS_SECONDS_PER_PAIR * len(best.plan.rate)
    while not best.is_settled and best.context.time_left < too_little:
        for _ in search.iterate(best):
            pass
    return search
