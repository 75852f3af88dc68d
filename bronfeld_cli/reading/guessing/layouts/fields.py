"""What every layout yields: cells of one meaning, each with the names of its owners."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats, Ints
from bronfeld_cli.model.names import fold
from bronfeld_cli.model.periods import PeriodRows
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet, block
from bronfeld_cli.reading.cells.unit_names import MINUTE, SECOND
from bronfeld_cli.reading.context import quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.clocks import mend_clocks
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.numbers import called, decimal_mark, read_numbers
from bronfeld_cli.reading.guessing.layouts.repeats import Repeats
from bronfeld_cli.reading.guessing.words import Role
from bronfeld_cli.reading.located import Located

# What a column holds is judged by this many of its texts.
_SAMPLE = 200
_TIME_OF_DAY = re.compile(r"[ tT]\d\d?:[\d:.]+[zZ]?$")
_LINE_KEYS: tuple[Role, ...] = ("order", "period")


class Field(NamedTuple):
    """A column of a list, a line of a grid, or the body of a grid.

    `down` names each row and `across` each column: its machine, product, operation, order, period
    or unit. A `role` is one that the layout has settled; `roles.py` tells the others.
    """

    heading: str
    sheet: Sheet
    rows: Ints
    columns: Ints
    down: Mapping[Role, Names]
    across: Mapping[Role, Names] = {}
    role: Role | None = None
    titles: tuple[str, ...] = ()  # folded texts about its table, the nearest first
    mark: Callable[[], str] | None = None  # the decimal mark of its table
    label: str = ""  # what sentences call it, if not by its heading
    is_in_grid: bool = False
    table: str = ""  # the title that speaks for it, if it is its table's only field
    faults: tuple[str, ...] = ()  # of its table, which count only if it is used
    unit: str = ""  # what stands under its heading in a row of units
    header: Lines | None = None  # all the columns of its list

    @property
    def key(self) -> str:
        return fold(self.heading)

    @property
    def measure(self) -> words.Measure:
        """What the heading says of the units."""
        key = "" if words.is_period(self.key) else self.key  # `Wk 14` does not count weeks
        texts = fold(self.table) * (self.role != "rate"), key, f"({fold(self.unit)})"
        title, heading, unit = map(words.measure_of, texts)
        return title.under(heading).under(unit)

    @property
    def names(self) -> dict[Role, Names]:
        return {**self.down, **self.across}

    @property
    def owners(self) -> set[Role]:
        """Whether it has a number per machine, per product, or per both.

        The number of an operation is that of every product which needs it.
        """
        return self.names.keys() & {"machine", "product"} or (
            {"product"} if "operation" in self.names else set()
        )

    @property
    def line_keys(self) -> list[Role]:
        """What tells apart the lines of one name in a table of time or an assortment."""
        return [role for role in _LINE_KEYS if role in self.names]

    @property
    def other_columns(self) -> list[int]:
        """The columns of its list that neither hold it nor name its owners."""
        own = {names.lines.label for role, names in self.down.items() if role not in _LINE_KEYS}
        own |= {*self.columns.tolist()}
        return [k for k in range(len(self.header.keys) if self.header else 0) if k not in own]

    @property
    def called(self) -> str:
        if self.label or self.heading:
            return self.label or quoted(self.heading)
        return f"the numbers from cell {self.sheet.address(self.rows[0], self.columns[0])}"

    @property
    def first_place(self) -> str:
        has_cells = len(self.rows) and len(self.columns)
        return self.sheet.place(self.rows[0], self.columns[0]) if has_cells else self.sheet.origin

    def shares_rows(self, other: "Field") -> bool:
        """Whether the two are columns of one table."""
        is_alike = (self.sheet.origin, self.sheet.transposed) == (
            other.sheet.origin,
            other.sheet.transposed,
        )
        return is_alike and np.array_equal(self.sheet.rows[self.rows], other.sheet.rows[other.rows])

    def texts(self) -> list[str]:
        """The first few cells that were typed as more than a number, folded."""
        rows, columns = self.rows[:_SAMPLE], self.columns[:_SAMPLE]
        kind, piece = block(self.sheet.kind, rows, columns), block(self.sheet.piece, rows, columns)
        typed = np.isin(kind, (kinds.DASH, kinds.TEXT, kinds.MEASURED)) & (piece >= 0)
        return [*dict.fromkeys(map(fold, self.sheet.texts.take(piece[typed][:_SAMPLE]).decode()))]

    def has_numbers(self) -> bool:
        kind = block(self.sheet.kind, self.rows, self.columns)
        if ((kind >= kinds.ERROR) & (kind != kinds.MERGED)).any():
            return True
        return bool(texts := self.texts()) and all(map(kinds.read_quantity, texts))

    def has_answers(self) -> bool:
        """Whether the cells say yes or no, in words or as 1 and 0."""
        value = block(self.sheet.value, self.rows[:_SAMPLE], self.columns[:_SAMPLE])
        numbers = {*value[~np.isnan(value)].tolist()}
        texts = {text for text in self.texts() if any(map(str.isalnum, text)) or text in words.YES}
        # One odd word among the answers is a fault in them, and does not make them remarks.
        odd = texts - words.YES - words.NO
        return len(texts) + len(numbers) > 2 * len(odd) and numbers <= {0, 1}

    def entered(self, owner: Role) -> set[str]:
        """The names that have something in this column."""
        lines, code = self.down[owner]
        filled = code[block(self.sheet.kind, self.rows, self.columns).any(axis=1)]
        return {lines.keys[k] for k in filled.tolist()} - {""}

    def read(self, role: Role, context: Context, zeros: bool = True) -> "Entries":
        """The cells that are not blank, without those that are 0 unless `zeros`."""
        sheet, rows, columns = self.sheet, self.rows, self.columns
        mark = self.mark() if self.mark else decimal_mark(sheet, rows, columns, context)
        numbers = read_numbers(sheet, rows, columns, role, mark, context)
        if numbers.unit is not None:
            said = " ".join((self.key, fold(self.unit), *self.titles))
            is_short = role in ("rate", "setup") and self.measure.time in (MINUTE, SECOND)
            mend_clocks(sheet, rows, columns, numbers, said, is_short, context)
        kept = ~np.isnan(numbers.value) if zeros else numbers.value > 0
        if len(columns) == 1:
            row: Ints = np.flatnonzero(kept)
            column = np.zeros(len(row), dtype=np.int32)
        else:
            row = np.arange(len(rows), dtype=np.int32).repeat(kept.sum(axis=1))
            column = np.broadcast_to(np.arange(len(columns), dtype=np.int32), kept.shape)[kept]
        unit = None if numbers.unit is None else numbers.unit[kept]
        return Entries(self, role, numbers.value[kept], row, column, unit, numbers.units)

    def located(self, role: str, factor: float = 1.0, is_inverse: bool = False) -> Located:
        """Where it stands, for the draft of a mapping file."""
        down, across = (
            {str(owner): names.lines.label for owner, names in side.items() if owner != "unit"}
            for side in (self.down, self.across)
        )
        return Located(role, self.sheet, self.rows, self.columns, down, across, factor, is_inverse)

    def once_each(self, owner: Role) -> "Field":
        """Without the cells that a number covers by being merged down the rows of one owner."""
        covered = self.sheet.kind[:, self.columns[0]][self.rows] == kinds.MERGED
        if owner not in self.down or len(self.columns) > 1 or not covered.any():
            return self
        code = self.down[owner].code
        return self.only(~(covered & np.append(False, code[1:] == code[:-1])))

    def repeated(self, source: Ints, names: Mapping[Role, Names]) -> "Field":
        """These records, each as often as it is listed, with other `names` for some owners."""
        down = {role: own._replace(code=own.code[source]) for role, own in self.down.items()}
        return self._replace(rows=self.rows[source], down={**down, **names})

    def only(self, keep: Flags) -> "Field":
        """These rows. A name that has none of them is dropped."""
        down = {
            role: names._replace(code=names.code[keep])
            if role == "order"
            else names.keeping(self.rows, keep)
            for role, names in self.down.items()
        }
        return self._replace(rows=self.rows[keep], down=down)


class Entries(NamedTuple):
    """A field's numbers. `row` and `column` are places among the field's, `unit` among `units`."""

    field: Field
    role: Role
    value: Floats
    row: Ints
    column: Ints
    unit: Ints | None
    units: list[str]

    def code(self, owner: Role) -> Ints:
        """Which of the field's names for this owner each entry has."""
        if owner not in self.field.down:
            return self.field.across[owner].code.take(self.column)
        code = self.field.down[owner].code
        is_whole = len(self.field.columns) == 1 and len(self.row) == len(code)
        return code if is_whole else code.take(self.row)

    def name(self, owner: Role, k: int) -> str:
        at = self.row[k] if owner in self.field.down else self.column[k]
        lines, code = self.field.names[owner]
        return lines.names[int(code[at])]

    def typed_unit(self, k: int) -> str:
        """The unit in an entry's own cell, if it has one."""
        return "" if self.unit is None else self.units[int(self.unit[k])]

    def cell(self, k: int) -> tuple[int, int]:
        return self.field.rows[self.row[k]], self.field.columns[self.column[k]]

    def place(self, k: int) -> str:
        return self.field.sheet.place(*self.cell(k))

    def address(self, k: int) -> str:
        return self.field.sheet.address(*self.cell(k))

    def take(self, which: Ints | Flags) -> "Entries":
        unit = None if self.unit is None else self.unit[which]
        return self._replace(
            value=self.value[which], row=self.row[which], column=self.column[which], unit=unit
        )

    def located(self, role: str, converted: Floats, is_inverse: Flags | bool = False) -> Located:
        """Where the field stands, with the factors that made the `converted` numbers of these."""
        filled, inverse = np.flatnonzero(self.value), np.broadcast_to(is_inverse, len(self.value))

        def factor(k: int) -> tuple[float, bool]:
            value = 1 / self.value[k] if inverse[k] else self.value[k]
            return float(converted[k] / value), bool(inverse[k])

        if not len(filled):
            return self.field.located(role)
        found = self.field.located(role, *factor(filled[0]))
        if "unit" in self.field.down and self.field.header:
            firsts = filled[Repeats.of(self.code("unit")[filled]).first].tolist()
            units = {self.name("unit", k): factor(k) for k in firsts}
            return found._replace(units=(self.field.down["unit"].lines.label, units))
        return found

    def labels(self, role: Role) -> list[str]:
        """Each entry's operation or period as it is spelled, but for a date's time of day."""
        names = self.field.names[role].lines.names
        names = [_TIME_OF_DAY.sub("", name) for name in names] if role == "period" else names
        return [names[k] for k in self.code(role).tolist()]

    def by_period(self, owner: Ints) -> PeriodRows:
        return PeriodRows(owner, self.labels("period"), self.value, self.place)

    def agreed(self, repeats: Repeats, whose: Role, context: Context) -> Ints:
        """The first entry of each key. The others must repeat its number."""
        context.faults(
            repeats.differing(self.value),
            lambda pair: (
                f"{self.place(pair[0])}: the {called(self.role)} of "
                f"{quoted(self.name(whose, pair[0]))} differs from that in cell "
                f"{self.address(pair[1])}; make them the same"
            ),
        )
        return np.sort(repeats.first)
