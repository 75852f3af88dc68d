"""A goal of a continuous plan in the plan's own numbers, and what any prices prove about it.

A pair's unit of time uses its machine and some *shared* capacities: a need's `max_time`, or a
limit. With λ for the needs, u for the machines and w for the shared capacities, no pair may gain:

    λ_j a_ij ≤ cost_ij + u_i + Σ w · use_ij

Then no allocation costs less than the needs are worth, less the worth of all the capacities. The
proof takes λ and w as given, and works out u from the plan. It does not use `highs/model.py`, so a
fault in that model cannot prove a wrong answer.
"""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Flags, Floats, Ints, least_of_each, sums
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import SUMMED

# A few roundings. A need's price is lowered by this share, so that rounding lets no pair gain.
ROUNDING = 5e-16


class Shared(NamedTuple):
    """The `max_time` of the needs in `timed`, then the limits. Pair `pair[k]` uses `row[k]`."""

    timed: Ints
    capacity: Floats
    row: Ints
    pair: Ints
    use: Floats  # per unit of the pair's time

    @classmethod
    def of(cls, plan: Plan) -> "Shared":
        if not plan.has_shared_limits:
            none = np.zeros(0, dtype=int)
            return cls(none, np.zeros(0), none, none, np.zeros(0))
        is_timed, draw = plan.rules.max_time > 0, plan.limits.draw(plan)
        timed, held = np.flatnonzero(is_timed), np.flatnonzero(is_timed[plan.need])
        return cls(
            timed,
            np.append(plan.rules.max_time[timed], plan.limits.available),
            np.append(np.searchsorted(timed, plan.need[held]), len(timed) + draw.limit),
            np.append(held, draw.pair),
            np.append(np.ones(len(held)), draw.running),
        )

    def used(self, time: Floats) -> Floats:
        """What the pairs' times take of each capacity."""
        return sums(self.row, self.use * time[self.pair], len(self.capacity))


class Prices(NamedTuple):
    need: Floats
    machine: Floats
    shared: Floats


class Proof(NamedTuple):
    """No allocation brings `goal.sign` times the objective below `lower_bound`."""

    lower_bound: float
    prices: Prices


