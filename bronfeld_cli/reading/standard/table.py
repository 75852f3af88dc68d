"""A standard table as columns of names and numbers, and the checks that it needs on its own."""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from bronfeld_cli.model.arrays import Floats, Ints
from bronfeld_cli.model.calendar import moments_of
from bronfeld_cli.model.errors import InputError
from bronfeld_cli.model.forms.columns import ROLES
from bronfeld_cli.model.names import fold_all
from bronfeld_cli.model.values import LARGEST, SMALLEST
from bronfeld_cli.reading.context import Context, quoted
from bronfeld_cli.reading.limits import LONGEST_NAME
from bronfeld_cli.reading.standard.schema import TABLES, unknown

_IF_BLANK = {
    "rate": "type it, or 0 if the machine cannot do this",
    "time": "type it, or 0 if the machine does not work",
    "assortment": "type it, or 0 if the product is not needed",
}


class Names(NamedTuple):
    """A column of names. `code` is each row's place among the labels, of which one may be ""."""

    labels: list[str]
    keys: list[str]  # the labels as they are compared, all different
    code: Ints

    @classmethod
    def of(cls, texts: list[str], code: Ints) -> "Names":
        """Texts that differ only in case or spacing are one name, spelled as it came first."""
        keys = fold_all(texts) if texts else []
        first, place = _distinct(keys)
        return cls(
            [texts[k] if keys[k] else "" for k in first], [keys[k] for k in first], place[code]
        )

    def label(self, row: int) -> str:
        return self.labels[int(self.code[row])]

    def per_row(self) -> list[str]:
        return [self.labels[k] for k in self.code.tolist()]

    def rows_of(self, is_chosen: Sequence[bool]) -> Ints:
        """The rows of the chosen labels."""
        return np.flatnonzero(np.array(is_chosen, dtype=bool)[self.code])


class Table(NamedTuple):
    """`place` names a row and a column for a message. A blank number is NaN."""

    name: str
    origin: str
    names: dict[str, Names]
    numbers: dict[str, Floats]
    place: Callable[[int, str], str]
    advice_on_repeats: str = "keep one row"

    @property
    def size(self) -> int:
        return len(next(iter(self.names.values())).code)


def check_headings(
    name: str, headings: Sequence[str], place: Callable[[int], str], context: Context
) -> None:
    """Every column must be known, and stand once. `place` names the heading at a position."""
    schema = TABLES[name]
    for k, heading in enumerate(headings):
        if heading not in schema.columns:
            context.fault(f"{place(k)}: in {name} {unknown('column', heading, schema.columns)}")
        elif heading in headings[:k]:
            context.fault(f"{place(k)}: the column {heading!r} is there twice; keep one")
    context.stop_on_faults()
    if missing := [column for column in schema.required if column not in headings]:
        raise InputError(
            f"{place(0)}: {name} has no column {missing[0]!r}; "
            f"it needs the columns {', '.join(schema.required)}"
        )


def check_rows(table: Table, context: Context) -> None:
    """Names must be there, numbers in range, and no key repeated."""
    for column in table.names:
        _check_names(table, column, context)
    for column in table.numbers:
        _check_numbers(table, column, context)
    if not TABLES[table.name].adds_up:
        _check_repeats(table, context)


def key_in_words(names: dict[str, Names], row: int) -> str:
    """Such as: machine 'Saw', product 'Desk'."""
    labels = {column: own.label(row) for column, own in names.items()}
    return ", ".join(f"{column} {quoted(label)}" for column, label in labels.items() if label)


def _check_names(table: Table, column: str, context: Context) -> None:
    names = table.names[column]
    if column in TABLES[table.name].required:
        context.faults(
            names.rows_of([not label for label in names.labels]),
            lambda row: f"{table.place(row, column)}: the {column} is blank; name it",
        )
    context.faults(
        names.rows_of([len(label) > LONGEST_NAME for label in names.labels]),
        lambda row: (
            f"{table.place(row, column)}: the {column} has {len(names.label(row)):,} characters; "
            f"shorten it to {LONGEST_NAME:,} or fewer"
        ),
    )


def _check_numbers(table: Table, column: str, context: Context) -> None:
    values, role = table.numbers[column], ROLES.get(column)
    size = np.abs(values) if role and role.is_signed else values
    is_sound = (size == 0) | ((size >= SMALLEST) & (size <= LARGEST))
    if role and role.is_whole:
        is_sound &= values == np.floor(values)
    if column not in TABLES[table.name].required:
        is_sound |= np.isnan(values)

    def describe(row: int) -> str:
        if np.isnan(values[row]):
            fault = f"is blank; {_IF_BLANK.get(column, 'type it')}"
        elif size[row] < 0:
            fault = f"{values[row]:g} is negative; use 0 or more"
        elif SMALLEST <= size[row] <= LARGEST:
            fault = f"{values[row]:g} is not whole; use a whole number"
        elif np.isinf(values[row]):
            fault = "has no finite value; is it divided by 0?"
        else:
            fault = f"{values[row]:g} is out of range; use 0 or {SMALLEST:g} to {LARGEST:g}"
        return f"{table.place(row, column)}: the {column} {fault}"

    context.faults(np.flatnonzero(~is_sound), describe)


def _check_repeats(table: Table, context: Context) -> None:
    codes = [_key_codes(table, column) for column in table.names]
    order = np.lexsort(codes)
    is_repeat = np.logical_and.reduce([np.diff(code[order]) == 0 for code in codes])
    earlier, later = order[:-1][is_repeat], order[1:][is_repeat]
    column = next(iter(table.names))

    def describe(k: int) -> str:
        here, there = table.place(later[k], column), table.place(earlier[k], column)
        other = f", as in {there.removeprefix(f'{table.origin}, ')}" * (there != here)
        key = key_in_words(table.names, later[k])
        return f"{here}: {table.name} has {key} twice{other}; {table.advice_on_repeats}"

    context.faults(np.argsort(later), describe)


def _key_codes(table: Table, column: str) -> Ints:
    """A number for each row's name. A period is the same however it is spelled."""
    names = table.names[column]
    if column != "period":
        return names.code
    try:
        return _distinct(moments_of(names.labels))[1][names.code]
    except InputError as error:
        raise InputError(f"{table.origin}: {error}") from None


def _distinct(items: Sequence[Hashable]) -> tuple[list[int], Ints]:
    """Where each different item first stands, and each item's place among those."""
    places: dict[Hashable, int] = {}
    place = np.array([places.setdefault(item, len(places)) for item in items], dtype=np.int32)
    return np.unique(place, return_index=True)[1].tolist(), place
