"""Shop-floor rules restated in each machine's own unit of time, where steps are whole numbers."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import SUMMED


class Grain(NamedTuple):
    """One entry per machine."""

    size: Floats  # the time in one unit: the time step, or 1
    whole: Flags  # whether runs are whole numbers of units
    supply: Floats  # the units available; a part of a step counts only where set-ups can use it
    least: Floats  # the units in the shortest run allowed
    slots: Floats  # the most products allowed; infinite if there is no cap

    @classmethod
    def of(cls, plan: Plan) -> "Grain":
        rules, whole = plan.rules, plan.rules.stepped
        size = np.where(whole, rules.time_step, 1.0)
        steps = np.floor(plan.time / size * (1 + SUMMED))
        if "setup" in plan.discrete_rules:
            sets_up = np.bincount(plan.machine, plan.pairs.column("setup"), len(size)) > 0
            steps = np.where(sets_up, np.maximum(steps, plan.time / size), steps)
        shortest = np.maximum(1, np.ceil(rules.min_run / size * (1 - SUMMED)))
        return cls(
            size=size,
            whole=whole,
            supply=np.where(whole, steps, plan.time),
            least=np.where(whole, shortest, rules.min_run),
            slots=np.where(rules.max_products > 0, rules.max_products, np.inf),
        )

    def times(self, machine: Ints, count: Floats) -> Floats:
        """Counts of units as times."""
        times = count * self.size[machine]
        for k in np.flatnonzero(self.size[machine] % 1).tolist():
            times[k] = in_steps(float(self.size[machine[k]]), round(count[k]))
        return times

    def counts(self, machine: Ints, time: Floats) -> Floats:
        """Times that keep to the steps, as counts of units."""
        count = time / self.size[machine]
        return np.where(self.whole[machine], count.round(), count)

    def pair_counts(self, plan: Plan, runs: Allocation) -> Floats:
        """The units that the runs give to each pair of the plan."""
        count = np.zeros(len(plan.rate))
        count[plan.find_pairs(runs.machine, runs.need)] = self.counts(runs.machine, runs.time)
        return count

    def allocation(self, plan: Plan, count: Floats) -> Allocation:
        """The inverse of `pair_counts`."""
        pair = np.flatnonzero(count)
        machine, need, count = Allocation.of_pairs(plan, pair, count[pair])
        return Allocation(machine, need, self.times(machine, count))

    @property
    def usable_time(self) -> Floats:
        """The time that runs can fill: whole steps, and none if the shortest run is too long."""
        return np.where(self.least <= self.supply, self.supply * self.size, 0.0)


def in_steps(step: float, count: int) -> float:
    """Steps multiply in decimal, so three of 0.1 are 0.3."""
    return float(Decimal(repr(step)) * count)
