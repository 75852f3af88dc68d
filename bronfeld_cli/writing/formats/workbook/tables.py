"""A table as sheets of a workbook: its header, widths, number formats and rows."""

from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from openpyxl import Workbook
from openpyxl.formatting.rule import ColorScale, FormatObject, Rule
from openpyxl.styles import Alignment, Color, PatternFill
from openpyxl.utils import get_column_letter
from rich.cells import cell_len

from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.writing.figures import NO_CAPACITY, cells, decimals
from bronfeld_cli.writing.formats.workbook.book import (
    NAVY,
    PALE_BLUE,
    PALE_ORANGE,
    PALE_RED,
    WHITE,
    Page,
    font,
    holding,
    new_page,
    state_size,
    styled_cell,
)
from bronfeld_cli.writing.report import Column, Style, Table

PAGE_ROWS = 1_048_575  # Excel's limit, less the header

_HEADER = {
    "font": font(bold=True, colour=WHITE),
    "fill": PatternFill("solid", NAVY),
    "number_format": "@",
}
_TINT = PatternFill("solid", PALE_ORANGE)
_SHADES = {0: WHITE, 1.000000001: PALE_BLUE, 1.000000002: PALE_RED}  # bluer up to full, then red
_MEASURED_ROWS = 2000
_WIDEST = 60
_PORTRAIT_WIDTH = 90

_Row = tuple[bool, tuple[Any, ...]]  # whether it is tinted, and its values


class Sheet(NamedTuple):
    """A table on its way into a workbook. `sample` holds all or some of its rows."""

    sample: Table
    rows: int
    batches: Iterator[Table]

    @property
    def pages(self) -> dict[str, int]:
        """The name and row count of each sheet that it takes: `Steps`, `Steps 2` and so on."""
        title, starts = self.sample.title, range(0, max(self.rows, 1), PAGE_ROWS)
        return {
            f"{title} {k}" if start else title: min(PAGE_ROWS, self.rows - start)
            for k, start in enumerate(starts, 1)
        }


def add_table(book: Workbook, sheet: Sheet) -> None:
    table, rows = sheet.sample, _rows(sheet)
    columns = table.stored
    widths = [_width(column, table.grid) for column in columns]
    widths[0] = max(widths[0], cell_len(f"{columns[0].title} {table.scope}") * 1.1 + 2)
    styles = [
        {"number_format": code, "alignment": _alignment(column)}
        for column, code in zip(columns, _number_formats(sheet), strict=True)
    ]
    for name, count in sheet.pages.items():
        page = new_page(book, name, landscape=sum(widths) > _PORTRAIT_WIDTH)
        state_size(page, count + 1, len(columns))
        page.freeze_panes, page.print_title_rows = "B2", "1:1"
        page.print_options.gridLines = table.grid
        for k, style in enumerate(styles):
            # The style also serves the blank cells, which a planner may type into.
            for key, value in {"width": widths[k], **style}.items():
                setattr(page.column_dimensions[get_column_letter(k + 1)], key, value)
        _shade_loads(page, table, count)
        header = [styled_cell(page, **style | _HEADER) for style in styles]
        header[0].number_format = _with_unit(["@"], table.scope)
        page.append(list(map(holding, header, (column.title for column in columns))))
        plain = [styled_cell(page, **style) for style in styles]
        tinted = [styled_cell(page, **style, fill=_TINT) for style in styles]
        for marked, values in islice(rows, count):
            page.append(list(map(holding, tinted if marked else plain, values)))
        page.close()


