"""A goal over periods from start to end: how many sets can be made, then the best way to."""

from typing import NamedTuple

from bronfeld_cli.engine.goals.minimums import NO_PLAN_IN_TIME
from bronfeld_cli.engine.options import flag
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.attainable import attainable
from bronfeld_cli.horizon.continuous import most_sets, optimum
from bronfeld_cli.horizon.found import Found
from bronfeld_cli.horizon.question import Question
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.errors import BronfeldError, InputError
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.solution import meets

# Under rules, shares of the time that is left: the wait for a first plan of the sets that were
# asked, and then the search for the most sets.
_PATIENCE, _FOR_MOST_SETS = 0.4, 0.5


class Pursued(NamedTuple):
    """`found` answers the goal, with no more sets than can be made."""

    found: Found
    most: Found | None  # the most sets, if the plan has an assortment and they were sought
    free_most: Found | None  # the same two without the discrete rules
    free: Found


def pursue(
    question: Question, context: SolveContext, epsilon: float, known: Allocation | None = None
) -> Pursued:
    """`known` may be a plan that keeps the rules. The goal's sets may be infinite."""
    goal, free = question.goal, question.without_rules()
    if question.plan.discrete_rules:
        context.bracket.relax()
    most = None
    if question.plan.has_assortment:
        is_answer = goal.kind.counts_sets and free is question
        most = most_sets(free, context, epsilon * is_answer, tidy=is_answer)
    else:
        context.bracket.bounded(0.0)
    relaxed = _relaxed(free, most, context, epsilon * (free is question))
    if free is question:
        return Pursued(relaxed, most, most, relaxed)
    return _with_rules(question, most, relaxed, context, epsilon, known or Allocation.empty())


def _relaxed(free: Question, most: Found | None, context: SolveContext, epsilon: float) -> Found:
    if most is not None and free.goal.kind.counts_sets:
        return most
    return optimum(*attainable(free, most, context), context, epsilon)


def _with_rules(
    question: Question,
    free_most: Found | None,
    relaxed: Found,
    context: SolveContext,
    epsilon: float,
    known: Allocation,
) -> Pursued:
    """The sets that were asked if a plan for them turns up, or else the most sets."""
    from bronfeld_cli.horizon.general.ruled import Ruled, under_rules

    def patiently(asked: Question, relaxed: Found, known: Allocation) -> Ruled:
        patience = _PATIENCE if asked.goal.required_sets > 0 else 1.0
        with context.sharing(patience, unless=lambda: bracket.objective is not None):
            return under_rules(asked, relaxed, known, context, epsilon)

    goal, met, bracket = question.goal, relaxed.balances.question, context.bracket
    bracket.enforce()
    if meets(met.goal.sets, goal.sets):
        found, is_impossible = patiently(question, relaxed, known)
        if found is not None:
            return Pursued(found, found if goal.kind.counts_sets else None, free_most, relaxed)
        if goal.required_sets == 0:
            raise _no_plan(question, is_impossible)

    assert free_most is not None
    bracket.pursued(None, None)
    with context.sharing(_FOR_MOST_SETS):
        most = under_rules(question.aimed(Goal()), free_most, known, context, 0.0).found
    assert most is not None  # making nothing keeps every rule
    # With a `min` for some product, the most sets may leave no room for it.
    for sets in dict.fromkeys([min(goal.sets, most.balances.objective), 0.0]):
        bracket.relax()
        relaxed = _relaxed(met.aimed(goal._replace(sets=sets)), free_most, context, 0.0)
        bracket.enforce()
        bracket.made(most.balances.objective)
        fewer = question.aimed(relaxed.balances.question.goal)
        found, is_impossible = patiently(fewer, relaxed, most.balances.runs)
        if found is not None:
            return Pursued(found, most, free_most, relaxed)
    raise _no_plan(question, is_impossible)


def _no_plan(question: Question, is_impossible: bool) -> BronfeldError:
    if not is_impossible:
        return BronfeldError(NO_PLAN_IN_TIME)
    rules = " and ".join(map(flag, question.plan.discrete_rules))
    return InputError(f"no plan meets every min under {rules}, though one does without")