class Program:
    """The linear program of a goal, which makes `goal.sign` times the objective small.

    Every operation of a product makes one amount, from `least` to `most`. Under `level`, the
    machines that are `settled` keep to their time, and the peak is that of the others.
    """

    def __init__(self, plan: Plan, goal: Goal, settled: Flags | None = None) -> None:
        self.plan, self.goal, self.machine, self.shared = plan, goal, plan.machine, Shared.of(plan)
        self.least, self.most = output_range(plan, goal)
        kind = goal.kind
        if not kind.chooses_output:
            self.most = np.where(plan.demand > 0, np.inf, 0) if kind.counts_sets else self.least
        self.cost, self.earned = _costs(plan, goal)
        self.offset = goal.offset(plan)
        self.overtime = 1.0 if kind.buys_time else np.inf  # its price
        self.peaked = np.full(len(plan.time), kind.lowers_peak)
        if settled is not None:
            self.peaked &= ~settled
        # What cannot be used at all is kept from HiGHS, whose tolerances would let a little pass.
        self.barred = np.isinf(self.cost)
        self.barred[self.shared.pair[self.shared.capacity[self.shared.row] == 0]] = True
        if not kind.buys_time and not plan.time.all():
            self.barred |= plan.time[self.machine] == 0

    def settle_for(self, runs: Allocation) -> None:
        """Ask for no more than these runs make: they meet the goal, but for rounding."""
        output = self.plan.needs.least(runs.output(self.plan))[self.plan.needs.product]
        is_fixed, self.least = self.least == self.most, np.minimum(self.least, output)
        self.most = np.where(is_fixed, self.least, self.most)

    def no_prices(self) -> Prices:
        return Prices(*map(np.zeros_like, (self.least, self.plan.time, self.shared.capacity)))

    def supply(self) -> Floats:
        """What each need could get if it had every machine to itself."""
        made = np.where(self.barred, 0.0, self.plan.time.take(self.machine) * self.plan.rate)
        return sums(self.plan.need, made, len(self.least))

    def charged(self, shared: Floats) -> Floats:
        """The cost of each pair's unit of time, with the shared capacities at these prices."""
        if not shared.any():
            return self.cost
        _, _, row, pair, use = self.shared
        return self.cost + sums(pair, shared[row] * use, len(self.cost))

    def value(self, pair: Ints, time: Floats) -> float:
        """`goal.sign` times the objective."""
        plan, kind = self.plan, self.goal.kind
        if kind.lowers_peak:
            used = sums(self.machine[pair], time, len(plan.time))
            counted = self.peaked & (plan.time > 0)
            return float((used[counted] / plan.time[counted]).max(initial=0.0))
        if not kind.is_summed:
            runs = Allocation(self.machine[pair], plan.need[pair], time)
            return self.goal.sign * self.goal.value(plan, runs)
        return self.offset + float((self.cost[pair] * time).sum())

    def need_prices(self, machine: Floats, shared: Floats) -> Floats:
        """The least that a unit of each need costs at these prices; inf if nothing can make it."""
        by_unit = (self.charged(shared) + machine.take(self.machine)) / self.plan.rate
        by_unit[self.barred] = np.inf
        least = least_of_each(self.plan.need, by_unit, len(self.least))
        least *= 1 - np.sign(least) * ROUNDING
        return least

    def proof(self, need: Floats, shared: Floats) -> Proof:
        """What these prices prove, in the scale that the goal gives them."""
        plan, kind = self.plan, self.goal.kind
        shared = np.maximum(shared, 0.0)
        need = need if kind.chooses_output else np.maximum(need, 0.0)
        worth = need.take(plan.need) * plan.rate
        shared = self._empty_limits_priced(worth, shared)
        machine = greatest_by_machine(plan, worth - self.charged(shared))
        scale = 1.0
        if kind.counts_sets:
            scale = (need * plan.demand).sum()
        elif kind.lowers_peak:
            scale = (machine * plan.time)[self.peaked].sum()
        elif kind.buys_time:
            scale = max(machine.max(), 1.0)
        if not scale > 0:
            return Proof(-np.inf if kind.counts_sets else 0.0, self.no_prices())
        prices = Prices(need / scale, machine / scale, shared / scale)
        capacities = (prices.machine * plan.time)[~self.peaked].sum()
        capacities += (prices.shared * self.shared.capacity).sum()
        if kind.counts_sets:
            return Proof(-float(capacities + (prices.need * plan.stock).sum()), prices)
        is_held_back = (plan.needs.total(prices.need) < 0)[plan.needs.product]
        amount = np.where(is_held_back, self.most, self.least)
        if np.isinf(amount).any():
            return Proof(-np.inf, prices)
        # Near the most sets, the bound is a small difference of great sums.
        rounding = ROUNDING * (
            capacities + (np.abs(prices.need) * (amount + plan.stock))[amount > 0].sum()
        )
        bound = self.offset + float((prices.need * amount).sum() - capacities - rounding)
        if kind.may_fall_short and bound < 0:  # prices of 0 prove more
            return Proof(0.0, self.no_prices()._replace(need=0.0 - self.earned))
        return Proof(bound, prices)

    def shown_prices(self, need: Floats) -> Floats:
        """The needs' prices as a solution has them: what one more unit would add to the loss.

        Here they are net of a product's penalty. An order adds what it takes to make it, or that
        penalty if it is less, or nothing if it is in stock.
        """
        plan = self.plan
        if not self.goal.kind.may_fall_short:
            return need + 0.0
        is_stocked = plan.stock > self.goal.sets * plan.demand
        need = np.where(is_stocked, 0.0, np.maximum(need + self.earned, 0.0))
        total, penalty = plan.needs.total(need), plan.needs.total(self.earned)
        share = np.divide(penalty, total, out=np.ones(len(total)), where=total > penalty)
        return need * share[plan.needs.product]

    def _empty_limits_priced(self, worth: Floats, shared: Floats) -> Floats:
        """A limit of 0 adds nothing to the bound, so its price may rise until its pairs lose."""
        _, capacity, row, pair, use = self.shared
        if capacity.all():
            return shared
        gain, closed = worth - self.charged(shared), capacity[row] == 0
        machine = greatest_by_machine(self.plan, np.where(self.barred, 0.0, gain))
        lacking = ((gain - machine.take(self.machine))[pair] / use)[closed]
        rise = np.zeros(len(capacity))
        np.maximum.at(rise, row[closed], lacking * (1 + 10 * ROUNDING))
        return shared + rise


def output_range(plan: Plan, goal: Goal) -> tuple[Floats, Floats]:
    """The goal's, without the rounding that is left where the stock is just enough."""
    least, most = goal.output_range(plan)
    return np.where(least > SUMMED * plan.stock, least, 0.0), most


def greatest_by_machine(plan: Plan, per_pair: Floats) -> Floats:
    """For each machine the greatest value of its pairs, or 0 if that is more."""
    greatest, able = np.zeros(len(plan.time)), np.flatnonzero(np.diff(plan.start))
    if len(able):
        greatest[able] = np.maximum(np.maximum.reduceat(per_pair, plan.start[able]), 0.0)
    return greatest


def _costs(plan: Plan, goal: Goal) -> tuple[Floats, Floats]:
    """The cost of a unit of each pair's time, inf where it is unknown; and each need's earnings.

    What a finished product earns goes with its first operation, and is taken off those costs.
    """
    if not goal.kind.is_summed:
        return np.zeros(len(plan.rate)), np.zeros(len(plan.demand))
    cost, _, finished = goal.charges(plan)
    earned = 0.0 - finished[plan.needs.product] * plan.needs.is_first
    if earned.any():
        cost = cost - earned[plan.need] * plan.rate
    return np.where(np.isnan(cost), np.inf, cost), earned
