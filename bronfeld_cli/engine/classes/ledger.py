"""Following a run of fixings in the paper's terms, to give each its class, its P and its Q."""

import numpy as np

from bronfeld_cli.engine.classes import estimates
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.structures import Indices, Rates
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import SPENT
from bronfeld_cli.model.trace import Change


class Ledger:
    """The estimates of one iteration. Each fixing entered here is recorded in the run."""

    def __init__(self, plan: Plan, context: SolveContext) -> None:
        self.plan, self.context = plan, context
        self.rates, self.state = Rates.of(plan), estimates.Estimates.of(plan)
        self.mu = 0.0

    def open(self, mu: float) -> None:
        """Start from an empty allocation."""
        self.mu = mu
        self.state.time[:] = self.plan.time
        self.state.need[:] = np.where(self.plan.demand > 0, mu, 0.0)
        self.context.call(estimates.measure, self.state, self.rates)

    def fix(self, pair: int, time: float) -> str:
        """Record that a pair with a positive estimate gets this time, and return its class."""
        state, context = self.state, self.context
        i, j, rate = int(state.machine[pair]), int(self.plan.need[pair]), float(state.rate[pair])
        had, needed = float(state.time[i]), float(state.need[j])
        kind = estimates.CLASSES[context.call(estimates.classify, state, self.rates, pair)]
        p, q = (state.p(), state.q()) if context.verbose else (np.nan, np.nan)
        context.fixed(Change(i, j, time), kind, rate * had, p, q)
        time_left = _unless_spent(had - time, self.plan.time[i])
        need_left = _unless_spent(needed - time * rate, self.mu)
        context.call(estimates.spend, state, self.rates, pair, time_left, need_left)
        return kind

    def enter(self, mu: float, pairs: Indices, times: Floats) -> None:
        """Record the fixings that opened an iteration."""
        self.open(mu)
        for pair, time in zip(pairs.tolist(), times.tolist(), strict=True):
            self.fix(pair, time)

    def unfix(self, pair: int, had: float, needed: float) -> None:
        """Record the undoing of a fixing, before which its ends had this time and need."""
        i, j = int(self.state.machine[pair]), int(self.plan.need[pair])
        self.state.time[i], self.state.need[j] = had, needed
        self.context.changed("undo", [Change(i, j, 0.0)])
        self.context.call(estimates.measure, self.state, self.rates)


def _unless_spent(left: float, whole: float) -> float:
    return left if left > SPENT * whole else 0.0
