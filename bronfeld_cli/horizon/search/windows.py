"""A first bound and nearly right prices, from stretches of periods that are taken as one.

The orders of a stretch can only be served by its own time, the time that may build ahead for it,
and the stock. With those added up, the one-period search gives a bound. Its prices tell which
stretch is tighter still, and that one is solved next.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.bounds import Bound, machine_prices
from bronfeld_cli.engine.exchange.search import search
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import Indices
from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.horizon.question import Question
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.model.arrays import Flags, Floats

_MOST_WINDOWS = 4

# A machine with no price in the tightest window gets this share of its price in the whole
# horizon, and the square of it if it has none there either.
_FAINT = 1e-3


class Window(NamedTuple):
    first: int
    last: int
    bound: Bound  # with a price per product
    machine_prices: Floats  # all above 0

    def holds(self, period: Indices) -> Flags:
        return (self.first <= period) & (period <= self.last)

    def order_prices(self, layout: Layout) -> Floats:
        """The prices that prove the bound for the whole horizon."""
        return self.bound.prices[layout.product] * self.holds(layout.due)


def tightest_window(question: Question, orders: Floats, context: SolveContext) -> Window:
    """`orders` are one set, by period. Each of them has some link."""
    plan, time = question.plan, question.plan.by_period.time
    span, bounds = (0, question.periods - 1), dict[tuple[int, int], Bound]()
    while span not in bounds and len(bounds) < _MOST_WINDOWS:
        first, last = span
        demand = orders[first : last + 1].sum(axis=0)
        supply = time[max(first - question.build_ahead, 0) : last + 1].sum(axis=0)
        summed = replaced(plan, periods=None, time=supply, demand=demand, assortment=demand)
        with context.aside() as side:
            bounds[span] = search(summed, side).bound
        span = _tightest_at(question, orders, bounds[span].prices)
    span = min(bounds, key=lambda span: bounds[span].mu)
    own, whole = (machine_prices(plan, bounds[key].prices) for key in (span, next(iter(bounds))))
    prices = own / (own.max() or 1.0) + _FAINT * whole / (whole.max() or 1.0) + _FAINT**2
    return Window(*span, bounds[span], prices)


def _tightest_at(question: Question, orders: Floats, prices: Floats) -> tuple[int, int]:
    """The first and the last period of the window to which these prices give the least bound."""
    plan = question.plan
    offered = np.append(0.0, (plan.by_period.time * machine_prices(plan, prices)).sum(axis=1))
    offered, wanted = offered.cumsum(), np.append(0.0, (orders * prices).sum(axis=1)).cumsum()
    stock, least, tightest = (plan.stock * prices).sum(), np.inf, (0, question.periods - 1)
    for first in np.flatnonzero(np.diff(wanted)).tolist():
        supply = stock + offered[first + 1 :] - offered[max(first - question.build_ahead, 0)]
        sets = supply / (wanted[first + 1 :] - wanted[first])
        if sets.min() < least:
            least, tightest = sets.min(), (first, first + int(sets.argmin()))
    return tightest
