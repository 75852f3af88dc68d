"""Why a plan makes no set at all, in words."""

import numpy as np

from bronfeld_cli.engine.bounds import most_sets
from bronfeld_cli.engine.exchange.search import search
from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.subplans import makers, replaced, useful_part, with_pairs
from bronfeld_cli.model.arrays import Flags, Floats, least_of_each
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import OFF_RULE, OPTIMAL_GAP, SUMMED

_MOST_NAMES = 10
_NO_RUN = "{} leaves no machine with time for a run of {}, so no set can be made"


def unmade_products(plan: Plan) -> list[str]:
    """A sentence for each reason why some products cannot be made at all."""
    lacking = most_sets(plan) == 0
    listed = np.bincount(plan.need, minlength=len(lacking)) > 0
    reasons = [
        (lacking & ~listed, f"no machine can {'do' if plan.has_operations else 'make'}", ""),
        (lacking & listed, "the machines that can make", " have no time"),
    ]
    if (empty := plan.limits.available == 0).any():
        limit, pair, _, _ = plan.limits.draw(plan)
        free = np.ones(len(plan.rate), dtype=bool)
        free[pair[empty[limit]]] = False
        names = " or ".join(repr(plan.limits.names[k]) for k in np.flatnonzero(empty))
        starved = ~lacking & (most_sets(with_pairs(plan, free)) == 0)
        reasons.append((starved, "every way to make", f" takes {names}, of which there is none"))
    return [
        f"{before} {need_names(plan, marked)}{after}, so no set can be made"
        for marked, before, after in reasons
        if marked.any()
    ]


def ruled_out_products(plan: Plan, context: SolveContext) -> list[str]:
    """A sentence if the rules leave some products without a single run between them.

    Every product with no stock needs one run, and a machine has room for only so many. Giving out
    that room is itself a plan, with all rates 1, and its prices mark the products that do not fit.
    """
    demand = np.sign(plan.demand) * (plan.stock == 0)
    if not demand.any():
        return []
    grain = Grain.of(plan)
    plan, n = useful_part(replaced(plan, demand=demand, stock=np.zeros(len(demand)))), len(demand)
    setups = plan.pairs.column("setup")
    had, left = (np.bincount(plan.need, _fitting(plan, x), n) > 0 for x in (0.0, setups))
    if names := need_names(plan, had & ~left):
        return [_NO_RUN.format("the set-up", names)]
    setup = least_of_each(plan.machine, setups, len(plan.time))
    shortest = grain.least + np.where(np.isfinite(setup), setup, 0.0) / grain.size
    by_time = np.floor(grain.supply / np.maximum(shortest, grain.supply / n + 1e-300) + OFF_RULE)
    room = np.minimum(by_time, grain.slots)
    places = replaced(plan, rate=np.ones(len(plan.rate)), time=room)
    crowded = most_sets(places) == 0
    if not crowded.any():
        with context.aside() as side:
            bound = search(places, side).bound
        if bound.mu > 1 - 0.5 / n or side.upper - side.lower > 0.5 / n**2 + OPTIMAL_GAP:
            return []
        crowded = bound.prices > 0
    machines, names = makers(plan, crowded), need_names(plan, crowded)
    rules = " and ".join(_limiting_rules(plan, machines, grain.slots <= by_time, setup))
    rules, runs = rules or "the plan", int(room[machines].sum())
    if not runs:
        return [_NO_RUN.format(rules, names)]
    return [
        f"{rules} leaves room for only {runs} run{'s' * (runs > 1)} of the {crowded.sum()} "
        f"{'operations' if plan.has_operations else 'products'} {names}, so no set can be made"
    ]


def need_names(plan: Plan, marked: Flags) -> str:
    """The first few of the marked needs, and how many more there are."""
    places = np.flatnonzero(marked)
    shown = ", ".join(repr(plan.need_name(j)) for j in places[:_MOST_NAMES])
    return shown + (f" and {len(places) - _MOST_NAMES:,} more" if len(places) > _MOST_NAMES else "")


def _fitting(plan: Plan, setup: Floats | float) -> Flags:
    """The pairs that have time for their shortest run after this set-up."""
    grain, most = Grain.of(plan), np.where(plan.rules.max_time > 0, plan.rules.max_time, np.inf)
    room = np.minimum(plan.time[plan.machine], most[plan.need]) - setup
    return (room > 0) & (room >= (grain.least * grain.size)[plan.machine] * (1 - SUMMED))


def _limiting_rules(plan: Plan, machines: Flags, capped: Flags, setup: Floats) -> list[str]:
    rules = plan.rules
    limits = {
        "--time-step": ~capped & (rules.time_step == rules.shortest) & rules.stepped,
        "--min-run": ~capped & (rules.shortest > rules.time_step),
        "--max-products": capped,
        "the set-up": ~capped & (setup > 0),
    }
    return [name for name, limit in limits.items() if (limit & machines).any()]
