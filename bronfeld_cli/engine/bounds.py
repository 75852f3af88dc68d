"""Upper bounds on μ. Each comes from product prices, which anyone can check."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.plan import Plan


class Bound(NamedTuple):
    """No plan makes more than `mu` sets, as these product prices show."""

    mu: float
    prices: Floats


def machine_prices(plan: Plan, prices: Floats) -> Floats:
    """u_i = max_j λ_j a_ij: the most that a unit of each machine's time is worth."""
    best = np.zeros(len(plan.time))
    for machines, pairs in _blocks(plan):
        worth = prices.take(plan.need[pairs]) * plan.rate[pairs]
        best[machines] = np.maximum.reduceat(worth, plan.start[machines] - pairs.start)
    return best


def priced_bound(plan: Plan, prices: Floats) -> Bound:
    """Kantorovich's bound: the stock and all time at their greatest worth, over one set's."""
    worth = (plan.time * machine_prices(plan, prices)).sum() + (prices * plan.stock).sum()
    return Bound(float(worth / (prices * plan.demand).sum()), prices)


def p_bound(plan: Plan) -> Bound:
    """The μ at which the paper's P (17) is zero at the start: every product is priced alike."""
    needed = plan.demand > 0
    return priced_bound(plan, needed / np.where(needed, plan.demand, 1.0))


def q_bound(plan: Plan) -> Bound:
    """The μ at which the least Q_j (18) is zero at the start: one product gets all the time."""
    sets = most_sets(plan)
    prices = np.zeros(len(sets))
    prices[sets.argmin()] = 1.0
    return Bound(float(sets.min()), prices)


def most_sets(plan: Plan) -> Floats:
    """The sets that each product could cover if it had every machine to itself."""
    supply = plan.stock.copy()
    for machines, pairs in _blocks(plan):
        time = np.repeat(plan.time[machines], plan.start[machines + 1] - plan.start[machines])
        supply += np.bincount(plan.need[pairs], time * plan.rate[pairs], len(supply))
    sets = np.full(len(supply), np.inf)
    np.divide(supply, plan.demand, out=sets, where=plan.demand > 0)
    return sets


def _blocks(plan: Plan) -> Iterator[tuple[Ints, slice]]:
    """The machines that have pairs, with those pairs, in blocks that fit the processor's cache."""
    able = np.flatnonzero(np.diff(plan.start))
    block = plan.start[able] // max(30_000, len(plan.demand))
    for machines in np.split(able, np.flatnonzero(np.diff(block)) + 1):
        if len(machines):
            yield machines, slice(plan.start[machines[0]], plan.start[machines[-1] + 1])
