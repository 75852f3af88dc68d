"""What becomes of the time that μ does not need. Every function here keeps to the plan's rules."""

import heapq
from collections import defaultdict

import numpy as np

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.arrays import Floats
from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.plan import Plan
from bronfeld_cli.tolerances import SUMMED

# `topped_up` gives out all the spare time in about this many portions.
_PORTIONS = 100_000


def trimmed(plan: Plan, runs: Allocation) -> Allocation:
    """The same sets in less time: no run is longer than they and the rules require."""
    grain, need = Grain.of(plan), runs.sets(plan) * plan.demand
    count = grain.counts(runs.machine, runs.time)
    rate = runs.rates(plan) * grain.size[runs.machine]
    surplus = runs.output(plan) - need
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


def filled(plan: Plan, runs: Allocation) -> Allocation:
    """Each machine's spare time goes to its longest run, or else to what it makes most sets of."""
    grain, machine = Grain.of(plan), plan.machine
    count = grain.pair_counts(plan, runs)
    spare = _spare(plan, grain, count)
    need = plan.demand[plan.need]
    sets = np.divide(plan.rate, need, out=np.zeros(len(need)), where=need > 0)
    pairs = np.flatnonzero(spare[machine] > 0)
    pairs = pairs[np.lexsort((-sets[pairs], -count[pairs], machine[pairs]))]
    chosen = pairs[np.diff(machine[pairs], prepend=-1) > 0]
    count[chosen] += spare[machine[chosen]]
    return grain.allocation(plan, count)


def topped_up(plan: Plan, runs: Allocation) -> Allocation:
    """Spare time goes, a portion at a time, to the least covered product that can still use some.

    This is `balance` under rules. It moves no run, so a more even plan may exist.
    """
    grain, machine = Grain.of(plan), plan.machine
    count = grain.pair_counts(plan, runs)
    spare = _spare(plan, grain, count)
    slots = grain.slots - np.bincount(runs.machine, minlength=len(spare))
    portion = spare * min(1.0, max(np.count_nonzero(spare) / _PORTIONS, 1e-3))
    portion = np.where(grain.whole, np.ceil(portion), portion)
    pairs = np.flatnonzero((spare[machine] > 0) & (plan.demand[plan.need] > 0))
    offers = defaultdict(list)  # per product, the best last: its own runs, then by rate
    for k in pairs[np.lexsort((plan.rate[pairs], count[pairs] > 0))].tolist():
        offers[int(plan.need[k])].append(k)
    output = runs.output(plan)
    lowest = sorted((output[j] / plan.demand[j], j) for j in offers)
    while lowest:
        level, j = heapq.heappop(lowest)
        while offers[j]:
            k = offers[j][-1]
            i, is_new = machine[k], count[k] == 0
            if spare[i] > 0 and (not is_new or (slots[i] > 0 and spare[i] >= grain.least[i])):
                more = max(portion[i], grain.least[i] * is_new)
                more = spare[i] if more > spare[i] * (1 - 1e-6) else more
                count[k], spare[i], slots[i] = count[k] + more, spare[i] - more, slots[i] - is_new
                level += more * grain.size[i] * plan.rate[k] / plan.demand[j]
                heapq.heappush(lowest, (level, j))
                break
            offers[j].pop()
    return grain.allocation(plan, count)


def _spare(plan: Plan, grain: Grain, count: Floats) -> Floats:
    spare = grain.supply - np.bincount(plan.machine, count, len(plan.time))
    return np.where((spare > 0.1 * SUMMED * grain.supply) & (grain.usable_time > 0), spare, 0.0)
