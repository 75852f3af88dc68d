"""The way into the exact reader: standard tables or a mapping file in, a `Plan` out."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from bronfeld_cli.model.calendar import Bucket
from bronfeld_cli.model.names import fold
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.reading.context import Context
from bronfeld_cli.reading.formats.files import is_folder, origin_of, table_files
from bronfeld_cli.reading.standard import sheets
from bronfeld_cli.reading.standard.building import build_plan
from bronfeld_cli.reading.standard.schema import TABLES

if TYPE_CHECKING:
    from bronfeld_cli.reading.standard.mapping.file import MappingFile


def is_mapping(path: str) -> bool:
    return path.lower().endswith(".toml") and not is_folder(path)


def is_exact(path: str, context: Context) -> bool:
    """Whether the plan itself asks to be read exactly."""
    return is_mapping(path) or sheets.states_format(path, context)


def read_exactly(
    path: str,
    context: Context,
    steering: Sequence[str] = (),
    bucket: Bucket | None = None,
    period: str | None = None,
) -> Plan:
    """`steering` names the given keywords that only a guess could follow. They are refused."""
    with context.reporting(origin_of(path)):
        _refuse(steering, path, context)
        if is_mapping(path):
            from bronfeld_cli.reading.standard.mapping.file import read_mapping

            plan = mapped_plan(read_mapping(path, context), context, bucket, period)
        else:
            tables, time_unit = sheets.read_tables(path, context)
            plan = build_plan(origin_of(path), tables, time_unit, context, bucket, period)
    plan.source = plan.source._replace(sentences=(*plan.source.sentences, *context.sentences()))
    plan.notices = tuple(context.notices)
    return plan


def mapped_plan(
    mapping: "MappingFile", context: Context, bucket: Bucket | None, period: str | None
) -> Plan:
    """Call it within `context.reporting`. The options go before what the file says."""
    from bronfeld_cli.reading.standard.mapping.results import Mapped, totals

    mapped = Mapped(mapping, context)
    bucket, period = bucket or mapping.bucket, period or mapping.period
    plan = build_plan(mapping.path, mapped.tables, mapping.time_unit, context, bucket, period)
    plan.source = plan.source._replace(checks=(*mapped.checks, *plan.source.checks))
    context.say(totals(plan))
    return plan


def exact_files(path: str) -> list[Path]:
    """The files besides `path` that an exact reading would open."""
    if is_mapping(path):
        from bronfeld_cli.reading.standard.mapping.file import named_files

        return [*map(Path, named_files(path))]
    if is_folder(path):
        return [file for file in table_files(path) if fold(file.stem) in TABLES]
    return []


def _refuse(steering: Sequence[str], path: str, context: Context) -> None:
    what, fix = "standard tables are", "the tables"
    if is_mapping(path):
        what, fix = "a mapping file is", "its inputs or its queries"
    for keyword in steering:
        context.fault(
            f"{origin_of(path)}: --{keyword.replace('_', '-')} steers a guess, and {what} read "
            f"exactly; drop it, and change {fix}"
        )
    context.stop_on_faults()
