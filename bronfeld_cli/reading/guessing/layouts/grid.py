"""Rates as a grid, with or without a line for the time and a line for the assortment."""

from collections.abc import Collection, Sequence
from functools import cache

import numpy as np

from bronfeld_cli.model.names import fold_all
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import block
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.layouts.asides import (
    drop_named_asides,
    drop_sums,
    drop_text_lines,
)
from bronfeld_cli.reading.guessing.layouts.axis import Axis, find_time_or_assortment, split_axes
from bronfeld_cli.reading.guessing.layouts.doubts import (
    doubt_odd_names,
    machines_without_time,
    note_group_lines,
    note_groups,
    warn_of_detached_rows,
)
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.frame import Frame
from bronfeld_cli.reading.guessing.layouts.grid_orders import once_for_each_product, order_lines
from bronfeld_cli.reading.guessing.layouts.header import TOP
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.marks import tell_of_repeated_lines
from bronfeld_cli.reading.guessing.layouts.numbers import decimal_mark
from bronfeld_cli.reading.guessing.layouts.orders import order_names
from bronfeld_cli.reading.guessing.layouts.widths import check_long_lines, note_short_lines
from bronfeld_cli.reading.guessing.roles import OWNER
from bronfeld_cli.reading.guessing.words import Role

# Folded names that another table gives.
Known = Collection[str]


def read_grid(
    frame: Frame, known_machines: Known, known_products: Known, context: Context
) -> list[Field]:
    """The body of a grid, and then the lines that cross it."""
    has_time = known_machines or find_time_or_assortment(
        frame.rows.keys + frame.columns.keys, "time", context
    )
    above, shared = frame.above, None if has_time else frame.shared_time()
    frame = frame._replace(above=above.without([] if shared is None else [shared]))
    frame.check({*known_machines, *known_products}, context)
    sides = orient(frame, known_machines, known_products, context)
    down, across = split_axes(*sides, (known_machines, known_products), context)
    orders = order_lines(down, across.lines, known_machines, context)
    down = down._replace(lines=down.lines.without(np.flatnonzero(np.isin(down.lines.rows, orders))))
    units = _units_line(down, across.lines, context), _units_line(across, down.lines, context)
    machines, products = (
        drop_named_asides(
            axis.lines.without(np.flatnonzero(axis.lines.rows == unit)), axis.entry, known, context
        )
        for axis, unit, known in (
            (down, units[0], known_machines),
            (across, units[1], known_products),
        )
    )
    known_names = known_machines
    if down.entry is None and not known_machines:
        known_names = machines_without_time(machines, products, across.entry, context)
    routed = {*known_products, *_with_operations(products)}
    products = drop_text_lines(products, machines, across.entry, routed, context)
    machines = drop_text_lines(machines, products, down.entry, known_names, context)
    machines = drop_sums(machines, products, down.entry, known_machines, context)
    products = drop_sums(products, machines, across.entry, known_products, context)
    warn_of_detached_rows(machines, across.entry, down.entry, known_machines, "machine", context)
    warn_of_detached_rows(products, down.entry, across.entry, known_products, "product", context)
    if down.entry is None and not known_machines:
        doubt_odd_names(machines, "machine", context)
    if context.one_of_each and across.entry is None and not known_products:
        doubt_odd_names(products, "product", context)
    note_groups(frame, machines, context)
    note_group_lines(machines, across.lines, context)
    down, across = down._replace(lines=machines), across._replace(lines=products)
    body, *others = grid_fields(frame, down, across, context, units, orders)
    if shared is not None:
        row = above.rows[shared]
        own: dict[Role, Names] = {"machine": body.down["machine"]}
        column = np.flatnonzero(frame.sheet.kind[row] >= kinds.NUMBER)
        rows = np.full(len(body.rows), row)
        others.append(Field(above.names[shared], frame.sheet, rows, column, own, role="time"))
    return [body, *others]


def orient(
    frame: Frame, known_machines: Known, known_products: Known, context: Context
) -> tuple[Lines, Lines]:
    """The machines and the products: by other tables' names, then keywords, then the corner."""

    def weight(lines: Lines, k: int, role: Role) -> int:
        """`Ratio` may be a name, and a bare `Quantity` with a gap that of the machines."""
        if words.is_second_best(lines.keys[k]):
            return 1
        is_bare = role != "time" and words.is_plain(lines.keys[k])
        across = frame.rows if lines is frame.columns else frame.columns
        return 2 if is_bare and not lines.sheet.kind[lines.rows[k], across.rows].all() else 3

    def names(lines: Lines, role: Role) -> int:
        found = [
            weight(lines, k, role)
            for k in find_time_or_assortment(lines.keys, role, context)
            if not words.may_be_total(lines.keys[k])
        ]
        return max(found, default=0) + 6 * bool(context.find_named(lines.keys, role))

    def evidence(machines: Lines, products: Lines, row_role: Role) -> tuple[int, int, bool, int]:
        sides = (machines, known_machines), (products, known_products)
        known = sum(sum(key in them for key in side.keys) for side, them in sides if them)
        keywords = names(products, "time") + names(machines, "assortment")
        sold = sum(bool(context.find(machines.keys, role)) for role in ("price", "profit"))
        return known, keywords, frame.row_role(context) == row_role, sold

    upright = evidence(frame.rows, frame.columns, "machine")
    flipped = evidence(frame.columns, frame.rows, "product")
    if upright == flipped and any(upright):
        context.notice(
            f"{frame.sheet.origin}: the rows were taken for the machines; "
            "if they are the products, write 'product' in the corner cell"
        )
    return (frame.columns, frame.rows) if flipped > upright else (frame.rows, frame.columns)


