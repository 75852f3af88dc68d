"""`load`: the search on μ, as under the goal `level`, with no cap on a machine's time.

If the machines could make the orders μ times over, the lowest peak is 1 / μ, also where μ is
below 1. The most even loads are the most even sets, with each product scaled to its orders.
"""

import numpy as np

from bronfeld_cli.engine.certificate import checked_prices, status_of
from bronfeld_cli.engine.exchange.search import search
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.spare.balance import balanced
from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.model.errors import CheckError, InputError
from bronfeld_cli.model.load import Load
from bronfeld_cli.model.periods import each_period
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.solution import Solution
from bronfeld_cli.model.tolerances import OFF_RULE, SUMMED

# Each further level of load is a search of its own. With more machines than this, counted once in
# each period, they could take far longer than a solve.
_MOST_LEVELLED = 200


def load(plan: Plan, *, setup: float | None = None) -> Load:
    """Set the whole order book, less stock, against the machines' time, however much it takes.

    Work that has alternatives is shared so that the highest load is lowest, then the next. Shared
    limits and shop-floor rules do not steer that, and set-ups are added to the runs that result.
    """
    if not plan.has_assortment:
        raise InputError(plan.source.no_assortment)
    return _load(plan.with_rules(setup=setup), only_peak=False)


def overload_of(solution: Solution) -> Load | None:
    """The loads to show with the most sets, if those are less than the order book.

    A search on μ that was cut short has no time for a second one.
    """
    plan, mu, prices = solution.plan, solution.mu, solution.need_prices
    was_finished = solution.status == "optimal" or solution.continuous_mu is not None
    if not solution.aim.kind.counts_sets or solution.whole_sets or not was_finished:
        return None
    if plan.by_period.time.size <= _MOST_LEVELLED:
        return _load(plan, only_peak=False)
    if not mu or prices is None or plan.periods or plan.has_shared_limits or plan.stock.any():
        return _load(plan, only_peak=True)
    runs = _at_the_peak(_scaled(plan, solution.runs), prices)  # the search was this very one
    return Load(plan, (runs,), np.zeros((1, len(prices))), only_peak=True)


def _load(plan: Plan, only_peak: bool) -> Load:
    context = SolveContext()
    periods = [_period_load(one, context, only_peak) for one in each_period(plan)]
    runs, unplaced = zip(*periods, strict=True)
    return Load(plan, runs, np.array(unplaced), only_peak)


def _period_load(plan: Plan, context: SolveContext, only_peak: bool) -> tuple[Allocation, Floats]:
    """The runs of one period, and the amount of each need that no machine with time can do."""
    orders = np.where(plan.demand > plan.stock * (1 + SUMMED), plan.demand - plan.stock, 0.0)
    is_served = np.bincount(plan.need, plan.time[plan.machine], len(orders)) > 0
    placed, unplaced = orders * is_served, orders * ~is_served
    pair = _fastest_pairs(plan, unplaced > 0)
    time = unplaced[plan.need[pair]] / plan.rate[pair]
    if placed.any():
        book = replaced(plan, demand=placed, stock=np.zeros(len(placed)))
        with context.aside() as side:
            even = _even_runs(book, side, only_peak)
        pair = np.append(pair, plan.find_pairs(even.machine, even.need))
        time = np.append(time, even.time)
    return Allocation.of_pairs(plan, pair, time), unplaced


def _even_runs(orders: Plan, context: SolveContext, only_peak: bool) -> Allocation:
    runs, bound = search(orders, context)
    if not only_peak:
        runs = balanced(orders, runs, bound, context, "level") or runs  # time cannot run out
    runs = _scaled(orders, runs)
    _check(orders, runs, bound.prices)
    return _at_the_peak(runs, bound.prices) if only_peak else runs


def _scaled(orders: Plan, runs: Allocation) -> Allocation:
    """The runs, made as much longer or shorter as gives each need its orders."""
    return runs._replace(time=runs.time * orders.demand[runs.need] / runs.output(orders)[runs.need])


def _at_the_peak(runs: Allocation, prices: Floats) -> Allocation:
    return Allocation._make(column[prices[runs.need] > 0] for column in runs)


def _check(orders: Plan, runs: Allocation, prices: Floats) -> None:
    """The runs must make the orders, and the prices must prove that no peak is lower."""
    if not np.allclose(runs.output(orders), orders.demand, rtol=OFF_RULE, atol=0):
        raise CheckError("the loads do not add up to the orders")
    running = np.bincount(runs.machine, runs.time, len(orders.time))
    peak = float((running[running > 0] / orders.time[running > 0]).max())
    if status_of(1 / peak, checked_prices(orders, prices)[2], 0.0) != "optimal":
        raise CheckError(f"the peak load {peak!r} is not proved to be the lowest")


def _fastest_pairs(plan: Plan, needs: Flags) -> Ints:
    """For each marked need that has a pair, the one with the highest rate."""
    pair = np.flatnonzero(needs[plan.need])
    pair = pair[np.argsort(-plan.rate[pair], kind="stable")]
    return pair[np.unique(plan.need[pair], return_index=True)[1]]
