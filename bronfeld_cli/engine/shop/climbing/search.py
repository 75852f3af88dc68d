"""The iterations of the search on μ. It finds good plans, and proves nothing."""

import sys
from collections.abc import Iterator

from bronfeld_cli.engine.exchange.guess import guess_prices
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.climbing.iteration import Effort, RuledIteration
from bronfeld_cli.engine.shop.pace import UNDECIDED, is_small
from bronfeld_cli.engine.subplans import usable_part
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan

# The first μ lies this share below the bound. Each failure doubles it, until a plan is found.
_FIRST_GAP = 0.02
_MOST_RETREATS = 12

# Below this share of the bound few plans make any set, and each failure widens the search.
_WIDEN_BELOW = 0.8

# From then on μ rises by a step, in shares of the gap, that grows with each success and shrinks
# with each failure. A failure at the least step buys more effort, so many times.
_FIRST_STEP, _LEAST_STEP, _MOST_STEP = 0.25, 0.05, 0.5
_AFTER_SUCCESS, _AFTER_FAILURE = 1.5, 3
_MOST_STALLS = 10
_MOST_ITERATIONS = 200

# Work is in links tried per machine and need. A small plan gets less.
_FIRST_WORK, _SMALL_WORK = 1000, 100

# HiGHS starts after so many links in all, once there is a plan.
_OPENING, _SMALL_OPENING = 10_000_000, 40_000

# At first a chain passes through so many needs, and each tries so many machines.
_FIRST_DEPTH, _FIRST_WIDTH = 10, 12

_FIRST_ORIGIN = f"μ is {_FIRST_GAP:.0%} under the bound."
_STEP_ORIGIN = "μ is a step above the best plan so far."
_RETREAT_ORIGIN = "μ is twice as far under the bound."


def can_climb(plan: Plan, goal: Goal) -> bool:
    """Whether this search suits the goal, and knows all the plan's rules."""
    knows_rules = not {"setup", "max_machines"} & set(plan.discrete_rules)
    return goal.name == "sets" and knows_rules and not (plan.stock.any() or plan.has_shared_limits)


class Climb:
    """The μ to try next, and how hard. It starts from the continuous plan."""

    def __init__(self, best: Best, continuous: Allocation) -> None:
        plan = usable_part(best.plan)
        with best.context.aside() as side:
            prices = guess_prices(plan, side).prices
        self._iteration, self._upper = RuledIteration(plan, prices), -best.floor
        self._is_small, nodes = is_small(plan), len(plan.time) + len(plan.demand)
        work = (_SMALL_WORK if self._is_small else _FIRST_WORK) * nodes
        self._effort, self._latest = Effort(work, _FIRST_WIDTH, _FIRST_DEPTH), continuous
        self._mu, self._step = self._upper * (1 - _FIRST_GAP), 0.0
        self._lower = -best.loss  # its own best: a leap to that of another search would only fail
        self._tries = self._stalls = 0

    @property
    def work(self) -> int:
        """The links tried so far."""
        return self._iteration.work

    @property
    def is_stuck(self) -> bool:
        if self._step == 0:
            return self._tries > _MOST_RETREATS
        return self._stalls > _MOST_STALLS or self._tries >= _MOST_ITERATIONS

    def open(self, best: Best) -> None:
        """The first iterations, which give HiGHS a plan to start from."""
        most = _SMALL_OPENING if self._is_small else _OPENING
        while not self.is_stuck:
            for _ in self.iterate(best):
                pass
            if best.is_settled or (best.has_plan and self.work > most):
                return

    def iterate(self, best: Best) -> Iterator[None]:
        """One iteration, which pauses after each slice of its work."""
        context, iteration, is_first = best.context, self._iteration, self._tries == 0
        mu = self._mu
        origin = _STEP_ORIGIN if self._step else _FIRST_ORIGIN if is_first else _RETREAT_ORIGIN
        context.begin("rules", mu, origin)
        iteration.fix(context, mu, self._latest, rounded=not is_first)
        yield from iteration.repair(best, mu, self._effort)
        made, self._latest = iteration.makes(mu), iteration.allocation()
        best.offer(self._latest)
        context.end("feasible" if made else "undecided", self._latest, "" if made else UNDECIDED)
        self._lower = max(self._lower, -best.loss_of(self._latest))
        self._learn(made)

    def _learn(self, made: bool) -> None:
        mu, step, lower = self._mu, self._step, self._lower
        gap, retreat = self._upper - lower, mu * mu / self._upper
        if made:
            step = min(_AFTER_SUCCESS * step or _FIRST_STEP * gap, _MOST_STEP * gap)
        elif step > 0 or lower > retreat:
            step = step / _AFTER_FAILURE or (mu - lower) / 2
            if step < _LEAST_STEP * gap:
                step, self._effort = _LEAST_STEP * gap, self._effort.longer()
                self._stalls += 1
        elif mu < _WIDEN_BELOW * self._upper:
            self._effort = self._effort.widened()
        self._mu = lower + step if step > 0 else max(retreat, sys.float_info.min)
        self._step, self._tries = max(step, 0.0), self._tries + 1
