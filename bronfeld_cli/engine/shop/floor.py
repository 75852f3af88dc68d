"""One iteration under shop-floor rules: fixings that keep to them, then chains of exchanges."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.arrays import Floats
from bronfeld_cli.engine.bounds import machine_prices
from bronfeld_cli.engine.kernels import chains, runs
from bronfeld_cli.engine.kernels.fixing import COVERED, Guide
from bronfeld_cli.engine.kernels.singles import Singles
from bronfeld_cli.engine.kernels.structures import NO_PAIR, Log, Rates, indices
from bronfeld_cli.engine.ledger import Ledger
from bronfeld_cli.engine.ordering import greatest_first, leaves_first
from bronfeld_cli.engine.run import Run
from bronfeld_cli.engine.units import Units
from bronfeld_cli.plan import Plan
from bronfeld_cli.trace import Change

# The work between looks at the clock: under a tenth of a second either way.
_SLICE_COMPILED, _SLICE_INTERPRETED = 2_000_000, 20_000

# A product with time to spare has a price near 0, but the rules may yet make it short. Its weight
# starts at this share of the mean.
_LEAST_WEIGHT = 1e-2


class Effort(NamedTuple):
    """How hard to try: `work` links in all, and `width` machines for each of `depth` products."""

    work: int
    width: int
    depth: int
    reserve: float  # the seconds of the time limit to leave unused

    def widened(self) -> "Effort":
        """Longer chains through more machines, for rules under which few plans make any set."""
        return Effort(self.work * 3 // 2, self.width * 3, self.depth * 3, self.reserve)


class Floor:
    """Runs that keep to the rules. Every pair of the plan must be able to run, and be needed."""

    def __init__(self, plan: Plan, run: Run, prices: Floats) -> None:
        m, n, pairs = len(plan.time), len(plan.assortment), len(plan.rate)
        self.plan, self.run, self.units = plan, run, Units.of(plan)
        units, machine = self.units, plan.machine
        size, self.needed = units.size[machine], plan.assortment > 0
        self.rates = Rates.of(plan)._replace(
            rate=plan.rate * size / plan.assortment[plan.product],
            time=units.supply,
            assortment=self.needed.astype(float),
        )
        self.shop = runs.Shop(
            whole=units.whole.astype(np.uint8),
            least=units.least,
            slots=units.slots,
            machine=machine.view(np.uint32),
            units=np.zeros(pairs),
            next_run=np.zeros(pairs, dtype=np.int32),
            first_run=np.full(m, NO_PAIR, dtype=np.int32),
            runs=indices(m),
            idle=np.zeros(m),
            made=np.zeros(n),
        )
        weight = prices * plan.assortment
        self.weight = np.maximum(weight, _LEAST_WEIGHT * weight.mean())
        self.worth = machine_prices(plan, prices)
        best, own = self.worth[machine], prices[plan.product] * plan.rate
        order = greatest_first(own / best)
        column = order[np.argsort(plan.product[order], kind="stable")]
        column_start = np.searchsorted(plan.product[column], np.arange(n + 1))
        self.chains = chains.Chains.of(m, column_start, column, (best - own) * size)
        self.links, self.singles = chains.Links.with_room(n), Singles.with_room(m, n)
        self.ledger = Ledger(plan, run) if run.trace else None

    @property
    def work(self) -> int:
        """The links of chains tried so far."""
        return int(self.chains.state[chains.WORK])

    def fix(self, mu: float, model: Allocation, rounded: bool) -> None:
        """Make the fixings for `mu` along the runs of a model plan.

        A `rounded` model keeps to the rules, and no run is fixed longer than it is there.
        """
        plan, m = self.plan, len(self.plan.time)
        pair = plan.find_pairs(model.machine, model.product)
        pairs = Guide(pair.astype(np.uint32), model.machine.astype(np.uint32))
        guide, ranked = leaves_first(
            self.run, self.rates, pairs, model.time * self.worth[model.machine]
        )
        if rounded:
            guide = ranked
            caps = self.units.counts(model.machine, model.time)[np.searchsorted(pair, guide.pair)]
        else:
            caps = np.full(len(guide.pair), np.inf)
        left = np.zeros(m + len(plan.assortment))
        log = Log.with_room(len(left) + len(pair) if self.ledger else 0)
        self.run.call(
            runs.fix_runs, self.shop, self.rates, self.singles, left, guide, caps, log, mu
        )
        if self.ledger:
            fixed = log.pair[: log.size[0]]
            times = self.units.times(self.shop.machine[fixed], log.time[: log.size[0]])
            self.ledger.enter(mu, fixed, times)

    def repair(self, mu: float, effort: Effort) -> bool:
        """Exchange until every product has `mu` (true), or the effort is spent (false)."""
        run, state = self.run, self.chains.state
        short = np.flatnonzero(self.needed & (self.shop.made < mu))
        self.chains.weight[:], self.chains.queued[:] = self.weight, 0
        self.chains.queue[: len(short)], self.chains.queued[short] = short, 1
        state[[chains.HEAD, chains.WAITING]] = 0, len(short)
        state[[chains.WIDTH, chains.DEPTH]] = effort.width, effort.depth
        log, end = Log.with_room(2 * len(self.needed) * run.verbose), self.work + effort.work
        arguments = self.shop, self.rates, self.chains, self.links, log, mu
        while state[chains.WAITING] and self.work < end and run.time_left > effort.reserve:
            allowance = _SLICE_COMPILED if run.compiled else _SLICE_INTERPRETED
            state[chains.EXCHANGES] = log.size[0] = 0
            run.call(chains.repair, *arguments, min(end, self.work + allowance))
            if log.size[0]:
                pair = log.pair[: log.size[0]]
                machine, product = self.shop.machine[pair], self.plan.product[pair]
                time = self.units.times(machine, log.time[: log.size[0]])
                run.changed("exchange", map(Change, machine.data, product.data, time.data))
            else:
                run.counts["exchange"] += int(state[chains.EXCHANGES])
            run.report()
        return bool((self.shop.made[self.needed] >= mu * (1 - COVERED)).all())

    def allocation(self) -> Allocation:
        """The runs as they stand."""
        return self.units.allocation(self.plan, self.shop.units)
