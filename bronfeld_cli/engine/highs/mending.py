"""Moving HiGHS's values, which keep the rules only within its tolerances, exactly onto them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bronfeld_cli.engine.grain import Grain
from bronfeld_cli.engine.highs.blocks import Model
from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.tolerances import SPENT

# The blocks of rows that put a ceiling on running time.
_CEILINGS = ("machine", "max_time", "limit", "max")


def mended(plan: Plan, model: Model, values: Floats, wanted: Floats) -> Allocation:
    """The nearest runs that should keep the rules and make the `wanted` amount of each need.

    The model has the blocks of a `PlantDraft`. The runs still have to be checked.
    """
    grain, x, on = Grain.of(plan), model.columns["x"], model.columns["on"]
    whole, least = grain.whole[plan.machine], grain.least[plan.machine]
    values = np.where(model.integer, values.round(), values).clip(0)
    count = values[x.span]
    # A pair may be on and have no steps, so only a continuous run is lifted to its minimum.
    count[on.keys] = np.maximum(count, least * ~whole)[on.keys] * values[on.span]
    longest = np.minimum(model.upper[x.span], grain.supply[plan.machine])
    count[~whole & (count < SPENT * longest) & (least == 0)] = 0.0
    values[on.span] = count[on.keys] > 0

    made, needs = count * plan.rate * grain.size[plan.machine], len(plan.demand)
    lacking = wanted - np.bincount(plan.need, made, needs)
    count *= 1 + ~whole * _share(lacking, np.bincount(plan.need, made * ~whole, needs))[plan.need]

    for name in model.columns.keys() & {"peak", "extra"}:
        values[model.columns[name].span] = model.upper[model.columns[name].span]
    beyond = np.zeros(len(values))
    beyond[x.span] = np.where(whole | (count == 0), 0.0, count - least)
    values -= beyond * _cuts(model, values, beyond)
    return grain.allocation(plan, values[x.span])


def _cuts(model: Model, values: Floats, beyond: Floats) -> Floats:
    """The share of each column's `beyond` that must go, for all its rows to keep their ceilings."""
    column, rows = np.repeat(np.arange(len(values)), np.diff(model.start)), len(model.row_upper)
    used, movable = (
        np.bincount(model.row, model.value * v[column], rows) for v in (values, beyond)
    )
    over = np.zeros(rows)
    for name in model.rows.keys() & _CEILINGS:
        over[model.rows[name].span] = (used - model.row_upper)[model.rows[name].span]
    cuts = np.zeros(len(values))
    np.maximum.at(cuts, column, _share(over, movable)[model.row])
    return cuts


def _share(part: Floats, whole: NDArray[Any]) -> Floats:
    share: Floats = np.divide(part, whole, out=np.zeros(len(part)), where=whole > 0)
    return share.clip(0, 1)
