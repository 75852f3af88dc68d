"""An allocation under shop-floor rules, and the fixings that build one.

Time is counted in each machine's own unit (its step, if it has one), and output in sets.
"""

from math import ceil
from typing import NamedTuple

from bronfeld_cli.engine.classes.singles import Singles, find_singles, next_single, update_singles
from bronfeld_cli.engine.exchange.fixing import Guide
from bronfeld_cli.engine.runtime.jit import kernel
from bronfeld_cli.engine.structures import NO_PAIR, Indices, Log, Rates, note
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.tolerances import SPENT


class Shop(NamedTuple):
    """The rules, and runs that keep to them. Machine i's runs are chained from `first_run[i]`."""

    whole: Indices  # per machine, as in `Grain`
    least: Floats
    slots: Floats
    machine: Indices  # per pair
    units: Floats  # per pair
    next_run: Indices
    first_run: Indices
    runs: Indices  # per machine
    idle: Floats
    made: Floats  # per product


@kernel
def set_count(shop: Shop, rates: Rates, log: Log, pair: int, count: float) -> None:
    """Start, change or drop a run."""
    i, before = shop.machine[pair], shop.units[pair]
    if before == 0 and count > 0:
        shop.next_run[pair], shop.first_run[i] = shop.first_run[i], pair
        shop.runs[i] += 1
    elif before > 0 and count == 0:
        if shop.first_run[i] == pair:
            shop.first_run[i] = shop.next_run[pair]
        else:
            run = shop.first_run[i]
            while shop.next_run[run] != pair:
                run = shop.next_run[run]
            shop.next_run[run] = shop.next_run[pair]
        shop.runs[i] -= 1
    shop.units[pair] = count
    shop.made[rates.product[pair]] += (count - before) * rates.rate[pair]
    idle, run = rates.time[i], shop.first_run[i]
    while run != NO_PAIR:
        idle -= shop.units[run]
        run = shop.next_run[run]
    shop.idle[i] = idle if idle > SPENT * rates.time[i] or shop.whole[i] else 0.0
    note(log, pair, count)


@kernel
def enough(shop: Shop, rates: Rates, pair: int, sets: float) -> float:
    """The fewest further units, within the rules, in which a pair makes `sets` more."""
    i = shop.machine[pair]
    units = min(sets / rates.rate[pair], rates.time[i])
    if shop.whole[i]:
        units = max(1.0, float(ceil(units * (1 - SPENT))))
    return units if shop.units[pair] > 0 else max(units, shop.least[i])


@kernel
def fix_runs(
    shop: Shop,
    rates: Rates,
    singles: Singles,
    left: Floats,
    guide: Guide,
    caps: Floats,
    log: Log,
    mu: float,
) -> None:
    """Start from an empty allocation, and fix class A, then B, then the guide's next pair.

    A run is as long as its product needs or its machine has left, and a guided one at most its cap.
    """
    m = len(rates.time)
    _clear(shop, rates)
    for v in range(len(left)):
        left[v] = rates.time[v] if v < m else mu * rates.assortment[v - m]
    find_singles(singles, rates, left)
    turn = 0
    while True:
        i, pair = next_single(singles, rates)
        cap = shop.idle[i]
        if pair == NO_PAIR:
            if turn == len(guide.pair):
                return
            i, pair, cap = guide.machine[turn], guide.pair[turn], caps[turn]
            turn += 1
        j = rates.product[pair]
        if left[i] > 0 and left[m + j] > 0 and shop.units[pair] == 0:
            count = min(enough(shop, rates, pair, left[m + j]), shop.idle[i], cap)
            if count >= shop.least[i]:
                set_count(shop, rates, log, pair, count)
                has_room = shop.runs[i] < shop.slots[i] and shop.idle[i] >= shop.least[i]
                left[i] = shop.idle[i] if has_room and shop.idle[i] > 2 * SPENT * left[i] else 0.0
                left[m + j] = mu - shop.made[j] if shop.made[j] < mu * (1 - 10 * SPENT) else 0.0
                update_singles(singles, rates, left, i, j)


@kernel
def _clear(shop: Shop, rates: Rates) -> None:
    for i in range(len(rates.time)):
        run = shop.first_run[i]
        while run != NO_PAIR:
            shop.units[run] = 0.0
            run = shop.next_run[run]
        shop.first_run[i], shop.runs[i], shop.idle[i] = NO_PAIR, 0, rates.time[i]
    for j in range(len(shop.made)):
        shop.made[j] = 0.0
