"""A second HiGHS, kept to the pairs that the prices favour.

On so few pairs it finds better plans sooner, but its bounds say nothing about the whole plan.
"""

from contextlib import ExitStack
from functools import cached_property

import numpy as np

from bronfeld_cli.cores import usable_cores
from bronfeld_cli.engine.bounds import machine_prices
from bronfeld_cli.engine.exchange.guess import guess_prices
from bronfeld_cli.engine.exchange.ordering import greatest_first
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.mip import Mip
from bronfeld_cli.engine.structures import Indices
from bronfeld_cli.engine.subplans import useful_part, with_pairs

# It starts with this many pairs per machine and product, and takes this many times more whenever
# it finishes. With over half of all pairs it would only repeat the other solve.
_WIDENING = 1.5

# It is there for plans, so HiGHS gives most of its time to heuristics.
_OPTIONS = {"mip_heuristic_effort": 0.8}


class Scout(ExitStack):
    """It offers its plans to `best`. Leaving the context stops it."""

    def __init__(self, best: Best) -> None:
        super().__init__()
        self.best, self.plan, self.context = best, useful_part(best.plan), best.context
        self._pairs = float(len(best.plan.time) + len(best.plan.demand))
        self._mip: Mip | None = None
        self.is_done = usable_cores() < 2 or best.goal.name != "sets" or not best.loss < 0

    def poll(self) -> None:
        """Take any news, without waiting. The first call starts the search."""
        if self.is_done:
            return
        if self._mip is None:
            self._widen()
            return
        self._mip.poll(0.0)
        if self._mip.is_over:
            self.close()
            self._mip = None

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
        if runs := self.best.runs:
            keep[plan.find_pairs(runs.machine, runs.need)] = True
        self._mip = self.enter_context(Mip(self.best, with_pairs(plan, keep), **_OPTIONS))
