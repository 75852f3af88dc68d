"""Why a plan makes no set at all, in words."""

from collections.abc import Sequence

import numpy as np

from bronfeld_cli.arrays import Flags, Floats
from bronfeld_cli.engine.bounds import most_sets
from bronfeld_cli.engine.exchange.search import search
from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.options import flag
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.subplans import makers, replaced, useful_part
from bronfeld_cli.plan import Plan

_MOST_NAMES = 10


def unmade_products(plan: Plan) -> list[str]:
    """A sentence for the products that no machine makes, and one for those with no time."""
    lacking = most_sets(plan) == 0
    listed = np.bincount(plan.need, minlength=len(lacking)) > 0
    reasons = (
        (lacking & ~listed, "no machine can make {}"),
        (lacking & listed, "the machines that can make {} have no time"),
    )
    return [
        reason.format(_names(plan.products, marked)) + ", so no set can be made"
        for marked, reason in reasons
        if marked.any()
    ]


def ruled_out_products(plan: Plan, context: SolveContext) -> list[str]:
    """A sentence if the rules leave some products without a single run between them.

    Every product needs one run, and a machine has room for only so many. Giving out that room is
    itself a plan, with all rates 1, and its prices mark the products that do not fit.
    """
    plan, grain = useful_part(plan), Grain.of(plan)
    n = len(plan.demand)
    by_time = np.floor(grain.supply / np.maximum(grain.least, grain.supply / n + 1e-300) + 1e-9)
    room = np.minimum(by_time, grain.slots)
    places = replaced(plan, rate=np.ones(len(plan.rate)), time=room, demand=np.sign(plan.demand))
    crowded = most_sets(places) == 0
    if not crowded.any():
        with context.aside() as side:
            bound = search(places, side).bound
        if bound.mu > 1 - 0.5 / n or side.upper - side.lower > 0.5 / n**2 + 1e-9:
            return []
        crowded = bound.prices > 0
    machines, names = makers(plan, crowded), _names(plan.products, crowded)
    rules = " and ".join(_limiting_rules(plan, machines, by_time, grain.slots))
    runs = int(room[machines].sum())
    if not runs:
        return [f"{rules} leaves no machine with time for a run of {names}, so no set can be made"]
    return [
        f"{rules} leaves room for only {runs} run{'s' * (runs > 1)} of the {crowded.sum()} "
        f"products {names}, so no set can be made"
    ]


def _limiting_rules(plan: Plan, machines: Flags, by_time: Floats, slots: Floats) -> list[str]:
    rules, capped = plan.rules, slots <= by_time
    long_runs = rules.min_run > rules.time_step
    limits = (~capped & ~long_runs, ~capped & long_runs, capped)
    return [
        flag(name)
        for name, limit in zip(rules._fields[:3], limits, strict=True)
        if (limit & machines).any()
    ]


def _names(names: Sequence[str], marked: Flags) -> str:
    places = np.flatnonzero(marked)
    shown = ", ".join(repr(names[j]) for j in places[:_MOST_NAMES])
    return shown + (f" and {len(places) - _MOST_NAMES:,} more" if len(places) > _MOST_NAMES else "")
