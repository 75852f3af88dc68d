"""An order book with the machines' rates beside each of its lines."""

from collections.abc import Collection

import numpy as np

from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import block
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.axis import Axis
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.header import TOP
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.repeats import Repeats
from bronfeld_cli.reading.guessing.words import Role


def order_lines(
    machines: Axis, products: Lines, known: Collection[str], context: Context
) -> list[int]:
    """The lines among the machines that tell apart the order lines of a repeated product."""
    lines, names = machines.lines, [key for key in products.keys if key]
    if products.operation is not None or len({*names}) == len(names):
        return []
    kind = block(lines.sheet.kind, lines.rows[:TOP], products.rows[:TOP])
    found = {*context.find_named(lines.keys, "order")} | {
        k
        for k, key in enumerate(lines.keys[:TOP])
        if words.names_orders(key) or kinds.DATE in kind[k]
        if context.is_free(key) and key not in known
    }
    return [
        row
        for row in lines.rows[sorted(found)].tolist()
        if machines.entry is None or lines.sheet.kind[row, machines.entry] < kinds.NUMBER
    ]


def once_for_each_product(rates: Field, context: Context) -> Field:
    """The rates of each product's first line. Its other lines repeat them, or are blank."""
    sheet, (products, code) = rates.sheet, rates.across["product"]
    first = Repeats.of(code).first
    value = np.nan_to_num(block(sheet.value, rates.rows, rates.columns))
    is_filled = block(sheet.kind, rates.rows, rates.columns).any(axis=0)
    differs = value != value[:, first[code]]
    orders = rates.across["order"].lines
    heading = orders.sheet.text(max(int(rates.columns.min()) - 1, 0), orders.label)

    def describe(k: int) -> str:
        row, own = rates.rows[differs[:, k].argmax()], code[k]
        return (
            f"{sheet.place(row, rates.columns[k])}: the rate for {quoted(products.names[own])} "
            f"differs from that in cell {sheet.address(row, rates.columns[first[own]])}; make "
            f"them the same or, if each order is a job of its own, give "
            f"{flag_for('product', heading)}"
        )

    context.faults(np.flatnonzero(differs.any(axis=0) & is_filled), describe)
    across: dict[Role, Names] = {
        role: names._replace(code=names.code[first])
        for role, names in rates.across.items()
        if role != "order"
    }
    return rates._replace(columns=rates.columns[first], across=across)
