"""Our own exchanges, with costs: a goal in which nothing but the needs ties the machines together.

Every need starts on its cheapest machine, and the shortlist takes the pairs that gain most. The
nodes after the machines are the amount of each need that must be made, and the amount that may be.
"""

import numpy as np

from bronfeld_cli.engine.goals import entering
from bronfeld_cli.engine.goals.basis import Arcs
from bronfeld_cli.engine.goals.estimate import Estimate, estimated_prices
from bronfeld_cli.engine.goals.held import GOLDEN, HeldBasis
from bronfeld_cli.engine.goals.program import Prices, Program
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import Rates, indices
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats, Ints, is_among, least_of_each, sorted_set, sums

# Estimating the prices takes about this much work for each pair and each node. Exchanges from no
# guess get as much before it is done, and are given up after `_HOPELESS` for each node squared.
_PER_PAIR, _PER_NODE, _HOPELESS = 50, 1000, 1000


def is_network(program: Program) -> bool:
    """Whether the program is one, but for its shared limits. Operations sold together are not."""
    is_tied = (program.least < program.most)[~program.plan.needs.is_first].any()
    return (program.goal.kind.is_summed or program.goal.kind.buys_time) and not is_tied


def solved_network(
    program: Program, first: Allocation, supply: Floats, hint: Floats, context: SolveContext
) -> "Network":
    """`first` shows that the program can be met. `hint` prices the machines that are scarce."""
    optional = np.minimum(program.most - program.least, 2 * supply)
    network = Network(program, first, optional, None, context)
    nodes = len(network.side)
    patience = _PER_PAIR * len(program.cost) + _PER_NODE * nodes
    if not network.solve(patience) and context.time_left > 0:
        estimate = estimated_prices(program, optional, hint, context)
        network = Network(program, first, optional, estimate, context)
        network.solve(patience + _HOPELESS * nodes**2)
    return network


class Network(HeldBasis):
    """A basis, and the shortlist of arcs that feeds it. `pair` has the pairs among those."""

    def __init__(
        self,
        program: Program,
        first: Allocation,
        optional: Floats,
        estimate: Estimate | None,
        context: SolveContext,
    ) -> None:
        plan, m = program.plan, len(program.plan.time)
        self.program, self.estimate = program, estimate
        self.cost = np.where(program.barred, np.inf, program.cost)
        firm, free = np.flatnonzero(program.least > 0), np.flatnonzero(optional > 0)
        self.need = np.append(firm, free)  # of each node after the machines
        time = np.maximum(plan.time, first.used(plan) * (program.overtime == np.inf))
        amounts = np.append(program.least[firm], optional[free])
        unmade = 1 + m + np.arange(len(firm), len(amounts))
        super().__init__(time, amounts, unmade, program.overtime, context)
        self.pair, self._first_pair = np.zeros(0, dtype=int), len(self.arcs.cost)
        self._first_free, self._is_listed = 1 + m + len(firm), np.zeros(2 * len(self.cost), bool)
        self.guess = np.zeros(m) if estimate is None else estimate.machine
        self._start(unmade)
        usual = np.abs(self.cost[self.pair]).mean() if len(self.pair) else 0.0
        self.doubt = np.full(m, usual or 1.0)
        if estimate is not None:
            self.doubt = np.where(estimate.doubt > 0, estimate.doubt, self.doubt)
            for start, needs in (1 + m, firm), (self._first_free, free):
                pair = estimate.pair[is_among(plan.need[estimate.pair], needs)]
                self._list(pair, start + np.searchsorted(needs, plan.need[pair]))

    @property
    def prices(self) -> Prices:
        need, _ = self._need_prices()
        need = np.where(need > -np.inf, need, 0.0)
        return Prices(need, self.machine_prices, 0 * self.program.shared.capacity)

    def times(self, ease: float) -> tuple[Ints, Floats]:
        """The pairs that run and their times, with this share of the perturbation."""
        self._absorb(ease)
        listed = self.basis.arc.astype(int) - self._first_pair
        pair, place = np.unique(self.pair[listed[listed >= 0]], return_inverse=True)
        return pair, sums(place, self.basis.amount[listed >= 0], len(pair))

    def _start(self, unmade: Ints) -> None:
        """Each need hangs from its cheapest machine, unless it may be left unmade for less."""
        program, plan, basis, m = self.program, self.program.plan, self.basis, self.m
        by_unit = (self.cost + self.guess.take(program.machine)) / plan.rate
        cheapest = least_of_each(plan.need, by_unit, len(program.least))
        tied = np.flatnonzero(by_unit == cheapest.take(plan.need))
        tied, chosen = tied[np.argsort(tied * GOLDEN % 1)], np.zeros(len(cheapest), dtype=int)
        chosen[plan.need[tied]] = tied
        node, pair = np.arange(1 + m, len(self.side)), chosen[self.need]
        self._list(pair, node)
        basis.arc[node] = self._first_pair + np.arange(len(node))
        left = np.flatnonzero(cheapest[self.need[unmade - 1 - m]] >= 0)
        basis.arc[unmade[left]] = 2 * m + left
        time = self.side[node] / plan.rate[pair] * (basis.arc[node] >= self._first_pair)
        self._hang(sums(program.machine[pair], time, m))

    def _list(self, pair: Ints, node: Ints) -> bool:
        """Make arcs from these pairs to these nodes. False if there were such arcs already."""
        key = 2 * pair + (node >= self._first_free)
        is_new = ~self._is_listed[key]
        self._is_listed[key], pair, node = True, pair[is_new], node[is_new]
        rate, tail = self.program.plan.rate[pair], 1 + self.program.machine[pair]
        size = np.minimum(
            np.where(self.side[tail] > 0, self.side[tail], np.inf), self.side[node] / rate
        )
        new = Arcs(tail.astype(np.uint32), node.astype(np.uint32), rate, self.cost[pair], size)
        self.arcs = Arcs._make(map(np.concatenate, zip(self.arcs, new, strict=True)))
        self.pair = np.append(self.pair, pair)
        return len(pair) > 0

    def _need_prices(self) -> tuple[Floats, Ints]:
        """The higher price of each need's two amounts, and its node; -inf if it has neither."""
        price, n = self.basis.price[1 + self.m :], len(self.program.least)
        highest, node = np.full(n, -np.inf), np.zeros(n, dtype=int)
        np.maximum.at(highest, self.need, price)
        own = np.flatnonzero(price == highest[self.need])
        node[self.need[own]] = 1 + self.m + own
        return highest, node

    def _widen(self) -> bool:
        plan, (need, node) = self.program.plan, self._need_prices()
        count, machine = self.m + len(need), -self.basis.price[1 : 1 + self.m]
        offers = entering.Offers(indices(count), np.zeros(count))
        self.context.call(entering.find_offers, Rates.of(plan), self.cost, machine, need, offers)
        self.state[entering.WORK] += len(self.cost)
        pair = sorted_set(offers.pair[offers.gain > 0]).astype(int)
        return self._list(pair, node[plan.need[pair]])
