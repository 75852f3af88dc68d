"""Stock in the search on μ: each need's stock is one more machine, which serves only that need.

Its time is the amount on hand and its rate is 1, so the search and its prices need no change.
"""

import numpy as np

from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.pairs import Pairs
from bronfeld_cli.model.plan import Plan


def stock_as_machines(plan: Plan) -> Plan:
    """A plan with no stock and the same most sets. Its first machines and pairs are the plan's."""
    if not plan.stock.any():
        return plan
    stocked = np.flatnonzero(plan.stock).astype(np.int32)
    none = np.zeros(len(stocked))
    pairs = Pairs(
        np.append(plan.start, len(plan.rate) + 1 + np.arange(len(stocked))),
        np.append(plan.need, stocked),
        np.append(plan.rate, none + 1),
        {name: np.append(values, none) for name, values in plan.pairs.columns.items()},
    )
    by_machine = {
        name: np.append(getattr(plan.rules, name), none) for name in plan.rules._fields[:3]
    }
    return replaced(
        plan,
        pairs=pairs,
        time=np.append(plan.time, plan.stock[stocked]),
        stock=np.zeros(len(plan.stock)),
        rules=plan.rules._replace(**by_machine),
    )


def made_only(plan: Plan, runs: Allocation) -> Allocation:
    """An allocation of `stock_as_machines(plan)` as one of the plan, without what stock gives."""
    real = runs.machine < len(plan.time)
    return Allocation(runs.machine[real], runs.need[real], runs.time[real])


def with_stock_taken(plan: Plan, runs: Allocation) -> Allocation:
    """The inverse of `made_only`: stock gives what it can towards the sets that the runs make."""
    stocked = np.flatnonzero(plan.stock)
    taken = np.minimum(plan.stock, runs.sets(plan) * plan.demand)[stocked]
    real = np.flatnonzero(taken)
    machine, need = (
        np.append(runs.machine, len(plan.time) + real),
        np.append(runs.need, stocked[real]),
    )
    return Allocation(machine, need, np.append(runs.time, taken[real]))
