"""Standard tables as the files of a folder or the sheets of a workbook."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold, fold_all
from bronfeld_cli.reading.cells import decimals, kinds
from bronfeld_cli.reading.cells.sheet import Sheet
from bronfeld_cli.reading.context import Context, quoted
from bronfeld_cli.reading.formats.book import Tab, sheet_origin
from bronfeld_cli.reading.formats.files import is_folder, open_tabs, origin_of, table_files
from bronfeld_cli.reading.standard.schema import FORMAT, TABLES, unknown
from bronfeld_cli.reading.standard.table import Names, Table, check_headings

_TOP = 20  # rows of a table named `about` in which its format is looked for


def states_format(path: str, context: Context) -> bool:
    """Whether the plan has an `about` table that gives a format, and is not a page of notes."""
    if is_folder(path):
        named = [file for file in table_files(path) if fold(file.stem) == "about"]
        tabs = [Tab("about", partial(_only_sheet, file, Context())) for file in named]
    else:
        tabs = [tab for tab in open_tabs(path, context) if fold(tab.name) == "about"]
    for tab in tabs:
        try:
            sheet = tab.sheet
        except InputError:
            continue
        rows = [{*fold_all(sheet.row_texts(row))} for row in range(len(sheet.rows[:_TOP]))]
        has_headings = any({"key", "value"} <= row for row in rows)
        if any("format" in row and (has_headings or str(FORMAT) in row) for row in rows):
            return True
    return False


def read_tables(path: str, context: Context) -> tuple[dict[str, Table], str | None]:
    """The tables by name, and the unit of time."""
    sheets: dict[str, Sheet] = {}
    found = list(_files(path, context) if is_folder(path) else _sheets(path, context))
    if not any(name in TABLES for name, _, _ in found):
        raise InputError(
            f"{origin_of(path)}: --strict takes a folder or a workbook of standard tables, and "
            "this is neither; drop it, or write them with `bronfeld tidy PLAN -o tables.xlsx`"
        )
    for name, origin, tab in found:
        if name not in TABLES:
            context.fault(f"{origin}: {unknown('standard table', name, TABLES)}")
        elif name in sheets:
            context.fault(f"{origin}: the table {name} is also in {sheets[name].origin}; keep one")
        else:
            sheets[name] = tab.sheet
    context.stop_on_faults()
    tables = {name: _table(name, sheet, context) for name, sheet in sheets.items()}
    context.stop_on_faults()
    return tables, _time_unit(tables.pop("about"), context) if "about" in tables else None


def files_read(folder: str) -> list[Path]:
    """A workbook or a text that is not named for a table may be a result, or notes."""
    return [
        file
        for file in table_files(folder)
        if fold(file.stem) in TABLES or file.suffix.lower() in (".csv", ".tsv")
    ]


def _files(folder: str, context: Context) -> Iterator[tuple[str, str, Tab]]:
    read = files_read(folder)
    for file in table_files(folder):
        if file in read:
            yield fold(file.stem), str(file), Tab("", partial(_only_sheet, file, context))
        else:
            context.not_used(f"the file {quoted(file.name)}")


def _sheets(path: str, context: Context) -> Iterator[tuple[str, str, Tab]]:
    for tab in open_tabs(path, context):
        if tab.sheet.kind.size:
            yield fold(tab.name), sheet_origin(origin_of(path), tab.name), tab


def _only_sheet(file: Path, context: Context) -> Sheet:
    filled = [tab.sheet for tab in open_tabs(str(file), context) if tab.sheet.kind.size]
    if len(filled) != 1:
        raise InputError(f"{file}: a file of the folder must hold one table; save it as CSV")
    return filled[0]


def _table(name: str, sheet: Sheet, context: Context) -> Table:
    schema, headings = TABLES[name], fold_all(sheet.row_texts(0))
    if not {*headings} & {*schema.columns}:
        raise InputError(
            f"{sheet.place(0, int(sheet.kind[0].astype(bool).argmax()))}: the first row of {name} "
            f"must hold its headings, {', '.join(schema.required)}; remove what stands above them"
        )
    for column in [column for column, heading in enumerate(headings) if not heading]:
        row = int(sheet.kind[:, column].astype(bool).argmax())
        raise InputError(
            f"{sheet.place(row, column)}: {quoted(sheet.text(row, column))} has no heading over "
            "it; remove it, or name its column; a decimal comma in a CSV file needs quotes"
        )
    check_headings(name, headings, partial(sheet.place, 0), context)
    at = {heading: column for column, heading in enumerate(headings)}
    keys, numbers = ([x for x in columns if x in at] for columns in (schema.keys, schema.numbers))
    mark = context.decimal or decimals.shown_mark(sheet.kind[1:, [at[x] for x in numbers]])
    return Table(
        name,
        sheet.origin,
        {key: _names(sheet, at[key], key, context) for key in keys},
        {number: _numbers(sheet, at[number], number, mark, context) for number in numbers},
        lambda row, column: sheet.place(row + 1, at[column]),
    )


def _names(sheet: Sheet, column: int, heading: str, context: Context) -> Names:
    kind = sheet.kind[:, column]
    _refuse(sheet, column, (kind == kinds.ERROR) | (kind == kinds.UNCACHED), heading, context)
    return Names.of(*sheet.distinct_texts(np.arange(1, len(kind)), column))


def _numbers(sheet: Sheet, column: int, heading: str, mark: str | None, context: Context) -> Floats:
    kind = sheet.kind[:, column]
    _refuse(
        sheet, column, (kind != kinds.BLANK) & ~decimals.is_plain_number(kind), heading, context
    )
    context.faults(
        np.flatnonzero(decimals.unreadable(kind, mark, sheet.separator)),
        lambda row: (
            f"{sheet.place(row, column)}: {decimals.why_unreadable(sheet.text(row, column), mark)}"
            "; write all numbers one way, and name it with --decimal point or --decimal comma"
        ),
    )
    return decimals.with_mark(kind, sheet.value[:, column], mark)[1:]


def _refuse(sheet: Sheet, column: int, is_bad: Flags, heading: str, context: Context) -> None:
    def describe(row: int) -> str:
        kind, text = sheet.kind[row, column], sheet.text(row, column)
        fault = kinds.unusable(kind, text) or _NOT_PLAIN.get(kind, _NOT_A_NUMBER).format(
            quoted(text)
        )
        return f"{sheet.place(row, column)}: the {heading} {fault}"

    context.faults(np.flatnonzero(is_bad[1:]) + 1, describe)


_NOT_A_NUMBER = "{} is not a number; type a plain number, with no unit"
_NOT_PLAIN = {
    kinds.DATE: "is a date, {}; format the cell as a number and type it again",
    kinds.MERGED: "is merged with another cell; unmerge them and give each its own number",
    kinds.DURATION: "is a time of day or a duration; type a plain number, in the unit of time",
    kinds.PERCENT: "is a percentage; type a plain number",
}


def _time_unit(about: Table, context: Context) -> str | None:
    keys, values = about.names["key"], about.names.get("value")
    stated: dict[str, str] = {}
    for row in range(about.size):
        key, value = keys.keys[keys.code[row]], values.label(row) if values else ""
        if key not in ("format", "time_unit"):
            context.fault(
                f"{about.place(row, 'key')}: {unknown('key', key, ('format', 'time_unit'))}"
            )
        elif key in stated:
            context.fault(f"{about.place(row, 'key')}: the key {key} is there twice; keep one row")
        elif key == "format" and value not in (f"{FORMAT}", f"{FORMAT}.0", f"{FORMAT},0"):
            context.fault(
                f"{about.place(row, 'value' if values else 'key')}: the format is {quoted(value)}, "
                f"and this Bronfeld reads {FORMAT}; correct it, or update Bronfeld"
            )
        stated[key] = value
    return stated.get("time_unit") or None
