"""From the fields of a plan's tables to the `Plan`, and to the account of how it was read."""

import numpy as np

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.read_as import Source, named
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import claims, words
from bronfeld_cli.reading.guessing.choices import Chooser
from bronfeld_cli.reading.guessing.claims import doubt_whole_jobs
from bronfeld_cli.reading.guessing.columns import Columns
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.gather import Gathered
from bronfeld_cli.reading.guessing.join import Side, join
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.orders import is_order_book
from bronfeld_cli.reading.guessing.left_out import tell_of_unused
from bronfeld_cli.reading.guessing.owners import Owners
from bronfeld_cli.reading.guessing.periods import by_period, overtime_by_period, settle_periods
from bronfeld_cli.reading.guessing.rates import Rates
from bronfeld_cli.reading.guessing.routing import Routing, routing_of
from bronfeld_cli.reading.guessing.shared_limits import Shared, read_limits
from bronfeld_cli.reading.guessing.stages import are_stages, doubt_stages
from bronfeld_cli.reading.guessing.subtotals import doubt_subtotals
from bronfeld_cli.reading.guessing.time_and_assortment import TimeOrAssortment
from bronfeld_cli.reading.guessing.timetable import machines_time, without_time
from bronfeld_cli.reading.guessing.units import Units
from bronfeld_cli.reading.guessing.unread_words import tell_of_unread


def assemble(found: Gathered, shared: list[Shared], units: Units, context: Context) -> Plan:
    tables = settle_periods(found, context)
    field, by_role, further = tables.rates, tables.by_role, tables.further
    context.located += [each.located(role) for role, each in {"rate": field, **by_role}.items()]
    time, wanted = by_role.get("time"), by_role.get("assortment")
    if context.one_of_each and wanted:
        further, wanted = [*further, wanted], None
    entries = field.read("rate", context, zeros=not field.across or "operation" in field.names)
    hours, further = machines_time(time, wanted, further, units, context)
    amounts = _assortment(wanted, units, context)
    rates = Rates(entries, time, units, context)
    context.located.append(entries.located("rate", rates.value, rates.is_cycle))
    if wanted and rates.has_cycles and "unit" not in field.down:
        doubt_whole_jobs(field, wanted, context)
    stages = are_stages(rates, context)
    _tell_so_far(rates, time, wanted, context)

    is_sold = any(each.role in ("price", "profit") for each in further)
    no_assortment = (
        "" if wanted or context.one_of_each else _no_assortment(field, hours, further, is_sold)
    )
    if no_assortment and not is_sold:
        raise InputError(no_assortment)
    for owner in ("machine", "product"):
        if not field.names[owner].lines.names:
            raise InputError(f"{field.sheet.origin}: no {owner} has a rate; fill in the rates")
    if not time:
        without_time(field, wanted, further, units, context)
    machines = join(field, "time", hours, not no_assortment, context)
    products = join(field, "assortment", amounts, hours is not None, context)
    if amounts and not products.values.any():
        context.fault(
            f"{amounts.place(0)}: the assortment is all zeros; a set needs at least one product"
        )
    routing = routing_of(rates, machines, products, context)
    context.stop_on_faults()

    plan = _plan(routing, machines, products, stages, not no_assortment)
    owners = Owners(plan, stages, context)
    of_limits: list[Field] = []
    if shared:
        rosters = owners.rosters["machine"], owners.rosters["product"]
        plan.limits, of_limits = read_limits(shared, *rosters, units, context)
    chooser = Chooser(time, rates.heading, context)
    overtime = overtime_by_period(
        chooser.chosen("overtime", further), owners.rosters["machine"], units, context
    )
    plan = by_period(plan, machines, products, hours, wanted, overtime, context)
    doubt_subtotals(plan, rates.has_cycles, time is not None, context)
    columns = Columns(plan, owners, units, context)
    tell_of_unused(found, tables, columns.apply(further, chooser), chooser, context)
    tell_of_unread(rates, hours, wanted, columns.applied + of_limits, units, context)
    plan = columns.plan
    is_open = not context.machines_are and not doubt_stages(plan, rates, context)
    plan.source = Source(
        sentences=(*plan.source.sentences, *context.sentences()),
        checks=(*context.checks, *plan.source.checks),
        time_unit=units.time and units.time.name,
        waiting=tuple(columns.waiting),
        no_assortment=no_assortment or Source().no_assortment,
        cell=_cell(plan, rates, routing, stages, columns.batch),
        amount=next((unit.name for unit in units.amounts.values() if len(units.amounts) == 1), ""),
        are_stages=stages,
        may_be_stages=rates.has_cycles and is_open,
        doubts_scale=bool(time and wanted and is_order_book(wanted) and not units.rate_flag),
    )
    return plan


