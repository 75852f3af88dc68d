"""A plan under rules as a running HiGHS solve, whose values are mended into allocations."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from bronfeld_cli.allocation import OVERLOAD, Allocation
from bronfeld_cli.arrays import Floats
from bronfeld_cli.engine.model import Model, build_model
from bronfeld_cli.engine.shop.highs import Highs, News, running_highs
from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.engine.units import Units
from bronfeld_cli.plan import Plan
from bronfeld_cli.solution import OPTIMAL_GAP


class Mip(NamedTuple):
    """HiGHS at work on a plan."""

    plan: Plan
    model: Model
    highs: Highs

    def news(self, seconds: float, to_beat: float) -> tuple[News, Allocation | None]:
        """The next report, and its plan if that keeps to the rules and makes more sets."""
        news = self.highs.news(seconds)
        runs = None if news.values is None else _mended(self.plan, self.model, news.values)
        is_better = runs is not None and runs.sets(self.plan) > to_beat * (1 + OPTIMAL_GAP / 100)
        return news, runs if is_better else None


@contextmanager
def running_mip(plan: Plan, ceiling: float, first: Allocation, **options: float) -> Iterator[Mip]:
    """Start HiGHS from the plan `first`. No plan may make more sets than `ceiling`."""
    model = build_model(_clipped(plan, ceiling), ceiling)
    with running_highs(model, _columns(plan, model, first), **options) as highs:
        yield Mip(plan, model, highs)


def _clipped(plan: Plan, ceiling: float) -> Plan:
    """No rate is more than makes `ceiling` sets in the shortest run. That keeps numbers tame."""
    units = Units.of(plan)
    shortest = (units.least * units.size)[plan.machine]
    with np.errstate(divide="ignore"):
        return replaced(
            plan, rate=np.minimum(plan.rate, ceiling * plan.assortment[plan.product] / shortest)
        )


def _columns(plan: Plan, model: Model, runs: Allocation) -> Floats | None:
    """A plan as values of the model's columns, or None if it makes no set."""
    if not (sets := runs.sets(plan)) > 0:
        return None
    count = Units.of(plan).pair_counts(plan, runs)
    values = np.concatenate(([sets], count, count[model.switched] > 0))
    clipped: Floats = np.minimum(values, model.upper)
    return clipped


def _mended(plan: Plan, model: Model, values: Floats) -> Allocation | None:
    """HiGHS's values moved onto the rules exactly, or None if they do not fit."""
    units, machine, m = Units.of(plan), plan.machine, len(plan.time)
    count, on = np.split(values[1:].clip(0), [len(machine)])
    count[model.switched] = np.maximum(count, units.least[machine])[model.switched] * on.round()
    count = np.where(units.whole[machine], count.round(), count)
    count[count < 1e-13 * model.upper[1 : 1 + len(count)]] = 0.0
    # An overload, within HiGHS's tolerance, comes off what the runs have beyond the minimum.
    beyond = np.where(units.whole[machine] | (count == 0), 0.0, count - units.least[machine])
    over, room = np.bincount(machine, count, m) - units.supply, np.bincount(machine, beyond, m)
    count -= beyond * (over / np.where(room > 0, room, 1.0)).clip(0, 1)[machine]
    runs = units.allocation(plan, count)
    fits = (runs.used(plan) <= plan.time * (1 + OVERLOAD / 2)).all()
    return runs if fits and not plan.rules.breaches(*runs) else None
