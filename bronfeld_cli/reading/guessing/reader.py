"""The way into the guessing reader: files and options in, a `Plan` or an allocation out."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Literal

from bronfeld_cli.model.allocation import Allocation
from bronfeld_cli.model.calendar import Bucket
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import nearest
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.reading.context import MOST_FAULTS
from bronfeld_cli.reading.formats.book import Tab
from bronfeld_cli.reading.formats.files import STANDARD_INPUT, origin_of
from bronfeld_cli.reading.guessing.assemble import assemble
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.folders import folder_files
from bronfeld_cli.reading.guessing.gather import gather
from bronfeld_cli.reading.guessing.obedience import check_options
from bronfeld_cli.reading.guessing.roles import USABLE
from bronfeld_cli.reading.guessing.sources import find_sources
from bronfeld_cli.reading.guessing.units import Units
from bronfeld_cli.reading.guessing.words import Role
from bronfeld_cli.reading.located import Located

File = str | os.PathLike[str]
Decimal = Literal["point", "comma", ".", ","]
_TO_MAP = (
    "If the tables need a join, a filter or arithmetic, `bronfeld map PLAN -o plan.toml` drafts a "
    "mapping file that says how to read them."
)
Uses = Iterable[str] | Mapping[str, str | None]


def guess_plan(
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
    bucket: Bucket | None = None,
    period: str | None = None,
    opened: Mapping[str, list[Tab]] | None = None,
    located: list[Located] | None = None,
) -> Plan:
    """The plan in these files. The keywords are those of `read_plan`, but for the last two.

    `opened` has the files that are already read. `located` is told where each field was found,
    even if the plan is then refused.
    """
    named: dict[Role, str | None] = {
        "time": time_name,
        "assortment": assortment_name,
        "machine": machine_name,
        "product": product_name,
        "rate": rate_name,
    }
    uses = _uses(use)
    context = Context(
        decimal=decimal,
        encoding=encoding,
        rates_are=rates_are,
        machines_are=machines_are,
        one_of_each=one_of_each,
        named=[(role, name) for role, name in [*named.items(), *uses] if name],
        asked=[role for role, name in uses if not name],
        ignore=ignore,
        bucket=bucket,
        period=period,
    )
    context.opened.update(opened or {})
    context.located = [] if located is None else located
    path, units = os.fspath(path), Units(rate_unit, time_unit, context)
    try:
        with context.reporting(origin_of(path)):
            sources = find_sources(path, _given_files(time, assortment), sheet, context)
            tables = gather(sources, context)
            check_options(tables, origin_of(path), context)
            plan = assemble(tables, sources.shared, units, context)
    except InputError as refusal:
        *others, last = refusal.faults
        is_a_slip = context.has_bad_cells and len(others) < MOST_FAULTS
        if context.sheets and not is_a_slip and not last.startswith("--"):
            refusal.faults = refusal.args = (
                *others,
                f"{last}{'.' * (last[-1] not in '.?')} {_TO_MAP}",
            )
        raise
    plan.notices = tuple(context.notices)
    return plan


def guess_allocation(
    path: File, plan: Plan, *, decimal: Decimal | None = None, encoding: str | None = None
) -> Allocation:
    """Read times for the machines and products of `plan`: a list, a grid or a result file."""
    from bronfeld_cli.reading.guessing.allocations import read_runs

    # Beside a plan with periods, a column of dates names them too.
    bucket: Bucket | None = "day" if plan.periods else None
    context, path = Context(decimal=decimal, encoding=encoding, bucket=bucket), os.fspath(path)
    with context.reporting(origin_of(path)):
        allocation = read_runs(path, plan, context)
    return allocation


def guessed_files(
    path: File, time: File | None = None, assortment: File | None = None, use: Uses = ()
) -> list[Path]:
    """The files that a plan would be read from. Standard input is not among them."""
    path = os.fspath(path)
    given = [file for file in _given_files(time, assortment).values() if file != STANDARD_INPUT]
    if path == STANDARD_INPUT:
        own = []
    elif os.path.isdir(path):
        own = folder_files(path, Context(named=[(role, name) for role, name in _uses(use) if name]))
    else:
        own = [Path(path)]
    return own + [Path(file) for file in given]


def _uses(use: Uses) -> list[tuple[Role, str]]:
    """Each role that is asked for, with its name if one is given."""
    if isinstance(use, Mapping):
        use = [f"{role}={name}" if isinstance(name, str) else role for role, name in use.items()]
    uses = []
    for text in [use] if isinstance(use, str) else use:
        word, _, name = text.partition("=")
        role = next(
            (role for role in USABLE if role == word.strip().lower().replace("-", "_")), None
        )
        if role is None:
            meant = nearest(word, USABLE)
            fix = f"did you mean {meant!r}?" if meant else f"the roles are {', '.join(USABLE)}"
            raise InputError(f"--use: there is no role {word!r}; {fix}")
        uses.append((role, name.strip()))
    return uses


def _given_files(time: File | None, assortment: File | None) -> dict[Role, str]:
    files: dict[Role, File | None] = {"time": time, "assortment": assortment}
    return {role: os.fspath(file) for role, file in files.items() if file is not None}
