"""What becomes of the time that μ does not need. Every function here keeps to the plan's rules."""

import heapq
from collections import defaultdict

import numpy as np

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.arrays import Floats
from bronfeld_cli.engine.units import Units
from bronfeld_cli.plan import Plan

# A share of a time or a need that is only rounding.
_DUST = 1e-12

# `topped_up` gives out all the spare time in about this many portions.
_PORTIONS = 100_000


def trimmed(plan: Plan, runs: Allocation) -> Allocation:
    """The same sets in less time: no run is longer than they and the rules require."""
    units, need = Units.of(plan), runs.sets(plan) * plan.assortment
    count = units.counts(runs.machine, runs.time)
    rate = runs.rates(plan) * units.size[runs.machine]
    surplus = runs.output(plan) - need
    for k in np.argsort(rate * count, kind="stable").tolist():
        i, j = runs.machine[k], runs.product[k]
        if surplus[j] > _DUST * need[j]:
            kept = count[k] - surplus[j] / rate[k]
            slip = 1e-3 * _DUST * need[j] / rate[k]
            if kept <= slip:
                kept = 0.0
            else:
                # The difference above loses digits when the surplus dwarfs the need.
                kept += 1e-15 * count[k] * (surplus[j] > need[j])
                kept = max(np.ceil(kept - slip) if units.whole[i] else kept, units.least[i])
            surplus[j] -= (count[k] - kept) * rate[k]
            count[k] = kept
    pair = plan.find_pairs(runs.machine, runs.product)
    return Allocation.of_pairs(plan, pair, units.times(runs.machine, count))


def filled(plan: Plan, runs: Allocation) -> Allocation:
    """Each machine's spare time goes to its longest run, or else to what it makes most sets of."""
    units, machine = Units.of(plan), plan.machine
    count = units.pair_counts(plan, runs)
    spare = _spare(plan, units, count)
    need = plan.assortment[plan.product]
    sets = np.divide(plan.rate, need, out=np.zeros(len(need)), where=need > 0)
    pairs = np.flatnonzero(spare[machine] > 0)
    pairs = pairs[np.lexsort((-sets[pairs], -count[pairs], machine[pairs]))]
    chosen = pairs[np.diff(machine[pairs], prepend=-1) > 0]
    count[chosen] += spare[machine[chosen]]
    return units.allocation(plan, count)


def topped_up(plan: Plan, runs: Allocation) -> Allocation:
    """Spare time goes, a portion at a time, to the least covered product that can still use some.

    This is `balance` under rules. It moves no run, so a more even plan may exist.
    """
    units, machine = Units.of(plan), plan.machine
    count = units.pair_counts(plan, runs)
    spare = _spare(plan, units, count)
    slots = units.slots - np.bincount(runs.machine, minlength=len(spare))
    portion = spare * min(1.0, max(np.count_nonzero(spare) / _PORTIONS, 1e-3))
    portion = np.where(units.whole, np.ceil(portion), portion)
    pairs = np.flatnonzero((spare[machine] > 0) & (plan.assortment[plan.product] > 0))
    offers = defaultdict(list)  # per product, the best last: its own runs, then by rate
    for k in pairs[np.lexsort((plan.rate[pairs], count[pairs] > 0))].tolist():
        offers[int(plan.product[k])].append(k)
    output = runs.output(plan)
    lowest = sorted((output[j] / plan.assortment[j], j) for j in offers)
    while lowest:
        level, j = heapq.heappop(lowest)
        while offers[j]:
            k = offers[j][-1]
            i, is_new = machine[k], count[k] == 0
            if spare[i] > 0 and (not is_new or (slots[i] > 0 and spare[i] >= units.least[i])):
                more = max(portion[i], units.least[i] * is_new)
                more = spare[i] if more > spare[i] * (1 - 1e-6) else more
                count[k], spare[i], slots[i] = count[k] + more, spare[i] - more, slots[i] - is_new
                level += more * units.size[i] * plan.rate[k] / plan.assortment[j]
                heapq.heappush(lowest, (level, j))
                break
            offers[j].pop()
    return units.allocation(plan, count)


def _spare(plan: Plan, units: Units, count: Floats) -> Floats:
    spare = units.supply - np.bincount(plan.machine, count, len(plan.time))
    return np.where((spare > 0.1 * _DUST * units.supply) & (units.usable_time > 0), spare, 0.0)
