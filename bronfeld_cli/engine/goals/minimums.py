"""Under the goal `profit`: the most sets that leave room for every `min`, and keep every `max`."""

import numpy as np

from bronfeld_cli.engine.goals.program import output_range
from bronfeld_cli.engine.goals.reach import Reach, as_orders, reach_of
from bronfeld_cli.engine.obstacles import need_names
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.errors import BronfeldError, CheckError, InputError
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import COVERED, DUST

NO_PLAN_IN_TIME = (
    "the search ended before a plan was found that meets every min; raise --time-limit"
)


class UnmetMinimums(InputError):
    """No plan makes the `min` of every product."""


def sellable_sets(plan: Plan) -> float:
    """The most sets that no `max` stands against."""
    most = plan.sales.get("max", np.full(len(plan.assortment), np.nan))
    stated = ~np.isnan(most) & (plan.assortment > 0)
    return float((most[stated] / plan.assortment[stated]).min(initial=np.inf))


def with_minimums(
    plan: Plan, sets: float, reach: Reach | None, context: SolveContext
) -> tuple[float, Allocation]:
    """As many of `sets` as can be made beside the minimums, and runs that make just all that.

    Where the amounts cannot be made, the prices that say so rule out all sets beyond some number,
    which is the next to try.
    """
    least = _least(plan, sets)
    if not least.any():
        return sets, Allocation.empty()
    if reach is not None and np.array_equal(least, output_range(plan, Goal("time", sets))[0]):
        return sets, reach.runs.trimmed(plan, sets)
    for _ in range(100 + len(least)):
        orders = as_orders(plan, least)
        with context.aside() as side:
            found = reach_of(orders, side, enough=1.0)
        if found.sets >= 1 - 2 * COVERED:
            return sets, found.runs.trimmed(orders, 1.0)
        if not found.is_proved:
            raise BronfeldError(NO_PLAN_IN_TIME)
        if sets == 0:
            raise _unmet(orders, found)
        sets = _most_within(plan, found.prices.need, min(found.upper, 1 - COVERED), sets)
        if not (least := _least(plan, sets)).any():
            return sets, Allocation.empty()
    raise CheckError("the search for the most sets beside the minimums did not settle")


def _least(plan: Plan, sets: float) -> Floats:
    return output_range(plan, Goal("profit", sets))[0]


def _most_within(plan: Plan, prices: Floats, worth: float, high: float) -> float:
    """The most sets, below `high`, at which the amounts are worth no more than this."""
    low = 0.0
    if (prices * _least(plan, low)).sum() > worth * (1 + COVERED):
        return low
    worth = max(worth, (prices * _least(plan, low)).sum())
    for _ in range(200):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if (prices * _least(plan, middle)).sum() <= worth else (low, middle)
        )
    return low


def _unmet(orders: Plan, found: Reach) -> UnmetMinimums:
    short = found.prices.need * orders.demand > DUST
    cause = found.cause(orders).replace(
        f"{found.upper:.7g} sets", f"{100 * found.upper:.7g}% of that"
    )
    return UnmetMinimums(f"the min of {need_names(orders, short)} cannot be met: {cause}")
