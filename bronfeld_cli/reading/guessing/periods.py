"""Whether a plan is read by period, and giving it the periods of its time and its assortment."""

import numpy as np

from bronfeld_cli.model import calendar
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.periods import PeriodRows, with_periods
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.reading.cells.sheet import block
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.gather import Gathered
from bronfeld_cli.reading.guessing.join import Side
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.lines import Names
from bronfeld_cli.reading.guessing.layouts.periods import date_columns, with_period_column
from bronfeld_cli.reading.guessing.layouts.repeats import Repeats, depends_on
from bronfeld_cli.reading.guessing.roles import OWNER
from bronfeld_cli.reading.guessing.roster import Roster
from bronfeld_cli.reading.guessing.time_and_assortment import TimeOrAssortment
from bronfeld_cli.reading.guessing.units import Units
from bronfeld_cli.reading.guessing.words import Role


def settle_periods(tables: Gathered, context: Context) -> Gathered:
    """Keep the periods if an option or a table needs them. Otherwise their rows are one period.

    A period that an option names as the time or the assortment is picked from both.
    """
    by_role, further = dict(tables.by_role), tables.further
    if label := _named_period(by_role, context):
        for field in by_role.values():
            if (
                "period" not in field.names
                and "order" in field.down
                and date_columns(field, context)
            ):
                context.check(
                    f"{field.called} was added up over all its dates, and not only for "
                    f"{quoted(label)} (to take one period of both, give --bucket and --period)."
                )
        by_role = {role: _picked(field, label, context) for role, field in by_role.items()}
        further = [_picked(field, label, None) for field in further]
    needs = {role for role, field in by_role.items() if _needs_periods(field)}
    is_by_period = bool(needs) or context.asks_for_periods
    for role, field in by_role.items():
        # A list of rates has no row for a machine in a period in which it makes nothing.
        is_repeated = role == "time" and len(field.owners) == 2 and role not in needs
        if not is_by_period or is_repeated:
            by_role[role] = _in_one_period(field)
        elif "period" not in field.names:
            _refuse_loose_dates(field, context)
    further = further if is_by_period else [*map(_in_one_period, further)]
    return tables._replace(by_role=by_role, further=further)


def by_period(
    plan: Plan,
    machines: Side,
    products: Side,
    time: TimeOrAssortment | None,
    wanted: Field | None,
    overtime: PeriodRows | None,
    context: Context,
) -> Plan:
    """The plan with its periods, if it has any."""
    if not (machines.by_period or products.by_period or context.asks_for_periods):
        _doubt_dates(time, wanted, context)
        return plan
    hours, amounts = (
        side.by_period or PeriodRows.for_each_period(side.values) for side in (machines, products)
    )
    plan = with_periods(
        plan, hours, amounts, overtime, bucket=context.bucket, period=context.period
    )
    for field in filter(None, (time and time.field, wanted)):
        if field.header and "period" in field.down:
            heading = field.header.names[field.down["period"].lines.label]
            context.say(f"The periods of the {field.role} are under {quoted(heading)}.")
    is_open = len(plan.by_period.labels) > 1 and not (context.bucket or context.wants("period"))
    if time and products.by_period and not machines.by_period:
        _compare_lengths(time, products.by_period.labels, context)
        if is_open and not time.span:
            context.check(
                f"{time.field.called} was taken for the time in each period (if so, give --use "
                "period; if it is for all of them together, give --bucket all)."
            )
    if is_open and not products.by_period:
        context.check(
            "The time is given by period and the assortment is not, so all of it was taken to be "
            "due in the last (if so, give --use period; if it is for one period, --period)."
        )
    return plan


def overtime_by_period(
    fields: list[Field], machines: Roster, units: Units, context: Context
) -> PeriodRows | None:
    """The overtime, if it stands beside a time that is given by period."""
    if len(fields) != 1 or "period" not in fields[0].down:
        return None
    entries = fields[0].read("overtime", context)
    value = units.times(entries)
    context.located.append(entries.located("overtime", value))
    machine = machines.look_up(fields[0].down["machine"].lines.keys)[entries.code("machine")]
    return entries._replace(value=value).take(machine >= 0).by_period(machine[machine >= 0])


