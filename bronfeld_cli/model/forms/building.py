"""A plan's fields, filled in from rates, times, an assortment and further columns."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.forms.by_period import ByPeriod, by_period
from bronfeld_cli.model.forms.columns import apply_role
from bronfeld_cli.model.forms.listing import Listing, Names, is_listing
from bronfeld_cli.model.forms.usage import as_limits
from bronfeld_cli.model.limits import Limits
from bronfeld_cli.model.pairs import Needs, Pairs
from bronfeld_cli.model.periods import PeriodRows, set_available, set_periods
from bronfeld_cli.model.plan_data import PlanData
from bronfeld_cli.model.rules import Rules
from bronfeld_cli.model.values import distinct_names, first_bad, floats, margin, out_of_range

_EMPTY = "a plan needs at least one machine and one product"


class Grid(NamedTuple):
    """Rates with a row per machine and a column per product. 0 or NaN means "cannot"."""

    rate: Floats
    machines: Names
    products: Names

    @property
    def shape(self) -> tuple[int, ...]:
        return self.rate.shape

    def pairs(self) -> Pairs:
        able = (self.rate != 0) & ~np.isnan(self.rate)
        start = np.concatenate(([0], able.sum(axis=1).cumsum()))
        product = np.broadcast_to(np.arange(self.shape[1], dtype=np.int32), self.shape)[able]
        return Pairs(start, product, self.rate[able])


def rates_of(
    rates: Any, machines: Names, products: Names, operation: Names, machines_are: str
) -> Grid | Listing:
    """An array or a frame of rates. Only a plain grid stays one."""
    if is_listing(rates):
        return Listing.of_frame(rates)._replace(machines_are=machines_are)
    if hasattr(rates, "columns"):
        machines = rates.index if machines is None else machines
        if products is None and rates.columns.nlevels == 2:
            products, operation = (rates.columns.get_level_values(k) for k in (0, 1))
        products = rates.columns if products is None else products
        rates = rates.fillna(0)
    grid = floats(rates, "rates")
    if grid.ndim != 2:
        raise InputError("rates must be a table with a row per machine, a column per product")
    if operation is None and machines_are == "alternatives":
        return Grid(grid, machines, products)
    return Listing.of_grid(grid, machines, products, operation)._replace(machines_are=machines_are)


def shape_of(
    time: Any,
    assortment: Any,
    product: Any,
    machines: Sequence[object] | None,
    products: Sequence[object] | None,
) -> tuple[int, int]:
    """How many machines and products there are, where the rates give only positions."""
    if assortment is None:
        n = len(products) if products else int(np.max(product)) + 1
    else:
        n = _count(assortment, "product", "assortment", products)
    if not (m := _count(time, "machine", "time", machines)) or not n:
        raise InputError(_EMPTY)
    return m, n


def fill(
    plan: PlanData, rates: Grid | Listing, time: Any, assortment: Any, columns: dict[str, Any]
) -> None:
    """Give a new plan all its fields."""
    m, n = rates.shape
    if not m or not n:
        raise InputError(_EMPTY)
    stated = {**rates.columns, **columns} if isinstance(rates, Listing) else columns
    if assortment is None and stated.get("price") is stated.get("profit") is None:
        raise InputError("the assortment is missing; give the amount of each product in a set")
    plan.time, plan.assortment, plan.sales = np.ones(m), np.zeros(n), {}
    plan.overtime, plan.overtime_cost = np.zeros((2, m))
    if rates.machines is not None:
        plan.machines = distinct_names(rates.machines, m, "machine")
    if rates.products is not None:
        plan.products = distinct_names(rates.products, n, "product")
    by_row = _set_rates(plan, rates)
    _set_time_and_assortment(plan, rates, time, assortment)
    check_amounts(plan, needs_assortment=assortment is not None)
    apply_columns(plan, by_row)
    apply_columns(plan, columns)


def apply_columns(plan: PlanData, columns: dict[str, Any]) -> None:
    """Apply further columns, `limits` and `usage` to a plan that is still being built."""
    limits, usage = columns.pop("limits", None), columns.pop("usage", None)
    if isinstance(limits, Limits):
        plan.limits = limits
        set_available(plan, PeriodRows.for_each_period(limits.available))
    elif limits is not None or usage is not None:
        plan.limits, available = as_limits(plan, limits, usage)
        set_available(plan, available)
    for role, value in columns.items():
        if value is not None:
            apply_role(plan, role, value)


def check_amounts(plan: PlanData, needs_assortment: bool) -> None:
    """Refuse a time or an assortment that is out of range."""
    own = plan.by_period
    for what, values in (
        ("time", own.time - own.overtime),
        ("overtime", own.overtime),
        ("assortment", own.assortment),
    ):
        if (k := first_bad(values.ravel())) is not None:
            t, owner = divmod(k, values.shape[1])
            when = f" in period {own.labels[t]!r}" if plan.periods else ""
            names = plan.products if what == "assortment" else plan.machines
            raise out_of_range(f"the {what} of {names[owner]!r}{when}", values[t, owner])
    if needs_assortment and not plan.assortment.any():
        raise InputError("the assortment is all zeros; a set needs at least one product")


def _set_rates(plan: PlanData, rates: Grid | Listing) -> dict[str, Any]:
    """Returns the further columns that came with the rates."""
    by_row: dict[str, Any] = {}
    if isinstance(rates, Grid):
        plan.needs, plan.pairs = Needs.plain(rates.shape[1]), rates.pairs()
    else:
        if rates.machines_are != "alternatives":
            rates = rates.as_stages(plan.machines)
        plan.needs, need = rates.needs()
        plan.pairs, by_row = rates.pairs(need, plan), rates.given(need)
    plan.stock = np.zeros(len(plan.needs.product))
    plan.rules = Rules.none(len(plan.time), len(plan.stock))
    if (k := first_bad(plan.rate)) is not None:
        pair = f"{plan.machines[plan.machine[k]]!r} for {plan.need_name(plan.need[k])!r}"
        raise out_of_range(f"the rate of {pair}", plan.rate[k])
    return by_row


def _set_time_and_assortment(
    plan: PlanData, rates: Grid | Listing, time: Any, assortment: Any
) -> None:
    m, n = rates.shape
    machines = None if rates.machines is None else plan.machines
    products = None if rates.products is None else plan.products
    times, orders = (
        by_period(time, "machine", "time"),
        by_period(assortment, "product", "assortment"),
    )
    if time is not None and times is None:
        plan.time = margin(time, machines, m, "time")
    if assortment is not None and orders is None:
        plan.assortment = margin(assortment, products, n, "assortment")
    plan.demand = plan.assortment[plan.needs.product]
    if times is None and orders is None:
        return
    set_periods(
        plan,
        time=_rows(times, plan.time, machines, must_be_whole=True),
        assortment=_rows(orders, plan.assortment, products),
        overtime=times.rows(machines, m, "overtime") if times and times.has("overtime") else None,
    )


def _rows(
    given: ByPeriod | None, plain: Floats, names: Sequence[str] | None, must_be_whole: bool = False
) -> PeriodRows:
    if given is None:
        return PeriodRows.for_each_period(plain)
    rows = given.rows(names, len(plain))
    for missing in np.delete(np.arange(len(plain)), rows.owner)[: int(must_be_whole)]:
        name = names[missing] if names else missing
        raise InputError(f"time has no row for the machine {name!r}; give it one, with 0 if idle")
    return rows


def _count(values: Any, owner: str, what: str, names: Sequence[object] | None) -> int:
    if (given := by_period(values, owner, what)) is not None:
        return len(names or dict.fromkeys(given.owners))
    return len(values) if isinstance(values, Mapping) else int(np.size(values))
