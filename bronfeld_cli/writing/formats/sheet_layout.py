"""How a table looks in a workbook: its header, widths, number formats and printed pages."""

from typing import Any

import numpy as np

from bronfeld_cli.arrays import Floats
from bronfeld_cli.writing.figures import cells, decimals
from bronfeld_cli.writing.formats.sheet_rows import Sheet
from bronfeld_cli.writing.report import Column, Style, Table
from bronfeld_cli.writing.screen import width_of

NAVY, BLUE, ORANGE, GREY = "#1F3864", "#2F6FB5", "#E08A1E", "#595959"
PALE_BLUE, PALE_ORANGE = "#BDD7EE", "#FCE9CF"

_HEADER = {"bold": True, "font_color": "white", "bg_color": NAVY, "num_format": "@"}
_LOAD_SHADES = {
    "type": "2_color_scale",
    **{"min_type": "num", "min_value": 0, "min_color": "#FFFFFF"},
    **{"max_type": "num", "max_value": 1, "max_color": PALE_BLUE},
}
_MEASURED_ROWS = 2000
_MOST_TINTED = 200
_WIDEST = 60
_PORTRAIT_WIDTH = 90
_A4 = 9


class Styles:
    """A workbook's cell formats, each made once."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._made: dict[object, Any] = {}

    def __call__(self, **properties: object) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._made:
            self._made[key] = self._book.add_format(properties)
        return self._made[key]


def lay_out_table(book: Any, styles: Styles, sheet: Sheet) -> None:
    """Add the sheet's pages, with the two rows of blank cells that `sheet_rows` looks for."""
    table = sheet.sample
    columns, formats = table.shown, _number_formats(sheet)
    widths = [_width(column, table.grid) for column in columns]
    for name, rows in sheet.pages.items():
        page = book.add_worksheet(name)
        for k, column in enumerate(columns):
            align = "left" if isinstance(column.values, list) else "right"
            body = styles(num_format=formats[k], align=align, indent=1)
            page.set_column(k, k, widths[k], body)
            page.write_blank(0, k, None, styles(**_HEADER, align=align, indent=1))
            page.write_blank(1, k, None, body)
            if column.style == "load" and rows:
                page.conditional_format(1, k, rows, k, dict(_LOAD_SHADES))
        _tint_marked_rows(page, styles, table)
        page.freeze_panes(1, 1)
        page.repeat_rows(0)
        set_up_printing(page, landscape=sum(widths) > _PORTRAIT_WIDTH)
        if table.grid:
            page.hide_gridlines(0)  # that is, show them, on paper too


def set_up_printing(page: Any, landscape: bool) -> None:
    page.set_paper(_A4)
    page.fit_to_pages(1, 0)
    page.set_footer("&L&A&R&P / &N")
    if landscape:
        page.set_landscape()


def number_format(values: Floats, style: Style) -> str:
    """Excel's format for a column of numbers. None of them is ever shown as a false 0."""
    if style == "share" and ((values > 0) & (values < 0.01)).any():
        return "0.0#########%" if values.min() < 1e-4 else "0.000%"
    if style in ("share", "load"):
        return "0.0%"
    if style == "typed":
        return "General"
    places = decimals(values, style)
    if places is None:
        return "0.000E+00"
    fixed = "#,##0" + ("." + "0" * places if places else "")
    least = 10.0**-places / 2
    if style != "margin" and ((values > 0) & (values < least)).any():
        return f"[=0]0;[<{least:.{places + 1}f}]0E+00;{fixed}"
    return f"{fixed};-{fixed};0"


def _number_formats(sheet: Sheet) -> list[str]:
    table = sheet.sample
    if table.grid:
        numbers = table.shown[1:]
        values = np.concatenate([column.values for column in numbers])
        return ["@", *[number_format(values, numbers[0].style)] * len(numbers)]
    return [_column_format(column, seen_whole=len(table) == sheet.rows) for column in table.shown]


def _column_format(column: Column, seen_whole: bool) -> str:
    if isinstance(column.values, list):
        return "@"
    if not seen_whole and column.values.dtype.kind == "f":
        return "0.0000" if (np.abs(column.values) >= 0.01).any() else "General"
    return number_format(column.values.astype(np.float64), column.style)


def _width(column: Column, in_grid: bool) -> float:
    """Numbers get room to spare: where they lack it, a spreadsheet shows only `###`."""
    if isinstance(column.values, list):
        texts = [column.title, *column.values[:: len(column.values) // _MEASURED_ROWS + 1]]
        return min(max(map(width_of, texts)) * 1.1 + 4, _WIDEST)
    sizes = np.nan_to_num(np.abs(column.values.astype(np.float64)), posinf=0)
    rows = np.append(np.arange(len(sizes))[:_MEASURED_ROWS], np.argsort(sizes)[-1:])
    digits = max(map(len, cells(column.take(rows))), default=0)
    width = max(digits * 4 / 3 + 3, width_of(column.title) * 1.1 + 4, 9 if in_grid else 12)
    return min(width, _WIDEST)


def _tint_marked_rows(page: Any, styles: Styles, table: Table) -> None:
    rows = [] if table.marked is None else np.flatnonzero(table.marked).tolist()
    if len(rows) <= _MOST_TINTED and len(rows) < len(table):
        tint = {"type": "no_errors", "format": styles(bg_color=PALE_ORANGE)}
        last = max(k for k, column in enumerate(table.shown) if column.style != "load")
        for row in rows:
            page.conditional_format(row + 1, 0, row + 1, last, tint)
