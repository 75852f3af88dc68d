"""Which of the numbers that were found go into which table, and what stands in for the rest."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from bronfeld_cli.drafting import queries
from bronfeld_cli.drafting.outlines import outline_of
from bronfeld_cli.drafting.queries import ADDED_UP, Part
from bronfeld_cli.drafting.rows import Inexpressible
from bronfeld_cli.drafting.selects import Select, select_of
from bronfeld_cli.drafting.survey import Survey
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.reading.located import Located
from bronfeld_cli.reading.standard.schema import TABLES
from bronfeld_cli.writing.tidy.tables import unsound_columns


class Tables:
    """`queries` has one for each table, and `todo` says what they lack.

    `plan` is None if it was refused. `reading` has the keywords of `read_plan`.
    """

    def __init__(
        self,
        located: Sequence[Located],
        plan: Plan | None,
        survey: Survey,
        reading: Mapping[str, Any],
    ) -> None:
        self._plan, self._survey, self._reading = plan, survey, reading
        self._parts: dict[str, list[tuple[str, Part]]] = {}
        self.todo: list[str] = []
        unused = unsound_columns(plan) if plan else set()
        unused |= {"assortment"} if reading.get("one_of_each") else set()
        for each in _latest([each for each in located if each.role not in unused]):
            try:
                self._add(each)
            except (Inexpressible, InputError):
                self.todo.append(f"bring in the {each.role} from {_first_place(each)}")
        survey.add_the_rest()
        self.queries = {table: query for table in TABLES if (query := self._query(table))}

    @property
    def has_periods(self) -> bool:
        return any("period" in part.select.keys for x in self._parts.values() for _, part in x)

    @property
    def _rates(self) -> Select | None:
        parts = self._parts.get("rates", ())
        return next((part.select for _, part in parts if part.role == "rate"), None)

    def _add(self, located: Located) -> None:
        ignored = self._reading.get("ignore", ())
        role, select = located.role, select_of(self._with_own_keys(located), self._survey, ignored)
        owners = select.keys.keys() & {"machine", "product", "operation"}
        if not select.keys or (home := queries.home_of(role, owners)) is None:
            raise Inexpressible
        table, column = home
        part = Part(role, select, self._adds_up(role, select))
        self._parts.setdefault(table, []).append((column, part))

    def _with_own_keys(self, located: Located) -> Located:
        """A time in a flat list is not its product's. Periods that were added up are as orders."""
        has_none = self._plan is not None and self._plan.periods is None
        owner = ADDED_UP.get(located.role)
        down, across = (
            {
                "order" if key == "period" and has_none else key: place
                for key, place in side.items()
                if owner is None or key in (owner, "period", "order")
            }
            for side in (located.down, located.across)
        )
        return located._replace(down=down, across=across)

    def _adds_up(self, role: str, select: Select) -> bool:
        """Whether every row counts. If rows repeat their names, the plan's total tells."""
        if role not in ADDED_UP:
            return False
        if not select.has_repeats:
            return "order" in select.keys
        if (plan := self._plan) is None:
            return self._rates is None or self._rates.source != select.source
        own = {"time": plan.time - plan.overtime, "stock": plan.stock[plan.needs.first]}
        return math.isclose(select.total, own.get(role, plan.assortment).sum())

    def _query(self, table: str) -> str | None:
        plan = self._plan
        if parts := self._parts.get(table):
            are_stages = plan.source.are_stages if plan else False
            are_stages |= self._reading.get("machines_are") == "stages"
            return queries.query_of(table, parts, are_stages and table == "rates")
        if table == "assortment":
            is_needed, is_ones = not plan or plan.has_assortment, self._reading.get("one_of_each")
        else:
            is_needed = table in ("rates", "time")
            is_ones = table == "time" and plan and (plan.by_period.time == 1).all()
        owner = TABLES[table].keys[0]
        if is_ones and self._rates and owner in self._rates.keys:
            return queries.one_for_each(owner, table, self._rates)
        if not is_needed:
            return None
        self.todo.append(f"complete the query of {table}")
        return outline_of(table, self._survey.found)


def _latest(located: Sequence[Located]) -> list[Located]:
    """A field is located again once its unit is known. The rates and the time come first."""
    latest = {(each.role, _first_place(each)): each for each in located}
    return sorted(latest.values(), key=lambda each: each.role not in ("rate", "time"))


def _first_place(located: Located) -> str:
    sheet, rows, columns = located.sheet, located.rows, located.columns
    return sheet.place(rows[0], columns[0]) if len(rows) and len(columns) else sheet.origin
