"""A workbook's first sheet: the headline, the facts, the charts and a guide to the other sheets."""

import math
from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Side

from bronfeld_cli.writing.figures import counted, fact_value
from bronfeld_cli.writing.formats.workbook.book import (
    DARK_ORANGE,
    GREY,
    NAVY,
    RED,
    font,
    holding,
    new_page,
    state_size,
    styled_cell,
)
from bronfeld_cli.writing.formats.workbook.charts import CHART_ROWS, native_chart
from bronfeld_cli.writing.formats.workbook.tables import Sheet, number_format
from bronfeld_cli.writing.report import Chart, Fact, Report, floats

_WIDTHS = {"A": 24, "B": 18, "C": 58}  # of the label, the value and the remark, in characters
_LINE_HEIGHT = 15
_HEADLINE_SIZE, _HEADING_SIZE, _TEXT_SIZE = 16, 12, 11
_INKS = {"warning": DARK_ORANGE, "bad": RED}  # of a label, by the look of its line
_WRAPPED = Alignment("left", "top", wrap_text=True)


def add_summary(
    book: Workbook, report: Report, legend: Sequence[Fact], sheets: list[Sheet]
) -> None:
    summary = _Summary(book)
    summary.add_heading(report.headline, _HEADLINE_SIZE)
    summary.add_facts([*report.check_facts, *report.totals, *report.facts])
    for chart in report.charts:
        if len(chart.table):
            summary.add_chart(chart)
    if legend:
        summary.add_heading("Legend")
        summary.add_facts(legend)
    if guide := [fact for sheet in sheets for fact in _guide(sheet)]:
        summary.add_heading("Notes on the sheets")
        summary.add_facts(guide)
    summary.close()


class _Summary:
    """The sheet, filled from the top down."""

    def __init__(self, book: Workbook) -> None:
        self._rows: list[list[Cell | None]] = []
        self._page = new_page(book, "Summary", landscape=False)
        self._page.page_setup.fitToHeight = 1  # or a chart is printed in two halves
        self._page.sheet_view.showGridLines = False
        for letter, width in _WIDTHS.items():
            self._page.column_dimensions[letter].width = width

    def add_heading(self, text: str, size: int = _HEADING_SIZE) -> None:
        look = {
            "font": font(size, bold=True, colour=NAVY),
            "border": Border(bottom=Side("medium", NAVY)),
            "alignment": Alignment("left", wrap_text=True),
        }
        first, *others = (styled_cell(self._page, **look) for _ in _WIDTHS)
        lines = _lines(text, sum(_WIDTHS.values()) * _TEXT_SIZE / size)
        self._add_row([holding(first, text), *others], size * 1.6 * lines, merged_from="A")
        self._add_row([], _LINE_HEIGHT / 3)

    def add_facts(self, facts: Sequence[Fact]) -> None:
        for fact in facts:
            label = self._cell(fact.label, font=font(bold=True, colour=_INKS.get(fact.look)))
            if isinstance(fact.value, str) and (not fact.remark or len(fact.value) > _WIDTHS["B"]):
                text = fact.value + (f" ({fact.remark})" if fact.remark else "")
                cells, merged_from = [label, self._cell(text)], "B"
                lines = _lines(text, _WIDTHS["B"] + _WIDTHS["C"])
            else:
                remark = self._cell(fact.remark, font=font(colour=GREY))
                cells, merged_from = [label, self._value(fact), remark], ""
                lines = _lines(fact.remark, _WIDTHS["C"])
            self._add_row(cells, _LINE_HEIGHT * lines + 2, merged_from)
        self._add_row([], _LINE_HEIGHT)

    def add_chart(self, chart: Chart) -> None:
        self._page.add_chart(native_chart(chart), f"A{len(self._rows) + 1}")
        for _ in range(CHART_ROWS):
            self._add_row([], _LINE_HEIGHT)

    def close(self) -> None:
        state_size(self._page, len(self._rows), len(_WIDTHS))
        for row in self._rows:
            self._page.append(row)
        self._page.close()

    def _add_row(self, cells: list[Cell | None], height: float, merged_from: str = "") -> None:
        self._rows.append(cells)
        row = len(self._rows)
        self._page.row_dimensions[row].height = height
        if merged_from:
            self._page.merged_cells.add(f"{merged_from}{row}:C{row}")

    def _value(self, fact: Fact) -> Cell | None:
        if isinstance(fact.value, str) or not math.isfinite(fact.value):
            return self._cell(fact_value(fact))
        code = number_format(floats([fact.value]), fact.style, fact.unit)
        return self._cell(float(fact.value), number_format=code)

    def _cell(self, value: str | float, **style: object) -> Cell | None:
        return holding(styled_cell(self._page, alignment=_WRAPPED, **style), value)


def _lines(text: str, width: float) -> int:
    """A spreadsheet does not fit a row's height to merged cells by itself."""
    return max(1, math.ceil(len(text) / width))


def _guide(sheet: Sheet) -> list[Fact]:
    table, pages = sheet.sample, list(sheet.pages)
    note = table.note
    if len(pages) > 1:
        note += f" Its {counted(sheet.rows, 'row')} continue as far as the sheet {pages[-1]}."
    return [Fact(table.title, note.strip())] if note else []
