"""Our own engine over periods, for plans without operations, binding limits or rules."""

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.question import Answer, Question
from bronfeld_cli.horizon.search import goals, sets


def best_answer(
    question: Question, context: SolveContext, epsilon: float = 0.0, most_sets: Answer | None = None
) -> Answer | None:
    """The best plan and its prices, or the best so far when time is up.

    `most_sets` is the answer for the most sets, if there is one. The result is None if the least
    deliveries cannot be made, or if time ran out before any plan made them.
    """
    if question.goal.kind.counts_sets:
        return sets.most_sets(question, context, epsilon)
    return goals.best_for_goal(question, context, epsilon, most_sets)
