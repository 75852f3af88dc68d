"""`bronfeld trace`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from bronfeld_cli.cli import messages, options
from bronfeld_cli.cli.delivery import Delivery
from bronfeld_cli.cli.exits import Exit, gravest
from bronfeld_cli.cli.patterns import expand_plan
from bronfeld_cli.cli.reading_options import reading_options
from bronfeld_cli.cli.request import DEFAULT_PLANS, Request, default_plan
from bronfeld_cli.examples import PAPER, example_path
from bronfeld_cli.writing.targets import ReaderLeft

if TYPE_CHECKING:
    from bronfeld_cli.model.plan import Plan
    from bronfeld_cli.model.solution import Solution
    from bronfeld_cli.writing.formats.writer import Writer
    from bronfeld_cli.writing.report import Report


@click.command(cls=options.SectionedCommand, short_help="Show how the answer was reached.")
@click.argument("path", required=False, type=options.PATH, metavar="[PLAN]", callback=expand_plan)
@options.report_options
@click.option("-v", "--verbose", is_flag=True, help="Show every step as well.")
@options.require_option
@options.goal_options
@options.method_options
@options.time_limit_option
@options.rule_options
@options.what_if_options
@reading_options
def trace(
    path: str | None,
    printed: str,
    files: tuple[str, ...],
    csv_dialect: str,
    verbose: bool,
    **asked: Any,
) -> Exit:
    """Solve a plan and show a row for each iteration.

    PLAN is plan.xlsx or plan.csv by default, or else the paper's example.

    \b
    Example:
      bronfeld trace plan.xlsx --method paper --verbose -o trace.xlsx
    """
    request = Request(**asked, has_summary=printed == "table")
    if path is None:
        path = default_plan() or _paper_example()
    inputs = request.inputs(path)
    with messages.progress_line(), Delivery(printed, files, csv_dialect, inputs) as delivery:
        messages.doing(f"Reading {path}")
        plan, what_if = request.load(path)
        writers = [delivery.writer(output) for output in delivery.outputs]
        must_finish = request.require is not None
        try:
            solution, report = record(request, plan, what_if, writers, verbose, must_finish)
        except ReaderLeft:
            return Exit.DONE
        sent = delivery.send(report, solution.interrupted, report, delivery.outputs)
    code, warnings = request.verdict(solution)
    messages.warn(*warnings)
    return gravest([code, sent])


def record(
    request: Request,
    plan: "Plan",
    what_if: Sequence[str],
    writers: Sequence["Writer"],
    verbose: bool,
    must_finish: bool,
) -> tuple["Solution", "Report"]:
    """Solve the plan while `writers` take down its trace. The report is what ends the trace."""
    from bronfeld_cli.writing.recorder import Recorder
    from bronfeld_cli.writing.reports.trace import trace_report

    recorder = Recorder(plan, writers, verbose, must_finish, request.solving["method"])
    # A trace that scrolls by is its own sign of progress, and must not be drawn over.
    scrolls = any(w.target.is_terminal and (verbose or w.prints_iterations) for w in writers)
    messages.doing("" if scrolls else "Solving")
    progress = None if scrolls else messages.show_progress
    solution = request.solve(plan, recorder, progress)
    recorder.open()
    return solution, trace_report(solution, recorder.iterations, what_if)


def _paper_example() -> str:
    messages.note(f"There is no {' or '.join(DEFAULT_PLANS)} here, so this is the paper's example.")
    return str(example_path(PAPER))
