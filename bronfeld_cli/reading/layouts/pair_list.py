"""A list with a machine, a product and a number in each row."""

from collections.abc import Collection
from itertools import permutations

import numpy as np

from bronfeld_cli.arrays import Floats
from bronfeld_cli.names import fold
from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import Context, quoted
from bronfeld_cli.reading.layouts.header import DEEPEST, first_texts, headings, top_rows
from bronfeld_cli.reading.layouts.numbers import decimal_mark, read_numbers
from bronfeld_cli.reading.layouts.records import (
    NameColumn,
    ask_for_column,
    number_columns,
    one_column,
    other_numbers,
    read_records,
    role_columns,
)
from bronfeld_cli.reading.layouts.tables import Lines, Margin, Pairs
from bronfeld_cli.reading.layouts.widths import check_long_lines
from bronfeld_cli.reading.words import Role

# Units are looked for in this many rows.
_UNIT_ROWS = 10_000


class PairList:
    """The records of a list, with machines and products in the columns `names`."""

    def __init__(
        self,
        columns: Lines,
        names: tuple[int, int],
        value: int,
        context: Context,
        known: Collection[str] = (),
    ) -> None:
        self._sheet, self._columns, self._context = columns.sheet.flipped, columns, context
        self._value = value
        self._rows, (self.machines, self.products) = read_records(
            columns, names, value, context, known
        )
        check_long_lines(self._sheet, columns.label, self._rows, np.array([value]), context)
        self.machines.lines.check_names("machine", context)
        self.products.lines.check_names("product", context)

    def pairs(
        self, meaning: Role, margins: Collection[Role] = (), mark: str | None = None
    ) -> Pairs:
        """The numbers, and those of these `margins` that the list repeats in its rows."""
        columns, context, rows = self._columns, self._context, self._rows
        at = role_columns(columns, margins, self._value, context)
        at = {role: column for role, column in at.items() if number_columns(columns, [column])}
        mark = mark or self._mark([self._value, *at.values()])
        value = self._numbers(self._value, meaning, mark)
        machine, product = self.machines.code, self.products.code
        if (blank := np.isnan(value)).any():
            rows, machine, product = rows[~blank], machine[~blank], product[~blank]
            value = value[~blank]
        return Pairs(
            self.machines.lines,
            self.products.lines,
            machine,
            product,
            value,
            lambda k: self._sheet.place(rows[k], self._value),
            {role: self._margin(role, column, mark) for role, column in at.items()},
            self._titles(),
            is_list=True,
        )

    def _titles(self) -> list[str]:
        """The numbers' heading, the texts above the header, and units such as `pcs/h` below."""
        sheet, header = self._sheet, self._columns.label
        body = slice(header + 1, header + _UNIT_ROWS)
        is_text = sheet.kind[body] == kinds.TEXT
        is_text[:, [self.machines.lines.label, self.products.lines.label]] = False
        texts = [*dict.fromkeys(sheet.texts.take(sheet.piece[body][is_text]).decode())][:200]
        units = filter(words.has_rate_unit, map(fold, texts))
        return [self._columns.keys[self._value], *first_texts(sheet, np.arange(header)), *units]

    def _mark(self, used: list[int]) -> str:
        """The decimal mark, from every column of numbers if the used ones leave it open."""
        sheet, rows = self._sheet, self._rows
        if any((sheet.kind[:, column] >= kinds.POINT_OR_GROUP).any() for column in used):
            shown = any(k in sheet.kind[:, c] for k in (kinds.POINT, kinds.COMMA) for c in used)
            if not shown and not self._context.decimal:
                names = self.machines.lines.label, self.products.lines.label
                used = used + other_numbers(self._columns, {*used, *names}, self._context)
        return decimal_mark(sheet, rows, np.array(used), self._context)

    def _numbers(self, column: int, role: Role, mark: str) -> Floats:
        return read_numbers(self._sheet, self._rows, np.array([column]), role, mark, self._context)[
            :, 0
        ]

    def _margin(self, role: Role, column: int, mark: str) -> Margin:
        """One number for each machine or product, which all its rows must agree on."""
        names: NameColumn = self.products if role == "assortment" else self.machines
        what = role.replace("_", " ")
        value = self._numbers(column, role, mark)
        filled = np.flatnonzero(~np.isnan(value))
        codes, first = np.unique(names.code[filled], return_index=True)
        values, rows = np.full(len(names.lines.rows), np.nan), names.lines.rows.copy()
        values[codes], rows[codes] = value[filled[first]], self._rows[filled[first]]
        self._context.faults(
            filled[value[filled] != values[names.code[filled]]],
            lambda k: (
                f"{self._sheet.place(int(self._rows[k]), column)}: the {what} of "
                f"{quoted(names.lines.names[names.code[k]])} differs from that in cell "
                f"{self._sheet.address(int(rows[names.code[k]]), column)}; make them the same"
            ),
        )
        return Margin(names.lines._replace(rows=rows), column, self._columns.names[column], values)


def list_columns(sheet: Sheet, context: Context) -> Lines | None:
    """The columns under their headings, if the sheet holds a list of pairs."""
    for row, keys in top_rows(sheet):
        if not (context.find(keys, "machine") and context.find(keys, "product")):
            continue
        columns = headings(sheet, row)
        has_rates = any(context.find(keys, role) for role in ("rate", "cycle"))
        if has_rates or not _is_a_grid(columns, context):
            return columns
    return None


def _is_a_grid(columns: Lines, context: Context) -> bool:
    """In a grid, `Product` heads a row of names, or is itself a name with numbers under it."""
    sheet, body = columns.sheet.flipped, columns.label + 1
    for label, other in permutations(name_columns(columns, context)):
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


def name_columns(columns: Lines, context: Context, known: Collection[str] = ()) -> tuple[int, int]:
    """The machines' column and the products' column.

    Of `Machine ID`, `Machine name` and `Machine type`, it is the one with the most names that
    are `known` from other tables, then the one with the most names, then one of text.
    """
    sheet = columns.sheet.flipped
    rows = np.arange(columns.label + 1, min(columns.label + 200, len(sheet.rows)))

    def merit(column: int) -> tuple[int, int, bool]:
        names = {*Lines.of(sheet, rows, column).keys} - {""}
        is_text = kinds.TEXT in sheet.kind[rows, column]
        return sum(name in known for name in names), len(names), is_text

    def best(role: Role) -> int:
        rivals = context.find(columns.keys, role)
        return rivals[0] if len(rivals) == 1 else max(rivals, key=merit)

    return best("machine"), best("product")


def rate_column(columns: Lines, context: Context) -> int:
    """The column headed for the rates or, failing that, the only one with numbers."""
    roles: tuple[Role, ...] = ("cycle", "rate") if context.cycle_times else ("rate", "cycle")
    for found in (
        context.find_named(columns.keys, "rate"),
        *(context.find(columns.keys, role) for role in roles),
    ):
        if (column := one_column(columns, found, "rate")) is not None:
            return column
    spare = other_numbers(columns, name_columns(columns, context), context)
    meanings = (None, "time") if context.cycle_times and len(spare) == 1 else (None,)
    unknown = [k for k in spare if words.role_of(columns.keys[k]) in meanings]
    if len(unknown) != 1:
        raise ask_for_column(columns, "rate", spare)
    context.notice(
        f"{columns.sheet.origin}: {columns.describe(unknown[0])} was taken for the rates"
    )
    return unknown[0]
