"""Exchanges with costs over periods, in rounds. A round lists the best offer of each order.

The arcs are those of the sources' idle time and overtime, room for one offer to each order, and a
place for the arc that each node hangs from. An order that goes without hangs from the ground.
"""

import numpy as np

from bronfeld_cli.engine.goals.basis import GROUND, Arcs, Basis, hang, reprice
from bronfeld_cli.engine.goals.entering import WORK, price_from_ground
from bronfeld_cli.engine.goals.held import HeldBasis
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import Indices, indices
from bronfeld_cli.horizon.search.layout import Layout
from bronfeld_cli.horizon.search.links import links_of
from bronfeld_cli.horizon.search.offers import Offers, link_charge, offer
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats, sums
from bronfeld_cli.model.tolerances import SPENT, SUMMED

# The last exchanges come a few to a round. Where the prices only serve as a guess, or the hold
# will be loosened anyway, the rounds end once less than this share of the orders gain.
_FEW = 0.02


class LinkNetwork(HeldBasis):
    """The basis of a layout in which every order that must be delivered has some link."""

    def __init__(
        self, layout: Layout, guess: Floats, doubt: Floats, is_rough: bool, context: SolveContext
    ) -> None:
        """Each order starts on its best offer at the guessed prices."""
        super().__init__(layout.time, layout.amount, np.zeros(0, dtype=int), np.inf, context)
        self.layout, self.guess, self.doubt, self.is_rough = layout, guess, doubt, is_rough
        m, orders = self.m, len(layout.amount)
        room = (0, orders + len(self.side))
        self.arcs = Arcs._make(np.pad(column, room) for column in self.arcs)
        self._offers, self._listed = Offers.with_room(layout), 0
        self.basis.base[1 + m :] = np.inf  # so that any offer gains
        self._list_offers(guess)
        first = slice(2 * m, 2 * m + orders)
        self.basis.arc[1 + m :] = np.arange(first.start, first.stop)
        self._hang(sums(self.arcs.tail[first], layout.amount / self.arcs.gain[first], 1 + m)[1:])
        self._listed = 0

    @property
    def searched(self) -> int:
        return 2 * self.m + self._listed

    def recharge(self, layout: Layout) -> None:
        """Go on from this basis with the makers' and the products' charges of another layout."""
        arc = self._links_in_use()[1]
        source, order = self.arcs.tail[arc] - 1, self.arcs.head[arc] - (1 + self.m)
        maker = layout.makers_of(source, order)
        self.layout, self._listed = layout, 0
        self.context.call(
            _price_anew, self.basis, self.arcs, layout, arc, maker, indices(len(self.side))
        )

    def links(self, ease: float) -> Allocation:
        """The links in use, if each source has this share of its perturbation."""
        self._absorb(ease)
        node, arc = self._links_in_use()
        tail, head, rate = self.arcs.tail[arc], self.arcs.head[arc], self.arcs.gain[arc]
        time = self.basis.amount[node]
        is_dust = time * rate < SPENT * np.minimum(self.side[head], self.side[tail] * rate)
        return links_of(tail - 1, head - (1 + self.m), time * ~is_dust)

    def _links_in_use(self) -> tuple[Indices, Indices]:
        """The nodes that hang from a link, and its arc."""
        node = np.flatnonzero(self.basis.parent)
        return node, self.basis.arc[node]

    def _widen(self) -> bool:
        basis, arcs = self.basis, self.arcs
        own = len(arcs.cost) - len(self.side) + np.arange(len(self.side))
        moved = np.flatnonzero((basis.arc != own) & (basis.arc >= 2 * self.m))
        for column in arcs:
            column[own[moved]] = column[basis.arc[moved]]
        basis.arc[moved] = own[moved]
        self._list_offers(-basis.price[1 : 1 + self.m])
        self.context.call(_hang_active, basis, arcs, self.searched, indices(len(self.side)))
        is_nearly_done = self._listed < _FEW * len(self.layout.amount)
        return self._listed > 0 and not (is_nearly_done and (self.is_rough or self._is_held()))

    def _list_offers(self, prices: Floats) -> None:
        arguments = self.basis, self.arcs, self.layout, self._offers, prices
        self._listed = self.context.call(_list_gains, *arguments)
        self.state[WORK] += len(self.layout.source) * self.layout.periods


@kernel
def _list_gains(basis: Basis, arcs: Arcs, layout: Layout, offers: Offers, price: Floats) -> int:
    """Price the orders, make an arc of each best offer that gains, and count those."""
    m, count = len(layout.time), 0
    for j in range(len(layout.holding)):
        offer(layout, offers, price, j)
    for order in range(len(layout.amount)):
        v, source, k = 1 + m + order, offers.source[order], offers.maker[order]
        basis.price[v] = basis.base[v] + basis.ratio[v] * basis.price[basis.parent[v]]
        cost = min(offers.cost[order], layout.lack[order])
        if basis.price[v] > cost + 2 * SUMMED * (abs(cost) + abs(price[source]) * layout.hours[k]):
            arc, count = 2 * m + count, count + 1
            arcs.head[arc] = v
            if cost == layout.lack[order]:
                arcs.tail[arc], arcs.gain[arc], arcs.cost[arc] = GROUND, 1.0, cost
                arcs.size[arc] = layout.amount[order]
            else:
                arcs.tail[arc], arcs.gain[arc] = 1 + source, layout.rate[k]
                arcs.cost[arc] = link_charge(layout, source, order, k) * layout.rate[k]
                arcs.size[arc] = min(layout.time[source], layout.amount[order] * layout.hours[k])
    return count


@kernel
def _hang_active(basis: Basis, arcs: Arcs, searched: int, is_active: Indices) -> None:
    """Leave among the children only the nodes that have some, or an arc that is searched.

    The others are most of the orders. No exchange of this round moves them, or needs their price.
    """
    for arc in range(searched):
        is_active[arcs.head[arc]] = 1
    for v in range(len(is_active)):
        is_active[basis.parent[v]], basis.first[v] = 1, GROUND
    for v in range(1, len(is_active)):
        if is_active[v]:
            hang(basis, arcs, v, basis.arc[v])


@kernel
def _price_anew(
    basis: Basis, arcs: Arcs, layout: Layout, links: Indices, maker: Indices, seen_from: Indices
) -> None:
    """Give these arcs the layout's charges, and price every node. `seen_from` starts as 0."""
    for place in range(len(links)):
        arc = links[place]
        source, order = arcs.tail[arc] - 1, arcs.head[arc] - 1 - len(layout.time)
        arcs.cost[arc] = link_charge(layout, source, order, maker[place]) * arcs.gain[arc]
    for v in range(1, len(seen_from)):
        basis.base[v] = arcs.cost[basis.arc[v]] * basis.unit[v]
    price_from_ground(basis, arcs)
    for start in range(1, len(seen_from)):
        v = start
        while v != GROUND and seen_from[v] == 0:
            seen_from[v], v = start, basis.parent[v]
        if seen_from[v] == start:  # the way up has come round to itself
            reprice(basis, v, True)
