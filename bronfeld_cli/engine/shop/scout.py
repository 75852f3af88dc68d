"""A second HiGHS, kept to the pairs that the prices favour.

On so few pairs it finds better plans sooner, but its bounds say nothing about the whole plan. It
matters where our own search is weakest, as for the profit of operations in whole steps.
"""

from contextlib import ExitStack

import numpy as np

from bronfeld_cli.engine.runtime.cores import usable_cores
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.mip import ShopMip
from bronfeld_cli.engine.subplans import with_pairs
from bronfeld_cli.model.arrays import Floats

# It starts with this many pairs per machine and need, and takes this many times more whenever it
# finishes. With over half of all pairs it would only repeat the other solve.
_WIDENING = 1.5

# It is there for plans, so HiGHS gives most of its time to heuristics.
_OPTIONS = {"mip_heuristic_effort": 0.8}


class Scout(ExitStack):
    """It takes the pairs of least `regret`, and offers plans to `best`. Leaving stops it."""

    def __init__(self, best: Best, regret: Floats) -> None:
        super().__init__()
        self.best, self._regret = best, regret
        self._pairs = _WIDENING * (len(best.plan.time) + len(best.plan.demand))
        self._mip: ShopMip | None = None
        self._sent: list[ShopMip] = []
        self._pairs_in_all = np.count_nonzero(regret < np.inf) if usable_cores() > 1 else 0

    def poll(self) -> bool:
        """Take any news, without waiting. True if it brought a better plan."""
        if self._mip is None:
            self._send()
            return False
        is_better = self._mip.offer(self._mip.poll(0.0))
        if self._mip.is_over:
            self.close()
            self._mip = None
        return is_better

    def warnings(self) -> list[str]:
        loss, sign = self.best.loss, self.best.goal.sign
        return [warning for mip in self._sent for warning in mip.rejections(loss, sign)]

    def _send(self) -> None:
        """Start from the best plan, if there is one, a core to spare, and a wider choice."""
        plan, runs = self.best.plan, self.best.runs
        if runs is not None and len(runs.time) and 2 * self._pairs <= self._pairs_in_all:
            keep = np.zeros(len(plan.rate), dtype=bool)
            keep[np.argsort(self._regret, kind="stable")[: int(self._pairs)]] = True
            keep[plan.find_pairs(runs.machine, runs.need)] = True
            self._mip = self.enter_context(ShopMip(self.best, with_pairs(plan, keep), **_OPTIONS))
            self._sent.append(self._mip)
            self._pairs *= _WIDENING
