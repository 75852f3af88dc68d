"""The tables `machine,time` and `product,assortment`, down the sheet or across it."""

from collections.abc import Collection, Sequence

import numpy as np

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.header import (
    TOP,
    header_over,
    header_with,
    headings,
    is_all_text,
    number_columns_of,
)
from bronfeld_cli.reading.guessing.layouts.lines import Lines
from bronfeld_cli.reading.guessing.layouts.name_columns import name_column
from bronfeld_cli.reading.guessing.layouts.numbers import are_shares
from bronfeld_cli.reading.guessing.layouts.orders import (
    check_lines,
    with_orders,
)
from bronfeld_cli.reading.guessing.layouts.periods import (
    across_periods,
    lists_periods,
    with_period_column,
)
from bronfeld_cli.reading.guessing.layouts.records import (
    Table,
    ask_for_column,
    number_columns,
    one_column,
    other_numbers,
)
from bronfeld_cli.reading.guessing.roles import OWNER, USES, role_for
from bronfeld_cli.reading.guessing.words import (
    LIKELY,
    POSSIBLE,
    Role,
)


def headed_for(sheet: Sheet, role: Role, context: Context) -> Lines | None:
    """The columns under a header that has the words for both the names and the numbers."""
    return header_with(
        sheet,
        lambda keys: _owner_columns(keys, role, context) and context.find(keys, role),
        context,
    )


def holds_only(columns: Lines, role: Role, context: Context, names: Sequence[int] = ()) -> bool:
    """Whether all the numbers under this header are facts about one owner, and so no rates."""
    names = names or _owner_columns(columns.keys, role, context)
    keys = [columns.keys[k] for k in other_numbers(columns, names, context)]
    roles = {role_for(key, [OWNER[role]], context) or words.role_of(key) for key in keys}
    return roles.isdisjoint({None, "rate", "cycle"})


def has_only_prices(sheet: Sheet, context: Context) -> bool:
    """Whether a table of products says what they earn, and has no column for an assortment."""
    columns = header_with(
        sheet,
        lambda keys: any(context.find(keys, role, LIKELY) for role in ("price", "profit")),
        context,
    )
    if columns is None:
        return False
    numbers = other_numbers(columns, _owner_columns(columns.keys, "assortment", context), context)
    return all(role_for(columns.keys[k], ["product"], context) in USES for k in numbers)


def read_time_or_assortment(
    sheet: Sheet, role: Role, known: Collection[str], context: Context
) -> list[Field]:
    """The time or the assortment, and then its table's other columns.

    `known` are the rates' names.
    """
    columns, owner = _header(sheet, role, known, context), OWNER[role]
    name = name_column(columns, [owner], _may_name(columns, role, context), known, context)
    if (value := _number_column(columns, name, role, context)) is None:
        numbers = other_numbers(columns, {name}, context)
        table = Table(columns, {owner: name}, numbers, context, known)
        if not (found := across_periods(table.other_fields(), role)):
            raise ask_for_column(columns, role, numbers)
        field, others = found
    else:
        table = Table(columns, {owner: name}, [value], context, known)
        field = with_period_column(table.field(value, role), context)
        others = table.other_fields(value)
    field = with_orders(field, table, context)
    check_lines(field, owner, others, context)
    if "period" in field.down:
        periods = field.down["period"]
        others = [each._replace(down={**each.down, "period": periods}) for each in others]
    return [field, *others]


def _number_column(columns: Lines, name: int, role: Role, context: Context) -> int | None:
    """The column by its heading, or None if each period has one. A lone one needs no heading."""
    keys, origin = columns.keys, columns.sheet.origin
    spare = other_numbers(columns, {name}, context)
    spare = [k for k in spare if words.role_of(keys[k]) not in ("order", "period")]
    roles = {k: role_for(keys[k], [OWNER[role]], context) for k in spare}
    periods = [spare[k] for k in words.period_headings([columns.names[k] for k in spare], role)]
    if periods and context.asks_for_periods and not context.find_named(keys, role):
        return None
    shares = [k for k in spare if role == "time" and _is_a_share(columns, k)]
    is_outdone = role == "time" and any(roles[k] == role for k in spare if k not in shares)
    for rivals in (
        context.find_named(keys, role),
        [k for k in context.find_usual(keys, role) if not (is_outdone and k in shares)],
        [k for k in spare if roles[k] == role],
        [k for k in spare if roles[k] == "periods"],
    ):
        rivals = likeliest(columns, [k for k in rivals if k != name], role)
        if (column := one_column(columns, rivals, role)) is not None:
            return column
    if periods:
        return None
    if len(spare) > 1 and columns.label < 0:
        raise InputError(
            f"{origin}: there are several numbers for a {OWNER[role]}; write decimals with a "
            f"point, or add a header with the words {OWNER[role]} and {role}"
        )
    of_units = number_columns(columns, [k for k, key in enumerate(keys) if key == "units"])
    spare = [k for k in spare if keys[k]] or spare or of_units
    unknown = [k for k in spare if not (words.role_of(keys[k]) or roles.get(k))]
    if len(unknown) != 1:
        raise ask_for_column(columns, role, sorted({*spare, *of_units}))
    if heading := columns.names[unknown[0]]:
        context.notice(f"{origin}: {quoted(heading)} was taken for the {role}")
    return unknown[0]


