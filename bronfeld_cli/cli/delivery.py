"""Where a command's report goes: standard output, and the files named with `-o`."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bronfeld_cli.cli import messages
from bronfeld_cli.cli.exits import Exit
from bronfeld_cli.writing.formats import FILE_FORMATS, writer_for
from bronfeld_cli.writing.outputs import Delivered, Output, Outputs
from bronfeld_cli.writing.targets import StandardOutput

if TYPE_CHECKING:
    from bronfeld_cli.model.solution import Solution
    from bronfeld_cli.writing.formats.writer import Writer
    from bronfeld_cli.writing.report import Report

all_option = click.option(
    "--all", "whole", is_flag=True, help="Shorten no table: show every run, by machine."
)


class Delivery(Outputs):
    """Outputs with their writers. They are checked on creation, before any long work."""

    def __init__(
        self,
        printed: str,
        files: Sequence[str],
        csv_dialect: str,
        inputs: Iterable[str | Path],
        whole: bool = False,
    ) -> None:
        super().__init__(FILE_FORMATS, inputs)
        self._csv_dialect, self._whole = csv_dialect, whole
        self._writers: dict[Output, Writer] = {}
        self.outputs = list(dict.fromkeys(self.add(name, printed) for name in (*files, "-")))

    def writer(self, output: Output) -> "Writer":
        if output not in self._writers:
            self._writers[output] = writer_for(output, self._csv_dialect, self._whole)
        return self._writers[output]

    def send(
        self,
        report: "Report",
        interrupted: bool = False,
        trace: "Report | None" = None,
        traced: Sequence[Output] = (),
    ) -> Exit:
        """Write `report` to every output but those in `traced`, where `trace` ends the trace.

        What was interrupted replaces no file. Checks that no table shows go to standard error.
        """

        def write(output: Output) -> None:
            printing = isinstance(output.target, StandardOutput)
            messages.doing("" if printing else f"Writing {output.target.name}")
            if trace is not None and output in traced:
                self.writer(output).close_trace(trace)
            else:
                self.writer(output).write(report)

        delivered = self.deliver(write, "interrupted" if interrupted else "")
        if not any(output.format == "table" for output in self.outputs):
            messages.check(*report.checks)
        return announce(delivered)


def report_of(
    solution: "Solution",
    what_if: Sequence[str],
    outputs: Iterable[Output],
    trace: "Report | None" = None,
) -> "Report":
    """A solved plan's report. What only people see takes further solves, which JSON is spared."""
    from bronfeld_cli.engine.load import overload_of
    from bronfeld_cli.writing.reports.answer import answer_data, answer_report

    if not any(output.format in ("table", "xlsx") for output in outputs):
        return answer_data(solution)
    return answer_report(solution, what_if, trace, overload_of(solution))


def announce(delivered: Delivered) -> Exit:
    if delivered.written:
        messages.note(f"Wrote {', '.join(delivered.written)}")
    messages.error(*delivered.failures)
    return Exit.FAILED if delivered.failures else Exit.DONE
