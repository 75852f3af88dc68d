"""Under shop-floor rules: the most sets that keep every product between its `min` and its `max`."""

import math

import numpy as np

from bronfeld_cli.engine.highs.mending import mended
from bronfeld_cli.engine.highs.mip import Mip
from bronfeld_cli.engine.highs.model import most_sets_within
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.shop import Ruled
from bronfeld_cli.engine.spare.filling import cut_to
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.breaches import breaches
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan


def most_sellable_sets(plan: Plan, goal: Goal, context: SolveContext) -> Ruled:
    """Up to `goal.sets`, by HiGHS."""
    least, allowed = goal.stated_range(plan)
    model = most_sets_within(plan, least, allowed, goal.sets)
    best = None if least.any() else Allocation.empty()

    def loss() -> float:
        return math.inf if best is None else -min(best.sets(plan), goal.sets)

    with Mip(model, known_bound=-goal.sets) as mip:
        for values in mip.solutions(context, loss):
            if values is None:
                continue
            runs = mended(plan, model, values, least)
            made = goal._replace(sets=min(runs.sets(plan), goal.sets))
            runs = cut_to(plan, runs, np.maximum(made.sets * plan.demand, least + plan.stock))
            if -made.sets < loss() and not breaches(plan, runs, made):
                best = runs
    bound, warnings = mip.verdict(loss(), -1.0)
    return Ruled(best, 0.0 - bound, bound == math.inf, warnings)
