"""Closing the gap with HiGHS. Its plans are mended of their rounding, and its bounds are tested."""

import numpy as np

from bronfeld_cli.allocation import OVERLOAD, Allocation
from bronfeld_cli.arrays import Floats
from bronfeld_cli.engine.model import Model, build_model
from bronfeld_cli.engine.run import Run
from bronfeld_cli.engine.shop.highs import running_highs
from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.engine.units import Units
from bronfeld_cli.plan import Plan
from bronfeld_cli.solution import OPTIMAL_GAP

# A bound this far below a checked plan is wrong, and not just rounded.
_REFUTED = 1e-7

_POLL_SECONDS = 0.1


def close_gap(
    plan: Plan, run: Run, best: Allocation, epsilon: float
) -> tuple[Allocation, list[str]]:
    """The best plan, from `best` on, and warnings. Each better plan ends an iteration."""
    ceiling, warnings = run.upper, []
    model = build_model(_clipped(plan, ceiling), ceiling)
    # A bound may yet be refuted, so the trace gets it only at the end. Progress shows it at once.
    bound, proved = ceiling, run.upper
    with running_highs(model, _columns(plan, model, best)) as highs:
        while run.time_left > 0 and not (epsilon > 0 and bound - run.lower <= epsilon):
            run.report("highs", bound)
            news = highs.news(min(run.time_left, _POLL_SECONDS))
            bound = min(bound, news.bound)
            runs = None if news.values is None else _mended(plan, model, news.values)
            if runs is not None and runs.sets(plan) > run.lower * (1 + OPTIMAL_GAP / 100):
                best, run.lower = runs, runs.sets(plan)
                run.record("highs", run.lower, best)
            if news.failure:
                warnings.append(f"HiGHS stopped before it closed the gap: {news.failure}")
                bound = proved
            if news.finished or news.failure:
                break
    if bound < run.lower * (1 - _REFUTED):
        warnings.append("HiGHS gave a bound below a checked plan, so its bound is not used")
    else:
        run.upper = max(bound, run.lower)
    run.record("highs", run.lower, best)
    return best, warnings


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
    if not runs.sets(plan) > 0:
        return None
    count = np.zeros(len(plan.rate))
    count[plan.find_pairs(*runs[:2])] = Units.of(plan).counts(runs.machine, runs.time)
    values = np.concatenate(([runs.sets(plan)], count, count[model.switched] > 0))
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
    pair = np.flatnonzero(count)
    runs = Allocation.of_pairs(plan, pair, units.times(machine[pair], count[pair]))
    fits = (runs.used(plan) <= plan.time * (1 + OVERLOAD / 2)).all()
    return runs if fits and not plan.rules.breaches(*runs) else None
