"""Closing the gap with HiGHS. Its plans are checked, and its bounds are tested against them."""

from time import monotonic

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.engine.run import Run
from bronfeld_cli.engine.shop.mip import running_mip
from bronfeld_cli.engine.shop.scout import Scout
from bronfeld_cli.plan import Plan

# A bound this far below a checked plan is wrong, and not just rounded.
_REFUTED = 1e-7

_POLL_SECONDS = 0.1

# A gap that closes sooner than this needs no scout.
_SCOUT_AFTER_SECONDS = 0.5


def close_gap(
    plan: Plan, run: Run, best: Allocation, epsilon: float
) -> tuple[Allocation, list[str]]:
    """The best plan, from `best` on, and warnings. Each better plan ends an iteration."""
    # A bound may yet be refuted, so the trace gets it only at the end. Progress shows it at once.
    bound, warnings, started = run.upper, [], monotonic()
    with running_mip(plan, run.upper, best) as mip, Scout(plan, run, best) as scout:
        while run.time_left > 0 and not (epsilon > 0 and bound - run.lower <= epsilon):
            run.report("highs", scout.sets, bound)
            news, runs = mip.news(min(run.time_left, _POLL_SECONDS), run.lower)
            bound = min(bound, news.bound)
            if runs is not None:
                best, run.lower = runs, runs.sets(plan)
                run.record("highs", run.lower, best)
            if news.failure:
                warnings.append(f"HiGHS stopped before it closed the gap: {news.failure}")
                bound = run.upper
            if news.finished or news.failure:
                break
            if monotonic() > started + _SCOUT_AFTER_SECONDS:
                scout.poll()
    # What the scout has depends on the clock, so it counts only when the clock has ended the solve.
    if scout.sets > run.lower and (run.time_left <= 0 or bound < scout.sets * (1 - _REFUTED)):
        best, run.lower = scout.best, scout.sets
    if bound < run.lower * (1 - _REFUTED):
        warnings.append("HiGHS gave a bound below a checked plan, so its bound is not used")
    else:
        run.upper = max(bound, run.lower)
    run.record("highs", run.lower, best)
    return best, warnings
