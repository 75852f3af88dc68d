"""What must be known of a plan before its model can stand alone in a file."""

import math

from bronfeld_cli.engine.exchange.search import search
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.solve import solve
from bronfeld_cli.goal import Goal
from bronfeld_cli.plan import Plan
from bronfeld_cli.tolerances import OPTIMAL_GAP, SUMMED


def framed(plan: Plan, goal: Goal) -> tuple[Goal, float]:
    """The goal with a number for `--sets max`, and a ceiling on μ that keeps the big Ms small."""
    if math.isinf(goal.sets):
        return goal._replace(sets=solve(plan).objective * (1 - SUMMED)), math.inf
    if goal.name != "sets" or plan.discrete_rules in ((), ("time_step",)):
        return goal, math.inf
    return goal, search(plan, SolveContext()).bound.mu * (1 + OPTIMAL_GAP)
