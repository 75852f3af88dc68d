"""What becomes of the time that μ does not need. Every function here keeps to the plan's rules."""

import heapq
from collections import defaultdict

import numpy as np

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.spare.capacity import SpareCapacity
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import SUMMED

# `topped_up` gives out all the spare time in about this many portions.
_PORTIONS = 100_000


def trimmed(plan: Plan, runs: Allocation, sets: float | None = None) -> Allocation:
    """The same sets, or `sets`, in less time: no run is longer than they and the rules require."""
    return cut_to(plan, runs, (runs.sets(plan) if sets is None else sets) * plan.demand)


def cut_to(plan: Plan, runs: Allocation, need: Floats) -> Allocation:
    """The runs, as short as the rules allow if they and the stock are to give these amounts."""
    grain = Grain.of(plan)
    count = grain.counts(runs.machine, runs.time)
    rate = runs.rates(plan) * grain.size[runs.machine]
    surplus = runs.output(plan) + plan.stock - need
    for k in np.argsort(rate * count, kind="stable").tolist():
        i, j = runs.machine[k], runs.need[k]
        if surplus[j] > SUMMED * need[j]:
            kept = count[k] - surplus[j] / rate[k]
            slip = 1e-3 * SUMMED * need[j] / rate[k]
            if kept <= slip:
                kept = 0.0
            else:
                # The difference above loses digits when the surplus dwarfs the need.
                kept += 1e-15 * count[k] * (surplus[j] > need[j])
                kept = max(np.ceil(kept - slip) if grain.whole[i] else kept, grain.least[i])
            surplus[j] -= (count[k] - kept) * rate[k]
            count[k] = kept
    pair = plan.find_pairs(runs.machine, runs.need)
    return Allocation.of_pairs(plan, pair, grain.times(runs.machine, count))


def finishable(plan: Plan, runs: Allocation) -> Allocation:
    """The runs without what an operation makes beyond what its product's others can finish."""
    if plan.needs.is_first.all():
        return runs
    return cut_to(plan, runs, plan.needs.least(runs.output(plan))[plan.needs.product] + plan.stock)


def filled(plan: Plan, runs: Allocation) -> Allocation:
    """Each machine's spare time goes to its longest run, or else to what it makes most sets of."""
    capacity, need = SpareCapacity(plan, runs), plan.demand[plan.need]
    sets = np.divide(plan.rate, need, out=np.zeros(len(need)), where=need > 0)
    for i in np.flatnonzero(capacity.spare).tolist():
        own = slice(*plan.start[i : i + 2])
        for k in own.start + np.lexsort((-sets[own], -capacity.count[own])):
            capacity.extend(int(k))
            if capacity.spare[i] <= 0:
                break
    return capacity.allocation()


def topped_up(plan: Plan, runs: Allocation) -> Allocation:
    """Spare time goes, a portion at a time, to the least covered product that can still use some.

    This is `balance` under rules and shared limits. It moves no run, so a more even plan may exist.
    """
    capacity = SpareCapacity(plan, runs)
    grain, machine = capacity.grain, capacity.machine
    portion = capacity.spare * min(1.0, max(np.count_nonzero(capacity.spare) / _PORTIONS, 1e-3))
    portion = np.where(grain.whole, np.ceil(portion), portion)
    pairs = np.flatnonzero((capacity.spare[machine] > 0) & (plan.demand[plan.need] > 0))
    offers = defaultdict(list)  # per need, the best last: its own runs, then by rate
    for k in pairs[np.lexsort((plan.rate[pairs], capacity.count[pairs] > 0))].tolist():
        offers[int(plan.need[k])].append(k)
    covered = runs.output(plan) + plan.stock
    product, levels = plan.needs.product, covered / np.where(plan.demand > 0, plan.demand, np.inf)
    lowest = sorted((levels[j], j) for j in np.flatnonzero(plan.demand).tolist())
    top = np.full(len(plan.assortment), np.inf)  # in sets, once an operation can do no more
    while lowest:
        level, j = heapq.heappop(lowest)
        while offers[j] and level < top[product[j]]:
            k = offers[j][-1]
            if more := capacity.extend(k, portion[machine[k]]):
                level += more * grain.size[machine[k]] * plan.rate[k] / plan.demand[j]
                heapq.heappush(lowest, (level, j))
                break
            offers[j].pop()
        else:
            top[product[j]] = min(top[product[j]], level)
    return finishable(plan, capacity.allocation())