def _named_period(by_role: dict[Role, Field], context: Context) -> str | None:
    """The period that --assortment-name or --time-name picks: a cell of a column, or a heading."""
    for role, field in by_role.items():
        keys = field.names["period"].lines.keys if "period" in field.names else [field.key]
        for k in context.find_named(keys, role):
            if "period" in field.names or words.is_period(keys[k]):
                return keys[k]
    return None


def _picked(field: Field, label: str, context: Context | None) -> Field:
    """Only the period of this label or, if an option names one for this field, of that."""
    if "period" not in field.names:
        return field
    periods = field.names["period"]
    keys, moment = periods.lines.keys, calendar.moment_of(label)
    named = context.find_named(keys, field.role) if context and field.role else []
    picked = named or [k for k, key in enumerate(keys) if calendar.moment_of(key) == moment]
    if not picked:
        return field
    if context and (others := periods.lines.without(picked[:1]).names):
        context.not_used(f"the {field.role} for {listed(others, quoted, 24)}")
    if "period" in field.down:
        return _in_one_period(field.only(periods.among(picked[:1])))
    name = quoted(periods.lines.names[picked[0]])
    return field._replace(columns=field.columns[picked[:1]], across={}, label=name)


def _needs_periods(field: Field) -> bool:
    """Whether nothing but the period tells apart the numbers of one machine or product."""
    if "period" not in field.down:
        return "period" in field.across
    codes = [
        field.down[role].code
        for role in (OWNER[field.role or "time"], "order")
        if role in field.down
    ]
    if len(field.owners) == 1:
        return len(Repeats.of(*codes).later) > 0
    value = block(field.sheet.value, field.rows, field.columns)[:, 0]
    is_filled = ~np.isnan(value)
    return not depends_on(value[is_filled], *(code[is_filled] for code in codes))


def _in_one_period(field: Field) -> Field:
    return field._replace(
        down={role: names for role, names in field.down.items() if role != "period"}
    )


def _doubt_dates(time: TimeOrAssortment | None, wanted: Field | None, context: Context) -> None:
    """Orders of several weeks were set against the hours of one."""
    if not (time and time.span and wanted) or context.asks_for_periods or wanted.header is None:
        return
    periods = with_period_column(wanted, context).down.get("period")
    is_summed = len(Repeats.of(wanted.names["product"].code).later) > 0  # that has its own check
    if periods and len(periods.lines.keys) > 1 and not is_summed:
        heading = wanted.header.names[periods.lines.label]
        context.check(
            f"{time.field.called} is for one {time.span.word}, but the orders of every "
            f"{quoted(heading)} were set against it (to plan each, give "
            f"{flag_for('period', heading)}; to plan them as one, --bucket all)."
        )
    bucket = next((each for each in calendar.BUCKETS if each == time.span.name), None)
    for column in date_columns(wanted, context)[-1:] if bucket else ():
        labels = Names.of(wanted.sheet, wanted.rows, column).lines.keys
        moments = [calendar.moment_of(label.partition(" ")[0]) for label in labels if label]
        if bucket and len({calendar.bucket_of(each, bucket) or each for each in moments}) > 1:
            context.check(
                f"{time.field.called} is for one {bucket}, but the orders of all dates under "
                f"{quoted(wanted.header.names[column])} were set against it (to plan each "
                f"{bucket}, give --bucket {bucket}; if one is meant, --bucket all)."
            )


def _refuse_loose_dates(field: Field, context: Context) -> None:
    """Beside periods, dated rows can be neither added up nor placed without --bucket."""
    if field.header and "order" in field.down and (dated := date_columns(field, context)):
        heading = field.header.names[dated[0]]
        raise InputError(
            f"{field.sheet.origin}: the dates under {quoted(heading)} are not yet periods; gather "
            "them with --bucket day, week or month"
        )


def _compare_lengths(hours: TimeOrAssortment, labels: list[str], context: Context) -> None:
    """One time holds for each period, so it must be for a period of their length."""
    time, stated = hours.field, hours.span
    kinds = {moment.kind for moment in calendar.moments_of(labels)}
    kind = context.bucket or (kinds.pop() if len(kinds) == 1 else "")
    is_plain = kind in ("week", "month", "quarter") or context.bucket == "day"
    if stated and is_plain and stated.name != kind:
        raise InputError(
            f"{time.sheet.origin}: {time.called} is for one {stated.word}, but a period is one "
            f"{kind}; give the time for one {kind}, or gather dates with another --bucket"
        )
