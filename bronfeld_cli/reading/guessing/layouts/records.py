"""Tables with a record in each row: its names, and its numbers."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache, cached_property

import numpy as np

from bronfeld_cli.model.arrays import Flags, Floats
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.reading.cells import kinds
from bronfeld_cli.reading.context import listed, quoted
from bronfeld_cli.reading.guessing import words
from bronfeld_cli.reading.guessing.context import Context
from bronfeld_cli.reading.guessing.layouts.asides import after_the_table, leave_out
from bronfeld_cli.reading.guessing.layouts.fields import Field
from bronfeld_cli.reading.guessing.layouts.header import first_texts, unit_row
from bronfeld_cli.reading.guessing.layouts.lines import Lines, Names
from bronfeld_cli.reading.guessing.layouts.numbers import decimal_mark
from bronfeld_cli.reading.guessing.layouts.operations import with_names_repeated
from bronfeld_cli.reading.guessing.layouts.widths import check_long_lines
from bronfeld_cli.reading.guessing.roles import USES
from bronfeld_cli.reading.guessing.words import LIKELY, Role

# Units are looked for in this many rows.
_UNIT_ROWS = 1000
_OF_UNITS = "unit uom ед единица"
_ROUTING: tuple[Role, ...] = ("machine", "product", "operation")


class Table:
    """The rows under a header that are records. `at` says which columns name whom.

    `values` are the columns of numbers that a record is expected to fill. Totals and notes are
    left out, but a `known` name is never taken for one. So are the records that --ignore
    names, unless it is not yet known whose numbers they hold.
    """

    def __init__(
        self,
        columns: Lines,
        at: Mapping[Role, int],
        values: Sequence[int],
        context: Context,
        known: Collection[str] = (),
        keeps_ignored: bool = False,
    ) -> None:
        self.columns, self.at, self._context = columns, at, context
        self._keeps_ignored = keeps_ignored
        self.sheet = sheet = columns.sheet.flipped
        rows = np.arange(columns.label + 1, len(sheet.rows))
        has_number = kinds.with_numbers(sheet.kind[columns.label + 1 :, values])
        if "operation" in at and "product" in at:
            is_filled = has_number & (sheet.kind[rows, at.get("machine", values[0])] > 0)
            listed = rows[is_filled | (sheet.kind[rows, at["product"]] > kinds.BLANK)]
            self.sheet = with_names_repeated(sheet, listed, at["product"], at["operation"])
        self.names = {role: Names.of(self.sheet, rows, column) for role, column in at.items()}
        self.rows = rows
        if not (keep := self._records(values[0], has_number, known)).all():
            self.rows = rows[keep]
            self.names = {role: names.keeping(rows, keep) for role, names in self.names.items()}
        above = np.flatnonzero(kinds.with_numbers(sheet.kind[: max(columns.label, 0)]))
        leave_out(Lines.of(sheet, above, 0), np.arange(len(above)), "above the header", context)
        check_long_lines(sheet, columns.label, self.rows, np.array(values[:1]), context)

    def field(self, column: int, role: Role | None = None) -> Field:
        sheet, header = self.sheet, self.columns.label
        down, under = dict(self.names), unit_row(sheet, header) if header >= 0 else None
        if (unit := self._unit_column(column, role)) is not None:
            down["unit"] = Names.of(sheet, self.rows, unit)
        return Field(
            self.columns.names[column],
            sheet,
            self.rows,
            np.array([column]),
            down,
            role=role,
            titles=tuple(first_texts(sheet, np.arange(header)[::-1])),
            mark=cache(lambda: self._mark(column)),
            unit="" if under is None else sheet.text(under, column),
            header=self.columns,
        )

    def other_fields(self, *used: int) -> list[Field]:
        """The columns that name no one, and are not among the `used`."""
        taken, keys = {*used, *self.at.values()}, self.columns.keys
        rest = [
            k for k, key in enumerate(keys) if k not in taken and not self._context.ignores(key)
        ]
        return [self.field(k) for k in rest] if len(self.rows) else []

    def _mark(self, column: int) -> str:
        """The decimal mark, from every column of numbers if this one leaves it open."""
        kind, used = self.sheet.kind[:, column], [column]
        is_open = ((kind >= kinds.POINT_OR_GROUP) | (kind == kinds.MEASURED)).any()
        if is_open and not (kinds.POINT in kind or kinds.COMMA in kind or self._context.decimal):
            used += other_numbers(self.columns, {column, *self.at.values()}, self._context)
        return decimal_mark(self.sheet, self.rows, np.array(used), self._context)

    @cached_property
    def _units(self) -> dict[int, words.Measure]:
        """The columns that hold nothing but units, each with the first of them."""
        found = {}
        is_text = (self.sheet.kind[self.rows[:_UNIT_ROWS]] == kinds.TEXT).any(axis=0)
        for k in {*np.flatnonzero(is_text).tolist()} - {*self.at.values()}:
            keys = [key for key in Lines.of(self.sheet, self.rows[:_UNIT_ROWS], k).keys if key]
            is_headed = words.mentions(self.columns.keys[k], _OF_UNITS)
            units = [key for key in dict.fromkeys(keys) if words.is_unit(key)]
            is_sure = len(units) == len({*keys}) and max(map(len, units), default=0) > 1
            if units and (is_headed or is_sure) and not self._context.ignores(self.columns.keys[k]):
                found[k] = words.measure_of(f"({units[0]})")
        return found

    def _unit_column(self, column: int, role: Role | None) -> int | None:
        """The column of units that is named for this one or follows it.

        For the rates, any that speaks of work will do.
        """
        keys, heading = self.columns.keys, words.bare_form(self.columns.keys[column])
        for k in self._units:  # as `Run time unit` is to `Run time`
            if heading and words.bare_form(keys[k]).startswith(f"{heading} "):
                return k
        of_work = [k for k, measure in self._units.items() if measure.is_of_work]
        timed = [k for k, measure in self._units.items() if measure.time]
        # One unit of time at the end of a row is that of all its times that name none.
        is_bare = not words.measure_of(keys[column]).time and len(timed) == 1 and not of_work
        is_time = is_bare and words.role_of(keys[column], LIKELY) in (
            "cycle",
            "setup",
            "allocation",
        )
        common = [k for k in timed if is_time and k > column and words.role_of(keys[k]) == "unit"]
        if role != "rate":
            own = [k for k in self._units if k == column + 1 and k not in of_work]
            return next(iter(own + common), None)
        after_numbers = {
            k + 1 for k in other_numbers(self.columns, {column, *self.at.values()}, self._context)
        }
        own = [k for k in timed + of_work if k == column + 1]
        apart = [k for k in timed if k not in after_numbers]
        return next(iter(own + of_work + apart + common), None)

    def _records(self, value: int, has_number: Flags, known: Collection[str]) -> Flags:
        sheet, rows, context = self.sheet, self.rows, self._context
        owners = [self.names[role] for role in ("machine", "product", "limit") if role in self.at]
        owners = owners or [self.names["operation"]]
        ignored, total, doubtful, note, blank = np.any(
            [_flag_names(names, context, known) for names in owners], axis=0
        )
        if "operation" in self.names:
            of_operations = _flag_names(self.names["operation"], context, ())
            ignored, total = ignored | of_operations[0], total | (of_operations[1] & blank)
            self._refuse_lone_operations(~(ignored | total | has_number | of_operations[4]))
        if self._keeps_ignored:
            ignored = np.zeros_like(ignored)
        elif context.ignored:
            self._tell_of_lost_names(ignored)
        ignored = ignored | self._marked_as_ignored(known)
        # A list names both sides of a pair, so `Total Care` beside a machine is a product.
        total |= doubtful & (blank | (len(owners) == 1))
        note &= ~has_number | blank
        detached = after_the_table(sheet.rows[rows], has_number)
        if detached.any():
            detached &= ~np.all(
                [_is_familiar(names, has_number, known) for names in owners], axis=0
            )
        note |= ~has_number & (blank | detached)
        note |= _repeats_header(owners[0], self.columns) & ~has_number
        total |= _is_unnamed_sum(
            sheet.value[self.columns.label + 1 :, value], blank & ~total, total
        )
        keep: Flags = ~(ignored | total | note)
        if not keep.all():
            note &= ~(total | ignored)
            note[note] = (sheet.kind[rows[note]] > kinds.DASH).any(axis=1)
            self._refuse_second_table(owners, note, keep)
            for what, flags in (("totals", total & ~ignored), ("notes", note)):
                lines = Lines.of(sheet, rows[flags], owners[0].lines.label)
                leave_out(lines, np.arange(len(lines.rows)), what, context)
        return keep

    def _marked_as_ignored(self, known: Collection[str]) -> Flags:
        """The orders or rates that have an ignored mark, such as `Cancelled`, in another column."""
        context, keys, marked = (
            self._context,
            self.columns.keys,
            np.zeros(len(self.rows), dtype=bool),
        )
        if not context.ignored or "product" not in self.at:
            return marked
        names = {*known, *keys, *(key for each in self.names.values() for key in each.lines.keys)}
        for column in (
            [k for k, key in enumerate(keys) if k not in self.at.values()]
            if context.ignored.keys() - names
            else ()
        ):
            is_text = kinds.TEXT in self.sheet.kind[self.rows, column]
            if (
                (is_text or words.marks_rows(keys[column]))
                and not words.corner_roles(keys[column])
                and not words.mentions(keys[column], _OF_UNITS)
            ):
                marks = Names.of(self.sheet, self.rows, column)
                which = [
                    k
                    for k, key in enumerate(marks.lines.keys)
                    if context.ignores(key) and key not in names
                ]
                marked |= marks.among(which)
                for k in which:
                    mark, heading = quoted(marks.lines.names[k]), quoted(self.columns.names[column])
                    context.not_used(f"the lines with {mark} under {heading}")
        return marked

    def _tell_of_lost_names(self, ignored: Flags) -> None:
        """A product goes with the only machine that makes it, and the other way round."""
        for owner, (lines, code) in self.names.items():
            gone = np.flatnonzero(np.bincount(code[~ignored], minlength=len(lines.keys)) == 0)
            lost = [
                lines.names[k]
                for k in gone.tolist()
                if lines.keys[k] and not self._context.ignores(lines.keys[k])
            ]
            if lost and owner != "operation":
                shown = listed(lost, quoted)
                self._context.not_used(
                    f"the rows of the {owner} {shown}", "--ignore names something in each"
                )

    def _refuse_second_table(self, owners: list[Names], note: Flags, keep: Flags) -> None:
        """Rows that put a number beside one of the list's names are no notes."""
        rows = self.rows[note & kinds.with_numbers(self.sheet.kind[self.rows])]
        if len(rows) > 1 and len(owners) > 1:
            own = {names.lines.keys[k] for names in owners for k in {*names.code[keep].tolist()}}
            lines = Lines.of(self.sheet, rows, int(self.sheet.kind[rows[0]].astype(bool).argmax()))
            if own.issuperset(lines.keys[-2:]):
                self._context.fault(
                    f"{lines.place(0)}: these rows under the list look like a second table; head "
                    "it 'machine' and 'time', or 'product' and 'assortment', after an empty line"
                )

    def _refuse_lone_operations(self, has_no_number: Flags) -> None:
        """A row with a product and an operation, but no machine, is no note."""
        if not {"machine", "product"} <= self.at.keys():
            return
        sheet, (machine, product, operation) = self.sheet, map(self.at.__getitem__, _ROUTING)
        is_lone = (sheet.kind[self.rows, machine] <= kinds.DASH) & has_no_number
        is_lone &= _is_familiar(self.names["product"], ~has_no_number, ())
        self._context.faults(
            self.rows[is_lone & (sheet.kind[self.rows, product] > kinds.BLANK)],
            lambda row: (
                f"{sheet.place(row, machine)}: the operation {quoted(sheet.text(row, operation))} "
                f"of {quoted(sheet.text(row, product))} has no machine; name one with its rate, "
                f"or give --ignore {quoted(sheet.text(row, operation))}"
            ),
        )


