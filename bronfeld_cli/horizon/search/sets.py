"""The most sets over the periods, by the search on μ."""

from functools import partial

from bronfeld_cli.engine.bounds import Bound
from bronfeld_cli.engine.exchange.search import Found, Search
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.question import Answer, Question
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.horizon.search.links import answer_of
from bronfeld_cli.horizon.search.offers import without_links
from bronfeld_cli.horizon.search.space import LinkSpace
from bronfeld_cli.horizon.search.summed import tidied
from bronfeld_cli.horizon.search.tracing import explained, traced_as_runs
from bronfeld_cli.horizon.search.windows import tightest_window
from bronfeld_cli.model.allocation import Allocation

_OPENING = "The first upper bound, {:.7g}, comes from the tightest periods, taken as one."
_TIDIED = "The same sets. Where time is to spare, they are made as late and as quickly as may be."


def most_sets(question: Question, context: SolveContext, epsilon: float, tidy: bool) -> Answer:
    """Find the optimum, or stop within `epsilon` or at the time limit."""
    layout = Layout.of(question, question.assortment)
    explain = partial(explained, question, layout)
    if (is_starved := without_links(layout, context)).any():
        bound = Bound(0.0, is_starved / 1.0)
        context.bracket.bounded(0.0)
        context.record("search", 0.0, Allocation.empty(), explain(bound)[0])
        return answer_of(question, layout, Allocation.empty(), bound.prices)

    window = tightest_window(question, question.assortment, context)
    first = Found(Allocation.empty(), Bound(window.bound.mu, window.order_prices(layout)))
    context.bracket.bounded(first.bound.mu)
    with traced_as_runs(question, layout, context):
        space = LinkSpace(question, layout, window, context)
        links, bound = Search(space, first, _OPENING.format(first.bound.mu), explain).run(epsilon)
    if tidy:
        links = tidied(layout, links, bound.prices[links.need] > 0, context)
    answer = answer_of(question, layout, links, bound.prices)
    if tidy:
        context.record("spare", context.lower, answer.runs, _TIDIED)
    return answer
