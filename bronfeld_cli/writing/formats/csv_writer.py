"""CSV in UTF-8, with every digit. Several tables are stacked, and told apart by `table`."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.names import guard
from bronfeld_cli.writing.formats.writer import Outline, Steps, Writer
from bronfeld_cli.writing.report import Constants, Report, Table, Values
from bronfeld_cli.writing.screen import printable
from bronfeld_cli.writing.targets import Target


class _Dialect(NamedTuple):
    opening: str  # of a header; without a byte-order mark, Excel does not read a file as UTF-8
    separator: str
    decimal_mark: str
    line_end: str


_DIALECTS = {
    "plain": _Dialect("", ",", ".", "\n"),
    "excel": _Dialect("\ufeff", ",", ".", "\r\n"),
    "excel-decimal-comma": _Dialect("\ufeff", ";", ",", "\r\n"),
}

# Every separator is quoted in every dialect, since a spreadsheet splits by its own locale.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


class CsvWriter(Writer):
    def __init__(self, target: Target, dialect: str) -> None:
        super().__init__(target)
        self._dialect = _DIALECTS[dialect]
        self._keys: list[str] = []

    def write(self, report: Report) -> None:
        """With no rows at all, one row still carries the report's constants."""
        self._write_header(list(report.rows.values()), report.constants, report.added_constants)
        constants = {**report.constants, **report.added_constants}
        for name, table in report.rows.items():
            self._write_table(name, table, constants)
        if report.constants and not any(map(len, report.rows.values())):
            self._write_rows({}, 1, constants)

    def write_blocks(self, tables: Sequence[Table]) -> None:
        """Each table under its own header, with a blank line before the next."""
        for table in tables:
            self._write_header([table], {}, {})
            self._write_table(table.title, table, {})
            self._dialect = self._dialect._replace(opening=self._dialect.line_end)

    def open_trace(self, outline: Outline) -> None:
        steps = [] if outline.steps is None else [outline.steps]
        self._write_header([outline.iterations, *steps], {}, {})

    def add_steps(self, steps: Steps) -> None:
        self._write_table("steps", steps.table, {})

    def close_iteration(self, row: Table) -> None:
        self._write_table("iterations", row, {})

    def close_trace(self, report: Report) -> None:
        """The rows are the whole trace."""

    def _write_header(self, tables: list[Table], constants: Constants, added: Constants) -> None:
        first, *others = ([c.key for c in t.columns if c.key and not c.added] for t in tables)
        keys = [*first, *constants]
        if others:
            keys += ["table", *chain(*others)]
        keys += [*chain(*(table.keyed for table in tables)), *added]
        self._keys = list(dict.fromkeys(keys))
        header = self._dialect.separator.join(self._fields(self._keys))
        self.target.write(self._dialect.opening + header + self._dialect.line_end)

    def _write_table(self, name: str, table: Table, constants: Constants) -> None:
        for batch in table.batches():
            self._write_rows(batch.keyed, len(batch), {"table": name, **constants})

    def _write_rows(self, columns: Mapping[str, Values], count: int, constants: Constants) -> None:
        def fields(key: str) -> list[str]:
            if key in columns:
                return self._fields(columns[key])
            if (value := constants.get(key)) is None:
                return [""] * count
            return self._fields([value] if isinstance(value, str) else np.array([value])) * count

        _, separator, _, line_end = self._dialect
        rows = map(separator.join, zip(*map(fields, self._keys), strict=True))
        self.target.write(line_end.join(rows) + line_end)

    def _fields(self, values: Values) -> list[str]:
        if isinstance(values, list):
            texts = map(printable, values) if self.target.is_terminal else values
            return [_quoted(guard(text)) for text in texts]
        if values.dtype.kind == "b":
            return ["true" if flag else "false" for flag in values.tolist()]
        numbers = (" ".join(map(repr, values.tolist())) + " ").replace(".0 ", " ")[:-1]
        return numbers.replace("nan", "").replace(".", self._dialect.decimal_mark).split(" ")


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
