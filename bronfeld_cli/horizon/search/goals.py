"""Every goal but the most sets: from a plan that meets it to the best one."""

import numpy as np

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.balances import Balances
from bronfeld_cli.horizon.proof import proof_of
from bronfeld_cli.horizon.question import Answer, Prices, Question
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.horizon.search.level import levelled
from bronfeld_cli.horizon.search.links import answer_of, by_period
from bronfeld_cli.horizon.search.offers import offers_at
from bronfeld_cli.horizon.search.summed import cheapest
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats, sums
from bronfeld_cli.model.trace import Phase

_FIRST = "The first plan, which makes what the goal requires."
_EXCHANGED = (
    "Our own exchanges, with costs: {:,} of them, from the prices of periods joined in twos."
)
_LEVELLED = "The search on μ, for the peak and again on the machines that each level leaves."


def best_for_goal(
    question: Question, first: Allocation, context: SolveContext, epsilon: float
) -> Answer:
    """`first` delivers all that the goal requires. It is the answer if no better comes in time."""
    layout = Layout.of(question, question.least, _finite_most(question))
    free = _order_prices(layout, np.zeros(len(layout.time)), context)
    plain = Answer(first, question.least, Prices(by_period(layout, free)))
    if not len(layout.amount) or (epsilon > 0 and _gap(question, plain) <= epsilon):
        return _recorded(question, plain, context, "goal", _FIRST)

    phase: Phase = "level" if question.goal.kind.lowers_peak else "goal"
    if phase == "level":
        with context.aside() as side:
            links, prices = levelled(question, layout, side)
        origin = _LEVELLED
    else:
        links, of_sources, exchanges = cheapest(layout, context)
        prices, origin = _order_prices(layout, of_sources, context), _EXCHANGED.format(exchanges)
    if links is None:
        plain = plain._replace(prices=Prices(by_period(layout, prices)))
        return _recorded(question, plain, context, phase, _FIRST)
    return _recorded(question, answer_of(question, layout, links, prices), context, phase, origin)


def _finite_most(question: Question) -> Floats:
    """Where any amount sells, twice what could be had stands for it."""
    plan = question.plan
    supply = sums(plan.need, plan.time[plan.machine] * plan.rate, len(plan.demand)) + plan.stock
    return np.where(np.isinf(question.most), question.least + 2 * supply, question.most)


def _order_prices(layout: Layout, of_sources: Floats, context: SolveContext) -> Floats:
    """What each order costs by its cheapest link, or by going without if it has none."""
    cost = offers_at(layout, of_sources, context).cost
    return np.where(cost < np.inf, cost, layout.lack)


def _figures(question: Question, answer: Answer) -> tuple[float, float]:
    """The objective and its bound."""
    assert answer.prices is not None
    objective = Balances.of(question, answer.runs, answer.delivered).objective
    return objective, proof_of(question, answer.prices).bound


def _gap(question: Question, answer: Answer) -> float:
    objective, bound = _figures(question, answer)
    return abs(objective - bound)


def _recorded(
    question: Question, answer: Answer, context: SolveContext, phase: Phase, origin: str
) -> Answer:
    if context.trace:
        context.bracket.pursued(*_figures(question, answer))
    context.record(phase, question.goal.sets, answer.runs, origin)
    return answer
