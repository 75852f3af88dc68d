"""The `table` format: a report for people, drawn with rich."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from rich.cells import cell_len
from rich.table import Table as RichTable
from rich.text import Text

from bronfeld_cli.writing.figures import fact_value
from bronfeld_cli.writing.formats.terminal.heat_map import heat_map
from bronfeld_cli.writing.formats.terminal.printer import Printer
from bronfeld_cli.writing.formats.terminal.tables import TableDrawing
from bronfeld_cli.writing.formats.writer import Outline, Steps, Writer
from bronfeld_cli.writing.report import Fact, Report, Table
from bronfeld_cli.writing.screen import WORDS, showable
from bronfeld_cli.writing.targets import Target

_MOST_ROWS = 60  # a longer table is shown by its top rows
_TOP_ROWS = 10
_PROSE_WIDTH = 100  # longer lines are hard to read
_NARROWEST_PROSE = 20
_LABEL_GAP = 2
_SHORTENED = "Long tables are shortened or left out. Give --all, or -o result.xlsx."


class TerminalWriter(Writer):
    prints_iterations = False

    def __init__(self, target: Target, whole: bool = False) -> None:
        super().__init__(target)
        self._whole = whole
        printer = Printer(target)
        self._console, self._print = printer.console, printer.print
        self._started = False

    def write(self, report: Report) -> None:
        if report.headline:
            self._start_block()
            headline = self._text(report.headline, report.look)
            headline.stylize("strong")
            self._print_line(headline)
        if report.checks:
            self._print_facts(report.check_facts)
        if report.facts:
            self._start_block()
            self._print_facts(report.facts)
        for table in report.tables:
            if not self._is_too_long(table):
                self._print_titled(table)
            elif len(top := _top_rows(table)):
                self._print_titled(top)
        if any(map(self._is_too_long, report.tables)):
            self._start_block()
            self._print_prose(_SHORTENED)

    def open_trace(self, outline: Outline) -> None:
        """Steps need their legend first. A trace without steps ends with it."""
        super().open_trace(outline)
        if self.verbose:
            self._print_legend()

    def open_iteration(self, t: int, title: str) -> None:
        if self.verbose:
            self._print_title(title)

    def add_steps(self, steps: Steps) -> None:
        self._print_table(steps.table)

    def close_iteration(self, row: Table) -> None:
        if self.verbose:
            outcome = str(row.column("Outcome").values[0])
            reason, origin = (str(row.column(title).values[0]) for title in ("Reason", "Origin"))
            self._print_line(Text.assemble("Outcome: ", (outcome, WORDS[outcome])))
            if origin or reason:
                self._print_prose(f"{origin} {reason}".strip())

    def close_trace(self, report: Report) -> None:
        self.write(report)
        if not self.verbose:
            self._print_legend()

    def _print_legend(self) -> None:
        self._print_title("Legend")
        self._print_facts(self.legend)

    def _print_facts(self, facts: Sequence[Fact]) -> None:
        labels = [self._text(f.label, WORDS.get(f.label.strip(), "faint")) for f in facts]
        values = [Text.assemble(*self._parts(fact)) for fact in facts]
        indent = max(label.cell_len for label in labels) + _LABEL_GAP
        room = self._prose_width(values, indent)
        grid = RichTable.grid()
        grid.add_column(width=indent)
        grid.add_column(width=room, overflow="fold")
        for label, value in zip(labels, values, strict=True):
            grid.add_row(label, value)
        self._print(grid, indent + room)

    def _parts(self, fact: Fact) -> Iterator[Text]:
        yield self._text(fact_value(fact), fact.look)
        if fact.remark:
            yield self._text(f" ({fact.remark})", "faint")

    def _print_titled(self, table: Table) -> None:
        self._print_title(f"{table.title} {table.scope}".strip())
        if not len(table):
            self._print_line(Text("none"))
            return
        if table.is_heat_map:
            for line in heat_map(table, self._console):
                self._print(line, line.cell_len or 1)
        else:
            self._print_table(table)
        if table.note:
            self._print_prose(table.note)
        if table.remarks and not self.verbose:  # or they were said as the steps went by
            self._start_block()
            self._print_facts(table.remarks)

    def _print_table(self, table: Table) -> None:
        drawing = TableDrawing(table, self._console)
        starts = sorted({0, *table.sections})
        self._print(drawing.header(), drawing.width)
        for start, stop in zip(starts, [*starts[1:], len(table)], strict=True):
            if start in table.sections:
                self._print_line(self._text(table.sections[start], "faint"))
            self._print(drawing.rows(start, stop), drawing.width)

    def _print_title(self, title: str) -> None:
        self._start_block()
        self._print_line(self._text(title, "title"))

    def _print_prose(self, prose: str) -> None:
        text = self._text(prose, "faint")
        self._print(text, self._prose_width([text]))

    def _print_line(self, line: Text) -> None:
        """In a pipe it stays one line, for scripts that look for it."""
        self._print(line, self._console.width if self.target.is_terminal else line.cell_len)

    def _prose_width(self, texts: Sequence[Text], indent: int = 0) -> int:
        """In a pipe, lines grow sooner than break a word."""
        room = max(min(self._console.width, _PROSE_WIDTH) - indent, _NARROWEST_PROSE)
        if self.target.is_terminal:
            return room
        return max([room, *(cell_len(word) for text in texts for word in text.plain.split())])

    def _text(self, text: str, style: str) -> Text:
        return Text(showable(text, self.target.encoding), style)

    def _start_block(self) -> None:
        if self._started:
            self._console.line()
        self._started = True

    def _is_too_long(self, table: Table) -> bool:
        return not self._whole and table.ranking is not None and len(table) > _MOST_ROWS


def _top_rows(table: Table) -> Table:
    assert table.ranking is not None
    label, score = table.ranking
    telling = np.flatnonzero(np.nan_to_num(score))
    rows = telling[np.argsort(-score[telling], kind="stable")[:_TOP_ROWS]]
    title = f"{table.title} {table.scope}".strip() + f": the {len(rows)} {label}, of {len(table):,}"
    return replace(table.take(rows), title=title, scope="")
