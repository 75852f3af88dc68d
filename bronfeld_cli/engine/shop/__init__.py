"""Solving under shop-floor rules: our own search first, then HiGHS to close the gap."""

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.engine.obstacles import ruled_out_products
from bronfeld_cli.engine.run import Run
from bronfeld_cli.engine.search import search
from bronfeld_cli.engine.shop.climb import rule_search
from bronfeld_cli.engine.subplans import usable_part
from bronfeld_cli.plan import Plan
from bronfeld_cli.solution import OPTIMAL_GAP


def solve_under_rules(
    plan: Plan, run: Run, continuous: Allocation, epsilon: float
) -> tuple[Allocation, list[str]]:
    """The best plan that keeps to the rules, and warnings. `run.upper` must hold without them."""
    run.lower = 0.0
    if warnings := ruled_out_products(plan, run):
        run.upper = 0.0
        run.record("rules", 0.0, Allocation.empty())
        return Allocation.empty(), warnings

    usable = usable_part(plan)
    if (usable.time < plan.time * (1 - OPTIMAL_GAP)).any():
        # Time that no run can fill only loosens the bound.
        with run.aside() as side:
            continuous, bound = search(usable, side)
        run.upper = min(run.upper, bound.mu)
    if not plan.rules.breaches(*continuous):
        best, run.lower = continuous, continuous.sets(plan)
        run.record("rules", run.lower, best)
    else:
        best = rule_search(usable, run, continuous, epsilon)
        if not run.ended_with(best):  # it came from an iteration that fell short of its own μ
            run.record("rules", run.lower, best)
    if run.upper - run.lower <= max(epsilon, OPTIMAL_GAP * run.lower) or run.time_left <= 0:
        return best, []

    from bronfeld_cli.engine.shop.closing import close_gap

    return close_gap(usable, run, best, epsilon)
