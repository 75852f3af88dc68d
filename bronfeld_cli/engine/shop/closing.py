"""Closing the gap with HiGHS. Its plans are checked, and its bounds are tested against them."""

from time import monotonic

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.shop.mip import running_mip
from bronfeld_cli.engine.shop.scout import Scout
from bronfeld_cli.plan import Plan
from bronfeld_cli.tolerances import DISTINCT

_POLL_SECONDS = 0.1

# A gap that closes sooner than this needs no scout.
_SCOUT_AFTER_SECONDS = 0.5


def close_gap(
    plan: Plan, context: SolveContext, best: Allocation, epsilon: float
) -> tuple[Allocation, list[str]]:
    """The best plan, from `best` on, and warnings. Each better plan ends an iteration."""
    # A bound may yet be refuted, so the trace gets it only at the end. Progress shows it at once.
    bound, warnings, started = context.upper, [], monotonic()
    with running_mip(plan, context.upper, best) as mip, Scout(plan, context, best) as scout:
        while context.time_left > 0 and not (epsilon > 0 and bound - context.lower <= epsilon):
            context.report("highs", scout.sets, bound)
            news, runs = mip.news(min(context.time_left, _POLL_SECONDS), context.lower)
            bound = min(bound, news.bound)
            if runs is not None:
                best = runs
                context.bracket.made(runs.sets(plan))
                context.record("highs", context.lower, best)
            if news.failure:
                warnings.append(f"HiGHS stopped before it closed the gap: {news.failure}")
                bound = context.upper
            if news.finished or news.failure:
                break
            if monotonic() > started + _SCOUT_AFTER_SECONDS:
                scout.poll()
    # What the scout has depends on the clock, so it counts only when the clock has ended the solve.
    if scout.sets > context.lower and (
        context.time_left <= 0 or bound < scout.sets * (1 - DISTINCT)
    ):
        best = scout.best
        context.bracket.made(scout.sets)
    if bound < context.lower * (1 - DISTINCT):
        warnings.append("HiGHS gave a bound below a checked plan, so its bound is not used")
    else:
        context.bracket.bounded(max(bound, context.lower))
    context.record("highs", context.lower, best)
    return best, warnings
