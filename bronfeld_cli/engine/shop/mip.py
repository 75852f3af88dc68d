"""A plan under rules as a running HiGHS solve, whose values are mended into allocations."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.arrays import Floats
from bronfeld_cli.breaches import breaches
from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.highs.blocks import Model
from bronfeld_cli.engine.highs.model import build_model, columns_of
from bronfeld_cli.engine.highs.process import Highs, News, running_highs
from bronfeld_cli.goal import Goal
from bronfeld_cli.plan import Plan
from bronfeld_cli.tolerances import OPTIMAL_GAP, SPENT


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
    model = build_model(plan, Goal(), ceiling)
    start = columns_of(plan, Goal(), model, first) if first.sets(plan) > 0 else None
    with running_highs(model, start, **options) as highs:
        yield Mip(plan, model, highs)


def _mended(plan: Plan, model: Model, values: Floats) -> Allocation | None:
    """HiGHS's values moved onto the rules exactly, or None if they do not fit."""
    grain, machine, m = Grain.of(plan), plan.machine, len(plan.time)
    x, on = model.columns["x"], model.columns["on"]
    count = values[x.span].clip(0)
    count[on.keys] = np.maximum(count, grain.least[machine])[on.keys] * values[on.span].round()
    count = np.where(grain.whole[machine], count.round(), count)
    count[count < SPENT * model.upper[x.span]] = 0.0
    # An overload, within HiGHS's tolerance, comes off what the runs have beyond the minimum.
    beyond = np.where(grain.whole[machine] | (count == 0), 0.0, count - grain.least[machine])
    over, room = np.bincount(machine, count, m) - grain.supply, np.bincount(machine, beyond, m)
    count -= beyond * (over / np.where(room > 0, room, 1.0)).clip(0, 1)[machine]
    runs = grain.allocation(plan, count)
    return None if breaches(plan, runs) else runs
