"""Exact prices and ranges, by solving changed plans.

μ is a concave broken line in one machine's time, and so is −1/μ in one product's assortment. Any
prices give a straight line that lies above it, and the prices of a solve give one that touches it.
Two such lines cross at the next bend, or else a solve at their crossing gives a closer line.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bronfeld_cli.engine.bounds import machine_prices
from bronfeld_cli.engine.exchange.search import search
from bronfeld_cli.engine.runtime.context import SolveContext
from bronfeld_cli.engine.sensitivity.slopes import Slopes
from bronfeld_cli.engine.subplans import replaced
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import DUST

_MOST_PROBES = 200


class _Line(NamedTuple):
    start: float  # its height where the value is 0
    slope: float

    def at(self, value: float) -> float:
        return self.start + self.slope * value


class _GaveUp(Exception):
    """Time ran out, or rounding kept two lines from settling."""


def probed(
    plan: Plan, machines: int, prices: Floats, context: SolveContext
) -> tuple[Slopes, Slopes] | None:
    """The slopes of the first `machines`, and of every product. None if some were not found."""
    try:
        of_machines = [_machine(plan, i, prices, context) for i in range(machines)]
        of_products = [_product(plan, j, prices, context) for j in range(len(plan.assortment))]
    except _GaveUp:
        return None
    return Slopes(*np.array(of_machines).T), Slopes(*np.array(of_products).T)


def _machine(plan: Plan, i: int, prices: Floats, context: SolveContext) -> tuple[float, ...]:
    def line(prices: Floats) -> _Line:
        worth = machine_prices(plan, prices) / (prices @ plan.demand)
        return _Line(float(worth @ _with(plan.time, i, 0.0)), float(worth[i]))

    def touching(time: float) -> _Line:
        return line(_best_prices(replaced(plan, time=_with(plan.time, i, time)), context))

    # With endless time, only a product that the machine cannot make holds μ back, if there is one.
    needed, own = plan.demand > 0, slice(*plan.start[i : i + 2])
    last = np.zeros(len(needed))
    last[plan.need[own]] = 1 / plan.rate[own]
    last = last * needed if last[needed].all() else 1.0 * (needed & (last == 0))
    above, up_to, below, down_to = _sides(float(plan.time[i]), line(prices), line(last), touching)
    return above.slope, up_to, below.slope, down_to


def _product(plan: Plan, j: int, prices: Floats, context: SolveContext) -> tuple[float, ...]:
    own = plan.needs.product == j
    amount, others = float(plan.assortment[j]), np.where(own, 0.0, plan.demand)

    def line(prices: Floats) -> _Line:
        worth = machine_prices(plan, prices) @ plan.time
        return _Line(float(-prices @ others / worth), float(-prices[own].sum() / worth))

    def touching(amount: float) -> _Line:
        changed = replaced(plan, demand=others + own * amount)
        return line(_best_prices(changed, context) if others.any() else alone)

    alone = own * 1.0
    if own.sum() > 1:
        alone = _best_prices(replaced(plan, demand=alone), context)
    if not machine_prices(plan, alone) @ plan.time > 0:  # to need any of it is to make no set
        return math.inf, 0.0, math.nan, 0.0
    here = line(prices)
    above, up_to, below, down_to = _sides(amount, here, line(alone), touching)
    return above.slope / here.at(amount), up_to, below.slope / here.at(amount), down_to


def _sides(
    value: float, here: _Line, last: _Line, touching: Callable[[float], _Line]
) -> tuple[_Line, float, _Line, float]:
    """The piece above `value` with its end, then the piece below with its end."""
    above = _piece(value, here, last, touching, math.inf)
    if value == 0:
        return *above, _Line(math.nan, math.nan), 0.0
    return *above, *_piece(value, here, touching(0.0), touching, 0.0)


def _piece(
    value: float, near: _Line, far: _Line, touching: Callable[[float], _Line], end: float
) -> tuple[_Line, float]:
    """The straight piece from `value` towards `end`. `far` has the slope that holds at `end`."""
    height = near.at(value)
    for _ in range(_MOST_PROBES):
        if math.isclose(near.slope, far.slope, rel_tol=DUST):
            return near, end
        if math.isclose(far.at(value), height, rel_tol=DUST):
            return far, end
        if end == 0 and math.isclose(far.start, near.start, abs_tol=DUST * abs(height)):
            return near, end
        crossing = max((far.start - near.start) / (near.slope - far.slope), 0.0)
        line = touching(crossing)
        if math.isclose(line.at(crossing), near.at(crossing), rel_tol=DUST):
            return near, crossing
        if math.isclose(line.at(value), height, rel_tol=DUST):
            near = line
        else:
            far = line
    raise _GaveUp


def _best_prices(plan: Plan, context: SolveContext) -> Floats:
    with context.aside() as side:
        prices = search(plan, side).bound.prices
    if context.time_left <= 0:
        raise _GaveUp
    return prices


def _with(values: Floats, k: int, value: float) -> Floats:
    values = values.copy()
    values[k] = value
    return values
