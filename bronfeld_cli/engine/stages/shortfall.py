"""When the sets cannot be made: what is short, and the least extra time that would be enough."""

import numpy as np

from bronfeld_cli.engine.goals.continuous import Continuous, least_extra_time, relaxation
from bronfeld_cli.engine.goals.program import output_range
from bronfeld_cli.engine.goals.reach import Reach, as_orders
from bronfeld_cli.engine.obstacles import need_names
from bronfeld_cli.engine.relaxed import Relaxed
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.stages.pursuit import Pursued
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import meets
from bronfeld_cli.model.tolerances import OPTIMAL_GAP, OVERLOAD

_NONE_WOULD_DO = "no extra machine time would be enough"


def explain_shortfall(
    plan: Plan, continuous: Continuous, asked: Goal, pursued: Pursued, context: SolveContext
) -> None:
    """Give `found` its extra time and its warnings."""
    cause = _cause(plan, continuous, asked, pursued)
    amounts = output_range(plan, asked)[0]
    with context.aside() as side:
        remedy = _extra_time(
            as_orders(plan, amounts), as_orders(continuous.plan, amounts), pursued, side
        )
    pursued.warnings[:0] = [cause, remedy] if remedy else [cause]
    total = pursued.extra_time
    reason = remedy or f"they take {0 if total is None else total.sum():.7g} more machine time"
    origin = "The sets that were asked for, with extra time allowed."
    context.begin("goal", asked.sets, origin, side.highs_ran)
    context.end("infeasible", pursued.runs, f"{reason[0].upper()}{reason[1:]}.")


def _cause(plan: Plan, continuous: Continuous, asked: Goal, pursued: Pursued) -> str:
    reach, sets = continuous.reach, f"{asked.sets:.10g} set{'s' * (asked.sets != 1)}"
    assert reach is not None
    if not meets(reach.upper, asked.sets):
        return f"{sets} cannot be made: {reach.cause(continuous.plan)}"
    if plan.discrete_rules and meets(pursued.most_sets or 0.0, asked.sets):
        return (
            f"under the shop-floor rules no plan was found that makes {sets} with every product "
            "between its min and its max"
        )
    if pursued.other_stages != "optimal":
        return f"the search ended before a plan for {sets} was found; there may be one"
    if plan.discrete_rules and meets(continuous.attainable(asked)[0].sets, asked.sets):
        return f"{sets} cannot be made under the shop-floor rules, though without them they can"
    return f"{sets} cannot be made beside the min of each product"


def _extra_time(orders: Plan, relaxed_orders: Plan, pursued: Pursued, context: SolveContext) -> str:
    """Set the extra time, if some would do. Returns what else there is to say."""
    unlisted = (np.bincount(relaxed_orders.need, minlength=len(relaxed_orders.demand)) == 0) & (
        relaxed_orders.demand > 0
    )
    if unlisted.any():
        return f"{_NONE_WOULD_DO}, since no machine can make {need_names(relaxed_orders, unlisted)}"
    least, goal = least_extra_time(relaxed_orders, context), Goal("extra_time", 1.0)
    if isinstance(least, Reach):
        if not least.is_proved:
            return "the search ended before the extra time was found"
        return f"{_NONE_WOULD_DO}: {least.cause(relaxed_orders)}"
    runs, bound = least.runs, least.proof.lower_bound
    if orders.discrete_rules:
        from bronfeld_cli.engine import shop

        relaxed = Relaxed.of(orders, goal, *least)
        ruled = shop.solve_under_rules(orders, goal, context, relaxed, 0.0, relaxation)
        if ruled.is_impossible:
            return f"{_NONE_WOULD_DO} under the shop-floor rules"
        if ruled.runs is None:
            return "the search ended before the extra time was found"
        runs, bound = ruled.runs, ruled.bound
    used = runs.used(orders)
    extra = np.where(used > orders.time * (1 + OVERLOAD), used - orders.time, 0.0)
    if not extra.any():
        return "the machines have time enough for them"
    pursued.extra_time, total, busy = extra, extra.sum(), used[extra > 0].sum()
    if total - bound > OPTIMAL_GAP * busy:
        return f"the extra time is enough, but as little as {max(bound, 0):.7g} in all may do"
    return ""
