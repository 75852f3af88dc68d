"""Excel 97-2003 workbooks, through xlrd."""

import io
from functools import partial
from math import nan
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from bronfeld_cli.model.errors import InputError
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Cells, Sheet
from bronfeld_cli.reading.context import Context
from bronfeld_cli.reading.formats.book import Tab, encrypted, sheet_origin
from bronfeld_cli.reading.formats.decoding import code_page
from bronfeld_cli.reading.formats.styles import Style, count_from_1900, days_to_hours, padded
from bronfeld_cli.reading.formats.xls_formulas import uncalculated_cells

_ADVICE = "name the right one with --encoding, or save the workbook as .xlsx"
_UNICODE_SINCE = 80  # the format's version in Excel 97
_WESTERN = 1252  # programs that do not know their code page state this one, or none


def xls_tabs(data: bytes, file: str, context: Context) -> list[Tab]:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise encrypted(file)
    # PHPExcel lets the workbook share sectors with the container's own stream, to no harm.
    document = CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    _check_chain(document)
    book = _open(data, file, "latin-1")
    if book.biff_version < _UNICODE_SINCE:
        book = _open(data, file, _encoding(book, file, context))
    codes = {number: entry.format_str for number, entry in book.format_map.items()}
    styles = {
        k: Style.of(xf.format_key, codes.get(xf.format_key)) for k, xf in enumerate(book.xf_list)
    }
    streams = (document.locate_named_stream(name) for name in ("Workbook", "Book"))
    memory, start, size = next(stream for stream in streams if stream[0])
    uncalculated = uncalculated_cells(memory[start : start + size])
    return [
        Tab(
            sheet.name,
            partial(_read_sheet, sheet, styles, uncalculated.get(k, set()), file),
            bool(sheet.visibility),
        )
        for k, sheet in enumerate(book.sheets())
    ]


def _open(data: bytes, file: str, encoding: str | None) -> Any:
    try:
        return xlrd.open_workbook(
            file_contents=data,
            encoding_override=encoding,
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
            logfile=io.StringIO(),
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise encrypted(file) from None
        raise
    except UnicodeError:
        if encoding in (None, "latin-1"):
            raise
        raise InputError(f"{file}: the text is not valid {encoding}; {_ADVICE}") from None


def _encoding(book: Any, file: str, context: Context) -> str | None:
    """Of an Excel 95 workbook that was opened as Latin-1. None stands for the one it states."""
    if book.codepage is not None:
        return context.encoding if book.codepage == _WESTERN else None
    rows = (sheet.row_values(k) for sheet in book.sheets() for k in range(sheet.nrows))
    text = "\n".join(value for row in rows for value in row if isinstance(value, str))
    if context.encoding or text.isascii():
        return context.encoding
    if (encoding := code_page(text.encode("latin-1"))) is None:
        raise InputError(f"{file}: the workbook does not state its encoding; {_ADVICE}")
    context.notice(
        f"{file} does not state its encoding and was read as {encoding}; "
        "if names look wrong, give --encoding"
    )
    return encoding


def _check_chain(document: Any) -> None:
    """xlrd would follow a small workbook's sectors round a loop until memory ran out."""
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


def _read_sheet(
    sheet: Any, styles: dict[int, Style], uncalculated: set[tuple[int, int]], file: str
) -> Sheet:
    found, strings = [], list[str]()
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if uncalculated and (row, column) in uncalculated:
                kind, value, text = kinds.UNCACHED, nan, ""
            elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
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
    if sheet.book.datemode:
        count_from_1900(cells)
    merges = [(top, left, end - 1, right - 1) for top, end, left, right in sheet.merged_cells]
    return Sheet.of_cells(sheet_origin(file, sheet.name), cells, strings, merges)


def _text(cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    return str(cell.value)
