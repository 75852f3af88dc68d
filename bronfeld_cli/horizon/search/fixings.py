"""The fixings that open an iteration over periods. Every order is made as late as it can be."""

from math import inf
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.exchange.fixing import Fixings, close_all, fix, open_all
from bronfeld_cli.engine.exchange.forest import Forest
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices, indices
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.horizon.search.windows import Window
from bronfeld_cli.model.arrays import Floats, least_of_each

# Each period early counts as this share of a link's cost, which parts the makers that tie.
_EARLY = 1e-4


class Guide(NamedTuple):
    """Links to fix, in order."""

    source: Indices
    order: Indices
    maker: Indices

    @classmethod
    def from_stock(cls, layout: Layout) -> "Guide":
        """The opening stock serves the earliest orders."""
        order = np.flatnonzero(layout.time[layout.first_stock + layout.product])
        maker = layout.first_maker[-1] + layout.product[order]
        return cls(layout.source[maker], order.astype(np.uint32), maker)


class Choices(NamedTuple):
    """How the orders that the guide leaves open choose their sources."""

    turn: Indices  # the orders, in the sequence in which they choose
    cost: Floats  # per maker: of a unit, at the estimated prices
    weight: Floats  # per order: its least cost
    spent: Indices  # scratch, per source: so many periods from it backwards are used up

    @classmethod
    def of(cls, layout: Layout, window: Window) -> "Choices":
        """The window's orders go first, the latest first, and those with most to lose first."""
        n, made = len(layout.holding), layout.made[: layout.first_maker[-1]]
        cost = window.machine_prices[layout.source[:-n] // layout.periods] * layout.hours[:-n]
        least = least_of_each(made, cost, n)
        second = least_of_each(made, np.where(cost > least[made], cost, inf), n)
        least = np.where(least < inf, least, cost.max(initial=1.0))  # only stock can serve
        turn = np.lexsort(
            ((least / second)[layout.product], ~layout.due, ~window.holds(layout.due))
        )
        return cls(turn.astype(np.uint32), cost, least[layout.product], indices(len(layout.time)))


@kernel
def fix_links(
    forest: Forest, layout: Layout, fixings: Fixings, guide: Guide, choices: Choices, mu: float
) -> int:
    """Make the fixings for `mu`: the guide's, and then each order's own. Returns their number."""
    m, left, count = len(layout.time), forest.amount, 0
    open_all(forest, fixings, layout.time, layout.amount, mu)
    for turn in range(len(guide.maker)):
        source, node, k = guide.source[turn], m + guide.order[turn], guide.maker[turn]
        if left[source] > 0 and left[node] > 0:
            fixings.closed[count] = fix(forest, fixings, source, node, k, layout.rate[k])
            count += 1
    for source in range(m):
        choices.spent[source] = 0
    for turn in range(len(choices.turn)):
        order = choices.turn[turn]
        while left[m + order] > 0:
            source, k = _choice(layout, choices, left, order)
            if k < 0:
                break
            fixings.closed[count] = fix(forest, fixings, source, m + order, k, layout.rate[k])
            count += 1
    close_all(forest, fixings, layout.rate, choices.weight, count)
    return count


@kernel
def _choice(layout: Layout, choices: Choices, left: Floats, order: int) -> tuple[int, int]:
    """The open source and the maker that suit the order best, or -1 if there is none."""
    j, due, spent = layout.product[order], layout.due[order], choices.spent
    least, source, maker = inf, -1, -1
    for k in range(layout.first_maker[j], layout.first_maker[j + 1]):
        latest, most = layout.source[k] + due, min(due, layout.ahead)
        early = spent[latest]
        while early <= most and left[latest - early] <= 0:
            early += max(1, spent[latest - early])
        spent[latest] = early
        cost = choices.cost[k] * (1 + _EARLY * early)
        if early <= most and cost < least:
            least, source, maker = cost, latest - early, k
    return source, maker
