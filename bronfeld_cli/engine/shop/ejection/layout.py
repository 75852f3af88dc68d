"""A plan and a goal laid out as the arrays of the search."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.relaxed import Relaxed
from bronfeld_cli.engine.shop.ejection.loads import Choices
from bronfeld_cli.engine.shop.ejection.resources import Resources, further_resources, known_prices
from bronfeld_cli.engine.shop.ranking import ranks
from bronfeld_cli.engine.structures import NO_PAIR, Indices
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats, Ints, least_of_each, sums
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import SUMMED

# A need may use this many of its best priced pairs, for each run in the continuous plan.
_WIDTH = 10

# Where no costs count, this share of the prices is charged as a cost, so that time is not wasted.
_THRIFT = 0.5

# No machine is then priced below this share of the mean: the rules may yet make its time scarce.
_LEAST_PRICE = 0.01


class _Costs(NamedTuple):
    """Per pair: the costs of a unit of time and of a run, without and with the prices."""

    cost: Floats
    run_cost: Floats
    priced: Floats
    run_priced: Floats


class Layout:
    """Choice k is the plan's pair `pair[k]`, or with NO_PAIR it stands for what is left unsold.

    Where the goal chooses the output, each need has a machine of its own for that, whose time is
    the amount that may go unsold. `capacity` and `price` are per resource. Per choice, `units` is
    the continuous plan's run, and `longest` the longest of any use. `regret` is what each of the
    plan's pairs loses on such a run.
    """

    def __init__(self, plan: Plan, goal: Goal, relaxed: Relaxed) -> None:
        self.plan, self.goal, self.grain = plan, goal, Grain.of(plan)
        grain, machine, need, n = self.grain, plan.machine, plan.need, len(plan.demand)
        self._unit, least = grain.size[machine], grain.least[machine]
        self._rate, self._setup = plan.rate * self._unit, plan.pairs.column("setup") / self._unit
        time = np.where(goal.kind.buys_time, np.inf, grain.supply[machine] - self._setup)
        self.wanted = self._wanted(relaxed, time * self._rate)
        can_run = (time > 0) & (time * (1 + SUMMED) >= least) & (self.wanted[need] > 0)
        longest = np.maximum(np.minimum(self.wanted[need] / self._rate, time), least)
        longest[~can_run] = 1.0

        resources, hourly = (
            further_resources(plan, goal, grain, relaxed),
            self._machine_prices(relaxed),
        )
        costs = self._costs(hourly, resources)
        by_unit = np.where(can_run, (costs.priced + costs.run_priced / longest) / self._rate, 1e200)
        above = by_unit - least_of_each(need, by_unit, n)[need]
        self.regret = np.where(can_run, above * longest * self._rate, np.inf)
        is_used = self._times(relaxed.runs) > 0
        width = _WIDTH * np.bincount(relaxed.runs.need, minlength=n).clip(1)
        pair = np.flatnonzero(can_run & ((ranks(need, by_unit) < width[need]) | is_used))

        spare = self.wanted - goal.output_range(plan)[0]
        self._unsold = unsold = np.flatnonzero(spare * goal.kind.chooses_output > 0)
        self._chosen = pair[np.lexsort((by_unit[pair], need[pair]))]
        self._order = np.argsort(np.append(need[self._chosen], unsold), kind="stable")
        self.pair = self._joined(np.arange(len(need)), NO_PAIR)
        self.units = self.units_of(relaxed.runs)
        self.longest = self._joined(longest, self.wanted[unsold])
        self.capacity = np.concatenate((grain.supply, spare[unsold], resources.capacity))
        self.price = np.concatenate((hourly, np.zeros(len(unsold)), resources.price))
        self.uncharged = self.price * (1 if goal.kind.is_summed else 1 - _THRIFT)
        self.choices = self._choices(costs, resources)
        self.user = np.repeat(np.arange(len(self.pair)), np.diff(self.choices.use_start))

    def units_of(self, runs: Allocation) -> Floats:
        """The units per choice of these runs, but for those on pairs that are no choice."""
        left = (self.wanted - runs.output(self.plan)).clip(0)
        return self._joined(self._times(runs) / self._unit, left[self._unsold])

    def allocation(self, units: Floats) -> Allocation:
        """The runs of these units per choice."""
        real = np.flatnonzero((units > 0) & (self.pair != NO_PAIR))
        machine, need, count = Allocation.of_pairs(self.plan, self.pair[real], units[real])
        return Allocation(machine, need, self.grain.times(machine, count))

    def used(self, units: Floats) -> tuple[Floats, Floats]:
        """What runs of these units take of each resource: as they run, and once for each."""
        choices, resources, runs = self.choices, len(self.capacity), units > 0
        resource = np.append(choices.machine, choices.resource)
        running = np.append(units, choices.use * units[self.user])
        once = np.append(choices.setup * runs, choices.run_use * runs[self.user])
        return sums(resource, running, resources), sums(resource, once, resources)

    def stretched(self, units: Floats) -> Floats:
        """The runs, each made longer or shorter by the share that its fullest resource allows."""
        choices, (running, once) = self.choices, self.used(units)
        allowed = np.full(len(once), np.inf)
        np.divide(self.capacity - once, running, out=allowed, where=running > 0)
        factor = allowed[choices.machine]
        np.minimum.at(factor, self.user, allowed[choices.resource])
        units = units * np.where(units > 0, factor, 0.0).clip(0)
        units = np.where(choices.whole[choices.machine], np.floor(units * (1 + SUMMED)), units)
        least = choices.least[choices.machine]
        return np.where(units >= least * (1 - SUMMED), np.maximum(units, least), 0.0)

    def _times(self, runs: Allocation) -> Floats:
        times = np.zeros(len(self.plan.rate) + 1)  # the last takes those that the plan lacks
        times[self.plan.find_pairs(runs.machine, runs.need)] = runs.time
        return times[:-1]

    def _wanted(self, relaxed: Relaxed, most_of_pair: Floats) -> Floats:
        """The output to aim at, for each need."""
        plan, goal = self.plan, self.goal
        if goal.kind.counts_sets:
            return (relaxed.bound * plan.demand - plan.stock).clip(0)
        least, most = (amounts[plan.needs.product] for amounts in goal.sales_range(plan))
        if not goal.kind.chooses_output:
            return least
        # Operations must keep in step, so only a product with one may pass the continuous plan.
        is_alone = (np.bincount(plan.needs.product) == 1)[plan.needs.product]
        further = (-least_of_each(plan.need, -most_of_pair, len(least))).clip(0) * is_alone
        return np.maximum(np.minimum(relaxed.runs.output(plan) + further, most), least)

    def _machine_prices(self, relaxed: Relaxed) -> Floats:
        """For a unit of each machine's time."""
        prices = known_prices(relaxed.machine_prices, len(self.plan.time))
        if not self.goal.kind.is_summed:
            mean = prices.mean() or (abs(relaxed.bound) or 1.0) / (self.plan.time.sum() or 1.0)
            prices = np.maximum(prices, _LEAST_PRICE * mean)
        return prices * self.grain.size

    def _costs(self, hourly: Floats, resources: Resources) -> _Costs:
        hourly, price, pairs = (
            hourly[self.plan.machine],
            resources.price[resources.resource],
            len(self._rate),
        )
        rent = hourly + np.bincount(resources.pair, price * resources.use, pairs)
        run_rent = hourly * self._setup + np.bincount(
            resources.pair, price * resources.run_use, pairs
        )
        if not self.goal.kind.is_summed:
            return _Costs(_THRIFT * rent, _THRIFT * run_rent, rent, run_rent)
        running, setting_up, _ = map(np.nan_to_num, self.goal.charges(self.plan))
        cost, run_cost = running * self._unit, setting_up * self._setup * self._unit
        return _Costs(cost, run_cost, cost + rent, run_cost + run_rent)

    def _choices(self, costs: _Costs, resources: Resources) -> Choices:
        plan, unsold, joined = self.plan, self._unsold, self._joined
        m, none, cap = len(plan.time), np.zeros(len(unsold)), plan.rules.max_machines
        lost = none
        if len(unsold):
            lost = -np.nan_to_num(self.goal.charges(plan).finished)[plan.needs.product[unsold]]
        place = np.full(len(plan.rate) + 1, NO_PAIR)
        place[self.pair] = np.arange(len(self.pair))
        user, need = place[resources.pair], joined(plan.need, unsold)
        uses = np.argsort(user, kind="stable")[np.count_nonzero(user == NO_PAIR) :]
        return Choices(
            start=_starts(need, len(cap)),
            machine=_indices(joined(plan.machine, m + np.arange(len(unsold)))),
            need=_indices(need),
            rate=joined(self._rate, 1.0),
            setup=joined(self._setup, 0.0),
            cost=joined(costs.cost, lost),
            run_cost=joined(costs.run_cost, 0.0),
            is_counted=_indices(self.pair != NO_PAIR),
            use_start=_starts(user[uses], len(need)),
            resource=_indices(m + len(unsold) + resources.resource[uses]),
            use=resources.use[uses],
            run_use=resources.run_use[uses],
            whole=_indices(np.append(self.grain.whole, none)),
            least=np.append(self.grain.least, none),
            max_machines=np.where(cap > 0, cap, np.inf),
        )

    def _joined(self, per_pair: NDArray[Any], of_unsold: ArrayLike) -> NDArray[Any]:
        """A value for each choice."""
        of_unsold = np.broadcast_to(of_unsold, len(self._unsold))
        return np.append(per_pair[self._chosen], of_unsold)[self._order]


def _starts(owner: Ints, owners: int) -> Indices:
    return _indices(np.searchsorted(owner, np.arange(owners + 1)))


def _indices(values: NDArray[Any]) -> Indices:
    return values.astype(np.uint32)
