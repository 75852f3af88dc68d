"""How μ answers to a change in one number of the plan."""

import numpy as np

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.sensitivity.parts import Parts
from bronfeld_cli.engine.sensitivity.probing import probed
from bronfeld_cli.engine.sensitivity.ranging import ranged
from bronfeld_cli.engine.sensitivity.slopes import Slopes
from bronfeld_cli.engine.stock import stock_as_machines, with_stock_taken
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Columns, Flags, Floats
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Sensitivity, need_columns
from bronfeld_cli.model.tolerances import DISTINCT

# Exact ranges take a few solves for each machine and product. They are found when the count of
# those, times the work of a solve in rates, is within this: some ten seconds.
_MOST_PROBING = 1e7
_SOLVE_OVERHEAD = 20_000


def sensitivity_of(
    plan: Plan, runs: Allocation, prices: Floats, context: SolveContext
) -> Sensitivity:
    """`runs` must be optimal with no surplus, make some sets, and be proved so by `prices`."""
    context.report("sensitivity")
    m, given, runs = len(plan.time), plan, with_stock_taken(plan, runs)
    plan = stock_as_machines(plan)
    nodes = len(plan.time) + len(plan.assortment)
    parts, slopes = Parts(plan, runs), None
    if nodes * (len(plan.rate) + _SOLVE_OVERHEAD) <= _MOST_PROBING:
        slopes = probed(plan, m, prices, context)
    exact = slopes is not None and parts.forced is not None
    machines, products = slopes or ranged(plan, runs, prices, parts, context)
    machines = Slopes(*(column[:m] for column in machines))
    return Sensitivity(
        machines={
            "name": list(given.machines),
            "available": given.time,
            "gain": machines.above,
            "up_to": machines.up_to,
            "loss": machines.below,
            "down_to": machines.down_to,
            "one_sided": _differ(machines),
        },
        products={
            "name": list(plan.products),
            "assortment": plan.assortment,
            "loss": products.above * parts.mu,
            "up_to": products.up_to,
            "gain": products.below * parts.mu,
            "down_to": products.down_to,
            "one_sided": _differ(products),
        },
        pairs=_unused_pairs(given, parts),
        exact=exact,
    )


def _differ(slopes: Slopes) -> Flags:
    return np.abs(slopes.above - slopes.below) > DISTINCT * np.fmax(slopes.above, slopes.below)


def _unused_pairs(plan: Plan, parts: Parts) -> Columns:
    unused = np.ones(len(plan.rate), dtype=bool)
    unused[parts.pair[parts.pair < len(unused)]] = False  # the later ones are stock
    machine, need, rate = plan.machine[unused], plan.need[unused], plan.rate[unused]
    return {
        "machine": np.array(plan.machines, dtype=object)[machine].tolist(),
        **need_columns(plan, need),
        "rate": rate,
        "break_even": np.maximum(parts.break_even(machine, need), rate),
    }
