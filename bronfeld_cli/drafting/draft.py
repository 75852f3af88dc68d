"""A mapping file for a plan, which claims the plan's answer only once it has been run."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from bronfeld_cli.drafting import queries
from bronfeld_cli.drafting.comparing import differences
from bronfeld_cli.drafting.outlines import outline_of
from bronfeld_cli.drafting.queries import Part
from bronfeld_cli.drafting.selects import Inexpressible, Select, select_of
from bronfeld_cli.drafting.survey import Survey
from bronfeld_cli.drafting.text import Draft, as_toml
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.read_as import checks, read_as
from bronfeld_cli.reading.context import Context
from bronfeld_cli.reading.formats.files import STANDARD_INPUT, is_folder, table_files
from bronfeld_cli.reading.guessing.reader import guess_plan
from bronfeld_cli.reading.located import Located
from bronfeld_cli.reading.standard.mapping.file import mapping_of
from bronfeld_cli.reading.standard.reader import is_exact, mapped_plan
from bronfeld_cli.reading.standard.schema import TABLES
from bronfeld_cli.writing.tidy.tables import unsound_columns

_MOST_TASKS = 5
_POINTER_TO_MAP = r"\s+If [^.]*`bronfeld map .*"
_NEEDED = ("rates", "time", "assortment")


def source_files(path: str, reading: dict[str, Any]) -> list[str]:
    """Every file that a draft lists, whether or not the guessing reader would open it."""
    own = [*map(str, table_files(path))] if is_folder(path) else [path]
    given = [reading[key] for key in ("time", "assortment") if reading.get(key)]
    return list(dict.fromkeys(own + given))


def draft_of(path: str, reading: dict[str, Any]) -> Draft:
    """`reading` has the keywords of `read_plan`."""
    context = Context(reading.get("decimal"), reading.get("encoding"))
    if STANDARD_INPUT in (files := source_files(path, reading)):
        raise InputError("a mapping file names its inputs; save standard input as a file first")
    options = {key: value for key, value in reading.items() if key != "strict"}
    if reading.get("strict") or is_exact(path, context):
        raise InputError(
            f"{path}: map drafts from a guess, and standard tables, mapping files and --strict "
            "need none; solve the plan as it is"
        )
    survey, located = Survey(files, context), list[Located]()
    try:
        plan, todo = guess_plan(path, **options, opened=survey.opened, located=located), []
    except InputError as refusal:
        if refusal.faults[0].startswith("--"):  # an option is at fault, and not the plan
            raise
        faults = [re.sub(_POINTER_TO_MAP, "", fault) for fault in refusal.faults]
        plan, todo = None, [f"solve refuses the plan: {fault}" for fault in faults[:_MOST_TASKS]]
    written = _Queries(located, plan, survey, reading, context.decimal)
    settings = {"time_unit": plan.source.time_unit if plan else None}
    if written.has_periods:
        settings |= {key: reading.get(key) for key in ("bucket", "period")}
    draft = Draft(settings, survey.found, written.queries, todo=[*todo, *written.todo])
    if plan and not draft.todo:
        draft = draft._replace(todo=list(islice(_faults_of(draft, plan), _MOST_TASKS)))
    remarks = list(_remarks(path, plan, draft, survey.unread))
    return draft._replace(remarks=remarks, checks=checks(plan, "sets", None) if plan else ())


class _Queries:
    """`queries` has one for each table that was found, and an outline of those that were not."""

    def __init__(
        self,
        located: Sequence[Located],
        plan: Plan | None,
        survey: Survey,
        reading: dict[str, Any],
        mark: str | None,
    ) -> None:
        self._plan, self.todo = plan, list[str]()
        self.has_periods = False
        self._parts: dict[str, list[tuple[str, Part]]] = {}
        unused = unsound_columns(plan) if plan else set()
        for each in _latest(
            located, unused | ({"assortment"} if reading.get("one_of_each") else set())
        ):
            try:
                self._add(each.role, select_of(self._with_own_keys(each), survey, mark))
            except (Inexpressible, InputError):
                place = (
                    each.sheet.place(each.rows[0], each.columns[0])
                    if len(each.rows) and len(each.columns)
                    else each.sheet.origin
                )
                self.todo.append(f"bring in the {each.role} from {place}")
        survey.add_the_rest()
        are_stages = plan.source.are_stages if plan else reading.get("machines_are") == "stages"
        self.queries = {}
        for table in TABLES:
            if parts := self._parts.get(table):
                self.queries[table] = queries.query_of(
                    table, parts, are_stages and table == "rates"
                )
            elif query := self._in_place_of(table, bool(reading.get("one_of_each")), survey):
                self.queries[table] = query

    def _with_own_keys(self, located: Located) -> Located:
        """A time in a flat list is not its product's. Periods that were added up are as orders."""
        has_none = self._plan is not None and self._plan.periods is None
        owner = queries.ADDED_UP.get(located.role)
        down, across = (
            {
                "order" if key == "period" and has_none else key: place
                for key, place in side.items()
                if owner is None or key in (owner, "period", "order")
            }
            for side in (located.down, located.across)
        )
        return located._replace(down=down, across=across)

    def _add(self, role: str, select: Select) -> None:
        owners = select.keys.keys() & {"machine", "product", "operation"}
        if (home := queries.home_of(role, owners)) is None:
            raise Inexpressible
        table, column = home
        self.has_periods |= "period" in select.keys
        part = Part(role, select, self._adds_up(role, select))
        self._parts.setdefault(table, []).append((column, part))

    def _adds_up(self, role: str, select: Select) -> bool:
        """Whether every row counts. If rows repeat their names, the plan's total tells."""
        if role not in queries.ADDED_UP:
            return False
        if not select.has_repeats:
            return "order" in select.keys
        if plan := self._plan:
            own = {"time": plan.time - plan.overtime, "stock": plan.stock[plan.needs.first]}
            return math.isclose(select.total, own.get(role, plan.assortment).sum())
        return all(
            select.source != rates.select.source for _, rates in self._parts.get("rates", ())
        )

    def _in_place_of(self, table: str, is_one_of_each: bool, survey: Survey) -> str | None:
        """The query of a table that the plan does without, or else its outline."""
        plan, schema = self._plan, TABLES[table]
        if table not in _NEEDED or (table == "assortment" and plan and not plan.has_assortment):
            return None
        rates = self._parts["rates"][0][1].select if "rates" in self._parts else None
        is_ones = is_one_of_each if table == "assortment" else plan and (plan.time == 1).all()
        if rates and is_ones and schema.keys[0] in rates.keys:
            return queries.one_for_each(schema.keys[0], table, rates)
        self.todo.append(f"complete the query of {table}")
        return outline_of(table, survey.found)


def _latest(located: Sequence[Located], unsound: set[str]) -> list[Located]:
    """A field is located again once its unit is known. The rates and the time come first."""
    latest = {
        (
            x.role,
            x.sheet.origin,
            x.sheet.transposed,
            x.sheet.columns[x.columns].tobytes(),
            x.sheet.rows[x.rows[:1]].tobytes(),
        ): x
        for x in located
        if x.role not in unsound
    }
    return sorted(latest.values(), key=lambda each: each.role not in ("rate", "time"))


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
            "that `bronfeld solve` read there by guessing."
        )
    if plan:
        yield from (x for x in read_as(plan, "profit") if x.startswith("Not used"))
        yield from (f"Left out: {fault}" for x in plan.source.waiting for fault in x.faults)
    yield from (f"Not listed: {fault}" for fault in unread)
