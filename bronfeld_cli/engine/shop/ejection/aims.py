"""What each iteration of the search asks for, under the goals that are no sum of costs."""

import math

import numpy as np

from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan

# The first aim lies this share off the bound. Each miss doubles it, until one is met.
_FIRST_GAP = 0.02
_MOST_DOUBLINGS = 30

# From then on the aim beats the best plan by a share of the gap, or of its own figure if that is
# less. The share follows hits and misses.
_FIRST_SHARE, _LEAST_SHARE, _MOST_SHARE = 0.25, 0.005, 0.5
_AFTER_HIT, _AFTER_MISS = 1.5, 0.5


class Aims:
    """An aim is a loss: a number of sets with its sign turned, a peak load, or an extra time."""

    def __init__(self, plan: Plan, continuous: Allocation) -> None:
        self.plan, self.has_hit = plan, False
        self._share, self._misses = _FIRST_SHARE, 0
        extra = (continuous.used(plan) - plan.time).clip(0)
        self._extra = extra / extra.sum() if extra.any() else np.full(len(extra), 1 / len(extra))

    def next(self, best: Best) -> float:
        aim = math.inf
        if best.has_plan:
            aim = best.loss - self._share * min(best.loss - best.lower_bound, abs(best.loss))
        if self.has_hit:
            return aim
        gap = _FIRST_GAP * 2.0 ** min(self._misses, _MOST_DOUBLINGS)
        if best.goal.kind.counts_sets:
            return min(aim, best.lower_bound / (1 + gap))
        size = best.lower_bound if best.goal.kind.lowers_peak else float(self.plan.time.sum())
        return min(aim, best.lower_bound + gap * size)

    def note(self, is_hit: bool) -> None:
        self.has_hit |= is_hit
        self._misses += not is_hit
        if self.has_hit:
            share = self._share * (_AFTER_HIT if is_hit else _AFTER_MISS)
            self._share = min(max(share, _LEAST_SHARE), _MOST_SHARE)

    def time(self, goal: Goal, aim: float) -> Floats:
        """The machines' time under `level` or `extra_time`, where it goes as if with no rules."""
        time = self.plan.time
        return min(aim, 1.0) * time if goal.kind.lowers_peak else time + aim * self._extra
