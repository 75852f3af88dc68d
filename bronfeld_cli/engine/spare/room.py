"""How much longer each pair may run before it breaks a rule or a limit."""

import math

import numpy as np

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import SUMMED


class Room:
    """An allocation that can grow. Amounts are in each machine's units, as `Grain` counts them."""

    def __init__(self, plan: Plan, runs: Allocation) -> None:
        self.plan, self.grain, self.machine = plan, Grain.of(plan), plan.machine
        grain, m, rules = self.grain, len(plan.time), plan.rules
        self.count, self._setup = grain.pair_counts(plan, runs), plan.pairs.column("setup")
        spare = grain.supply - np.bincount(self.machine, self.count, m)
        spare -= np.bincount(runs.machine, runs.setups(plan), m) / grain.size
        is_real = (spare > 0.1 * SUMMED * grain.supply) & (grain.usable_time > 0)
        self.spare = np.where(is_real, spare, 0.0)
        self._slots = grain.slots - np.bincount(runs.machine, minlength=m)
        seats = np.where(rules.max_machines > 0, rules.max_machines, np.inf)
        self._seats = seats - np.bincount(runs.need, minlength=len(seats))

        # A need's `max_time` is one more limit, of which each of its pairs takes its own time.
        limit, pair, running, setting_up = plan.limits.draw(plan)
        timed = np.flatnonzero(rules.max_time[plan.need])
        self._whole = np.append(plan.limits.available, rules.max_time)
        self._left = self._whole - np.append(runs.drawn(plan), runs.held(plan))
        self._draws: dict[int, list[tuple[int, float, float]]] = {}
        for k, *draw in zip(pair.tolist(), limit, running, setting_up, strict=True):
            self._draws.setdefault(k, []).append(tuple(draw))
        for k in timed.tolist():
            self._draws.setdefault(k, []).append((len(plan.limits.names) + plan.need[k], 1.0, 1.0))

    def extend(self, pair: int, wanted: float = math.inf) -> float:
        """Give a pair `wanted` more units, or as near as the rules allow. Returns what it got."""
        grain, i, j = self.grain, self.machine[pair], self.plan.need[pair]
        is_new, size, draws = self.count[pair] == 0, grain.size[i], self._draws.get(pair, ())
        if is_new and min(self._slots[i], self._seats[j]) < 1:
            return 0.0
        setup, least = self._setup[pair] * is_new, grain.least[i] * is_new
        most = self.spare[i] - setup / size
        for limit, running, setting_up in draws:
            left = self._left[limit] - setting_up * setup
            most = min(most, left / (running * size) if left > SUMMED * self._whole[limit] else 0)
        if grain.whole[i]:
            most = math.floor(most + 0.1 * SUMMED * grain.supply[i])
        if most < least or most <= 0.1 * SUMMED * grain.supply[i]:
            return 0.0
        more = max(wanted, least)
        more = most if more > most * (1 - 1e-6) else more  # leave no crumb for a later turn
        self.count[pair] += more
        self.spare[i] -= more + setup / size
        self._slots[i], self._seats[j] = self._slots[i] - is_new, self._seats[j] - is_new
        for limit, running, setting_up in draws:
            self._left[limit] -= running * size * more + setting_up * setup
        return float(more)

    def allocation(self) -> Allocation:
        return self.grain.allocation(self.plan, self.count)
