"""Plans and allocations from the files that planners keep.

    bytes → formats → a Sheet of cells → layouts → named numbers → join → Plan

Nothing here prints. Faults are raised together as one `InputError`, and whatever was assumed
or left out is told in `Plan.notices`.
"""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from bronfeld_cli.allocation import Allocation
from bronfeld_cli.plan import Plan
from bronfeld_cli.reading.context import Context
from bronfeld_cli.reading.formats.files import STANDARD_INPUT, origin_of
from bronfeld_cli.reading.gather import gather
from bronfeld_cli.reading.join import join
from bronfeld_cli.reading.sources import find_sources, folder_files
from bronfeld_cli.reading.words import Role

__all__ = ["input_files", "read_allocation", "read_plan"]

File = str | os.PathLike[str]
Decimal = Literal["point", "comma", ".", ","]


def read_plan(
    path: File,
    *,
    time: File | None = None,
    assortment: File | None = None,
    rates_are: Literal["units-per-time", "time-per-unit"] | None = None,
    decimal: Decimal | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    time_name: str | None = None,
    assortment_name: str | None = None,
    machine_name: str | None = None,
    product_name: str | None = None,
    rate_name: str | None = None,
    ignore: Iterable[str] = (),
) -> Plan:
    """Read a plan from a CSV file, a workbook, a folder, or `-` for standard input.

    Each keyword is the command's flag of the same name. `time` and `assortment` are files that
    hold those tables, `sheet` is the sheet of rates, the `*_name` keywords give headings other
    than the usual words, and `ignore` names rows, columns and sheets to leave out.
    """
    named: dict[Role, str | None] = {
        "time": time_name,
        "assortment": assortment_name,
        "machine": machine_name,
        "product": product_name,
        "rate": rate_name,
    }
    context = Context(
        decimal=decimal, encoding=encoding, rates_are=rates_are, named=named, ignore=ignore
    )
    path = os.fspath(path)
    with context.reporting(origin_of(path)):
        sources = find_sources(path, _given_files(time, assortment), sheet, context)
        rates, margins = gather(sources, context)
        context.check_names_were_met(origin_of(path))
        plan = join(rates, margins, context)
    plan.notices = tuple(context.notices)
    return plan


def read_allocation(
    path: File, plan: Plan, *, decimal: Decimal | None = None, encoding: str | None = None
) -> Allocation:
    """Read times for the machines and products of `plan`: a list, a grid or a result file."""
    from bronfeld_cli.reading.allocations import read_runs

    context, path = Context(decimal=decimal, encoding=encoding), os.fspath(path)
    with context.reporting(origin_of(path)):
        allocation = read_runs(path, plan, context)
    return allocation


def input_files(path: File, time: File | None = None, assortment: File | None = None) -> list[Path]:
    """The files that a plan would be read from. Standard input is not among them."""
    path = os.fspath(path)
    given = [file for file in _given_files(time, assortment).values() if file != STANDARD_INPUT]
    if path == STANDARD_INPUT:
        own = []
    elif os.path.isdir(path):
        own = [file for files in folder_files(path).values() for file in files]
    else:
        own = [Path(path)]
    return own + [Path(file) for file in given]


def _given_files(time: File | None, assortment: File | None) -> dict[Role, str]:
    files: dict[Role, File | None] = {"time": time, "assortment": assortment}
    return {role: os.fspath(file) for role, file in files.items() if file is not None}
