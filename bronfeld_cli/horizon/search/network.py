"""Exchanges with costs over periods. Only the links that the prices call for are arcs."""

import numpy as np

from bronfeld_cli.engine.goals.basis import GROUND, Arcs, Basis, reprice
from bronfeld_cli.engine.goals.entering import WORK, price_from_ground
from bronfeld_cli.engine.goals.held import HeldBasis
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices, indices
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.horizon.search.links import links_of
from bronfeld_cli.horizon.search.offers import Offers, offers_at
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats, Ints, sums
from bronfeld_cli.model.tolerances import SPENT, SUMMED

# The last exchanges come a few to a round of pricing. Where the prices only serve as a guess, or
# the hold will be loosened anyway, the rounds end once less than this share of the orders gain.
_FEW = 0.02


class LinkNetwork(HeldBasis):
    """The basis of a layout in which every order that must be delivered has some link."""

    def __init__(
        self, layout: Layout, guess: Floats, doubt: Floats, is_rough: bool, context: SolveContext
    ) -> None:
        """Each order starts on its cheapest link, unless it may be left for less."""
        m, optional = len(layout.time), np.flatnonzero(layout.lack < np.inf)
        super().__init__(layout.time, layout.amount, 1 + m + optional, np.inf, context)
        self.layout, self.guess, self.doubt, self.is_rough = layout, guess, doubt, is_rough
        self.arcs.cost[2 * m :], self._first_link = layout.lack[optional], len(self.arcs.cost)
        offers = offers_at(layout, guess, context)
        order = np.flatnonzero(offers.cost < layout.lack)
        self.basis.arc[1 + m + optional] = 2 * m + np.arange(len(optional))
        self._list(offers, order)
        self.basis.arc[1 + m + order] = self._first_link + np.arange(len(order))
        self._searched = self._first_link
        time = layout.amount[order] * layout.hours[offers.maker[order]]
        self._hang(sums(offers.source[order], time, m))

    @property
    def searched(self) -> int:
        return self._searched

    def recharge(self, layout: Layout) -> None:
        """Go on from this basis with the charges of another layout."""
        self.layout, links = layout, slice(self._first_link, None)
        source, order = self.arcs.tail[links] - 1, self.arcs.head[links] - (1 + self.m)
        charge = layout.charges_of(source, order, layout.makers_of(source, order))
        self.arcs.cost[links] = charge * self.arcs.gain[links]
        self.context.call(_price_anew, self.basis, self.arcs, indices(len(self.side)))

    def links(self, ease: float) -> Allocation:
        """The links in use, if each source has this share of its perturbation."""
        self._absorb(ease)
        node = np.flatnonzero(self.basis.arc >= self._first_link)
        tail, head, rate, _, _ = self._taken(self.basis.arc[node])
        time = self.basis.amount[node]
        is_dust = time * rate < SPENT * np.minimum(self.side[head], self.side[tail] * rate)
        return links_of(tail - 1, head - (1 + self.m), time * ~is_dust)

    def _widen(self) -> bool:
        """List the best link of each order that would gain by it."""
        price, m = self.basis.price, self.m
        offers = offers_at(self.layout, -price[1 : 1 + m], self.context)
        paid = np.abs(price[1 + offers.source]) * self.layout.hours[offers.maker]
        gain = price[1 + m :] - offers.cost
        order = np.flatnonzero(gain > 2 * SUMMED * (np.abs(price[1 + m :]) + paid))
        self._list(offers, order)
        self.state[WORK] += len(self.layout.source) * self.layout.periods
        is_nearly_done = len(order) < _FEW * len(self.layout.amount)
        return len(order) > 0 and not (is_nearly_done and (self.is_rough or self._is_held()))

    def _taken(self, arcs: Indices) -> Arcs:
        return Arcs._make(column.take(arcs) for column in self.arcs)

    def _list(self, offers: Offers, order: Ints) -> None:
        """Keep just the links of the basis, and put these orders' offers before them."""
        layout, source, maker = self.layout, offers.source[order], offers.maker[order]
        rate, head = layout.rate[maker], (1 + self.m + order).astype(np.uint32)
        size = np.minimum(layout.time[source], layout.amount[order] / rate)
        new = Arcs(source + 1, head, rate, layout.charges_of(source, order, maker) * rate, size)
        node = np.flatnonzero(self.basis.arc >= self._first_link)
        ground, kept = (
            (column[: self._first_link] for column in self.arcs),
            self._taken(self.basis.arc[node]),
        )
        self.arcs = Arcs._make(map(np.concatenate, zip(ground, new, kept, strict=True)))
        self._searched = self._first_link + len(order)
        self.basis.arc[node] = self._searched + np.arange(len(node))


@kernel
def _price_anew(basis: Basis, arcs: Arcs, seen_from: Indices) -> None:
    """Price every node from its arc's cost. `seen_from` is scratch, and starts as 0."""
    for v in range(1, len(seen_from)):
        basis.base[v] = arcs.cost[basis.arc[v]] * basis.unit[v]
    price_from_ground(basis, arcs)
    for start in range(1, len(seen_from)):
        v = start
        while v != GROUND and seen_from[v] == 0:
            seen_from[v], v = start, basis.parent[v]
        if seen_from[v] == start:  # the way up has come round to itself
            reprice(basis, v, True)
