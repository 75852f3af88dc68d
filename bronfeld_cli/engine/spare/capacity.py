"""How much longer each pair may run before it breaks a rule or a limit."""

import math

import numpy as np

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import SUMMED


class SpareCapacity:
    """An allocation that can change. Amounts are in each machine's units, as `Grain` has them."""

    def __init__(self, plan: Plan, runs: Allocation) -> None:
        self.plan, self.grain, self.machine = plan, Grain.of(plan), plan.machine
        grain, m, rules = self.grain, len(plan.time), plan.rules
        self.count, self._setup = grain.pair_counts(plan, runs), plan.pairs.column("setup")
        self.rounding = 0.1 * SUMMED * grain.supply  # per machine
        spare = grain.supply - np.bincount(self.machine, self.count, m)
        spare -= np.bincount(runs.machine, runs.setups(plan), m) / grain.size
        self.spare = np.where((spare > self.rounding) & (grain.usable_time > 0), spare, 0.0)
        self._products_left = grain.slots - np.bincount(runs.machine, minlength=m)
        machines = np.where(rules.max_machines > 0, rules.max_machines, np.inf)
        self._machines_left = machines - np.bincount(runs.need, minlength=len(machines))

        # A need's `max_time` is one more limit, of which each of its pairs takes its own time.
        limit, pair, running, setting_up = plan.limits.draw(plan)
        timed = np.flatnonzero(rules.max_time[plan.need])
        self._available = np.append(plan.limits.available, rules.max_time)
        self._left = self._available - np.append(runs.drawn(plan), runs.held(plan))
        self._draws: dict[int, list[tuple[int, float, float]]] = {}
        for k, *draw in zip(pair.tolist(), limit, running, setting_up, strict=True):
            self._draws.setdefault(k, []).append(tuple(draw))
        for k in timed.tolist():
            self._draws.setdefault(k, []).append((len(plan.limits.names) + plan.need[k], 1.0, 1.0))

    def most(self, pair: int) -> float:
        """The most units that the pair could get on top of those it has."""
        grain, i, j = self.grain, self.machine[pair], self.plan.need[pair]
        is_new, size = self.count[pair] == 0, grain.size[i]
        if is_new and min(self._products_left[i], self._machines_left[j]) < 1:
            return 0.0
        setup = self._setup[pair] * is_new
        most = self.spare[i] - setup / size
        for limit, running, setting_up in self._draws.get(pair, ()):
            left = self._left[limit] - setting_up * setup
            is_real = left > SUMMED * self._available[limit]
            most = min(most, left / (running * size) if is_real else 0.0)
        if grain.whole[i]:
            most = math.floor(most + self.rounding[i])
        return float(most) if most >= grain.least[i] * is_new and most > self.rounding[i] else 0.0

    def set(self, pair: int, count: float) -> None:
        """Give the pair so many units in all, whether they fit or not."""
        i, more = self.machine[pair], count - self.count[pair]
        started = int(count > 0) - int(self.count[pair] > 0)
        size, setup = self.grain.size[i], self._setup[pair] * started
        self.count[pair] = count
        self.spare[i] -= more + setup / size
        self._products_left[i] -= started
        self._machines_left[self.plan.need[pair]] -= started
        for limit, running, setting_up in self._draws.get(pair, ()):
            self._left[limit] -= running * size * more + setting_up * setup

    def extend(self, pair: int, wanted: float = math.inf) -> float:
        """Give a pair `wanted` more units, or as near as the rules allow. Returns what it got."""
        most = self.most(pair)
        more = max(wanted, self.grain.least[self.machine[pair]] * (self.count[pair] == 0))
        more = most if more > most * (1 - 1e-6) else more  # leave no crumb for a later turn
        self.set(pair, self.count[pair] + more)
        return float(more)

    def allocation(self) -> Allocation:
        return self.grain.allocation(self.plan, self.count)
