"""The exchange method's search on μ: each refutation's prices choose the next μ."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.engine.bounds import Bound, p_bound, priced_bound, q_bound
from bronfeld_cli.engine.guess import guess_prices
from bronfeld_cli.engine.iteration import Refutation, Workspace
from bronfeld_cli.engine.run import Run
from bronfeld_cli.engine.subplans import useful_part
from bronfeld_cli.errors import CheckError
from bronfeld_cli.plan import Plan
from bronfeld_cli.trace import Outcome

# At the time limit, this many seconds more go into making these shares of the bound, in turn.
_GRACE = 0.4
_HURRIED_SHARES = (0.5, 0.9, 0.98)

# When rounding keeps a bound from falling, μ is lowered by a share that grows within this range.
_LEAST_NUDGE, _MOST_NUDGE = 5e-16, 2e-11


class Found(NamedTuple):
    """The best allocation of a search, which makes no surplus, and its best bound."""

    runs: Allocation
    bound: Bound


def search(plan: Plan, run: Run, epsilon: float = 0.0) -> Found:
    """Find the optimum of the continuous plan, or stop within `epsilon` or at the time limit."""
    plan = useful_part(plan)
    bound = q_bound(plan)
    run.upper = bound.mu
    if bound.mu == 0:
        run.record("search", 0.0, Allocation.empty())
        return Found(Allocation.empty(), bound)

    state = _Search(plan, run, bound)
    mu, nudge = run.upper, _LEAST_NUDGE
    for _ in range(1000 + len(plan.assortment)):
        if run.time_left <= 0 or (epsilon > 0 and run.upper - run.lower <= epsilon):
            return state.cut_short(epsilon)
        outcome = state.iterate(mu)
        if outcome == "feasible":
            last = state.refutation
            return Found(state.best, _tidied(plan, state.bound, last) if last else state.bound)
        if outcome == "infeasible" and state.refutation:
            stalled = not state.refutation.mu < mu * (1 - nudge)
            mu = mu * (1 - nudge) if stalled else state.refutation.mu  # a Newton step
            nudge = min(8 * nudge, _MOST_NUDGE) if stalled else _LEAST_NUDGE
    raise CheckError("the search on μ did not settle")


class _Search:
    """The best plan and the best bound so far. The first of each comes from guessed prices."""

    def __init__(self, plan: Plan, run: Run, bound: Bound) -> None:
        guess = guess_prices(plan, run)
        self.plan, self.run, self.space = plan, run, Workspace(plan, run, guess)
        self.best, run.lower = guess.rough_plan(plan)
        # The guess's bound is loosened a little, so that a forest's exact prices replace it.
        guessed = priced_bound(plan, self.space.weight)
        guessed = guessed._replace(mu=guessed.mu * (1 + 1e-7))
        self.bound = min(bound, p_bound(plan), guessed, key=lambda bound: bound.mu)
        self.refutation: Refutation | None = None
        run.upper = self.bound.mu

    def iterate(self, mu: float, grace: float = 0.0) -> Outcome:
        run, space = self.run, self.space
        run.begin("search", mu)
        outcome = space.attempt(mu, grace)
        if outcome == "feasible" or space.sets() > run.lower:
            run.lower, self.best = space.sets(), space.allocation()
        if outcome == "infeasible":
            self.refutation = found = space.refutation()
            if found.mu <= self.bound.mu * (1 + _MOST_NUDGE):
                self.bound = Bound(min(found.mu, self.bound.mu), found.prices)
                run.upper = self.bound.mu
        run.end(outcome, self.best)
        return outcome

    def cut_short(self, epsilon: float) -> Found:
        """Make a good plan quickly. Well below the optimum, few exchanges are needed."""
        run = self.run
        grace = max(-run.time_left, 0.0) + _GRACE
        for share in _HURRIED_SHARES if run.upper - run.lower > epsilon else ():
            while run.lower < share * run.upper * (1 - 1e-9) and run.time_left > -grace:
                self.iterate(share * run.upper, grace)
        if not run.ended_with(self.best) and run.time_left > -grace:
            self.iterate(run.lower, grace)  # a forest has far fewer runs than the guess
        if not run.ended_with(self.best):
            self.best = self.best.trimmed(self.plan)
            run.record("search", run.lower, self.best)
        return Found(self.best, self.bound)


def _tidied(plan: Plan, bound: Bound, refutation: Refutation) -> Bound:
    """Unprice the trees that have room to spare, yet weigh too little to move the bound."""
    loose = refutation.offered > refutation.wanted * bound.mu * (1 + 1e-9)
    prices = np.where(loose[refutation.tree], 0.0, refutation.prices)
    if not loose.any() or not prices.any():
        return bound
    tidied = priced_bound(plan, prices)
    return tidied if tidied.mu <= bound.mu * (1 + 1e-10) else bound
