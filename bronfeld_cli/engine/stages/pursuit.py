"""A goal from start to end: how many sets can be made, then the best way to make them."""

from dataclasses import dataclass, field

import numpy as np

from bronfeld_cli.engine.goals.continuous import Continuous
from bronfeld_cli.engine.goals.level import levelled
from bronfeld_cli.engine.goals.program import Prices
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.solution import Status, meets

# Where the sets cannot be made, the goal gets this share of the time, and the extra time the rest.
BEFORE_EXTRA_TIME = 0.7


@dataclass
class Pursued:
    """What was found for a goal, before it is checked. It has `prices`, or else a `bound`."""

    goal: Goal  # with the sets that were in the end required
    runs: Allocation
    prices: Prices | None = None
    bound: float = np.nan
    most_sets: float | None = None
    other_stages: Status = "optimal"  # how far the stages before and after the goal's own got
    continuous_objective: float | None = None
    extra_time: Floats | None = None
    warnings: list[str] = field(default_factory=list)


def pursue(continuous: Continuous, goal: Goal, context: SolveContext, epsilon: float) -> Pursued:
    """The goal of a plan with no discrete rules."""
    reach, (met, first) = continuous.reach, continuous.attainable(goal)
    is_short = not meets(met.sets, goal.sets)
    pursued = Pursued(met, first)
    if reach is not None:
        pursued.most_sets = reach.sets if reach.is_proved else None
        pursued.other_stages = "limit" if is_short and not reach.is_proved else "optimal"
    with context.sharing(BEFORE_EXTRA_TIME if is_short and goal.sets < np.inf else 1.0):
        if goal.kind.lowers_peak and reach is not None:
            plan = continuous.plan
            (runs, proof), is_even = levelled(plan, met, reach, context, every_level=True)
            if not is_even:
                pursued.other_stages = "limit" if context.time_left <= 0 else pursued.other_stages
                pursued.warnings.append("the loads below the peak may not be the most even")
        else:
            runs, proof = continuous.optimum(met, first, epsilon)
    pursued.runs, pursued.prices = runs, proof.prices
    return pursued
