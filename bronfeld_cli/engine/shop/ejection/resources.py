"""The resources beyond the machines' time: a capacity, and what each pair uses of it."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.relaxed import Relaxed
from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan


class Resources(NamedTuple):
    """Pair `pair[k]` takes `use[k]` of `resource[k]` per unit of time, and `run_use[k]` per run."""

    capacity: Floats
    price: Floats
    resource: Ints
    pair: Ints
    use: Floats
    run_use: Floats


def further_resources(plan: Plan, goal: Goal, grain: Grain, relaxed: Relaxed) -> Resources:
    """The limits, and then `max_time`, `max_products` and the most that sells, where they apply."""
    machine, need = plan.machine, plan.need
    unit, setup = grain.size[machine], plan.pairs.column("setup")
    limit, pair, running, setting_up = plan.limits.draw(plan)
    price = known_prices(relaxed.limit_prices, len(plan.limits.names))
    uses = running * unit[pair], setting_up * setup[pair]
    parts = [Resources(plan.limits.available, price, limit, pair, *uses)]

    def add(
        capacity: Floats, prices: Floats | None, owner: Ints, use: Floats, run_use: Floats
    ) -> None:
        owners, pair = np.flatnonzero(capacity < np.inf), np.flatnonzero(capacity[owner] < np.inf)
        resource = sum(len(part.capacity) for part in parts) + np.searchsorted(owners, owner[pair])
        price = known_prices(prices, len(capacity))[owners]
        parts.append(Resources(capacity[owners], price, resource, pair, use[pair], run_use[pair]))

    max_time, none = plan.rules.max_time, np.zeros(len(need))
    add(np.where(max_time > 0, max_time, np.inf), relaxed.max_time_prices, need, unit, setup)
    add(grain.slots, None, machine, none, none + 1)
    is_coarse = np.bincount(need, grain.least[machine], len(plan.demand)) > 0
    add(np.where(is_coarse, goal.output_range(plan)[1], np.inf), None, need, plan.rate * unit, none)
    return Resources(*map(np.concatenate, zip(*parts, strict=True)))


def known_prices(prices: Floats | None, count: int) -> Floats:
    """The prices, with 0 for those that are not known."""
    return np.zeros(count) if prices is None else np.nan_to_num(prices, posinf=0.0).clip(0)
