"""The paper's branch and bound, which asks whether one μ can be made."""

import math
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.classes import estimates
from bronfeld_cli.engine.classes.ledger import Ledger
from bronfeld_cli.engine.grain import in_steps
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import COVERED, SPENT
from bronfeld_cli.model.trace import Outcome

# The budgets count work, not seconds, so that a plan always gives the same answer. A step costs
# about as much as its plan has rates, machines and products, plus a fixed part.
_STEP_OVERHEAD = 200
_UNDO_WORK = 300_000  # per iteration
_FEWEST_UNDOS = 20
_TOTAL_WORK = 10**10


class _Branch(NamedTuple):
    """A fixing that stands, and what is needed to undo it and to try the next in its place."""

    pair: int
    time: float
    had: float
    needed: float
    first: int  # the pair that was tried here first, or -1 if there is no choice (class A or B)


class Tree:
    """The branch and bound of one iteration, on a stack of its own."""

    def __init__(self, plan: Plan, context: SolveContext) -> None:
        self.plan, self.context, self.ledger = plan, context, Ledger(plan, context)
        cost = len(plan.rate) + len(plan.time) + len(plan.demand) + _STEP_OVERHEAD
        self.most_undos = max(_FEWEST_UNDOS, _UNDO_WORK // cost)
        self.steps_left = _TOTAL_WORK // (cost + 50 * _STEP_OVERHEAD)
        self.branches: list[_Branch] = []

    @property
    def is_spent(self) -> bool:
        """Whether the whole budget, or the time, has run out."""
        return self.steps_left <= 0 or self.context.time_left <= 0

    def attempt(self, mu: float) -> Outcome:
        ledger, state, branches = self.ledger, self.ledger.state, self.branches
        ledger.open(mu)
        branches.clear()
        alive = True
        while state.need.any():
            if self.is_spent:
                return "undecided"
            pair = self._choice() if alive else -1
            if pair >= 0:
                self._fix(pair, pair)
            elif all(branch.first < 0 for branch in reversed(branches)):
                return self._exhausted()
            elif self.context.counts["undo"] >= self.most_undos:
                return "undecided"
            else:
                alive = self._backtrack()
        return "feasible"

    def allocation(self) -> Allocation:
        pair, time = zip(*(branch[:2] for branch in self.branches), strict=True)
        return Allocation.of_pairs(self.plan, np.array(pair), np.array(time))

    def _choice(self) -> int:
        """The pair to fix next, or -1 at a dead end."""
        state, slack = self.ledger.state, COVERED * self.ledger.mu
        if state.p() < -slack * len(state.need) or state.q() < -slack:  # (17), (18)
            return -1
        return self.context.call(estimates.first_choice, state, self.ledger.rates)

    def _exhausted(self) -> Outcome:
        """Trying every choice refutes μ, except in whole steps: a run may have to stop early."""
        chose = self.context.counts["C"] + self.context.counts["D"] > 0
        return "undecided" if chose and self.plan.discrete_rules else "infeasible"

    def _fix(self, pair: int, first: int) -> None:
        state = self.ledger.state
        i, j = state.machine[pair], self.plan.need[pair]
        had, needed, rate = float(state.time[i]), float(state.need[j]), float(state.rate[pair])
        time = min(had, needed / rate)  # (15), (16), (22) to (25)
        if step := float(self.plan.rules.time_step[i]):
            wanted = math.ceil((needed - SPENT * self.ledger.mu / 2) / (rate * step))
            time = in_steps(step, min(round(had / step), wanted))
        kind = self.ledger.fix(pair, time)
        self.branches.append(_Branch(pair, time, had, needed, first if kind in "CD" else -1))
        self._count_step()

    def _backtrack(self) -> bool:
        """Undo up to the last choice, and fix the next largest estimate. False if none is left."""
        ledger, first = self.ledger, -1
        while first < 0:
            pair, _, had, needed, first = self.branches.pop()
            ledger.unfix(pair, had, needed)
            self._count_step()
        following = self._after(-1 if pair == first else pair)
        if following == first:
            following = self._after(first)
        if following >= 0:
            self._fix(following, first)
        return following >= 0

    def _after(self, pair: int) -> int:
        return self.context.call(estimates.next_largest, self.ledger.state, self.ledger.rates, pair)

    def _count_step(self) -> None:
        self.steps_left -= 1
        if self.steps_left % 100 == 0:
            self.context.report()
