"""The frame of a grid: its rows and its columns, each with their names."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.cells.unit_names import HOUR, MINUTE, SECOND
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.asides import leave_out
from bronfeld_cli.reading.guessing.layouts.header import (
    first_texts,
    grid_header,
    headings,
    number_columns_of,
)
from bronfeld_cli.reading.guessing.layouts.lines import Lines
from bronfeld_cli.reading.guessing.layouts.name_columns import name_column
from bronfeld_cli.reading.guessing.layouts.operations import (
    copied,
    operation_column,
    operation_lines,
    two_row_header,
    with_names_repeated,
    with_sections,
)
from bronfeld_cli.reading.guessing.roles import OWNER, USES
from bronfeld_cli.reading.guessing.words import LIKELY, POSSIBLE, SURE, Certainty, Role

_OWNERS: tuple[Role, ...] = ("machine", "product")


class Frame(NamedTuple):
    """A grid before it is known which side has the machines."""

    sheet: Sheet
    header: int
    rows: Lines
    columns: Lines
    above: Lines  # the rows above the header that are not part of the grid
    corner: str

    @classmethod
    def find(cls, sheet: Sheet, context: Context) -> "Frame | None":
        header = grid_header(sheet, context)
        return None if header is None else cls.under(sheet, header, context)

    @classmethod
    def under(
        cls, sheet: Sheet, header: int, context: Context, label: int | None = None
    ) -> "Frame":
        if label is None:
            label = _label_column(headings(sheet, header, context), context)
        used = _other_than(number_columns_of(sheet, header), label)
        operation_row = None
        if pair := two_row_header(sheet, header, label, used, context):
            header, operation_row = pair
            sheet = _with_header_filled(sheet, header, operation_row, used)
        columns = headings(sheet, header, context)._replace(operation=operation_row)
        above = Lines.of(sheet, _other_than(np.arange(header), operation_row), label)
        _borrow_keywords(above)
        with_roles = _roles_above(above, columns, context)
        first = header + 1 + _numbers_the_columns(sheet, header + 1, label)
        body = _other_than(np.arange(first, len(sheet.rows)), operation_row)
        rows = Lines.of(sheet, np.append(above.rows[with_roles], body), label)
        _borrow_keywords(rows)
        if operation_row is None:
            rows = _with_operations(rows, columns, context)
        named = [k for k in (label, rows.operation) if k is not None and k < len(columns.keys)]
        across = columns._replace(sheet=rows.sheet.flipped).without(named)
        return cls(
            rows.sheet, header, rows, across, above.without(with_roles), columns.names[label]
        )

    def titles(self) -> list[str]:
        """The corner, the texts above the header from the nearest, and notes on units, folded."""
        sheet = self.sheet
        above = first_texts(sheet, self.above.rows[::-1])
        below = np.flatnonzero(~kinds.with_numbers(sheet.kind))
        below = below[(below > self.header) & (np.count_nonzero(sheet.kind[below], axis=1) == 1)]
        notes = [key for key in first_texts(sheet, below) if self._tells_of_rates(key)]
        return [fold(self.corner), *[key for key in above if key not in self.columns.keys], *notes]

    def _tells_of_rates(self, note: str) -> bool:
        """As `Output in pcs/h` does and, beside the machines' hours, `Times are in minutes`."""
        measure = words.measure_of(note)
        if measure.is_of_work or (measure.time and words.role_of(note, LIKELY) == "cycle"):
            return True
        if measure.time not in (MINUTE, SECOND) or "times" not in note.split():
            return False
        keys = (*self.rows.keys, *self.columns.keys)
        times = [keys[k] for k, role in words.roles_among(keys) if role == "time"]
        return any(words.measure_of(key).time == HOUR for key in times)

    def row_role(self, context: Context, least: Certainty = POSSIBLE) -> Role | None:
        """What the corner says that the rows are. Operations stand for machines."""
        key = fold(self.corner)
        named = [role for role in _OWNERS if context.find_named([key], role)]
        role = next(iter(named + words.corner_roles(key, least)), None)
        return "machine" if role == "operation" else role

    def shared_time(self) -> int | None:
        """Which of the lines above the header gives one time for all machines."""
        numbers = (self.sheet.kind[self.above.rows] >= kinds.NUMBER).sum(axis=1)
        return next(
            (k for k, key in enumerate(self.above.keys) if numbers[k] == 1 and is_for_all(key)),
            None,
        )

    def check(self, known: Collection[str], context: Context) -> None:
        """Refuse a header that may be data, unless its names are `known` from elsewhere."""
        sheet = self.sheet
        is_named = kinds.TEXT in sheet.kind[self.header, self.columns.rows]
        if self.corner and not (
            is_named
            or self.row_role(context, SURE)
            or any(key in known for key in self.columns.keys)
        ):
            raise InputError(
                f"{sheet.place(self.header, self.rows.label)}: the grid starts with numbers, not "
                "with names; add a header row or, if these numbers are the names, give "
                f"--machine-name {quoted(self.corner)}"
            )
        skipped = np.flatnonzero(kinds.with_numbers(sheet.kind[self.above.rows]))
        leave_out(self.above, skipped, "above the header", context)


