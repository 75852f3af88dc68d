"""What the layouts yield: names and numbers that remember their cells."""

from collections.abc import Callable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from bronfeld_cli.arrays import Floats, Ints
from bronfeld_cli.errors import InputError
from bronfeld_cli.names import fold, fold_all
from bronfeld_cli.reading import words
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet, block
from bronfeld_cli.reading.context import Context, listed, quoted
from bronfeld_cli.reading.layouts.numbers import read_numbers, unusable
from bronfeld_cli.reading.words import Role


class Lines(NamedTuple):
    """Rows of a sheet with their names. Columns are the rows of the flipped sheet."""

    sheet: Sheet
    rows: Ints
    label: int  # the column that holds the names
    names: list[str]
    keys: list[str]  # the names, folded

    @classmethod
    def of(cls, sheet: Sheet, rows: Ints, label: int) -> "Lines":
        names = sheet.flipped.row_texts(label, rows)
        return cls(sheet, rows, label, names, fold_all(names))

    def take(self, which: Sequence[int] | Ints) -> "Lines":
        """These lines, given in rising order."""
        if len(which) == len(self.rows):
            return self
        chosen = np.asarray(which, dtype=np.intp).tolist()
        names, keys = [self.names[k] for k in chosen], [self.keys[k] for k in chosen]
        return self._replace(rows=self.rows[chosen], names=names, keys=keys)

    def without(self, which: Sequence[int] | Ints) -> "Lines":
        if not len(which):
            return self
        keep = np.ones(len(self.rows), dtype=bool)
        keep[np.asarray(which)] = False
        flags = keep.tolist()
        names, keys = list(compress(self.names, flags)), list(compress(self.keys, flags))
        return self._replace(rows=self.rows[keep], names=names, keys=keys)

    def rename(self, k: int, name: str) -> None:
        self.names[k], self.keys[k] = name, fold(name)

    def place(self, k: int) -> str:
        return self.sheet.place(self.rows[k], self.label)

    def address(self, k: int) -> str:
        return self.sheet.address(self.rows[k], self.label)

    def describe(self, k: int) -> str:
        """The line for a notice, such as `row 7 ('Total')`."""
        sheet, row = self.sheet, self.rows[k]
        digits = "0123456789"
        letters = self.address(k).rstrip(digits)
        text = self.names[k] or sheet.text(row, int(sheet.kind[row].astype(bool).argmax()))
        where = letters if sheet.transposed else self.address(k).removeprefix(letters)
        return f"{sheet.row_word} {where} ({quoted(text)})"

    def one_for(self, role: Role, rivals: Sequence[int], columns: Ints) -> int | None:
        """The one of the rivals for a role that is no total and has numbers in these columns."""
        rivals = [k for k in rivals if not words.may_be_total(self.keys[k])] or rivals
        if len(rivals) > 1:
            filled = kinds.with_numbers(block(self.sheet.kind, self.rows[rivals], columns))
            rivals = list(compress(rivals, filled)) or rivals[:1]
        if len(rivals) > 1:
            fix = "keep one" if role in words.RULES else f"choose one with --{role}-name"
            raise InputError(
                f"{self.sheet.origin}: the {role.replace('_', ' ')} could be in "
                f"{listed(rivals, self.describe)}; {fix}"
            )
        return rivals[0] if rivals else None

    def check_names(self, what: str, context: Context) -> None:
        """Every line needs a name of its own."""
        kind = self.sheet.kind[self.rows, self.label]
        broken = np.flatnonzero((kind == kinds.ERROR) | (kind == kinds.UNCACHED))
        context.faults(
            broken, lambda k: f"{self.place(k)}: the name {unusable(kind[k], self.names[k])}"
        )
        if len(keys := set(self.keys)) == len(self.rows) and "" not in keys:
            return
        sound = np.delete(np.arange(len(self.rows)), broken).tolist()
        context.faults(
            [k for k in sound if not self.keys[k]],
            lambda k: (
                f"{self.place(k)}: this {self.sheet.row_word} has numbers but no {what} name; "
                "type the name, or delete the numbers"
            ),
        )
        first: dict[str, int] = {}
        context.faults(
            [k for k in sound if self.keys[k] and first.setdefault(self.keys[k], k) != k],
            lambda k: (
                f"{self.place(k)}: the {what} {quoted(self.names[k])} is already in cell "
                f"{self.address(first[self.keys[k]])}; rename or remove one"
            ),
        )


class Margin(NamedTuple):
    """A number for each machine or product: its time, its assortment or a rule. NaN is blank."""

    lines: Lines
    column: int
    heading: str
    values: Floats

    @classmethod
    def read(
        cls, lines: Lines, column: int, heading: str, role: Role, mark: str, context: Context
    ) -> "Margin":
        values = read_numbers(lines.sheet, lines.rows, np.array([column]), role, mark, context)
        return cls(lines, column, heading, values[:, 0])

    def place(self, k: int) -> str:
        return self.lines.sheet.place(self.lines.rows[k], self.column)


Margins = dict[Role, Margin]


class Pairs(NamedTuple):
    """A number for pairs of a machine and a product: a rate, or the time of a run."""

    machines: Lines
    products: Lines
    machine: Ints  # positions in `machines`
    product: Ints
    value: Floats
    place: Callable[[int], str]  # the cell of a pair's number
    margins: Margins  # those that stand in the same table
    titles: list[str]  # folded texts that may say what the numbers are
    is_list: bool
