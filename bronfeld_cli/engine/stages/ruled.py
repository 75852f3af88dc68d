"""A goal under shop-floor rules: which searches run, and how they share the time."""

import numpy as np

from bronfeld_cli.engine import shop
from bronfeld_cli.engine.certificate import status_of_gap
from bronfeld_cli.engine.goals.continuous import Continuous, relaxation
from bronfeld_cli.engine.goals.minimums import NO_PLAN_IN_TIME, UnmetMinimums
from bronfeld_cli.engine.options import flag
from bronfeld_cli.engine.relaxed import Relaxed
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.spare.filling import cut_to, trimmed
from bronfeld_cli.engine.stages.pursuit import BEFORE_EXTRA_TIME, Pursued
from bronfeld_cli.engine.stages.sellable import most_sellable_sets
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.errors import BronfeldError
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import meets
from bronfeld_cli.model.tolerances import OPTIMAL_GAP, SUMMED

# A search for the sets that were asked gives up if it has no plan after this share of the time.
_PATIENCE = 0.4

# The share of the time that is left which goes into the most sets, before the goal at those sets.
_FOR_MOST_SETS = 0.5

_ONLY_THE_PEAK = "under shop-floor rules only the peak load is made lowest, not the loads below it"


def pursue_under_rules(
    plan: Plan, continuous: Continuous, goal: Goal, context: SolveContext, epsilon: float
) -> Pursued:
    """The sets that were asked if a plan for them turns up, or else the most sets."""
    stages = _Stages(plan, continuous, context, epsilon)
    met, first = continuous.attainable(goal)
    if meets(met.sets, goal.sets):
        pursued = stages.goal(met, first, patience=_PATIENCE if goal.required_sets > 0 else 1.0)
        if pursued is not None:
            return pursued
        if goal.required_sets == 0:
            raise stages.unmet()

    most, ceiling = stages.most_sets(), met.sets
    known = most.runs or Allocation.empty()
    most_sets, warnings = known.sets(plan), most.warnings
    if (pursued := stages.at_sets(goal, known)) is None:  # such plans break a min or a max
        most = stages.sellable_sets(goal._replace(sets=min(ceiling, most.bound)))
        if most.runs is None or (pursued := stages.at_sets(goal, most.runs)) is None:
            raise stages.unmet()
        warnings = warnings + most.warnings
    if not meets(sets := pursued.goal.sets, goal.sets):
        bound = max(sets, min(ceiling, most.bound))
        pursued.other_stages = status_of_gap(sets, bound, context.allowed_gap(sets))
    pursued.most_sets = most_sets
    pursued.warnings[:0] = warnings
    return pursued


class _Stages:
    def __init__(
        self, plan: Plan, continuous: Continuous, context: SolveContext, epsilon: float
    ) -> None:
        self.plan, self.continuous, self.context, self.epsilon = plan, continuous, context, epsilon
        self.is_impossible = False  # by the proof of the last stage

    def most_sets(self) -> shop.Ruled:
        reach, context = self.continuous.reach, self.context
        assert reach is not None
        relaxed = Relaxed.of(self.plan, Goal(), reach.runs, reach.proof)
        context.bracket.enforce()
        context.bracket.pursued(None, None)
        with context.sharing(_FOR_MOST_SETS):
            return shop.solve_under_rules(self.plan, Goal(), context, relaxed, 0.0, relaxation)

    def sellable_sets(self, goal: Goal) -> shop.Ruled:
        with self.context.sharing(_FOR_MOST_SETS):
            most = most_sellable_sets(self.plan, goal, self.context)
        self.is_impossible = most.is_impossible
        if most.runs is not None:
            origin = "The most sets that HiGHS found within each product's min and max."
            self.context.record("highs", most.runs.sets(self.plan), most.runs, origin)
        return most

    def at_sets(self, goal: Goal, known: Allocation) -> Pursued | None:
        """The goal at no more sets than a known plan makes."""
        sets = min(goal.sets, known.sets(self.plan))
        met, first = self.continuous.attainable(goal._replace(sets=sets))
        is_short = goal.sets < np.inf and not meets(met.sets, goal.sets)
        with self.context.sharing(BEFORE_EXTRA_TIME if is_short else 1.0):
            return self.goal(met, first, _lean(self.plan, met, known), _PATIENCE)

    def goal(
        self, goal: Goal, first: Allocation, known: Allocation | None = None, patience: float = 1.0
    ) -> Pursued | None:
        plan, context, bracket = self.plan, self.context, self.context.bracket
        sets = bracket.shown_lower
        bracket.relax()
        relaxed = Relaxed.of(plan, goal, *self.continuous.optimum(goal, first))
        bracket.enforce()
        bracket.made(sets)
        start = relaxed._replace(known=known)
        with context.sharing(patience, unless=lambda: bracket.objective is not None):
            ruled = shop.solve_under_rules(plan, goal, context, start, self.epsilon, relaxation)
        self.is_impossible = ruled.is_impossible
        if ruled.runs is None:
            return None
        runs = _lean(plan, goal, ruled.runs)
        if plan.has_assortment:
            bracket.made(max(sets, runs.sets(plan)))
        if not context.ended_with(runs):
            bracket.pursued(goal.value(plan, runs), ruled.bound)
            context.record("spare", goal.sets, runs, "No run is longer than the goal requires.")
        pursued = Pursued(goal, runs, bound=ruled.bound, warnings=list(ruled.warnings))
        without_rules = goal.value(self.continuous.plan, relaxed.runs)
        if abs(without_rules - relaxed.bound) <= OPTIMAL_GAP * abs(
            without_rules
        ) + SUMMED * goal.offset(plan):
            pursued.continuous_objective = without_rules
        if goal.kind.lowers_peak and np.count_nonzero(runs.used(plan)) > 1:
            pursued.warnings.append(_ONLY_THE_PEAK)
        return pursued

    def unmet(self) -> BronfeldError:
        if not self.is_impossible:
            return BronfeldError(NO_PLAN_IN_TIME)
        rules = " and ".join(map(flag, self.plan.discrete_rules))
        return UnmetMinimums(f"no plan meets every min under {rules}, though one does without")


def _lean(plan: Plan, goal: Goal, runs: Allocation) -> Allocation:
    """The runs without what the goal has no use for, as far as the rules allow."""
    if not goal.kind.chooses_output:
        return trimmed(plan, runs, goal.sets)
    lean = cut_to(plan, runs, goal.sold(plan, runs)[plan.needs.product] + plan.stock)
    # Where each machine has a profit of its own, the run that is cut may be the better paid.
    before, after = (goal.sign * goal.value(plan, each) for each in (runs, lean))
    return runs if after > before + SUMMED * (abs(before) + goal.offset(plan)) else lean
