"""Our own engine over periods, for plans without operations, binding limits or rules."""

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.question import Answer, Question
from bronfeld_cli.horizon.search import goals, sets
from bronfeld_cli.model.allocation import Allocation


def best_answer(
    question: Question,
    first: Allocation,
    context: SolveContext,
    epsilon: float = 0.0,
    tidy: bool = True,
) -> Answer:
    """The best plan and its prices, or the best so far when time is up.

    `first` delivers all that the goal requires. A plan of the most sets that only shows how many
    there are need not be `tidy`, which is to build as little ahead as it can.
    """
    if question.goal.kind.counts_sets:
        return sets.most_sets(question, context, epsilon, tidy)
    return goals.best_for_goal(question, first, context, epsilon)
