"""A plan with periods as a plan without: a copy of the plant for each period."""

import numpy as np

from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.model.pairs import Needs, Pairs
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.rules import Rules


def unrolled(plan: Plan) -> Plan:
    """With m machines, machine i in period t is machine t·m + i. All else is numbered likewise.

    Nothing ties the copies together, and the opening stock stands in the first.
    """
    own, count = plan.by_period, len(plan.by_period.labels)
    needs, pairs, limits = plan.needs, plan.pairs, plan.limits

    def shifted(positions: Ints, step: int) -> Ints:
        copies: Ints = step * np.arange(count, dtype=positions.dtype)[:, None] + positions
        return copies.ravel()

    return replaced(
        plan,
        periods=None,
        machines=plan.machines * count,
        products=plan.products * count,
        time=own.time.ravel(),
        overtime=own.overtime.ravel(),
        overtime_cost=np.tile(plan.overtime_cost, count),
        assortment=own.assortment.ravel(),
        demand=own.assortment[:, needs.product].ravel(),
        stock=np.append(plan.stock, np.zeros((count - 1) * len(plan.stock))),
        sales={role: np.tile(values, count) for role, values in plan.sales.items()},
        needs=Needs(
            shifted(needs.product, len(plan.assortment)),
            needs.operation and needs.operation * count,
        ),
        pairs=Pairs(
            np.append(shifted(pairs.start[:-1], len(pairs.rate)), count * len(pairs.rate)),
            shifted(pairs.need, len(plan.demand)),
            np.tile(pairs.rate, count),
            {name: np.tile(values, count) for name, values in pairs.columns.items()},
        ),
        rules=Rules(*(np.tile(values, count) for values in plan.rules)),
        limits=limits._replace(
            names=limits.names * count, available=own.available.ravel(), copies=count
        ),
    )