def likeliest(columns: Lines, rivals: list[int], role: Role) -> list[int]:
    """Beside `Hours`, an `Availability` in percent is no time; beside `Qty`, `Order` is a code."""
    if role == "time":
        return [k for k in rivals if not _is_a_share(columns, k)] or rivals
    return [k for k in rivals if not words.is_second_best(columns.keys[k])] or rivals


def _is_a_share(columns: Lines, k: int) -> bool:
    sheet = columns.sheet.flipped
    return are_shares(columns.keys[k], sheet, np.arange(len(sheet.rows)), columns.rows[k])


def _owner_columns(keys: list[str], role: Role, context: Context) -> list[int]:
    """The headings for a table's names. Failing the usual words, a first `Job` or `Operation`."""
    first = next((k for k, key in enumerate(keys) if key and not words.is_note(key)), 0)
    is_weak = words.role_of(keys[first], POSSIBLE) == OWNER[role]
    is_weak |= role == "assortment" and words.is_a_job(keys[first])
    is_weak |= role == "time" and words.role_of(keys[first]) == "operation"
    return context.find(keys, OWNER[role]) or [first] * is_weak


def _header(sheet: Sheet, role: Role, known: Collection[str], context: Context) -> Lines:
    """The table's columns under their headings, which are blank if it has no header."""
    if columns := headed_for(sheet, role, context):
        return columns
    has_numbers = kinds.with_numbers(sheet.kind)
    # Periods down the first column head the table once it is flipped, without its titles.
    below_titles = (
        sheet.part(slice(max(int(has_numbers.argmax()) - 1, 0), None), slice(None))
        if has_numbers.any()
        else sheet
    )
    for side in (sheet, below_titles.flipped):
        if columns := _headed_by_periods(side, known, context):
            return columns
    if columns := headed_for(sheet.flipped, role, context):
        return columns
    is_number = sheet.kind >= kinds.ERROR
    if not is_number.any():
        raise InputError(
            f"{sheet.origin}: there are no numbers; the table needs the columns "
            f"{OWNER[role]} and {role}"
        )
    if is_number.any(axis=1).sum() == 1 and is_number.sum() > 1 and not is_number[0].any():
        sheet, is_number = sheet.flipped, is_number.T
    columns = header_with(sheet, lambda keys: context.find(keys, role), context)
    if columns and is_all_text(columns):
        return columns
    return header_over(sheet, int(is_number.any(axis=1).argmax()), [0], context)


def _headed_by_periods(sheet: Sheet, known: Collection[str], context: Context) -> Lines | None:
    """The columns under a row that has a period over each one of numbers. `W1` may be a name."""
    numbered = np.flatnonzero(kinds.with_numbers(sheet.kind))
    for row in range(min(numbered[0] + 1, len(sheet.rows) - 1, TOP)) if len(numbered) else ():
        keys = Lines.of(sheet.flipped, number_columns_of(sheet, row)[:TOP], row).keys
        keys = [key for key in keys if key and not words.corner_roles(key)]
        if row == numbered[0]:  # years or numbered periods, unless it is the first record
            corner = fold(sheet.text(row, 0))
            is_headed = words.role_of(corner, POSSIBLE) and corner not in known
            are_periods = bool(is_headed and words.period_headings(keys, "time"))
        else:
            are_periods = lists_periods(keys)
        if are_periods and not any(key in known for key in keys):
            return headings(sheet, row, context)
    return None


def _may_name(columns: Lines, role: Role, context: Context) -> list[int]:
    """The columns that are headed for the names, or hold text."""
    body = columns.sheet.kind[:, columns.label + 1 :][:, :200]
    of_text = np.flatnonzero((body == kinds.TEXT).sum(axis=1) > (body >= kinds.NUMBER).sum(axis=1))
    rivals = [*_owner_columns(columns.keys, role, context), *of_text[:20].tolist()] or [0]
    loose = [
        k for k, key in enumerate(columns.keys[:20]) if words.role_of(key, POSSIBLE) == OWNER[role]
    ]
    return [*dict.fromkeys(rivals + loose)]
