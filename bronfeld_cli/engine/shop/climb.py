"""Our own search on μ under shop-iteration rules. It finds good plans, and proves nothing."""

import math

import numpy as np

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.engine.exchange.guess import guess_prices
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.shop.iteration import Effort, RuledIteration
from bronfeld_cli.plan import Plan
from bronfeld_cli.tolerances import OPTIMAL_GAP

# The first μ lies this share below the bound. Each failure doubles it, until a plan is found.
_FIRST_GAP = 0.02
_MOST_RETREATS = 12

# From then on μ rises by a step that grows with each success and shrinks with each failure, down
# to this share of the gap. A failure at the least step buys more effort, so many times.
_LEAST_STEP = 0.05
_MOST_STALLS = 10
_MOST_ITERATIONS = 200

# Effort is in links tried per machine and product. Small plans are better left to HiGHS.
_FIRST_WORK = 1000
_UNCOMPILED_WORK = 40_000

# HiGHS is left at least this share of the time.
_LEFT_TO_HIGHS = 0.4


def rule_search(
    plan: Plan, context: SolveContext, continuous: Allocation, epsilon: float
) -> Allocation:
    """The best plan found, starting from the continuous one. `context.upper` must be a bound."""
    with context.aside() as side:
        prices = guess_prices(plan, side).prices
    iteration = RuledIteration(plan, context, prices)
    nodes, upper = len(plan.time) + len(plan.demand), context.upper
    reserve = _LEFT_TO_HIGHS * context.time_left if math.isfinite(context.time_left) else 0.0
    effort = Effort(
        (_FIRST_WORK if context.compiled else _FIRST_WORK // 10) * nodes, 12, 10, reserve
    )
    best, latest = Allocation.empty(), continuous
    mu, step, stalls = upper * (1 - _FIRST_GAP), 0.0, 0
    for t in range(_MOST_ITERATIONS):
        context.begin("rules", mu)
        iteration.fix(mu, latest, rounded=t > 0)
        # Until there is a plan, HiGHS's share of the time is better spent here.
        made = iteration.repair(mu, effort if context.lower > 0 else effort._replace(reserve=-0.3))
        latest = iteration.allocation()
        if (sets := latest.sets(plan)) > context.lower:
            best = latest
            context.bracket.made(sets)
        context.end("feasible" if made else "undecided", latest)

        gap = upper - context.lower
        if made:
            step = min(1.5 * step or gap / 4, gap / 2)
        elif step > 0 or context.lower > mu * mu / upper:
            step = step / 3 or (mu - context.lower) / 2
            if step < _LEAST_STEP * gap:
                step, stalls = _LEAST_STEP * gap, stalls + 1
                effort = effort._replace(work=effort.work * 3 // 2)
        else:
            effort = effort.widened() if mu < 0.8 * upper else effort
        mu = context.lower + step if step > 0 else max(mu * mu / upper, np.finfo(float).tiny)

        is_close = gap <= max(epsilon, OPTIMAL_GAP * context.lower / 2)
        is_stuck = stalls > _MOST_STALLS if step > 0 else t >= _MOST_RETREATS
        is_spent = not context.compiled and iteration.work > _UNCOMPILED_WORK and context.lower > 0
        if is_close or is_stuck or is_spent or context.time_left <= reserve * (context.lower > 0):
            break
    return best
