"""Solving under shop-floor rules: our own search first, then HiGHS to close the gap."""

import math
from typing import NamedTuple

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.arrays import Floats
from bronfeld_cli.engine.exchange.search import search
from bronfeld_cli.engine.obstacles import ruled_out_products
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.climb import rule_search
from bronfeld_cli.engine.subplans import usable_part
from bronfeld_cli.goal import Goal
from bronfeld_cli.plan import Plan
from bronfeld_cli.tolerances import OPTIMAL_GAP


class Relaxed(NamedTuple):
    """The continuous optimum, which keeps the shared limits. Prices are as in a `Solution`."""

    runs: Allocation
    bound: float  # on the objective
    need_prices: Floats | None = None
    machine_prices: Floats | None = None
    known: Allocation | None = None  # a plan that keeps the rules, and may meet the goal
    limit_prices: Floats | None = None
    max_time_prices: Floats | None = None


class Ruled(NamedTuple):
    """The best plan found under the rules. Under the goal `sets` there always is one."""

    runs: Allocation | None
    bound: float  # on the objective
    is_impossible: bool  # proved: no plan makes what the goal requires
    warnings: list[str]


def solve_under_rules(
    plan: Plan, goal: Goal, context: SolveContext, relaxed: Relaxed, epsilon: float
) -> Ruled:
    """`goal.sets` is finite. The search ends within `epsilon` of the bound, in the goal's unit."""
    best = Best(plan, goal, context, epsilon)
    best.bounded(goal.sign * relaxed.bound)
    if goal.name == "sets":
        best.offer(Allocation.empty())
    for runs in (relaxed.known, relaxed.runs):
        if runs is not None:
            best.offer(runs)
    warnings = []
    if goal.name == "sets" and not best.meets(best.floor):
        warnings = _search_for_sets(best, relaxed.runs)
    if best.runs is not None and not context.ended_with(best.runs):
        best.record("rules")
    if not best.is_settled:
        from bronfeld_cli.engine.shop.closing import close_gap

        warnings += close_gap(best)
    return Ruled(best.runs, goal.sign * best.floor + 0.0, best.floor == math.inf, warnings)


def _search_for_sets(best: Best, continuous: Allocation) -> list[str]:
    plan, context = best.plan, best.context
    if not plan.stock.any() and (warnings := ruled_out_products(plan, context)):
        best.bounded(0.0)
        return warnings
    usable = usable_part(plan)
    if (usable.time < plan.time * (1 - OPTIMAL_GAP)).any():
        # Time that no run can fill only loosens the bound.
        with context.aside() as side:
            continuous, bound = search(usable, side)
        best.bounded(-bound.mu)
        best.offer(continuous)
    is_plain = not (plan.stock.any() or plan.has_shared_limits)
    is_plain &= not {"setup", "max_machines"} & set(plan.discrete_rules)
    if is_plain and not best.meets(best.floor):
        best.offer(rule_search(usable, context, continuous, best.epsilon))
    return []
