"""Pricing every link of a product in a time linear in the periods, so that none need be listed."""

from math import inf
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices, indices
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.model.arrays import Flags, Floats


class Offers(NamedTuple):
    """For each order, its cheapest link: what a unit costs by it, or inf if there is no link."""

    cost: Floats
    maker: Indices
    source: Indices
    # Scratch for one product, per period: the least that a unit costs to make then, and by whom.
    making: Floats
    best_maker: Indices
    queue: Indices

    @classmethod
    def with_room(cls, layout: Layout) -> "Offers":
        orders, periods = len(layout.due), layout.periods
        by_order = np.zeros(orders), indices(orders), indices(orders)
        return cls(*by_order, np.zeros(periods), indices(periods), indices(periods))


def offers_at(layout: Layout, price: Floats, context: SolveContext) -> Offers:
    """The offer for every order, with the sources at these prices."""
    offers = Offers.with_room(layout)
    context.call(_offer_all, layout, offers, price)
    return offers


def without_links(layout: Layout, context: SolveContext) -> Flags:
    """The orders that nothing can serve."""
    return np.isinf(offers_at(layout, np.zeros(len(layout.time)), context).cost)


@kernel
def _offer_all(layout: Layout, offers: Offers, price: Floats) -> None:
    for j in range(len(layout.holding)):
        offer(layout, offers, price, j)


@kernel
def offer(layout: Layout, offers: Offers, price: Floats, j: int) -> int:
    """Find the offers for the orders of product j, and return the work done."""
    making, best_maker = offers.making, offers.best_maker
    for t in range(layout.periods):
        making[t] = inf
    for k in range(layout.first_maker[j], layout.first_maker[j + 1]):
        first, charge, hours = layout.source[k], layout.charge[k], layout.hours[k]
        for t in range(layout.periods):
            # Written whether or not it is cheaper: a branch here would be mispredicted.
            cost, least, maker = charge + price[first + t] * hours, making[t], best_maker[t]
            is_cheaper = (cost < least) & (layout.time[first + t] > 0)
            making[t], best_maker[t] = cost if is_cheaper else least, k if is_cheaper else maker
    _offer_in_time(layout, offers, j)
    if layout.penalty[j] < inf:
        _offer_late(layout, offers, j)
    _offer_stock(layout, offers, price, j)
    return layout.periods * int(layout.first_maker[j + 1] - layout.first_maker[j] + 2)


@kernel
def _offer_in_time(layout: Layout, offers: Offers, j: int) -> None:
    """A running minimum over the periods that may serve each order. Ties go to the latest.

    `queue[head:tail]` are the periods that no later one has undercut, so the first is cheapest.
    """
    making, queue, holding = offers.making, offers.queue, layout.holding[j]
    head = tail = t = 0
    for order in range(layout.first_order[j], layout.first_order[j + 1]):
        due = layout.due[order]
        while t <= due:
            while tail > head and (
                making[queue[tail - 1]] + holding * (t - queue[tail - 1]) >= making[t]
            ):
                tail -= 1
            queue[tail] = t
            tail, t = tail + 1, t + 1
        while queue[head] + layout.ahead < due:
            head += 1
        made = queue[head]
        _take(layout, offers, order, made, making[made] + holding * (due - made))


@kernel
def _offer_late(layout: Layout, offers: Offers, j: int) -> None:
    """The same from the last period back, for orders that may wait. Ties go to the earliest."""
    making, penalty = offers.making, layout.penalty[j]
    made = t = layout.periods - 1
    for order in range(layout.first_order[j + 1] - 1, layout.first_order[j] - 1, -1):
        due = layout.due[order]
        while t >= due:
            if making[t] <= making[made] + penalty * (made - t):
                made = t
            t -= 1
        cost = making[made] + penalty * (made - due)
        if cost < offers.cost[order]:
            _take(layout, offers, order, made, cost)


@kernel
def _offer_stock(layout: Layout, offers: Offers, price: Floats, j: int) -> None:
    """The opening stock may serve any period. Ties go to it."""
    k = layout.first_maker[len(layout.holding)] + j
    stock = layout.source[k]
    if layout.time[stock] > 0:
        for order in range(layout.first_order[j], layout.first_order[j + 1]):
            cost = price[stock] + link_charge(layout, stock, order, k)
            if cost <= offers.cost[order]:
                offers.cost[order], offers.maker[order], offers.source[order] = cost, k, stock


@kernel
def _take(layout: Layout, offers: Offers, order: int, made: int, cost: float) -> None:
    k = offers.best_maker[made]
    offers.cost[order], offers.maker[order] = cost, k
    offers.source[order] = layout.source[k] + made


@kernel
def link_charge(layout: Layout, source: int, order: int, k: int) -> float:
    """What a unit is charged if maker k serves the order from this source."""
    j, early = layout.product[order], int(layout.due[order]) - int(source - layout.source[k])
    return float(
        layout.charge[k] + early * (layout.holding[j] if early >= 0 else -layout.penalty[j])
    )