def number_format(values: Floats, style: Style, unit: str = "") -> str:
    """Excel's format for a column of numbers. None of them is ever shown as a false 0.

    The unit stands in the format, so that a column's title is the same for every plan.
    """
    if style == "share" and ((values > 0) & (values < 0.01)).any():
        return "0.0#########%" if (values[values > 0] < 1e-4).any() else "0.000%"
    if style in ("share", "load"):
        return '[>=10]#,##0" times";0.0%' if (values >= 10).any() else "0.0%"
    places = decimals(values, style)
    fixed = "#,##0" + ("." + "0" * places if places else "")
    least = 10.0 ** -(places or 0) / 2
    has_tiny = style != "margin" and ((values != 0) & (np.abs(values) < least)).any()
    if style == "typed" or (has_tiny and places is not None and (values < 0).any()):
        parts = ["General"]
    elif places is None:
        parts = ["0.000E+00"]
    elif has_tiny:
        parts = ["[=0]0", f"[<{least:.{places + 1}f}]0E+00", fixed]
    else:
        parts = [fixed, f"-{fixed}", "0"]
    return _with_unit(parts, unit)


def _with_unit(parts: list[str], unit: str) -> str:
    suffix = '" ' + unit.replace('"', "") + '"' if unit else ""
    return ";".join(part + suffix for part in parts)


def _rows(sheet: Sheet) -> Iterator[_Row]:
    """Where every row is marked, none is tinted."""
    marked = sheet.sample.marked
    tints = marked is not None and not marked.all()
    for batch in sheet.batches:
        flags = batch.marked if tints and batch.marked is not None else np.zeros(len(batch), bool)
        values = zip(*map(_cell_values, batch.stored), strict=True)
        yield from zip(flags.tolist(), values, strict=True)


def _cell_values(column: Column) -> list[Any]:
    values = column.values if isinstance(column.values, list) else column.values.tolist()
    return [NO_CAPACITY if x == np.inf else x for x in values] if column.style == "load" else values


def _shade_loads(page: Page, table: Table, rows: int) -> None:
    letters = [get_column_letter(k) for k, c in enumerate(table.stored, 1) if c.style == "load"]
    spans = [(letters[0], letters[-1])] if table.is_heat_map else [(x, x) for x in letters]
    stops = [FormatObject("num", load) for load in _SHADES]
    shades = ColorScale(stops, [Color(colour) for colour in _SHADES.values()])
    for first, last in spans if rows else ():
        rule = Rule("colorScale", colorScale=shades)
        page.conditional_formatting.add(f"{first}2:{last}{rows + 1}", rule)


def _alignment(column: Column) -> Alignment:
    return Alignment("left", indent=1) if isinstance(column.values, list) else Alignment("right")


def _number_formats(sheet: Sheet) -> list[str]:
    table = sheet.sample
    if table.grid:
        numbers = table.stored[1:]
        values = np.concatenate([column.values for column in numbers])
        code = number_format(values, numbers[0].style, numbers[0].unit)
        return ["@", *["0%" if table.is_heat_map else code] * len(numbers)]
    return [_column_format(column, seen_whole=len(table) == sheet.rows) for column in table.stored]


def _column_format(column: Column, seen_whole: bool) -> str:
    if isinstance(column.values, list):
        return "@"
    if not seen_whole and column.values.dtype.kind == "f":
        code = "0.0000" if (np.abs(column.values) >= 0.01).any() else "General"
        return _with_unit([code], column.unit)
    return number_format(column.values.astype(np.float64), column.style, column.unit)


def _width(column: Column, in_grid: bool) -> float:
    """Numbers get room to spare: where they lack it, a spreadsheet shows only `###`."""
    if isinstance(column.values, list):
        texts = [column.title, *column.values[:: len(column.values) // _MEASURED_ROWS + 1]]
        return min(max(map(cell_len, texts)) * 1.1 + 4, _WIDEST)
    if in_grid and column.style == "load" and not np.isinf(column.values).any():
        return min(max(cell_len(column.title) * 1.1 + 2, 7), _WIDEST)
    sizes = np.nan_to_num(np.abs(column.values.astype(np.float64)), posinf=0)
    rows = np.append(np.arange(len(sizes))[:_MEASURED_ROWS], np.argsort(sizes)[-1:])
    digits = max(map(len, cells(column.take(rows))), default=0)
    content = digits * 4 / 3 + cell_len(column.unit) + 3 + bool(column.unit)
    return min(max(content, cell_len(column.title) * 1.1 + 4, 9 if in_grid else 12), _WIDEST)