def _assortment(field: Field | None, units: Units, context: Context) -> TimeOrAssortment | None:
    if field is None:
        return None
    entries = field.once_each("product").read("assortment", context)
    value = units.assortment(entries, claims.of_assortment(field))
    context.located.append(entries.located("assortment", value))
    return TimeOrAssortment.of(entries._replace(value=value), "product", context)


def _plan(routing: Routing, machines: Side, products: Side, stages: bool, is_wanted: bool) -> Plan:
    is_plain = routing.operation is None and not stages and is_wanted
    plan = Plan.from_pairs(
        routing.machine,
        routing.product,
        routing.rate,
        machines.values,
        products.values if is_wanted else None,
        # The names are already known to differ, and checking them again is slow.
        machines=None if is_plain else machines.names,
        products=None if is_plain else products.names,
        operation=routing.operation,
        machines_are="stages" if stages else "alternatives",
        price=None if is_wanted else np.nan,
    )
    plan.machines, plan.products = tuple(machines.names), tuple(products.names)
    return plan


def _cell(
    plan: Plan, rates: Rates, routing: Routing, stages: bool, batch: float
) -> tuple[int, str] | None:
    """The first rate that the plan has kept: its machine, and what its cell says."""
    if not len(plan.rate):
        return None
    machine, need = int(np.searchsorted(plan.start, 0, "right")) - 1, plan.need[0]
    product = plan.needs.product[need]
    operation = plan.needs.operation[need] if plan.needs.operation else ""
    rows = np.flatnonzero(
        (routing.machine == machine) & (routing.product == product) & (routing.rate > 0)
    )
    row = next(
        k for k in rows.tolist() if not routing.operation or routing.operation[k] == operation
    )
    step = "its stage" if stages else operation and named("operation", operation)
    names = plan.machines[machine], plan.products[product]
    return machine, rates.in_words(
        row if routing.entry is None else routing.entry[row], *names, step, batch
    )


def _tell_so_far(rates: Rates, time: Field | None, wanted: Field | None, context: Context) -> None:
    """What a refusal shows: one cell, the names on each side, and the time and the assortment."""
    entries, field = rates.entries, rates.entries.field
    told = []
    for k in [int((entries.value > 0).argmax())] if entries.value.any() else []:
        names = entries.name("machine", k), entries.name("product", k)
        operation = entries.name("operation", k) if "operation" in field.names else ""
        told.append(f"{rates.in_words(k, *names, operation and named('operation', operation))}.")
    for owner in ("machine", "product"):
        if names_of := field.names[owner].lines.names:
            told.append(f"The {owner}s are {listed(names_of, quoted)}.")
    found = (("time", time), ("assortment", wanted))
    told += [f"The {role} is {each.called}." for role, each in found if each and each.heading]
    context.so_far = told


def _no_assortment(
    rates: Field, time: TimeOrAssortment | None, further: list[Field], is_sold: bool
) -> str:
    """Only what has no other meaning is offered, such as the one line of a grid with no time."""
    names = [
        each.heading
        for each in further
        if "product" in each.down and each.role in (None, "min", "max") and each.heading
        if each.has_numbers()
        and not (words.is_note(each.key) or words.role_of(each.key) == "order")
        and not (each.measure.time or words.mentions(each.key, "time seq sequence время"))
    ]
    if time and time.field.is_in_grid:
        names += [time.lines.names[k] for k in np.flatnonzero(np.isnan(time.values))[:5]]
    advice = "name yours with --assortment-name"
    if len(names) == 1:
        advice = f"give --assortment-name {quoted(names[0])} if that is it"
    elif names:
        advice = f"give --assortment-name with one of {listed(names, quoted)} if that is it"
    return (
        f"{rates.sheet.origin}: the assortment is missing; add a row named 'assortment' with the "
        f"amount of each product in one set, {advice}, give --assortment FILE, or give "
        f"--one-of-each if a set is one of every product{'; --goal profit needs none' * is_sold}"
    )
