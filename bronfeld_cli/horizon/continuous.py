"""The optimum over periods with no discrete rule in force: by our own search, or else by HiGHS.

HiGHS takes over where a product has several operations, or the search's plan breaks a shared limit.
"""

import numpy as np

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.found import Found, judged
from bronfeld_cli.horizon.proof import proof_of
from bronfeld_cli.horizon.question import Answer, Prices, Question
from bronfeld_cli.horizon.search import best_answer
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.breaches import breaches
from bronfeld_cli.model.errors import CheckError
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan

_KEEPS_THEM = "The best plan without the shared limits keeps them."
_BY_HIGHS = "The stock balances of all periods, as one linear program."


def most_sets(
    question: Question, context: SolveContext, epsilon: float = 0.0, tidy: bool = False
) -> Found:
    """Only a plan that will be shown need be `tidy`."""
    return optimum(question.aimed(Goal()), Allocation.empty(), context, epsilon, tidy)


def optimum(
    question: Question, first: Allocation, context: SolveContext, epsilon: float, tidy: bool = True
) -> Found:
    """`first` delivers all that the goal requires."""
    plan, counts_sets = question.unrolled, question.goal.kind.counts_sets
    answer = None
    if len(plan.demand) == len(plan.assortment):
        answer = _searched(question, first, context, epsilon, tidy)
    if answer is not None and not (plan.has_shared_limits and breaches(plan, answer.runs)):
        found = _found(question, answer)
        if plan.has_shared_limits:
            found.record(context, "search", _KEEPS_THEM, by_highs=False)
        return found

    if answer is not None and counts_sets:
        first = _within_limits(plan, answer.runs)
    prices = _plain_prices(question) if answer is None else answer.prices
    found = _found(question, Answer(first, question.least, prices))

    from bronfeld_cli.horizon.general.linear import by_highs

    found = by_highs(found, context, tidy)
    found.record(context, "limits" if counts_sets else "goal", _BY_HIGHS, by_highs=True)
    return found


def _searched(
    question: Question, first: Allocation, context: SolveContext, epsilon: float, tidy: bool
) -> Answer:
    """It ignores the shared limits, so its plans may not count."""
    bracket = context.bracket
    if bracket.is_relaxed or not question.plan.has_shared_limits:
        return best_answer(question, first, context, epsilon, tidy)
    sets = bracket.lower
    bracket.relax()
    answer = best_answer(question, first, context, epsilon, tidy)
    bracket.enforce()
    bracket.made(sets)
    return answer


def _found(question: Question, answer: Answer) -> Found:
    if (balances := judged(question, answer.runs, answer.delivered)) is None:
        raise CheckError("the allocation cannot be run, or does not meet its orders in time")
    if answer.prices is None:
        raise CheckError("the prices prove no bound")
    proof = proof_of(question, answer.prices)
    return Found(balances, proof.bound, proof)


def _plain_prices(question: Question) -> Prices:
    """For the most sets, each unit is priced by its quickest time. Other goals start from 0."""
    plan, quickest = question.plan, np.zeros(len(question.plan.demand))
    np.maximum.at(quickest, plan.need, plan.rate)
    hours = 1 / np.where(quickest > 0, quickest, 1.0) * question.goal.kind.counts_sets
    hours = np.tile(hours, question.periods)
    return Prices(question.unrolled.needs.total(hours).reshape(question.periods, -1), hours)


def _within_limits(plan: Plan, runs: Allocation) -> Allocation:
    """All runs shortened alike, until they keep every shared limit."""
    share = min(breach.limit / breach.value for breach in breaches(plan, runs))
    return runs._replace(time=runs.time * share) if share > 0 else Allocation.empty()
