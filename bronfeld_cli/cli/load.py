"""`bronfeld load`."""

from typing import TYPE_CHECKING, Any

import click

from bronfeld_cli.cli import messages, options
from bronfeld_cli.cli.delivery import Delivery, all_option
from bronfeld_cli.cli.exits import Exit, gravest
from bronfeld_cli.cli.patterns import expand_plan
from bronfeld_cli.cli.reading_options import reading_options
from bronfeld_cli.cli.request import Request, required_plan

if TYPE_CHECKING:
    from bronfeld_cli.model.load import Load


@click.command(
    cls=options.SectionedCommand, short_help="Set the whole order book against the machines' time."
)
@click.argument("path", required=False, type=options.PATH, metavar="[PLAN]", callback=expand_plan)
@options.report_options
@all_option
@options.require_option
@options.setup_option
@options.what_if_options
@reading_options
def load(
    path: str | None,
    printed: str,
    files: tuple[str, ...],
    csv_dialect: str,
    whole: bool,
    **asked: Any,
) -> Exit:
    """Show the time that the whole order book requires of each machine, worst first and above
    100% where that is so. Work is shared so that the highest load is lowest, then the next.

    PLAN is plan.xlsx or plan.csv by default. With --require 1, the exit code is 4 unless all fits.

    \b
    Example:
      bronfeld load plan.xlsx -o load.xlsx
    """
    from bronfeld_cli.engine import load as engine
    from bronfeld_cli.writing.reports.load import load_report

    request = Request(**asked, aim={"goal": None, "sets": None}, has_summary=printed == "table")
    path = path or required_plan()
    inputs = request.inputs(path)
    with messages.progress_line(), Delivery(printed, files, csv_dialect, inputs, whole) as delivery:
        messages.doing(f"Reading {path}")
        plan, what_if = request.load(path)
        messages.doing("Sharing the work")
        loads = engine.load(plan)
        sent = delivery.send(load_report(loads, what_if))
    return gravest([_verdict(loads, request.require), sent])


def _verdict(loads: "Load", require: float | None) -> Exit:
    """Warn of what the peak does not tell, and judge `--require`."""
    from bronfeld_cli.engine.obstacles import need_names
    from bronfeld_cli.writing.figures import number, percent

    if names := need_names(loads.plan, loads.unplaced_needs):
        messages.warn(f"no machine with time can make {names}, which the peak leaves out")
    if require is None or loads.fits_times(require):
        return Exit.DONE
    messages.warn(
        f"--require {number(require, 'typed')} needs all the work placed, and no machine or limit "
        f"above {percent(1 / require)}"
    )
    return Exit.NOT_MET
