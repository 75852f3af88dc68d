"""`bronfeld check`."""

from pathlib import Path
from typing import Any

import click

from bronfeld_cli.cli import messages, options
from bronfeld_cli.cli.delivery import Delivery
from bronfeld_cli.cli.exits import Exit
from bronfeld_cli.cli.reading_options import reading_options
from bronfeld_cli.cli.request import Request


@click.command(cls=options.SectionedCommand, short_help="Judge an allocation of your own.")
@click.argument("path", type=options.PATH, metavar="PLAN")
@click.argument("allocation", type=options.PATH)
@options.report_options
@options.require_option
@options.time_limit_option
@options.rule_options
@options.what_if_options
@reading_options
def check(
    path: str, allocation: str, printed: str, files: tuple[str, ...], csv_dialect: str, **asked: Any
) -> Exit:
    """Say whether an allocation can be run, how many sets it makes, and how many the best makes.

    ALLOCATION is a list of machine, product and time, a grid of times, or a result of `solve`.

    \b
    Example:
      bronfeld check plan.xlsx this-week.csv
    """
    from bronfeld_cli.reading import read_allocation
    from bronfeld_cli.review import Review
    from bronfeld_cli.writing.reports.check import check_report

    if path == allocation == "-":
        raise click.UsageError("Only one of PLAN and ALLOCATION can be standard input.")
    request = Request(**asked)
    inputs = [*request.inputs(path), Path(allocation)]
    with messages.progress_line(), Delivery(printed, files, csv_dialect, inputs) as delivery:
        messages.doing(f"Reading {path} and {allocation}")
        plan, what_if = request.load(path)
        decimal, encoding = request.reading["decimal"], request.reading["encoding"]
        runs = read_allocation(allocation, plan, decimal=decimal, encoding=encoding)
        messages.doing("Solving")
        review = Review(runs, request.solve(plan))
        delivery.send(check_report(review, what_if))
    code, warnings = request.verdict(review.best, review.mu)
    if review.faults:
        code = Exit.NOT_MET
        warnings.append(f"the allocation in {allocation} cannot be run")
    messages.warn(*warnings)
    return code
