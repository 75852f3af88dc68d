"""Native charts, which point at the cells of a table's sheet."""

import math
from typing import Any

import numpy as np
from openpyxl.chart import BarChart, LineChart
from openpyxl.chart.data_source import (
    AxDataSource,
    NumData,
    NumDataSource,
    NumRef,
    NumVal,
    StrData,
    StrRef,
    StrVal,
)
from openpyxl.chart.marker import DataPoint, Marker
from openpyxl.chart.series import Series, SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties
from openpyxl.utils import get_column_letter, quote_sheetname

from bronfeld_cli.model.arrays import Flags
from bronfeld_cli.model.tolerances import OPTIMAL_GAP
from bronfeld_cli.writing.formats.workbook.book import (
    BLUE,
    GREY,
    NAVY,
    ORANGE,
    PALE_GREY,
    PURPLE,
    RED,
)
from bronfeld_cli.writing.report import Chart, Table

CHART_ROWS = 14  # the rows of the summary that a chart covers

_WIDTH_CM, _HEIGHT_CM = 18.6, 7.0
_LINE_WIDTH = 25_400  # 2 points
_MARKED_POINTS = 40
_CHARTED_POINTS = 32_000  # Excel's limit


def native_chart(chart: Chart) -> Any:
    """Columns of several series are stacked."""
    table = chart.table.take(slice(_CHARTED_POINTS))
    native: Any
    if chart.kind == "line":
        native, colours = LineChart(), (BLUE, ORANGE)
    else:
        native, colours = BarChart(grouping="stacked", gapWidth=50, overlap=100), (BLUE, PURPLE)
    for k, title in enumerate(chart.series):
        series = _series(table, title, k)
        if chart.kind == "line":
            _paint_line(series, colours[k], has_markers=len(table) <= _MARKED_POINTS)
        else:
            _paint_columns(series, colours[k], _stressed(chart, table) if k == 0 else None)
        native.series.append(series)
    _style_frame(native, chart)
    _style_axes(native, chart)
    if chart.capacity:
        line, series = LineChart(), _series(table, chart.capacity, len(chart.series))
        _paint_line(series, RED, has_markers=len(table) == 1)
        line.series.append(series)
        native += line  # which takes the axes of the columns
    return native


def _series(table: Table, title: str, place: int) -> Series:
    values, label = NumDataSource(_numbers(table, title)), SeriesLabel(v=_plain(title))
    return Series(idx=place, order=place, tx=label, cat=_categories(table), val=values)


def _cells(table: Table, title: str) -> str:
    letter = get_column_letter([column.title for column in table.stored].index(title) + 1)
    return f"{quote_sheetname(table.title)}!${letter}$2:${letter}${len(table) + 1}"


def _numbers(table: Table, title: str) -> NumRef:
    """A chart keeps a copy of its data, for viewers that read no cells."""
    values = np.asarray(table.column(title).values).tolist()
    points = [NumVal(idx=k, v=repr(x)) for k, x in enumerate(values) if math.isfinite(x)]
    return NumRef(_cells(table, title), NumData("General", len(values), points))


def _categories(table: Table) -> AxDataSource:
    column = table.stored[0]
    if not isinstance(column.values, list):
        return AxDataSource(numRef=_numbers(table, column.title))
    names = list(map(_plain, column.values))
    copy = StrData(len(names), [StrVal(k, name) for k, name in enumerate(names)])
    return AxDataSource(strRef=StrRef(_cells(table, column.title), copy))


def _plain(text: str) -> str:
    """A chart cannot hold control characters."""
    return "".join(filter(str.isprintable, text))


def _paint_line(series: Series, colour: str, has_markers: bool) -> None:
    line = LineProperties(solidFill=colour, w=_LINE_WIDTH)
    series.spPr, series.smooth = GraphicalProperties(ln=line), False
    series.marker = Marker("circle" if has_markers else "none", 6, _filled(colour))


def _stressed(chart: Chart, table: Table) -> Flags | None:
    """The columns that pass the line of capacity, or else those that the table marks."""
    if not chart.capacity:
        return table.marked
    height, capacity = (np.asarray(table.column(x).values) for x in (*chart.series, chart.capacity))
    return np.asarray(height > capacity * (1 + OPTIMAL_GAP))


def _paint_columns(series: Series, colour: str, orange: Flags | None) -> None:
    series.spPr, series.invertIfNegative = _filled(colour), False
    if orange is not None:
        rows = np.flatnonzero(orange).tolist()
        series.dPt = [DataPoint(k, invertIfNegative=False, spPr=_filled(ORANGE)) for k in rows]


def _style_frame(native: Any, chart: Chart) -> None:
    native.width, native.height = _WIDTH_CM, _HEIGHT_CM
    native.roundedCorners, native.varyColors = False, False
    native.graphical_properties = GraphicalProperties(solidFill="FFFFFF", ln=_rule().ln)
    native.title = _plain(chart.title)
    native.title.overlay = False
    native.title.tx.rich.p[0].r[0].rPr = CharacterProperties(sz=1200, b=True, solidFill=NAVY)
    if len(chart.series) == 1 and not chart.capacity:
        native.legend = None
    else:
        native.legend.position, native.legend.overlay = "b", False
        native.legend.txPr = _small_text()


def _style_axes(native: Any, chart: Chart) -> None:
    x, y = native.x_axis, native.y_axis
    x.delete = y.delete = False
    x.txPr, y.txPr = _small_text(), _small_text()
    x.axPos, x.tickLblPos = "b", "low"
    x.spPr, y.majorGridlines.spPr = _rule(), _rule()
    y.spPr = GraphicalProperties(ln=LineProperties(noFill=True))
    columns = [chart.table.column(title) for title in chart.series]
    heights = np.array([column.values for column in columns]).sum(0)
    y.number_format = "General"
    if chart.kind == "column" and not (heights < 0).any():
        y.scaling.min = 0
    if columns[0].style in ("load", "share"):
        top = heights[np.isfinite(heights)].max(initial=1).round(9)
        y.number_format, y.scaling.max = "0%", 1 if top == 1 else None
        y.majorUnit = 0.25 if top <= 2 else None


def _filled(colour: str) -> GraphicalProperties:
    return GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))


def _rule() -> GraphicalProperties:
    return GraphicalProperties(ln=LineProperties(solidFill=PALE_GREY))


def _small_text() -> RichText:
    look = CharacterProperties(sz=900, solidFill=GREY)
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=look), endParaRPr=look, r=[])])
