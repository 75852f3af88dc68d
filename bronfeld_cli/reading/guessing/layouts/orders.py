"""A table with several lines for one name: an order book, a calendar, a forecast by month."""

from collections.abc import Sequence

import numpy as np

from bronfeld_cli.model.arrays import Flags, Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.cells.text import word_set
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.header import TOP
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.records import Table
from bronfeld_cli.reading.guessing.roles import OWNER
from bronfeld_cli.reading.guessing.words import Role

_LINE = (["line"], ["item"], ["pos"], ["position"], ["строка"], ["позиция"])

_VOID = word_set("cancelled canceled closed shipped delivered отменен закрыт отгружен")


def with_orders(field: Field, table: Table, context: Context) -> Field:
    """The margin with what tells its lines apart: an order's number, a date and the like."""
    columns, sheet = table.columns, table.sheet
    dated = np.flatnonzero((sheet.kind[field.rows[:TOP]] == kinds.DATE).all(axis=0)).tolist()
    dated = [k for k in dated if words.role_of(columns.keys[k]) != "period"]
    numbered = [
        k for k, key in enumerate(columns.keys) if words.names_orders(key) and context.is_free(key)
    ]
    telling = {
        *context.find_named(columns.keys, "order"),
        *dated,
        *numbered,
    }
    telling -= {*table.at.values(), *field.columns.tolist()}
    if field.role == "time":  # a calendar has a line for each day, or each shift of a day
        shifts = [k for k, key in enumerate(columns.keys) if key in ("shift", "смена")]
        telling = {*dated, *shifts * bool(dated)}
        if len(table.names["machine"].lines.rows) < len(field.rows):  # a group has one a machine
            telling |= {*context.find_usual(columns.keys, "machine")} - {*table.at.values()}
    if not telling or not len(field.rows):
        return field
    is_list = len(table.at) > 1
    if is_list and not _has_order_lines(field):
        return field
    if not is_list:  # in an order book, `Line` and `Item` number an order's lines
        telling |= {
            k for k, key in enumerate(columns.keys) if words.bare_form(key).split()[:1] in _LINE
        }
    orders = order_names(sheet, field.rows, sorted(telling))
    if not is_list and context.find_named(columns.keys, "order"):
        orders = orders._replace(code=np.arange(len(field.rows)))
    return field._replace(down={**field.down, "order": orders})


def order_names(sheet: Sheet, rows: Ints, columns: Sequence[int]) -> Names:
    """The orders, by all these columns together. They go by their names in the first."""
    names = [Names.of(sheet, rows, k) for k in columns]
    _, code = np.unique([each.code for each in names], axis=1, return_inverse=True)
    return Names(names[0].lines, code.ravel())


def _has_order_lines(field: Field) -> bool:
    """Whether a list of rates repeats its pairs, or gives a product different amounts."""
    pairs = zip(
        *(names.code.tolist() for role, names in field.down.items() if role != "unit"), strict=True
    )
    value = field.sheet.value[field.rows, field.columns[0]]
    product = field.down["product"].code[value > 0].tolist()
    amounts = {*zip(product, value[value > 0].tolist(), strict=True)}
    return len({*pairs}) < len(field.rows) or len(amounts) > len({*product})


def check_lines(field: Field, owner: Role, others: list[Field], context: Context) -> None:
    """A name stands once in its table, or once for each order or day."""
    lines, code = field.down[owner]
    key = code.astype(np.int64) * len(code) + (
        field.down["order"].code if "order" in field.down else 0
    )
    _, first, group = np.unique(key, return_index=True, return_inverse=True)
    advice = ""
    if len(first) < len(key):
        again = int(np.flatnonzero(first[group] != np.arange(len(key)))[0])
        rows = field.rows[group == group[again]] if "order" in field.down else field.rows
        lines = Lines.of(field.sheet, rows, lines.label)
        advice = _order_advice(field, others) if owner == "product" else ""
    lines.check_names(owner, context, advice)
    for other in others if "order" in field.down else []:
        if void := sorted(_VOID.intersection(other.texts())):
            context.say(f"Lines marked {quoted(void[0])} under {other.called} were counted too.")


def _order_advice(field: Field, others: list[Field]) -> str:
    """The way to have a product's lines added up: by its orders, or by what differs on them all."""
    if "order" in field.down:
        column = field.down["order"].lines.label
        headings = [other.heading for other in others if other.columns[0] == column]
    else:
        headings = [
            other.heading
            for other in others
            for own in [Names.of(other.sheet, other.rows, other.columns[0]).code]
            if other.heading and not words.likely_role(other.key)
            if len({*zip(own.tolist(), field.down["product"].code.tolist(), strict=True)})
            == len(own)
        ]
    return f", or add its lines up with {flag_for('order', headings[0])}" if headings else ""


def period_column(columns: Lines, role: Role, context: Context) -> int | None:
    """The column that says of which month each row is. A flag may name one of its cells."""
    column = next(iter(context.find_usual(columns.keys, "period")), None)
    if column is not None and context.has_named(role):
        body = np.arange(columns.label + 1, len(columns.sheet.columns))
        context.find_named(Names.of(columns.sheet.flipped, body, column).lines.keys, role)
    return column


def one_period(field: Field, column: int, role: Role, context: Context) -> Flags:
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


def lists_periods(keys: list[str]) -> bool:
    """Whether the lines are months or weeks, and not machines or products."""
    named = [key for key in keys[:TOP] if not words.is_total(key)]
    return bool(named) and all(map(words.is_period, named))
