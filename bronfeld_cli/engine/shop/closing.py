"""Closing the gap with HiGHS, while our own search goes on beside it."""

from bronfeld_cli.engine.shop.best import Best
from bronfeld_cli.engine.shop.ejection.search import EjectionSearch
from bronfeld_cli.engine.shop.mip import ShopMip
from bronfeld_cli.engine.shop.sideline import Sideline

_FROM_HIGHS = "A better plan from HiGHS."
_FROM_SIDELINE = {
    "rules": "The best plan of our search, which went on unrecorded while HiGHS ran.",
    "highs": "The best plan of a second HiGHS, on the pairs that the prices favour.",
}
_AT_THE_END = "The best plan, with the bound that HiGHS reached."


def close_gap(best: Best, search: EjectionSearch) -> list[str]:
    """Improve `best` and its bound, and return warnings. Each better plan ends an iteration."""
    context = best.context
    # A bound may yet be refuted, so the trace gets it only at the end. Progress shows it at once.
    with context.aside() as side, ShopMip(best) as mip:
        aside = best.twin(side)
        with Sideline(aside, search) as sideline:
            for values in mip.solutions(context, lambda: aside.loss, best.epsilon, sideline.step):
                if mip.offer(values) and best.runs is not None:
                    best.record("highs", _FROM_HIGHS)
                    aside.offer(best.runs)
                best.show("highs", aside.loss, mip.bound)
    bound, warnings = mip.verdict(aside.loss, best.goal.sign)
    # What the sideline has depends on the clock, so it counts only if the gap is open without it.
    if not best.is_proved_by(bound):
        warnings += sideline.warnings()
        if aside.runs is not None and best.offer(aside.runs):
            best.record(sideline.finder, _FROM_SIDELINE[sideline.finder])
    best.bounded(bound)
    best.record("highs", _AT_THE_END)
    return list(dict.fromkeys(warnings))
