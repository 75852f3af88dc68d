"""An allocation x_ij, and what it makes of a plan."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.arrays import Floats, Ints
from bronfeld_cli.plan import Plan

# The share by which rounding may carry a machine past its time.
OVERLOAD = 1e-11


class Allocation(NamedTuple):
    """Runs of a machine on a product, each pair at most once. Both are positions in a plan."""

    machine: Ints
    product: Ints
    time: Floats

    @classmethod
    def empty(cls) -> "Allocation":
        """No runs at all."""
        return cls(np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros(0))

    @classmethod
    def of_pairs(cls, plan: Plan, pair: Ints, time: Floats) -> "Allocation":
        """The runs with a positive time, in the plan's order. `pair` indexes `plan.rate`."""
        order = np.argsort(pair)
        order = order[time[order] > 0]
        machine = np.searchsorted(plan.start, pair[order], side="right") - 1
        return cls(machine, plan.product[pair[order]], time[order])

    def rates(self, plan: Plan) -> Floats:
        """The rate of each run: 0 where the machine cannot make the product."""
        pair = plan.find_pairs(self.machine, self.product)
        rates = np.zeros(len(pair))
        rates[pair >= 0] = plan.rate[pair[pair >= 0]]
        return rates

    def used(self, plan: Plan) -> Floats:
        """The time that each machine works."""
        return np.bincount(self.machine, self.time, len(plan.time)).astype(np.float64)

    def output(self, plan: Plan) -> Floats:
        """The amount made of each product."""
        made = self.time * self.rates(plan)
        return np.bincount(self.product, made, len(plan.assortment)).astype(np.float64)

    def sets(self, plan: Plan) -> float:
        """The number of complete sets made."""
        return sets_in(plan, self.output(plan))

    def trimmed(self, plan: Plan) -> "Allocation":
        """The same runs, shortened so that no product is made beyond the complete sets."""
        output = self.output(plan)
        wanted = sets_in(plan, output) * plan.assortment
        time = self.time * (wanted[self.product] / output[self.product])
        return Allocation(self.machine[time > 0], self.product[time > 0], time[time > 0])


def sets_in(plan: Plan, output: Floats) -> float:
    """The number of complete sets in these amounts of each product."""
    needed = plan.assortment > 0
    return float((output[needed] / plan.assortment[needed]).min())
