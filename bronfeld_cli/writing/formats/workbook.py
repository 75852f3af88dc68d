"""The `xlsx` format. XlsxWriter lays out the workbook, and `sheet_rows` fills its tables."""

import io
import pickle
import tempfile
from collections.abc import Iterator
from datetime import datetime
from typing import IO

import xlsxwriter

from bronfeld_cli.writing.formats.sheet_layout import Styles, lay_out_table
from bronfeld_cli.writing.formats.sheet_rows import Sheet, fill_sheets
from bronfeld_cli.writing.formats.sheet_summary import lay_out_summary
from bronfeld_cli.writing.formats.writer import Steps, Writer
from bronfeld_cli.writing.report import Report, Table
from bronfeld_cli.writing.targets import Target

# The same result gives the same bytes, so the workbook does not record when it was made.
_PROPERTIES = {"created": datetime(2000, 1, 1), "comments": "Made by Bronfeld"}


class WorkbookWriter(Writer):
    """Steps wait in a temporary file, and join whichever report is written."""

    def __init__(self, target: Target) -> None:
        super().__init__(target)
        self._spool: _Spool | None = None

    def write(self, report: Report) -> None:
        tables = list(report.sheets or report.tables)
        titles = {table.title for table in tables}
        tables += [chart.table for chart in report.charts if chart.table.title not in titles]
        sheets = [Sheet(table, len(table), table.batches()) for table in tables]
        if self._spool is not None:
            sheets.append(self._spool.sheet())
        frame = io.BytesIO()
        book = xlsxwriter.Workbook(frame, {"in_memory": True})
        book.set_properties(_PROPERTIES)
        styles = Styles(book)
        if report.headline:
            lay_out_summary(book, styles, report, self.legend, sheets)
        for sheet in sheets:
            lay_out_table(book, styles, sheet)
        book.close()
        with self.target.stream() as stream:
            fill_sheets(frame, sheets, stream)

    def add_steps(self, steps: Steps) -> None:
        with self.target.stream():  # a full temporary folder fails as this output does
            self._spool = self._spool or _Spool(steps.table)
            self._spool.add(steps.table)


class _Spool:
    """The batches of one long table, kept on disk."""

    def __init__(self, sample: Table) -> None:
        self._sample = sample
        self._file: IO[bytes] = tempfile.TemporaryFile()  # noqa: SIM115 - closed once read
        self._batches = self._rows = 0

    def add(self, batch: Table) -> None:
        pickle.dump(batch, self._file)
        self._batches += 1
        self._rows += len(batch)

    def sheet(self) -> Sheet:
        return Sheet(self._sample, self._rows, self._read())

    def _read(self) -> Iterator[Table]:
        with self._file as file:
            file.seek(0)
            for _ in range(self._batches):
                yield pickle.load(file)
