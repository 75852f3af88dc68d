"""From standard tables to a `Plan`: their names are joined, and every column is applied."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.calendar import Bucket
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.given import Given
from bronfeld_cli.model.limits import Limits, Usage
from bronfeld_cli.model.names import fold
from bronfeld_cli.model.periods import PeriodRows, with_periods
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.source import Source
from bronfeld_cli.reading.context import Context, listed, quoted
from bronfeld_cli.reading.standard.roll import Roll, misspellings
from bronfeld_cli.reading.standard.table import Names, Table, check_rows

Tables = Mapping[str, Table]


def build_plan(
    origin: str,
    tables: Tables,
    time_unit: str | None,
    context: Context,
    bucket: Bucket | None = None,
    period: str | None = None,
) -> Plan:
    """`origin` names the plan as a whole. What there is to tell of it goes to the context."""
    _check_tables(origin, tables)
    for table in tables.values():
        check_rows(table, context)
    context.stop_on_faults()
    rates, time, orders = tables["rates"], tables["time"], tables.get("assortment")
    machines = Roll("machine", time)
    products = Roll("product", orders, rates)
    limits = Roll("limit", tables.get("limits"))
    _check_names(tables, machines, products, limits, context)
    context.stop_on_faults()

    times = _by_period(time, "time", machines)
    wanted = _by_period(orders, "assortment", products)
    by_rate: dict[str, Any] = {x: values for x, values in _filled(rates).items() if x != "rate"}
    plan = Plan.from_pairs(
        machines.places(rates),
        products.places(rates),
        rates.numbers["rate"],
        np.zeros(len(machines.labels)),
        np.ones(len(products.labels)),
        machines=machines.labels,
        products=products.labels,
        operation=_operations(rates, context),
        **by_rate,
    )
    for name in ("operations", "products", "machines"):
        if name in tables:
            plan = plan.with_columns(**_further(tables[name], plan, machines, products, context))
    if "limits" in tables:
        usage = _usage(tables["usage"], machines, products, limits)
        plan.limits = Limits(tuple(limits.labels), np.zeros(len(limits.labels)), usage)
    ordered = len(orders.names["product"].labels) if orders else len(plan.products)
    _tell(plan, plan.products[ordered:], context)
    checks = tuple(misspellings(plan.products[ordered:], plan.products[:ordered]))
    plan.source = Source(time_unit, no_assortment=_no_assortment(origin), checks=checks)
    return with_periods(
        plan,
        times,
        wanted,
        _by_period(time, "overtime", machines),
        _by_period(tables.get("limits"), "available", limits),
        bucket,
        period,
    )


def _check_tables(origin: str, tables: Tables) -> None:
    needed = {"rates": "machine, product and rate", "time": "machine and time"}
    if "usage" in tables:
        needed["limits"] = "limit and available"
    if "limits" in tables:
        needed["usage"] = "limit, machine, product, per_hour and per_unit"
    for name, columns in needed.items():
        if name not in tables:
            raise InputError(f"{origin}: the table {name} is missing; add it, with {columns}")
    for table in (tables[name] for name in ("rates", "time", "assortment") if name in tables):
        if not table.size:
            raise InputError(f"{table.origin}: {table.name} has no rows; it needs at least one")
    if orders := tables.get("assortment"):
        if not orders.numbers["assortment"].any():
            raise InputError(
                f"{orders.origin}: the assortment is all zeros; a set needs at least one product"
            )
    elif not any({"price", "profit"} & _filled(table).keys() for table in tables.values()):
        raise InputError(_no_assortment(origin))


def _no_assortment(origin: str) -> str:
    return (
        f"{origin}: the table assortment is missing; add it, with product and assortment; "
        "only --goal profit, with prices or profits, needs none"
    )


def _check_names(
    tables: Tables, machines: Roll, products: Roll, limits: Roll, context: Context
) -> None:
    no_time = "has no time; add it to the table time, with 0 if it does not work"
    no_rate = "has no rate; add it to the table rates, or leave out this row"
    machines.refuse_others(tables["rates"], no_time, context)
    if orders := tables.get("assortment"):
        is_ordered = orders.numbers["assortment"] > 0
        Roll("product", tables["rates"]).refuse_others(orders, no_rate, context, is_ordered)
    if usage := tables.get("usage"):
        limits.refuse_others(usage, "is not in the table limits; add it there", context)
        machines.refuse_others(usage, no_time, context)
        products.refuse_others(usage, no_rate, context)
        if usage.size and not _filled(usage):
            context.fault(f"{usage.origin}: usage has no numbers; give per_hour or per_unit")
    for name, roll in (("machines", machines), ("products", products), ("operations", products)):
        if name in tables:
            roll.leave_out_others(tables[name], context)


def _filled(table: Table) -> dict[str, Floats]:
    """A column that is blank throughout counts as left out."""
    return {name: values for name, values in table.numbers.items() if not np.isnan(values).all()}


def _operations(rates: Table, context: Context) -> list[str] | None:
    """A product's operations are all named, or it has just the one with no name."""
    operations: Names | None = rates.names.get("operation")
    if operations is None or not any(operations.labels):
        return None
    blank, products = operations.rows_of([not x for x in operations.labels]), rates.names["product"]
    context.faults(
        blank[np.isin(products.code[blank], np.delete(products.code, blank))],
        lambda row: (
            f"{rates.place(row, 'operation')}: the operation is blank, and other rows of "
            f"{quoted(products.label(row))} have one; name it"
        ),
    )
    context.stop_on_faults()
    return operations.per_row()


