"""The optimum over periods with the discrete rules set aside: by our own search, or by HiGHS."""

import numpy as np

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.found import Found, judged
from bronfeld_cli.horizon.proof import proof_of
from bronfeld_cli.horizon.question import Prices, Question
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.errors import CheckError
from bronfeld_cli.model.goal import Goal

_BY_HIGHS = "The stock balances of all periods, as one linear program."


def most_sets(question: Question, context: SolveContext, epsilon: float = 0.0) -> Found:
    """The question must have no discrete rules."""
    question = question.aimed(Goal())
    return _by_highs(_first(question, Allocation.empty()), context)


def optimum(question: Question, first: Allocation, context: SolveContext, epsilon: float) -> Found:
    """The same for another goal. `first` delivers all that it requires."""
    return _by_highs(_first(question, first), context)


def _first(question: Question, runs: Allocation) -> Found:
    """A plan to fall back on, with the bound of pricing each unit by its quickest time."""
    if (balances := judged(question, runs)) is None:
        raise CheckError("the first plan does not deliver what the goal requires")
    plan, quickest = question.plan, np.zeros(len(question.plan.demand))
    np.maximum.at(quickest, plan.need, plan.rate)
    hours = 1 / np.where(quickest > 0, quickest, 1.0) * question.goal.kind.counts_sets
    hours = np.tile(hours, question.periods)
    order = question.unrolled.needs.total(hours).reshape(question.periods, -1)
    proof = proof_of(question, Prices(order, hours))
    return Found(balances, proof.bound, proof)


def _by_highs(known: Found, context: SolveContext) -> Found:
    from bronfeld_cli.horizon.general.linear import by_highs

    found = by_highs(known, context)
    counts_sets = known.balances.question.goal.kind.counts_sets
    found.record(context, "limits" if counts_sets else "goal", _BY_HIGHS, by_highs=True)
    return found
