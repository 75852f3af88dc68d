"""A table with several lines for one name: an order book, a calendar, a forecast by month."""

from collections.abc import Sequence

import numpy as np

from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.periods import date_columns
from bronfeld_cli.reading.guessing.layouts.records import Table
from bronfeld_cli.reading.guessing.layouts.repeats import Repeats, count_keys, depends_on, joint_key
from bronfeld_cli.reading.guessing.words import LIKELY, Role

_OF_SETS = (
    "assortment mix set kit ratio proportion share % ассортимент ассортиментное комплект "
    "комплектность соотношение"
)
_HIGHEST_RANK = 99
_LINE = (["line"], ["item"], ["pos"], ["position"], ["строка"], ["позиция"])


def with_orders(field: Field, table: Table, context: Context) -> Field:
    """The field with what tells its lines apart: an order's number, a date and the like."""
    columns, sheet = table.columns, table.sheet
    dated = date_columns(field, context)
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
    if is_list and not (
        context.wants("order")
        or _has_order_lines(field)
        or _repeats_orders(field, sorted(telling - {*dated}), context)
    ):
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
    key = joint_key(*(each.code for each in names))
    return Names(names[0].lines, np.unique(key, return_inverse=True)[1])


def _has_order_lines(field: Field) -> bool:
    """Whether a list of rates repeats its pairs, or gives a product different amounts."""
    pairs = Repeats.of(*(names.code for role, names in field.down.items() if role != "unit"))
    value = field.sheet.value[field.rows, field.columns[0]]
    product = field.down["product"].code[value > 0]
    return len(pairs.later) > 0 or not depends_on(value[value > 0], product)


def _repeats_orders(field: Field, columns: list[int], context: Context) -> bool:
    """Whether one product's equal amounts are of different orders. `1, 2, 3` only ranks rows."""
    sheet, rows = field.sheet, field.rows
    columns = [k for k in columns if not (sheet.value[rows, k] <= _HIGHEST_RANK).all()]
    if not columns or field.header is None:
        return False
    work = [field.down[role].code for role in ("product", "operation") if role in field.down]
    if depends_on(order_names(sheet, rows, columns).code, *work):
        return False
    heading = field.header.names[columns[0]]
    context.check(
        f"Equal amounts under {field.called} were added up as different orders (if so, give "
        f"{flag_for('order', heading)}; if they repeat one amount, --ignore {quoted(heading)})."
    )
    return True


def is_order_book(field: Field) -> bool:
    """Whether an assortment gives the amounts that are wanted, and not only their proportions."""
    if field.line_keys or words.mentions(" ".join((field.key, *field.titles)), "order заказ"):
        return True
    texts = (field.key, *field.titles) if words.is_plain(field.key) else (field.key,)
    text = " ".join(texts)
    return not words.mentions(text, _OF_SETS) and any(
        words.role_of(each, LIKELY) == "assortment" for each in texts
    )


def check_lines(field: Field, owner: Role, others: list[Field], context: Context) -> None:
    """A name stands once in its table, or once for each order or day."""
    lines, code = field.down[owner]
    repeats = Repeats.of(
        code, *(field.down[role].code for role in field.line_keys if role in field.down)
    )
    advice = ""
    if len(repeats.later):
        again = np.append(repeats.earlier[0], repeats.later[repeats.earlier == repeats.earlier[0]])
        rows = field.rows[again] if field.line_keys else field.rows
        lines = Lines.of(field.sheet, rows, lines.label)
        advice = _order_advice(field, others) if owner == "product" else ""
    lines.check_names(owner, context, advice)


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
            if other.heading and not words.role_of_numbers(other.key)
            if count_keys(own, field.down["product"].code) == len(own)
        ]
    return f", or add its lines up with {flag_for('order', headings[0])}" if headings else ""
