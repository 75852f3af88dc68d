"""The parts of a report. They say what is shown; the formats decide how."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Columns, Flags, Floats, Ints
from bronfeld_cli.writing.screen import Look

SCHEMA = 1

# Rows are turned into text this many cells at a time, which bounds the memory used.
_BATCH_CELLS = 50_000

Values = list[str] | Floats | Ints | Flags
Constants = Mapping[str, str | float | bool | None]

# How a number is shown to people. JSON and CSV always hold every digit.
#   amount   about 4 digits            margin   the same, and what rounding left of a 0 is 0
#   sets     7 digits                  typed    the digits that were typed
#   share    a percentage              load     a percentage of a machine's time
#   word     no number, but one of our own words, which a terminal colours
Style = Literal["amount", "margin", "sets", "typed", "share", "load", "word"]


class Column(NamedTuple):
    """`key` heads the column in JSON and CSV, which leave out a column that has none.

    `title` heads it for people, who are not shown a column that has none.
    NaN and "" stand for "no value".
    """

    key: str | None
    title: str
    values: Values
    style: Style = "amount"
    wide: bool = False  # too wide for a terminal, which leaves it out
    unit: str = ""
    added: bool = False  # in CSV and a workbook it comes last, so that no other column moves

    @property
    def is_blank(self) -> bool:
        if isinstance(self.values, list) or self.values.dtype.kind == "b":
            return not any(self.values)
        return bool(np.isnan(self.values).all())

    def take(self, rows: slice | Ints) -> "Column":
        if isinstance(rows, slice):
            return self._replace(values=self.values[rows])
        if not isinstance(self.values, list):
            return self._replace(values=self.values[rows])
        return self._replace(values=[self.values[row] for row in rows.tolist()])


class Ranking(NamedTuple):
    """Which rows stand for a table that is too long for a terminal: those of highest `score`.

    A row that scores 0 or NaN has nothing to tell, and a table of only such rows is left out.
    A table with no ranking is always shown whole.
    """

    label: str
    score: Floats

    @classmethod
    def first(cls, label: str, rows: int) -> "Ranking":
        """For a table that is already in order."""
        return cls(label, np.arange(rows, 0.0, -1))


@dataclass(frozen=True)
class Table:
    """Columns of equal length. `note` tells a planner how to read them."""

    title: str
    columns: Sequence[Column]
    note: str = ""
    ranking: Ranking | None = None
    marked: Flags | None = None  # the rows to draw the eye to
    grid: bool = False  # its numbers are of one kind, and are shown alike; loads make a heat map
    scope: str = ""  # what its figures hold for, said with its title
    sections: Mapping[int, str] = field(default_factory=dict)  # a terminal's headings, by row
    bars: Sequence[str] = ()  # the titles of the loads that a terminal stacks in a bar
    bars_pass_mark: bool = False  # the bars have a mark at 100%, and room beyond it
    remarks: Sequence["Fact"] = ()  # what a terminal says under it, in place of wide columns
    nested: Mapping[str, Sequence[object]] = field(default_factory=dict)  # by row, for JSON alone

    def __len__(self) -> int:
        return len(self.columns[0].values)

    @property
    def keyed(self) -> dict[str, Values]:
        """The columns that JSON and CSV hold."""
        return {column.key: column.values for column in self.columns if column.key}

    @property
    def shown(self) -> list[Column]:
        """The columns that people see."""
        return [column for column in self.columns if column.title]

    @property
    def stored(self) -> list[Column]:
        """The columns that people see, in a workbook's order. A period stays with its name."""
        return sorted(self.shown, key=lambda column: column.added and column.key != "period")

    @property
    def is_heat_map(self) -> bool:
        return self.grid and self.columns[-1].style == "load"

    def column(self, title: str) -> Column:
        return next(column for column in self.columns if column.title == title)

    def take(self, rows: slice | Ints) -> "Table":
        columns = [column.take(rows) for column in self.columns]
        marked = None if self.marked is None else self.marked[rows]
        kept = np.arange(len(self))[rows].tolist() if self.nested else []
        nested = {key: [values[row] for row in kept] for key, values in self.nested.items()}
        ranking = self.ranking and self.ranking._replace(score=self.ranking.score[rows])
        return replace(
            self, columns=columns, ranking=ranking, marked=marked, nested=nested, sections={}
        )

    def batches(self) -> Iterator["Table"]:
        size = max(1, _BATCH_CELLS // len(self.columns))
        for start in range(0, len(self), size):
            yield self.take(slice(start, start + size))


class Fact(NamedTuple):
    """One line of a summary."""

    label: str
    value: str | int | float
    remark: str = ""
    style: Style = "sets"
    unit: str = ""
    look: Look = "plain"


class Chart(NamedTuple):
    """A workbook's chart of some columns of `table` against its first column. Columns stack."""

    kind: Literal["column", "line"]
    title: str
    table: Table
    series: Sequence[str]  # the columns' titles
    capacity: str = ""  # the title of a column that is drawn as a line across the others


@dataclass(frozen=True)
class Report:
    """One result, laid out for every format."""

    # For people, in a terminal or a workbook.
    headline: str = ""
    look: Look = "plain"  # of the headline
    checks: Sequence[str] = ()  # guesses that could change the answer
    facts: Sequence[Fact] = ()
    tables: Sequence[Table] = ()
    # For a workbook alone: the headline's numbers as cells, the sheets in their order if they
    # are more than `tables`, and charts. A chart's table gets a sheet if it has none.
    totals: Sequence[Fact] = ()
    sheets: Callable[[], Sequence[Table]] | None = None
    charts: Sequence[Chart] = ()
    # For JSON. A `Table` in it becomes a list of objects.
    document: Mapping[str, object] = field(default_factory=dict)
    # For CSV: tables under their names, and the values that every row repeats. Like an added
    # column, an added constant comes last.
    rows: Mapping[str, Table] = field(default_factory=dict)
    constants: Constants = field(default_factory=dict)
    added_constants: Constants = field(default_factory=dict)

    @property
    def check_facts(self) -> list[Fact]:
        return [Fact("Check", check, look="warning") for check in self.checks]


def titled(columns: Columns, titles: Mapping[str, str], **alike: Any) -> list[Column]:
    """Those of `columns` that have a title, in the order of the titles, with the fields `alike`."""
    return [Column(key, titles[key], columns[key], **alike) for key in titles if key in columns]


def floats(values: Sequence[float | None]) -> Floats:
    """A column of numbers, with None as "no value"."""
    return np.array(values, dtype=np.float64)


def ints(values: Sequence[int]) -> Ints:
    return np.array(values, dtype=np.int64)
