"""`bronfeld tidy`."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bronfeld_cli.cli import messages, options
from bronfeld_cli.cli.delivery import announce
from bronfeld_cli.cli.exits import Exit
from bronfeld_cli.cli.patterns import expand_plan
from bronfeld_cli.cli.reading_options import inputs_of, reading_options
from bronfeld_cli.cli.request import required_plan
from bronfeld_cli.model.errors import InputError, OutputError
from bronfeld_cli.writing.outputs import Delivered, Outputs

if TYPE_CHECKING:
    from bronfeld_cli.model.plan import Plan
    from bronfeld_cli.writing.tidy.tables import Columns

_NOT_FOLDERS = (".csv", ".tsv", ".txt", ".json", ".toml", ".xls", ".xlsm", ".ods")


@click.command(short_help="Write a plan as standard tables.")
@click.argument("path", required=False, type=options.PATH, metavar="[PLAN]", callback=expand_plan)
@click.option(
    "-o",
    "--output",
    required=True,
    type=options.PATH,
    metavar="FILE.xlsx|FOLDER",
    help="The workbook to write, or the folder for CSV files.",
)
@reading_options
def tidy(path: str | None, output: str, reading: dict[str, Any]) -> Exit:
    """Write exactly what was understood of a plan, as standard tables to correct and keep.
    They are read with no guess and no options, and give the same answer.

    \b
    Example:
      bronfeld tidy export.xlsx --use stock -o plan.xlsx
    """
    from bronfeld_cli.writing.tidy.files import write_workbook

    path = required_plan() if path is None else path
    extension = Path(output).suffix.lower()
    if output in ("", "-") or extension in _NOT_FOLDERS:
        raise InputError(f"{output}: a plan is several tables; name an .xlsx file or a folder")
    inputs = inputs_of(path, reading)
    if extension != ".xlsx":
        _refuse_the_plans_own(output, path)
        return announce(_write_folder(_read(path, reading), output, inputs))
    with Outputs(["xlsx"], inputs) as outputs:
        outputs.add(output, "xlsx")
        tables = _read(path, reading)
        return announce(outputs.deliver(lambda book: write_workbook(tables, book.target)))


def _read(path: str, reading: dict[str, Any]) -> dict[str, "Columns"]:
    from bronfeld_cli.reading import read_plan
    from bronfeld_cli.writing.tidy.tables import standard_tables

    with messages.progress_line():
        messages.doing(f"Reading {path}")
        plan = read_plan(path, **reading)
    tables = standard_tables(plan)
    _tell(plan)
    return tables


def _tell(plan: "Plan") -> None:
    """The tables serve every goal, so no column waits for one."""
    from bronfeld_cli.model.read_as import read_as
    from bronfeld_cli.writing.tidy.tables import checks_of_all_goals, unsound_columns

    unsound, checks, waiting = unsound_columns(plan), checks_of_all_goals(plan), plan.source.waiting
    plan.source = plan.source._replace(waiting=())
    sentences = [*read_as(plan, "sets")]
    sentences += [f"The {x.role} is {x.label}{x.per}." for x in waiting if x.role not in unsound]
    messages.note(*plan.notices, "Read as:", *(f"  {sentence}" for sentence in sentences))
    messages.check(*checks)
    if labels := ", ".join(each.label for each in waiting if each.role in unsound):
        faults = dict.fromkeys(fault for each in waiting for fault in each.faults)
        messages.warn(*faults, f"until that is mended, the tables go without {labels}")


def _refuse_the_plans_own(folder: str, plan: str) -> None:
    if os.path.exists(folder) and os.path.exists(plan) and os.path.samefile(folder, plan):
        raise InputError(f"{folder} is an input, and is never overwritten; choose another name")


def _write_folder(tables: Mapping[str, "Columns"], folder: str, inputs: list[Path]) -> Delivered:
    from bronfeld_cli.reading.standard.sheets import files_read
    from bronfeld_cli.writing.tidy.files import write_csv

    files = {f"{name}.csv": table for name, table in tables.items()}
    with _made(folder), Outputs(["csv"], inputs) as outputs:
        content = {outputs.add(os.path.join(folder, name), "csv"): files[name] for name in files}
        if others := [file for file in files_read(folder) if file.name not in files]:
            raise InputError(
                f"{others[0]} would be read with the new tables; remove it, or name another folder"
            )
        return outputs.deliver(lambda file: write_csv(content[file], file.target))


@contextmanager
def _made(folder: str) -> Iterator[None]:
    """A folder that is made here goes again if nothing comes of it."""
    is_new = not os.path.isdir(folder)
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise OutputError(f"cannot make the folder {folder}: {error.strerror}") from error
    try:
        yield
    finally:
        if is_new:
            with suppress(OSError):
                os.rmdir(folder)
