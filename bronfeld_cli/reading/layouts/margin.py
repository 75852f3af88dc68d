"""The tables `machine,time` and `product,assortment`, down the sheet or across it."""

from collections.abc import Collection

import numpy as np

from bronfeld_cli.arrays import Flags
from bronfeld_cli.errors import InputError
from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import Context, flag_for, listed, quoted
from bronfeld_cli.reading.layouts.fields import Field
from bronfeld_cli.reading.layouts.header import TOP, headings, no_headings, top_rows
from bronfeld_cli.reading.layouts.lines import Lines, Names
from bronfeld_cli.reading.layouts.records import (
    Table,
    ask_for_column,
    number_columns,
    one_column,
    other_numbers,
)
from bronfeld_cli.reading.roles import OWNER, role_for
from bronfeld_cli.reading.words import Role

_LINE = (["line"], ["item"], ["pos"], ["position"], ["строка"], ["позиция"])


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


def lists_periods(keys: list[str]) -> bool:
    """Whether the lines are months or weeks, and not machines or products."""
    named = [key for key in keys[:TOP] if not words.is_total(key)]
    return bool(named) and all(map(words.is_period, named))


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
    period = _period_column(columns, role, context)
    value = _number_column(columns, name, role, context)
    table = Table(columns, {owner: name}, [value], context, known)
    field, others = table.field(value, role), table.other_fields(value)
    field = with_orders(field, table, context)
    if period is not None and "order" not in field.down:
        keep = _one_period(field, period, role, context)
        field, *others = (each.only(keep) for each in (field, *others))
    lines = field.down[owner].lines
    if len(lines.rows) < len(field.rows) and "order" not in field.down:
        lines = Lines.of(field.sheet, field.rows, name)
    lines.check_names(owner, context, _order_advice(table, others) if role != "time" else "")
    return [field, *others]


def with_orders(field: Field, table: Table, context: Context) -> Field:
    """The margin with what tells its lines apart: an order's number, a date and the like."""
    columns, sheet = table.columns, table.sheet
    dated = np.flatnonzero((sheet.kind[field.rows[:TOP]] == kinds.DATE).all(axis=0)).tolist()
    dated = [k for k in dated if words.role_of(columns.keys[k]) != "period"]
    numbered = [k for k, key in enumerate(columns.keys) if key in ("order", "заказ")]
    telling = {
        *context.find_named(columns.keys, "order"),
        *context.find_usual(columns.keys, "order"),
        *dated,
        *numbered,
    }
    telling -= {*table.at.values(), *field.columns.tolist()}
    if field.role == "time":  # a calendar has a line for each day, or each shift of a day
        shifts = [k for k, key in enumerate(columns.keys) if key in ("shift", "смена")]
        telling = {*dated, *shifts * bool(dated)}
    if not telling or not len(field.rows):
        return field
    is_list = len(table.at) > 1
    if is_list and not _has_order_lines(field):
        return field
    if not is_list:  # in an order book, `Line` and `Item` number an order's lines
        telling |= {
            k for k, key in enumerate(columns.keys) if words.bare_form(key).split()[:1] in _LINE
        }
    names = [Names.of(sheet, field.rows, k) for k in sorted(telling)]
    _, code = np.unique([each.code for each in names], axis=1, return_inverse=True)
    if not is_list and context.find_named(columns.keys, "order"):
        code = np.arange(len(field.rows))
    return field._replace(down={**field.down, "order": Names(names[0].lines, code.ravel())})


def _has_order_lines(field: Field) -> bool:
    """Whether a list of rates repeats its pairs, or gives a product different amounts."""
    pairs = zip(
        *(names.code.tolist() for role, names in field.down.items() if role != "unit"), strict=True
    )
    value = field.sheet.value[field.rows, field.columns[0]]
    product = field.down["product"].code[value > 0].tolist()
    amounts = {*zip(product, value[value > 0].tolist(), strict=True)}
    return len({*pairs}) < len(field.rows) or len(amounts) > len({*product})


def _order_advice(table: Table, others: list[Field]) -> str:
    """The way to have a product's lines added up, if some column differs on all of them."""
    for field in others:
        own = Names.of(table.sheet, field.rows, field.columns[0]).code
        pairs = np.unique([own, field.down["product"].code], axis=1)
        if field.heading and pairs.shape[1] == len(own) and not words.likely_role(field.key):
            return f", or add its lines up with {flag_for('order', field.heading)}"
    return ""


def _period_column(columns: Lines, role: Role, context: Context) -> int | None:
    """The column that says of which month each row is. A flag may name one of its cells."""
    column = next(iter(context.find_usual(columns.keys, "period")), None)
    if column is not None and context.has_named(role):
        body = np.arange(columns.label + 1, len(columns.sheet.columns))
        context.find_named(Names.of(columns.sheet.flipped, body, column).lines.keys, role)
    return column


def _one_period(field: Field, column: int, role: Role, context: Context) -> Flags:
    """The rows of the period that a flag picks. With one row for each name, there is no choice."""
    periods = Names.of(field.sheet, field.rows, column)
    names = periods.lines.names
    if picked := context.find_named(periods.lines.keys, role):
        others = [name for k, name in enumerate(names) if k != picked[0]]
        if others:
            context.not_used(f"the {role} for {listed(others, quoted, 24)}")
        return periods.among(picked[:1])
    if len(names) > 1 and len(field.down[OWNER[role]].lines.rows) < len(field.rows):
        raise InputError(
            f"{field.sheet.origin}: the {role} is given for {listed(names, quoted, 24)}; "
            f"pick one, as with {flag_for(role, names[0])}"
        )
    return np.ones(len(field.rows), dtype=bool)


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
    return max(candidates, key=lambda k: sum(key in known for key in Lines.of(sheet, rows, k).keys))
