"""A list with a machine, a product and a number in each row."""

from collections.abc import Collection
from itertools import permutations

import numpy as np

from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.header import DEEPEST, TOP, headers_with, is_all_text
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.name_columns import name_column
from bronfeld_cli.reading.guessing.layouts.one_number import likeliest
from bronfeld_cli.reading.guessing.layouts.operations import operation_column
from bronfeld_cli.reading.guessing.layouts.orders import with_orders
from bronfeld_cli.reading.guessing.layouts.outlines import (
    with_first_names_repeated,
    with_products_listed,
)
from bronfeld_cli.reading.guessing.layouts.periods import with_period_column
from bronfeld_cli.reading.guessing.layouts.records import (
    Table,
    ask_for_column,
    number_columns,
    one_column,
    other_numbers,
)
from bronfeld_cli.reading.guessing.layouts.repeats import depends_on
from bronfeld_cli.reading.guessing.layouts.wide_lists import (
    numbered_machines,
    with_alternates_listed,
    with_cells_listed,
    with_numbered_listed,
)
from bronfeld_cli.reading.guessing.roles import OWNER, USES
from bronfeld_cli.reading.guessing.words import (
    LIKELY,
    REMOTE,
    Role,
)


def read_list(
    columns: Lines, elsewhere: Collection[Role], known: Collection[str], context: Context
) -> list[Field]:
    """The rates of a list, and then its other columns.

    Of the time and the assortment, those `elsewhere` have tables of their own.
    """
    at = name_columns(columns, context, known)
    rate = _rate_column(columns, at, "time" in elsewhere, context)
    columns = with_first_names_repeated(columns, at, context)
    columns = with_alternates_listed(columns, at["machine"], at["product"], rate, context)
    table = pair_table(columns, at, rate, context)
    fields, used = [table.field(rate, "rate")], [rate]
    for role in [role for role in OWNER if role not in elsewhere]:
        rivals = context.find(columns.keys, role)
        rivals = rivals or context.find_usual(columns.keys, "max_time") * (role == "time")
        rivals = number_columns(columns, [k for k in rivals if k != rate])
        if (column := one_column(columns, likeliest(columns, rivals, role), role)) is not None:
            field = with_period_column(table.field(column, role), context)
            if role == "assortment":
                field = with_orders(field, table, context)
            fields, used = [*fields, field], [*used, column]
    return with_cells_listed(fields + table.other_fields(*used), known)


def pair_table(
    columns: Lines, at: dict[Role, int], value: int, context: Context, known: Collection[str] = ()
) -> Table:
    """The records of a list, with their operations if a column has them."""
    rows = np.flatnonzero(columns.sheet.kind[value, columns.label + 1 :] >= kinds.ERROR)
    rows += columns.label + 1
    operation = operation_column(columns, rows, at["machine"], at["product"], context)
    if operation is not None:
        at = {**at, "operation": operation}
    table = Table(columns, at, [value], context, known)
    for owner in OWNER.values():
        table.names[owner].lines.check_names(owner, context)
    return table


def list_columns(sheet: Sheet, context: Context) -> Lines | None:
    """The columns under their headings, if the sheet holds a list of pairs."""

    def has_names(keys: list[str]) -> bool:
        return bool(context.find(keys, "product") or _rivals(keys, context))

    for header in headers_with(sheet, has_names, context):
        keys = header.keys
        is_sure = all(context.find(keys, owner) for owner in OWNER.values())
        products = context.find(keys, "product")
        if products and not is_sure and numbered_machines(header):
            return with_numbered_listed(header, products[0], context)
        columns = with_products_listed(header, context)
        if is_sure:
            has_rates = any(context.find(keys, role) for role in ("rate", "cycle"))
            if has_rates or not (_is_a_grid(columns, context) or _is_an_order_book(keys, context)):
                return columns
        elif (
            _rivals(keys, context) and is_all_text(header) and _is_a_list_of_work(columns, context)
        ):
            return columns
    return None


def name_columns(columns: Lines, context: Context, known: Collection[str] = ()) -> dict[Role, int]:
    """The machines' column and the products' column. `known` are other tables' names."""
    return {
        owner: name_column(columns, [owner], rivals, known, context)
        for owner, rivals in _rivals(columns.keys, context).items()
    }


def _rivals(keys: list[str], context: Context) -> dict[Role, list[int]]:
    """The columns that may name the machines and the products, if there are both.

    Failing the usual words, `Worker` or `Job` will do, and operations can stand for one side.
    """
    found = {owner: context.find(keys, owner) for owner in OWNER.values()}
    spare = context.find(keys, "operation")
    for owner in [owner for owner, rivals in found.items() if not rivals]:
        weak = context.find(keys[:TOP], owner, REMOTE)
        orders = [k for k, key in enumerate(keys[:TOP]) if words.is_a_job(key)]
        found[owner] = weak or [
            k for k in orders if owner == "product" and context.is_free(keys[k])
        ]
        if not found[owner]:
            found[owner], spare = spare, []
    return found if all(found.values()) else {}


