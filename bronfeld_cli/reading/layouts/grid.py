"""Rates as a grid, with or without a line for the time and a line for the assortment."""

from collections.abc import Collection

import numpy as np

from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import block
from bronfeld_cli.reading.context import Context, listed, quoted
from bronfeld_cli.reading.layouts.asides import (
    after_the_table,
    drop_named_asides,
    drop_sums,
    drop_text_lines,
)
from bronfeld_cli.reading.layouts.axis import Axis, split_axes
from bronfeld_cli.reading.layouts.frame import Frame
from bronfeld_cli.reading.layouts.numbers import decimal_mark, read_numbers
from bronfeld_cli.reading.layouts.tables import Lines, Margin, Margins, Pairs
from bronfeld_cli.reading.layouts.widths import check_long_lines, note_short_lines
from bronfeld_cli.reading.words import Role

# Folded names that another table vouches for.
Known = Collection[str]


def read_grid(
    frame: Frame, known_machines: Known, known_products: Known, context: Context
) -> Pairs:
    """The rates of a grid, and the margins that it holds."""
    frame.check({*known_machines, *known_products}, context)
    sides = orient(frame, known_machines, known_products, context)
    down, across = split_axes(*sides, (known_machines, known_products), context)
    machines = drop_named_asides(down.lines, down.entry, known_machines, context)
    products = drop_named_asides(across.lines, across.entry, known_products, context)
    vouched = known_machines
    if down.entry is None and not known_machines:
        vouched = _machines_without_time(machines, products, across.entry, context)
    products = drop_text_lines(products, machines, across.entry, known_products, context)
    machines = drop_text_lines(machines, products, down.entry, vouched, context)
    machines = drop_sums(machines, products, down.entry, known_machines, context)
    products = drop_sums(products, machines, across.entry, known_products, context)
    _note_stragglers(machines, across.entry, down.entry, known_machines, "machine", context)
    _note_stragglers(products, down.entry, across.entry, known_products, "product", context)
    return grid_pairs(
        frame, Axis(machines, down.margins), Axis(products, across.margins), "rate", context
    )


def orient(
    frame: Frame, known_machines: Known, known_products: Known, context: Context
) -> tuple[Lines, Lines]:
    """The machines and the products: by other tables' names, then keywords, then the corner."""

    def names(lines: Lines, role: Role) -> int:
        found = [k for k in context.find(lines.keys, role) if not words.may_be_total(lines.keys[k])]
        return bool(found) + 2 * bool(context.find_named(lines.keys, role))

    def evidence(machines: Lines, products: Lines, row_role: Role) -> tuple[int, int, bool]:
        sides = (machines, known_machines), (products, known_products)
        known = sum(sum(key in them for key in side.keys) for side, them in sides if them)
        margins = names(products, "time") + names(machines, "assortment")
        return known, margins, frame.row_role(context) == row_role

    upright = evidence(frame.rows, frame.columns, "machine")
    flipped = evidence(frame.columns, frame.rows, "product")
    if upright == flipped and any(upright):
        context.notice(
            f"{frame.sheet.origin}: the rows were taken for the machines; "
            "if they are the products, write 'product' in the corner cell"
        )
    return (frame.columns, frame.rows) if flipped > upright else (frame.rows, frame.columns)


def grid_pairs(frame: Frame, down: Axis, across: Axis, role: Role, context: Context) -> Pairs:
    """The positive numbers where the machines of `down` cross the products of `across`."""
    machines, products, sheet = down.lines, across.lines, down.lines.sheet
    _check_widths(frame, *((across, down) if sheet.transposed else (down, across)), context)
    machines.check_names("machine", context)
    products.check_names("product", context)
    rows = np.append(machines.rows, across.margin_columns)
    mark = decimal_mark(sheet, rows, np.append(products.rows, down.margin_columns), context)

    value = read_numbers(sheet, machines.rows, products.rows, role, mark, context)
    able = value > 0
    machine = np.arange(len(machines.rows), dtype=np.int32).repeat(able.sum(axis=1))
    product = np.broadcast_to(np.arange(len(products.rows), dtype=np.int32), able.shape)[able]
    return Pairs(
        machines,
        products,
        machine,
        product,
        value[able],
        lambda k: sheet.place(machines.rows[machine[k]], products.rows[product[k]]),
        _margins(down, mark, context) | _margins(across, mark, context),
        frame.titles(),
        is_list=False,
    )


def _margins(axis: Axis, mark: str, context: Context) -> Margins:
    return {
        role: Margin.read(axis.lines, line.rows[0], line.names[0], role, mark, context)
        for role, line in axis.margins.items()
    }


def _check_widths(frame: Frame, rows: Axis, columns: Axis, context: Context) -> None:
    every_row = np.append(rows.lines.rows, columns.margin_columns)
    every_column = np.append(columns.lines.rows, rows.margin_columns)
    check_long_lines(frame.sheet, frame.header, every_row, every_column, context)
    note_short_lines(frame.sheet, rows.lines.rows, columns.lines.rows, context)


def _note_stragglers(
    lines: Lines, last: int | None, entry: int | None, known: Known, what: str, context: Context
) -> None:
    """Point out the lines after the margin `last`, if a gap or a missing `entry` casts doubt."""
    if last is None or not len(lines.rows) or not lines.rows[0] < last < lines.rows[-1]:
        return
    after = np.flatnonzero(lines.rows > last)
    if entry is not None:
        positions = lines.sheet.rows[np.append(last, lines.rows[after])]
        after = after[np.logical_or.accumulate(np.diff(positions) > 1)]
    if doubtful := [k for k in after.tolist() if lines.keys[k] not in known]:
        context.notice(
            f"{lines.sheet.origin}: read {listed(doubtful, lines.describe)} among the {what}s, "
            f"though set apart from them; --ignore leaves out a {lines.sheet.row_word}"
        )


def _machines_without_time(
    machines: Lines, products: Lines, assortment: int | None, context: Context
) -> set[str]:
    """With no time to vouch for a machine, its place must: it is not apart from the table.

    Returns the names of the lines that are machines although their rates are not numbers.
    """
    sheet = machines.sheet
    kind = block(sheet.kind, machines.rows, products.rows)
    has_numbers = kinds.with_numbers(kind)
    inside = ~after_the_table(sheet.rows[machines.rows], has_numbers)
    if assortment is not None and has_numbers[machines.rows < assortment].any():
        rows = np.sort(np.append(machines.rows, assortment))
        apart = after_the_table(sheet.rows[rows], rows == assortment)[rows != assortment]
        inside &= machines.rows < assortment
        context.faults(
            np.flatnonzero(apart & has_numbers),
            lambda k: (
                f"{machines.place(k)}: {quoted(machines.names[k])} stands apart from the other "
                "machines; move it to them, or leave it out with --ignore"
            ),
        )
    has_entries = kind[:, kinds.with_numbers(kind.T)].any(axis=1)
    return {machines.keys[k] for k in np.flatnonzero(inside & has_entries & ~has_numbers)} - {""}
