"""Prices and ranges for large plans, from the final allocation. A true range may reach further.

A price holds at least while the same runs stay in use: until one of them empties, or until μ
reaches what the machines and products outside the bottleneck can manage.
"""

import numpy as np

from bronfeld_cli.engine.bounds import machine_prices
from bronfeld_cli.engine.exchange.search import search
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.sensitivity.parts import Parts
from bronfeld_cli.engine.sensitivity.slopes import Slopes
from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.plan import Plan


def ranged(
    plan: Plan, runs: Allocation, prices: Floats, parts: Parts, context: SolveContext
) -> tuple[Slopes, Slopes]:
    """The machines' slopes, and the products'. Where tight trees tie, ranges are unknown."""
    m, mu, tight = parts.m, parts.mu, parts.tree >= 0
    value = np.concatenate((plan.time, plan.demand))
    is_machine = np.arange(len(value)) < m
    least, most = parts.price_ranges()
    above, below = np.where(is_machine, least, most), np.where(is_machine, most, least)

    # Outside the bottleneck, more time and a smaller assortment are worth nothing at all.
    reach, used = _loose_reach(plan, runs, parts, context)
    up_to = np.where(is_machine, np.inf, np.where(value > 0, value, 1.0) * reach / mu)
    down_to = np.concatenate((used, np.zeros(len(plan.demand))))
    if parts.trees == 1:
        fall, rise = _room(plan, parts)
        rise = np.minimum(rise, reach - mu)
        with np.errstate(divide="ignore", invalid="ignore"):
            up = np.where(is_machine, rise, fall / (mu - fall)) / parts.price
            down = np.where(is_machine, fall, 1 - mu / (mu + rise)) / parts.price
        up_to[tight], down_to[tight] = (value + up)[tight], np.maximum(value - down, 0.0)[tight]
    else:
        up_to[tight] = np.where(is_machine & (above == 0), np.inf, np.nan)[tight]
        down_to[tight] = np.where(~is_machine & (below == 0), 0.0, np.nan)[tight]

    # A machine with no time, or a product not needed, has no run to give it a range.
    absent = value == 0
    of_machines = machine_prices(plan, prices)
    first = np.concatenate((of_machines, _cheapest(plan, of_machines)))
    above[absent] = first[absent] if parts.trees == 1 else np.nan
    up_to[absent] = np.where(is_machine & (above == 0), np.inf, np.nan)[absent]
    below[absent], down_to[absent] = np.nan, 0.0
    slopes = above, up_to, below, down_to
    machines, needs = (Slopes(*(column[cut] for column in slopes)) for cut in np.s_[:m, m:])
    return machines, _by_product(plan, needs, parts) if plan.has_operations else needs


def _by_product(plan: Plan, needs: Slopes, parts: Parts) -> Slopes:
    """A product moves all its operations at once.

    The demands under which the same prices hold form a convex set. So they hold at least while the
    shares of the operations' own ranges that the move takes add up to 1.
    """
    total, amount = plan.needs.total, plan.assortment
    is_unknown = (total((parts.tree[parts.m :] >= 0).astype(float)) > 1) & (parts.trees > 1)
    above, below = (np.where(is_unknown, np.nan, total(x)) for x in (needs.above, needs.below))
    with np.errstate(divide="ignore"):
        up = 1 / total(1 / (needs.up_to - plan.demand))
        # An operation with no price keeps none as it falls, however far.
        down = 1 / total(np.where(needs.below == 0, 0.0, 1 / (plan.demand - needs.down_to)))
    return Slopes(above, amount + up, below, np.maximum(amount - down, 0.0))


def _loose_reach(
    plan: Plan, runs: Allocation, parts: Parts, context: SolveContext
) -> tuple[float, Floats]:
    """The sets that the loose part can make alone, and time on each machine that does for μ."""
    loose, used = parts.tree < 0, runs.used(plan)
    time, assortment = plan.time * loose[: parts.m], plan.demand * loose[parts.m :]
    if not assortment.any():
        return np.inf, used
    rest = replaced(plan, time=time, demand=assortment)
    with context.aside() as side:
        best = search(rest, side).runs
    reach = best.sets(rest)
    if reach <= parts.mu:
        return parts.mu, used
    return reach, np.minimum(used, best.used(plan) * parts.mu / reach)


def _room(plan: Plan, parts: Parts) -> tuple[Floats, Floats]:
    """How far μ can fall and rise, by a change at each node of the one tight tree.

    The run above a node carries the difference between the worth that its subtree offers and the
    worth that it wants. A change in μ moves that difference in step with the subtree's share of a
    set, or with the rest of the set if the change is made inside the subtree.
    """
    m, order = parts.m, parts.order[parts.tree[parts.order] == 0]
    place = np.zeros(len(parts.tree), dtype=int)
    place[order] = np.arange(len(order))
    parent, is_machine = place[parts.parent[order]].tolist(), order < m
    worth = (np.concatenate((plan.time, plan.demand)) * parts.price)[order]
    offered, wanted, size = (
        _subtree_sums(values, parent)
        for values in (worth * is_machine, worth * ~is_machine, np.ones(len(order)))
    )
    flow = np.abs(offered - parts.mu * wanted)
    with np.errstate(divide="ignore", invalid="ignore"):
        rest = wanted[0] - wanted
        inside = np.where(rest > 0, flow / rest, np.inf)
        outside = np.where(wanted > 0, flow / wanted, np.inf)
    inside[0] = outside[0] = np.inf  # the root hangs from no run
    end = np.arange(len(order)) + size.astype(int)
    fall, rise = np.zeros((2, len(place)))
    for room, empties in ((fall, is_machine), (rise, ~is_machine)):
        on_path = _path_minima(np.where(empties, inside, np.inf), parent)
        room[order] = np.minimum(on_path, _other_minima(np.where(empties, np.inf, outside), end))
    return np.minimum(fall, parts.mu), rise


def _subtree_sums(values: Floats, parent: list[int]) -> Floats:
    sums = values.tolist()
    for v in range(len(sums) - 1, 0, -1):
        sums[parent[v]] += sums[v]
    return np.array(sums)


def _path_minima(values: Floats, parent: list[int]) -> Floats:
    least = values.tolist()
    for v in range(1, len(least)):
        least[v] = min(least[v], least[parent[v]])
    return np.array(least)


def _other_minima(values: Floats, end: Ints) -> Floats:
    """For each node, the least value among the nodes whose subtrees do not hold it."""
    ended = np.full(len(values) + 1, np.inf)
    np.minimum.at(ended, end, values)
    later = np.minimum.accumulate(np.append(values, np.inf)[::-1])[::-1]
    least: Floats = np.minimum(np.minimum.accumulate(ended)[:-1], later[1:])
    return least


def _cheapest(plan: Plan, of_machines: Floats) -> Floats:
    """The least worth of machine time in a unit of each product."""
    cost, machine = np.full(len(plan.demand), np.inf), plan.machine
    has_time = plan.time[machine] > 0
    worth = of_machines[machine] / plan.rate
    np.minimum.at(cost, plan.need[has_time], worth[has_time])
    return cost