def _is_a_list_of_work(columns: Lines, context: Context) -> bool:
    """Without the usual words for the names, a list shows itself by its column of work."""
    at = name_columns(columns, context)
    rest = other_numbers(columns, at.values(), context)
    roles = [
        context.named_role(columns.keys[k]) or words.role_of_numbers(columns.keys[k]) for k in rest
    ]
    body = columns.sheet.kind[:, columns.label + 1 :]
    has_names = all(
        2 * np.count_nonzero(body[k]) > len(body[k]) or k == min(at.values()) for k in at.values()
    )
    if not has_names or at["machine"] == at["product"]:
        return False
    has_one = sum(words.role_of(columns.keys[k]) in ("rate", "cycle") for k in rest) == 1
    is_routing = any(k not in at.values() for k in context.find(columns.keys, "operation"))
    if not all(kinds.TEXT in body[k] or words.role_of(columns.keys[k]) for k in at.values()):
        # `Material` over numbers may be a product of a grid, whose names do not repeat.
        return has_one and all(_repeats(columns, k) for k in at.values())
    works = roles.count("rate") + roles.count("cycle")
    unused = [role for role in roles if role not in (*USES, "assortment")]
    return (
        works == 1
        or is_routing
        or has_one
        or unused in (["time"], ["allocation"])
        or (unused == [None] and all(_repeats(columns, k) for k in at.values()))
        or context.has_named("rate")
    )


def _repeats(columns: Lines, column: int) -> bool:
    rows = np.arange(columns.label + 1, len(columns.sheet.columns))
    return len(Names.of(columns.sheet.flipped, rows, column).lines.rows) < len(rows)


def _is_a_grid(columns: Lines, context: Context) -> bool:
    """In a grid, `Product` heads a row of names, or is itself a name with numbers under it."""
    sheet, body = columns.sheet.flipped, columns.label + 1
    for label, other in permutations(name_columns(columns, context).values()):
        is_text = sheet.kind[body:, other] == kinds.TEXT
        if not len(is_text) or is_text[DEEPEST:].any():
            continue
        if is_text.any():
            labels = sheet.flipped.row_texts(label, body + np.flatnonzero(is_text))
            if not is_text[-1] and {*labels} <= {"", columns.names[label]}:
                return True
            continue
        keys = Lines.of(sheet, np.arange(body, len(sheet.rows))[-200:], label).keys
        if context.find(keys, "assortment") or context.find(keys, "time"):
            return True
    return False


def _is_an_order_book(keys: list[str], context: Context) -> bool:
    """After an order's number, and with no work in the row, `Line` only numbers its lines."""
    roles = [context.role_of(key, LIKELY) for key in keys]
    if "assortment" not in roles or {"rate", "cycle", "time"} & {*roles}:
        return False
    return all(
        k and words.names_orders(keys[k - 1]) and words.mentions(keys[k], "line")
        for k in context.find(keys, "machine")
    )


def _varies(columns: Lines, column: int, owner: int) -> bool:
    """Whether the column has different numbers for one name."""
    sheet = columns.sheet.flipped
    rows = np.flatnonzero(sheet.kind[:, column] >= kinds.NUMBER)
    return not depends_on(sheet.value[rows, column], Names.of(sheet, rows, owner).code)


def _has_unit_of_time(columns: Lines, column: int) -> bool:
    """Whether this is a column of units, and its first is a time."""
    if column >= len(columns.keys) or words.role_of(columns.keys[column]) != "unit":
        return False
    measure = words.measure_of(f"({fold(columns.sheet.text(column, columns.label + 1))})")
    return bool(measure.time or measure.per_time)


def _rate_column(columns: Lines, at: dict[Role, int], has_time: bool, context: Context) -> int:
    """The column headed for the rates or, failing that, the only one that can hold them.

    When the machines' time is given elsewhere, a time in the list is that of one piece.
    """
    keys = columns.keys
    roles: tuple[Role, ...] = ("cycle", "rate") if context.cycle_times else ("rate", "cycle")
    spare = other_numbers(columns, at.values(), context)
    spare = [k for k in spare if words.role_of(keys[k]) not in ("operation", "order")]
    spare = [k for k in spare if not words.is_alternate(keys[k])]
    likely = {k: words.role_of_numbers(keys[k]) for k in spare if not context.named_role(keys[k])}
    times = [
        k
        for k in likely
        if likely[k] in ("time", "allocation") and not words.is_available_time(keys[k])
    ]
    times += [k for k in likely if likely[k] in (None, "min") and words.measure_of(keys[k]).time]
    is_time_apart = has_time or any(
        words.is_available_time(keys[k]) for k in likely if likely[k] == "time"
    )
    if len(times) > 1 and not is_time_apart:  # of two times, a machine's own is the same throughout
        varying = [k for k in times if _varies(columns, k, at["machine"])]
        times, is_time_apart = varying, len(varying) == 1
    for found in (
        context.find_named(keys, "rate"),
        *(context.find(keys, role) for role in roles),
        [k for k in likely if likely[k] in roles],
        [k for k in likely if likely[k] is None and _has_unit_of_time(columns, k + 1)],
        times if is_time_apart or (context.cycle_times and len(spare) == 1) else [],
    ):
        of_machines = [k for k in found if not words.mentions(keys[k], "labor labour man")]
        if (column := one_column(columns, of_machines or found, "rate")) is not None:
            return column
    unknown = [k for k in likely if words.role_of(keys[k]) is None and likely[k] not in USES]
    if len(unknown) != 1:
        raise ask_for_column(columns, "rate", spare)
    context.notice(
        f"{columns.sheet.origin}: {columns.describe(unknown[0])} was taken for the rates"
    )
    return unknown[0]
