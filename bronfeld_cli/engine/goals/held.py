"""Exchanges with costs, from a guess of the machines' prices.

A penalty for overtime and a reward for idle time hold each machine's price near the guess, while
exchanges lower the cost. Then the hold is loosened, until no penalty or reward is paid.

The nodes are the ground, the machines, and the amounts to make. The first arcs lead from the
ground: idle time, overtime, and what is left unmade. A subclass lists the others.
"""

from abc import ABC, abstractmethod

import numpy as np

from bronfeld_cli.engine.goals import entering
from bronfeld_cli.engine.goals.basis import Arcs, Basis, Path, absorb
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import indices
from bronfeld_cli.model.arrays import Floats, Ints, sums
from bronfeld_cli.model.tolerances import OVERLOAD, SPENT

# The work between looks at the clock: under a tenth of a second either way.
_SLICE_COMPILED, _SLICE_INTERPRETED = 10_000_000, 30_000

# The hold on the prices loosens by this factor, at most so many times.
_LOOSENING, _MOST_LOOSENINGS = 4.0, 200

# Its multiples spread evenly over the fractions, which breaks ties the same way in every run.
GOLDEN = 0.6180339887


class HeldBasis(ABC):
    """A basis, and the shortlist of arcs that feeds it."""

    guess: Floats  # per machine: its price
    doubt: Floats  # per machine: how far the hold lets the price stray

    def __init__(
        self, time: Floats, amounts: Floats, unmade: Ints, overtime: float, context: SolveContext
    ) -> None:
        """The nodes in `unmade` may go without their amount. `overtime` is its true price."""
        self.context, self.m, self.overtime = context, len(time), overtime
        self.side = np.concatenate(([0.0], time, amounts))
        nodes, machines = len(self.side), 1 + np.arange(self.m)
        # Each machine's time is perturbed upwards. Ties are broken, and the most sets fit.
        self.perturbed = self.side.copy()
        self.perturbed[machines] *= 1 + OVERLOAD / 10 * (1 + machines * GOLDEN % 1)
        self.basis, self.state = Basis.with_room(nodes), entering.first_state()
        self.paths = Path.with_room(nodes), Path.with_room(nodes)
        head = np.concatenate((machines, machines, unmade)).astype(np.uint32)
        gain = np.repeat([1.0, -1.0, 1.0], [self.m, self.m, len(unmade)])
        self.arcs = Arcs(indices(len(head)), head, gain, np.zeros(len(head)), self.side[head])

    @abstractmethod
    def _widen(self) -> bool:
        """List more arcs that would enter. False if there is none."""

    @property
    def searched(self) -> int:
        """How many of the arcs, from the first, are searched for one that would enter."""
        return len(self.arcs.cost)

    @property
    def exchanges(self) -> int:
        return int(self.state[entering.EXCHANGES])

    @property
    def machine_prices(self) -> Floats:
        return np.maximum(-self.basis.price[1 : 1 + self.m], 0.0)

    def solve(self, most_work: int) -> bool:
        """False if the time or the work runs out first."""
        m = self.m
        for _ in range(_MOST_LOOSENINGS):
            self.arcs.cost[:m] = np.minimum(self.doubt - self.guess, 0.0)
            self.arcs.cost[m : 2 * m] = np.minimum(self.guess + self.doubt, self.overtime)
            self.context.call(entering.price_from_ground, self.basis, self.arcs)
            before = -1
            while (is_settled := self._settle(most_work)) and self.exchanges > before:
                before = self.exchanges
                if not self._widen():
                    break
            self._absorb(1.0)
            if not (is_settled and self._is_held()):
                return is_settled
            self.doubt = self.doubt * _LOOSENING
        return False

    def _hang(self, used: Floats) -> None:
        """Complete a basis in which the amounts have their arcs, and use this much time."""
        m = self.m
        self.basis.arc[1 : 1 + m] = np.arange(m) + m * (used > self.perturbed[1 : 1 + m])
        self.context.call(entering.hang_all, self.basis, self.arcs)
        self._absorb(1.0)

    def _settle(self, most_work: int) -> bool:
        context, kernel = self.context, entering.exchange_while_better
        self.state[entering.FRUITLESS] = self.state[entering.LATE] = 0
        while context.time_left > 0 and (left := most_work - int(self.state[entering.WORK])) > 0:
            work = min(left, _SLICE_COMPILED if context.is_compiled(kernel) else _SLICE_INTERPRETED)
            if context.call(
                kernel, self.basis, self.arcs, *self.paths, self.state, self.searched, work
            ):
                return True
            context.report("goal")
        return False

    def _is_held(self) -> bool:
        """Whether idle time is rewarded anywhere, or overtime is had below its true price."""
        m, cost = self.m, self.arcs.cost
        arc, amount = self.basis.arc[1 : 1 + m], self.basis.amount[1 : 1 + m]
        over = arc[(arc >= m) & (arc < 2 * m) & (amount > SPENT * self.side[1 : 1 + m])]
        return bool((cost[arc[arc < m]] < 0).any() or (cost[over] < self.overtime).any())

    def _absorb(self, ease: float) -> None:
        """Work out the amounts afresh, with this share of each machine's perturbation."""
        side = self.side + ease * (self.perturbed - self.side)
        basis, arcs, nodes = self.basis, self.arcs, len(side)
        arc, amount = basis.arc[1:], basis.amount[1:]
        for _ in range(2):
            given = sums(arcs.tail[arc], amount, nodes)
            given += sums(arcs.head[arc], amount * arcs.gain[arc], nodes)
            waiting = np.bincount(basis.parent, minlength=nodes).astype(np.uint32)
            self.context.call(absorb, basis, self.paths[0], waiting, side - given)
        np.maximum(amount, 0.0, out=amount)
