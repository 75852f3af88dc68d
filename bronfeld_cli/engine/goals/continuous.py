"""The optimum of any goal on a plan whose discrete rules are set aside."""

import numpy as np

from bronfeld_cli.engine.goals.level import levelled
from bronfeld_cli.engine.goals.minimums import UnmetMinimums, sellable_sets, with_minimums
from bronfeld_cli.engine.goals.program import Program, output_range
from bronfeld_cli.engine.goals.reach import Reach, as_orders, reach_of
from bronfeld_cli.engine.goals.sifting import Optimum, sift
from bronfeld_cli.engine.relaxed import Relaxed
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import sums
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.pairs import Pairs
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.rules import Rules
from bronfeld_cli.model.solution import meets


class Continuous:
    """A plan without its discrete rules, after the search on μ."""

    def __init__(self, plan: Plan, goal: Goal, context: SolveContext) -> None:
        self.plan, self.context, self.reach = without_discrete_rules(plan), context, None
        if plan.has_assortment:
            enough = goal.sets if goal.kind.lowers_peak else np.inf
            self.reach = reach_of(self.plan, context, enough=enough)
        else:
            context.bracket.bounded(0.0)

    def attainable(self, goal: Goal) -> tuple[Goal, Allocation]:
        """The goal with no more sets required than can be made, and first runs that meet it."""
        plan, reach = self.plan, self.reach
        sets = min(goal.sets, 0.0 if reach is None else reach.sets)
        if goal.kind.sells:
            sets, first = with_minimums(plan, min(sets, sellable_sets(plan)), reach, self.context)
            return goal._replace(sets=sets), first
        assert reach is not None
        met = goal if goal.kind.may_fall_short else goal._replace(sets=sets)
        return met, reach.runs.trimmed(plan, sets)

    def optimum(self, goal: Goal, first: Allocation, epsilon: float = 0.0) -> Optimum:
        """The arguments are those that `attainable` gave. For `level`, only the lowest peak."""
        if goal.kind.lowers_peak:
            assert self.reach is not None
            return levelled(self.plan, goal, self.reach, self.context, every_level=False)[0]
        hint = None if self.reach is None else self.reach.prices
        return sift(Program(self.plan, goal), first, hint, self.context, "goal", epsilon)


def relaxation(plan: Plan, goal: Goal, context: SolveContext) -> Relaxed | None:
    """The continuous optimum of a goal with finite sets; None if no plan was found that meets it.

    That is a proof that there is none, unless time has run out.
    """
    if goal.kind.buys_time:
        plan = without_discrete_rules(plan)
        found = least_extra_time(as_orders(plan, output_range(plan, goal)[0]), context)
        return None if isinstance(found, Reach) else Relaxed.of(plan, goal, *found)
    continuous = Continuous(plan, goal, context)
    if goal.kind.counts_sets:
        assert continuous.reach is not None
        return Relaxed.of(plan, goal, continuous.reach.runs, continuous.reach.proof)
    try:
        met, first = continuous.attainable(goal)
    except UnmetMinimums:
        return None
    return (
        Relaxed.of(plan, met, *continuous.optimum(met, first))
        if meets(met.sets, goal.sets)
        else None
    )


def least_extra_time(orders: Plan, context: SolveContext) -> Optimum | Reach:
    """The least time beyond the machines' that makes one set, or else what any time would make."""
    program, first = Program(orders, Goal("extra_time", 1.0)), Allocation.empty()
    if orders.has_assortment:
        alone = sums(orders.machine, orders.demand[orders.need] / orders.rate, len(orders.time))
        with context.aside() as side:
            reach = reach_of(replaced(orders, time=alone), side, enough=1.0)
        if not meets(reach.sets, 1.0):
            return reach
        first = reach.runs.trimmed(orders, 1.0)
    return sift(program, first, None, context, "goal")


def without_discrete_rules(plan: Plan) -> Plan:
    if not plan.discrete_rules:
        return plan
    columns = {name: column for name, column in plan.pairs.columns.items() if name != "setup"}
    rules = Rules.none(len(plan.time), len(plan.demand))._replace(max_time=plan.rules.max_time)
    return replaced(plan, rules=rules, pairs=Pairs(plan.start, plan.need, plan.rate, columns))
