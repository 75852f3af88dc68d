"""Our own exchanges, with costs: a goal in which nothing but the needs ties the machines together.

Every need starts on its cheapest machine. A fine for overtime and a reward for idle time hold each
machine's price near a guess, while exchanges lower the cost and the shortlist takes the pairs that
gain most. Then the hold is loosened, until no fine or reward is paid.

The nodes are the ground, the machines, the amount of each need that must be made, and the amount
that may be. The first arcs lead from the ground: idle time, overtime, and what is left unmade.
"""

import numpy as np

from bronfeld_cli.engine.goals import entering
from bronfeld_cli.engine.goals.basis import Arcs, Basis, Path, absorb
from bronfeld_cli.engine.goals.estimate import Estimate, estimated_prices
from bronfeld_cli.engine.goals.program import Prices, Program
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import Rates, indices
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats, Ints, is_among, least_of_each, sorted_set, sums
from bronfeld_cli.model.tolerances import OVERLOAD, SPENT

# The work between looks at the clock: under a tenth of a second either way.
_SLICE_COMPILED, _SLICE_INTERPRETED = 10_000_000, 30_000

# Estimating the prices takes about this much work for each pair and each node. Exchanges from no
# guess get as much before it is done, and are given up after `_HOPELESS` for each node squared.
_PER_PAIR, _PER_NODE, _HOPELESS = 50, 1000, 1000

# The hold on the prices loosens by this factor, at most so many times.
_LOOSENING, _MOST_LOOSENINGS = 4.0, 200

# Its multiples spread evenly over the fractions, which breaks ties the same way in every run.
_GOLDEN = 0.6180339887


def is_network(program: Program) -> bool:
    """Whether the program is one, but for its shared rooms. Operations sold together are not."""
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


class Network:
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
        self.program, self.context, self.m, self.estimate = program, context, m, estimate
        self.cost = np.where(program.barred, np.inf, program.cost)
        firm, free = np.flatnonzero(program.least > 0), np.flatnonzero(optional > 0)
        self.need = np.append(firm, free)  # of each node after the machines
        time = np.maximum(plan.time, first.used(plan) * (program.overtime == np.inf))
        self.side = np.concatenate(([0.0], time, program.least[firm], optional[free]))
        nodes, machines = len(self.side), 1 + np.arange(m)
        # Each machine gets another hair of time. That breaks ties, and lets the most sets fit.
        self.eased = self.side.copy()
        self.eased[machines] *= 1 + OVERLOAD / 10 * (1 + machines * _GOLDEN % 1)
        self.basis, self.state = Basis.with_room(nodes), entering.first_state()
        self.paths = Path.with_room(nodes), Path.with_room(nodes)

        unmade = np.arange(nodes - len(free), nodes)
        head = np.concatenate((machines, machines, unmade)).astype(np.uint32)
        gain = np.repeat([1.0, -1.0, 1.0], [m, m, len(free)])
        self.arcs = Arcs(indices(len(head)), head, gain, np.zeros(len(head)), self.side[head])
        self.pair, self._first_pair = np.zeros(0, dtype=int), len(head)
        self._first_free, self._is_listed = nodes - len(free), np.zeros(2 * len(self.cost), bool)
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
    def exchanges(self) -> int:
        return int(self.state[entering.EXCHANGES])

    @property
    def prices(self) -> Prices:
        need, _ = self._need_prices()
        machine = np.maximum(-self.basis.price[1 : 1 + self.m], 0.0)
        return Prices(np.where(need > -np.inf, need, 0.0), machine, 0 * self.program.shared.room)

    def solve(self, most_work: int) -> bool:
        """False if the time or the work runs out first."""
        m = self.m
        for loosened in range(_MOST_LOOSENINGS):
            doubt = self.doubt * _LOOSENING**loosened
            self.arcs.cost[:m] = np.minimum(doubt - self.guess, 0.0)
            self.arcs.cost[m : 2 * m] = np.minimum(self.guess + doubt, self.program.overtime)
            self.context.call(entering.price_from_ground, self.basis, self.arcs)
            before = -1
            while (is_settled := self._settle(most_work)) and self.exchanges > before:
                before = self.exchanges
                if not self._widen():
                    break
            self._absorb(self.eased)
            if not (is_settled and self._is_held()):
                return is_settled
        return False

    def times(self, ease: float) -> tuple[Ints, Floats]:
        """The pairs that run and their times, if each machine has this share of its hair more."""
        self._absorb(self.side + ease * (self.eased - self.side))
        listed = self.basis.arc.astype(int) - self._first_pair
        pair, place = np.unique(self.pair[listed[listed >= 0]], return_inverse=True)
        return pair, sums(place, self.basis.amount[listed >= 0], len(pair))

    def _start(self, unmade: Ints) -> None:
        """Each need hangs from its cheapest machine, unless it may be left unmade for less."""
        program, plan, basis, m = self.program, self.program.plan, self.basis, self.m
        by_unit = (self.cost + self.guess.take(program.machine)) / plan.rate
        cheapest = least_of_each(plan.need, by_unit, len(program.least))
        tied = np.flatnonzero(by_unit == cheapest.take(plan.need))
        tied, chosen = tied[np.argsort(tied * _GOLDEN % 1)], np.zeros(len(cheapest), dtype=int)
        chosen[plan.need[tied]] = tied
        node, pair = np.arange(1 + m, len(self.side)), chosen[self.need]
        self._list(pair, node)
        basis.arc[node] = self._first_pair + np.arange(len(node))
        left = np.flatnonzero(cheapest[self.need[unmade - 1 - m]] >= 0)
        basis.arc[unmade[left]] = 2 * m + left
        time = self.side[node] / plan.rate[pair] * (basis.arc[node] >= self._first_pair)
        is_over = sums(program.machine[pair], time, m) > self.eased[1 : 1 + m]
        basis.arc[1 : 1 + m] = np.arange(m) + m * is_over
        self.context.call(entering.hang_all, basis, self.arcs)
        self._absorb(self.eased)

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

    def _settle(self, most_work: int) -> bool:
        context, kernel = self.context, entering.exchange_while_better
        self.state[entering.FRUITLESS] = self.state[entering.LATE] = 0
        while context.time_left > 0 and (left := most_work - int(self.state[entering.WORK])) > 0:
            work = min(left, _SLICE_COMPILED if context.is_compiled(kernel) else _SLICE_INTERPRETED)
            if context.call(kernel, self.basis, self.arcs, *self.paths, self.state, work):
                return True
            context.report("goal")
        return False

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

    def _is_held(self) -> bool:
        """Whether idle time is rewarded anywhere, or overtime is had below its true price."""
        m, cost = self.m, self.arcs.cost
        arc, amount = self.basis.arc[1 : 1 + m], self.basis.amount[1 : 1 + m]
        over = arc[(arc >= m) & (arc < 2 * m) & (amount > SPENT * self.side[1 : 1 + m])]
        return bool((cost[arc[arc < m]] < 0).any() or (cost[over] < self.program.overtime).any())

    def _absorb(self, side: Floats) -> None:
        """Work out the amounts again, free of the rounding that the exchanges left."""
        basis, arcs, nodes = self.basis, self.arcs, len(side)
        arc, amount = basis.arc[1:], basis.amount[1:]
        for _ in range(2):
            given = sums(arcs.tail[arc], amount, nodes)
            given += sums(arcs.head[arc], amount * arcs.gain[arc], nodes)
            waiting = np.bincount(basis.parent, minlength=nodes).astype(np.uint32)
            self.context.call(absorb, basis, self.paths[0], waiting, side - given)
        np.maximum(amount, 0.0, out=amount)
