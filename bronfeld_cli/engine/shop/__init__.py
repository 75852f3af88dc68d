"""Solving under shop-floor rules: our own search first, then HiGHS to close the gap."""

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.breaches import breaches
from bronfeld_cli.engine.exchange.search import search
from bronfeld_cli.engine.obstacles import ruled_out_products
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.shop.climb import rule_search
from bronfeld_cli.engine.subplans import usable_part
from bronfeld_cli.plan import Plan
from bronfeld_cli.tolerances import OPTIMAL_GAP


def solve_under_rules(
    plan: Plan, context: SolveContext, continuous: Allocation, epsilon: float
) -> tuple[Allocation, list[str]]:
    """The best plan under the rules, and warnings. The bracket must hold a bound already."""
    if warnings := ruled_out_products(plan, context):
        context.bracket.bounded(0.0)
        context.record("rules", 0.0, Allocation.empty())
        return Allocation.empty(), warnings

    usable = usable_part(plan)
    if (usable.time < plan.time * (1 - OPTIMAL_GAP)).any():
        # Time that no run can fill only loosens the bound.
        with context.aside() as side:
            continuous, bound = search(usable, side)
        context.bracket.bounded(bound.mu)
    if not breaches(plan, continuous):
        best = continuous
        context.bracket.made(best.sets(plan))
        context.record("rules", context.lower, best)
    else:
        best = rule_search(usable, context, continuous, epsilon)
        if not context.ended_with(best):  # it came from an iteration that fell short of its own μ
            context.record("rules", context.lower, best)
    if (
        context.upper - context.lower <= max(epsilon, OPTIMAL_GAP * context.lower)
        or context.time_left <= 0
    ):
        return best, []

    from bronfeld_cli.engine.shop.closing import close_gap

    return close_gap(usable, context, best, epsilon)
