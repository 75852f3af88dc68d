"""An allocation x_ij, and what it makes of a plan."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints, sums
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import SUMMED


class Allocation(NamedTuple):
    """Runs of a machine on a need, each pair at most once. Both are positions in a plan.

    `time` is the time that makes output. A run's set-up comes on top of it.
    """

    machine: Ints
    need: Ints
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
        return cls(machine, plan.need[pair[order]], time[order])

    def rates(self, plan: Plan) -> Floats:
        """The rate of each run: 0 where the machine cannot make the product."""
        return self.of_column(plan, plan.rate)

    def setups(self, plan: Plan) -> Floats:
        """The set-up time of each run."""
        if "setup" not in plan.pairs.columns:
            return np.zeros(len(self.time))
        return np.nan_to_num(self.of_column(plan, plan.pairs.columns["setup"])) * (self.time > 0)

    def used(self, plan: Plan) -> Floats:
        """The time that each machine works, set-ups included."""
        return sums(self.machine, self.time + self.setups(plan), len(plan.time))

    def held(self, plan: Plan) -> Floats:
        """The time that all machines together give to each need, set-ups included."""
        return sums(self.need, self.time + self.setups(plan), len(plan.demand))

    def drawn(self, plan: Plan) -> Floats:
        """The amount taken of each shared limit."""
        if not plan.limits.names:
            return np.zeros(0)
        pair, draw = plan.find_pairs(self.machine, self.need), plan.limits.draw(plan)
        running, setting_up = np.zeros((2, len(plan.rate) + 1))
        running[pair], setting_up[pair] = self.time, self.setups(plan)
        taken = draw.running * running[draw.pair] + draw.setting_up * setting_up[draw.pair]
        return sums(draw.limit, taken, len(plan.limits.names))

    def output(self, plan: Plan) -> Floats:
        """The amount made of each need."""
        return sums(self.need, self.time * self.rates(plan), len(plan.demand))

    def sets(self, plan: Plan) -> float:
        """The number of complete sets that the output and the stock make."""
        return sets_in(plan, self.output(plan))

    def trimmed(self, plan: Plan, sets: float | None = None) -> "Allocation":
        """The same runs, shortened so that nothing is made beyond `sets`, or the complete sets."""
        output = self.output(plan)
        wanted = (sets_in(plan, output) if sets is None else sets) * plan.demand
        wanted = np.where(wanted > plan.stock * (1 + SUMMED), wanted - plan.stock, 0.0)
        time = self.time * np.minimum(wanted[self.need] / output[self.need], 1.0)
        return Allocation(self.machine[time > 0], self.need[time > 0], time[time > 0])

    def of_column(self, plan: Plan, column: Floats) -> Floats:
        """Each run's value in a column of the plan's pairs: 0 if the plan has no such pair."""
        pair = plan.find_pairs(self.machine, self.need)
        values = np.zeros(len(pair))
        values[pair >= 0] = column[pair[pair >= 0]]
        return values


def sets_in(plan: Plan, output: Floats) -> float:
    """The number of complete sets in these amounts of each need, with the stock."""
    needed = plan.demand > 0
    return float(((output + plan.stock)[needed] / plan.demand[needed]).min(initial=np.inf))
