"""Excel 97-2003 workbooks, through xlrd."""

import io
from functools import partial
from math import nan
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Cells, Sheet
from bronfeld_cli.reading.formats.book import Tab, encrypted, sheet_origin
from bronfeld_cli.reading.formats.styles import Style, days_to_hours, padded


def xls_tabs(data: bytes, file: str) -> list[Tab]:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise encrypted(file)
    _check_chain(data)
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise encrypted(file) from None
        raise
    codes = {number: entry.format_str for number, entry in book.format_map.items()}
    styles = {
        k: Style.of(xf.format_key, codes.get(xf.format_key)) for k, xf in enumerate(book.xf_list)
    }
    return [
        Tab(sheet.name, partial(_read_sheet, sheet, styles, file), bool(sheet.visibility))
        for sheet in book.sheets()
    ]


def _check_chain(data: bytes) -> None:
    """xlrd would follow a small workbook's sectors round a loop until memory ran out."""
    document = CompDoc(data, logfile=io.StringIO())
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book") and (
            entry.tot_size < document.min_size_std_stream
        ):
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("the sectors form a loop")
                seen.add(sector)
                sector = document.SSAT[sector]


def _read_sheet(sheet: Any, styles: dict[int, Style], file: str) -> Sheet:
    found, strings = [], list[str]()
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                kind, digits = styles.get(cell.xf_index, Style())
                value, text = cell.value, padded(cell.value, digits) if digits else ""
            elif text := _text(cell):
                kind, value = kinds.TEXT, nan
            else:
                continue
            found.append((row, column, kind, value, len(strings) if text else -1))
            strings += [text] if text else []
    cells = Cells.of(found)
    days_to_hours(cells)
    merges = [(top, left, end - 1, right - 1) for top, end, left, right in sheet.merged_cells]
    return Sheet.of_cells(sheet_origin(file, sheet.name), cells, strings, merges)


def _text(cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    return str(cell.value)