def one_column(columns: Lines, found: Sequence[int], role: Role) -> int | None:
    """The column among those `found` for a role. Several with numbers are a fault."""
    return columns.one_for(role, found, np.arange(columns.label + 1, len(columns.sheet.columns)))


def number_columns(columns: Lines, among: Sequence[int]) -> list[int]:
    """Those of the columns that have a number under their heading."""
    body = columns.sheet.kind[:, columns.label + 1 :]
    return [
        k for k in among if (body[k, :1000] >= kinds.ERROR).any() or (body[k] >= kinds.ERROR).any()
    ]


def other_numbers(columns: Lines, used: Collection[int], context: Context) -> list[int]:
    """The columns of numbers that have no use yet, and are not named like notes."""
    rest = [k for k, key in enumerate(columns.keys) if k not in used and not context.ignores(key)]
    return number_columns(columns, [k for k in rest if not words.is_note(columns.keys[k])])


def ask_for_column(columns: Lines, role: Role, candidates: Sequence[int]) -> InputError:
    """No column has the role. Those that are known to be something else are not offered."""
    keys = columns.keys
    others = {*USES, "assortment"} - {role}
    names = [columns.names[k] for k in candidates if words.role_of(keys[k], LIKELY) not in others]
    choices = f" ({listed(names, quoted, 24)})" if names else ""
    fix = f"rename the right one{choices}, or name it with --{role}-name"
    return InputError(
        f"{columns.sheet.origin}: no {columns.sheet.row_word} is headed {role!r}; {fix}"
    )


