"""After a goal that only counts what is made: the same amounts in little time."""

from bronfeld_cli.engine.goals.continuous import relaxation
from bronfeld_cli.engine.goals.program import Program
from bronfeld_cli.engine.goals.reach import as_orders
from bronfeld_cli.engine.goals.sifting import sift
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.spare.filling import trimmed
from bronfeld_cli.engine.stages.pursuit import Pursued
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import DISTINCT

_LEAST_TIME = Goal("time", 1.0)

# Under shop-floor rules this search ends within this share of its bound, or after so many seconds.
_GAP, _SECONDS = 0.01, 2.0


def quicken(plan: Plan, pursued: Pursued, context: SolveContext) -> None:
    """Change the runs of `found`. What has no penalty is not made."""
    goal, runs = pursued.goal, pursued.runs
    amounts = goal.sold(plan, runs) * (goal.earnings(plan) > 0)
    orders = as_orders(plan, amounts[plan.needs.product])
    with context.aside() as side:
        if not amounts.any():
            runs = Allocation.empty()
        elif plan.discrete_rules:
            runs = _under_rules(orders, trimmed(orders, runs, 1.0), side)
        else:
            first, epsilon = runs.trimmed(orders, 1.0), DISTINCT * runs.time.sum()
            hint = pursued.prices and pursued.prices._replace(need=0 * amounts[plan.needs.product])
            runs = sift(Program(orders, _LEAST_TIME), first, hint, side, "goal", epsilon).runs
    if runs.used(plan).sum() < pursued.runs.used(plan).sum() * (1 - DISTINCT):
        pursued.runs = runs
        context.begin("spare", goal.sets, "The same amounts, in less time.", side.highs_ran)
        context.assigned(runs)
        context.end("feasible", runs)


def _under_rules(orders: Plan, known: Allocation, context: SolveContext) -> Allocation:
    from bronfeld_cli.engine.shop import solve_under_rules

    with context.sharing(_SECONDS / max(context.time_left, _SECONDS)):
        if context.time_left <= 0 or not (relaxed := relaxation(orders, _LEAST_TIME, context)):
            return known
        start, epsilon = relaxed._replace(known=known), _GAP * relaxed.bound
        runs = solve_under_rules(orders, _LEAST_TIME, context, start, epsilon, relaxation).runs
    return known if runs is None else trimmed(orders, runs, 1.0)
