"""The `table` format: a report as text for people."""

import textwrap
from collections.abc import Iterator, Sequence

import numpy as np

from bronfeld_cli.writing.figures import fact_value
from bronfeld_cli.writing.formats.text_table import table_lines
from bronfeld_cli.writing.formats.writer import Outline, Steps, Writer
from bronfeld_cli.writing.report import Fact, Report, Table
from bronfeld_cli.writing.screen import Screen
from bronfeld_cli.writing.targets import Target

_MOST_ROWS = 60  # a longer table is shown by its top rows
_TOP_ROWS = 10
_PROSE_WIDTH = 100
_SHORTENED = "Long tables are shortened. -o result.xlsx and --format json hold every row."


class TerminalWriter(Writer):
    prints_iterations = False

    def __init__(self, target: Target) -> None:
        super().__init__(target)
        self._screen = Screen(target.encoding, target.is_terminal)
        self._started = False

    def write(self, report: Report) -> None:
        screen = self._screen
        self._block([screen.paint(line, "strong") for line in self._wrapped(report.headline)])
        self._block(list(self._fact_lines(report.facts)))
        for table in report.tables:
            self._block(list(self._table_lines(table)))
        if any(map(_is_too_long, report.tables)):
            self._block(self._wrapped(_SHORTENED))

    def open_trace(self, outline: Outline) -> None:
        """Steps need their legend first. A trace without steps ends with it."""
        super().open_trace(outline)
        if self.verbose:
            self._print_legend()

    def open_iteration(self, t: int, title: str) -> None:
        if self.verbose:
            self._block([self._title(title)])

    def add_steps(self, steps: Steps) -> None:
        self._print(table_lines(steps.table, self._screen))

    def close_iteration(self, row: Table) -> None:
        if self.verbose:
            self._print([f"Outcome: {row.column('Outcome').values[0]}"])

    def close_trace(self, report: Report) -> None:
        self.write(report)
        if not self.verbose:
            self._print_legend()

    def _print_legend(self) -> None:
        self._block([self._title("Legend"), *self._fact_lines(self.legend)])

    def _fact_lines(self, facts: Sequence[Fact]) -> Iterator[str]:
        labels = [self._screen.text(fact.label) for fact in facts]
        indent = max(map(len, labels), default=0) + 2
        for label, fact in zip(labels, facts, strict=True):
            text = fact_value(fact) + (f" ({fact.remark})" if fact.remark else "")
            first, *rest = self._wrapped(text, indent) or [""]
            yield self._screen.paint(label.ljust(indent), "faint") + first
            yield from (" " * indent + line for line in rest)

    def _table_lines(self, table: Table) -> Iterator[str]:
        title = table.title
        if table.ranking is not None and _is_too_long(table):
            title += f": the {_TOP_ROWS} {table.ranking.label}, of {len(table):,}"
            table = table.take(np.argsort(-table.ranking.score, kind="stable")[:_TOP_ROWS])
        yield self._title(title)
        if not len(table):
            yield "none"
            return
        yield from table_lines(table, self._screen)
        yield from (self._screen.paint(line, "faint") for line in self._wrapped(table.note))

    def _title(self, title: str) -> str:
        return self._screen.paint(self._screen.text(title), "title")

    def _wrapped(self, text: str, indent: int = 0) -> list[str]:
        width = min(self._screen.width, _PROSE_WIDTH) - indent
        text = self._screen.text(text)
        return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)

    def _block(self, lines: list[str]) -> None:
        """Print lines, set apart from those before."""
        if lines:
            self._print(["", *lines] if self._started else lines)
            self._started = True

    def _print(self, lines: list[str]) -> None:
        self.target.write("\n".join(lines) + "\n", self.target.encoding)


def _is_too_long(table: Table) -> bool:
    return table.ranking is not None and len(table) > _MOST_ROWS
