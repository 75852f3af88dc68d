"""A plan without periods in, a checked solution out."""

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.sets import most_sets
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Solution


def solve_one_period(
    plan: Plan,
    goal: Goal,
    context: SolveContext,
    method: str = "exchange",
    epsilon: float | None = None,
    spare: str = "idle",
    sensitivity: bool = False,
) -> Solution:
    """The arguments are those of `solve`, already checked. The plan holds its rules."""
    if goal.kind.counts_sets:
        return most_sets(plan, context, method, epsilon, spare, sensitivity)

    from bronfeld_cli.engine.stages.result import solve_goal

    return solve_goal(plan, goal, context, epsilon or 0.0, sensitivity)
