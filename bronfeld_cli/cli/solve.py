"""`bronfeld solve`."""

from collections.abc import Sequence
from typing import Any

import click

from bronfeld_cli.cli import messages, options
from bronfeld_cli.cli.delivery import Delivery, all_option, report_of
from bronfeld_cli.cli.exits import Exit, gravest
from bronfeld_cli.cli.patterns import expand_plans
from bronfeld_cli.cli.reading_options import reading_options
from bronfeld_cli.cli.request import Request, required_plan
from bronfeld_cli.cli.strays import without_strays
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.writing.formats import FILE_FORMATS
from bronfeld_cli.writing.outputs import Output


@click.command(cls=options.SectionedCommand, short_help="Find the best allocation, and prove it.")
@click.argument("plans", nargs=-1, type=options.PATH, metavar="[PLAN]...", callback=expand_plans)
@options.report_options
@all_option
@click.option("--sensitivity", is_flag=True, help="Add what more time or other rates are worth.")
@click.option("--trace", type=options.PATH, metavar="FILE", help="Also write the trace.")
@click.option("-v", "--verbose", is_flag=True, help="Put every step in that trace.")
@options.require_option
@options.goal_options
@options.method_options
@options.time_limit_option
@options.rule_options
@options.what_if_options
@click.option(
    "--out-dir",
    type=click.Path(file_okay=False, readable=False),
    metavar="DIR",
    help="Write each plan's result into this folder.",
)
@click.option(
    "--out-format",
    type=click.Choice(FILE_FORMATS),
    help="The format of those results; xlsx by default.",
)
@click.option(
    "-j",
    "--jobs",
    type=options.positive_count,
    metavar="N",
    help="Solve N plans at once; one per core by default.",
)
@reading_options
def solve(
    plans: Sequence[str],
    printed: str,
    files: tuple[str, ...],
    csv_dialect: str,
    whole: bool,
    sensitivity: bool,
    trace: str | None,
    verbose: bool,
    out_dir: str | None,
    out_format: str | None,
    jobs: int | None,
    **asked: Any,
) -> Exit:
    """Find the most complete sets (mu) that a plan allows, the allocation and the bottleneck.
    With --goal, find the quickest, cheapest, most even or most profitable allocation.

    PLAN is a workbook, a CSV file, a folder of tables, or - for CSV on standard input. It is
    plan.xlsx or plan.csv by default. Several plans give one summary table.

    \b
    Examples:
      bronfeld solve plan.xlsx -o result.xlsx
      bronfeld solve plan.xlsx --goal time --set-time M07=96
    """
    plans = without_strays(plans)
    many = len(plans) > 1 or out_dir is not None
    if verbose and trace is None:
        raise click.UsageError("--verbose needs --trace FILE; or run `bronfeld trace --verbose`.")
    if many and trace is not None:
        raise click.UsageError("--trace takes one plan, without --out-dir.")
    if out_dir is None and (out_format or (many and sensitivity)):
        flag = "--out-format" if out_format else "With several plans, --sensitivity"
        raise click.UsageError(f"{flag} needs --out-dir DIR.")
    asked["solving"]["sensitivity"] = sensitivity
    request = Request(**asked, has_summary=printed == "table" and not many)
    plans = plans or (required_plan(),)
    with messages.progress_line():
        if many:
            from bronfeld_cli.cli.batch import Batch

            batch = Batch(request, plans, out_dir, out_format or "xlsx", csv_dialect)
            with Delivery(printed, files, csv_dialect, batch.inputs) as delivery:
                return batch.run(jobs, delivery)
        with Delivery(printed, files, csv_dialect, request.inputs(plans[0]), whole) as delivery:
            traced = None if trace is None else _trace_output(delivery, trace, printed)
            return _solve_one(request, plans[0], delivery, traced, verbose)


def _trace_output(delivery: Delivery, name: str, printed: str) -> Output:
    output = delivery.add(name, printed)
    if output in delivery.outputs and output.format != "xlsx":
        place = output.target.name
        raise InputError(
            f"the result and the trace cannot share {place}; give --trace its own file"
        )
    return output


def _solve_one(
    request: Request, path: str, delivery: Delivery, traced: Output | None, verbose: bool
) -> Exit:
    messages.doing(f"Reading {path}")
    plan, what_if = request.load(path)
    messages.doing("Solving")
    trace, alone = None, []
    if traced is None:
        solution = request.solve(plan)
    else:
        from bronfeld_cli.cli.trace import record

        # A result workbook takes the trace as further sheets.
        workbooks = [output for output in delivery.outputs if output.format == "xlsx"]
        alone = [] if traced in workbooks else [traced]
        writers = [delivery.writer(output) for output in workbooks + alone]
        solution, trace = record(request, plan, what_if, writers, verbose, must_finish=True)
    report = report_of(solution, what_if, delivery.outputs, trace)
    sent = delivery.send(report, solution.interrupted, trace, alone)
    code, warnings = request.verdict(solution)
    messages.warn(*warnings)
    return gravest([code, sent])
