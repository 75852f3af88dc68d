"""An iteration on a plan's own pairs: fixings by class, then exchanges from a shortlist."""

from collections.abc import Callable
from functools import partial

import numpy as np

from bronfeld_cli.engine.bounds import Bound, priced_bound
from bronfeld_cli.engine.classes.ledger import Ledger
from bronfeld_cli.engine.classes.singles import Singles
from bronfeld_cli.engine.exchange.fixing import Guide, fix_all
from bronfeld_cli.engine.exchange.guess import Guess
from bronfeld_cli.engine.exchange.ordering import leaves_first
from bronfeld_cli.engine.exchange.repair import Repair
from bronfeld_cli.engine.exchange.space import Space
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import Indices, Rates, indices
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan

# Looking for class A and B estimates outside the last forest costs a fifth of the time on large
# plans, and gains nothing. Beyond this many nodes only the first iteration does so.
_ALWAYS_FORCED = 1000


class Workspace(Space):
    """The forest of a plan."""

    def __init__(self, plan: Plan, context: SolveContext, guess: Guess) -> None:
        super().__init__(plan.time, plan.demand, plan.rate, context)
        self.plan, self.rates = plan, Rates.of(plan)
        self.singles = Singles.with_room(self.m, len(plan.demand))
        self.weight = np.where(plan.demand > 0, guess.prices, 0.0)
        self.ledger = Ledger(plan, context) if context.trace else None
        self.first_guide: Guide | None = self._guide_from(guess)
        self.last_forest = Guide(indices(0), indices(0))
        guessed = np.concatenate((guess.machine_prices, self.weight))
        self.repair = Repair(context, self.rates, self.forest, guess.shortlist, guessed)
        self.price = self.repair.scan.price

    def bound(self, prices: Floats) -> Bound:
        return priced_bound(self.plan, prices)

    def trimmed(self, runs: Allocation) -> Allocation:
        return runs.trimmed(self.plan)

    def _fix(self) -> None:
        forest, fixings = self.forest, self.fixings
        if self.first_guide is None:
            hung = self._leaves_first()
            machine = np.minimum(hung, forest.parent.take(hung))
            self.last_forest = Guide(forest.pair.take(hung).view(np.uint32), machine)
        forced = self.first_guide is not None or self.nodes <= _ALWAYS_FORCED
        guide, self.first_guide = self.first_guide or self.last_forest, None
        arguments = forest, self.rates, fixings, self.singles, guide, self.weight
        count = self.context.call(fix_all, *arguments, self.mu, forced)
        if self.ledger:
            hung = fixings.closed[:count]
            self.ledger.enter(self.mu, forest.pair[hung], forest.amount[hung])

    def _settle(self, grace: float) -> bool:
        return self.repair.settle(self.last_forest, grace)

    def _runs(self, nodes: Indices) -> Callable[[], Allocation]:
        pair, time = self.forest.pair[nodes], self.forest.amount[nodes]
        return partial(Allocation.of_pairs, self.plan, pair, time)

    def _guide_from(self, guess: Guess) -> Guide:
        """The forest of the pairs that carry most worth in the guess, then the other pairs."""
        shortlist, size = guess.shortlist, len(guess.time)
        worth = guess.time * guess.machine_prices.take(shortlist.machine[:size])
        pairs = Guide(shortlist.pair[:size], shortlist.machine[:size])
        first, ranked = leaves_first(self.context, self.rates, pairs, worth)
        return Guide(*map(np.concatenate, zip(first, ranked, strict=True)))
