"""The machines' time: one column, or hours a shift times shifts a day times days."""

import numpy as np

from bronfeld_cli.model.read_as import time_in_words
from bronfeld_cli.reading.cells.unit_names import DAY, HOUR, MONTH, SHIFT, WEEK, TimeUnit
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import claims, words
from bronfeld_cli.reading.guessing.choices import flag_name
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.orders import is_order_book
from bronfeld_cli.reading.guessing.roster import Roster
from bronfeld_cli.reading.guessing.time_and_assortment import TimeOrAssortment
from bronfeld_cli.reading.guessing.units import Units


def machines_time(
    time: Field | None, wanted: Field | None, further: list[Field], units: Units, context: Context
) -> tuple[TimeOrAssortment | None, list[Field]]:
    """The time in its unit, and the further fields that did not go into it."""
    if time is None:
        return None, further
    hours = _time_of_each(time, units, context)
    period, horizon = _period(time), wanted and wanted.measure.per_time
    horizon = horizon or next(
        (unit for unit in (DAY, WEEK, MONTH) if unit.name == context.bucket), None
    )
    factors = [time.called]
    while period and period != horizon:
        counts = [each for each in further if each.role == "periods" and _counted(each) == period]
        if len(counts) != 1:
            break
        further = [each for each in further if each is not counts[0]]
        count = TimeOrAssortment.of(
            counts[0].once_each("machine").read("count", context), "machine", context
        )
        place = Roster(count.lines.names, "machine").look_up(hours.lines.keys)
        hours = hours.times(np.append(count.values, np.nan)[place])
        context.located.append(counts[0].located("time"))
        factors.append(counts[0].called)
        _doubt_factor(counts[0], period, context)
        has_days = any(each.role == "periods" and _counted(each) == DAY for each in further)
        period = counts[0].measure.per_time or (DAY if period == SHIFT and has_days else None)
    if len(factors) > 1:
        context.say(f"A machine's time is {' × '.join(factors)}.")
    if period and horizon and period != horizon and not context.bucket:
        context.say(
            f"The time is for one {period.word} but the assortment for one {horizon.word}, so "
            f"μ is the part of a {horizon.word}'s assortment that one {period.word} makes."
        )
        if not context.has_named("time"):
            context.check(
                f"The orders of a {horizon.word} were set against the time of one {period.word} "
                f"(if so, give {flag_for('time', flag_name(time))}; if not, `bronfeld map` drafts "
                "a file that can multiply the time)."
            )
    return hours._replace(span=period), further


def without_time(
    rates: Field, wanted: Field | None, further: list[Field], units: Units, context: Context
) -> None:
    """Every machine has time 1, unless a column in hours is more likely its time than not."""
    unknown = [each for each in further if "machine" in each.down and not each.role]
    context.faults(
        [each for each in unknown if each.measure.time == HOUR and not each.measure.per_amount],
        lambda each: (
            f"{each.first_place}: {each.called} may be the machines' time; if it is, give "
            f"{flag_for('time', each.heading)}, and if not, --ignore {quoted(each.heading)}"
        ),
    )
    if any(each.role == "count" for each in further):
        return
    if wanted and is_order_book(wanted) and not units.time_flag:
        context.check(
            "No time was found, so every machine has "
            f"{time_in_words(1, units.time and units.time.name)} for the whole order book (give "
            "--time or --time-name; if that is right, name its unit with --time-unit)."
        )
    context.notice(
        f"{rates.sheet.origin} gives no time, so every machine has time 1; "
        "if it is under another heading, give --time-name"
    )


def _doubt_factor(field: Field, period: TimeUnit, context: Context) -> None:
    """`Buffer days` may not be the days on which a machine works."""
    if unread := [word for word in words.unread_words(field.key) if not context.ignores(word)]:
        context.check(
            f"{field.called} was taken to count each {period.word} that a machine works (if so, "
            f"give --ignore {quoted(unread[0])}; if not, --ignore {field.called})."
        )


def _time_of_each(time: Field, units: Units, context: Context) -> TimeOrAssortment:
    entries = time.once_each("machine").read("time", context)
    headed = claims.of_time(time) or (
        _counted(time) if words.role_of(time.key) == "periods" else None
    )
    value = units.machines_time(entries, headed)
    context.located.append(entries.located("time", value))
    return TimeOrAssortment.of(entries._replace(value=value), "machine", context)


def _period(time: Field) -> TimeUnit | None:
    """What the time is for, as in `Hours per day` and `Shift length (h)`."""
    measure = time.measure
    is_of_a_shift = (
        measure.time and measure.time.seconds and words.mentions(time.key, "shift смена")
    )
    return measure.per_time or (SHIFT if is_of_a_shift else None)


def _counted(field: Field) -> TimeUnit | None:
    return field.measure.time or (SHIFT if words.mentions(field.key, "сменность") else None)
