"""The frame of a grid: its rows and its columns, each with their names."""

from collections.abc import Collection
from itertools import chain
from typing import NamedTuple

import numpy as np

from bronfeld_cli.arrays import Ints
from bronfeld_cli.errors import InputError
from bronfeld_cli.names import fold
from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import Context, quoted
from bronfeld_cli.reading.layouts.header import TOP, first_texts, grid_header, headings
from bronfeld_cli.reading.layouts.tables import Lines
from bronfeld_cli.reading.words import Role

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
        if header is None:
            return None
        columns = headings(sheet, header)
        label = _label_column(columns, context)
        above = Lines.of(sheet, np.arange(header), label)
        _borrow_keywords(above)
        margins = _margins_above(above, columns, context)
        first = header + 1 + _numbers_the_columns(sheet, header + 1, label)
        rows = Lines.of(sheet, np.append(margins, np.arange(first, len(sheet.rows))), label)
        _borrow_keywords(rows)
        corner = columns.names[label]
        return cls(sheet, header, rows, columns.without([label]), above.without(margins), corner)

    def titles(self) -> list[str]:
        """The corner, the texts above the header, and units such as `min/pc` below, folded."""
        sheet = self.sheet
        wordy = np.flatnonzero(~kinds.with_numbers(sheet.kind))
        above = first_texts(sheet, np.arange(self.header))
        names = [key for key in self.columns.keys[:TOP] if words.role_of(key) != "assortment"]
        units = filter(words.has_rate_unit, names + first_texts(sheet, wordy[wordy > self.header]))
        return [fold(self.corner), *above, *units]

    def row_role(self, context: Context) -> Role | None:
        """What the corner says that the rows are."""
        key = fold(self.corner)
        named = [role for role in _OWNERS if context.find_named([key], role)]
        return next(iter(named + words.corner_roles(key)), None)

    def check(self, known: Collection[str], context: Context) -> None:
        """Refuse a header that may be data, unless its names are `known` from elsewhere."""
        sheet = self.sheet
        is_named = kinds.TEXT in sheet.kind[self.header, self.columns.rows]
        if self.corner and not (
            is_named or self.row_role(context) or any(key in known for key in self.columns.keys)
        ):
            raise InputError(
                f"{sheet.place(self.header, self.rows.label)}: the grid starts with numbers, not "
                "with names; add a header row or, if these numbers are the names, give "
                f"--machine-name {quoted(self.corner)}"
            )
        skipped = np.flatnonzero(kinds.with_numbers(sheet.kind[self.above.rows]))
        context.left_out(sheet.origin, "above the header", skipped, self.above.describe)


def _label_column(columns: Lines, context: Context) -> int:
    """The column that names the rows: the first to pass the strongest test that any passes."""
    for role in _OWNERS:
        if named := context.find_named(columns.keys, role):
            return named[0]
    keys, body = columns.keys, columns.sheet.kind[:, columns.label + 1 :]
    texts, filled = (body == kinds.TEXT).sum(axis=1), (body > kinds.BLANK).sum(axis=1)
    wanted = [k for k in np.flatnonzero(filled).tolist() if not context.ignores(keys[k])] or [0]
    is_text = (2 * texts > filled) & (2 * filled >= filled.max())
    headed = next((k for k in wanted if _is_a_real_heading(keys[k])), None)
    leading = [k for k in wanted[:3] if is_text[k]]

    def names_a_margin(k: int) -> bool:
        cells = np.flatnonzero(body[k] == kinds.TEXT) + columns.label + 1
        names = [fold(text) for text in columns.sheet.row_texts(k, cells)]
        return any(context.find(names, role) for role in ("assortment", "time"))

    choices = chain(
        (k for k in wanted if (texts[k] or k == headed) and words.corner_roles(keys[k])),
        (k for k in wanted if texts[k] and not words.is_note(keys[k]) and names_a_margin(k)),
        (
            k
            for k in leading
            if not words.is_note(keys[k]) and (k == wanted[0] or words.is_note(keys[wanted[0]]))
        ),
        (k for k in leading if words.is_note(keys[wanted[0]])),
        (k for k in wanted[-1:] if is_text[k] and not keys[k] and not is_text[wanted[0]]),
        wanted,
    )
    return next(choices)


def _is_a_real_heading(key: str) -> bool:
    """`No.` only counts the rows, but `Machine no.` names them."""
    return bool(words.corner_roles(key) or (key and not words.is_note(key)))


def _margins_above(above: Lines, columns: Lines, context: Context) -> Ints:
    """The rows above the header that are the time, assortment or rules which the header lacks."""
    roles: tuple[Role, ...] = ("time", "assortment", *words.RULES)
    found = {role: context.find(above.keys, role) for role in roles}
    named = [k for role in roles for k in found[role] if not context.find(columns.keys, role)]
    rows = np.array(sorted(named), dtype=np.intp)
    numbers = (above.sheet.kind[rows] >= kinds.NUMBER).sum(axis=1)
    return rows.compress(2 * numbers >= len(above.sheet.columns) - 1)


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
        if words.role_of(fold(text)) or words.may_be_total(fold(text)):
            rows.rename(nameless[k], text)
