"""Named rows and columns that remember their cells."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Flags, Ints
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.names import fold, fold_all
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.cells.sheet import Sheet, block
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context, flag_for
from bronfeld_cli.reading.guessing.words import Role
from bronfeld_cli.reading.limits import LONGEST_NAME


class Lines(NamedTuple):
    """Rows of a sheet with their names. Columns are the rows of the flipped sheet."""

    sheet: Sheet
    rows: Ints
    label: int  # the column that holds the names
    names: list[str]
    keys: list[str]  # the names, folded
    operation: int | None = None  # the column that holds each line's operation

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
        """The one of the rivals for a role that is no total and has numbers in these columns.

        Rivals such as `Demand Jan` and `Demand Feb` are none: they are read as periods.
        """
        rivals = [k for k in rivals if not words.may_be_total(self.keys[k])] or rivals
        if len(rivals) > 1:
            filled = kinds.with_numbers(block(self.sheet.kind, self.rows[rivals], columns))
            rivals = list(compress(rivals, filled)) or rivals[:1]
        if len(rivals) > 1:
            if len(words.period_headings([self.names[k] for k in rivals], role)) == len(rivals):
                return None
            fix = "keep one" if role in words.RULES else f"choose one with {flag_for(role)}"
            raise InputError(
                f"{self.sheet.origin}: the {role.replace('_', ' ')} could be in "
                f"{listed(rivals, self.describe, 24)}; {fix}"
            )
        return rivals[0] if rivals else None

    def check_names(self, what: str, context: Context, advice: str = "") -> None:
        """Every line needs a name of its own. `advice` is a further way out for a repeated one."""
        if max(map(len, self.names), default=0) > LONGEST_NAME:
            context.faults(
                [k for k, name in enumerate(self.names) if len(name) > LONGEST_NAME],
                lambda k: (
                    f"{self.place(k)}: the {what} name has {len(self.names[k]):,} characters; "
                    f"shorten it to {LONGEST_NAME:,} or fewer"
                ),
            )
        kind = self.sheet.kind[self.rows, self.label]
        broken = np.flatnonzero((kind == kinds.ERROR) | (kind == kinds.UNCACHED))
        context.faults(
            broken, lambda k: f"{self.place(k)}: the name {kinds.unusable(kind[k], self.names[k])}"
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
                f"{self.address(first[self.keys[k]])}; rename or remove one{advice}"
            ),
        )


class Names(NamedTuple):
    """The different names in a column, and which of them each record has."""

    lines: Lines
    code: Ints

    @classmethod
    def of(cls, sheet: Sheet, rows: Ints, column: int) -> "Names":
        firsts, code = sheet.alike(rows, column)
        lines = Lines.of(sheet, firsts, column)
        if len(set(lines.keys)) == len(firsts):
            return cls(lines, code)
        first: dict[str, int] = {}
        same = [first.setdefault(key, k) for k, key in enumerate(lines.keys)]
        kept, merged = np.unique(same, return_inverse=True)
        return cls(lines.take(kept), merged[code])

    @classmethod
    def each(cls, lines: Lines) -> "Names":
        """Lines that all have names of their own."""
        return cls(lines, np.arange(len(lines.rows), dtype=np.int32))

    def among(self, which: Sequence[int]) -> Flags:
        """The records that have one of these names."""
        if not which:
            return np.zeros(len(self.code), dtype=bool)
        chosen = np.zeros(len(self.lines.rows), dtype=bool)
        chosen[list(which)] = True
        return chosen[self.code]

    def keeping(self, rows: Ints, keep: Flags) -> "Names":
        """Only these records, each name placed at the first of them that has it."""
        code = self.code[keep]
        first = np.full(len(self.lines.rows), len(self.lines.sheet.rows))
        np.minimum.at(first, code, rows[keep])
        used = first < len(self.lines.sheet.rows)
        lines = self.lines._replace(rows=first).take(np.flatnonzero(used))
        return Names(lines, (used.cumsum() - 1)[code])
