"""A plan under rules as a running HiGHS solve, whose plans are mended and offered to a `Best`."""

import math

import numpy as np

from bronfeld_cli.engine.highs.blocks import Model
from bronfeld_cli.engine.highs.mending import mended
from bronfeld_cli.engine.highs.mip import Mip
from bronfeld_cli.engine.highs.model import build_model, columns_of
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan


class ShopMip(Mip):
    """It starts from the best plan.

    With `part`, it has only the pairs of that plan, and its `bound` holds only for those.
    """

    def __init__(self, best: Best, part: Plan | None = None, **options: float) -> None:
        self.best, self.plan = best, part or best.plan
        plan, goal = self.plan, best.goal
        model = build_model(plan, goal, -best.lower_bound if goal.kind.counts_sets else math.inf)
        if not (goal.kind.counts_sets or goal.kind.chooses_output):
            model = _with_whole_jobs(plan, model)
        start = None if best.runs is None else columns_of(plan, goal, model, best.runs)
        super().__init__(model, start, best.lower_bound, **options)

    def offer(self, values: Floats | None) -> bool:
        """True if these values from HiGHS make a better plan."""
        plan, best = self.plan, self.best
        wanted = best.goal.output_range(plan)[0]
        return values is not None and best.offer(mended(plan, self.model, values, wanted))


def _with_whole_jobs(plan: Plan, model: Model) -> Model:
    """Where the amount is fixed and one machine makes it, a pair that is on makes it all.

    HiGHS then sees an assignment problem, and whether its costs are whole numbers.
    """
    lower, runs, caps = model.row_lower.copy(), model.rows["runs"], model.rows["max_machines"]
    is_unsplit = np.zeros(len(plan.demand), dtype=bool)
    is_unsplit[caps.keys] = plan.rules.max_machines[caps.keys] == 1
    lower[runs.places[is_unsplit[plan.need[runs.keys]]]] = 0.0
    return model._replace(row_lower=lower)
