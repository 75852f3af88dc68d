"""The iterations of the search on μ. It finds good plans, and proves nothing."""

import math

import numpy as np

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.engine.exchange.guess import guess_prices
from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.climbing.iteration import Effort, RuledIteration
from bronfeld_cli.engine.shop.pace import GRACE, is_small
from bronfeld_cli.engine.subplans import usable_part
from bronfeld_cli.goal import Goal
from bronfeld_cli.plan import Plan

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

# Work is in links tried per machine and need. A small plan gets less, and so much in all.
_FIRST_WORK, _SMALL_WORK, _SMALL_TOTAL = 1000, 100, 40_000

# At first a chain passes through so many needs, and each tries so many machines.
_FIRST_DEPTH, _FIRST_WIDTH = 10, 12

# HiGHS is left at least this share of the time, unless there is no plan yet.
_LEFT_TO_HIGHS = 0.4

_FIRST_ORIGIN = f"μ is {_FIRST_GAP:.0%} under the bound."
_STEP_ORIGIN = "μ is a step above the best plan so far."
_RETREAT_ORIGIN = "μ is twice as far under the bound."
_UNDECIDED = "No chain of exchanges was found that would do it."


def can_climb(plan: Plan, goal: Goal) -> bool:
    """Whether this search suits the goal, and knows all the plan's rules."""
    knows_rules = not {"setup", "max_machines"} & set(plan.discrete_rules)
    return goal.name == "sets" and knows_rules and not (plan.stock.any() or plan.has_shared_limits)


def climb(best: Best, continuous: Allocation) -> None:
    """Improve `best` from the continuous plan on."""
    plan, context = usable_part(best.plan), best.context
    with context.aside() as side:
        prices = guess_prices(plan, side).prices
    iteration, upper = RuledIteration(plan, context, prices), context.upper
    reserve = _LEFT_TO_HIGHS * context.time_left if math.isfinite(context.time_left) else 0.0
    work = (_SMALL_WORK if is_small(plan) else _FIRST_WORK) * (len(plan.time) + len(plan.demand))
    effort, latest = Effort(work, _FIRST_WIDTH, _FIRST_DEPTH, reserve), continuous
    mu, step, stalls = upper * (1 - _FIRST_GAP), 0.0, 0
    for t in range(_MOST_ITERATIONS):
        context.begin(
            "rules", mu, _STEP_ORIGIN if step else _RETREAT_ORIGIN if t else _FIRST_ORIGIN
        )
        iteration.fix(mu, latest, rounded=t > 0)
        made = iteration.repair(mu, effort if context.lower else effort._replace(reserve=-GRACE))
        latest = iteration.allocation()
        best.offer(latest)
        context.end("feasible" if made else "undecided", latest, "" if made else _UNDECIDED)

        gap, retreat = upper - context.lower, mu * mu / upper
        if made:
            step = min(_AFTER_SUCCESS * step or _FIRST_STEP * gap, _MOST_STEP * gap)
        elif step > 0 or context.lower > retreat:
            step = step / _AFTER_FAILURE or (mu - context.lower) / 2
            if step < _LEAST_STEP * gap:
                step, stalls, effort = _LEAST_STEP * gap, stalls + 1, effort.longer()
        elif mu < _WIDEN_BELOW * upper:
            effort = effort.widened()
        mu = context.lower + step if step > 0 else max(retreat, np.finfo(float).tiny)

        is_stuck = stalls > _MOST_STALLS if step > 0 else t >= _MOST_RETREATS
        is_spent = is_small(plan) and iteration.work > _SMALL_TOTAL
        has_enough = context.lower > 0 and (is_spent or context.time_left <= reserve)
        if best.is_settled or is_stuck or has_enough:
            break
