"""A write-only workbook that holds no clock time, and its cells."""

import math
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.writer.excel import ExcelWriter

from bronfeld_cli.writing.figures import NO_LIMIT

# openpyxl's write-only sheet, whose type annotations lack most of what it can do.
Page = Any

NAVY, BLUE, ORANGE, PURPLE, GREY = "1F3864", "2F6FB5", "E08A1E", "8E7CC3", "595959"
DARK_ORANGE, RED, PALE_RED = "B45F06", "C0392B", "F4B6B0"
WHITE, PALE_BLUE, PALE_ORANGE, PALE_GREY = "FFFFFF", "BDD7EE", "FCE9CF", "D9D9D9"

_MADE = datetime(2000, 1, 1)
_ZIP_EPOCH = (1980, 1, 1, 0, 0, 0)
_A4 = 9
# XML cannot hold control characters, so a workbook spells them `_x001B_`.
_SPECIAL = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class _TimelessZip(ZipFile):
    def open(self, name: str | ZipInfo, *args: Any, **options: Any) -> IO[bytes]:
        if isinstance(name, ZipInfo):
            name.date_time = _ZIP_EPOCH
        return super().open(name, *args, **options)


@contextmanager
def new_book(stream: IO[bytes]) -> Iterator[Workbook]:
    """An empty workbook, which is saved into `stream` at the end."""
    book = Workbook(write_only=True)
    book.properties.creator = "Bronfeld"
    book.properties.created = book.properties.modified = _MADE
    book.calculation.fullCalcOnLoad = False
    with _own_temporary_folder():
        try:
            yield book
            with _TimelessZip(stream, "w", ZIP_DEFLATED) as archive:
                ExcelWriter(book, archive).write_data()  # `book.save` would record the time
        except BaseException:
            _abandon(book)
            raise


def new_page(book: Workbook, name: str, landscape: bool) -> Page:
    page: Page = book.create_sheet(name)
    page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    page.page_setup.paperSize, page.page_setup.fitToHeight = _A4, 0
    page.page_setup.orientation = "landscape" if landscape else "portrait"
    page.oddFooter.left.text, page.oddFooter.right.text = "&A", "&P / &N"
    return page


def state_size(page: Page, rows: int, columns: int) -> None:
    """Call before the first row. Without a size, streaming readers return ragged rows."""
    page.calculate_dimension = lambda: f"A1:{get_column_letter(columns)}{rows}"


def font(size: int = 11, bold: bool = False, colour: str | None = None) -> Font:
    return Font(name="Calibri", size=size, bold=bold, color=colour)


def styled_cell(page: Page, **style: object) -> Cell:
    cell = WriteOnlyCell(page)
    for name, value in style.items():
        setattr(cell, name, value)
    return cell


def holding(cell: Cell, value: str | float | bool) -> Cell | None:
    """The cell with a new value, or None for no value.

    openpyxl would take `=1+1` for a formula and `#N/A` for an error, and round numbers to 16
    digits. So each value is given as the text to store, with its type.
    """
    if isinstance(value, bool):
        value = "yes" if value else ""
    elif not isinstance(value, str) and not math.isfinite(value):
        value = "" if math.isnan(value) else NO_LIMIT
    if value == "":
        return None
    if isinstance(value, str):
        cell.value = _SPECIAL.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
        cell.data_type = "s"
    else:
        cell.value = repr(value)
        cell.data_type = "n"
    return cell


@contextmanager
def _own_temporary_folder() -> Iterator[None]:
    """openpyxl keeps each sheet in a temporary file, and leaves it there if the writing fails."""
    with tempfile.TemporaryDirectory(prefix="bronfeld-", ignore_cleanup_errors=True) as folder:
        earlier, tempfile.tempdir = tempfile.tempdir, folder
        try:
            yield
        finally:
            tempfile.tempdir = earlier


def _abandon(book: Workbook) -> None:
    """A sheet left open would complain as Python exits. Its rows close first, then its file."""
    for page in book.worksheets * 2:
        with suppress(Exception):
            page.close()
