"""The time of each machine, or the assortment of each product, from the lines of a field."""

from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, sums
from bronfeld_cli.model.periods import PeriodRows
from bronfeld_cli.reading.cells.unit_names import TimeUnit
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.fields import Entries, Field
from bronfeld_cli.reading.guessing.layouts.lines import Lines
from bronfeld_cli.reading.guessing.layouts.marks import tell_of_merges, tell_of_sums
from bronfeld_cli.reading.guessing.layouts.repeats import Repeats
from bronfeld_cli.reading.guessing.words import Role


class TimeOrAssortment(NamedTuple):
    """One number for each machine or product. NaN is blank."""

    lines: Lines  # each at the row of its number
    field: Field
    values: Floats
    by_period: PeriodRows | None = None  # the numbers that `values` adds up
    span: TimeUnit | None = None  # what a time is for, as in `Hours per week`

    @classmethod
    def of(cls, entries: Entries, owner: Role, context: Context) -> "TimeOrAssortment":
        """The rows of one name must agree, but those of different orders or periods add up."""
        field = entries.field
        repeats = Repeats.of(*map(entries.code, (owner, *field.line_keys)))
        tell_of_merges(entries, repeats, context)
        entries = entries.take(entries.agreed(repeats, owner, context))
        code, lines = entries.code(owner), field.down[owner].lines
        periods = [entries.code("period")] if "period" in field.names else []
        tell_of_sums(entries, Repeats.of(code, *periods), owner, context)
        rows = lines.rows.copy()
        rows[code[::-1]] = field.rows[entries.row[::-1]]
        lines, values = lines._replace(rows=rows), sums(code, entries.value, len(rows))
        if periods:
            return cls(lines, field, values, entries.by_period(code))
        return cls(lines, field, np.where(np.bincount(code, minlength=len(rows)), values, np.nan))

    def times(self, factor: Floats) -> "TimeOrAssortment":
        """With each name's numbers multiplied by its factor."""
        rows = self.by_period
        rows = rows and rows._replace(values=rows.values * factor[rows.owner])
        return self._replace(values=self.values * factor, by_period=rows)

    def place(self, k: int) -> str:
        return self.lines.sheet.place(self.lines.rows[k], self.field.columns[0])
