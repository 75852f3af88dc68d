"""The exchange method's search on μ: each refutation's prices choose the next μ."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.bounds import Bound, p_bound, priced_bound, q_bound
from bronfeld_cli.engine.classes.shortage import shortage_in_words, shortage_of
from bronfeld_cli.engine.exchange import origins
from bronfeld_cli.engine.exchange.guess import guess_prices
from bronfeld_cli.engine.exchange.iteration import Workspace
from bronfeld_cli.engine.exchange.space import Refutation, Space
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.stock import made_only, stock_as_machines
from bronfeld_cli.engine.subplans import useful_part
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.errors import CheckError
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import COVERED, DISTINCT, DUST, OPTIMAL_GAP
from bronfeld_cli.model.trace import Outcome, Shortage

# At the time limit, this many seconds more go into making these shares of the bound, in turn.
GRACE = 0.4
_HURRIED_SHARES = (0.5, 0.9, 0.98)

# When rounding keeps a bound from falling, μ is lowered by a share that grows within this range:
# from two steps of a float (more in a large forest, whose roots gather its rounding), to just past
# the shortfall that counts as covered.
_LEAST_NUDGE, _MOST_NUDGE = 2 * math.ulp(1.0), 2 * COVERED


class Found(NamedTuple):
    """The best allocation of a search, which makes no surplus, and its best bound."""

    runs: Allocation
    bound: Bound


def search(plan: Plan, context: SolveContext, epsilon: float = 0.0) -> Found:
    """Find the optimum of the continuous plan, or stop within `epsilon` or at the time limit."""
    runs, bound = _search(useful_part(stock_as_machines(plan)), plan, context, epsilon)
    return Found(made_only(plan, runs).trimmed(plan) if plan.stock.any() else runs, bound)


def _search(plan: Plan, named: Plan, context: SolveContext, epsilon: float) -> Found:
    """`plan` has no stock and no useless pair. The trace speaks of `named`, which it came from."""
    bound = q_bound(plan)
    context.bracket.bounded(bound.mu)
    if bound.mu == 0:
        origin = _explained(named, bound)[0] if context.trace else ""
        context.record("search", 0.0, Allocation.empty(), origin)
        return Found(Allocation.empty(), bound)
    return _from_guess(plan, named, context, bound).run(epsilon)


def _from_guess(plan: Plan, named: Plan, context: SolveContext, from_q: Bound) -> "Search":
    """A search whose first plan and first bound come from guessed prices."""
    guess, given = guess_prices(plan, context), context.upper
    space = Workspace(plan, context, guess)
    rough, sets = guess.rough_plan(plan)
    context.bracket.made(sets)
    # The guess's bound is loosened a little, so that a forest's exact prices replace it.
    guessed = priced_bound(plan, space.weight)
    guessed = guessed._replace(mu=guessed.mu * (1 + DISTINCT))
    bounds = {"Q": from_q, "P": p_bound(plan), "guess": guessed}
    source = min(bounds, key=lambda source: bounds[source].mu)
    first, opening = Found(rough, bounds[source]), ""
    context.bracket.bounded(first.bound.mu)
    if context.trace:
        source = source if first.bound.mu <= given else "given"
        opening = origins.first_bounds(named, context.bracket, source, from_q.prices)
    return Search(space, first, opening, partial(_explained, named))


def _explained(plan: Plan, bound: Bound) -> tuple[str, Shortage]:
    shortage = shortage_of(plan, bound)
    return shortage_in_words(plan, shortage), shortage


class Search:
    """The best plan and the best bound so far. The bracket already knows of the `first`.

    For the trace, `opening` says where those came from, and `explain` words a refutation.
    """

    def __init__(
        self,
        space: Space,
        first: Found,
        opening: str,
        explain: Callable[[Bound], tuple[str, Shortage]],
    ) -> None:
        self.space, self.context, (self.best, self.bound) = space, space.context, first
        self._opening, self._explain = opening, explain
        self._better: Callable[[], Allocation] | None = None  # from a failed iteration
        self.refutation: Refutation | None = None

    def run(self, epsilon: float) -> Found:
        """Go down from the upper bound, until a μ can be made."""
        context = self.context
        least_nudge = _LEAST_NUDGE * max(1.0, math.sqrt(self.space.nodes) / 10)
        mu, nudge, origin = context.upper, least_nudge, origins.UPPER
        for _ in range(1000 + len(self.space.demand)):
            if context.time_left <= 0 or (epsilon > 0 and context.upper - context.lower <= epsilon):
                return self.cut_short(epsilon)
            outcome = self.iterate(mu, origin)
            if outcome == "feasible":
                return Found(self.best, self._tidied_bound())
            if outcome == "infeasible" and self.refutation:
                stalled = not self.refutation.mu < mu * (1 - nudge)
                mu = mu * (1 - nudge) if stalled else self.refutation.mu  # a Newton step
                nudge = min(8 * nudge, _MOST_NUDGE) if stalled else least_nudge
                origin = origins.NUDGED if stalled else origins.REFUTED
        raise CheckError("the search on μ did not settle")

    def iterate(self, mu: float, origin: str, grace: float = 0.0) -> Outcome:
        context, space = self.context, self.space
        context.begin("search", mu, self._opened(origin))
        outcome = space.attempt(mu, grace)
        if outcome == "feasible":
            self.best, self._better = space.snapshot()(), None
            context.bracket.made(space.sets())
        elif space.sets() > context.lower:
            self._better = space.snapshot()
            context.bracket.made(space.sets())
        reason, shortage = origins.OUT_OF_TIME if outcome == "undecided" else "", None
        if outcome == "infeasible":
            self.refutation = found = space.refutation()
            if found.mu <= self.bound.mu * (1 + _MOST_NUDGE):
                self.bound = Bound(min(found.mu, self.bound.mu), found.prices)
                context.bracket.bounded(self.bound.mu)
            if context.trace:
                reason, shortage = self._explain(Bound(found.mu, found.prices))
        context.end(outcome, self.best, reason, shortage)
        return outcome

    def cut_short(self, epsilon: float) -> Found:
        """Make a good plan quickly. Well below the optimum, few exchanges are needed."""
        context = self.context
        grace = max(-context.time_left, 0.0) + GRACE
        for share in _HURRIED_SHARES if context.upper - context.lower > epsilon else ():
            while (
                context.lower < share * context.upper * (1 - OPTIMAL_GAP)
                and context.time_left > -grace
            ):
                self.iterate(share * context.upper, origins.HURRIED.format(share), grace)
        if (self._better or not context.ended_with(self.best)) and context.time_left > -grace:
            self.iterate(context.lower, origins.LOWER, grace)
        self.best = self._better() if self._better else self.best
        if not context.ended_with(self.best):
            self.best = self.space.trimmed(self.best)
            context.record("search", context.lower, self.best, self._opened(origins.KEPT))
        return Found(self.best, self.bound)

    def _opened(self, origin: str) -> str:
        opening, self._opening = self._opening, ""
        return f"{opening} {origin}" if opening else origin

    def _tidied_bound(self) -> Bound:
        """Unprice the trees that have room to spare, yet weigh too little to move the bound."""
        bound, last = self.bound, self.refutation
        if last is None:
            return bound
        loose = last.offered > last.wanted * bound.mu * (1 + OPTIMAL_GAP)
        prices = np.where(loose[last.tree], 0.0, last.prices)
        if not loose.any() or not prices.any():
            return bound
        tidied = self.space.bound(prices)
        return tidied if tidied.mu <= bound.mu * (1 + DUST) else bound
