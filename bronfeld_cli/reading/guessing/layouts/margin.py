"""The tables `machine,time` and `product,assortment`, down the sheet or across it."""

from collections.abc import Collection

import numpy as np

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.header import TOP, headings, no_headings, top_rows
from bronfeld_cli.reading.guessing.layouts.lines import Lines
from bronfeld_cli.reading.guessing.layouts.orders import (
    check_lines,
    lists_periods,
    one_period,
    period_column,
    with_orders,
)
from bronfeld_cli.reading.guessing.layouts.records import (
    Table,
    ask_for_column,
    number_columns,
    one_column,
    other_numbers,
)
from bronfeld_cli.reading.guessing.roles import OWNER, role_for
from bronfeld_cli.reading.guessing.words import Role


def is_margin_table(sheet: Sheet, role: Role, context: Context) -> bool:
    """Whether the sheet's headings say that it is this table, and not a table of rates."""
    columns = _headed(sheet, role, context) or _headed(sheet.flipped, role, context)
    if columns is None or all(context.find(columns.keys, owner) for owner in OWNER.values()):
        return False
    used = {*_owner_columns(columns.keys, role, context)}
    roles = [
        role_for(columns.keys[k], [OWNER[role]], context) or words.role_of(columns.keys[k])
        for k in other_numbers(columns, used, context)
    ]
    return not {None, "rate", "cycle"} & {*roles}


def name_heading(sheet: Sheet, role: Role, context: Context) -> str:
    """The unknown heading over the names, in a table that has nothing but this margin's numbers."""
    for row, keys in top_rows(sheet):
        if keys[0] and not words.role_of(keys[0]) and context.find(keys, role):
            columns = headings(sheet, row, context)
            rest = other_numbers(columns, {0}, context)
            roles = [role_for(columns.keys[k], [OWNER[role]], context) for k in rest]
            return keys[0] if {None, "rate", "cycle"}.isdisjoint(roles) else ""
    return ""


def has_headings(sheet: Sheet, role: Role, context: Context) -> bool:
    """Whether the sheet has this table's two columns, whatever else it has."""
    return _headed(sheet, role, context) is not None


def read_margins(sheet: Sheet, role: Role, known: Collection[str], context: Context) -> list[Field]:
    """The time or the assortment, and then its table's other columns.

    `known` are the rates' names.
    """
    columns, owner = _find_columns(sheet, role, context), OWNER[role]
    name = _name_column(columns, role, known, context)
    period = period_column(columns, role, context)
    value = _number_column(columns, name, role, context)
    table = Table(columns, {owner: name}, [value], context, known)
    field, others = table.field(value, role), table.other_fields(value)
    field = with_orders(field, table, context)
    if period is not None and "order" not in field.down:
        keep = one_period(field, period, role, context)
        field, *others = (each.only(keep) for each in (field, *others))
    check_lines(field, owner, others, context)
    is_added = "order" in field.down
    return [field, *(each for each in others if not (is_added and words.names_orders(each.key)))]


def _number_column(columns: Lines, name: int, role: Role, context: Context) -> int:
    """The column by its heading. The only column of numbers needs no known heading."""
    keys, origin = columns.keys, columns.sheet.origin
    spare = other_numbers(columns, {name}, context)
    spare = [k for k in spare if words.role_of(keys[k]) not in ("order", "period")]
    roles = {k: role_for(keys[k], [OWNER[role]], context) for k in spare}
    for rivals in (
        context.find_named(keys, role),
        context.find_usual(keys, role),
        [k for k in spare if roles[k] == role],
        [k for k in spare if roles[k] == "periods"],
    ):
        rivals = likeliest(columns, [k for k in rivals if k != name], role)
        if (column := one_column(columns, rivals, role)) is not None:
            return column
    if len(spare) > 1 and columns.label < 0:
        raise InputError(
            f"{origin}: there are several numbers for a {OWNER[role]}; write decimals with a "
            f"point, or add a header with the words {OWNER[role]} and {role}"
        )
    spare = (
        [k for k in spare if keys[k]]
        or spare
        or number_columns(columns, [k for k, key in enumerate(keys) if key == "units"])
    )
    unknown = [k for k in spare if not (words.role_of(keys[k]) or roles.get(k))]
    if len(unknown) != 1:
        raise ask_for_column(columns, role, spare)
    if heading := columns.names[unknown[0]]:
        context.notice(f"{origin}: {quoted(heading)} was taken for the {role}")
    return unknown[0]


