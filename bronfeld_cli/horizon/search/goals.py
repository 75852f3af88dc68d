"""Every goal but the most sets: a first plan that meets it, and then the best one."""

import numpy as np

from bronfeld_cli.engine.exchange.search import GRACE
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.balances import Balances
from bronfeld_cli.horizon.proof import proof_of
from bronfeld_cli.horizon.question import Answer, Prices, Question
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.horizon.search.level import levelled
from bronfeld_cli.horizon.search.links import answer_of, by_period
from bronfeld_cli.horizon.search.offers import offers_at, without_links
from bronfeld_cli.horizon.search.space import LinkSpace
from bronfeld_cli.horizon.search.summed import cheapest
from bronfeld_cli.horizon.search.windows import tightest_window
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats, sums
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.tolerances import DUST
from bronfeld_cli.model.trace import Phase

_FIRST = "The first plan, which makes what the goal requires."
_EXCHANGED = (
    "Our own exchanges, with costs: {:,} of them, from the prices of periods joined in twos."
)
_LEVELLED = "The search on μ, for the peak and again on the machines that each level leaves."


def best_for_goal(
    question: Question, context: SolveContext, epsilon: float, most_sets: Answer | None
) -> Answer | None:
    """As `best_answer`."""
    layout = Layout.of(question, question.least, _finite_most(question))
    first = _first_plan(question, context, most_sets)
    if first is None:
        return None
    free = _order_prices(layout, np.zeros(len(layout.time)), context)
    first = first._replace(prices=Prices(by_period(layout, free)))
    if not len(layout.amount) or (
        epsilon > 0 and abs(np.subtract(*_figures(question, first))) <= epsilon
    ):
        return _recorded(question, first, context, "goal", _FIRST)

    phase: Phase = "level" if question.goal.kind.lowers_peak else "goal"
    if phase == "level":
        with context.aside() as side:
            links, prices = levelled(question, layout, side)
        origin = _LEVELLED
    else:
        links, of_sources, exchanges = cheapest(layout, context)
        prices, origin = _order_prices(layout, of_sources, context), _EXCHANGED.format(exchanges)
    if links is None:
        first = first._replace(prices=Prices(by_period(layout, prices)))
        return _recorded(question, first, context, phase, _FIRST)
    return _recorded(question, answer_of(question, layout, links, prices), context, phase, origin)


def _finite_most(question: Question) -> Floats:
    """Where any amount sells, twice what could be had stands for it."""
    plan = question.plan
    supply = sums(plan.need, plan.time[plan.machine] * plan.rate, len(plan.demand)) + plan.stock
    return np.where(np.isinf(question.most), question.least + 2 * supply, question.most)


def _first_plan(
    question: Question, context: SolveContext, most_sets: Answer | None
) -> Answer | None:
    """A plan that makes the least deliveries: the most sets cut back, if those are enough."""
    least, sets = question.least, question.goal.sets
    if not least.any():
        return Answer(Allocation.empty(), least)
    if most_sets is not None and np.array_equal(least, sets * question.assortment):
        share = least.sum() / (most_sets.delivered.sum() or np.nan)
        if share <= 1 + DUST:
            runs = most_sets.runs
            return Answer(runs._replace(time=runs.time * min(share, 1.0)), least)
    uncharged = question.aimed(Goal())
    layout = Layout.of(uncharged, least)
    if without_links(layout, context).any():
        return None
    with context.aside() as side:
        space = LinkSpace(uncharged, layout, tightest_window(uncharged, least, side), side)
        if space.attempt(1.0, GRACE) != "feasible":
            return None
    return answer_of(question, layout, space.snapshot()(), layout.amount)


def _order_prices(layout: Layout, of_sources: Floats, context: SolveContext) -> Floats:
    """What each order costs by its cheapest link, or by going without if it has none."""
    cost = offers_at(layout, of_sources, context).cost
    return np.where(cost < np.inf, cost, layout.lack)


def _figures(question: Question, answer: Answer) -> tuple[float, float]:
    """The objective and its bound."""
    assert answer.prices is not None
    objective = Balances.of(question, answer.runs, answer.delivered).objective
    return objective, proof_of(question, answer.prices).bound


def _recorded(
    question: Question, answer: Answer, context: SolveContext, phase: Phase, origin: str
) -> Answer:
    if context.trace:
        context.bracket.pursued(*_figures(question, answer))
    context.record(phase, question.goal.sets, answer.runs, origin)
    return answer
