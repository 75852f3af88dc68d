"""A second HiGHS, kept to the pairs that the prices favour.

On so few pairs it finds better plans sooner, but its bounds say nothing about the whole plan.
"""

import os
from contextlib import ExitStack
from functools import cached_property

import numpy as np

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.engine.bounds import machine_prices
from bronfeld_cli.engine.exchange.guess import guess_prices
from bronfeld_cli.engine.exchange.ordering import greatest_first
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.shop.mip import Mip, running_mip
from bronfeld_cli.engine.structures import Indices
from bronfeld_cli.engine.subplans import with_pairs
from bronfeld_cli.plan import Plan

# It starts with this many pairs per machine and product, and takes this many times more whenever
# it finishes. With over half of all pairs it would only repeat the other solve.
_WIDENING = 1.5

# It is there for plans, so HiGHS gives most of its time to heuristics.
_OPTIONS = {"mip_heuristic_effort": 0.8}


class Scout(ExitStack):
    """`best` is the best plan that it knows, and makes `sets`. Leaving the context stops it."""

    def __init__(self, plan: Plan, context: SolveContext, best: Allocation) -> None:
        super().__init__()
        self.plan, self.context, self.ceiling = plan, context, context.upper
        self.best, self.sets = best, context.lower
        self._pairs = float(len(plan.time) + len(plan.demand))
        self._mip: Mip | None = None
        self.is_done = (os.cpu_count() or 1) < 2 or not self.sets > 0

    def poll(self) -> None:
        """Take any news, without waiting. The first call starts the search."""
        if self.is_done:
            return
        if self._mip is None:
            self._widen()
            return
        news, runs = self._mip.news(0.0, self.sets)
        if runs is not None:
            self.best, self.sets = runs, runs.sets(self.plan)
        if news.finished or news.failure:
            self.close()
            self._mip, self.is_done = None, not news.finished

    @cached_property
    def _favourites(self) -> Indices:
        """The pairs, from the best use of its machine to the worst."""
        plan = self.plan
        with self.context.aside() as side:
            prices = guess_prices(plan, side).prices
        worth = prices[plan.need] * plan.rate
        return greatest_first(worth / machine_prices(plan, prices)[plan.machine])

    def _widen(self) -> None:
        plan = self.plan
        self._pairs *= _WIDENING
        self.is_done = 2 * self._pairs > len(plan.rate)
        if self.is_done:
            return
        keep = np.zeros(len(plan.rate), dtype=bool)
        keep[self._favourites[: int(self._pairs)]] = True
        keep[plan.find_pairs(self.best.machine, self.best.need)] = True
        mip = running_mip(with_pairs(plan, keep), self.ceiling, self.best, **_OPTIONS)
        self._mip = self.enter_context(mip)