def likeliest(columns: Lines, rivals: list[int], role: Role) -> list[int]:
    """Beside `Hours`, an `Availability` in percent is no time; beside `Qty`, `Order` is a code."""
    if role == "time":
        return [
            k for k in rivals if kinds.PERCENT not in columns.sheet.kind[columns.rows[k]]
        ] or rivals
    return [k for k in rivals if not words.is_second_best(columns.keys[k])] or rivals


def _owner_columns(keys: list[str], role: Role, context: Context) -> list[int]:
    """The headings for a table's names. Failing the usual words, a first `Job` or `Operation`."""
    first = next((k for k, key in enumerate(keys) if key and not words.is_note(key)), 0)
    is_weak = words.weak_role(keys[first]) == OWNER[role]
    is_weak |= role == "time" and words.role_of(keys[first]) == "operation"
    return context.find(keys, OWNER[role]) or [first] * is_weak


def _find_columns(sheet: Sheet, role: Role, context: Context) -> Lines:
    """The table's columns under their headings, which are blank if it has no header."""
    if columns := _headed(sheet, role, context) or _headed(sheet.flipped, role, context):
        return columns
    is_number = sheet.kind >= kinds.ERROR
    numbered = np.flatnonzero(is_number.any(axis=1))[:TOP]
    if len(numbered) and numbered[0] and lists_periods(Lines.of(sheet, numbered, 0).keys):
        return headings(sheet.part(slice(numbered[0] - 1, None), slice(None)).flipped, 0, context)
    if not is_number.any():
        raise InputError(
            f"{sheet.origin}: there are no numbers; the table needs the columns "
            f"{OWNER[role]} and {role}"
        )
    if is_number.any(axis=1).sum() == 1 and is_number.sum() > 1 and not is_number[0].any():
        sheet, is_number = sheet.flipped, is_number.T
    for row, keys in top_rows(sheet):
        if context.find(keys, role) and not is_number[row].any():
            return headings(sheet, row, context)
    # The header is the last full row before the numbers; a row of units has no first cell.
    first = int(is_number.any(axis=1).argmax())
    titles = [
        row for row in range(min(first, TOP)) if sheet.kind[row, 0] and sheet.kind[row, 1:].any()
    ]
    if titles and (first - titles[-1] > 1 or not _is_mistyped(sheet, titles[-1])):
        return headings(sheet, titles[-1], context)
    return no_headings(sheet)


def _is_mistyped(sheet: Sheet, row: int) -> bool:
    """Whether a row of text is a record with a dash or a bad number, and not a header."""
    return (
        any(text[:1].isdigit() for text in sheet.row_texts(row)[1:])
        or kinds.DASH in sheet.kind[row]
    )


def _headed(sheet: Sheet, role: Role, context: Context) -> Lines | None:
    """The columns under a header that has the words for both the names and the numbers."""
    for row, keys in top_rows(sheet):
        if _owner_columns(keys, role, context) and context.find(keys, role):
            return headings(sheet, row, context)
    return None


def _name_column(columns: Lines, role: Role, known: Collection[str], context: Context) -> int:
    """The column headed for the names or, of several, the one that has the rates' names."""
    sheet = columns.sheet.flipped
    rows = np.arange(columns.label + 1, len(sheet.rows))[:200]
    kind = sheet.kind[rows]
    of_text = np.flatnonzero((kind == kinds.TEXT).sum(axis=0) > (kind >= kinds.NUMBER).sum(axis=0))
    if named := context.find_named(columns.keys, OWNER[role]):
        return named[0]
    candidates = [*_owner_columns(columns.keys, role, context), *of_text[:20].tolist()] or [0]
    candidates += [
        k for k, key in enumerate(columns.keys[:20]) if words.weak_role(key) == OWNER[role]
    ]
    return max(candidates, key=lambda k: sum(key in known for key in Lines.of(sheet, rows, k).keys))