def _flag_names(column: Names, context: Context, known: Collection[str]) -> list[Flags]:
    """The records whose name is ignored, a total, like a total, like a note, and blank."""
    keys = column.lines.keys
    kind = column.lines.sheet.kind[column.lines.rows, column.lines.label]
    suspects = [k for k in words.possible_asides(keys) if keys[k] not in known]
    groups = (
        [k for k, key in enumerate(keys) if context.ignores(key)] if context.ignored else [],
        [k for k in suspects if words.is_total(keys[k])],
        [k for k in suspects if words.may_be_total(keys[k])],
        [k for k in suspects if words.may_be_note(keys[k])],
        [k for k in suspects if not keys[k] and kind[k] == kinds.BLANK],
    )
    return [column.among(group) for group in groups]


def _is_familiar(column: Names, has_number: Flags, known: Collection[str]) -> Flags:
    """The records whose name is `known`, or is that of a record with a number."""
    familiar = np.array([key in known for key in column.lines.keys])
    familiar[column.code[has_number]] = True
    return familiar[column.code]


def _repeats_header(column: Names, columns: Lines) -> Flags:
    heading = columns.keys[column.lines.label]
    return column.among([column.lines.keys.index(heading)] if heading in column.lines.keys else [])


def _is_unnamed_sum(value: Floats, unnamed: Flags, total: Flags) -> Flags:
    """The records without a name whose number is the sum of two or more others."""
    if not unnamed.any() or (~unnamed & ~total).sum() < 2:
        return np.zeros_like(unnamed)
    whole = np.nansum(value[~unnamed & ~total].clip(-1e100, 1e100))
    is_sum: Flags = unnamed & np.isclose(value, whole, rtol=1e-6, atol=0)
    return is_sum
