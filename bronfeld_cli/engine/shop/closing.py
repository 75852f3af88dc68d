"""Closing the gap with HiGHS. Its plans are checked, and its bounds are tested against them."""

import math

from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.mip import Mip
from bronfeld_cli.engine.shop.searches import Searches
from bronfeld_cli.engine.shop.sideline import Sideline
from bronfeld_cli.model.tolerances import DISTINCT

_POLL_SECONDS = 0.1

_FROM_HIGHS = "A better plan from HiGHS."
_FROM_SIDELINE = {
    "rules": "The best plan of our search, which went on unrecorded while HiGHS ran.",
    "highs": "The best plan of a second HiGHS, on the pairs that the prices favour.",
}
_AT_THE_END = "The best plan, with the bound that HiGHS reached."


def close_gap(best: Best, searches: Searches) -> list[str]:
    """Improve `best` and its floor, and return warnings. Each better plan ends an iteration."""
    context, is_busy = best.context, False
    context.highs_ran = True
    # A bound may yet be refuted, so the trace gets it only at the end. Progress shows it at once.
    with context.aside() as side, Mip(best) as mip:
        aside = best.twin(side)
        with Sideline(aside, searches) as sideline:
            while not mip.is_over and context.time_left > 0:
                best.show("highs", aside.loss, mip.floor)
                wait = 0.0 if is_busy else min(context.time_left, _POLL_SECONDS)
                if mip.poll(wait) and best.runs is not None:
                    best.record("highs", _FROM_HIGHS)
                    aside.offer(best.runs)
                if best.epsilon > 0 and aside.meets(max(mip.floor, best.floor)):
                    break
                if not (mip.has_news or mip.is_over):
                    is_busy = sideline.step()
    warnings, floor = mip.warnings(), mip.floor
    if is_refuted := aside.loss < math.inf and floor > aside.loss + DISTINCT * abs(aside.loss):
        warnings.append("a checked plan beats the bound that HiGHS gave, so that bound is not used")
    # What the sideline has depends on the clock, so it counts only if the gap is open without it.
    if is_refuted or not best.meets(floor):
        warnings += sideline.warnings()
        if aside.runs is not None and best.offer(aside.runs):
            best.record(sideline.finder, _FROM_SIDELINE[sideline.finder])
    best.bounded(-math.inf if is_refuted else floor)
    best.record("highs", _AT_THE_END)
    return list(dict.fromkeys(warnings))
