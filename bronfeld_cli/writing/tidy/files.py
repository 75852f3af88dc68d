"""Standard tables as files, with every digit, and with names that stay text."""

import csv
import io
import math
from collections.abc import Iterator, Mapping
from typing import Any

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import guard
from bronfeld_cli.writing.targets import Target
from bronfeld_cli.writing.tidy.tables import Columns

_SHEET_ROWS = 1_048_576
_WIDTHS = 12, 40  # of a column, in characters


def write_csv(table: Columns, target: Target) -> None:
    """The first line names no separator, so a name that holds any of them is quoted."""
    fields = [
        [*map(guard, values)] if isinstance(values, list) else [*map(_figure, values.tolist())]
        for values in table.values()
    ]
    has_separators = any(sign in "".join(column) for column in fields for sign in ";|\t")
    text = io.StringIO()
    quoting: Any = csv.QUOTE_ALL if has_separators else csv.QUOTE_MINIMAL
    csv.writer(text, lineterminator="\n", quoting=quoting).writerows(
        [table, *zip(*fields, strict=True)]
    )
    target.write(text.getvalue())


def write_workbook(tables: Mapping[str, Columns], target: Target) -> None:
    from openpyxl.utils import get_column_letter

    from bronfeld_cli.writing.formats.workbook import book

    for name, table in tables.items():
        if (rows := _size(table) + 1) > _SHEET_ROWS:
            raise InputError(
                f"{target.name}: {name} has {rows:,} rows, and a sheet holds {_SHEET_ROWS:,}; "
                "name a folder, which takes CSV files"
            )
    with target.stream() as stream, book.new_book(stream) as workbook:
        for name, table in tables.items():
            page = book.new_page(workbook, name, landscape=False)
            page.freeze_panes = "A2"
            book.state_size(page, _size(table) + 1, len(table))
            cells = []
            for k, (heading, values) in enumerate(table.items(), 1):
                texts = values if isinstance(values, list) else []
                width = max(map(len, [heading, *texts])) + 2
                column = page.column_dimensions[get_column_letter(k)]
                column.width = min(max(width, _WIDTHS[0]), _WIDTHS[1])
                # A name that is typed in later, such as 007 or 1/2, stays text too.
                column.number_format = "@" if isinstance(values, list) else "General"
                cells.append(book.styled_cell(page, number_format=column.number_format))
            bold = book.font(bold=True)
            page.append([book.holding(book.styled_cell(page, font=bold), text) for text in table])
            for row in _rows(table):
                page.append([*map(book.holding, cells, row)])


def _size(table: Columns) -> int:
    return len(next(iter(table.values())))


def _rows(table: Columns) -> Iterator[tuple[str | float, ...]]:
    columns = (values if isinstance(values, list) else values.tolist() for values in table.values())
    return zip(*columns, strict=True)


def _figure(value: float) -> str:
    return "" if math.isnan(value) else repr(value).removesuffix(".0")