def _further(
    table: Table, plan: Plan, machines: Roll, products: Roll, context: Context
) -> dict[str, Given]:
    """The columns of a table of machines, products or operations, for those that the plan has."""
    if table.name == "machines":
        owner, places = "machine", machines.places(table)
    elif table.name == "products":
        owner, places = "product", products.places(table)
    else:
        owner, places = "need", _needs(table, plan, products, context)
    kept = places >= 0
    return {
        name: Given(values[kept], **{owner: places[kept]})
        for name, values in _filled(table).items()
    }


def _needs(table: Table, plan: Plan, products: Roll, context: Context) -> Ints:
    known = zip(plan.needs.product.tolist(), map(fold, plan.needs.operation or ()), strict=False)
    place = {need: k for k, need in enumerate(known)}
    operations = table.names["operation"].per_row()
    wanted = zip(products.places(table).tolist(), map(fold, operations), strict=True)
    need = np.array([place.get(each, -1) for each in wanted], dtype=np.int32)
    context.faults(
        np.flatnonzero((need < 0) & (products.places(table) >= 0)),
        lambda row: (
            f"{table.place(row, 'operation')}: {quoted(table.names['product'].label(row))} has no "
            f"operation {quoted(operations[row])}; add it to the table rates, or leave out this row"
        ),
    )
    context.stop_on_faults()
    return need


def _usage(table: Table, machines: Roll, products: Roll, limits: Roll) -> Usage:
    per_hour, per_unit = (_or_zeros(table, column) for column in ("per_hour", "per_unit"))
    return Usage(
        limits.places(table), machines.places(table), products.places(table), per_hour, per_unit
    )


def _by_period(table: Table | None, column: str, owners: Roll) -> PeriodRows:
    if table is None:
        return PeriodRows.for_each_period(np.zeros(len(owners.labels)))
    labels = table.names["period"].per_row() if "period" in table.names else [""] * table.size
    place = partial(_place_of_period, table)
    return PeriodRows(owners.places(table), labels, _or_zeros(table, column), place)


def _place_of_period(table: Table, row: int) -> str:
    return table.place(row, "period") if "period" in table.names else table.origin


def _or_zeros(table: Table, column: str) -> Floats:
    return np.nan_to_num(table.numbers.get(column, np.zeros(table.size)))


def _tell(plan: Plan, unordered: Sequence[str], context: Context) -> None:
    """The products that nobody ordered, and the machines that can make nothing."""
    if unordered:
        count = "1 product has" if len(unordered) == 1 else f"{len(unordered):,} products have"
        context.say(f"Not needed, as {count} no assortment: {listed(unordered, quoted)}.")
    if idle := [plan.machines[i] for i in np.flatnonzero(np.diff(plan.start) == 0)]:
        count = "1 machine has" if len(idle) == 1 else f"{len(idle):,} machines have"
        context.say(f"Idle, as {count} no rate: {listed(idle, quoted)}.")
