"""`bronfeld example`."""

import click

from bronfeld_cli.cli import options
from bronfeld_cli.cli.delivery import Delivery, announce
from bronfeld_cli.cli.exits import Exit
from bronfeld_cli.examples import EXAMPLES, PAPER, example_tables
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.writing.formats import writer_for
from bronfeld_cli.writing.outputs import Output, Outputs
from bronfeld_cli.writing.targets import File


@click.command(short_help="List the built-in plans, or write one as a template.")
@click.argument("name", required=False, type=click.Choice(list(EXAMPLES)), metavar="[NAME]")
@options.output_option("Write the plan as .xlsx or .csv. May be repeated.")
@options.csv_dialect_option
def example(name: str | None, files: tuple[str, ...], csv_dialect: str) -> Exit:
    """List the built-in plans, print the one named as CSV, or write it with -o as a template.

    With -o and no NAME, the plan is the paper's example. A file that holds anything else is
    never replaced.

    \b
    Example:
      bronfeld example -o plan.xlsx
    """
    from bronfeld_cli.writing.formats.csv_writer import CsvWriter
    from bronfeld_cli.writing.reports.examples import catalogue_report, template_report

    if name is None and not files:
        with Delivery("table", (), csv_dialect, ()) as delivery:
            return delivery.send(catalogue_report())
    report = template_report(example_tables(name or PAPER))

    def write(output: Output) -> None:
        if output.format == "csv":
            CsvWriter(output.target, csv_dialect).write_blocks(report.tables)
        else:
            writer_for(output).write(report)
        _keep_earlier_work(output)

    with Outputs(("xlsx", "csv")) as outputs:
        for file in files or ["-"]:
            outputs.add(file, "csv")
        return announce(outputs.deliver(write))


def _keep_earlier_work(output: Output) -> None:
    """A template is there to be edited, so the file may by now be somebody's real plan."""
    if isinstance(output.target, File) and output.target.would_lose_content():
        name = output.target.name
        raise InputError(f"{name} already holds something else; remove it or choose another name")
