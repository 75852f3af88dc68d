"""`bronfeld check`."""

from pathlib import Path
from typing import Any

import click

from bronfeld_cli.cli import messages, options
from bronfeld_cli.cli.delivery import Delivery, all_option
from bronfeld_cli.cli.exits import Exit, gravest
from bronfeld_cli.cli.patterns import expand_plan
from bronfeld_cli.cli.reading_options import reading_options
from bronfeld_cli.cli.request import Request


@click.command(cls=options.SectionedCommand, short_help="Judge an allocation of your own.")
@click.argument("path", type=options.PATH, metavar="PLAN", callback=expand_plan)
@click.argument("allocation", type=options.PATH)
@options.report_options
@all_option
@options.require_option
@options.goal_options
@options.time_limit_option
@options.rule_options
@options.what_if_options
@reading_options
def check(
    path: str,
    allocation: str,
    printed: str,
    files: tuple[str, ...],
    csv_dialect: str,
    whole: bool,
    **asked: Any,
) -> Exit:
    """Say whether an allocation can be run, how many sets it makes, and how many the best makes.
    With --goal, say what it takes, costs or earns, and what the best would save.

    ALLOCATION is a list of machine, product and time, a grid of times, or a result of `solve`.

    \b
    Example:
      bronfeld check plan.xlsx this-week.csv
    """
    from bronfeld_cli.horizon.review import review_of
    from bronfeld_cli.reading import read_allocation
    from bronfeld_cli.writing.reports.check import check_report

    if path == allocation == "-":
        raise click.UsageError("Only one of PLAN and ALLOCATION can be standard input.")
    request = Request(**asked, has_summary=printed == "table")
    inputs = [*request.inputs(path), Path(allocation)]
    with messages.progress_line(), Delivery(printed, files, csv_dialect, inputs, whole) as delivery:
        messages.doing(f"Reading {path} and {allocation}")
        plan, what_if = request.load(path)
        decimal, encoding = request.reading["decimal"], request.reading["encoding"]
        runs = read_allocation(allocation, plan, decimal=decimal, encoding=encoding)
        messages.doing("Solving")
        review = review_of(runs, request.solve(plan))
        sent = delivery.send(check_report(review, what_if), review.best.interrupted)
    code, warnings = request.verdict(review.best, review.mu)
    failings = ["cannot be run"] * bool(review.faults)
    failings += ["makes fewer sets than --sets asks for"] * review.falls_short
    messages.warn(*warnings, *(f"the allocation in {allocation} {what}" for what in failings))
    return gravest([code, sent, Exit.NOT_MET if failings else Exit.DONE])