def grid_fields(
    frame: Frame,
    down: Axis,
    across: Axis,
    context: Context,
    units: tuple[int | None, int | None] = (None, None),
    orders: Sequence[int] = (),
) -> list[Field]:
    """Where the machines of `down` cross the products of `across`, and then the lines beside.

    `units` are the lines among the machines and among the products that hold only units.
    `orders` are the lines that tell the order lines of one product apart.
    """
    machines, products, sheet = down.lines, across.lines, down.lines.sheet
    _check_widths(frame, *((across, down) if sheet.transposed else (down, across)), context)
    of_machines = _names(machines, "machine", units[1], frame, context)
    of_products = _names(products, "product", units[0], frame, context, orders)
    rows = np.append(machines.rows, across.crossing_columns)
    columns = np.append(products.rows, down.crossing_columns)
    mark = cache(lambda: decimal_mark(sheet, rows, columns, context))
    titles = tuple(frame.titles())
    fields = [
        Field("", sheet, machines.rows, products.rows, of_machines, of_products, None, titles, mark)
    ]

    if orders:
        fields[0] = once_for_each_product(fields[0], context)

    sides = (down, of_machines, units[0]), (across, of_products, units[1])
    for role, (axis, names, unit) in zip(OWNER, sides, strict=True):
        own: dict[Role, Names] = {owner: each for owner, each in names.items() if owner != "unit"}
        body = Field("", axis.lines.sheet, axis.lines.rows, rows, own, titles=titles, mark=mark)
        if len(own) > 1:  # a name has several lines, which the others may tell apart
            other = products if axis is down else machines
            body = body._replace(
                header=Lines.of(other.sheet, np.arange(len(other.sheet.rows)), other.label)
            )
        if "operation" in own:
            tell_of_repeated_lines(body, context)
        fields += _crossing(body._replace(role=role), axis.time_or_assortment, unit)
        fields += _crossing(body, axis.further, unit)
    return fields


def _crossing(body: Field, lines: Lines | None, unit: int | None) -> list[Field]:
    """A field like `body` for each of these lines."""
    return [
        body._replace(
            heading=name,
            columns=np.array([column]),
            is_in_grid=True,
            unit="" if unit is None else body.sheet.text(unit, column),
        )
        for name, column in (zip(lines.names, lines.rows, strict=True) if lines else ())
    ]


def _names(
    lines: Lines,
    owner: Role,
    unit: int | None,
    frame: Frame,
    context: Context,
    orders: Sequence[int] = (),
) -> dict[Role, Names]:
    """Whose each line is. Without a line of units, a name such as `Nut (s/pc)` has its own."""
    sheet, rows = lines.sheet, lines.rows
    if orders:
        names = {
            owner: Names.of(sheet, rows, lines.label),
            "order": order_names(sheet, rows, orders),
        }
        names[owner].lines.check_names(owner, context)
    elif lines.operation is None:
        lines.check_names(owner, context, _repeat_advice(lines, owner, frame))
        names = {owner: Names.each(lines)}
    else:
        names = {owner: Names.of(sheet, rows, lines.label)}
        names["operation"] = Names.of(sheet, rows, lines.operation)
        names[owner].lines.check_names(owner, context)
    if unit is not None:
        names["unit"] = Names.of(sheet, rows, unit)
    elif _have_units(lines.keys[:TOP]):
        own = names[owner].lines
        names["unit"] = names[owner]._replace(
            lines=own._replace(keys=[*map(words.unit_in_name, own.keys)])
        )
    return names


def _have_units(keys: list[str]) -> bool:
    """One name with `s/pc` has a unit, but `Lathe (h)` has one only if all the names do."""
    units = [words.unit_in_name(key) for key in keys]
    return any(units) and (all(units) or any(words.measure_of(unit).is_of_work for unit in units))


def _repeat_advice(lines: Lines, owner: Role, frame: Frame) -> str:
    """The way to have repeated names told apart by another line of text."""
    across = frame.rows if lines.sheet.transposed else frame.columns
    has_text = (block(across.sheet.kind, across.rows[:3], lines.rows) == kinds.TEXT).all(axis=1)
    found = [k for k in np.flatnonzero(has_text) if across.keys[k]]
    if not found or not len(lines.rows) or words.is_site(across.keys[found[0]]):
        return ""
    heading = across.names[found[0]]
    orders = f", or {flag_for('order', heading)} if it names orders" * (owner == "product")
    return f", or give {flag_for('operation', heading)} if that names operations{orders}"


def _units_line(axis: Axis, across: Lines, context: Context) -> int | None:
    """The line that holds nothing but a unit for the lines across."""
    lines = axis.lines
    kind = block(lines.sheet.kind, lines.rows, across.rows)
    wordy = np.flatnonzero(~kinds.with_numbers(kind) & (kind == kinds.TEXT).any(axis=1))
    for row in [lines.rows[k] for k in wordy[:TOP] if not context.ignores(lines.keys[k])]:
        if words.are_units(fold_all(lines.sheet.row_texts(row, across.rows[:TOP]))):
            return int(row)
    return None


def _with_operations(products: Lines) -> set[str]:
    """The products that have numbers for one operation. Their other lines are no notes."""
    if products.operation is None:
        return set()
    has_numbers = kinds.with_numbers(np.delete(products.sheet.kind, products.operation, axis=1))
    return {products.keys[k] for k in np.flatnonzero(has_numbers[products.rows])} - {""}


def _check_widths(frame: Frame, rows: Axis, columns: Axis, context: Context) -> None:
    every_row = np.append(rows.lines.rows, columns.crossing_columns)
    every_column = np.append(columns.lines.rows, rows.crossing_columns)
    check_long_lines(frame.sheet, frame.header, every_row, every_column, context)
    note_short_lines(frame.sheet, rows.lines.rows, columns.lines.rows, context)
