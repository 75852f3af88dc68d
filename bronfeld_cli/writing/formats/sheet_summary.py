"""A workbook's first sheet: the headline, the facts, the charts and a guide to the other sheets."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from bronfeld_cli.writing.figures import counted, fact_value
from bronfeld_cli.writing.formats.sheet_layout import (
    BLUE,
    GREY,
    NAVY,
    ORANGE,
    Styles,
    number_format,
    set_up_printing,
)
from bronfeld_cli.writing.formats.sheet_rows import Sheet
from bronfeld_cli.writing.report import Chart, Column, Fact, Report, floats

_WIDTHS = (24, 16, 58)  # of the label, the value and the remark, in characters
_LINE_HEIGHT = 15
_CHART_SIZE = {"width": 695, "height": 262}
_CHART_ROWS = 14
_MARKED_POINTS = 40
_CHARTED_POINTS = 32_000


def lay_out_summary(
    book: Any, styles: Styles, report: Report, legend: Sequence[Fact], sheets: list[Sheet]
) -> None:
    summary = _Summary(book.add_worksheet("Summary"), styles)
    summary.add_heading(report.headline, size=16)
    summary.add_facts([*report.totals, *report.facts])
    for chart in report.charts:
        if len(chart.table):
            summary.add_chart(_native_chart(book, chart))
    if legend:
        summary.add_heading("Legend")
        summary.add_facts(legend)
    if guide := [fact for sheet in sheets for fact in _guide(sheet)]:
        summary.add_heading("Notes on the sheets")
        summary.add_facts(guide)


class _Summary:
    """The sheet, filled from the top down."""

    def __init__(self, page: Any, styles: Styles) -> None:
        self._page, self._styles, self._row = page, styles, 0
        for k, width in enumerate(_WIDTHS):
            page.set_column(k, k, width)
        page.hide_gridlines(2)
        set_up_printing(page, landscape=False)

    def add_heading(self, text: str, size: int = 12) -> None:
        look = self._styles(bold=True, font_size=size, font_color=NAVY, bottom=2, bottom_color=NAVY)
        self._page.set_row(self._row, size * 1.7)
        self._write_across(0, text, look)
        self._page.set_row(self._row + 1, _LINE_HEIGHT / 3)
        self._row += 2

    def add_facts(self, facts: Sequence[Fact]) -> None:
        for fact in facts:
            self._page.write_string(self._row, 0, fact.label, self._look(bold=True))
            if fact.remark or not isinstance(fact.value, str):
                self._write_value(fact)
                self._page.write_string(self._row, 2, fact.remark, self._look(font_color=GREY))
                lines = len(fact.remark) / _WIDTHS[2]
            else:
                self._write_across(1, fact.value, self._look())
                lines = len(fact.value) / sum(_WIDTHS[1:])
            self._page.set_row(self._row, _LINE_HEIGHT * max(1, math.ceil(lines)) + 2)
            self._row += 1
        self._row += 1

    def add_chart(self, chart: Any) -> None:
        self._page.insert_chart(self._row, 0, chart)
        self._row += _CHART_ROWS

    def _write_value(self, fact: Fact) -> None:
        if isinstance(fact.value, str) or not math.isfinite(fact.value):
            self._page.write_string(self._row, 1, fact_value(fact), self._look())
        else:
            look = self._look(num_format=number_format(floats([fact.value]), fact.style))
            self._page.write_number(self._row, 1, fact.value, look)

    def _write_across(self, first: int, text: str, look: Any) -> None:
        self._page.merge_range(self._row, first, self._row, len(_WIDTHS) - 1, "", look)
        # XlsxWriter would copy text that runs from `<r>` to `</r>` into the file as markup.
        self._page.write_string(self._row, first, text + " " * text.endswith("</r>"), look)

    def _look(self, **properties: object) -> Any:
        return self._styles(align="left", valign="top", text_wrap=True, **properties)


def _guide(sheet: Sheet) -> list[Fact]:
    table, pages = sheet.sample, list(sheet.pages)
    note = table.note
    if len(pages) > 1:
        note += f" Its {counted(sheet.rows, 'row')} continue as far as the sheet {pages[-1]}."
    return [Fact(table.title, note.strip())] if note else []


def _native_chart(book: Any, chart: Chart) -> Any:
    native = book.add_chart({"type": chart.kind})
    table = chart.table.take(slice(_CHARTED_POINTS))
    titles = [column.title for column in table.shown]
    categories = table.shown[0]
    for title, colour in zip(chart.series, (BLUE, ORANGE), strict=False):
        k = titles.index(title)
        series = {
            "name": title,
            "categories": [table.title, 1, 0, len(table), 0],
            "categories_data": _cached(categories),
            "values": [table.title, 1, k, len(table), k],
            "values_data": _cached(table.column(title)),
        }
        native.add_series(series | _series_look(chart, colour))
    _style_chart(native, chart)
    return native


def _cached(column: Column) -> list[Any]:
    """The copy of its data that a chart keeps, for viewers that read no cells."""
    if isinstance(column.values, list):
        return ["".join(filter(str.isprintable, text)) for text in column.values]
    return [x if math.isfinite(x) else None for x in column.values.tolist()]


def _series_look(chart: Chart, colour: str) -> dict[str, object]:
    paint = {"color": colour}
    if chart.kind == "line":
        shape = "circle" if len(chart.table) <= _MARKED_POINTS else "none"
        marker = {"type": shape, "size": 6, "fill": paint, "border": paint}
        return {"line": {**paint, "width": 2}, "marker": marker}
    look: dict[str, object] = {"fill": paint, "gap": 50}
    if (marked := chart.table.marked) is not None:
        look["points"] = [{"fill": {"color": ORANGE}} if flag else None for flag in marked]
    return look


def _style_chart(native: Any, chart: Chart) -> None:
    font, rule = {"size": 9, "color": GREY}, {"color": "#D9D9D9"}
    y_axis: dict[str, object] = {"num_font": font, "line": {"none": True}, "num_format": "General"}
    y_axis["major_gridlines"] = {"visible": True, "line": rule}
    column = chart.table.column(chart.series[0])
    if column.style == "load":
        top = np.nanmax(column.values, initial=1).round(9)
        y_axis |= {"num_format": "0%", "min": 0, "max": 1 if top == 1 else None}
        y_axis["major_unit"] = 0.25 if top <= 2 else None
    native.set_y_axis(y_axis)
    native.set_x_axis({"num_font": font, "line": rule})
    native.set_title({"name": chart.title, "name_font": {"size": 12, "color": NAVY}})
    native.set_legend({"position": "bottom", "font": font, "none": len(chart.series) == 1})
    native.set_chartarea({"border": rule})
    native.set_size(_CHART_SIZE)
