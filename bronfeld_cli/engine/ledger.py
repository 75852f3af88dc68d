"""Following a run of fixings in the paper's terms, to give each its class, its P and its Q."""

import numpy as np

from bronfeld_cli.arrays import Floats
from bronfeld_cli.engine.kernels import estimates
from bronfeld_cli.engine.kernels.fixing import SPENT
from bronfeld_cli.engine.kernels.structures import Indices, Rates
from bronfeld_cli.engine.run import Run
from bronfeld_cli.plan import Plan
from bronfeld_cli.trace import Change


class Ledger:
    """The estimates of one iteration. Each fixing entered here is recorded in the run."""

    def __init__(self, plan: Plan, run: Run) -> None:
        self.plan, self.run = plan, run
        self.rates, self.state = Rates.of(plan), estimates.Estimates.of(plan)
        self.mu = 0.0

    def open(self, mu: float) -> None:
        """Start from an empty allocation."""
        self.mu = mu
        self.state.time[:] = self.plan.time
        self.state.need[:] = np.where(self.plan.assortment > 0, mu, 0.0)
        self.run.call(estimates.measure, self.state, self.rates)

    def fix(self, pair: int, time: float) -> str:
        """Record that a pair with a positive estimate gets this time, and return its class."""
        state, run = self.state, self.run
        i, j, rate = int(state.machine[pair]), int(self.plan.product[pair]), float(state.rate[pair])
        had, needed = float(state.time[i]), float(state.need[j])
        kind = estimates.CLASSES[run.call(estimates.classify, state, self.rates, pair)]
        p, q = (state.p(), state.q()) if run.verbose else (np.nan, np.nan)
        run.fixed(Change(i, j, time), kind, rate * had, p, q)
        time_left = _unless_spent(had - time, self.plan.time[i])
        need_left = _unless_spent(needed - time * rate, self.mu)
        run.call(estimates.spend, state, self.rates, pair, time_left, need_left)
        return kind

    def enter(self, mu: float, pairs: Indices, times: Floats) -> None:
        """Record the fixings that opened an iteration."""
        self.open(mu)
        for pair, time in zip(pairs.tolist(), times.tolist(), strict=True):
            self.fix(pair, time)

    def unfix(self, pair: int, had: float, needed: float) -> None:
        """Record the undoing of a fixing, before which its ends had this time and need."""
        i, j = int(self.state.machine[pair]), int(self.plan.product[pair])
        self.state.time[i], self.state.need[j] = had, needed
        self.run.changed("undo", [Change(i, j, 0.0)])
        self.run.call(estimates.measure, self.state, self.rates)


def _unless_spent(left: float, whole: float) -> float:
    return left if left > SPENT * whole else 0.0
