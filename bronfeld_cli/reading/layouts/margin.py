"""The tables `machine,time` and `product,assortment`, down the sheet or across it."""

from collections.abc import Collection

import numpy as np

from bronfeld_cli.errors import InputError
from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import Context, quoted
from bronfeld_cli.reading.layouts.header import TOP, headings, top_rows
from bronfeld_cli.reading.layouts.numbers import decimal_mark
from bronfeld_cli.reading.layouts.records import (
    ask_for_column,
    other_numbers,
    read_records,
    role_columns,
)
from bronfeld_cli.reading.layouts.tables import Lines, Margin, Margins
from bronfeld_cli.reading.layouts.widths import check_long_lines
from bronfeld_cli.reading.words import Role

# Whose numbers each table holds.
OWNER: dict[Role, Role] = {"time": "machine", "assortment": "product"}


def is_margin_table(sheet: Sheet, role: Role, context: Context) -> bool:
    """Whether the sheet's headings say that it is this table, and not a table of rates."""
    columns = _headed(sheet, role, context) or _headed(sheet.flipped, role, context)
    if columns is None or any(context.find(columns.keys, other) for other in ("rate", "cycle")):
        return False
    if all(context.find(columns.keys, owner) for owner in OWNER.values()):
        return False
    used = {
        k for each in (OWNER[role], role, *words.RULES) for k in context.find(columns.keys, each)
    }
    return not other_numbers(columns, used, context)


def has_headings(sheet: Sheet, role: Role, context: Context) -> bool:
    """Whether the sheet has this table's two columns, whatever else it has."""
    return _headed(sheet, role, context) is not None


def read_margins(sheet: Sheet, role: Role, known: Collection[str], context: Context) -> Margins:
    """The time, with any rules beside it, or the assortment. `known` are the rates' names."""
    columns = _find_columns(sheet, role, context)
    sheet = columns.sheet.flipped
    name = _name_column(columns, role, known, context)
    at = _number_columns(columns, name, role, context)
    rows, (names,) = read_records(columns, [name], at[role], context, known)
    check_long_lines(sheet, columns.label, rows, np.array([at[role]]), context)
    has_repeats = len(names.lines.rows) < len(rows)
    lines = Lines.of(sheet, rows, name) if has_repeats else names.lines
    lines.check_names(OWNER[role], context)
    mark = decimal_mark(sheet, rows, np.array([*at.values()]), context)
    return {
        each: Margin.read(lines, k, columns.names[k], each, mark, context) for each, k in at.items()
    }


def _number_columns(columns: Lines, name: int, role: Role, context: Context) -> dict[Role, int]:
    """The columns by their headings. The only column of numbers needs no known heading."""
    roles = (role, *words.RULES) if role == "time" else (role,)
    at = role_columns(columns, roles, name, context)
    spare = other_numbers(columns, {name, *at.values()}, context)
    origin = columns.sheet.origin
    if role in at:
        context.left_out(origin, "other numbers", spare, columns.describe)
        return at
    if len(spare) > 1 and columns.label < 0:
        raise InputError(
            f"{origin}: there are several numbers for a {OWNER[role]}; write decimals with a "
            f"point, or add a header with the words {OWNER[role]} and {role}"
        )
    spare = [k for k in spare if columns.keys[k]] or spare
    if len(spare) != 1 or words.role_of(columns.keys[spare[0]]) not in (None, role):
        raise ask_for_column(columns, role, spare)
    if heading := columns.names[spare[0]]:
        context.notice(f"{origin}: {quoted(heading)} was taken for the {role}")
    return {role: spare[0], **at}


def _find_columns(sheet: Sheet, role: Role, context: Context) -> Lines:
    """The table's columns under their headings, which are blank if it has no header."""
    if columns := _headed(sheet, role, context) or _headed(sheet.flipped, role, context):
        return columns
    is_number = sheet.kind >= kinds.ERROR
    if not is_number.any():
        raise InputError(
            f"{sheet.origin}: there are no numbers; the table needs the columns "
            f"{OWNER[role]} and {role}"
        )
    if is_number.any(axis=1).sum() == 1 and is_number.sum() > 1 and not is_number[0].any():
        sheet, is_number = sheet.flipped, is_number.T
    for row, keys in top_rows(sheet):
        if context.find(keys, role) and not is_number[row].any():
            return headings(sheet, row)
    # The header is the last full row before the numbers; a row of units has no first cell.
    first = int(is_number.any(axis=1).argmax())
    titles = [
        row for row in range(min(first, TOP)) if sheet.kind[row, 0] and sheet.kind[row, 1:].any()
    ]
    if titles and (first - titles[-1] > 1 or not _is_mistyped(sheet, titles[-1])):
        return headings(sheet, titles[-1])
    count = len(sheet.columns)
    return Lines(sheet.flipped, np.arange(count), -1, [""] * count, [""] * count)


def _is_mistyped(sheet: Sheet, row: int) -> bool:
    """Whether a row of text is a record with a dash or a bad number, and not a header."""
    return (
        any(text[:1].isdigit() for text in sheet.row_texts(row)[1:])
        or kinds.DASH in sheet.kind[row]
    )


def _headed(sheet: Sheet, role: Role, context: Context) -> Lines | None:
    """The columns under a header that has the words for both the names and the numbers."""
    for row, keys in top_rows(sheet):
        if context.find(keys, OWNER[role]) and context.find(keys, role):
            return headings(sheet, row)
    return None


def _name_column(columns: Lines, role: Role, known: Collection[str], context: Context) -> int:
    """The column headed for the names or, of several, the one that has the rates' names."""
    sheet = columns.sheet.flipped
    rows = np.arange(columns.label + 1, len(sheet.rows))[:200]
    kind = sheet.kind[rows]
    of_text = np.flatnonzero((kind == kinds.TEXT).sum(axis=0) > (kind >= kinds.NUMBER).sum(axis=0))
    if named := context.find_named(columns.keys, OWNER[role]):
        return named[0]
    candidates = [*context.find(columns.keys, OWNER[role]), *of_text[:20].tolist()] or [0]
    return max(candidates, key=lambda k: sum(key in known for key in Lines.of(sheet, rows, k).keys))
