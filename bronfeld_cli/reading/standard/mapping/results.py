"""The tables that a mapping file makes."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from bronfeld_cli.model.arrays import Floats
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.plan import Plan
from bronfeld_cli.model.read_as import figure, time_in_words
from bronfeld_cli.reading.context import Context, listed, quoted
from bronfeld_cli.reading.standard.mapping import causes, order
from bronfeld_cli.reading.standard.mapping.database import run_queries
from bronfeld_cli.reading.standard.mapping.file import MappingFile
from bronfeld_cli.reading.standard.mapping.inputs import load_inputs
from bronfeld_cli.reading.standard.mapping.messages import Content, Result
from bronfeld_cli.reading.standard.mapping.sql import mentions, without_comments
from bronfeld_cli.reading.standard.schema import TABLES
from bronfeld_cli.reading.standard.table import Names, Table, check_headings, key_in_words

_REPEATS = "add them up with sum() and GROUP BY, or keep one with WHERE or DISTINCT"


class Mapped:
    """`tables` are the results of the queries, and `checks` what is doubtful in them."""

    def __init__(self, mapping: MappingFile, context: Context) -> None:
        self._mapping, self._context = mapping, context
        self._inputs = inputs = load_inputs(mapping, context)
        context.say(f"The inputs have {_rows({x: len(inputs[x].rows) for x in inputs})}.")
        queries = [*map(without_comments, mapping.queries.values())]
        for name in [x for x in inputs if not any(mentions(query, x) for query in queries)]:
            context.not_used(f"the input {name}")
        self.checks = [check for query in queries for check in causes.lost_to_blanks(query, inputs)]
        self.tables: dict[str, Table] = {}
        results = run_queries(mapping, inputs)
        # The first of these that has periods gives their order.
        for name in [name for name in TABLES if name in results]:
            self.tables[name] = self._table(name, results[name])
        context.say(f"The tables have {_rows({x: self.tables[x].size for x in self.tables})}.")
        context.stop_on_faults()

    def _table(self, name: str, result: Result) -> Table:
        origin, query = f"{self._mapping.path}, table {name}", self._mapping.queries[name]
        check_headings(name, [x for x, _ in result.columns], lambda _: origin, self._context)
        schema, columns, inputs = TABLES[name], dict(result.columns), self._inputs
        numbers = {x: columns[x].values.astype(float) for x in schema.numbers if x in columns}
        for heading in [heading for heading in numbers if columns[heading].type != "DOUBLE"]:
            fix = causes.why_text(query, inputs) or "CAST it AS DOUBLE"
            type_ = columns[heading].type.replace("VARCHAR", "text")
            self._context.fault(f"{origin}: the {heading} is {type_}, not a number; {fix}")
        names = {
            key: self._periods(columns[key], query, origin)
            if key == "period"
            else order.by_name(columns[key])
            for key in schema.keys
            if key in columns
        }
        # The last key leads, so that operations and periods first come in their own order.
        rows = np.lexsort([*numbers.values()] * schema.adds_up + [x.code for x in names.values()])
        names = {key: own._replace(code=own.code[rows]) for key, own in names.items()}
        numbers = {heading: order.rounded(values[rows]) for heading, values in numbers.items()}

        place = partial(self._place, origin, query, names, numbers)
        return Table(name, origin, names, numbers, place, _REPEATS)

    def _place(
        self,
        origin: str,
        query: str,
        names: dict[str, Names],
        numbers: dict[str, Floats],
        row: int,
        column: str,
    ) -> str:
        """A row of a result has no address, so it goes by its key and by a likely cell."""
        where = ", ".join(filter(None, [origin, key_in_words(names, row)]))
        if column in numbers:
            labels = [label for own in names.values() if (label := own.label(row))]
            cell = causes.cell_behind(numbers[column][row], labels, query, self._inputs)
        elif label := names[column].label(row):
            where, cell = origin, causes.cell_holding(label, query, self._inputs)
        else:
            cell = causes.blank_among(names[column].labels[-1], query, self._inputs)
        return f"{where} (see {cell})" if cell else where

    def _periods(self, column: Content, query: str, origin: str) -> Names:
        if names := order.periods_in_order(column, query, self._inputs):
            return names
        names = order.by_name(column)
        is_first = not any("period" in table.names for table in self.tables.values())
        try:
            if is_first and not order.follow_the_calendar(names.labels):
                self.checks.append(
                    f"{origin}: the periods were put in the order of their names, "
                    f"{listed(names.labels, quoted)}; give the query an ORDER BY."
                )
        except InputError as error:
            raise InputError(f"{origin}: {error}") from None
        return names


def totals(plan: Plan) -> str:
    """The sums by which a planner can tell that a join has lost or doubled no rows."""
    time = time_in_words(float((plan.time - plan.overtime).sum()), plan.source.time_unit)
    overtime = f" with {figure(plan.overtime.sum())} of overtime" * bool(plan.overtime.any())
    assortment = f", and the assortment {figure(plan.assortment.sum())}" * plan.has_assortment
    return f"The time totals {time}{overtime}{assortment}."


def _rows(counts: Mapping[str, int]) -> str:
    """Such as: 12 rows in orders and 3 in lines."""
    parts = [
        f"{count:,}{(' row' if count == 1 else ' rows') * (k == 0)} in {name}"
        for k, (name, count) in enumerate(counts.items())
    ]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]])) or "no rows"
