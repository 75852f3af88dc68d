"""When the sets cannot be made: why, and the least extra time that would be enough."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.pursuit import Pursued, pursue
from bronfeld_cli.horizon.question import Question
from bronfeld_cli.horizon.words import priced_orders
from bronfeld_cli.model.arrays import Floats, sums
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.solution import meets

_ORIGIN = "The sets that were asked for, with extra time allowed."


class Shortfall(NamedTuple):
    warnings: list[str]
    extra_time: Floats | None = None  # per machine of the unrolled plan


def shortfall(asked: Question, pursued: Pursued, context: SolveContext) -> Shortfall:
    """It ends the trace with an iteration that says the same."""
    with context.aside() as side:
        remedy, extra = _extra_time(asked, side)
    reason = remedy or f"they take {0 if extra is None else extra.sum():.7g} more machine time"
    context.begin("goal", asked.goal.sets, _ORIGIN, side.highs_ran)
    context.end("infeasible", pursued.found.balances.runs, f"{reason[0].upper()}{reason[1:]}.")
    return Shortfall([_cause(asked, pursued), *filter(None, [remedy])], extra)


def _cause(asked: Question, pursued: Pursued) -> str:
    free, most, number = pursued.free_most, pursued.most, asked.goal.sets
    assert free is not None and most is not None
    sets = f"{number:.10g} set{'s' * (number != 1)}"
    if not meets(free.bound, number):
        orders = priced_orders(free)
        return f"{sets} cannot be made: the orders for {orders} allow at most {free.bound:.7g}"
    if not meets(most.bound, number):
        return f"{sets} cannot be made under the shop-floor rules, though without them they can"
    if meets(most.balances.objective, number):
        return f"{sets} cannot be made beside the min of each product"
    return f"the search ended before a plan for {sets} was found; there may be one"


def _extra_time(asked: Question, context: SolveContext) -> tuple[str, Floats | None]:
    """What there is to say of it, and the extra time if some would do."""
    pursued = pursue(_with_endless_overtime(asked), context, 0.0)
    found, most = pursued.found, pursued.most
    if not meets(found.balances.question.goal.sets, 1.0):
        if most is None or meets(most.bound, 1.0):
            return "the search ended before the extra time was found", None
        return "no extra machine time would be enough", None
    extra = found.balances.overtime.ravel()
    if not extra.any():
        return "the machines have time enough for them", None
    if not found.is_optimal:
        least = f"as little as {max(found.bound, 0):.7g} in all may do"
        return f"the extra time is enough, but {least}", extra
    return "", extra


def _with_endless_overtime(asked: Question) -> Question:
    """The least cost of the deliveries, where nothing costs but time beyond the machines' own."""
    plan = asked.with_orders(asked.least).plan
    own, pairs = plan.by_period, plan.pairs
    alone = plan.demand[plan.need] / plan.rate + pairs.column("setup")
    alone += (plan.rules.time_step + plan.rules.min_run)[plan.machine]
    overtime = np.tile(sums(plan.machine, alone, len(plan.time)), (asked.periods, 1))
    plan.set_by_period(own._replace(time=own.time + overtime, overtime=overtime))
    setup = {name: values for name, values in pairs.columns.items() if name == "setup"}
    plan.pairs, plan.sales = replace(pairs, columns=setup), {}
    plan.overtime_cost = np.ones(len(plan.time))
    return Question.of(plan, Goal("cost", 1.0), asked.build_ahead)
