"""Plans and allocations from the files that planners keep.

    bytes → formats → a Sheet of cells → standard, or else guessing → Plan

Nothing here prints. Faults are raised together as one `InputError`. How the plan was understood
is kept in `Plan.source`, and what was assumed on the way is told in `Plan.notices`.
"""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.calendar import Bucket
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.reading.context import Context
from bronfeld_cli.reading.formats.files import STANDARD_INPUT, is_folder, open_tabs, origin_of
from bronfeld_cli.reading.guessing.reader import guess_allocation, guess_plan, guessed_files
from bronfeld_cli.reading.standard.reader import exact_files, is_exact, is_mapping, read_exactly

__all__ = ["input_files", "read_allocation", "read_plan"]

File = str | os.PathLike[str]
Decimal = Literal["point", "comma", ".", ","]
Uses = Iterable[str] | Mapping[str, str | None]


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
    use: Uses = (),
    machines_are: Literal["alternatives", "stages"] | None = None,
    one_of_each: bool = False,
    rate_unit: str | None = None,
    time_unit: str | None = None,
    strict: bool = False,
    bucket: Bucket | None = None,
    period: str | None = None,
) -> Plan:
    """Read a plan from a CSV file, a workbook, a folder, a mapping file, or `-` for standard input.

    Each keyword is the command's flag of the same name. `time` and `assortment` are files that
    hold those tables, `sheet` is the sheet of rates, the `*_name` keywords give headings other
    than the usual words, and `ignore` names rows, columns and sheets to leave out. `use`
    lists `ROLE` or `ROLE=NAME`, or maps roles to names.

    Standard tables and mapping files are read exactly. They take `decimal`, `encoding`, `bucket`
    and `period`, and refuse the keywords that steer a guess. `strict` refuses any other plan.
    """
    steering: dict[str, Any] = {
        "time": time,
        "assortment": assortment,
        "rates_are": rates_are,
        "sheet": sheet,
        "time_name": time_name,
        "assortment_name": assortment_name,
        "machine_name": machine_name,
        "product_name": product_name,
        "rate_name": rate_name,
        "ignore": ignore,
        "use": use,
        "machines_are": machines_are,
        "one_of_each": one_of_each,
        "rate_unit": rate_unit,
        "time_unit": time_unit,
    }
    path, context = os.fspath(path), Context(decimal, encoding)
    if [os.fspath(file) for file in (path, time, assortment) if file].count(STANDARD_INPUT) > 1:
        raise InputError("only one table can come from standard input; name a file for the others")
    if not (is_mapping(path) or is_folder(path)):
        with context.reporting(origin_of(path)):
            context.opened[path] = open_tabs(path, context)
    if strict or is_exact(path, context):
        given = [keyword for keyword, value in steering.items() if value]
        return read_exactly(path, context, given, bucket, period)
    plan = guess_plan(
        path,
        decimal=decimal,
        encoding=encoding,
        bucket=bucket,
        period=period,
        opened=context.opened,
        **steering,
    )
    plan.notices = (*context.notices, *plan.notices)
    return plan


def read_allocation(
    path: File, plan: Plan, *, decimal: Decimal | None = None, encoding: str | None = None
) -> Allocation:
    """Read times for the machines and products of `plan`: a list, a grid or a result file."""
    return guess_allocation(path, plan, decimal=decimal, encoding=encoding)


def input_files(
    path: File, time: File | None = None, assortment: File | None = None, use: Uses = ()
) -> list[Path]:
    """The files that a plan would be read from. Standard input is not among them."""
    files = [*guessed_files(path, time, assortment, use), *exact_files(os.fspath(path))]
    return list(dict.fromkeys(files))
