"""The goal `level` over periods: the lowest peak load, then the lowest on the other sources.

It is the search on μ with the parts changed over. The orders and the stock stay as they are, and
every machine gets the share `peak` of its time. A refutation's prices give the next peak to try.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.horizon.proof import proof_of
from bronfeld_cli.horizon.question import Prices, Question
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.horizon.search.links import by_period, joined, links_of, marked, served
from bronfeld_cli.horizon.search.space import LinkSpace
from bronfeld_cli.horizon.search.summed import tidied
from bronfeld_cli.horizon.search.windows import tightest_window
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats, sums
from bronfeld_cli.model.tolerances import DISTINCT, SPENT, SUMMED

# Levels after the first are found while their number times the orders is below this.
_FURTHER_WORK = 100_000

# The next level is first sought at this share of the last, and then lower by this factor.
_NEXT_PEAK, _LOWERING = 0.95, 0.5

_MOST_STEPS = 200


class Levelled(NamedTuple):
    links: Allocation | None  # None if time ran out before the lowest peak was made
    prices: Floats  # per order


def levelled(question: Question, layout: Layout, context: SolveContext) -> Levelled:
    """The most even loads that are cheap to find. `context` must be one that records nothing."""
    window = tightest_window(question, question.least, context)
    prices = window.order_prices(layout)
    peak = proof_of(question, Prices(by_period(layout, prices))).bound or 1 / window.bound.mu
    rest = layout._replace(time=layout.time.copy(), amount=layout.amount.copy())
    space, time = LinkSpace(question, rest, window, context), layout.time.copy()
    settled, loose, levels = _from_stock(space, time), Allocation.empty(), 0
    while rest.amount.any() and (levels - 1) * len(rest.amount) < _FURTHER_WORK:
        found = _lowest_peak(space, time, peak * (_NEXT_PEAK if levels else 1 - DISTINCT))
        prices = found.prices[space.m :] if not levels and found.prices.any() else prices
        if found.links is None:
            break
        # The sources with a price can do no better. What they leave is the next level's.
        is_priced, peak, levels = found.prices[: space.m] > 0, found.peak, levels + 1
        bears = is_priced[found.links.machine]
        time[is_priced], rest.amount[:] = 0.0, served(rest, marked(found.links, ~bears))
        settled = joined(settled, marked(found.links, bears), _from_stock(space, time))
        loose = marked(found.links, ~bears & (rest.amount[found.links.need] > 0))
        context.report("level")
    if rest.amount.any() and not levels:
        return Levelled(None, prices)
    links = joined(settled, loose)
    capped = np.append(peak * layout.time[: layout.first_stock], layout.time[layout.first_stock :])
    is_settled = np.arange(len(links.time)) < len(settled.time)
    return Levelled(tidied(layout._replace(time=capped), links, is_settled, context), prices)


class _Peak(NamedTuple):
    peak: float
    links: Allocation | None
    prices: Floats  # per node, from the last refutation


def _lowest_peak(space: LinkSpace, time: Floats, peak: float) -> _Peak:
    """Go down from `peak` until it is refuted, and then up by Newton's steps until it is made."""
    machines, prices, nudge = slice(space.layout.first_stock), np.zeros(space.nodes), SPENT
    for _ in range(_MOST_STEPS):
        space.time[:] = time
        space.time[machines] *= peak
        outcome = space.attempt(1.0) if space.context.time_left > 0 else "undecided"
        if outcome == "undecided":
            break
        if outcome == "feasible" and prices.any():
            return _Peak(peak, space.snapshot()(), prices)
        if outcome == "feasible":
            peak *= _LOWERING
            continue
        prices = space.price.copy()
        worth = prices[: space.m] * time
        lacking = (prices[space.m :] * space.demand).sum() - worth[machines.stop :].sum()
        bound = lacking / worth[machines].sum()
        peak, nudge = (
            (bound, SPENT) if bound > peak * (1 + nudge) else (peak * (1 + nudge), 8 * nudge)
        )
    return _Peak(peak, None, prices)


def _from_stock(space: LinkSpace, time: Floats) -> Allocation:
    """Serve the products that their stock covers, and take their orders from the space."""
    layout = space.layout
    ordered = sums(layout.product, layout.amount, len(layout.holding))
    is_covered = ordered <= time[layout.first_stock :] * (1 + SUMMED)
    order = np.flatnonzero(is_covered[layout.product])
    links = links_of(layout.first_stock + layout.product[order], order, layout.amount[order])
    layout.amount[order] = 0.0
    space.choices.weight[layout.amount == 0] = 0.0
    return links
