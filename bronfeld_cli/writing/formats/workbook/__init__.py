"""The `xlsx` format, written with openpyxl a row at a time."""

import pickle
import tempfile
from collections.abc import Iterator
from typing import IO

from bronfeld_cli.writing.formats.workbook.book import new_book
from bronfeld_cli.writing.formats.workbook.summary import add_summary
from bronfeld_cli.writing.formats.workbook.tables import Sheet, add_table
from bronfeld_cli.writing.formats.writer import Steps, Writer
from bronfeld_cli.writing.report import Report, Table
from bronfeld_cli.writing.targets import Target


class WorkbookWriter(Writer):
    """Steps wait in a temporary file, and join whichever report is written."""

    def __init__(self, target: Target) -> None:
        super().__init__(target)
        self._spool: _Spool | None = None

    def write(self, report: Report) -> None:
        listed = report.sheets() if report.sheets else report.tables
        tables = {table.title: table for table in listed}
        for chart in report.charts:
            tables.setdefault(chart.table.title, chart.table)
        sheets = [Sheet(table, len(table), table.batches()) for table in tables.values()]
        if self._spool is not None:
            sheets.append(self._spool.sheet())
        with self.target.stream() as stream, new_book(stream) as book:
            if report.headline:
                add_summary(book, report, self.legend, sheets)
            for sheet in sheets:
                add_table(book, sheet)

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
