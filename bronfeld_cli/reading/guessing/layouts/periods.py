"""Where a table has its periods: in its headings, in a column of periods, or in one of dates."""

from collections.abc import Sequence

import numpy as np

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.header import TOP
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.repeats import Repeats
from bronfeld_cli.reading.guessing.words import Role

_DUE = "due delivery required requested need needed ship deadline срок отгрузки поставки"


def lists_periods(keys: Sequence[str]) -> bool:
    """Whether the lines are months or weeks, and not machines or products."""
    named = [key for key in keys[:TOP] if not words.is_total(key)]
    return bool(named) and all(map(words.is_period, named))


def across_periods(fields: Sequence[Field], role: Role) -> tuple[Field, list[Field]] | None:
    """One field in place of those headed like `Jan` or `Demand Jan`, and the fields that stay."""
    chosen = words.period_headings([field.heading for field in fields], role)
    if not chosen:
        return None
    first, last = fields[min(chosen)], fields[max(chosen)]
    if not all(fields[k].shares_rows(first) for k in chosen):
        return None
    columns, labels = np.array([fields[k].columns[0] for k in chosen]), [*chosen.values()]
    lines = Lines(
        first.sheet.flipped, columns, _row_of_headings(first), labels, [*map(fold, labels)]
    )
    field = first._replace(
        heading=first.heading.replace(labels[0], "").strip(" _-,"),
        columns=columns,
        down={owner: names for owner, names in first.down.items() if owner != "period"},
        across={"period": Names.each(lines)},
        role=role,
        mark=first.mark if first.is_in_grid else None,
        label=f"{quoted(first.heading)} to {quoted(last.heading)}",
    )
    return field, [each for k, each in enumerate(fields) if k not in chosen]


def _row_of_headings(field: Field) -> int:
    return field.header.label if field.header else max(int(field.rows.min(initial=1)) - 1, 0)


def with_period_column(field: Field, context: Context) -> Field:
    """The field with the period of each row, if a column has it. Dates count under --bucket."""
    if field.header is None or not len(field.rows):
        return field
    keys = field.header.keys
    filled = [k for k in field.other_columns if field.sheet.kind[field.rows, k].any()]
    headed = [k for k in context.find(keys, "period") if k in filled]
    years = [k for k in headed if words.mentions(keys[k], "year год")]
    headed = [k for k in headed if k not in years] or headed
    dated = date_columns(field, context)
    if (
        context.bucket
        and dated
        and not context.has_named("period")
        and not (headed and field.role is None)
    ):
        headed = [_due_date(field.header, dated)]
    if not headed:
        return field
    periods = max(
        (Names.of(field.sheet, field.rows, k) for k in headed), key=lambda x: len(x.lines.keys)
    )
    if years and years[0] not in headed:
        periods = _with_years(
            periods, Names.of(field.sheet, field.rows, years[0]), keys[periods.lines.label]
        )
    return field._replace(down={**field.down, "period": periods})


def date_columns(field: Field, context: Context) -> list[int]:
    """The other columns of a field's list that hold dates."""
    kind = field.sheet.kind[field.rows[:TOP]]
    is_date = kind == kinds.DATE
    # Where dates are gathered, a cell such as `ASAP` among them is then named as a fault.
    is_passed_over = kind <= kinds.DASH if context.bucket in (None, "all") else kind < kinds.ERROR
    is_dated = is_date.any(axis=0) & (is_date | is_passed_over).all(axis=0)
    keys = field.header.keys if field.header else []
    return [k for k in field.other_columns if is_dated[k] and not context.ignores(keys[k])]


def _due_date(header: Lines, dated: list[int]) -> int:
    """Beside the day on which an order came in, the day on which it is due."""
    rivals = [k for k in dated if words.mentions(header.keys[k], _DUE)] or dated
    if len(rivals) > 1:
        names = [header.names[k] for k in rivals]
        raise InputError(
            f"{header.sheet.origin}: --bucket could gather the dates under {listed(names, quoted)}"
            f"; choose one, as with {flag_for('period', names[0])}"
        )
    return rivals[0]


def _with_years(periods: Names, years: Names, heading: str) -> Names:
    """`Jan` of two years is two periods. A bare number takes its kind from its heading."""
    if len(years.lines.keys) < 2:
        return periods
    prefix = (
        "W"
        if words.mentions(heading, "week неделя")
        else "Q" * words.mentions(heading, "quarter квартал")
    )
    repeats = Repeats.of(years.code, periods.code)
    code = np.empty(len(periods.code), dtype=np.intp)
    code[repeats.first] = np.arange(len(repeats.first))
    code[repeats.later] = code[repeats.earlier]
    pairs = [
        (years.lines.names[years.code[k]], periods.lines.names[periods.code[k]])
        for k in repeats.first
    ]
    names = [_dated(name, year, prefix) for year, name in pairs]
    rows = periods.lines.rows[periods.code[repeats.first]]
    return Names(periods.lines._replace(rows=rows, names=names, keys=[*map(fold, names)]), code)


def _dated(period: str, year: str, prefix: str) -> str:
    if year in period:
        return period
    return f"{year}-{prefix}{period}" if period.isdigit() else f"{period} {year}"
