"""`--spare balance` for products with several operations: the lexicographic max-min of products.

Once one operation of a product can do no better, the product's level is settled. Its other
operations stay in the plan with just that amount, while the other products' level is raised.
"""

import numpy as np

from bronfeld_cli.engine.bounds import most_sets
from bronfeld_cli.engine.exchange.search import Found, search
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.spare.balance import joined, peel, remainder
from bronfeld_cli.engine.spare.filling import finishable
from bronfeld_cli.engine.stock import made_only, stock_as_machines
from bronfeld_cli.engine.subplans import Section, replaced, useful_part
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import COVERED


def balanced_products(plan: Plan, context: SolveContext) -> Allocation | None:
    """No operation makes more than its product can finish. None if time runs out."""
    useful, product = useful_part(stock_as_machines(plan)), plan.needs.product
    is_made = (plan.demand > 0) & (plan.needs.least(most_sets(useful)) > 0)[product]
    level = np.where(is_made[plan.needs.first], np.inf, 0.0)  # per product; inf until it is settled
    waiting = remainder(Section.whole(useful), np.zeros(len(useful.time), dtype=bool), ~is_made)
    settled, sets = [Allocation.empty()], 0.0
    while waiting:
        section = waiting.pop()
        found, sets = _next_level(section.plan, level[product[section.product]], sets, context)
        if context.time_left <= 0:
            return None
        waiting = peel(section, found, settled)
        np.minimum.at(level, product[settled[-1].need], sets)
        context.report("spare")
    return finishable(plan, made_only(plan, joined(useful, settled)))


def _next_level(
    plan: Plan, level: Floats, reached: float, context: SolveContext
) -> tuple[Found, float]:
    """The most sets of the needs whose level is open, beside the amounts of the others.

    Where the amounts cannot be made, the prices that say so give the next number to try.
    """
    is_open = np.isinf(level)
    per_set, fixed = plan.demand * is_open, plan.demand * np.where(is_open, 0.0, level)
    sets = float(most_sets(plan)[is_open].min()) if is_open.any() else reached
    while True:
        amounts = fixed + sets * per_set
        with context.aside() as side:
            found = search(replaced(plan, demand=amounts), side)
        share, prices = found.bound
        is_last = share >= 1 - COVERED or sets <= reached or context.time_left <= 0
        if is_last or not prices[is_open].any():
            return found, sets * min(share, 1.0)
        lacking = (1 - share) * (prices * amounts).sum()
        sets = max(sets - lacking / (prices * per_set).sum(), reached)  # a Newton step
