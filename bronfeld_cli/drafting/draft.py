"""A mapping file for a plan, which claims the plan's answer only once it has been run."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from bronfeld_cli.drafting.comparing import differences
from bronfeld_cli.drafting.survey import Survey
from bronfeld_cli.drafting.tables import Tables
from bronfeld_cli.drafting.text import Draft, as_toml
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.read_as import read_as
from bronfeld_cli.reading import read_plan
from bronfeld_cli.reading.context import Context
from bronfeld_cli.reading.formats.files import STANDARD_INPUT, is_folder, table_files
from bronfeld_cli.reading.guessing.reader import guess_plan
from bronfeld_cli.reading.located import Located
from bronfeld_cli.reading.standard.mapping.file import mapping_of
from bronfeld_cli.reading.standard.mapping.sql import identifier
from bronfeld_cli.reading.standard.reader import is_exact, is_mapping, mapped_plan
from bronfeld_cli.reading.standard.schema import TABLES
from bronfeld_cli.writing.tidy.tables import checks_of_all_goals

_MOST_TASKS = 5
_POINTER_TO_MAP = r"\s+If [^.]*`bronfeld map .*"


def source_files(path: str, reading: Mapping[str, Any]) -> list[str]:
    """Every file that a draft lists, whether or not the guessing reader would open it."""
    own = [*map(str, table_files(path))] if is_folder(path) else [path]
    given = [reading[key] for key in ("time", "assortment") if reading.get(key)]
    return list(dict.fromkeys(own + given))


def draft_of(path: str, reading: Mapping[str, Any]) -> Draft:
    """`reading` has the keywords of `read_plan`."""
    if STANDARD_INPUT in (files := source_files(path, reading)):
        raise InputError("a mapping file names its inputs; save standard input as a file first")
    if is_mapping(path):
        raise InputError(f"{path} is a mapping file already; name the exports, or solve it")
    context = Context(reading.get("decimal"), reading.get("encoding"))
    survey = Survey(files, context)
    context.opened.update(survey.opened)
    is_standard = reading.get("strict") or is_exact(path, context)
    plan, draft = (_of_standard_tables if is_standard else _of_a_guess)(path, reading, survey)
    if plan:
        faults = draft.todo or list(islice(_faults_of(draft, plan), _MOST_TASKS))
        draft = draft._replace(todo=faults, checks=checks_of_all_goals(plan))
    return draft._replace(remarks=list(_remarks(path, plan, draft, survey.unread)))


def _of_a_guess(path: str, reading: Mapping[str, Any], survey: Survey) -> tuple[Plan | None, Draft]:
    options, located = {x: reading[x] for x in reading if x != "strict"}, list[Located]()
    try:
        plan, todo = guess_plan(path, **options, opened=survey.opened, located=located), []
    except InputError as refusal:
        if refusal.faults[0].startswith("--"):  # an option is at fault, and not the plan
            raise
        faults = [re.sub(_POINTER_TO_MAP, "", fault) for fault in refusal.faults]
        plan, todo = None, [f"solve refuses the plan: {fault}" for fault in faults[:_MOST_TASKS]]
    tables = Tables(located, plan, survey, reading)
    settings = _settings(plan, reading if tables.has_periods else {})
    return plan, Draft(settings, survey.found, tables.queries, todo=[*todo, *tables.todo])


def _of_standard_tables(
    path: str, reading: Mapping[str, Any], survey: Survey
) -> tuple[Plan | None, Draft]:
    """Each table is its own input. A fault in them is to be mended there, and so is raised."""
    plan, queries = read_plan(path, **reading), {}
    for origin, name in survey.titles().items():
        if fold(name) in TABLES.keys() - {"about"}:
            found = survey.table(origin, int(survey.whole_sheet(origin).rows[0]) + 1, False)
            queries[fold(name)] = f"SELECT * FROM {identifier(found.name)}"
    return plan, Draft(_settings(plan, reading), survey.found, queries)


def _settings(plan: Plan | None, reading: Mapping[str, Any]) -> dict[str, str | None]:
    unit = plan.source.time_unit if plan else None
    return {"time_unit": unit, "bucket": reading.get("bucket"), "period": reading.get("period")}


def _faults_of(draft: Draft, plan: Plan) -> Iterator[str]:
    """Run the very text of the draft, as `solve` would."""
    context = Context()
    try:
        with context.reporting("the draft"):
            mapping = mapping_of(as_toml(draft, "."), "the draft", context)
            mapped = mapped_plan(mapping, context, None, None)
    except InputError as error:
        yield from (fault.removeprefix("the draft").lstrip(",: ") for fault in error.faults)
    else:
        yield from differences(plan, mapped)


def _remarks(path: str, plan: Plan | None, draft: Draft, unread: list[str]) -> Iterator[str]:
    if draft.todo:
        yield f"An unfinished mapping file for {path}. See `todo` under [tables]."
    else:
        yield (
            f"A mapping file for {path}. When it was drafted, its queries gave the same numbers "
            "that `bronfeld solve` read there."
        )
    if plan:
        yield from (x for x in read_as(plan, "profit") if x.startswith("Not used"))
        yield from (f"Left out: {fault}" for x in plan.source.waiting for fault in x.faults)
    yield from (f"Not listed: {fault}" for fault in unread)
