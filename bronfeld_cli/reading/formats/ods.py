"""OpenDocument spreadsheets, as LibreOffice saves them."""

from functools import partial
from math import isnan, nan
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

import numpy as np

from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Cells, Merge, Sheet
from bronfeld_cli.reading.formats.book import Tab, encrypted, sheet_origin
from bronfeld_cli.reading.formats.styles import days_to_hours, iso_days
from bronfeld_cli.reading.limits import check_cells

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_LAST_LINE = 1 << 24


def ods_tabs(archive: ZipFile, file: str) -> list[Tab]:
    names = archive.namelist()
    manifest = archive.read("META-INF/manifest.xml") if "META-INF/manifest.xml" in names else b""
    if b"encryption-data" in manifest:
        raise encrypted(file)
    tabs, table, hidden_styles = [], _Table(file), set()
    with archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag == f"{_TABLE}table-row":
                table.add_row(element)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                name = element.get(f"{_TABLE}name", "")
                hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                tabs.append(Tab(name, partial(table.sheet, sheet_origin(file, name)), hidden))
                table = _Table(file)
            elif element.tag == f"{_STYLE}style" and any(
                part.get(f"{_TABLE}display") == "false" for part in element
            ):
                hidden_styles.add(element.get(f"{_STYLE}name"))
    return tabs


class _Table:
    """Gathers a sheet's cells. A cell may be repeated across, down, or both."""

    def __init__(self, file: str) -> None:
        self._file, self._row, self._count = file, 0, 0
        self._cells: list[tuple[int, int, int, float, int]] = []
        self._repeats: list[tuple[int, int]] = []
        self._strings: list[str] = []
        self._merges: list[Merge] = []

    def add_row(self, element: Element) -> None:
        row, column, down = self._row, 0, _count(element, "number-rows-repeated")
        for cell in element:
            across = _count(cell, "number-columns-repeated")
            kind, value, text = _content(cell)
            if kind != kinds.BLANK:
                self._count += down * across
                check_cells(self._count, self._file)
                if max(row, column) > _LAST_LINE:
                    raise ValueError("a cell lies outside any sheet")
                self._cells.append((row, column, kind, value, len(self._strings) if text else -1))
                self._repeats.append((down, across))
                self._strings += [text] if text else []
                high, wide = (
                    _count(cell, "number-rows-spanned"),
                    _count(cell, "number-columns-spanned"),
                )
                if high > 1 or wide > 1:
                    self._merges.append((row, column, row + high - 1, column + wide - 1))
            column += across
        self._row += down

    def sheet(self, origin: str) -> Sheet:
        once = Cells.of(self._cells)
        down, across = np.array(self._repeats, dtype=np.intp).reshape(-1, 2).T
        copies = down * across
        source = np.arange(len(copies)).repeat(copies)
        copy = np.arange(len(source)) - (copies.cumsum() - copies)[source]
        below, beside = np.divmod(copy, across[source])
        cells = Cells(
            once.row[source] + below,
            once.column[source] + beside,
            once.kind[source],
            once.value[source],
            once.piece[source],
        )
        days_to_hours(cells)
        return Sheet.of_cells(origin, cells, self._strings, self._merges)


def _count(element: Element, attribute: str) -> int:
    return min(max(int(element.get(_TABLE + attribute, 1)), 1), _LAST_LINE)


def _content(cell: Element) -> tuple[int, float, str]:
    """A cell's kind, its value and its text."""
    stored = cell.get(f"{_OFFICE}value-type")
    lines = [_paragraph(part) for part in cell if part.tag == f"{_TEXT}p"]
    shown = "\n".join(lines)
    # Excel stores an error as a 0, and only shows it. A column that is too narrow shows ###.
    is_error = shown[:1] in "#E" and shown.strip("#") and kinds.read_text(shown)[0] == kinds.ERROR
    if is_error or cell.get(f"{_CALC}value-type") == "error":
        return kinds.ERROR, nan, shown
    is_unshown_formula = f"{_TABLE}formula" in cell.attrib and not lines
    if stored in ("float", "percentage", "currency"):
        number = cell.get(f"{_OFFICE}value")
        if number is None or (is_unshown_formula and float(number) == 0):
            return kinds.UNCACHED, nan, ""
        is_code = shown.startswith("0") and shown.lstrip("0") == number
        kind = kinds.PERCENT if stored == "percentage" else kinds.NUMBER
        return kind, float(number), shown if is_code else ""
    if stored == "time" and not isnan(days := iso_days(cell.attrib[f"{_OFFICE}time-value"])):
        return kinds.DURATION, days, ""
    if stored == "date":
        return kinds.DATE, nan, cell.attrib[f"{_OFFICE}date-value"]
    if stored == "boolean":
        return kinds.TEXT, nan, cell.attrib[f"{_OFFICE}boolean-value"].upper()
    if text := shown or cell.get(f"{_OFFICE}string-value", ""):
        return kinds.TEXT, nan, text
    return (kinds.UNCACHED if is_unshown_formula and stored is None else kinds.BLANK), nan, ""


def _paragraph(element: Element) -> str:
    spaces = min(int(element.get(f"{_TEXT}c", 1)), 1000)
    blanks = {f"{_TEXT}s": " " * spaces, f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
    inner = "".join(_paragraph(part) + (part.tail or "") for part in element)
    return blanks.get(element.tag, element.text or "") + inner
