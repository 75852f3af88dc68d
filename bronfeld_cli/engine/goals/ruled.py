"""A goal under shop-floor rules: which searches run, and how they share the time."""

import numpy as np

from bronfeld_cli.engine import shop
from bronfeld_cli.engine.goals.continuous import Continuous, relaxation
from bronfeld_cli.engine.goals.minimums import NO_PLAN_IN_TIME, UnmetMinimums
from bronfeld_cli.engine.goals.pursuit import BEFORE_EXTRA_TIME, Pursued
from bronfeld_cli.engine.relaxed import Relaxed
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.spare.filling import trimmed
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.errors import BronfeldError
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import meets
from bronfeld_cli.model.tolerances import OPTIMAL_GAP

# A search for the sets that were asked gives up if it has no plan after this share of the time.
_PATIENCE = 0.4

# The share of the time that is left which goes into the most sets, before the goal at those sets.
_FOR_MOST_SETS = 0.5

_ONLY_THE_PEAK = "under shop-floor rules only the peak load is made lowest, not the loads below it"


def pursue_under_rules(
    plan: Plan, free: Continuous, goal: Goal, context: SolveContext, epsilon: float
) -> Pursued:
    """The sets that were asked if a plan for them turns up, or else the most sets."""
    stages = _Stages(plan, free, context, epsilon)
    met, first = free.attainable(goal)
    if meets(met.sets, goal.sets):
        found = stages.goal(met, first, patience=_PATIENCE if goal.sets > 0 else 1.0)
        if found is not None:
            return found
        if goal.sets == 0:
            raise stages.unmet()

    most = stages.most_sets()
    known = most.runs or Allocation.empty()
    sets = known.sets(plan)
    met, first = free.attainable(goal._replace(sets=min(goal.sets, sets)))
    is_short = not meets(met.sets, goal.sets)
    with context.sharing(BEFORE_EXTRA_TIME if is_short and goal.sets < np.inf else 1.0):
        found = stages.goal(met, first, known, _PATIENCE if "min" in plan.sales else 1.0)
        is_most = most.bound <= met.sets * (1 + OPTIMAL_GAP) or met.sets < sets
        if found is None:  # no plan makes the most sets within every min and max
            found, is_most = stages.goal(*free.attainable(Goal(goal.name))), False
            if found is None:
                raise stages.unmet()
            found.goal = goal._replace(sets=min(goal.sets, found.runs.sets(plan)))
            found.warnings.append("more sets than these may fit within each product's min and max")
    found.most_sets, found.is_whole = sets, is_most or not is_short
    found.warnings[:0] = most.warnings
    return found


class _Stages:
    def __init__(self, plan: Plan, free: Continuous, context: SolveContext, epsilon: float) -> None:
        self.plan, self.free, self.context, self.epsilon = plan, free, context, epsilon
        self.is_impossible = False

    def most_sets(self) -> shop.Ruled:
        reach, context = self.free.reach, self.context
        assert reach is not None
        relaxed = Relaxed.of(self.plan, Goal(), reach.runs, reach.proof)
        context.bracket.enforce()
        context.bracket.pursued(None, None)
        with context.sharing(_FOR_MOST_SETS):
            return shop.solve_under_rules(self.plan, Goal(), context, relaxed, 0.0, relaxation)

    def goal(
        self, goal: Goal, first: Allocation, known: Allocation | None = None, patience: float = 1.0
    ) -> Pursued | None:
        plan, context, bracket = self.plan, self.context, self.context.bracket
        sets = bracket.shown_lower
        bracket.relax()
        relaxed = Relaxed.of(plan, goal, *self.free.optimum(goal, first))
        bracket.enforce()
        bracket.made(sets)
        if known is not None and goal.name != "profit":
            known = trimmed(plan, known, goal.sets)
        start = relaxed._replace(known=known)
        with context.sharing(patience, unless=lambda: bracket.objective is not None):
            ruled = shop.solve_under_rules(plan, goal, context, start, self.epsilon, relaxation)
        self.is_impossible = ruled.is_impossible
        if ruled.runs is None:
            return None
        runs = ruled.runs if goal.name == "profit" else trimmed(plan, ruled.runs, goal.sets)
        if plan.has_assortment:
            bracket.made(max(sets, runs.sets(plan)))
        if not context.ended_with(runs):
            bracket.pursued(goal.value(plan, runs), ruled.bound)
            context.record("spare", goal.sets, runs, "No run is longer than the sets require.")
        found = Pursued(goal, runs, bound=ruled.bound, warnings=list(ruled.warnings))
        free = goal.value(self.free.plan, relaxed.runs)
        if abs(free - relaxed.bound) <= OPTIMAL_GAP * abs(free):
            found.continuous_objective = free
        if goal.name == "level" and np.count_nonzero(runs.used(plan)) > 1:
            found.warnings.append(_ONLY_THE_PEAK)
        return found

    def unmet(self) -> BronfeldError:
        if not self.is_impossible:
            return BronfeldError(NO_PLAN_IN_TIME)
        rules = " and ".join("--" + rule.replace("_", "-") for rule in self.plan.discrete_rules)
        return UnmetMinimums(f"no plan meets every min under {rules}, though one does without")
