"""Tables with a record in each row: one or two names, and a number."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from bronfeld_cli.arrays import Flags, Floats, Ints
from bronfeld_cli.errors import InputError
from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import Context, listed, quoted
from bronfeld_cli.reading.layouts.asides import after_the_table
from bronfeld_cli.reading.layouts.tables import Lines
from bronfeld_cli.reading.words import Role


class NameColumn(NamedTuple):
    """The different names in a column, and which of them each record has."""

    lines: Lines
    code: Ints

    @classmethod
    def of(cls, sheet: Sheet, rows: Ints, column: int) -> "NameColumn":
        firsts, code = sheet.alike(rows, column)
        lines = Lines.of(sheet, firsts, column)
        if len(set(lines.keys)) == len(firsts):
            return cls(lines, code)
        first: dict[str, int] = {}
        same = [first.setdefault(key, k) for k, key in enumerate(lines.keys)]
        kept, merged = np.unique(same, return_inverse=True)
        return cls(lines.take(kept), merged[code])

    def among(self, which: Sequence[int]) -> Flags:
        """The records that have one of these names."""
        if not which:
            return np.zeros(len(self.code), dtype=bool)
        chosen = np.zeros(len(self.lines.rows), dtype=bool)
        chosen[list(which)] = True
        return chosen[self.code]

    def keeping(self, rows: Ints, keep: Flags) -> "NameColumn":
        """Only these records, each name placed at the first of them that has it."""
        code = self.code[keep]
        first = np.full(len(self.lines.rows), len(self.lines.sheet.rows))
        np.minimum.at(first, code, rows[keep])
        used = first < len(self.lines.sheet.rows)
        lines = self.lines._replace(rows=first).take(np.flatnonzero(used))
        return NameColumn(lines, (used.cumsum() - 1)[code])


def read_records(
    columns: Lines,
    name_columns: Sequence[int],
    value: int,
    context: Context,
    known: Collection[str] = (),
) -> tuple[Ints, list[NameColumn]]:
    """The rows under a header that are records, and their names. Totals and notes are left out.

    A `known` name is never taken for a total or a note.
    """
    sheet = columns.sheet.flipped
    rows = np.arange(columns.label + 1, len(sheet.rows))
    names = [NameColumn.of(sheet, rows, column) for column in name_columns]
    kind = sheet.kind[columns.label + 1 :, value]
    has_number = kind >= kinds.ERROR
    ignored, total, doubtful, note, blank = np.any(
        [_flag_names(column, context, known) for column in names], axis=0
    )
    # A list names both sides of a pair, so `Total Care` beside a machine is a product.
    incomplete = blank | (len(names) == 1)
    total |= doubtful & incomplete
    note &= ~has_number | blank
    detached = after_the_table(sheet.rows[rows], has_number)
    if detached.any():
        detached &= ~np.all([_is_familiar(column, has_number, known) for column in names], axis=0)
    note |= ~has_number & (blank | detached)
    note |= _repeats_header(names[0], columns) & ~has_number
    total |= _is_unnamed_sum(sheet.value[columns.label + 1 :, value], blank & ~total, total)
    keep = ~(ignored | total | note)
    if keep.all():
        return rows, names

    def describe(row: int) -> str:
        return Lines.of(sheet, np.array([row]), name_columns[0]).describe(0)

    note &= ~(total | ignored)
    note[note] = (sheet.kind[rows[note]] > kinds.DASH).any(axis=1)
    context.left_out(sheet.origin, "totals", rows[total & ~ignored], describe)
    context.left_out(sheet.origin, "notes", rows[note], describe)
    return rows[keep], [column.keeping(rows, keep) for column in names]


def one_column(columns: Lines, found: Sequence[int], role: Role) -> int | None:
    """The column among those `found` for a role. Several with numbers are a fault."""
    return columns.one_for(role, found, np.arange(columns.label + 1, len(columns.sheet.columns)))


def role_columns(
    columns: Lines, roles: Iterable[Role], used: int, context: Context
) -> dict[Role, int]:
    """The column headed for each of these roles that has one, other than the `used` column."""
    found = {role: [k for k in context.find(columns.keys, role) if k != used] for role in roles}
    chosen = {role: one_column(columns, rivals, role) for role, rivals in found.items()}
    return {role: column for role, column in chosen.items() if column is not None}


def number_columns(columns: Lines, among: Sequence[int]) -> list[int]:
    """Those of the columns that have a number under their heading."""
    body = columns.sheet.kind[:, columns.label + 1 :]
    return [
        k for k in among if (body[k, :1000] >= kinds.ERROR).any() or (body[k] >= kinds.ERROR).any()
    ]


def other_numbers(columns: Lines, used: Collection[int], context: Context) -> list[int]:
    """The columns of numbers that have no use yet, and are not named like notes."""
    rest = [k for k, key in enumerate(columns.keys) if k not in used and not context.ignores(key)]
    return number_columns(columns, [k for k in rest if not words.is_note(columns.keys[k])])


def ask_for_column(columns: Lines, role: Role, candidates: Sequence[int]) -> InputError:
    choices = f" ({listed([columns.names[k] for k in candidates], quoted)})" if candidates else ""
    return InputError(
        f"{columns.sheet.origin}: no {columns.sheet.row_word} is headed {role!r}; "
        f"rename the right one{choices}, or name it with --{role}-name"
    )


def _flag_names(column: NameColumn, context: Context, known: Collection[str]) -> list[Flags]:
    """The records whose name is ignored, a total, like a total, like a note, and blank."""
    keys = column.lines.keys
    kind = column.lines.sheet.kind[column.lines.rows, column.lines.label]
    suspects = [k for k in words.possible_asides(keys) if keys[k] not in known]
    groups = (
        [k for k, key in enumerate(keys) if context.ignores(key)] if context.ignored else [],
        [k for k in suspects if words.is_total(keys[k])],
        [k for k in suspects if words.may_be_total(keys[k])],
        [k for k in suspects if words.may_be_note(keys[k])],
        [k for k in suspects if not keys[k] and kind[k] == kinds.BLANK],
    )
    return [column.among(group) for group in groups]


def _is_familiar(column: NameColumn, has_number: Flags, known: Collection[str]) -> Flags:
    """The records whose name is `known`, or is that of a record with a number."""
    familiar = np.array([key in known for key in column.lines.keys])
    familiar[column.code[has_number]] = True
    return familiar[column.code]


def _repeats_header(column: NameColumn, columns: Lines) -> Flags:
    heading = columns.keys[column.lines.label]
    return column.among([column.lines.keys.index(heading)] if heading in column.lines.keys else [])


def _is_unnamed_sum(value: Floats, unnamed: Flags, total: Flags) -> Flags:
    """The records without a name whose number is the sum of two or more others."""
    if not unnamed.any() or (~unnamed & ~total).sum() < 2:
        return np.zeros_like(unnamed)
    whole = np.nansum(value[~unnamed & ~total].clip(-1e100, 1e100))
    is_sum: Flags = unnamed & np.isclose(value, whole, rtol=1e-6, atol=0)
    return is_sum
