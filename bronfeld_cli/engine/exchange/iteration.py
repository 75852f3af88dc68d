"""One iteration of the exchange method: fixings by class, then exchanges."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.classes.ledger import Ledger
from bronfeld_cli.engine.classes.singles import Singles
from bronfeld_cli.engine.exchange import fixing
from bronfeld_cli.engine.exchange.fixing import Guide
from bronfeld_cli.engine.exchange.forest import Forest, list_downwards
from bronfeld_cli.engine.exchange.guess import Guess
from bronfeld_cli.engine.exchange.ordering import leaves_first
from bronfeld_cli.engine.exchange.repair import Repair
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import NO_PAIR, Indices, Rates, indices
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import COVERED
from bronfeld_cli.model.trace import Outcome

# Looking for class A and B estimates outside the last forest costs a fifth of the time on large
# plans, and gains nothing. Beyond this many nodes only the first iteration does so.
_ALWAYS_FORCED = 1000


class Refutation(NamedTuple):
    """The prices of a forest that no exchange can improve, and that leaves a shortfall."""

    prices: Floats  # per product
    tree: Indices  # per product: its tree, named by the root
    offered: Floats  # per tree: the worth of its machines' time
    wanted: Floats  # per tree: the worth of its part of one set
    mu: float  # the bound that the prices give


class Workspace:
    """The forest of a plan, carried from one iteration to the next."""

    def __init__(self, plan: Plan, context: SolveContext, guess: Guess) -> None:
        self.plan, self.context, self.mu = plan, context, 0.0
        self.m, self.nodes = len(plan.time), len(plan.time) + len(plan.demand)
        self.rates, self.forest = Rates.of(plan), Forest.with_room(self.nodes)
        self.fixings = fixing.Fixings.with_room(self.nodes)
        self.singles = Singles.with_room(self.m, len(plan.demand))
        self.weight = np.where(plan.demand > 0, guess.prices, 0.0)
        self.ledger = Ledger(plan, context) if context.trace else None
        self.first_guide: Guide | None = self._guide_from(guess)
        self._listing: tuple[Indices, Indices] | None = None
        guessed = np.concatenate((guess.machine_prices, self.weight))
        self.repair = Repair(context, self.rates, self.forest, guess.shortlist, guessed)

    def attempt(self, mu: float, grace: float = 0.0) -> Outcome:
        """Try to make `mu` sets. Undecided if the time limit is past by more than `grace`."""
        self.mu = mu
        last_forest = self._last_forest()
        forced = self.first_guide is not None or self.nodes <= _ALWAYS_FORCED
        self._fix(self.first_guide or last_forest, forced)
        self.first_guide = self._listing = None
        settled = self._is_covered() or self.repair.settle(last_forest, grace)
        if self._is_covered():
            self._drop_dust()
            return "feasible"
        return "infeasible" if settled else "undecided"

    def sets(self) -> float:
        """The sets that the forest makes, by its own account."""
        forest, assortment = self.forest, self.plan.demand
        short = np.flatnonzero((forest.pair[self.m : -1] == NO_PAIR) & (assortment > 0))
        return self.mu - float((forest.amount[self.m + short] / assortment[short]).max(initial=0))

    def allocation(self) -> Allocation:
        """The forest's runs."""
        return self.snapshot()()

    def snapshot(self) -> Callable[[], Allocation]:
        """The forest's runs as they are now, to be put in order only if they are wanted."""
        hung = self.forest.pair != NO_PAIR
        pair, time = self.forest.pair[hung], self.forest.amount[hung]
        return partial(Allocation.of_pairs, self.plan, pair, time)

    def refutation(self) -> Refutation:
        """The forest's prices, after an infeasible attempt."""
        m, root, price = self.m, self._listed()[1], self.repair.scan.price
        offered, wanted = price[:m] * self.plan.time, price[m:] * self.plan.demand
        mu = float(offered.sum() / wanted.sum())
        offered = np.bincount(root[:m], offered, self.nodes).astype(float)
        wanted = np.bincount(root[m:], wanted, self.nodes).astype(float)
        return Refutation(price[m:].copy(), root[m:], offered, wanted, mu)

    def _is_covered(self) -> bool:
        return self.sets() >= self.mu * (1 - COVERED)

    def _drop_dust(self) -> None:
        """Empty the runs that rounding left behind at ties: they make next to nothing."""
        forest, plan = self.forest, self.plan
        hung = np.flatnonzero((forest.pair != NO_PAIR) & (forest.amount > 0))
        pair = forest.pair[hung]
        need = self.mu * plan.demand[plan.need[pair]]
        dust = hung[forest.amount[hung] * plan.rate[pair] < COVERED / 10 * need]
        if len(dust):
            machine, product, _ = Allocation.of_pairs(plan, forest.pair[dust], forest.amount[dust])
            forest.amount[dust] = 0.0
            self.context.assigned(Allocation(machine, product, forest.amount[dust]))

    def _guide_from(self, guess: Guess) -> Guide:
        """The forest of the pairs that carry most worth in the guess, then the other pairs."""
        shortlist, size = guess.shortlist, len(guess.time)
        worth = guess.time * guess.machine_prices.take(shortlist.machine[:size])
        pairs = Guide(shortlist.pair[:size], shortlist.machine[:size])
        first, ranked = leaves_first(self.context, self.rates, pairs, worth)
        return Guide(*map(np.concatenate, zip(first, ranked, strict=True)))

    def _last_forest(self) -> Guide:
        if self.first_guide is not None:
            return Guide(indices(0), indices(0))
        forest, upwards = self.forest, self._listed()[0][::-1]
        hung = upwards[forest.pair.take(upwards) != NO_PAIR]
        machine = np.minimum(hung, forest.parent.take(hung))
        return Guide(forest.pair.take(hung).view(np.uint32), machine)

    def _listed(self) -> tuple[Indices, Indices]:
        """The nodes, each after its parent, and the root of each node."""
        if self._listing is None:
            self._listing = indices(self.nodes), indices(self.nodes)
            self.context.call(list_downwards, self.forest, *self._listing)
        return self._listing

    def _fix(self, order: Guide, forced: bool) -> None:
        forest, fixings = self.forest, self.fixings
        arguments = forest, self.rates, fixings, self.singles, order, self.weight
        count = self.context.call(fixing.fix_all, *arguments, self.mu, forced)
        if self.ledger:
            hung = fixings.closed[:count]
            self.ledger.enter(self.mu, forest.pair[hung], forest.amount[hung])
