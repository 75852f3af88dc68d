"""One iteration under shop-floor rules: fixings that keep to them, then chains of exchanges."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.bounds import machine_prices
from bronfeld_cli.engine.classes.ledger import Ledger
from bronfeld_cli.engine.classes.singles import Singles
from bronfeld_cli.engine.exchange.fixing import Guide
from bronfeld_cli.engine.exchange.ordering import greatest_first, leaves_first
from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.climbing import chains, runs
from bronfeld_cli.engine.shop.pace import has_time, slice_of
from bronfeld_cli.engine.structures import NO_PAIR, Log, Rates, indices
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import COVERED
from bronfeld_cli.model.trace import Change

# The factors by which a search is made longer, and wider.
_LONGER, _WIDER = 1.5, 3

# A product with time to spare has a price near 0, but the rules may yet make it short. Its weight
# starts at this share of the mean.
_LEAST_WEIGHT = 1e-2


class Effort(NamedTuple):
    """How hard to try: `work` links in all, and `width` machines for each of `depth` products."""

    work: int
    width: int
    depth: int

    def longer(self) -> "Effort":
        return self._replace(work=int(self.work * _LONGER))

    def widened(self) -> "Effort":
        """Longer chains through more machines, for rules under which few plans make any set."""
        return self.longer()._replace(width=self.width * _WIDER, depth=self.depth * _WIDER)


class RuledIteration:
    """Runs that keep to the rules. Every pair of the plan must be able to run, and be needed."""

    def __init__(self, plan: Plan, prices: Floats) -> None:
        m, n, pairs = len(plan.time), len(plan.demand), len(plan.rate)
        self.plan, self.grain = plan, Grain.of(plan)
        grain, machine = self.grain, plan.machine
        size, self.needed = grain.size[machine], plan.demand > 0
        self.rates = Rates.of(plan)._replace(
            rate=plan.rate * size / plan.demand[plan.need],
            time=grain.supply,
            assortment=self.needed.astype(float),
        )
        self.shop = runs.Shop(
            whole=grain.whole.astype(np.uint8),
            least=grain.least,
            slots=grain.slots,
            machine=machine.view(np.uint32),
            units=np.zeros(pairs),
            next_run=np.zeros(pairs, dtype=np.int32),
            first_run=np.full(m, NO_PAIR, dtype=np.int32),
            runs=indices(m),
            idle=np.zeros(m),
            made=np.zeros(n),
        )
        weight = prices * plan.demand
        self.weight = np.maximum(weight, _LEAST_WEIGHT * weight.mean())
        self.worth = machine_prices(plan, prices)
        best, own = self.worth[machine], prices[plan.need] * plan.rate
        order = greatest_first(own / best)
        column = order[np.argsort(plan.need[order], kind="stable")]
        column_start = np.searchsorted(plan.need[column], np.arange(n + 1))
        self.chains = chains.Chains.of(m, column_start, column, (best - own) * size)
        self.links, self.singles = chains.Links.with_room(n), Singles.with_room(m, n)
        self._ledger: Ledger | None = None

    @property
    def work(self) -> int:
        """The links of chains tried so far."""
        return int(self.chains.state[chains.WORK])

    def fix(self, context: SolveContext, mu: float, model: Allocation, rounded: bool) -> None:
        """Make the fixings for `mu` along the runs of a model plan.

        A `rounded` model keeps to the rules, and no run is fixed longer than it is there.
        """
        plan, m = self.plan, len(self.plan.time)
        pair = plan.find_pairs(model.machine, model.need)
        pairs = Guide(pair.astype(np.uint32), model.machine.astype(np.uint32))
        guide, ranked = leaves_first(
            context, self.rates, pairs, model.time * self.worth[model.machine]
        )
        if rounded:
            guide = ranked
            caps = self.grain.counts(model.machine, model.time)[np.searchsorted(pair, guide.pair)]
        else:
            caps = np.full(len(guide.pair), np.inf)
        left = np.zeros(m + len(plan.demand))
        log = Log.with_room(len(left) + len(pair) if context.trace else 0)
        context.call(runs.fix_runs, self.shop, self.rates, self.singles, left, guide, caps, log, mu)
        if context.trace:
            self._ledger = self._ledger or Ledger(plan, context)
            fixed = log.pair[: log.size[0]]
            times = self.grain.times(self.shop.machine[fixed], log.time[: log.size[0]])
            self._ledger.enter(mu, fixed, times)

    def repair(self, best: Best, mu: float, effort: Effort) -> Iterator[None]:
        """Exchange until every product has `mu`, or the effort is spent. It pauses in between."""
        context, state = best.context, self.chains.state
        short = np.flatnonzero(self.needed & (self.shop.made < mu))
        self.chains.weight[:], self.chains.queued[:] = self.weight, 0
        self.chains.queue[: len(short)], self.chains.queued[short] = short, 1
        state[[chains.HEAD, chains.WAITING]] = 0, len(short)
        state[[chains.WIDTH, chains.DEPTH]] = effort.width, effort.depth
        log, end = Log.with_room(2 * len(self.needed) * context.verbose), self.work + effort.work
        arguments = self.shop, self.rates, self.chains, self.links, log, mu
        while state[chains.WAITING] and self.work < end and has_time(best):
            allowance = slice_of(context, chains.repair)
            state[chains.EXCHANGES] = log.size[0] = 0
            context.call(chains.repair, *arguments, min(end, self.work + allowance))
            if log.size[0]:
                pair = log.pair[: log.size[0]]
                machine, product = self.shop.machine[pair], self.plan.need[pair]
                time = self.grain.times(machine, log.time[: log.size[0]])
                context.changed("exchange", map(Change, machine.data, product.data, time.data))
            else:
                context.counts["exchange"] += int(state[chains.EXCHANGES])
            context.report()
            yield

    def makes(self, mu: float) -> bool:
        return bool((self.shop.made[self.needed] >= mu * (1 - COVERED)).all())

    def allocation(self) -> Allocation:
        """The runs as they stand."""
        return self.grain.allocation(self.plan, self.shop.units)