def _label_column(columns: Lines, context: Context) -> int:
    """The column that names the rows, whichever side they are."""
    filled = np.flatnonzero(columns.sheet.kind[:, columns.label + 1 :].any(axis=1)).tolist()
    rivals = [k for k in filled if not context.ignores(columns.keys[k])] or [0]
    return name_column(columns, _OWNERS, rivals, (), context)


def _other_than(rows: Ints, row: int | None) -> Ints:
    return rows if row is None else rows[rows != row]


def _with_operations(rows: Lines, columns: Lines, context: Context) -> Lines:
    """The rows with their operations, if a column holds them."""
    if not operation_lines(columns.keys, context):
        return with_sections(rows, context)
    has_role = np.array([words.role_of(key) or words.may_be_total(key) for key in rows.keys], bool)
    plain = np.flatnonzero(~has_role & kinds.with_numbers(rows.sheet.kind)[rows.rows])
    column = operation_column(columns, rows.rows[plain], rows.label, rows.label, context)
    with_roles = [k for role in OWNER for k in context.find(rows.keys, role)]
    if column is None or (rows.sheet.kind[rows.rows[with_roles], column] >= kinds.NUMBER).any():
        return rows
    body = np.flatnonzero(~has_role)
    sheet = with_names_repeated(rows.sheet, rows.rows[body], rows.label, column)
    filled = Lines.of(sheet, rows.rows, rows.label)
    for k in np.flatnonzero(has_role).tolist():
        filled.rename(k, rows.names[k])
    return filled._replace(operation=column)


def _with_header_filled(sheet: Sheet, header: int, operations: int, used: Ints) -> Sheet:
    """Give every column its name and its operation. One headed like `Time` has neither."""
    side = sheet.flipped
    names, others = (Lines.of(side, used, row).keys for row in (header, operations))
    has_role = np.array([bool(words.role_of(a or b)) for a, b in zip(names, others, strict=True)])
    bare = used[has_role & ~np.array(names, dtype=bool)]
    side = copied(side, (bare, operations), (bare, header))
    headed = np.flatnonzero(side.kind[:, [header, operations]].any(axis=1))
    columns = headed[(headed >= used[0]) & ~np.isin(headed, used[has_role])]
    return with_names_repeated(side, columns, header, operations).flipped


def _roles_above(above: Lines, columns: Lines, context: Context) -> Ints:
    """The rows above the header that have a role which the header lacks."""
    roles = (*OWNER, *USES)
    found = {role: context.find(above.keys, role) for role in roles}
    named = [k for role in roles for k in found[role] if not context.find(columns.keys, role)]
    rows = np.array(sorted(named), dtype=np.intp)
    numbers = (above.sheet.kind[above.rows[rows]] >= kinds.NUMBER).sum(axis=1)
    is_setting = (numbers == 1) & np.array([is_for_all(above.keys[k]) for k in rows], dtype=bool)
    return rows.compress((2 * numbers >= len(above.sheet.columns) - 1) & ~is_setting)


def is_for_all(key: str) -> bool:
    """Whether a line with one number gives every machine's time, as `Hours per machine` does."""
    is_own = words.measure_of(key).per_machine or words.mentions(key, "available фонд")
    return words.role_of(key) == "time" and is_own and not words.may_be_total(key)


def _numbers_the_columns(sheet: Sheet, row: int, label: int) -> bool:
    """Whether the row reads 1, 2, 3…, as under the header of a printed form."""
    if row + 1 >= len(sheet.rows) or sheet.kind[row + 1, label] != kinds.TEXT:
        return False
    return len(sheet.columns) > 2 and bool(
        (sheet.value[row] == np.arange(len(sheet.columns)) + 1).all()
    )


def _borrow_keywords(rows: Lines) -> None:
    """Name a nameless row by a keyword that stands before its numbers.

    `Total` often stands under the row numbers, and `Demand` under the heading `Hours`.
    """
    nameless = np.array([k for k, key in enumerate(rows.keys) if not key], dtype=np.intp)
    kind = rows.sheet.kind[rows.rows[nameless]]
    first_number = (kind >= kinds.ERROR).argmax(axis=1)
    before = np.arange(kind.shape[1]) < np.maximum(first_number, rows.label)[:, None]
    for k, column in np.argwhere(before & (kind == kinds.TEXT))[:1000]:
        text = rows.sheet.text(rows.rows[nameless[k]], column)
        if words.role_of(fold(text)) in (*OWNER, *USES) or words.may_be_total(fold(text)):
            rows.rename(nameless[k], text)
