"""The rooms beyond the machines' time, in one form: a size, and what each pair uses of it."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.goals.continuous import Relaxed
from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.goal import Goal
from bronfeld_cli.model.plan import Plan


class Rooms(NamedTuple):
    """Pair `pair[k]` takes `use[k]` of `room[k]` per unit of time, and `run_use[k]` per run."""

    size: Floats
    price: Floats
    room: Ints
    pair: Ints
    use: Floats
    run_use: Floats


def further_rooms(plan: Plan, goal: Goal, grain: Grain, relaxed: Relaxed) -> Rooms:
    """The limits, and then `max_time`, `max_products` and the most that sells, where they apply."""
    machine, need = plan.machine, plan.need
    unit, setup = grain.size[machine], plan.pairs.column("setup")
    limit, pair, running, setting_up = plan.limits.draw(plan)
    price = known_prices(relaxed.limit_prices, len(plan.limits.names))
    uses = running * unit[pair], setting_up * setup[pair]
    parts = [Rooms(plan.limits.available, price, limit, pair, *uses)]

    def add(size: Floats, prices: Floats | None, owner: Ints, use: Floats, run_use: Floats) -> None:
        owners, pair = np.flatnonzero(size < np.inf), np.flatnonzero(size[owner] < np.inf)
        room = sum(len(part.size) for part in parts) + np.searchsorted(owners, owner[pair])
        price = known_prices(prices, len(size))[owners]
        parts.append(Rooms(size[owners], price, room, pair, use[pair], run_use[pair]))

    max_time, none = plan.rules.max_time, np.zeros(len(need))
    add(np.where(max_time > 0, max_time, np.inf), relaxed.max_time_prices, need, unit, setup)
    add(grain.slots, None, machine, none, none + 1)
    is_coarse = np.bincount(need, grain.least[machine], len(plan.demand)) > 0
    add(np.where(is_coarse, goal.output_range(plan)[1], np.inf), None, need, plan.rate * unit, none)
    return Rooms(*map(np.concatenate, zip(*parts, strict=True)))


def known_prices(prices: Floats | None, count: int) -> Floats:
    """The prices, with 0 for those that are not known."""
    return np.zeros(count) if prices is None else np.nan_to_num(prices, posinf=0.0).clip(0)
