"""A plan as a general linear or mixed-integer model, for HiGHS and for export."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bronfeld_cli.arrays import Flags, Floats, Ints
from bronfeld_cli.engine.units import Units
from bronfeld_cli.plan import Plan

# Solvers drop tiny coefficients, so a product's row that leaves this range is rescaled.
_COMFORTABLE = 1e6


class Model(NamedTuple):
    """Maximise column 0, which is μ, subject to `row_lower` ≤ A·x ≤ `row_upper`, 0 ≤ x ≤ `upper`.

    Columns: μ; then one per pair of the plan, in its order, counting `unit`s of time (the
    machine's time step, or 1); then a 0/1 column, "this pair runs", for each pair in `switched`.

    Rows: one per product (≥ 0); one per machine (≤ its time); "no time unless it runs" (≤ 0) for
    each pair in `switched`; "at least the minimum run" (≥ 0) for each pair in `floored`; the
    count of products (≤ K) for each machine in `capped`. Each row has one finite side.

    Column c of A has `value[start[c]:start[c + 1]]` in the rows `row[start[c]:start[c + 1]]`.
    """

    start: Ints
    row: Ints
    value: Floats
    row_lower: Floats
    row_upper: Floats
    upper: Floats
    integer: Flags
    unit: Floats
    switched: Ints
    floored: Ints
    capped: Ints


def build_model(plan: Plan, ceiling: float = np.inf) -> Model:
    """The model of a plan and its rules. A known `ceiling` on μ makes it tighter."""
    m, n, pairs = len(plan.time), len(plan.assortment), len(plan.rate)
    machine, units = plan.machine, Units.of(plan)
    unit, least, stepped = units.size[machine], units.least[machine], units.whole[machine]
    most = np.where(least > units.supply[machine], 0.0, units.supply[machine])
    if np.isfinite(ceiling):
        enough = ceiling * plan.assortment[plan.product] / (plan.rate * unit)
        most = np.minimum(most, np.maximum(least, np.where(stepped, np.ceil(enough), enough)))

    is_capped = units.slots < np.diff(plan.start)
    is_floored = least > stepped  # a minimum of one whole step needs no row
    switched = np.flatnonzero(is_floored | is_capped[machine])
    floored, capped = np.flatnonzero(is_floored), np.flatnonzero(is_capped)
    counted = np.flatnonzero(is_capped[machine])
    x = 1 + np.arange(pairs)
    on = pairs + np.cumsum(is_floored | is_capped[machine])
    link = n + m + np.arange(len(switched))
    floor = n + m + len(switched) + np.arange(len(floored))
    cap = n + m + len(switched) + len(floored) + np.cumsum(is_capped) - 1

    scale = _row_scales(plan, plan.rate * unit)
    blocks: list[tuple[ArrayLike, ArrayLike, ArrayLike]] = [
        (np.arange(n), 0, -plan.assortment * scale),
        (plan.product, x, plan.rate * unit * scale[plan.product]),
        (n + machine, x, 1.0),
        (link, x[switched], 1.0),
        (link, on[switched], -most[switched]),
        (floor, x[floored], 1.0),
        (floor, on[floored], -least[floored]),
        (cap[machine[counted]], on[counted], 1.0),
    ]
    entries = zip(*(np.broadcast_arrays(*block) for block in blocks), strict=True)
    row, column, value = (np.concatenate(parts) for parts in entries)
    order = np.argsort(column, kind="stable")
    order = order[value[order] != 0]

    sides: list[tuple[int, float, ArrayLike]] = [
        (n, 0.0, np.inf),
        (m, -np.inf, units.supply),
        (len(switched), -np.inf, 0.0),
        (len(floored), 0.0, np.inf),
        (len(capped), -np.inf, units.slots[capped]),
    ]
    if not plan.rules.in_force:
        most = np.full(pairs, np.inf)
    return Model(
        start=np.searchsorted(column[order], np.arange(pairs + len(switched) + 2)),
        row=row[order],
        value=value[order],
        row_lower=np.concatenate([np.broadcast_to(low, count) for count, low, _ in sides]),
        row_upper=np.concatenate([np.broadcast_to(high, count) for count, _, high in sides]),
        upper=np.concatenate(([ceiling], most, np.ones(len(switched)))),
        integer=np.concatenate(([False], stepped, np.ones(len(switched), dtype=bool))),
        unit=unit,
        switched=switched,
        floored=floored,
        capped=capped,
    )


def _row_scales(plan: Plan, coefficient: Floats) -> Floats:
    """For each product, a power of two that centres its row on 1, or 1 if the row is fine."""
    low = np.where(plan.assortment > 0, plan.assortment, 1.0)
    high = low.copy()
    np.minimum.at(low, plan.product, coefficient)
    np.maximum.at(high, plan.product, coefficient)
    fine = (low >= 1 / _COMFORTABLE) & (high <= _COMFORTABLE)
    return np.where(fine, 1.0, np.exp2(-np.round(np.log2(low * high) / 2)))
