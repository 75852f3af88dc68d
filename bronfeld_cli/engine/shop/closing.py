"""Closing the gap with HiGHS. Its plans are checked, and its bounds are tested against them."""

import math
from time import monotonic

from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.mip import Mip
from bronfeld_cli.engine.shop.scout import Scout
from bronfeld_cli.tolerances import DISTINCT

_POLL_SECONDS = 0.1

# A gap that closes sooner than this needs no scout.
_SCOUT_AFTER_SECONDS = 0.5


def close_gap(best: Best) -> list[str]:
    """Improve `best` and its floor, and return warnings. Each better plan ends an iteration."""
    context, started = best.context, monotonic()
    context.highs_ran = True
    # A bound may yet be refuted, so the trace gets it only at the end. Progress shows it at once.
    with context.aside() as side, Mip(best) as mip, Scout(best.twin(side)) as scout:
        while not mip.is_over and context.time_left > 0:
            best.show("highs", scout.best.loss, mip.floor)
            if mip.poll(min(context.time_left, _POLL_SECONDS)):
                best.record("highs")
            if best.epsilon > 0 and best.meets(max(mip.floor, best.floor)):
                break
            if monotonic() > started + _SCOUT_AFTER_SECONDS:
                scout.poll()
    warnings, floor = mip.warnings(), mip.floor
    if is_refuted := _is_above(floor, min(best.loss, scout.best.loss)):
        warnings.append("a checked plan beats the bound that HiGHS gave, so that bound is not used")
    # What the scout has depends on the clock, so it counts only if the gap stays open without it.
    if scout.best.runs is not None and (is_refuted or not best.meets(floor)):
        best.offer(scout.best.runs)
    if not is_refuted:
        best.bounded(floor)
    best.record("highs")
    return warnings


def _is_above(floor: float, loss: float) -> bool:
    return loss < math.inf and floor > loss + DISTINCT * abs(loss)
